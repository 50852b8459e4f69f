"""Refuse results whose rows may not be runs, or whose algorithms may be problems."""

import numpy as np
import pandas as pd

from mkoa.readers._results import names
from mkoa.readers._results.layouts import Layout, refuse_statistics
from mkoa.readers._results.options import Options
from mkoa.readers._tables.headings import Table, as_name, is_index, listed, role_of
from mkoa.readers._tables.sheets import is_number

_OUTCOMES = ("violation", "feasible", "other")
_PAIR = ["algorithm", "problem", "dim"]


def check_names(runs: pd.DataFrame) -> None:
    for role in ("algorithm", "problem"):
        if len(rows := runs["row"][runs[role] == ""]):
            raise ValueError(f"row {rows.iloc[0]} names no {role}; give one on every row")
    for role in ("problem", "run"):
        for name in filter(names.STATISTIC.fullmatch, runs[role].unique()):
            row = runs["row"][runs[role] == name].iloc[0]
            raise ValueError(f"row {row} holds a {name}, a statistic; keep only single runs")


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
        _check_statistics(table, unused, options)

    groups = runs.groupby([*_PAIR, "run"]).ngroup() if numbered else pairs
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
            raise ValueError(_varies(table, layout, k, cells, log, options))


def _check_statistics(table: Table, unused: list[int], options: Options) -> None:
    headings = {k: table.headings[k] for k in unused if "time" not in table.headings[k].lower()}
    found = [k for k in headings if names.statistics(headings[k]) - {"best", "min", "max"}]
    if found:
        refuse_statistics(table, found, options)


def _is_log(values: pd.Series, cells: pd.Series, groups: pd.Series, role: str | None) -> bool:
    """Whether the column rises from row to row, while the values go one way."""
    steps = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    if role == "step":
        steps = steps.sort_values(kind="stable")
    elif (steps.groupby(groups).diff() <= 0).any():
        return False
    changes = values[steps.dropna().index].groupby(groups).diff()
    falls = (changes < 0).sum()
    rises = (changes > 0).sum()
    if role == "step":  # some call a run an iteration, but then the values go up and down
        return falls + rises > max(1, 4 * min(falls, rises))
    return rises == 0 and falls > (3 if role == "effort" else 7)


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


def _varies(
    table: Table, layout: Layout, column: int, cells: pd.Series, log: bool, options: Options
) -> str:
    label = table.label(column)
    choose = options.spell("where", label, cells.iloc[-1 if is_number(cells.iloc[-1]) else 0])
    problem, run = (
        options.spell(role, *map(table.label, [*layout.roles.get(role, []), column]))
        for role in ("problem", "run")
    )
    cause = "the steps of a run" if log else "different things"
    return (
        f"the column {label!r} varies ({listed(cells.unique(), 4)}), so the rows may be {cause}; "
        f"keep one with {choose}, set them apart with {problem}, or make them runs with {run}"
    )


def descriptors(table: Table, layout: Layout, options: Options) -> list[str]:
    """A remark on leading columns that repeat their values, as a problem's size would."""
    if layout.across != "algorithm" or options.across:
        return []
    distinct = table.cells[layout.values].nunique()
    few = list(distinct.index[(2 * distinct <= distinct.max()).cummin()])
    if not (distinct[few] > 1).any():
        return []
    hint = options.spell("problem", *map(table.label, layout.roles.get("problem", []) + few))
    return [f"ranked as algorithms: {table.listed(few)}. If that is wrong, add {hint}."]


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
            f"algorithms; add {options.spell('columns', 'problems')} if so, and "
            f"{options.spell('columns', 'algorithms')} if not"
        )
