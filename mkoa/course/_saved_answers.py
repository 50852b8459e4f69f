"""Take a function from a student's saved notebook, with the definitions that it needs."""

import ast
import io
import json
import re
import symtable
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from mkoa.course._exercises import Answer
from mkoa.study._parameters_cell import statements_of

_DEFINITIONS = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)
_ASSIGNMENTS = (ast.Assign, ast.AnnAssign)


def saved_answer(notebook: str, name: str) -> Answer:
    """The function gets a namespace of its own. A `LookupError` says why there is none."""
    namespace: dict[str, Any] = {"__name__": "__main__"}
    try:
        needed = _needed_for(name, _statements(Path(notebook)))
        with redirect_stdout(io.StringIO()):  # that lesson's own notices
            exec(compile(ast.Module(needed, []), notebook, "exec"), namespace)
    except FileNotFoundError:
        raise LookupError("was not found") from None
    except Exception as error:
        raise LookupError(f"could not be loaded ({type(error).__name__}: {error})") from None
    if not callable(namespace.get(name)):
        raise LookupError("was not found")
    return namespace[name]


def _statements(path: Path) -> list[ast.stmt]:
    cells = json.loads(path.read_bytes())["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    found = [statement for source in sources for statement in statements_of(source)]
    return [statement for statement in found if isinstance(statement, _DEFINITIONS + _ASSIGNMENTS)]


def _needed_for(name: str, statements: list[ast.stmt]) -> list[ast.stmt]:
    """The statements that define `name`, and all that those use, in the notebook's order."""
    names = [_names(statement) for statement in statements]
    wanted = {name}
    while True:
        uses = {one for defined, used in names if defined & wanted for one in used}
        if uses <= wanted:
            return [one for one, (defined, _) in zip(statements, names) if defined & wanted]
        wanted |= uses


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The global names that a statement defines, and those that it uses."""
    source = ast.unparse(statement)
    table = symtable.symtable(source, "<cell>", "exec")
    defined = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    answers = re.findall(r"^@stand_in\('(\w+)'", source)
    return defined, {*_globals_read(table), *answers}


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced())
    for inner in table.get_children():
        yield from _globals_read(inner)
