"""Add the quizzes, and the links for lecturers, to the book's pages."""

import re
from html import escape

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from kit import decks, gift
from kit.lectures import Lecture
from kit.quizzes import Question


def with_links(
    cells: list[NotebookNode], notebook: str, lectures: list[Lecture], has_quiz: bool
) -> list[NotebookNode]:
    """Links to the lectures that cover this notebook, and to its quiz for Moodle."""
    links = [
        _link(f"../{_deck_of(lecture)}", f"{lecture.slides[0].title} (PowerPoint)")
        for lecture in lectures
        if notebook in lecture.notebooks
    ]
    if has_quiz:
        links.append(_link(f"../{gift.FOLDER}/{notebook}.txt", "this quiz for Moodle"))
        links.append(_link(f"../{gift.FOLDER}/{gift.ALL}.txt", "all quizzes for Moodle"))
    line = f'<p class="for-lecturers"><b>For lecturers:</b> {" · ".join(links)}</p>'
    return [cells[0], new_markdown_cell(line), *cells[1:]] if links else cells


def list_of(lectures: list[Lecture], has_slides: bool) -> str:
    """Each lecture's question, deck and notebooks, as Markdown."""
    parts = []
    for lecture in lectures:
        cover = lecture.slides[0]
        parts += [f"## {cover.title}", *(paragraph.text for paragraph in cover.text[:1])]
        download = _link(_deck_of(lecture), f"Download the {len(lecture.slides)} slides")
        parts += [f"{download} (PowerPoint). They cover these notebooks:"] * has_slides
        parts.append("\n".join(f"- [](notebooks/{name}.ipynb)" for name in lecture.notebooks))
    return "\n\n".join(parts) + "\n"


def with_quiz(page: list[NotebookNode], questions: list[Question]) -> list[NotebookNode]:
    """The quiz comes before "Read next", or else last."""
    quiz = "\n\n".join(["## Quiz", *(_question(k, q) for k, q in enumerate(questions, 1))])
    for k, cell in enumerate(page):
        if cell.cell_type == "markdown" and (end := re.search("^## Read next", cell.source, re.M)):
            parts = cell.source[: end.start()], quiz, cell.source[end.start() :]
            return [*page[:k], *map(new_markdown_cell, filter(None, parts)), *page[k + 1 :]]
    return [*page, new_markdown_cell(quiz)]


def _deck_of(lecture: Lecture) -> str:
    return f"{decks.FOLDER}/{lecture.path.stem}.pptx"


def _link(path: str, text: str) -> str:
    return f'<a href="{escape(path)}" download>{escape(text)}</a>'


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
