"""Build a deck of slides for each lesson."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat
import solutions

from kit import formulas, outline, powerpoint
from kit.blocks import Formula
from mkoa._files import write_whole

FOLDER = "slides"


def lessons_in(root: Path) -> list[Path]:
    return sorted((root / "notebooks").glob("0[1-9]*.ipynb"))


def slides_of(lesson: Path, root: Path) -> list[outline.Slide]:
    page = lesson.parent / "solutions" / f"{lesson.stem}.md"
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    cells = nbformat.read(lesson, as_version=4).cells
    frames = root / "figures" / "frames" / lesson.stem
    return outline.of_lesson(cells, frames, solutions.by_exercise(text, page.name))


def write_all(root: Path, folder: Path, chromium: str) -> None:
    decks = {}
    for lesson in lessons_in(root):
        with _naming(lesson):
            decks[lesson] = slides_of(lesson, root)
    visuals = [slide.visual for slides in decks.values() for slide in slides]
    drawings = formulas.draw({v.latex for v in visuals if isinstance(v, Formula)}, chromium)
    for lesson, slides in decks.items():
        with _naming(lesson):
            write_whole(folder / f"{lesson.stem}.pptx", powerpoint.deck_of(slides, drawings))


@contextmanager
def _naming(lesson: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"The slides of {lesson.stem}: {error}") from None
