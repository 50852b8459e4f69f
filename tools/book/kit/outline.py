"""Decide what each slide of a lesson shows."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from nbformat import NotebookNode

from kit import blocks, points, runs
from kit.blocks import Block, Formula, Items, Paragraph, Picture, Printed, Section, Table, Visual

_WORDS, _WORDS_WITH_PICTURE = 60, 36
_ON_PICTURE = re.compile(
    r"\b(pictures?|maps?|sliders?|animation|shaded|dots?|box(es)?|line|rows?|scale|below"
    r"|Here (is|are)|[Cc]ompare|drawn?|drawing|figures|Fig)\b"
)


@dataclass
class Slide:
    title: str
    points: list[str] = field(default_factory=list)  # Markdown
    visual: Visual | None = None
    notes: list[str] = field(default_factory=list)
    is_result: bool = False
    is_answer: bool = False  # to a prediction, so its result comes first
    is_list: bool = False
    first_item: int = 0  # the points before it introduce a list
    first_number: int = 0  # of a numbered list
    formula: Formula | None = None  # above a picture, in the place of the points


def of_lesson(cells: list[NotebookNode], frames: Path, solutions: dict[str, str]) -> list[Slide]:
    """The first slide is the title."""
    opening, *sections = blocks.sections(_with_settings(cells), frames)
    slides = _opening(opening)
    for section in sections:
        if section.result:
            slides += _prediction(section, solutions.get(section.title.partition(":")[0], ""))
        elif section.is_exercise:
            slides += _definitions(section)
        elif section.title == "Recap":
            slides += _ideas(section.title, section.blocks, whole=True)
        elif not section.is_set_up and section.title != "Read next":
            found = _ideas(section.title, section.blocks)
            slides[-1].notes += [] if found else _notes(section.blocks)
            slides += found
    return slides


def _with_settings(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Where the text names a setting, such as `dim`, a slide gives its value."""
    code = "\n".join(c.source for c in cells if "parameters" in c.metadata.get("tags", []))
    values = dict(re.findall(r"^(function|dim|runs) = (\d+)", code, flags=re.M))
    if "function" in values:
        values["function"] = "F" + values["function"]

    def with_values(text: str) -> str:
        return re.sub(r"(?:[Yy]our )?`(\w+)`", lambda name: values.get(name[1], name[0]), text)

    return [
        NotebookNode(cell, source=with_values(cell.source)) if cell.cell_type != "code" else cell
        for cell in cells
    ]


def _opening(section: Section) -> list[Slide]:
    lesson, _, subject = section.title.partition(": ")
    slides = [Slide(subject or lesson, [lesson], notes=_notes(section.blocks))]
    for k, block in enumerate(section.blocks[:-1]):
        if isinstance(block, Paragraph) and block.text.startswith("**After this lesson you can"):
            aims = _ideas(runs.plain(block.text), section.blocks[k + 1 : k + 2], whole=True)
            return slides + _ideas("Introduction", section.blocks[:k]) + aims
    raise ValueError('its first cell has no "**After this lesson you can**"')


def _definitions(exercise: Section) -> list[Slide]:
    """An exercise in code stays in the notebook, but a class needs the terms that it defines."""
    title = exercise.title.partition(": ")[2].removeprefix("write ")
    defining: list[Block] = [
        block
        for block in exercise.blocks
        if isinstance(block, Paragraph) and "**" in "".join(points.for_class(block.text))
    ]
    return _ideas(title[:1].upper() + title[1:], defining)


def _prediction(section: Section, solution: str) -> list[Slide]:
    name = section.title.partition(":")[0]
    slides = _ideas(f"{name}: what do you predict?", section.blocks, whole=True)
    answer = blocks.from_markdown(solution)
    texts = [block for block in answer if isinstance(block, Paragraph)]
    if not texts:
        raise ValueError(f"{name} has no solution")
    comments = [block for block in section.afterword if isinstance(block, Paragraph)]
    # Printed numbers are shown only if there is no picture or table.
    shown: list[Visual] = [v for v in section.result if not isinstance(v, Printed)]
    shown = shown or section.result
    notes = _notes([*section.result, *answer, *section.afterword])
    is_result = any(text.is_result for text in texts + comments)

    def slide(title: str, text: Paragraph, visual: Visual) -> Slide:
        chosen = points.for_class(text.text)
        return Slide(f"{name}: {title}", chosen, visual, list(notes), is_result, is_answer=True)

    slides += _with_stops(slide("the answer", texts[0], shown[0]), [])
    if len(answer) > 1 and isinstance(answer[1], Items):
        slides += _ideas(f"{name}: the answer", answer[1:2])
    slides += [Slide(f"{name}: the result", [], v, list(notes), is_result) for v in shown[1:-1]]
    if comment := [text for text in comments or texts[1:2] if _is_shown(text)]:
        slides.append(slide("what it shows", comment[0], shown[-1]))
    elif len(shown) > 1:
        slides.append(Slide(f"{name}: the result", [], shown[-1], notes, is_result))
    return slides


def _ideas(title: str, content: list[Block], whole: bool = False) -> list[Slide]:
    """A slide for each paragraph, with the formula, picture or table that it speaks of."""
    pairs = _pairs(content)
    has_result = any(isinstance(block, Paragraph) and block.is_result for block in content)
    slides: list[Slide] = []
    waiting: list[str] = []  # notes that have no slide yet
    for k, block in enumerate(content):
        new = _slide(title, content, k, pairs, whole)
        if new and slides and _joins(slides[-1], new):
            last = slides[-1]
            last.first_item = len(last.points) if new.is_list else 0
            last.points = last.points + new.points
            last.is_list, last.first_number = new.is_list, new.first_number
            last.is_result |= new.is_result
        elif new:
            new.is_result |= has_result and isinstance(new.visual, Picture | Table)
            slides.append(new)
        waiting += _notes([block])
        if slides and (not isinstance(block, Visual) or slides[-1].visual is block):
            slides[-1].notes += waiting
            waiting = []
    if slides:
        slides[-1].notes += waiting
    return [stop for slide in slides for stop in _with_stops(slide, slide.notes)]


def _slide(
    title: str, content: list[Block], k: int, pairs: dict[int, Visual | None], whole: bool
) -> Slide | None:
    block = content[k]
    if isinstance(block, Paragraph):
        if k not in pairs:
            return None
        chosen = points.for_class(block.text)
        introduces = any(isinstance(after, Formula | Items) for after in content[k + 1 : k + 2])
        if not (whole or block.is_result or introduces):
            chosen = points.shortened(chosen, _WORDS)
        return Slide(title, chosen, pairs[k], is_result=block.is_result)
    if isinstance(block, Items):
        items = [points.without_links(text) for text in block.texts]
        number = int(block.numbered)
        return Slide(title, items, is_result=block.is_result, is_list=True, first_number=number)
    if isinstance(block, Printed) or any(block is visual for visual in pairs.values()):
        return None
    formulas = [before for before in content[:k] if isinstance(before, Formula)]
    illustrates = isinstance(block, Picture) and not block.stops and len(formulas) == 1
    return Slide(title, [], block, formula=formulas[0] if illustrates else None)


def _pairs(content: list[Block]) -> dict[int, Visual | None]:
    """For the place of each paragraph that is shown, what is shown with it."""
    places = [k for k, block in enumerate(content) if _is_shown(block)]
    said = [content[k] for k in places]
    pairs: dict[int, Visual | None] = {}
    for number, (k, block) in enumerate(zip(places, said)):
        if not isinstance(block, Paragraph):
            continue
        pairs[k] = _partner(said, number)
        before, after = content[max(k - 1, 0)], content[min(k + 1, len(content) - 1)]
        left = " ".join(points.for_class(block.text))
        only_by_slider = "slider" in block.text and "?" not in left
        if isinstance(before, Printed) and only_by_slider:
            pairs[k] = before
        elif isinstance(after, Printed):
            pairs[k] = pairs[k] or after
    return pairs


def _is_shown(block: Block) -> bool:
    if isinstance(block, Paragraph):
        return not block.is_aside and points.stands_alone(block.text)
    return not isinstance(block, Printed)  # it is shown only with its paragraph


def _partner(said: list[Block], k: int) -> Visual | None:
    """What is shown with the paragraph at `k`."""
    paragraph = said[k]
    assert isinstance(paragraph, Paragraph)
    on_picture = bool(_ON_PICTURE.search(paragraph.text))
    after = said[k + 1] if k + 1 < len(said) else None
    earlier = [block for block in said[:k] if isinstance(block, Visual)]
    before = said[k - 1] if k else None
    if isinstance(after, Formula) or (isinstance(after, Picture) and on_picture):
        return after
    if isinstance(after, Items):
        return None
    is_step = re.match(r"\*\*\d", paragraph.text)  # a numbered step begins a new subject
    on_formula = "$" in paragraph.text and not is_step
    if isinstance(after, Table) and not (isinstance(before, Formula) and on_formula):
        return after
    if isinstance(after, Picture) and "table" in paragraph.text:
        return next((block for block in said[k : k + 3] if isinstance(block, Table)), after)
    if isinstance(before, Table) and "table" in paragraph.text:
        return before
    if (
        isinstance(before, Picture)
        or (isinstance(before, Table) and before.caption)
        or (paragraph.is_result and earlier)
    ):
        pictures = [visual for visual in earlier[-2:] if isinstance(visual, Picture)]
        return pictures[-1] if pictures and on_picture else earlier[-1]
    if earlier and isinstance(earlier[-1], Formula) and on_formula:
        return earlier[-1]
    return after if isinstance(after, Picture) else None


def _joins(last: Slide, new: Slide) -> bool:
    """Short texts about the same thing share a slide, and so do a list and its introduction."""
    adds_to_formula = isinstance(last.visual, Formula) and not new.visual and not new.is_list
    if (last.visual is not new.visual and not adds_to_formula) or last.is_list:
        return False
    if new.is_list:
        return points.word_count(last.points) <= 36
    limit = _WORDS_WITH_PICTURE if isinstance(new.visual, Picture | Table) else _WORDS
    return points.word_count(last.points + new.points) <= limit - 8


def _with_stops(slide: Slide, notes: list[str]) -> list[Slide]:
    """A slider becomes more slides: the stops that the text names, or else three of them."""
    picture = slide.visual
    if not isinstance(picture, Picture) or not picture.stops or picture.stops_are_shown:
        return [slide]
    picture.stops_are_shown = True
    asked = [s for note in notes for s in points.sentences(note) if "slider" in s or "?" in s]
    numbers = set(re.findall(r"\d+(?:\.\d+)?", " ".join(asked)))
    named = [stop for stop in picture.stops if stop.setting.rpartition(" ")[2] in numbers]
    last = len(picture.stops) - 1
    chosen = named or [picture.stops[k] for k in sorted({0, last // 2, last})]
    questions = [s for point in slide.points for s in points.sentences(point) if "?" in s]
    more = [replace(slide, points=questions, visual=stop) for stop in chosen]
    if named and not picture.setting.endswith(tuple(f" {number}" for number in numbers)):
        slide.points = [point for point in slide.points if "?" not in point]
    return [slide, *more]


def _notes(content: list[Block]) -> list[str]:
    notes = []
    for block in content:
        if isinstance(block, Paragraph):
            notes += [runs.plain(line) for line in block.text.split("\n") if line.strip()]
        elif isinstance(block, Items):
            notes += [f"• {runs.plain(text)}" for text in block.texts]
        elif isinstance(block, Formula):
            notes.append(f"Formula, in LaTeX: {block.latex}")
        elif isinstance(block, Picture):
            notes.append(f"Picture: {block.alt}")
        elif isinstance(block, Printed):
            notes.append(block.text)
        elif block.caption:
            notes.append(f"Table: {block.caption}")
    return notes
