"""The CEC competitions' files: Algorithm_function_D.txt, a row a checkpoint and a column a run."""

import numpy as np
import pandas as pd

from mkoa.readers._results import names
from mkoa.readers._results.options import Options
from mkoa.readers._results.table_runs import Part
from mkoa.readers._tables.grids import read_grid
from mkoa.readers._tables.headings import as_name, counts
from mkoa.readers._tables.sheets import Sheet, is_number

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


def matrix_runs(sheet: Sheet, own_name: str, options: Options) -> Part:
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
        reading = {"run": "a column each", "error": f"the last of {len(grid)} rows"}
    elif _falls(grid.T):
        errors = grid.iloc[:, -1]
        reading = {"run": "a row each", "error": f"the last of {grid.shape[1]} columns"}
    else:
        row = (grid.clip(lower=_SOLVED).diff() > 0).any(axis=1).idxmax()
        raise ValueError(
            f"an error rises in row {row}, so the rows may not be checkpoints; to take the last "
            f"row all the same, add {options.spell('columns', 'runs')}"
        )
    algorithm, function, dim = names.CEC.findall(own_name)[0]
    runs = pd.DataFrame({"best": errors.to_numpy(), "error": errors.to_numpy()})
    runs = runs.assign(algorithm=algorithm, problem=f"F{int(function)}", dim=str(int(dim)))
    runs = runs.assign(row=grid.index[-1], run="", only_error=True, guessed=False)
    named = dict.fromkeys(["algorithm", "problem"], "the name, as in Algorithm_function_D")
    return Part(runs, named | reading | {"ignored": "; ".join(ignored) or "nothing"}, [], [])


def _falls(grid: pd.DataFrame) -> bool:
    """Whether no column ever rises, but for rounding."""
    errors = grid.clip(lower=_SOLVED)
    return not np.any(errors > errors.shift() * (1 + 1e-6))
