"""Read a sheet that holds only a grid of numbers, such as heights or a CEC matrix."""

import re

import numpy as np
import pandas as pd

from mkoa.readers._tables.decimals import is_missing, read_numbers
from mkoa.readers._tables.headings import as_name, counts, is_comment
from mkoa.readers._tables.sheets import Cell, Sheet, is_number


def read_grid(sheet: Sheet) -> tuple[pd.DataFrame, list[str]]:
    """The numbers, by their row and column in the file; and what was ignored."""
    rows = {number: row for number, row in sheet.rows if not is_comment(row)}
    if not rows:
        raise ValueError("the file is empty")
    width = max(map(len, rows.values()))
    if len(rows) * width > 2 * sum(map(len, rows.values())) + 10_000:
        raise ValueError("its rows differ in length")
    padded = [row + [""] * (width - len(row)) for row in rows.values()]
    cells = pd.DataFrame(padded, list(rows), range(1, width + 1), dtype=object)

    ignored = []
    while len(cells) > 1 and _is_title(list(cells.iloc[0]), list(cells.iloc[-1]), sheet.delimiter):
        ignored.append(f"the title in row {cells.index[0]}")
        cells = cells.iloc[1:]
    used = cells.columns[(cells != "").any()]
    ignored += ["the empty columns on the left"] if used[0] > 1 else []
    cells = cells.loc[:, used[0] : used[-1]]
    if _is_numbering(cells):
        ignored.append(f"the column numbers in row {cells.index[0]}")
        headed = cells.iloc[0] != ""
        cells = cells.iloc[1:]
        if (~headed).sum() == 1:
            ignored.append("the row numbers")
            cells = cells.iloc[:, 1:]
    elif _is_numbering(cells.T):
        ignored.append("the row numbers")
        cells = cells.iloc[:, 1:]

    flat = cells.to_numpy().ravel()

    def tell(k: int) -> str:
        row, column = divmod(k, cells.shape[1])
        return f"row {cells.index[row]}, column {cells.columns[column]}: {str(flat[k])[:40]!r}"

    numbers = read_numbers(list(flat), sheet.delimiter, tell).reshape(cells.shape)
    return pd.DataFrame(numbers, cells.index, cells.columns), ignored


def _is_title(row: list[Cell], last: list[Cell], delimiter: str) -> bool:
    filled = [cell for cell in row if cell != ""]
    if is_number(filled[0]) or is_missing(filled[0]) or _numbered(filled):
        return False
    if delimiter == " ":  # a title falls into words
        return 2 * sum(map(is_number, filled)) <= len(filled)
    return len(filled) < len(last) - last.count("") - (row[0] == "")


def _numbered(cells: list[Cell]) -> bool:
    """0, 1, 2, as pandas numbers columns; or V1, V2, as R does; or Run 1, Run 2."""
    labels = (re.sub("(?i)^(v|x|run|trial)[ _.]?", "", as_name(cell)) for cell in cells)
    return len(cells) > 1 and counts(labels)


def _is_numbering(cells: pd.DataFrame) -> bool:
    """Whether the first row numbers the columns, and is not an even slope among like rows."""
    first = list(cells.iloc[0])
    if len(cells) < 2 or not _numbered([cell for cell in first if cell != ""]):
        return False
    whole = cells.iloc[:2].map(lambda cell: as_name(cell).isdecimal()).all(axis=1)
    if not all(map(is_number, first)) or list(whole) == [True, False]:
        return True
    steps = cells.iloc[:3].apply(pd.to_numeric, errors="coerce").diff().abs().mean(axis=1)
    return bool(steps.iloc[1] > 2 * np.nan_to_num(steps.iloc[-1]))
