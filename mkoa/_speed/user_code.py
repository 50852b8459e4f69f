"""Compile a loop that calls a user's functions, where that is safe.

Compiled code has copies of a function's outer variables, and not NumPy's random generator. So a
function is compiled only if it draws no random numbers and reads only constants. Its `snapshot`
holds their values, and shows when one of them has changed.
"""

import dis
import re
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from mkoa._speed import jit

_NUMBERS = (type(None), bool, int, float, complex, str, np.generic)
_KNOWN_LIBRARIES = ("numpy", "math", "mkoa")


class NotCompilable(Exception):
    """The text says why."""


def snapshot(function: Any) -> Hashable:
    """Equal for functions with the same code, whose outer variables have the same values."""
    function = getattr(function, "py_func", function)  # the user may have compiled it
    if not isinstance(function, FunctionType):
        raise NotCompilable(f"it is a {type(function).__name__}, and not a plain function")
    names = _names(function.__code__)
    variables = {"a default": function.__defaults__, **outer_variables(function)}
    try:
        values = tuple(_value_of(name, value, names) for name, value in variables.items())
    except RecursionError:
        raise NotCompilable("it calls itself") from None
    return function.__code__, values


def compile_now(function: Callable[..., Any], arguments: dict[str, Any]) -> Callable[..., Any]:
    """`function`, compiled for such arguments, with a check of every index."""
    compiled = jit.numba.njit(boundscheck=True, **jit.OPTIONS)(function)
    try:
        compiled(**arguments)
    except Exception as error:
        found = re.search(r"(Unknown|Untyped|No implementation|Use of unsupported).*", str(error))
        raise NotCompilable(f"numba says: {found[0] if found else type(error).__name__}") from None
    return compiled


def _value_of(name: str, value: Any, attributes: tuple[str, ...]) -> Hashable:
    if isinstance(value, _NUMBERS):
        return repr(value)
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return type(value), *(_value_of(name, part, attributes) for part in value)
    if isinstance(value, np.ufunc):
        return value
    if _is_random(value):
        raise NotCompilable("it draws random numbers of its own")
    if isinstance(value, ModuleType):
        members = vars(value)
        others = {a: tuple(b for b in attributes if b != a) for a in attributes if a in members}
        return value, *(_value_of(a, members[a], rest) for a, rest in others.items())
    if is_helper(value):
        return snapshot(value)
    if _is_from_known_library(value):
        return value
    raise NotCompilable(f"it reads {name!r}, which is a {type(value).__name__}")


def _is_random(value: Any) -> bool:
    """Whether it is a random generator, one of its methods, or a module of them."""
    owner = getattr(value, "__self__", value)
    module = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
    return module == "random" or module.startswith("numpy.random")


def is_helper(value: Any) -> bool:
    is_function = isinstance(getattr(value, "py_func", value), FunctionType)
    return is_function and not _is_from_known_library(value)


def _is_from_known_library(value: Any) -> bool:
    library = str(getattr(value, "__module__", "")).partition(".")[0]
    return callable(value) and library in _KNOWN_LIBRARIES


def outer_variables(function: FunctionType) -> dict[str, Any]:
    code, scope = function.__code__, function.__globals__
    variables = {name: scope[name] for name in _names(code, "LOAD_GLOBAL") if name in scope}
    for name, cell in zip(code.co_freevars, function.__closure__ or ()):
        try:
            variables[name] = cell.cell_contents
        except ValueError:
            raise NotCompilable(f"it reads {name!r}, which gets its value later") from None
    return variables


@lru_cache(maxsize=1024)
def _names(code: CodeType, *kinds: str) -> tuple[str, ...]:
    """The names in these kinds of instruction; by default, the attributes that the code reads."""
    steps = list(instructions(code))
    for step in steps:
        is_outer = step.opname == "STORE_DEREF" and step.argval in code.co_freevars
        if is_outer or step.opname in ("STORE_GLOBAL", "STORE_ATTR", "STORE_SUBSCR"):
            raise NotCompilable(f"it changes {step.argval or 'an element'!r}")
    kinds = kinds or ("LOAD_ATTR", "LOAD_METHOD")
    return tuple(sorted({step.argval for step in steps if step.opname in kinds}))


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from instructions(inner)
