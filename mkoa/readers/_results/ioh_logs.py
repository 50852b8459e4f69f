"""The logs of IOHexperimenter: for each run the headings, and then a row for each improvement."""

from itertools import groupby

import numpy as np
import pandas as pd

from mkoa.readers._results.table_runs import FILE_NAME, Part
from mkoa.readers._tables.decimals import read_numbers
from mkoa.readers._tables.sheets import Sheet

_VALUES = ("raw_y", "current f(x)")  # its heading now, and in older versions


def log_runs(sheet: Sheet, own_name: str) -> Part | None:
    """The best value of each run, or None if the sheet is no such log."""
    header = sheet.rows[0][1] if sheet.rows else []
    if len(header) < 2 or header[1] not in _VALUES or "evaluation" not in str(header[0]):
        return None
    logs = {}
    for is_header, group in groupby(sheet.rows, lambda row: row[1] == header):
        numbers, cells = zip(*((number, [*row, ""][1]) for number, row in group))
        if not is_header:
            place = [f"row {number}: {cell!r}" for number, cell in zip(numbers, cells)]
            logs[numbers[-1]] = read_numbers(cells, sheet.delimiter, place.__getitem__)
    # A log ends with the last evaluation, which need not be an improvement.
    steps = np.concatenate([[], *(np.diff(values[:-1]) for values in logs.values())])
    rises = len(steps) > 0 and (steps > 0).all()
    best = [values.max() if rises else values.min() for values in logs.values()]
    ids = [f"{own_name}/{k}" for k in range(len(logs))]  # each instance may have its own file
    runs = pd.DataFrame({"row": list(logs), "best": best, "error": np.nan, "dim": "", "run": ids})
    runs = runs.assign(algorithm=own_name, problem=own_name, only_error=False, guessed=False)
    reading = {"algorithm": FILE_NAME, "problem": FILE_NAME, "run": "an IOHexperimenter log each"}
    reading["value"] = f"the {'greatest' if rises else 'least'} {header[1]!r} of each log"
    return Part(runs, reading, [], ["the logs rise"] if rises else [])
