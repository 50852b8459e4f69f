"""What the user says about result files, in place of a guess."""

import shlex
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from mkoa._checks import one_of
from mkoa.readers._tables.headings import Table

Columns = str | Iterable[str] | None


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

    def choices(self, roles: list[str], label: str) -> str:
        return " or ".join(self.spell(role, label) for role in roles)

    def command(self, files: list[str], roles: dict[str, list[str]]) -> str:
        """A whole command or call, ready to paste."""
        spelled = [self.spell(role, *labels) for role, labels in roles.items()]
        if self.shell:
            return " ".join(["mkoa compare", *map(_for_shell, files), *spelled])
        return f"mkoa.read_results({files if files[1:] else files[0]!r}, {', '.join(spelled)})"

    def spell(self, option: str, *words: str) -> str:
        """An option with its value, ready to paste."""
        if self.shell:
            text = "=".join(words) if option == "where" else ",".join(map(_quoted, words))
            text = words[0] if option == "value" else text
            return f"--{option}{'=' if text.startswith('-') else ' '}{_for_shell(text)}"
        if option == "where":
            return f"where={{{words[0]!r}: {words[1]!r}}}"
        return f"{option}={words[0] if len(words) == 1 else list(words)!r}"


def _for_shell(text: str) -> str:
    quoted = shlex.quote(text)
    if sys.platform == "win32" and quoted != text:  # cmd knows only double quotes
        return '"' + text.replace('"', '""') + '"'
    return quoted


def _quoted(word: str) -> str:
    """As in a CSV file, since a flag's list is read like one."""
    return '"' + word.replace('"', '""') + '"' if {",", '"'} & set(word) else word


def _names(role: str, names: Columns) -> list[str]:
    if not isinstance(names, Iterable):
        raise TypeError(f"{role} must be a column's heading or a list of them, got {names!r}")
    return [names] if isinstance(names, str) else list(map(str, names))
