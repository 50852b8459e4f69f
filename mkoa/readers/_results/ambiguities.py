"""Refuse results whose rows may not be runs, or whose algorithms may be problems."""

import re

import numpy as np
import pandas as pd

from mkoa.readers._results import names
from mkoa.readers._results.layouts import Layout, sweep_grid, whole_columns
from mkoa.readers._results.options import Options, with_values
from mkoa.readers._tables.headings import Table, as_name, is_index, listed, role_of
from mkoa.readers._tables.sheets import MEAN_AND_DEVIATION, Sheet, is_number

_OUTCOMES = ("violation", "feasible", "other")
_PAIR = ["algorithm", "problem", "dim"]


def check_names(runs: pd.DataFrame) -> None:
    for role in ("algorithm", "problem"):
        if len(rows := runs["row"][runs[role] == ""]):
            raise ValueError(f"row {rows.iloc[0]} names no {role}; give one on every row")
    once = runs[~runs.duplicated(_PAIR, keep=False)]
    found = [("problem", n) for n in runs["problem"].unique() if names.STATISTIC.fullmatch(n)]
    for role in ("problem", "algorithm"):
        later = once[role][once[role].isin(runs[role].unique()[1:])]  # a summary is never first
        found += [(role, name) for name in later.unique() if names.is_summary(name)]
    labels = runs["run"].unique()
    words = [label for label in labels if re.fullmatch(r"\D+", label)]
    found += [("run", n) for n in words if 2 * len(words) < len(labels) or names.is_summary(n)]
    for role, name in found:
        row = runs["row"][runs[role] == name].iloc[0]
        raise ValueError(f"row {row} holds a {name} summary; remove or rename {name!r}")


def check_last_problems(runs: pd.DataFrame, sheet: Sheet) -> list[str]:
    """Of the last problems with unusual names, refuse those that seem to summarise the others."""
    problems = [rows for _, rows in runs.groupby("problem", sort=False)]
    shapes = [re.sub(r"\d+", "0", rows["problem"].iloc[0].lower()) for rows in problems]
    remarks = []
    for k, rows in list(enumerate(problems))[2:][-5:]:
        name, first = rows["problem"].iloc[0], problems[0]
        if shapes[k] in shapes[:k] or names.PROBLEM.fullmatch(name):
            continue
        place = f"{name!r} in row {rows['row'].iloc[0]}"
        above, own = (str(dict(sheet.rows)[part["row"].iloc[0]]) for part in (first, rows))
        plain = MEAN_AND_DEVIATION.search(above) and not MEAN_AND_DEVIATION.search(own)
        if plain and rows["best"].any() or _are_ranks(rows, k) and not _are_ranks(first, k):
            raise ValueError(
                f"the numbers of {place} are unlike the other results, so they may summarise them; "
                "remove them, or move them to the top if they are a problem's results"
            )
        if shapes.count(shapes[0]) > 1 and rows["algorithm"].is_unique:
            remarks.append(f"{place} counts as a problem. If it summarises the others, remove it.")
    return remarks


def _are_ranks(runs: pd.DataFrame, problems: int) -> bool:
    """Whether the values could be the algorithms' mean ranks, or their counts of first places."""
    values, n = runs["best"], len(runs)
    ranks = values.between(1, n).all() and abs(values.mean() - (n + 1) / 2) < 0.02
    wins = values.isin(range(problems + 1)).all() and values.sum() >= problems
    return bool(n > 1 and runs["algorithm"].is_unique and (ranks or wins))


def check_not_summaries(labels: list[str], what: str) -> None:
    if names.summaries(labels):
        raise ValueError(
            f"the {what} {listed(labels)} are statistics, not runs; to rank by the means, save "
            "them alone, with a column that names the problem"
        )


def check_rows_are_runs(runs: pd.DataFrame, table: Table, layout: Layout, options: Options) -> None:
    """Refuse a table of statistics, and one with a column that divides the rows of one pair."""
    if runs.empty:
        return
    numbered = "run" in layout.roles or layout.across == "run"
    unused = layout.unused(table)
    pairs = runs.groupby(_PAIR).ngroup()
    if not (layout.across or "value" in options.given(table)) and pairs.is_unique:
        untimed = [k for k in unused if "time" not in table.headings[k].lower()]
        found = [k for k in untimed if names.statistics(table.headings[k]) - {"best", "min", "max"}]
        if found:
            raise options.question("its rows are statistics and not runs", table, found)

    groups = runs.groupby([*_PAIR, "run"]).ngroup() if numbered else pairs
    for k in _descriptors(table, layout, options):
        rest = runs[runs["algorithm"] != table.label(k)]
        if _is_log(rest["best"], rest["row"].map(table.cells[k]).map(as_name), groups, None):
            raise options.question(_varies(table, layout, k, True, options), table, [k])
    # The culprit has few values, and the columns that merely follow it have many.
    for k in sorted(unused, key=lambda k: table.cells[k].nunique()):
        role = role_of(table.headings[k])
        index = is_index(table.headings[k]) and all(map(is_number, table.cells[k].unique()))
        if index or (role != "measure" and groups.is_unique):
            continue
        cells = runs["row"].map(table.cells[k]).map(as_name)
        within = runs["problem"] if role == "measure" else groups
        if not (cells.str.casefold().groupby(within).nunique() > 1).any():
            continue
        log = _is_log(runs["best"], cells, groups, role)
        divides_runs = role not in _OUTCOMES and (numbered or _is_setting(cells, pairs))
        if role == "measure" or log or divides_runs:
            cause = _varies(table, layout, k, log, options)
            raise options.question(cause, table, [k, *_unknown(table, layout)])


def _is_log(values: pd.Series, cells: pd.Series, groups: pd.Series, role: str | None) -> bool:
    """Whether the column rises from row to row, while the values go one way."""
    steps = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    if role == "step":
        steps = steps.sort_values(kind="stable")
    moves = steps.groupby(groups).diff()
    changes = values[steps.dropna().index].groupby(groups).diff()
    changes = changes if role == "step" else changes.where(moves > 0)
    falls = (changes < 0).sum()
    rises = (changes > 0).sum()
    if role == "step":  # some call a run an iteration, but then the values go up and down
        return falls + rises > max(1, 4 * min(falls, rises))
    # Run numbers and times can rise by chance, so they need more evidence.
    least = 3 if role == "effort" else 7 if role or moves.max() == 1 else 2
    restarts = (moves <= 0).sum()  # a further run begins
    return rises == 0 and falls > least + 2 * restarts


def _is_setting(cells: pd.Series, pairs: pd.Series) -> bool:
    """Whether all pairs have the same few values in the column, which are not run numbers."""
    if cells.nunique() > min(100, len(cells) / pairs.nunique()):
        return False
    tally = pd.crosstab(pairs, cells)
    if tally.value_counts().max() < 0.75 * len(tally):  # an outcome differs from pair to pair
        return False
    least = tally.min(axis=None)
    words = pairs.nunique() > 1 and not cells.str.contains(r"\d").any()
    return bool(least > 1 or (least == 1 and words))


def _varies(table: Table, layout: Layout, column: int, log: bool, options: Options) -> str:
    settings = [k for k in layout.unused(table) if k in sweep_grid(table)]
    if grid := table.listed(k for k in settings if table.cells[k].nunique() > 1):
        return (
            f"this is a sweep over {grid}. Compare one case, or add {grid} to "
            f"{options.flag('algorithm')}, after the column 'algorithm'"
        )
    cause = "the steps of a run" if log else "different things"
    return f"the column {table.label(column)!r} varies among the runs, so the rows may be {cause}"


def _descriptors(table: Table, layout: Layout, options: Options) -> list[int]:
    """Algorithms' columns that may describe the problem: first ones that repeat, or whole ones."""
    if layout.across != "algorithm" or options.across:
        return []
    distinct = table.cells[layout.values].nunique()
    few = list(distinct.index[(2 * distinct <= distinct.max()).cummin()])
    whole = whole_columns(table, layout.values)
    few = few if (distinct[few] > 1).any() else []
    return few + (whole if whole != layout.values else [])


def descriptors(table: Table, layout: Layout, options: Options) -> list[str]:
    """Remarks on the columns that may have been misunderstood."""
    doubts = {
        "ranked as algorithms, but may describe the problem": _descriptors(table, layout, options),
        "not understood, and so ignored": _unknown(table, layout),
    }
    return [f"{doubt}: {with_values(table, found)}." for doubt, found in doubts.items() if found]


def _unknown(table: Table, layout: Layout) -> list[int]:
    headings = {k: table.headings[k].lower() for k in layout.unused(table)}
    return [k for k, h in headings.items() if h == "cv" or not (role_of(h) or is_index(h))]


def check_way_round(runs: pd.DataFrame, options: Options) -> None:
    """Refuse headings that were taken for algorithms, if names or sizes say they are problems."""
    runs = runs[runs["guessed"]]
    algorithms = list(runs["algorithm"].unique())
    problems = list(runs["problem"].unique())
    if min(len(algorithms), len(problems)) < 2:
        return
    if names.mostly(names.PROBLEM, problems) or any(map(names.ALGORITHM.fullmatch, algorithms)):
        return
    # Values differ more from problem to problem than from algorithm to algorithm.
    sizes = runs.pivot_table("best", "problem", "algorithm", "median").abs()
    digits = np.log10(sizes.where(sizes > 0))
    by_algorithm = (digits.max(axis=1) - digits.min(axis=1)).median()
    by_problem = (digits.max() - digits.min()).median()
    if names.mostly(names.ALGORITHM, problems) or by_algorithm > max(by_problem, 0.9):
        raise ValueError(
            f"the headings {listed(algorithms, 4)} may be problems, and {listed(problems, 4)} the "
            f"algorithms; say with {options.flag('columns')} what the headings are"
        )
