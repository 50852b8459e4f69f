"""Rewrite a user's equation for one coordinate, but only if that certainly means the same.

The equation is called with symbols in place of numbers, once for each way through its branches.
A symbol allows only operations that work element by element, and writes each one down. Whatever
involves no symbol is computed by Python itself. numba then compiles what was written down.
"""

import math
from collections.abc import Callable
from functools import partial
from types import CellType, FunctionType, SimpleNamespace
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mkoa._speed.user_code import NotCompilable, is_helper, outer_variables

_MOST_PATHS = 32
_MOST_LINES = 200  # of one path
# The operations that give the same for one number in numba as for an array in NumPy
_COMPARISONS = {np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal}
_FOR_BOOLEANS = {np.logical_and, np.logical_or, np.bitwise_and, np.bitwise_or, np.invert}
_FOR_NUMBERS = {np.add, np.subtract, np.multiply, np.divide, np.negative, np.absolute}
_FOR_NUMBERS |= {np.maximum, np.minimum}
_IN_MATH = {np.exp, np.expm1, np.log, np.log2, np.log10, np.log1p, np.sqrt, np.fabs, np.hypot}
_IN_MATH |= {np.sin, np.cos, np.tan, np.sinh, np.cosh, np.tanh}
_FOR_FLOATS = _IN_MATH | {np.power, np.square, np.cbrt, np.sign, np.floor, np.ceil, np.remainder}
_FOR_FLOATS |= {np.arcsin, np.arccos, np.arctan, np.arctan2, np.isnan, np.isfinite}
_BUILTINS = (abs, float, int, len, max, min, pow, range, sum, zip)
_SCOPE = {"__builtins__": {function.__name__: function for function in _BUILTINS}}


class _Path:
    """The code for one way through the branches. After `decisions`, each condition is true."""

    def __init__(self, decisions: list[bool]) -> None:
        self.decisions = decisions
        self.lines: list[str] = []
        self.depth = 0  # the conditions so far
        self.refusal = ""  # kept here, since the user's code might catch the exception

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = self.refusal or reason
        raise NotCompilable(reason)

    def write(self, line: str) -> None:
        if len(self.lines) > _MOST_LINES:
            self.refuse("it has too many steps")
        self.lines.append("    " * (self.depth + 1) + line)

    def new_symbol(self, expression: str, sample: Any) -> "_Symbol":
        name = f"value{len(self.lines)}_{''.join(str(int(d)) for d in self.decisions)}"
        self.write(f"{name} = {expression}")
        return _Symbol(self, name, sample)

    def read(self, value: Any) -> tuple[str, Any]:
        """The code for a symbol or a number, and a number of its type."""
        if type(value) is _Symbol:
            if value._is_overwritten:  # an array would now hold another value, but a number not
                self.refuse("it changes a variable in place that has another name too")
            return value._name, value._sample
        if type(value) in (bool, np.bool_):
            return str(bool(value)), np.True_
        if type(value) in (int, np.int64) and abs(value) < 2**15:
            return str(int(value)), np.int64(1)
        if type(value) in (int, np.int64, float, np.float64):
            return repr(float(value)), np.float64(1)
        self.refuse(f"it computes with a {type(value).__name__}, which may have several elements")


class _Symbol(NDArrayOperatorsMixin):
    """One coordinate, or all of them: the equation must not be able to tell which."""

    def __init__(self, path: _Path, name: str, sample: Any) -> None:
        self._path = path
        self._name = name
        self._sample = sample
        self._is_overwritten = False

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        name = ufunc.__name__
        targets = options.pop("out", ())
        if method != "__call__" or options or any(type(t) is not _Symbol for t in targets):
            self._refuse()
        codes, samples = zip(*map(self._path.read, inputs))
        kinds = {sample.dtype.kind for sample in samples}
        is_certain = (
            ufunc in _COMPARISONS
            or (ufunc in _FOR_BOOLEANS and kinds == {"b"})
            or (ufunc in _FOR_NUMBERS and kinds != {"b"})
            or (ufunc in _FOR_FLOATS and "f" in kinds)
        )
        if not is_certain:
            self._path.refuse(f"it uses {name} in a way that may differ in compiled code")
        for target in targets:
            target._is_overwritten = True
        return self._path.new_symbol(f"np.{name}({', '.join(codes)})", ufunc(*samples))

    def __array_function__(self, function: Any, types: Any, given: Any, named: Any) -> Any:
        if function is np.clip and len(given) == 3 and not named:
            return np.minimum(np.maximum(given[0], given[1]), given[2])
        if function is np.where and len(given) == 3:
            (condition, _), (yes, first), (no, second) = map(self._path.read, given)
            return self._path.new_symbol(f"{yes} if {condition} else {no}", first + second)
        self._path.refuse(f"np.{function.__name__} may need all the coordinates at once")

    def __bool__(self) -> bool:
        path = self._path
        condition = path.read(self)[0]
        if path.depth == len(path.decisions):
            path.decisions.append(True)
        decision = path.decisions[path.depth]
        path.write(f"if {'' if decision else 'not '}{condition}:")
        path.depth += 1
        return decision

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        self._path.refuse("it does something that may not work element by element")

    __getattr__ = __getitem__ = __len__ = __iter__ = __array__ = _refuse
    __float__ = __int__ = __index__ = __round__ = __repr__ = __hash__ = _refuse
    __class__ = property(_refuse)  # type: ignore[assignment]  # for isinstance and np.isscalar


def for_one_coordinate(function: Any, parameters: list[str]) -> Callable[..., Any]:
    """The same equation, in code that has only NumPy's operations on single numbers."""
    traceable = _traceable_copy(function)
    lines = [f"def equation({', '.join(parameters)}):"]
    waiting: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        decisions = waiting.pop()
        path = _follow(traceable, parameters, decisions.copy())
        lines += path.lines
        waiting += [[*path.decisions[:k], False] for k in range(len(decisions), path.depth)]
        if not waiting:
            scope: dict[str, Any] = {"np": np, "inf": np.inf, "nan": np.nan, "__name__": __name__}
            exec("\n".join([*lines, "    raise AssertionError"]), scope)  # one path has returned
            return scope["equation"]
    raise NotCompilable("it has too many branches")


def _follow(function: Any, parameters: list[str], decisions: list[bool]) -> _Path:
    path = _Path(decisions)
    samples = {name: np.True_ if name == "redraw" else np.float64(1) for name in parameters}
    try:
        with np.errstate(all="ignore"):
            result = function(*(_Symbol(path, name, sample) for name, sample in samples.items()))
        parts = result if type(result) is tuple else [result]
        path.write("return " + ", ".join(f"1.0 * {path.read(part)[0]}" for part in parts))
    except Exception as error:
        path.refusal = path.refusal or f"trying it raised {type(error).__name__}: {error}"
    if path.refusal:
        raise NotCompilable(path.refusal)
    return path


def _traceable_copy(value: Any) -> Any:
    """A copy of a function and its helpers, whose `math` takes symbols and that has no `type`."""
    if value is math:
        return SimpleNamespace(**{name: _traceable_copy(f) for name, f in vars(math).items()})
    if any(value is getattr(math, ufunc.__name__) for ufunc in _IN_MATH):
        return partial(_as_in_math, value)
    if not is_helper(value):
        return value
    function = getattr(value, "py_func", value)  # the user may have compiled it
    variables = {name: _traceable_copy(v) for name, v in outer_variables(function).items()}
    closure = tuple(CellType(variables[name]) for name in function.__code__.co_freevars)
    return FunctionType(function.__code__, variables | _SCOPE, None, function.__defaults__, closure)


def _as_in_math(function: Any, *arguments: Any) -> Any:
    """Where NumPy gives NaN or inf, `math` may raise an error. Python must then decide."""
    if not any(type(argument) is _Symbol for argument in arguments):
        return function(*arguments)
    result = getattr(np, function.__name__)(*(1.0 * argument for argument in arguments))
    result._path.write(f"if not np.isfinite({result._name}): raise FloatingPointError")
    return result
