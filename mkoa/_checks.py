"""Limits on the size of a job, and the checks that every entry point shares."""

import difflib
import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

MAX_DIM = 100_000
MAX_POP_SIZE = 100_000
MAX_COORDINATES = 10_000_000  # pop_size times dimension: 80 MB an array
MAX_LIBRARY_COORDINATES = 50_000_000  # the same for another library's default population
MAX_ITER = 100_000_000
MAX_EVALS = 10_000_000_000
MAX_RUNS = 1_000_000  # algorithms times problems times runs, in one experiment
MAX_SEED = 2**63 - 1


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """Return `value` as an int within [least, most]; 1e4 counts as a whole number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    if value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    number = int(math.floor(value))
    if number < least:
        raise ValueError(f"{name} must be at least {least}, got {number}")
    if number > most:
        raise ValueError(f"{name} is over the limit of {most:,}")
    return number


def real_number(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> float:
    """Return `value` as a finite float within [least, most]."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, got {value!r}")
    if not (math.isfinite(value) and least <= float(value) <= most):
        raise ValueError(f"{name} must be finite and between {least:g} and {most:g}, got {value}")
    return float(value)


class NonNegative:
    """An attribute that is checked whenever it is set."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self.name] = real_number(self.name, value, least=0)


def one_of(what: str, value: Any, known: Iterable[Any]) -> Any:
    """Return `value` if it is known, else raise an error that suggests the nearest name."""
    known = list(known)
    if value in known:
        return value
    names = [str(name) for name in known]
    near = difflib.get_close_matches(str(value), names, n=1, cutoff=0.5)
    hint = f"; did you mean {near[0]!r}?" if near and near[0] != str(value) else "."
    raise ValueError(f"unknown {what} {value!r}{hint} Choices: {', '.join(names) or 'none'}")
