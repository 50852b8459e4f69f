"""Protocols on two sets of problems that only the fair tests use."""

from functools import cache, partial
from typing import Any

import numpy as np

from mkoa.checks import one_of, whole_number
from mkoa.fair import bias
from mkoa.methods.minion import import_minionpy
from mkoa.problems.problem import Benchmark, Problem
from mkoa.study import Protocol


class Plan(Protocol):
    """Also knows the suites "bias", with names such as "Ackley/shifted", and "cec2022"."""

    def problem(self, function: int | str) -> Problem:
        if self.suite == "bias":
            name, _, form = str(function).partition("/")
            return bias.problem(name, form, self.dim or 30)
        if self.suite == "cec2022":
            return _cec2022(function, self.dim)
        return super().problem(function)


def _cec2022(function: int | str, dim: int | None) -> Problem:
    number, dim = whole_number("function", function, 1, 12), one_of("dim", dim, [10, 20])
    name, optimum = f"cec2022-F{number}-D{dim}", _minion(number, dim).get_f_opt()
    return Benchmark(partial(_cec2022_values, number), [(-100, 100)] * dim, name, optimum=optimum)


def _cec2022_values(number: int, points: np.ndarray) -> np.ndarray:
    # Looked up by number, since minionpy's objects cannot be sent to workers.
    return np.array(_minion(number, points.shape[1])(points.tolist()))


@cache
def _minion(number: int, dim: int) -> Any:
    try:
        minionpy = import_minionpy()
    except ImportError:
        raise ImportError("CEC2022 comes from minionpy: pip install minionpy") from None
    return minionpy.CEC2022Functions(number, dim)
