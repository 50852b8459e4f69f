"""The CEC competitions' files: Algorithm_function_D.txt, a row a checkpoint and a column a run."""

import re

import numpy as np
import pandas as pd

from mkoa.readers._results import names
from mkoa.readers._results.options import Options
from mkoa.readers._results.table_runs import FILE_NAME, Part
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers._tables.grids import read_grid
from mkoa.readers._tables.headings import as_name, counts, is_comment, role_of
from mkoa.readers._tables.sheets import Sheet, is_number

_RUN_LABEL = re.compile(rf"{names.RUN.pattern}|(r|exp|test)?[ _#]?\d+", re.I)
_SOLVED = 1e-8  # below this, some write the error and some write 0
_ROWS_IN_2022 = 17  # 16 checkpoints, and the evaluations that each run used


def is_matrix(sheet: Sheet, own_name: str) -> bool:
    """Whether it has such a name and, titles apart, only numbers under no headings of note."""
    if not sheet.rows:
        return False
    if not names.CEC.fullmatch(own_name):
        if all(is_number(cell) for _, row in sheet.rows[:100] for cell in row if cell != ""):
            raise ValueError("it has no row of headings, and no name like Algorithm_function_D.txt")
        return False
    last = [cell for cell in sheet.rows[-1][1] if cell != ""]
    if not is_number(last[0]) and not str(last[0]).startswith(("#", "%")):
        return False
    for _, row in sheet.rows[:100]:
        words = [as_name(cell) for cell in row if cell != "" and not is_number(cell)]
        numbered = counts(word.lower().lstrip("vxruntial _.") for word in words)
        if len(words) >= max(len(last) - 1, 2) and sheet.delimiter != " " and not numbered:
            return False
    return True


def without_labels(sheet: Sheet) -> Sheet | None:
    """Only the numbers, if at most the runs and the checkpoints have labels; else None."""
    rows = [(n, row) for n, row in sheet.rows if not is_comment(row)]
    for start, (_, row) in enumerate(rows[:10]):
        header = [in_english(as_name(cell)) for cell in row]
        runs = [k for k, heading in enumerate(header) if _RUN_LABEL.fullmatch(heading)]
        if len(runs) < 2 or all(map(is_number, row)):
            continue
        body = [(n, cells + [""] * len(header)) for n, cells in rows[start + 1 :] if cells[1:]]
        for k in set(range(len(header))) - set(runs):  # none may name what a row holds
            texts = {cells[k] for _, cells in body if cells[k] != "" and not is_number(cells[k])}
            if role_of(header[k]) not in (None, "step", "effort", "other"):
                return None
            if len(texts) > 1 and role_of(header[k]) is None:
                return None
            if any(names.statistics(as_name(text)) for text in texts):
                return None
        places = range(len(header))  # blank, not removed, so that a message counts columns rightly
        rows = [(n, [cells[k] if k in runs else "" for k in places]) for n, cells in body]
        rows = [(n, cells) for n, cells in rows if set(cells) != {""}]
        return sheet._replace(rows=rows) if rows else None
    only_numbers = all(is_number(cell) or cell == "" for _, row in rows for cell in row)
    return sheet._replace(rows=rows) if rows and only_numbers else None


def matrix_runs(sheet: Sheet, own_name: str, options: Options) -> Part:
    """Under a name of the CEC's form the numbers are errors, and otherwise they are values."""
    cec = bool(names.CEC.fullmatch(own_name))
    kind = "error" if cec else "value"
    grid, ignored = read_grid(sheet)
    last = grid.iloc[-1]
    extra = len(grid) == _ROWS_IN_2022 or (grid.diff().iloc[-1] > 0).all()
    if extra and grid.shape[1] > 1 and ((last % 1 == 0) & (last >= 100)).all():
        ignored.append(f"the evaluations in row {last.name}")
        grid = grid.iloc[:-1]
    if min(grid.shape) > 2 and (grid.iloc[:, 0].diff()[1:] > 0).all() and _falls(grid.iloc[:, 1:]):
        ignored.append("the checkpoints in the first column")
        grid = grid.iloc[:, 1:]

    if options.across == "run" or _falls(grid):
        errors = grid.iloc[-1]
        reading = {"run": "a column each", kind: f"the last of {len(grid)} rows"}
    elif _falls(grid.T):
        errors = grid.iloc[:, -1]
        reading = {"run": "a row each", kind: f"the last of {grid.shape[1]} columns"}
    else:
        row = (_floored(grid).diff() > 0).any(axis=1).idxmax()
        raise ValueError(
            f"an error rises in row {row}, so the rows may not be checkpoints; to take the last "
            f"row all the same, say with {options.flag('columns')} that the columns are runs"
        )
    runs = pd.DataFrame({"best": errors.to_numpy(), "error": errors.to_numpy() if cec else np.nan})
    runs = runs.assign(algorithm=own_name, problem=own_name, dim="", run="")
    runs = runs.assign(row=grid.index[-1], only_error=cec, guessed=False)
    reading = {"algorithm": FILE_NAME, "problem": FILE_NAME, **reading}
    if match := names.CEC.fullmatch(own_name):
        runs = runs.assign(algorithm=match[1], problem=f"F{int(match[2])}", dim=str(int(match[3])))
    return Part(runs, reading | {"ignored": "; ".join(ignored) or "nothing"}, [], [])


def _floored(grid: pd.DataFrame) -> pd.DataFrame:
    return grid.mask(grid.abs() < _SOLVED, _SOLVED)


def _falls(grid: pd.DataFrame) -> bool:
    """Whether no column ever rises, but for rounding."""
    values = _floored(grid)
    return not np.any(values.diff() > 1e-6 * values.shift().abs())
