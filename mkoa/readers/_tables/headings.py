"""Find a sheet's headings, and tell from a heading what its column holds."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from mkoa.readers._tables.sheets import (
    MAX_CELLS,
    Cell,
    Row,
    Sheet,
    check_size,
    holds_number,
    is_number,
    read_number,
)

MAX_COLUMNS = 20_000

# By the heading in lower case, without spaces and punctuation.
_ROLES = {
    "algorithm": "(algorithm|algo|alg|method|optimi[sz]er|solver)(s|name)?",
    "problem": "(problem|(test)?function|func?|benchmark|instance)(s|name|id|no|number)?",
    "dataset": "dataset(name)?|objf(unc)?name|(objective|benchmark)function|func(tion)?num",
    "best": "best",
    "value": "(best|final)?(fitness|value|cost|error|result|objective|fval)|bestscore",
    "score": "(best|final)(f|y|fit|sofar)|(best|final)?(err|loss|score|accuracy)|fbest|fmin"
    "|(indicator|objective|fitness|function)value",
    "run": "(run|trial|repeat|repetition)(s|id|no|number)?",
    "execution": "execution(id)?|rep(licate|lication)?",
    "seed": "seed",
    "dim": "d|dim|dimensions?",
    "measure": "(indicator|metric|measure|stat|statistic)(s|name)?",
    "step": "eval(uation)?|iter(ation)?|generation|epoch|step",
    "effort": "nfev|nit|n?fes|nfe|(eval(uation)?|iter(ation)?|generation|epoch|step)s",
    "violation": "(max|total|mean|sum|best|final)?(con|constraints?)?(violations?|viol|vio|cv)",
    "feasible": r"((is)?(in)?feas(ible)?|feasibility)(flag|solution)?\??(\(\w+/\w+\))?",
    "other": r"(run|execution|cpu|elapsed|start|end)?time(\(?(s|sec|ms)\)?)?|seconds"
    "|(note|comment|remark)s?|success|status|optimum|fopt|bestknown",
}
_INDEX = re.compile(r"|#|index|unnamed: ?\d+(\.\d+)?|level_\d|\.\.\.1", re.I)  # pandas and R


class Table(NamedTuple):
    headings: dict[int, str]  # by the column's position; a blank one is empty
    cells: pd.DataFrame  # by the row's number in the file, and the column's position
    passed_over: list[int]  # the rows of titles and comments
    as_written: dict[int, str] = {}  # if the headings have been translated

    def label(self, column: int) -> str:
        return (self.as_written or self.headings)[column] or f"column {column + 1}"

    def listed(self, columns: Iterable[int]) -> str:
        return listed(map(self.label, columns))

    def find(self, names: Iterable[str]) -> list[int]:
        """The columns with these headings, in any letter case."""
        labels = {k: self.label(k).casefold() for k in self.headings}
        return [k for name in names for k in labels if labels[k] == name.casefold()]


def role_of(heading: Cell) -> str | None:
    word = re.sub(r"[\s_.#'\"-]", "", str(heading).lower())
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, word)), None)


def is_index(heading: str) -> bool:
    return bool(_INDEX.fullmatch(heading))


def is_comment(row: list[Cell]) -> bool:
    return bool(re.match(r"%|#(?!N/A|[A-Z/0]+[!?])", str(row[0])))  # not #DIV/0!


def as_name(cell: Cell) -> str:
    """A cell as a name, without the apostrophe that keeps a spreadsheet from running it."""
    return f"{cell:.15g}" if isinstance(cell, float) else re.sub("^'(?= ?[-=+@])", "", cell)


def counts(cells: Iterable[Cell]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = [read_number(cell, ".") for cell in cells]
    return any(numbers == list(range(start, start + len(numbers))) for start in (0, 1))


def listed(names: Iterable[Any], most: int = 12) -> str:
    texts = [repr(str(name)[:40]) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")


def read_table(sheet: Sheet, known: Sequence[str] = ()) -> Table:
    """The headings and the cells under them. `known` are headings that the user has named."""
    check_size(max((len(row) for _, row in sheet.rows), default=0), MAX_COLUMNS, "columns")
    start = _heading_row(sheet.rows, {name.casefold() for name in known})
    header = sheet.rows[start][1]
    body = dict[int, list[Cell]]()
    passed_over = [number for number, _ in sheet.rows[:start]]
    for number, row in sheet.rows[start + 1 :]:
        note = str(row[0]).startswith(("# ", "% ")) and not any(map(is_number, row))
        if note or (sheet.delimiter == " " and is_comment(row)):
            passed_over.append(number)
        elif row != header:
            body[number] = row
    if _has_row_names(header, list(body.values()), sheet.delimiter):
        header = ["", *header]
    check_size(len(body) * len(header), MAX_CELLS, "cells")

    for number, row in body.items():
        if sheet.delimiter == " " and _filled(row) != len(header) - (header[-1] == ""):
            raise ValueError(f"row {number} does not fit the headings; has a name a space in it?")
        if _filled(row[len(header) :]):
            raise ValueError(f"row {number} has more cells than headings; is a comma unquoted?")
        body[number] = row[: len(header)] + [""] * (len(header) - len(row))
    cells = pd.DataFrame(body.values(), list(body), range(len(header)), dtype=object)
    headings = {k: as_name(h) for k, h in enumerate(header) if h != "" or (cells[k] != "").any()}
    return Table(headings, cells, passed_over)


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _heading_row(rows: list[Row], known: set[str]) -> int:
    if not rows:
        raise ValueError("the file is empty")
    candidates = []
    for place, ((_, row), (_, below)) in enumerate(zip(rows[:100], rows[1:101])):
        numbers = list(filter(holds_number, row))
        roles = list(filter(None, map(role_of, set(row) - set(numbers))))
        numbered = len(numbers) > 1 and counts(numbers) and {"algorithm", "problem"} & set(roles)
        above_numbers = any(map(holds_number, below))
        named = known & {as_name(cell).casefold() for cell in row}
        alone = len(row) == 1 == len(below)  # a table of one column, or a title
        if named and (_filled(row) == _filled(below) or (_filled(row) > 1 and above_numbers)):
            candidates.append((0, place))
        elif alone and above_numbers and not numbers and len(rows[-1][1]) == 1:
            candidates.append((3, place))
        elif _filled(row) > 1 and (numbered or not numbers) and (above_numbers or len(roles) > 1):
            candidates.append((1 if roles else 2, place))
    if not candidates:
        raise ValueError("found no row of headings with numbers under it")

    start = min(candidates)[1]
    header = rows[start][1]
    # F1 above F2 begins a row of results, even if none of its cells is a number.
    shapes = {re.sub(r"\d+", "0", str(row[0])) for _, row in rows[start : start + 2]}
    if start and len(shapes) == 1 and "0" in shapes.pop():
        raise ValueError(f"row {rows[start][0]} has no usable number among {listed(header)}")
    for number, row in rows[:start]:
        words = [cell for cell in row if cell != "" and not is_number(cell)]
        if sum(map(is_number, row)) > 1:
            raise ValueError(f"row {number} has numbers above the headings; keep one table a file")
        if len(words) == len(header) and any(map(role_of, words)) and not any(map(role_of, header)):
            raise ValueError(f"rows {number} and {rows[start][0]} look like headings; keep one")
    return start


def _has_row_names(header: list[Cell], body: list[list[Cell]], delimiter: str) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    if not body or any(len(row) != len(header) + 1 or row[-1] == "" for row in body):
        return False
    if delimiter == "," and not any("." in str(cell) for row in body for cell in row):
        return False  # the extra cell may come from a decimal comma
    return counts(row[0] for row in body)
