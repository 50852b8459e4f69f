"""Grey wolf optimizer: Mirjalili et al. (2014), doi:10.1016/j.advengsoft.2013.12.007."""

import math

import numpy as np

from mkoa._speed.jit import shortcut
from mkoa.methods.search import Search, Steps


def gwo(search: Search) -> Steps:
    """Every wolf moves to the mean of three points, one around each leader."""
    x = search.sample()
    pack = Pack(search.dim)
    for progress in search.iterations():
        values = yield x
        pack.update(x, values)
        x = search.clip(pack.hunt(x, 2 * (1 - progress), search.rng))


class Pack:
    """The three leaders: alpha, beta and delta."""

    def __init__(self, dim: int) -> None:
        self.leaders = np.zeros((3, 1, dim))
        self.scores = [math.inf] * 3

    def update(self, wolves: np.ndarray, values: np.ndarray) -> None:
        """As in the authors' code, a displaced leader is dropped and not moved down a rank."""
        for i, value in enumerate(values.tolist()):
            if not value < self.scores[2]:
                continue
            for rank, score in enumerate(self.scores):
                if value < score:
                    self.leaders[rank] = wolves[i]
                    self.scores[rank] = value
                if value <= score:
                    break

    def hunt(self, wolves: np.ndarray, a: float, rng: np.random.Generator) -> np.ndarray:
        return _surround(self.leaders, wolves, a, rng.random((2, 3, *wolves.shape)))


@shortcut()
def _surround(leaders: np.ndarray, wolves: np.ndarray, a: float, u: np.ndarray) -> np.ndarray:
    """The mean of leader - A |C leader - wolf|, with A = a(2 u1 - 1) and C = 2 u2."""
    steps = (u[0] - 0.5) * np.abs(u[1] * (2 * leaders) - wolves)
    return (leaders[0] + leaders[1] + leaders[2] - 2 * a * (steps[0] + steps[1] + steps[2])) / 3
