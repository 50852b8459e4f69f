"""Export the quizzes in GIFT, the text format that Moodle imports."""

import re
from pathlib import Path

from kit.markup import to_html
from kit.quizzes import Question
from mkoa._files import write_whole

FOLDER = "moodle"
ALL = "all_lessons"


def write_all(quizzes: dict[str, list[Question]], folder: Path) -> None:
    texts = {lesson: of_lesson(lesson, questions) for lesson, questions in quizzes.items()}
    for name, text in (texts | {ALL: "\n".join(texts.values())}).items():
        write_whole(folder / f"{name}.txt", text.encode())


def of_lesson(lesson: str, questions: list[Question]) -> str:
    parts = [f"$CATEGORY: mkoa/{lesson}\n"]
    name = lesson.partition("_")[0].lstrip("0")
    for number, question in enumerate(questions, 1):
        lines = [f"::Lesson {name}, question {number}::{_text(question.text)} {{"]
        for option in question.options:
            sign = "=" if option.is_right else "~"
            lines.append(f"  {sign}{_text(option.text)} #{_text(option.why)}")
        parts.append("\n".join([*lines, "}\n"]))
    return "\n".join(parts)


def _text(source: str) -> str:
    """With [html] in front, Moodle cannot take a text's own %50% or [plain] for an instruction."""
    # Some parsers end the options at any }, even an escaped one.
    html = to_html(source, r"\({}\)").replace("}", "&#125;")
    return "[html]" + re.sub(r"([\\~=#{:])", r"\\\1", html)
