"""Find a notebook's parameters cell among the cells that have run, and read what it assigns."""

import ast
import difflib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

Assigned = dict[str, Any]
_INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)


def find_cells(history: Sequence[str]) -> tuple[Assigned, Assigned]:
    """The parameters cell's defaults and papermill's overrides; empty where there is no telling.

    A kernel sees no tags. But papermill puts its cell right after the tagged one, and without
    papermill, the cell that has `quick` is the one.
    """
    cells = ["", *history]
    for before, source in reversed(list(zip(cells, cells[1:]))):
        assigned = assignments(source)
        if not _looks_injected(source):
            if _has_quick(assigned):
                return assigned, {}
        elif _could_override(assigned, before):
            return assignments(before), assigned
    return {}, {}


def last_setting(history: Sequence[str]) -> int | None:
    """The place in the history of the last cell that assigned a parameter, if there is one."""
    names = find_cells(history)[0].keys()
    places = reversed(range(len(history)))
    return next((place for place in places if names & assignments(history[place]).keys()), None)


def _has_quick(assigned: Assigned) -> bool:
    return "quick" in assigned and len(assigned) > 1


def _looks_injected(source: str) -> bool:
    """People head their own cells "# Parameters" too, but papermill writes only NAME = VALUE."""
    if not source.startswith(_INJECTED):
        return False
    statements = statements_of(source)
    comments = source.count("#") - "".join(map(ast.unparse, statements)).count("#")
    return comments == 1 and all(map(_is_plain_setting, statements))


def _is_plain_setting(statement: ast.stmt) -> bool:
    match statement:
        case ast.Assign(targets=[ast.Name()], value=value):
            used = {node.id for node in ast.walk(value) if isinstance(node, ast.Name)}
            return used <= {"float"}  # as in float("inf")
    return False


def _could_override(assigned: Assigned, source: str) -> bool:
    """Whether `source` has `quick`, or names like these, or nothing but settings."""
    names = assignments(source)
    alike = any(difflib.get_close_matches(name.lower(), map(str.lower, names)) for name in assigned)
    if alike or _has_quick(names):
        return True
    nodes = [node for statement in statements_of(source) for node in ast.walk(statement)]
    works = any(isinstance(node, ast.Call | ast.Import | ast.ImportFrom) for node in nodes)
    return bool(names) and not works and not _has_quick(assigned)


def assignments(source: str) -> Assigned:
    """`read_cell`, for any cell: one that is not Python assigns nothing."""
    try:
        return read_cell(source)
    except SyntaxError:
        return {}


def read_cell(source: str) -> Assigned:
    """The names that a cell assigns, with their values where those are literals, else None."""
    found: Assigned = {}
    for node in _global_nodes(_parse(source)):
        match node:
            case ast.Name(name, ast.Store()):
                found.setdefault(name, None)
            case ast.Assign(targets, value):
                for target in targets:
                    found.update(_literals(target, value))
            case ast.AnnAssign(ast.Name(name) as target, annotation, ast.expr() as value):
                found.update(_literals(target, value))
                if type(found[name]) is int and "float" in ast.unparse(annotation):
                    found[name] = float(found[name])
    return found


def _literals(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, Any]]:
    match target, value:
        case ast.Name(name), _:
            literal = None
            with suppress(ValueError, TypeError):
                literal = ast.literal_eval(value)
            yield name, literal
        case ast.Tuple(targets) | ast.List(targets), ast.Tuple(values) | ast.List(values):
            if len(targets) == len(values):
                for pair in zip(targets, values):
                    yield from _literals(*pair)


def _global_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """In the order written. A function's variables, or a comprehension's, are no parameters."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, _SCOPES):
            yield child
            yield from _global_nodes(child)


def statements_of(source: str) -> list[ast.stmt]:
    try:
        return _parse(source).body
    except SyntaxError:
        return []


def _parse(source: str) -> ast.Module:
    return ast.parse(TransformerManager().transform_cell(source))  # it may hold %magic
