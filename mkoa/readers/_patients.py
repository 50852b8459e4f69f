"""A table of patients, for the disease study."""

import re

import numpy as np
import pandas as pd

from mkoa._checks import one_of
from mkoa._files import user_path
from mkoa.readers._tables.decimals import read_numbers
from mkoa.readers._tables.headings import Table, as_name, counts, is_index, listed, read_table
from mkoa.readers._tables.sheets import is_number, read_only_sheet

_IDENTIFIER = re.compile(r"id|(patient|subject|sample|case|record|row)[ _.]?(id|no|number)", re.I)
_TRUTHS = {"true": 1.0, "false": 0.0}


def read_patients(file: str, label: str, positive: str) -> tuple[pd.DataFrame, np.ndarray]:
    """A table's features, and who is ill: those whose column `label` holds `positive`."""
    try:
        sheet = read_only_sheet(user_path(file))
        table = read_table(sheet, [label])
        columns = {table.label(k): k for k in table.headings}
        outcome = table.cells[columns[one_of("label column", label, columns)]].map(as_name)
        if outcome.nunique() != 2 or (outcome == "").any():
            found = listed(outcome.unique(), 5)
            raise ValueError(f"{label!r} must hold two values and no blanks, and has {found}")
        one_of("positive value", positive, outcome.unique())
        others = [k for k in table.headings if table.headings[k] != label]
        ignored = [k for k in others if _identifies(table, k)]
        features = _features(table, [k for k in others if k not in ignored], sheet.delimiter)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    print(f"{file}: the features are {table.listed(k for k in others if k not in ignored)}.")
    if ignored:
        print(f"Ignored, as row numbers or identifiers: {table.listed(ignored)}.")
    return features, (outcome == positive).to_numpy(bool)


def _identifies(table: Table, column: int) -> bool:
    """Such a column gives the outcome away if the rows are sorted by it."""
    heading = table.headings[column]
    cells = table.cells[column]
    if is_index(heading) or _IDENTIFIER.fullmatch(heading):
        return cells.nunique() > len(cells) / 4  # with few values, it is a feature after all
    return len(cells) >= 10 and counts(cells)


def _features(table: Table, columns: list[int], delimiter: str) -> pd.DataFrame:
    if not columns:
        raise ValueError("there is no column of features")
    cells = table.cells[columns].map(lambda cell: _TRUTHS.get(str(cell).lower(), cell))
    usable = cells.map(lambda cell: is_number(cell) and "n" not in str(cell).lower())  # nan, inf
    if bad := [table.label(k) for k in columns if not usable[k].all()]:
        row = usable.all(axis=1).idxmin()
        raise ValueError(f"these columns have text or missing values: {bad}, first in row {row}")
    flat = cells.to_numpy(object).ravel()
    rows = cells.index.repeat(len(columns))
    numbers = read_numbers(list(flat), delimiter, lambda k: f"row {rows[k]}: {flat[k]!r}")
    labels = pd.Series(map(table.label, columns))
    repeats = labels.groupby(labels).cumcount()
    labels = labels.mask(repeats > 0, labels + "." + repeats.astype(str))  # a, a.1, as in pandas
    return pd.DataFrame(numbers.reshape(cells.shape), columns=list(labels))
