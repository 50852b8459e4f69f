"""Add the quiz, and the links for lecturers, to a lesson's page in the book."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from kit import decks, gift
from kit.quizzes import Question


def with_kit(
    cells: list[NotebookNode], lesson: str, questions: list[Question], has_slides: bool
) -> list[NotebookNode]:
    """The quiz comes before "Read next", or else last."""
    page = [cells[0], new_markdown_cell(_links(lesson, has_slides)), *cells[1:]]
    quiz = "\n\n".join(["## Quiz", *(_question(k, q) for k, q in enumerate(questions, 1))])
    for k, cell in enumerate(page):
        if cell.cell_type == "markdown" and (end := re.search("^## Read next", cell.source, re.M)):
            parts = cell.source[: end.start()], quiz, cell.source[end.start() :]
            return [*page[:k], *map(new_markdown_cell, filter(None, parts)), *page[k + 1 :]]
    return [*page, new_markdown_cell(quiz)]


def _links(lesson: str, has_slides: bool) -> str:
    files = {"slides (PowerPoint)": f"{decks.FOLDER}/{lesson}.pptx"} if has_slides else {}
    files["this quiz for Moodle"] = f"{gift.FOLDER}/{lesson}.txt"
    files["all quizzes for Moodle"] = f"{gift.FOLDER}/{gift.ALL}.txt"
    links = " · ".join(f'<a href="../{path}" download>{text}</a>' for text, path in files.items())
    return f'<p class="for-lecturers"><b>For lecturers:</b> {links}</p>'


def _question(number: int, question: Question) -> str:
    """Each text follows an inline tag, so MyST reads it as a line of Markdown, with formulas."""
    parts = ['<form class="quiz" autocomplete="off"><fieldset><legend>']
    parts += [f"<b>Question {number}.</b> {question.text}", "</legend>"]
    for k, option in enumerate(question.options):
        button = f'<input type="radio" name="answer" value="{k}" required>'
        parts.append(f"<label>{button}<span>{option.text}</span></label>")
    parts.append('</fieldset><button>Check my answer</button><div role="status">')
    for option in question.options:
        kind, verdict = ("right", "Correct.") if option.is_right else ("wrong", "Not correct.")
        parts += [
            f'<div class="feedback {kind}" hidden>',
            f"<b>{verdict}</b> {option.why}",
            "</div>",
        ]
    return "\n\n".join([*parts, "</div></form>"])
