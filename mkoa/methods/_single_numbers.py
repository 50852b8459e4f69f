"""Call a user's equation with whole vectors, or else with one coordinate at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from mkoa._speed.user_code import instructions, is_helper

# NumPy's functions that give the same for one coordinate as for all. Its ufuncs do so too.
_ELEMENTWISE = {"where", "clip", "round", "isclose", "nan_to_num", "float64", "sinc", "interp"}
_ADVICE = "Write it for whole vectors: use np.where for `if`, and NumPy for `math`"


class VectorsOrNumbers:
    """`if x > 0` and `math.exp(x)` fail on a vector, so such an equation gets single numbers."""

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.name = name
        self.function = function
        self.needs_numbers = False

    def __call__(self, *arguments: Any) -> Any:
        if not self.needs_numbers:
            try:  # on copies, since it may change its arguments before it fails
                return self.function(*(np.copy(a) if np.ndim(a) else a for a in arguments))
            except (TypeError, ValueError) as error:
                if not any(map(np.ndim, arguments)):
                    raise
                self._refuse_if_it_needs_vectors(error)
                self.needs_numbers = True
        if not any(map(np.ndim, arguments)):
            return self.function(*arguments)
        try:
            results = [self.function(*numbers) for numbers in np.broadcast(*arguments)]
        except (TypeError, ValueError) as error:
            error.add_note(f"equations[{self.name!r}] fails on vectors and numbers. {_ADVICE}")
            raise
        if isinstance(results[0], tuple):
            return tuple(np.transpose(results))
        if any(map(np.ndim, results)):
            raise ValueError(
                f"equations[{self.name!r}] fails on a vector, but returns one for a single number. "
                + _ADVICE
            )
        return np.array(results)

    def _refuse_if_it_needs_vectors(self, error: Exception) -> None:
        """On a single number, np.linalg.norm would silently be abs."""
        if found := sorted(set(_vector_operations(self.function, set()))):
            raise ValueError(
                f"equations[{self.name!r}] fails on a vector ({error}). It cannot get single "
                f"numbers instead, because it uses {', '.join(found)}. {_ADVICE}"
            ) from error


def _vector_operations(value: Any, seen: set[int]) -> Iterator[str]:
    """The names of the operations on whole vectors that a function or its helpers use."""
    if id(value) in seen:
        return
    seen.add(id(value))
    inner = [getattr(value, name, None) for name in ("py_func", "__func__", "__wrapped__")]
    library = str(getattr(value, "__module__", "")).partition(".")[0]
    if library in ("numpy", "scipy") and _works_on_vectors(getattr(value, "__name__", "")):
        yield value.__name__
    elif isinstance(value, partial):
        inner += [value.func, *value.args, *value.keywords.values()]
    elif isinstance(value, FunctionType) and is_helper(value):
        inner += [value.__code__, *(value.__defaults__ or ())]
        inner += [cell.cell_contents for cell in value.__closure__ or ()]
        inner += map(value.__globals__.get, _names(value.__code__, "LOAD_GLOBAL"))
    elif isinstance(value, CodeType):
        yield from filter(_works_on_vectors, _names(value, "LOAD_ATTR", "LOAD_METHOD"))
    elif callable(value) and not isinstance(value, type):
        inner.append(type(value).__call__)
    for part in inner:
        yield from _vector_operations(part, seen)


def _works_on_vectors(name: str) -> bool:
    found = vars(np).get(name) or vars(np.linalg).get(name)
    return callable(found) and not isinstance(found, np.ufunc) and name not in _ELEMENTWISE


def _names(code: CodeType, *kinds: str) -> Iterator[str]:
    return (step.argval for step in instructions(code) if step.opname in kinds)
