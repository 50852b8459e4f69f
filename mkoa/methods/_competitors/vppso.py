"""Velocity pausing PSO: Shami et al. (2023), doi:10.1007/s00521-022-08179-0."""

import math

import numpy as np

from mkoa._checks import real_number
from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import Leader, keep_better, round_half_up
from mkoa.methods.search import Search, Steps


def vppso(search: Search, *, speed_limit: float = 0.25) -> Steps:
    """The speed limit is a share of the box. The paper gives none; 0.25 fits its Table 2."""
    rng = search.rng
    first = round_half_up(search.pop_size / 2)  # the size of the first swarm
    limit = real_number("speed_limit", speed_limit, least=0) * (search.high - search.low)
    x = kept = search.sample(first)
    values = yield x
    velocity = np.zeros_like(x)
    best = Leader(x, values)
    elitism = keep_better.current()
    for progress in search.iterations(start=1):
        inertia = math.exp(-((2.5 * progress) ** 2.5))
        u = rng.random((4, first, 1))
        velocity = _steer(x, kept, best.x, velocity, abs(velocity) ** (u[0] * inertia), u, limit)
        r = rng.random((search.pop_size - first, search.dim))
        scattered = _scatter(best.x, inertia * abs(best.x) ** inertia, r)

        both = search.clip(np.concatenate([x + velocity, scattered]))
        latest = yield both
        x = both[:first]
        kept, values = elitism(kept, values, x, latest[:first])
        best.update(both, latest)


@shortcut()
def _steer(
    x: np.ndarray,
    kept: np.ndarray,
    best: np.ndarray,
    velocity: np.ndarray,
    momentum: np.ndarray,
    u: np.ndarray,
    limit: np.ndarray,
) -> np.ndarray:
    """The first swarm flies as in PSO, but renews a velocity only 3 times in 10."""
    pull = 1.5 * u[1] * (kept - x) + 1.5 * u[2] * (best - x)
    return np.minimum(np.maximum(choose(u[3] < 0.3, momentum + pull, velocity), -limit), limit)


@shortcut()
def _scatter(best: np.ndarray, reach: np.ndarray, r: np.ndarray) -> np.ndarray:
    """The second swarm lands around the best point."""
    return best + reach * (2 * r - 1)
