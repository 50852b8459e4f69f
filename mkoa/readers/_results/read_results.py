"""`mkoa.read_results`: from result files to the table that `mkoa.compare` takes."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from mkoa._files import user_path
from mkoa.readers._results.options import Columns, Options
from mkoa.readers._results.result_files import gather


def read_results(
    files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    algorithm: Columns = None,
    problem: Columns = None,
    value: str | None = None,
    run: Columns = None,
    ignore: Columns = None,
    columns: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Read other tools' result files, as `mkoa compare` does, into a table for `compare`.

    It has a row a run: `algorithm`, `problem`, and `best`, `error` or both. How each file was read
    goes to standard error, and stays in the table's `attrs["reading"]`. Where a guess could change
    the winner, a ValueError lists the unclear columns and says what each option does.

    Parameters
    ----------
    files
        A path, or several: text with any usual separator, xlsx, or the CEC competitions' matrices.
    algorithm, problem, run
        The heading of the column that names it, or a list of those that do so together.
    value
        The heading of the column with the results.
    ignore
        The heading of a column to leave out, or a list of them.
    columns
        "algorithms", "problems" or "runs": what the columns are, if several hold results.
    where
        Keep only the rows with these values, as in `{"IndicatorName": "IGD"}`.

    Examples
    --------
    >>> import mkoa, pathlib
    >>> _ = pathlib.Path("tours.csv").write_text("cities,A,B\\n50,7.1,7.4\\n80,9.2,9.9\\n")
    >>> runs = mkoa.read_results("tours.csv", problem="cities")
    >>> mkoa.compare(runs).ranks().to_dict()
    {'A': 1.0, 'B': 2.0}
    """
    options = Options(
        algorithm=algorithm,
        problem=problem,
        value=value,
        run=run,
        ignore=ignore,
        columns=columns,
        where=where,
    )
    paths = [files] if isinstance(files, str | os.PathLike) else files
    runs, reading, remarks, maximised = gather(map(user_path, paths), options)
    remarks += [f"{sign}; if more is better, compare with maximize=True." for sign in maximised]
    runs.attrs["reading"] = "\n".join([reading, *remarks])
    print(runs.attrs["reading"], file=sys.stderr)
    return runs
