"""Give everything on a slide its place, and split a slide that is too full."""

import io
from dataclasses import dataclass, field, replace

from PIL import Image

from kit import layouts, measure, points, runs
from kit.blocks import Formula, Picture, Printed, Table
from kit.formulas import Drawing
from kit.layouts import BODY, GAP, INDENT, Box, Layout
from kit.outline import Slide

CELL_MARGINS = 8, 3  # at the sides of a table's cell, and above and below it
_SPACE = 14  # between the text and what is below it
_FORMULA_SIZE, _SMALLEST_FORMULA = 34, 18
_TABLE_SIZES = 22, 20, 18, 16
_SMALLEST_PICTURE = 0.6  # points for each pixel


@dataclass
class Placed:
    slide: Slide
    layout: Layout
    text: Box
    visual: Box | None = None
    size: int = 0  # of the text in a table, or of a printed result
    columns: list[float] = field(default_factory=list)
    rows: list[float] = field(default_factory=list)


def fit(slide: Slide, drawings: dict[str, Drawing]) -> list[Placed]:
    """One slide, or several. A `ValueError` says what cannot be made to fit."""
    if placed := _place(slide, drawings):
        return [placed]
    return [placed for part in _halves(slide, drawings) for placed in fit(part, drawings)]


def title_size(title: str, box: Box, largest: int) -> int:
    text = [run._replace(bold=True) for run in runs.from_markdown(title)]
    for size in range(largest, 23, -2):
        if measure.height(text, size, box.width) <= box.height:
            return size
    raise ValueError(f"the heading {title!r} is too long for a slide")


def check_footer(text: str) -> None:
    box = layouts.FOOTER[2]
    if measure.height([runs.Run(text)], layouts.FOOTER_SIZE, box.width) > box.height:
        raise ValueError(f"the caption {text!r} is too long for a slide")


def cell_runs(table: Table) -> list[list[list[runs.Run]]]:
    cells = [[runs.from_markdown(cell) for cell in row] for row in table.rows]
    cells[0] = [[run._replace(bold=True) for run in cell] for cell in cells[0]]
    return cells


def _halves(slide: Slide, drawings: dict[str, Drawing]) -> list[Slide]:
    visual, texts = slide.visual, slide.points
    if slide.formula:
        return [replace(slide, formula=None)]
    if visual and not _place(replace(slide, points=[]), drawings):
        if isinstance(visual, Table) and len(visual.rows) > 2:
            header, *rows = visual.rows
            parts = rows[: len(rows) // 2], rows[len(rows) // 2 :]
            first, second = (replace(visual, rows=[header, *part]) for part in parts)
            return [replace(slide, visual=first), replace(slide, points=[], visual=second)]
        what = visual.latex if isinstance(visual, Formula) else type(visual).__name__.lower()
        raise ValueError(f"under {slide.title!r}, this is too large for a slide: {what}")
    if visual:
        return _around_visual(slide, drawings)
    if len(texts) == 1:
        texts = points.sentences(texts[0])
    if len(texts) == 1:
        raise ValueError(f"under {slide.title!r}, this is too long for a slide: {texts[0][:60]}")
    half = (len(texts) + 1) // 2
    items = max(half - slide.first_item, 0)
    rest = replace(
        slide,
        points=texts[half:],
        first_item=max(slide.first_item - half, 0),
        first_number=slide.first_number and slide.first_number + items,
    )
    return [replace(slide, points=texts[:half]), rest]


def _around_visual(slide: Slide, drawings: dict[str, Drawing]) -> list[Slide]:
    """Show the picture or table twice if that is enough. Otherwise some text stands alone."""
    count = len(slide.points)
    splits = [
        [replace(slide, points=slide.points[:k]), replace(slide, points=slide.points[k:])]
        for k in sorted(range(1, count), key=lambda k: abs(k - count / 2))
    ]
    for parts in splits:
        if all(_place(part, drawings) for part in parts):
            return parts
    text, visual = replace(slide, visual=None), replace(slide, points=[])
    if slide.is_answer:
        fitting = [parts for parts in splits if _place(parts[0], drawings)]
        first, rest = fitting[0] if fitting else (visual, text)
        return [first, replace(rest, visual=None)]
    return [text, visual]


def _place(slide: Slide, drawings: dict[str, Drawing]) -> Placed | None:
    visual = slide.visual
    if isinstance(visual, Picture):
        return _picture(slide, visual, drawings)
    if isinstance(visual, Table):
        return _table(slide, visual)
    if isinstance(visual, Printed):
        text, room = _stack(slide, layouts.PRINTED)
        lines = visual.text.split("\n")
        for size in _TABLE_SIZES:
            heights = [measure.height([runs.Run(t, runs.CODE)], size, room.width) for t in lines]
            wraps = max(heights) > size * measure.LINE
            if sum(heights) <= room.height and (not wraps or size == _TABLE_SIZES[-1]):
                return Placed(slide, layouts.PRINTED, text, room, size)
        return None
    if isinstance(visual, Formula):
        text, room = _stack(slide, layouts.FORMULA)
        box = _formula(drawings[visual.latex], room, _FORMULA_SIZE)
        if box:
            box = box._replace(top=room.top + min(40, (room.height - box.height) / 2))
        return Placed(slide, layouts.FORMULA, text, box) if box else None
    text, _ = _stack(slide, layouts.TEXT_ONLY)
    return Placed(slide, layouts.TEXT_ONLY, BODY) if text.height <= BODY.height else None


def _text_height(slide: Slide, size: int, width: float) -> float:
    paragraphs = map(runs.from_markdown, slide.points)
    return sum(measure.height(text, size, width - INDENT) + GAP for text in paragraphs)


def _stack(slide: Slide, layout: Layout) -> tuple[Box, Box]:
    """The box of the text, and the room below it."""
    text = BODY._replace(height=_text_height(slide, layout.size, BODY.width))
    return text, _below(text)


def _below(box: Box) -> Box:
    used = box.height and box.height + _SPACE
    return BODY._replace(top=BODY.top + used, height=BODY.height - used)


def _centred(width: float, height: float, room: Box) -> Box:
    return Box(room.left + (room.width - width) / 2, room.top, width, height)


def _formula(drawing: Drawing, room: Box, largest: int) -> Box | None:
    size = min(largest, room.width / drawing.width, room.height / drawing.height)
    if size < _SMALLEST_FORMULA:
        return None
    return _centred(size * drawing.width, size * drawing.height, room)


def _picture(slide: Slide, picture: Picture, drawings: dict[str, Drawing]) -> Placed | None:
    """The text goes above the picture or beside it, whichever leaves the picture larger."""
    width, height = Image.open(io.BytesIO(picture.image)).size
    choices = [(layouts.PICTURE, *_stack(slide, layouts.PICTURE))]
    beside = layouts.BESIDE
    if slide.formula:
        box = _formula(drawings[slide.formula.latex], BODY, 24)
        choices = [(layouts.TWO_PICTURES, box, _below(box))] if box else []
    elif beside.visual and _text_height(slide, beside.size, beside.text.width) <= BODY.height:
        choices.append((beside, beside.text, beside.visual))
    smallest = _SMALLEST_PICTURE if slide.points or slide.formula else 0
    best = None
    for layout, text, room in choices:
        scale = min(room.width / width, room.height / height)
        if scale > smallest:
            smallest = scale
            best = Placed(slide, layout, text, _centred(scale * width, scale * height, room))
    return best


def _table(slide: Slide, table: Table) -> Placed | None:
    text, room = _stack(slide, layouts.TABLE)
    cells = cell_runs(table)
    side, above = CELL_MARGINS
    for size in _TABLE_SIZES:
        columns = _columns(cells, size, room.width)
        rows = [
            max(measure.height(cell, size, width - 2 * side) for cell, width in zip(row, columns))
            + 2 * above
            for row in cells
        ]
        if sum(rows) <= room.height:
            box = _centred(sum(columns), sum(rows), room)
            return Placed(slide, layouts.TABLE, text, box, size, columns, rows)
    return None


def _columns(cells: list[list[list[runs.Run]]], size: int, room: float) -> list[float]:
    """If the columns are too wide, each gives up the same fraction of what it can."""
    margin = 2 * CELL_MARGINS[0] + 2
    widest, narrowest = [], []
    for column in zip(*cells):
        words = [word for cell in column for word in measure.words(cell)]
        widest.append(margin + max(measure.width(cell, size) for cell in column))
        narrowest.append(margin + max(measure.width(word, size) for word in words))
    if sum(widest) <= room:
        return widest
    if sum(narrowest) >= room:
        return [0] * len(widest)  # nothing fits in them
    kept = (room - sum(narrowest)) / (sum(widest) - sum(narrowest))
    return [least + kept * (most - least) for least, most in zip(narrowest, widest)]
