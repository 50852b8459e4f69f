"""Turn a table's cells into numbers, with one decimal mark for all of them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from mkoa.readers._tables.sheets import Cell, read_number

MISSING = ("", "na", "n/a", "#n/a", "-", "–")
_LONE_GROUP = re.compile(r"[-+]?[1-9]\d?\d?[.,]\d{3}")
_BOTH_MARKS = re.compile(r"([.,])\d{3}(?!\1)[.,]\d")


def is_missing(cell: Cell) -> bool:
    return str(cell).lower() in MISSING


def read_numbers(cells: Sequence[Cell], delimiter: str, tell: Callable[[int], str]) -> np.ndarray:
    """The cells' values. `tell(k)` gives the place and content of cell k, for an error."""
    texts = {k: cell for k, cell in enumerate(cells) if isinstance(cell, str)}
    # A value such as 1,200.5 shows which mark is for thousands, and so settles 25,000.
    if shown := next(filter(None, map(_BOTH_MARKS.search, texts.values())), None):
        lone = {k: text for k, text in texts.items() if _LONE_GROUP.fullmatch(text)}
        texts |= {k: text.replace(shown[1], "") for k, text in lone.items()}
        cells = [texts.get(k, cell) for k, cell in enumerate(cells)]

    mark = "."
    values = [read_number(cell, mark) for cell in cells]
    if None in values:
        point = values
        mark = ","
        values = [read_number(cell, mark) for cell in cells]
        for k, readings in enumerate(zip(point, values)):
            if readings == (None, None):
                raise ValueError(f"{tell(k)} is not a usable number")
        if None in values:
            both = f"{tell(point.index(None))}, and {tell(values.index(None))}"
            raise ValueError(f"{both}; use one decimal mark, and no thousands separator")

    marked = [k for k, text in texts.items() if mark in text]
    expected = (mark == ",") == (delimiter == ";")
    if marked and not expected and all(_LONE_GROUP.fullmatch(texts[k]) for k in marked):
        raise ValueError(
            f"{tell(marked[0]).partition(':')[0]}: {texts[marked[0]]} could have decimals or "
            "thousands; save the numbers in scientific format"
        )
    return np.array(values, float)
