"""Small steps that several comparison algorithms share."""

import math

import numpy as np

from mkoa._speed.jit import shortcut
from mkoa.methods import equations
from mkoa.methods.equations import elitism

_BETA = 1.5
_LEVY_SCALE = (
    math.gamma(1 + _BETA)
    * math.sin(math.pi * _BETA / 2)
    / (math.gamma((1 + _BETA) / 2) * _BETA * 2 ** ((_BETA - 1) / 2))
) ** (1 / _BETA)


def levy_steps(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Heavy-tailed steps with exponent 1.5, by Mantegna's method."""
    top, bottom = rng.standard_normal((2, *shape))
    return _LEVY_SCALE * top / abs(bottom) ** (1 / _BETA)


def round_half_up(number: float) -> int:
    """MATLAB's rounding, in which the sources are written; Python's takes halves to even."""
    return math.floor(number + 0.5)


def other_index(rng: np.random.Generator, size: int, *taken: np.ndarray) -> np.ndarray:
    """For each individual, a uniform index below `size` that differs from its `taken` ones."""
    index = (rng.random(len(taken[0])) * (size - len(taken))).astype(np.intp)
    for skipped in np.sort(taken, axis=0) if len(taken) > 1 else taken:
        index += index >= skipped
    return index


def crossover_mask(rng: np.random.Generator, shape: tuple[int, ...], rate: object) -> np.ndarray:
    """Binomial crossover: True at the given rate, and at least once in each row."""
    mask = np.less_equal(rng.random(shape), np.asarray(rate))
    mask[np.arange(shape[0]), (rng.random(shape[0]) * shape[1]).astype(np.intp)] = True
    return mask


@shortcut(equations)
def keep_better(
    x: np.ndarray, values: np.ndarray, trials: np.ndarray, trial_values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Elitism, by its own name, so that replacing KOA's equation changes no competitor."""
    return elitism(x, values, trials, trial_values, False)


class Leader:
    """The best point that an algorithm has kept, by which it steers."""

    def __init__(self, points: np.ndarray, values: np.ndarray | None = None) -> None:
        self.x = points[0].copy()
        self.value = math.inf
        if values is not None:
            self.update(points, values)

    def update(self, points: np.ndarray, values: np.ndarray) -> None:
        best = values.argmin()
        if values[best] < self.value:
            self.x = points[best].copy()
            self.value = values[best]
