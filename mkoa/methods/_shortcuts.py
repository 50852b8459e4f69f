"""Equations that `Planets` calls one after another, joined so that each group is one quick call."""

from typing import Any

import numpy as np

from mkoa._speed.clipping import clipped
from mkoa._speed.jit import in_kernels, shortcut
from mkoa.methods import draws, moves
from mkoa.methods import equations as eq


@shortcut(eq, draws, moves)
def move_as_coded(
    planets: np.ndarray,
    values: np.ndarray,
    e: np.ndarray,
    periods: np.ndarray,
    best: int,
    second: int,
    mu: float,
    a2: float,
    low: np.ndarray,
    high: np.ndarray,
    numbers: draws.Numbers,
    printed: bool,
    new_exploration: bool,
) -> np.ndarray:
    """`move_planets`, for random numbers that `draws.as_coded` has yet to name."""
    d = draws.as_coded(*numbers)
    return moves.move_planets(
        planets, values, e, periods, best, second, mu, a2, low, high, d, printed, new_exploration
    )


@shortcut(eq)
def opposites(planets: np.ndarray, r: Any, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Each planet's opposite in the planets' own box, kept within the problem's."""
    least, most = eq.dynamic_bounds(planets)  # Eq. 32
    return clipped(eq.opposite(planets, least, most, r), low, high)  # Eq. 31


@shortcut(eq)
def scaled_opposites(
    planets: np.ndarray, r: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """`opposites`, with the random factor on each planet's position: a + b - r X."""
    least, most = eq.dynamic_bounds(planets)  # Eq. 32
    return clipped(eq.opposite(r * planets, least, most, 1.0), low, high)  # Eq. 31


@shortcut(eq)
def elitism(
    planets: np.ndarray, values: np.ndarray, trials: np.ndarray, scores: np.ndarray, ties: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 25."""
    return eq.elitism(planets, values, trials, scores, ties=ties)


@shortcut(eq)
def best_half(
    planets: np.ndarray, values: np.ndarray, opposites: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Algorithm 2."""
    return eq.best_half(planets, values, opposites, scores)


def _std(planets: np.ndarray) -> np.ndarray:
    return planets.std(axis=0)


@in_kernels(_std)
def _std_row_by_row(planets: np.ndarray) -> np.ndarray:
    count, dim = planets.shape
    totals = np.zeros(dim)
    squares = np.zeros(dim)
    for i in range(count):
        for j in range(dim):
            totals[j] += planets[i, j]
    means = totals / count
    for i in range(count):
        for j in range(dim):
            gap = planets[i, j] - means[j]
            squares[j] += gap * gap
    return np.sqrt(squares / count)


@shortcut()
def _compiled_std(planets: np.ndarray) -> np.ndarray:
    return _std(planets)


def spreads(planets: np.ndarray) -> np.ndarray:
    """Each coordinate's standard deviation. The loop is used where NumPy adds in the same order."""
    # An array of one column has both flags, and NumPy adds it in pairs.
    is_row_by_row = not planets.flags.f_contiguous and planets.flags.c_contiguous
    return _compiled_std(planets) if is_row_by_row and planets.dtype == float else _std(planets)


@shortcut(eq)
def drops(
    sun: np.ndarray,
    en: np.ndarray,
    he_ratio: float,
    n: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> np.ndarray:
    """Eqs. 34 and 35: a batch of one drop, within the box. `n` has two rows of normal numbers."""
    return clipped(eq.cloud_drop(sun, en, he_ratio * en, n[0], n[1]).reshape(1, -1), low, high)
