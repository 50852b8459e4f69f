"""How the numbers in a table are written: their notation and their digits."""

import math
from itertools import count
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

_MOST_DIGITS = 12  # numbers that agree this far are shown as equal
_SHARE_APART = 0.7  # of a column's numbers; one close pair must not widen a table


def least_in_row(frame: pd.DataFrame) -> pd.DataFrame:
    """A mask of each row's least value, to set in bold."""
    numbers = frame.map(lambda cell: _rounded(cell, _MOST_DIGITS) if _is_number(cell) else math.nan)
    return numbers.eq(numbers.min(axis=1), axis=0)


def number_text(value: Any, digits: int = 3, scientific: bool | None = None) -> str:
    """A number to `digits` significant digits; anything else as it is."""
    if value is pd.NA or (_is_number(value) and math.isnan(value)):
        return "–"
    if not _is_float(value):
        return str(value)
    if scientific is None:
        scientific = value != 0 and not 1e-3 <= abs(value) < 10 ** max(digits, 4)
    text = f"{value:.{digits - 1}e}"
    decimals = digits - 1 - int(text.partition("e")[2]) if value else 0
    return text if scientific else f"{value:.{max(decimals, 0)}f}"


def texts_by_column(frame: pd.DataFrame, bold: pd.DataFrame | None, digits: int) -> pd.DataFrame:
    """Each column has one number format. Columns that compete for bold all share one."""
    cells = frame.astype(object).to_numpy()
    formats = [
        _format_for(column, _digits_to_differ(column, digits, _SHARE_APART)) for column in cells.T
    ]
    if bold is not None and len(frame):
        competing = frame.columns.isin(bold.columns)
        typical = np.median(
            [_digits_to_differ(row, digits, _SHARE_APART) for row in cells[:, competing]]
        )
        shared = _format_for(cells[:, competing].ravel(), int(typical))
        formats = [shared if competes else own for competes, own in zip(competing, formats)]
    texts = [
        [
            format(cell, spec) if _is_float(cell) else number_text(cell)
            for cell, spec in zip(row, formats)
        ]
        for row in cells
    ]
    return pd.DataFrame(texts, frame.index, frame.columns, dtype=object)


def _format_for(cells: np.ndarray, digits: int) -> str:
    """Fixed decimals that give the smallest number its digits, or else scientific notation."""
    sizes = [abs(_rounded(cell, digits)) for cell in cells if _is_float(cell) and cell] or [1]
    if min(sizes) < 1e-3 or max(sizes) >= 1e6 or max(sizes) > 1000 * min(sizes):
        return f".{digits - 1}e"
    return f".{max(digits - 1 - math.floor(math.log10(min(sizes))), 0)}f"


def texts_by_row(frame: pd.DataFrame, digits: int, by_column: bool) -> pd.DataFrame:
    """One notation, with the digits to tell a row's entries apart, and `by_column` a column's."""
    cells = frame.astype(object).to_numpy()
    sizes = [abs(cell) for cell in cells.flat if _is_float(cell) and cell]
    scientific = any(size >= 1e6 or size < 1e-4 for size in sizes)
    least = [_digits_to_differ(column, digits) if by_column else digits for column in cells.T]
    texts = []
    for row in cells:
        needed = np.maximum(least, _digits_to_differ(row, digits))
        texts.append([number_text(cell, n, scientific) for cell, n in zip(row, needed)])
    return pd.DataFrame(texts, frame.index, frame.columns, dtype=object)


def _digits_to_differ(cells: np.ndarray, least: int, share: float = 1) -> int:
    """The fewest digits with which this share of the different numbers look different."""
    numbers = {_rounded(cell, _MOST_DIGITS) for cell in cells if _is_float(cell)}
    wanted = share * len(numbers)
    return next(d for d in count(least) if len({_rounded(x, d) for x in numbers}) >= wanted)


def _rounded(number: Any, digits: int) -> float:
    return float(f"{number:.{digits - 1}e}")


def _is_number(cell: Any) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool)


def _is_float(cell: Any) -> bool:
    return _is_number(cell) and not isinstance(cell, Integral) and math.isfinite(cell)
