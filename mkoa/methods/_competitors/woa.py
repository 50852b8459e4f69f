"""Whale optimization: Mirjalili and Lewis (2016), doi:10.1016/j.advengsoft.2016.01.008."""

import numpy as np

from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import Leader
from mkoa.methods.search import Search, Steps


def woa(search: Search) -> Steps:
    """As in its authors' code, a searching whale draws a new partner for every coordinate."""
    n = search.pop_size
    x = search.sample()
    prey = Leader(x)
    for progress in search.iterations():
        values = yield x
        prey.update(x, values)
        u = search.rng.random((4, n, 1))
        turn = 1 - (2 + progress) * u[2]  # how far along the spiral
        spiral = np.exp(turn) * np.cos(2 * np.pi * turn)
        others = x
        if progress <= 0.5:  # later |A| stays below 1, and no whale follows others
            others = _partners(x, search.rng.random(x.shape))
        x = search.clip(_swim(x, prey.x, others, 2 * (1 - progress), spiral, u))


@shortcut()
def _partners(x: np.ndarray, r: np.ndarray) -> np.ndarray:
    """Each coordinate, taken from a random whale."""
    n, dim = x.shape
    places = (r * n).astype(np.intp) * dim + np.arange(dim)
    return x.ravel()[places.ravel()].reshape(n, dim)


@shortcut()
def _swim(
    x: np.ndarray,
    prey: np.ndarray,
    others: np.ndarray,
    fade: float,
    spiral: np.ndarray,
    u: np.ndarray,
) -> np.ndarray:
    """Encircle the prey, or other whales where |A| >= 1; or spiral in on the prey."""
    a = fade * (2 * u[0] - 1)  # A
    guide = choose(np.abs(a) < 1, prey, others)
    encircling = guide - a * np.abs(2 * u[1] * guide - x)
    return choose(u[3] < 0.5, encircling, prey + np.abs(prey - x) * spiral)
