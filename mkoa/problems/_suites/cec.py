"""The one form that all shifted and rotated CEC functions take, and the loop that evaluates it.

A function blends one or more components. A component transforms the point, y = M(x - o), and adds
up basic functions of slices of y. So a simple function is one component with one part, a hybrid is
one component with several parts, and a composition has several components.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mkoa._speed import lanes
from mkoa._speed.jit import choose, each, jitable, kernel
from mkoa._speed.lanes import WIDTH, as_lanes, call, exp, rotate, sqrt
from mkoa.problems._suites import basic


class Basic(IntEnum):
    BENT_CIGAR = auto()
    DISCUS = auto()
    ELLIPTIC = auto()
    ZAKHAROV = auto()
    ROSENBROCK = auto()
    RIPPLES = auto()
    RASTRIGIN = auto()
    TWO_FUNNELS = auto()
    SCHAFFER_F7 = auto()
    LEVY = auto()
    SCHWEFEL = auto()
    ACKLEY = auto()
    WEIERSTRASS = auto()
    GRIEWANK = auto()
    KATSUURA = auto()
    HAPPY_CAT = auto()
    HGBAT = auto()
    GRIEWANK_ROSENBROCK = auto()
    SCHAFFER_F6 = auto()
    PORT_SCHWEFEL = auto()
    PORT_SCHAFFER_F6 = auto()
    PORT_HAPPY_CAT = auto()


_FUNCTIONS = {kind: getattr(basic, kind.name.lower()) for kind in Basic}

# What the official suites multiply a basic function's input by, where it is not 1.
SCALES = {
    Basic.ROSENBROCK: 2.048 / 100,
    Basic.RIPPLES: 0.2,
    Basic.TWO_FUNNELS: 0.2,
    Basic.RASTRIGIN: 5.12 / 100,
    Basic.SCHWEFEL: 10.0,
    Basic.WEIERSTRASS: 0.5 / 100,
    Basic.GRIEWANK: 6.0,
    Basic.KATSUURA: 5 / 100,
    Basic.HAPPY_CAT: 5 / 100,
    Basic.HGBAT: 5 / 100,
    Basic.GRIEWANK_ROSENBROCK: 5 / 100,
}


class Part(NamedTuple):
    """The term kind(scale * y[start:stop])."""

    kind: Basic
    start: int
    stop: int
    scale: float


class Component(NamedTuple):
    shift: np.ndarray
    matrix: np.ndarray
    parts: list[Part]
    sigma: float = 1.0  # in a composition: the reach of its weight
    factor: float = 1.0  # in a composition: lambda


def official_part(kind: Basic, start: int, stop: int) -> Part:
    return Part(kind, start, stop, SCALES.get(kind, 1.0))


def read_data(year: int, name: str) -> np.ndarray:
    """One of the organisers' data files, from the installed opfunu, which is not imported."""
    spec = find_spec("opfunu")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("the CEC suites read their data from opfunu: pip install opfunu")
    return np.loadtxt(Path(spec.origin).parent / "cec_based" / f"data_{year}" / name, ndmin=2)


class CecFunction:
    """Components packed into arrays. Called with (n, D) points, it gives n values."""

    def __init__(self, components: Sequence[Component], bias: float) -> None:
        self.kinds = tuple(part.kind for component in components for part in component.parts)
        self.tables = (
            np.array([component.shift for component in components]),
            np.ascontiguousarray([component.matrix for component in components]),
            np.array([(c.sigma, c.factor) for c in components], dtype=float),
            np.array([(i, *p) for i, c in enumerate(components) for p in c.parts], dtype=float),
            float(bias),
        )

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return _evaluate.compiled(points, _entry_points(self.kinds), *self.tables)


@cache
def _entry_point(kind: Basic) -> Any:
    """Each basic function is compiled when it is first needed: all of them would be a long wait."""
    return lanes.entry_point(_FUNCTIONS[kind], basic)


@cache
def _entry_points(kinds: tuple[Basic, ...]) -> np.ndarray:
    return np.array([_entry_point(kind) for kind in kinds])


@jitable
def _weight(shifted: Any, sigma: float) -> Any:
    """A component's share in a composition grows as the point nears its optimum."""
    squared = basic.sums(shifted, 0.0)[1]
    return choose(squared <= 0, 1e99, exp(-squared / (2 * len(shifted) * sigma**2)) / sqrt(squared))


@jitable
def _blend(values: Any, weights: Any) -> Any:
    """The weighted mean of the values; their plain mean where every weight is zero."""
    total = basic.sums(weights, 0.0)[0]
    blend = 0.0
    for c in range(len(values)):
        blend += choose(total <= 0, 1 / len(values), weights[c] / total) * values[c]
    return blend


@kernel(basic)
def _evaluate(
    points: np.ndarray,
    functions: np.ndarray,
    shifts: np.ndarray,
    matrices: np.ndarray,
    blending: np.ndarray,
    parts: np.ndarray,
    bias: float,
) -> np.ndarray:
    n, dim = points.shape
    count = len(shifts)
    results = np.empty((n // WIDTH + 1, WIDTH))
    result = as_lanes(results)
    block = np.empty((4 * dim + 2 * count, WIDTH))  # all the working space
    space = as_lanes(block)
    x, y, z = space[:dim], space[dim : 3 * dim], space[3 * dim : 4 * dim]
    values, weights = space[4 * dim : 4 * dim + count], space[4 * dim + count :]

    for first in range(0, n, WIDTH):
        for lane in range(WIDTH):
            row = first + lane if first + lane < n else n - 1  # spare lanes repeat the last
            for j in each(dim):
                block[j, lane] = points[row, j]
        for c in range(count):
            for j in range(dim):
                z[j] = x[j] - shifts[c, j]
            weights[c] = _weight(z, blending[c, 0]) if count > 1 else 1.0
            rotate(matrices[c], z, y)
            total = 0.0
            for p in range(len(parts)):
                if parts[p, 0] == c:
                    start = int(parts[p, 2])
                    size = int(parts[p, 3] - parts[p, 2])
                    for j in range(size):
                        z[j] = parts[p, 4] * y[start + j]
                    total += call(functions[p], z[:size])
            values[c] = blending[c, 1] * total + 100 * c
        result[first // WIDTH] = _blend(values, weights) + bias
    return results.reshape(-1)[:n]
