"""Keep only the means of a table that was copied from a paper."""

import re

from mkoa.readers._results import names
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers._tables.headings import as_name
from mkoa.readers._tables.sheets import MEAN_AND_MORE, Cell, Row, Sheet, is_number

_SIGN = re.compile(r"[-+−–=≈~†‡*()]+")
_MEAN_WORD = re.compile(r"(mean|average|avg|ave\b)(\W*(std|sd)\b.*)?", re.I)
_TALLY = r"[-+−=≈~wtl ]+([/|][-+−=≈~wtl ]+){2}"  # such as +/-/= or w/t/l
_RULE = ":?---+:?"  # a line across the table
_FOOTER = re.compile(rf".*\b(rank|ranking|total|wins?)\b.*|friedman|{_TALLY}|{_RULE}", re.I)


def only_means(sheet: Sheet, wanted: list[str]) -> Sheet | None:
    """None if it is no such table. One of `wanted` may name another statistic to keep."""
    labels = {n: [in_english(as_name(cell)) for cell in row[:2]] for n, row in sheet.rows}
    before = [(n, row) for n, row in sheet.rows if not any(map(_FOOTER.fullmatch, labels[n]))]
    rows = [(number, list(map(_mean_in, row))) for number, row in before]
    rows = _one_column_each(_one_row_each(rows, {word.casefold() for word in wanted}))
    if rows == before:
        return None
    body = [row for _, row in rows if any(map(is_number, row))]
    columns = enumerate(zip(*(row + [""] * (max(map(len, body)) - len(row)) for row in body)))
    signs = {k for k, cells in columns if _SIGN.fullmatch("".join(map(str, cells)))}
    kept = [(n, [cell for k, cell in enumerate(row) if k not in signs]) for n, row in rows]
    return sheet._replace(rows=kept)


def _mean_in(cell: Cell) -> Cell:
    match = MEAN_AND_MORE.fullmatch(cell) if isinstance(cell, str) else None
    return match["mean"] if match else cell


def _statistic_in(row: list[Cell]) -> int | None:
    """The place of the first cell that names a statistic."""
    return next((k for k, c in enumerate(row) if names.statistics(in_english(as_name(c)))), None)


def _one_row_each(rows: list[Row], wanted: set[str]) -> list[Row]:
    """Where each statistic has a row, keep the means'. Often only the first names the problem."""
    body = [row for _, row in rows if any(map(is_number, row))]
    places = [k for k in map(_statistic_in, body) if k is not None]
    only_footers = all(_statistic_in(row) is None for row in body[:2])
    if only_footers or len(places) < max(2, len(body) / 4):
        return rows
    column = max(places)
    chosen = wanted & {as_name(cell).casefold() for row in body for cell in row[: column + 1]}
    labels: list[Cell] = [""] * column
    kept = []
    for number, row in rows:
        if not any(map(is_number, row)):  # a title, or the headings
            kept.append((number, row[:column] + row[column + (len(row) >= len(body[0])) :]))
        elif (k := _statistic_in(row)) is not None:
            own = [""] * (column - k) + row[:k]  # between spaces, an empty cell leaves no trace
            labels = [cell if cell != "" else above for cell, above in zip(own, labels)]
            name = as_name(row[k])
            if name.casefold() in chosen if chosen else names.is_mean(in_english(name)):
                kept.append((number, labels + row[k + 1 :]))
    return kept


def _one_column_each(rows: list[Row]) -> list[Row]:
    """Where each statistic has a column, under or beside the algorithm's name, keep the means'."""
    first = next((k for k, (_, row) in enumerate(rows) if any(map(is_number, row))), 0)
    number, header = rows[first - 1] if first else (0, [])
    words = [in_english(as_name(cell)) for cell in header]
    means = [k for k, word in enumerate(words) if names.is_mean(word)]
    if len(means) < 2:
        return rows
    above = rows[first - 2][1] + [""] * len(header) if first > 1 else [""] * len(header)
    start = _statistic_in(header) or 0
    headings = [header[k] or above[k] for k in range(start)]
    for k in means:
        beside = _MEAN_WORD.sub("", words[k]).strip(" _.-()")
        headings.append(beside or next(filter(None, above[start : k + 1][::-1]), ""))
    columns = [*range(start), *means]
    body = [(n, [row[k] for k in columns if k < len(row)]) for n, row in rows[first:]]
    return [(number, headings), *body]
