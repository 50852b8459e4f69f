"""The option `equations`: a private copy of the module of equations, with some replaced."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from mkoa._checks import one_of
from mkoa.methods import equations

Equations = Mapping[str, Callable[..., Any]] | None

# Their parameters as they were at import, since a user may replace a function in the module.
PARAMETERS = {
    name: list(inspect.signature(function).parameters)
    for name, function in vars(equations).items()
    if inspect.isfunction(function) and function.__module__ == equations.__name__
}
_ONLY_TAUGHT = ("discrepancy_bound", "certainty")  # Eqs. 27 and 33
ONLY_IN_MKOA = ["good_point_set", "good_point", "opposite", "dynamic_bounds", "best_half"]
ONLY_IN_MKOA += ["cloud_drop", "cloud_entropy"]


def read_equations(given: Equations) -> dict[str, Callable[..., Any]]:
    """The option, checked."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"equations must be a dict such as {{'reach': my_reach}}, got {given!r}")
    for name, function in (given or {}).items():
        if name in _ONLY_TAUGHT:
            raise ValueError(f"equations: no step uses {name!r}, so replacing it changes nothing")
        one_of("equation", name, [known for known in PARAMETERS if known not in _ONLY_TAUGHT])
        _check_signature(name, function)
    return dict(given or {})


def _check_signature(name: str, function: Any) -> None:
    wanted = PARAMETERS[name]
    problem = f"equations[{name!r}] must be a function of ({', '.join(wanted)})"
    if not callable(function):
        raise TypeError(f"{problem}, got {function!r}")
    try:
        signature = inspect.signature(function)
    except ValueError:  # some built-in functions have none
        return
    try:
        bound = signature.bind(*wanted).arguments
    except TypeError:
        raise TypeError(f"{problem}, but it takes {signature}") from None
    if any(own in wanted and own != passed for own, passed in bound.items()):
        raise TypeError(f"{problem}, in that order, but it takes {signature}")


def equations_with(replaced: Mapping[str, Any], mark: Callable[[Any], Any] = lambda f: f) -> Any:
    """A copy of the module, in which other equations call the replaced ones too."""
    module = ModuleType(equations.__name__)
    vars(module).update(vars(equations), **replaced)
    for name in PARAMETERS.keys() - replaced.keys():
        function = getattr(module, name)
        if isinstance(function, FunctionType) and calls_any(function, replaced):
            setattr(module, name, mark(with_globals(function, **vars(module))))
    return module


def numpy_equations(replaced: Mapping[str, Callable[..., Any]]) -> Any:
    """The module of equations for one population. A user's function may change its arguments."""

    def on_copies(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *given, **named: function(*map(_copy, given), *named.values())

    if not replaced:
        return equations
    return equations_with({name: on_copies(function) for name, function in replaced.items()})


def _copy(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value


def calls_any(function: Any, names: Any) -> bool:
    return not set(function.__code__.co_names).isdisjoint(names)


def with_globals(function: Any, /, **changed: Any) -> Callable[..., Any]:
    """A copy of a function that sees other global variables."""
    scope = function.__globals__ | changed
    return FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)


@contextmanager
def module_restored() -> Iterator[None]:
    """Undo what one run replaces in the module, or the next algorithm would run with it."""
    before = dict(vars(equations))
    try:
        yield
    finally:
        vars(equations).update(before)


def replaced_in_module() -> list[str]:
    """The equations that somebody has replaced in the module itself, for every algorithm."""
    scope = vars(equations)
    return [name for name in PARAMETERS if getattr(scope[name], "__globals__", 0) is not scope]
