"""What the user says about result files, in place of a guess."""

from collections.abc import Iterable, Mapping
from typing import Any

from mkoa._checks import one_of
from mkoa.readers._tables.headings import Table, as_name

Columns = str | Iterable[str] | None

_HELP = {
    "where": "keeps only the rows with COLUMN=VALUE, for example those of the last checkpoint",
    "algorithm": "takes the columns that name the algorithm",
    "problem": "takes the columns that name the problem",
    "run": "takes the columns that number independent runs",
    "value": "takes the one column of results to rank by",
    "ignore": "takes columns to leave out, but every row still counts as a run",
    "columns": "says whether several columns of results are algorithms, problems or runs",
}


class Options:
    """The keywords of `mkoa.read_results`. In a `shell`, messages spell them as flags."""

    def __init__(
        self,
        *,
        columns: str | None = None,
        where: Mapping[str, Any] | None = None,
        all_errors: bool = False,
        shell: bool = False,
        **roles: Columns,
    ) -> None:
        if columns is not None:
            one_of("choice for columns", columns, ["algorithms", "problems", "runs"])
        if not isinstance(where, Mapping | None):
            raise TypeError(f"where must be a dict from a column to a value, got {where!r}")
        self.across = (columns or "").removesuffix("s")
        self.where = {str(name): str(cell) for name, cell in (where or {}).items()}
        self.all_errors = all_errors
        self.shell = shell
        self.roles = {
            role: _names(role, names) for role, names in roles.items() if names is not None
        }
        self.headings = dict[str, str]()  # those met so far, by their lower case
        self.offered = dict[str, dict[str, None]]()  # what the columns of `where` have held
        if len(self.roles.get("value", [])) > 1:
            raise ValueError(f"value must be one column, got {self.roles['value']}")

    def names(self) -> list[str]:
        return [name for names in (*self.roles.values(), self.where) for name in names]

    def note_headings(self, table: Table) -> None:
        self.headings |= {label.casefold(): label for label in map(table.label, table.headings)}

    def check_all_found(self) -> None:
        """An option holds for the files that have its column, and there must be one."""
        for name in self.names():
            if name.casefold() not in self.headings:
                one_of("column", name, list(self.headings.values())[:30])
        for name, cells in self.offered.items():
            if self.where[name] not in cells:
                one_of(f"value of {name}", self.where[name], list(cells)[:30])

    def given(self, table: Table) -> dict[str, list[int]]:
        """The columns of this table that the user has named, by their role."""
        given = {role: table.find(names) for role, names in self.roles.items()}
        named = [k for columns in given.values() for k in columns]
        if twice := {k for k in named if named.count(k) > 1}:
            raise ValueError(f"the options name {table.listed(twice)} twice")
        return {role: columns for role, columns in given.items() if columns}

    def flag(self, option: str) -> str:
        return f"--{option}" if self.shell else f"{option}="

    def question(self, cause: str, table: Table, columns: Iterable[int]) -> ValueError:
        """A refusal that shows the columns and explains the options, and recommends none."""
        lines = [f"{cause}.", f"Columns that are not understood: {with_values(table, columns)}."]
        lines += [f"{self.flag(option)} {meaning}." for option, meaning in _HELP.items()]
        return ValueError("\n".join(lines))


def with_values(table: Table, columns: Iterable[int]) -> str:
    """Each column's heading, with its first few values and its last one."""
    texts = []
    for k in sorted(set(columns)):
        values = [repr(as_name(cell)[:40]) for cell in table.cells[k].unique()]
        shown = [*values[:3], "...", values[-1]] if values[4:] else values
        texts.append(f"{table.listed([k])} ({', '.join(shown)})")
    return ", ".join(texts[:40]) + (f" and {len(texts) - 40} more" if texts[40:] else "")


def _names(role: str, names: Columns) -> list[str]:
    if not isinstance(names, Iterable):
        raise TypeError(f"{role} must be a column's heading or a list of them, got {names!r}")
    return [names] if isinstance(names, str) else list(map(str, names))
