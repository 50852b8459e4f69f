"""Harris hawks optimization: Heidari et al. (2019), doi:10.1016/j.future.2019.02.028."""

import numpy as np

from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import Leader, levy_steps
from mkoa.methods.search import Search, Steps


def hho(search: Search) -> Steps:
    """As in its authors' code, the Levy step has no factor 0.01. Unlike there, we clip dives."""
    rng = search.rng
    n = search.pop_size
    x = search.sample()
    rabbit = Leader(x)
    for progress in search.iterations():
        values = yield x
        rabbit.update(x, values)
        mean = x.sum(axis=0) / n
        u = rng.random((6, n, 1))
        moved, divers = _fly(x, rabbit.x, mean, 2 * (1 - progress), u, search.low, search.high)

        # A dive is tried, then tried again with a Levy step; if neither is better, the hawk stays.
        dive_values = yield moved.take(divers, axis=0)
        divers = divers[~(dive_values < values[divers])]
        dives = moved.take(divers, axis=0)
        dives += rng.random(dives.shape) * levy_steps(rng, dives.shape)
        dive_values = yield dives
        improved = dive_values < values[divers]
        moved[divers] = np.where(improved[:, None], dives, x.take(divers, axis=0))
        x = search.clip(moved)


@shortcut()
def _fly(
    x: np.ndarray,
    rabbit: np.ndarray,
    mean: np.ndarray,
    fade: float,
    u: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each hawk's next place, and the indices of those that dive."""
    energy = fade * (2 * u[0] - 1)  # E, the rabbit's
    jump = 2 * (1 - u[1])  # J
    coin = u[2] >= 0.5
    exploring = np.abs(energy) >= 1
    soft = np.abs(energy) >= 0.5

    # All four besieges have the form start - E |J rabbit - target|.
    start = rabbit - (coin & soft) * x
    target = choose(coin | soft, x, mean)
    moved = start - energy * np.abs(choose(coin & ~soft, 1.0, jump) * rabbit - target)
    if fade >= 1:  # some may explore: they perch by the family, or by a random hawk
        other = x[(u[3].ravel() * len(x)).astype(np.intp)]
        by_family = rabbit - mean - u[4] * (low + u[5] * (high - low))
        by_other = other - u[4] * np.abs(other - 2 * u[5] * x)
        moved = choose(exploring, choose(coin, by_family, by_other), moved)
    return moved, np.flatnonzero(~(exploring | coin))
