"""Tell which columns of a table of results hold what. What is unclear is refused."""

import re
from collections import Counter
from itertools import takewhile
from typing import NamedTuple

from mkoa.readers._results import names
from mkoa.readers._results.options import Options
from mkoa.readers._tables.headings import Table, as_name, counts, is_index, role_of
from mkoa.readers._tables.sheets import is_number, read_number

_USUAL_DIMS = ("10", "20", "30", "50", "100", "500", "1000")
# The headings that can fill a role, from the surest down.
_CANDIDATES = {
    "algorithm": ["algorithm"],
    "problem": ["problem", "dataset"],
    "run": ["run", "execution"],
    "dim": ["dim"],
}


class Layout(NamedTuple):
    roles: dict[str, list[int]]  # the columns for algorithm, problem, run, dim, error and ignore
    values: list[int]
    across: str = ""  # what the headings of `values` name: algorithm, problem, run or step
    guessed: bool = False  # whether algorithms and problems could be the other way round

    def unused(self, table: Table) -> list[int]:
        used = {k for columns in (*self.roles.values(), self.values) for k in columns}
        return [k for k in table.headings if k not in used]


def find_layout(table: Table, own_name: str, options: Options) -> Layout:
    """Try each layout, from the surest signs to the weakest. `own_name` is the file's name."""
    roles = options.given(table)
    taken = [k for columns in roles.values() for k in columns]
    kinds = {k: role_of(heading) for k, heading in table.headings.items() if k not in taken}
    kinds |= {k: "other" for k in table.find(options.where) if not kinds.get(k, "taken")}
    long = {"algorithm", "value"} & set(roles) or {"algorithm", "best", "value"} & {*kinds.values()}
    if not long:
        kinds |= {k: None for k in kinds if _only_sounds_like_a_role(table, k)}
    platemo = [k for k in _platemo_settings(table) if k in kinds and not long]
    for k in {*platemo, *sweep_grid(table)} & set(kinds):
        kinds[k] = kind if (kind := role_of(table.headings[k])) in ("dim", "seed") else "other"
    for role, candidates in _CANDIDATES.items():
        if role not in roles and (found := _column_for(table, kinds, role, candidates, options)):
            roles[role] = found
    for k in [k for k in platemo if kinds[k] != "dim"]:
        values_per_problem = table.cells.groupby(min(table.headings))[k].nunique().max()
        roles.setdefault("problem" if values_per_problem > 1 else "ignore", []).append(k)
    if seeds := [k for k in kinds if kinds[k] == "seed"]:
        roles["run"] = roles.get("run", []) + seeds[:1]

    free = [k for k in kinds if kinds[k] is None]
    if "algorithm" not in roles and any(not is_index(table.headings[k]) for k in free):
        free = [k for k in kinds if kinds[k] in (None, "score")]  # "Best Fit" is an algorithm too
    free = _without_index(table, free, roles, options)
    if "value" in roles:
        return _long(table, roles, roles.pop("value"), free, options)

    runs = [k for k in free if names.RUN.fullmatch(table.headings[k])]
    steps = [k for k in free if names.STEP.fullmatch(table.headings[k])]
    if len(runs) > 1 and options.across in ("", "run"):
        return _runs_or_steps_across(table, roles, runs, "run", free, options)
    if options.across and options.across not in roles and free:
        return _wide(table, roles, free, own_name, options)
    if values := _column_for(table, kinds, "value", ["best", "value"], options):
        errors = [k for k in kinds if names.ERROR.fullmatch(table.headings[k]) and k not in values]
        if len(errors) == 1:
            roles["error"] = errors
        return _long(table, roles, values, free, options)
    if len(steps) > 1:
        steps.sort(key=lambda k: int(re.sub(r"\D", "", table.headings[k])))
        return _runs_or_steps_across(table, roles, steps, "step", free, options)
    scores = {k: kinds[k] for k in kinds if kinds[k] and k not in free}
    if values := _column_for(table, scores, "value", ["score"], options):
        return _long(table, roles, values, free, options)
    return _wide(table, roles, free, own_name, options)


def _platemo_settings(table: Table) -> list[int]:
    """PlatEMO writes some of N, M, D and FE between the problem and the algorithms."""
    headings = {k: heading.upper() for k, heading in table.headings.items()}
    if headings.pop(min(headings, default=0), "") != "PROBLEM":
        return []
    found = list(takewhile(lambda k: headings[k] in ("N", "M", "D", "FE"), headings))
    # Alone, M or D may be an algorithm, unless only that column has whole numbers.
    alone = len(found) == 1 and headings[found[0]] != "N"
    return found if found[1:] or (alone and whole_columns(table, list(headings)) == found) else []


def sweep_grid(table: Table) -> range:
    """In the table that `mkoa sweep` writes, the columns of the parameters that it varied."""
    record = table.find(["record"])
    return range(1, record[0] if record and table.find(["case"]) == [0] else 0)


def whole_columns(table: Table, columns: list[int]) -> list[int]:
    return [k for k in columns if all(as_name(cell).isdecimal() for cell in table.cells[k])]


def _only_sounds_like_a_role(table: Table, column: int) -> bool:
    """D, CV, FES and Step usually head a setting, but can also name an algorithm or a function."""
    heading = table.headings[column].lower()
    if heading not in ("fes", "step"):
        return heading in ("d", "cv")
    texts = _texts(table, column)
    numbers = [int(text) for text in texts if text.isdecimal()]
    return len(numbers) < max(len(texts), 3) or numbers != sorted(numbers)


def _column_for(
    table: Table, kinds: dict[int, str | None], role: str, candidates: list[str], options: Options
) -> list[int]:
    for candidate in candidates:
        found = [k for k in kinds if kinds[k] == candidate]
        if len(found) > 1 and role not in ("run", "dim"):
            labels = " and ".join(map(table.label, found))
            cause = f"the columns {labels} could each be {role.replace('value', 'best')}"
            raise options.question(cause, table, found + [k for k in kinds if not kinds[k]])
        if found:
            return found[:1]
    return []


def _without_index(
    table: Table, free: list[int], roles: dict[str, list[int]], options: Options
) -> list[int]:
    """Leave out the row numbers of pandas and R, unless they may be the problems' numbers."""
    for column in takewhile(lambda k: is_index(table.headings[k]), table.headings):
        if column not in free:
            continue
        cells = table.cells[column]
        if "problem" not in roles and not counts(cells):
            if "run" in roles or not all(map(is_number, cells)):
                break
            raise options.question("the numbers in front of the rows skip or repeat", table, free)
        free = [k for k in free if k != column]
    return free


def _long(
    table: Table, roles: dict[str, list[int]], values: list[int], free: list[int], options: Options
) -> Layout:
    free = [k for k in free if not names.statistics(table.headings[k])]
    if free and not {"algorithm", "problem"} <= set(roles):
        raise options.question(f"cannot tell what {table.listed(free)} holds", table, free)
    return Layout(roles, values)


def _runs_or_steps_across(
    table: Table,
    roles: dict[str, list[int]],
    values: list[int],
    across: str,
    free: list[int],
    options: Options,
) -> Layout:
    """A column a run, or a column an iteration."""
    free = sorted(set(free) - set(values))
    may_name_problems = free and "problem" not in roles
    if may_name_problems and all(map(names.PROBLEM.fullmatch, _texts(table, free[0]))):
        roles["problem"] = [free.pop(0)]
    layout = _long(table, roles, values, free, options)
    if "algorithm" not in roles and "problem" not in roles:
        raise ValueError(f"its columns are {across}s, and none names the algorithm or the problem")
    return layout._replace(across=across)


def _wide(
    table: Table, roles: dict[str, list[int]], free: list[int], own_name: str, options: Options
) -> Layout:
    """A column an algorithm, or a column a problem."""
    across = "" if options.across in roles else options.across
    side = None  # a first column of text, which names what the headings do not
    first = min(k for k in table.headings if k in free or not is_index(table.headings[k]))
    if first in free and not any(map(is_number, table.cells[first])):
        side = first
    headings = [table.headings[k] for k in free if k != side]
    runs = [k for k in free if k != side and not names.statistics(table.headings[k])]
    if across == "run" and not runs:
        raise ValueError(f"no column of runs is left among {table.listed(table.headings)}")
    if across == "run" or (not across and _are_run_numbers(table, roles, headings)):
        return _runs_or_steps_across(table, roles, runs, "run", free, options)

    if not across:
        beside = [own_name] if side is None else _texts(table, side)
        problems = "problem" not in roles and _are_problems(headings, beside)
        across = "problem" if problems else "algorithm"
    if across in roles or not headings:
        raise options.question("no column is called best", table, free or table.headings)
    other = "algorithm" if across == "problem" else "problem"
    guessed = other not in roles and not options.across
    if side is not None and all(map(names.RUN.fullmatch, _texts(table, side))):
        other = "run"
    if side is not None and other not in roles:
        roles[other] = [side]
        free = free[1:]
    _check_distinct(table, free)
    if not options.across and (doubt := _doubt(table, free, across)):
        raise options.question(doubt, table, free if side is None else [side, *free])
    return Layout(roles, free, across, guessed and across == "algorithm")


def _are_problems(headings: list[str], beside: list[str]) -> bool:
    """By their names, and by the names `beside` them: the file's, or the first column's."""
    if names.mostly(names.ALGORITHM, headings) or names.mostly(names.PROBLEM, beside):
        return False
    return names.mostly(names.PROBLEM, headings) or any(map(names.MEALPY.search, beside))


def _are_run_numbers(table: Table, roles: dict[str, list[int]], headings: list[str]) -> bool:
    """Beside the algorithm and the problem, 1, 2, 3 are runs, unless no row ever rises."""
    if not ({"algorithm", "problem"} <= set(roles) and len(headings) > 1 and counts(headings)):
        return False
    cells = table.cells[table.find(headings)]
    values = cells.map(lambda cell: read_number(as_name(cell).replace(",", "."), ".")).astype(float)
    return bool((values.diff(axis=1) > 0).any(axis=None))


def _check_distinct(table: Table, columns: list[int]) -> None:
    seen = Counter(table.headings[k].casefold() for k in columns)
    for k in columns:
        name = table.headings[k]
        if not name or seen[name.casefold()] > 1:
            raise ValueError(f"column {k + 1} needs a heading of its own, and has {name!r}")


def _doubt(table: Table, columns: list[int], across: str) -> str:
    """Why a column that would pass for an algorithm or a problem may be something else."""
    headings = [table.headings[k] for k in columns]
    if all(map(names.statistics, headings)) and sum(map(names.is_mean, headings)) == 1:
        return f"with {table.listed(columns)}, its rows are statistics and not runs"
    suspects = _suspects(headings, across)
    whole = whole_columns(table, columns)
    for k, name in zip(columns, headings):
        if name in suspects:
            return f"the column {table.label(k)!r} is not an algorithm's runs, by its heading"
        if role_of(name) == "dim" and set(_texts(table, k)) <= set(_USUAL_DIMS):
            return f"the column {name!r} may be the dimension; if so, call it dim"
        start = [read_number(cell, ".") for cell in table.cells[k][:3]]
        first_counts = k == 0 and start in ([0, 1, 2], [1, 2, 3], [1, 1, 1])
        # Further to the right, it must count to the end, among results that are not whole numbers.
        numbers = _texts(table, k) if k in whole and whole != columns else []
        all_count = numbers[2:] and counts(numbers) and table.cells[k].value_counts().nunique() == 1
        if first_counts or all_count:
            return f"the column {table.label(k)!r} seems to count"
    return ""


def _suspects(headings: list[str], across: str) -> set[str]:
    """The headings that sound like a run, a step, a measure or a coordinate of a point."""
    patterns = [names.RUN, names.STEP, names.STATISTIC, names.VIOLATION]
    if across == "algorithm":
        patterns.append(re.compile(r"f[ _]?\d+", re.I))
    if not all(map(names.COORDINATE.fullmatch, headings)):
        patterns.append(names.COORDINATE)
    found = [name for name in headings if any(pattern.fullmatch(name) for pattern in patterns)]
    return {*found, *filter(is_number, headings), *names.summaries(headings)}


def _texts(table: Table, column: int) -> list[str]:
    return list(map(as_name, table.cells[column].unique()))
