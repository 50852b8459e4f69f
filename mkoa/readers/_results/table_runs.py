"""From a table with headings to a row a run, with a note of how it was read."""

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mkoa.readers._results import ambiguities, names
from mkoa.readers._results.file_names import Source
from mkoa.readers._results.layouts import Layout, find_layout
from mkoa.readers._results.options import Options
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers._tables.decimals import is_missing, read_numbers
from mkoa.readers._tables.headings import Table, as_name, listed, role_of
from mkoa.readers._tables.sheets import Sheet, is_number, read_number

_OWN_NAMES = FILE_NAME, SHEET_NAME = "the file's name", "the sheet's name"
_TRUTHS = {"^(true|yes|[ty✓✔√])$": "1", "^(false|no|none|[fn✗✘×])$": "0", ",": "."}
_INFEASIBLE = {"feasible": 0, "infeasible": 1, "not feasible": 1}


class Part(NamedTuple):
    """What one sheet gives."""

    runs: pd.DataFrame  # row, algorithm, problem, dim, run, best, error, only_error and guessed
    reading: dict[str, str]  # where the algorithm, the problem and so on came from
    remarks: list[str]
    maximised: list[str]  # signs that more may be better

    def unnamed(self) -> list[str]:
        """Those of the algorithm and the problem that no column names."""
        return [role for role in ("algorithm", "problem") if self.reading[role] in _OWN_NAMES]

    def named(self, source: Source | None, roles: list[str]) -> "Part":
        """With these roles as the file's path gives them."""
        if source is None:
            return self
        given = {role: getattr(source, role) for role in roles}
        own_dim = self.runs["dim"] if "dim" in self.reading else source.dim
        runs = self.runs.assign(**given, dim=own_dim)
        return self._replace(runs=runs, reading=self.reading | dict.fromkeys(given, source.how))


def table_runs(table: Table, sheet: Sheet, own_name: str, options: Options) -> Part:
    layout = find_layout(table, own_name, options)
    table, chosen = _chosen_rows(table, options)
    if layout.across == "problem":
        own_name = names.MEALPY.sub("", own_name)
    runs = _cells_by_run(table, layout, own_name)
    ambiguities.check_names(runs)

    blank = runs["cell"].map(is_missing).astype(bool)
    left_out = runs["algorithm"][blank].value_counts(sort=False)
    runs = runs[~blank].reset_index(drop=True)
    try:
        runs["best"] = _numbers(runs, runs["cell"], sheet)
    except ValueError as error:
        if not layout.across or all(any(map(is_number, table.cells[k])) for k in layout.values):
            raise
        raise options.question(str(error), table, layout.values) from None
    heading = table.headings[layout.values[0]]
    only_error = not layout.across and bool(names.ERROR.fullmatch(heading))
    runs["error"] = runs["best"] if only_error else _errors(runs, table, layout, sheet)
    if runs["error"].isna().all():
        layout.roles.pop("error", None)
    ambiguities.check_rows_are_runs(runs, table, layout, options)

    remarks = _fail_infeasible_runs(runs, table, layout, options)
    remarks += ambiguities.descriptors(table, layout, options)
    if len(left_out):
        counts = ", ".join(f"{count} of {name}" for name, count in left_out.items())
        remarks.append(f"empty or NA values are left out: {counts}.")
    measures = [k for k in table.headings if role_of(table.headings[k]) == "measure"]
    measured = [as_name(cell) for k in measures for cell in table.cells[k].unique()]
    measured += [] if layout.across else [heading]
    maximised = [
        f"{name} is usually maximised" for name in measured if names.MAXIMISED.fullmatch(name)
    ]
    runs = runs.drop(columns="cell").assign(only_error=only_error, guessed=layout.guessed)
    return Part(runs, _reading(table, layout, sheet, chosen), remarks, maximised)


def _fail_infeasible_runs(
    runs: pd.DataFrame, table: Table, layout: Layout, options: Options
) -> list[str]:
    """Give the value inf to the runs that a column marks as infeasible, and remark on it."""
    remarks = []
    for k in layout.unused(table):
        heading = table.headings[k].lower()
        if role_of(heading) not in ("violation", "feasible") and heading != "status":
            continue
        label, ignore = table.label(k), options.flag("ignore")
        cells = runs["row"].map(table.cells[k].map(as_name))[runs["best"] < math.inf]
        marks = _infeasibility(heading, cells)
        # A problem without constraints may have no marks at all.
        marked = (~cells.map(is_missing).astype(bool)).groupby(runs["problem"]).transform("any")
        if len(unclear := cells[marks.isna() & marked]) and k not in table.find(options.where):
            raise ValueError(
                f"row {runs['row'][unclear.index[0]]}: cannot tell whether {label!r} calls a run "
                f"feasible by {listed(unclear.unique(), 4)}; write yes or no, or a number for a "
                f"violation. To count every run as feasible, give that column to {ignore}"
            )
        infeasible = (marks > 0).reindex(runs.index, fill_value=False)
        if infeasible.any():
            if layout.across not in ("", "step"):
                cause = f"cannot tell which runs {label!r} calls infeasible; write a row a run"
                raise options.question(cause, table, [k])
            runs.loc[infeasible, "best"] = math.inf
            layout.roles.setdefault("feasible", []).append(k)
            found = f"by {label!r}, {infeasible.sum()} runs are infeasible, and rank last"
            remarks.append(f"{found}. To count them as feasible, give that column to {ignore}.")
    return remarks


def _infeasibility(heading: str, cells: pd.Series) -> pd.Series:
    """Above 0 where a run is infeasible, and NaN where its mark is not understood."""
    texts = cells.map({cell: in_english(cell).lower() for cell in cells.unique()}).astype(object)
    in_words = texts.map(_INFEASIBLE).astype(float)
    numbers = pd.to_numeric(texts.replace(_TRUTHS, regex=True), errors="coerce")
    if role_of(heading) == "feasible" and "infeas" not in heading:
        return in_words.fillna(numbers.map({0: 1, 1: 0}))
    # CV is also the coefficient of variation, but that is hardly ever 0.
    if heading == "status" or (heading == "cv" and not (numbers == 0).any()):
        return in_words.fillna(0)
    return in_words.fillna(numbers).mask(texts.map(is_missing).astype(bool), 0)


def _chosen_rows(table: Table, options: Options) -> tuple[Table, list[str]]:
    """The rows that `where` keeps, and a note of the others."""
    notes = []
    for name, wanted in options.where.items():
        for k in table.find([name]):
            texts = table.cells[k].map(as_name)
            keep = texts.str.casefold() == wanted.casefold()
            if (number := read_number(wanted, ".")) is not None:
                keep |= pd.to_numeric(texts.str.replace(",", "."), errors="coerce") == number
            notes.append(f"{(~keep).sum():,} rows whose {table.label(k)!r} is not {wanted!r}")
            options.offered.setdefault(name, {}).update(dict.fromkeys(texts.mask(keep, wanted)))
            table = table._replace(cells=table.cells[keep])
    return table, notes


def _cells_by_run(table: Table, layout: Layout, own_name: str) -> pd.DataFrame:
    rows = pd.DataFrame({"row": table.cells.index}, table.cells.index)
    for role, default in {"algorithm": own_name, "problem": own_name, "dim": "", "run": ""}.items():
        rows[role] = _names(table, layout.roles[role], role) if role in layout.roles else default
    cells = table.cells[layout.values].to_numpy()
    if layout.across == "step":  # a run that stopped early leaves its last cells empty
        last = [next((cell for cell in row[::-1] if not is_missing(cell)), "") for row in cells]
        return rows.assign(cell=np.array(last, object))

    runs = rows.loc[rows.index.repeat(len(layout.values))].reset_index(drop=True)
    headings = [table.headings[k] for k in layout.values]
    if layout.across == "run":
        numbers = [re.sub(r"^\D+(?=\d+$)", "", heading) for heading in headings]
        runs["run"] = [f"{a}/{b}".lstrip("/") for a, b in zip(runs["run"], numbers * len(rows))]
    elif layout.across:
        runs[layout.across] = list(map(table.label, layout.values)) * len(rows)
    return runs.assign(cell=pd.Series(cells.ravel(), dtype=object))


def _names(table: Table, columns: list[int], role: str) -> list[str]:
    """A name for each row. Of several columns, a number goes with its heading: "n = 500"."""
    parts = []
    for k in columns:
        texts = {cell: as_name(cell) for cell in table.cells[k].unique()}
        if len(columns) > 1 and role != "run":
            texts |= {c: f"{table.label(k)} = {text}" for c, text in texts.items() if is_number(c)}
        parts.append(table.cells[k].map(texts))
    joint = "/" if role == "run" else ", "
    return [joint.join(filter(None, row)) for row in zip(*parts)]


def _numbers(runs: pd.DataFrame, cells: pd.Series, sheet: Sheet) -> pd.Series:
    def tell(k: int) -> str:
        run = runs.loc[cells.index[k]]
        return f"row {run['row']}: {str(cells.iloc[k])[:40]!r} for {run['algorithm'][:40]}"

    return pd.Series(read_numbers(list(cells), sheet.delimiter, tell), cells.index)


def _errors(runs: pd.DataFrame, table: Table, layout: Layout, sheet: Sheet) -> pd.Series | float:
    """The errors beside the values. A column that is not the values less a constant is ignored."""
    if "error" not in layout.roles:
        return math.nan
    cells = runs["row"].map(table.cells[layout.roles["error"][0]])
    try:
        errors = _numbers(runs, cells[~cells.map(is_missing).astype(bool)], sheet)
    except ValueError:
        return math.nan
    known = runs.assign(optimum=runs["best"] - errors)[np.isfinite(runs["best"])]
    groups = known.dropna(subset="optimum").groupby(["problem", "dim"])[["best", "optimum"]]
    spread = groups.max() - groups.min()
    constant = spread["optimum"] <= spread["best"] / 100 + 1e-8  # but for rounding
    return errors if constant.all() else math.nan


def _reading(table: Table, layout: Layout, sheet: Sheet, chosen: list[str]) -> dict[str, str]:
    own_name = SHEET_NAME if sheet.name else FILE_NAME
    reading = {"algorithm": own_name, "problem": own_name, "run": "a row each"}
    reading |= {role: table.listed(columns) for role, columns in layout.roles.items()}
    reading["value"] = table.listed(layout.values)
    if layout.across == "step":
        first, *_, last = map(table.label, layout.values)
        reading["value"] = f"the last filled cell of {first!r} to {last!r}"
    elif layout.across:
        reading[layout.across] = f"the headings {table.listed(layout.values)}"
        reading["value"] = "the cells under those headings"
    reading.pop("ignore", None)
    ignored = [table.listed(sorted(layout.roles.get("ignore", []) + layout.unused(table))), *chosen]
    if table.passed_over:
        ignored.append("the text in row " + listed(table.passed_over).replace("'", ""))
    return reading | {"ignored": "; ".join(filter(None, ignored)) or "nothing"}
