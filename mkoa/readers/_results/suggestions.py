"""For a table with unknown headings: all the options that would read it, to show to the user."""

from mkoa.readers._results import names
from mkoa.readers._tables.headings import Table, as_name, counts, is_index, role_of
from mkoa.readers._tables.sheets import is_number


def roles_by_cells(table: Table) -> dict[str, list[str]]:
    """The headings for each role, if the cells look like a row a run. Never read a file by this."""
    known = {role_of(heading) for heading in table.headings.values()}
    free = [k for k, name in table.headings.items() if not (role_of(name) or is_index(name))]
    if any(names.statistics(table.headings[k]) for k in free):
        return {}
    cells = {k: list(map(as_name, table.cells[k].unique())) for k in free}
    texts = [k for k in free if not any(map(is_number, cells[k]))]
    whole = [k for k in free if all(map(str.isdecimal, cells[k]))]
    numbers = [k for k in free if k not in texts + whole]
    if len(numbers) > 1 and len(texts) < 2:  # there may be a column an algorithm
        return {}

    texts.sort(key=lambda k: names.mostly(names.PROBLEM, cells[k]))
    lacking = [role for role in ("algorithm", "problem") if role not in known]
    if len(texts) < len(lacking) and texts and names.mostly(names.PROBLEM, cells[texts[0]]):
        lacking = ["problem"]
    roles = {role: [k] for role, k in zip(lacking, texts)}
    counters = [k for k in whole if counts(cells[k])]
    named = [k for k in table.headings if role_of(table.headings[k]) in ("algorithm", "problem")]
    several_runs = not texts + named or table.cells[texts + named].duplicated().any()
    if counters and several_runs and "run" not in known:
        roles["run"] = [counters[-1]]
    if numbers and not known & {"best", "value"}:
        roles["value"] = numbers[:1]
    rest = [k for k in free if [k] not in roles.values()]
    if table.cells.drop(columns=rest + numbers).duplicated().any() and "run" in roles:
        return {}  # a column that would be left out tells the runs apart
    return {role: list(map(table.label, k)) for role, k in (roles | {"ignore": rest}).items() if k}
