"""Dung beetle optimizer: Xue and Shen (2023), doi:10.1007/s11227-022-04959-6."""

import numpy as np

from mkoa._speed.clipping import clipped
from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import Leader, keep_better, round_half_up
from mkoa.methods.search import Search, Steps


def dbo(search: Search) -> Steps:
    """The groups hold 6, 6, 7 and 11 of 30 beetles, and the same shares of another population."""
    rng = search.rng
    n = search.pop_size
    edges = np.cumsum([0, *(round_half_up(size * n / 30) for size in (6, 6, 7))])
    rollers, brood, small, thieves = map(slice, edges, [*edges[1:], n])
    x = search.sample()
    latest = yield x
    kept = previous = x.copy()  # each beetle's best point, now and an iteration ago
    values = latest.copy()
    best = Leader(x, latest)
    elitism = keep_better.current()
    for progress in search.iterations(start=1):
        p = kept[rollers]
        u = rng.random((rollers.stop, 1))
        if rng.random() < 0.9:  # roll on, by the distance from the worst beetle
            x[rollers] = search.clip(_roll(p, previous[rollers], x[latest.argmax()], u))
        else:  # dance to a new heading
            slope = np.tan(np.radians(np.floor(180 * u) + 1))
            x[rollers] = search.clip(p + slope * abs(p - previous[rollers]))
        latest[rollers] = yield x[rollers]

        b = x[latest.argmin()].copy()
        groups = kept[brood], kept[small], kept[thieves]
        numbers = (
            rng.random((2, *groups[0].shape)),
            rng.standard_normal((len(groups[1]), 1)),
            rng.random(groups[1].shape),
            rng.standard_normal(groups[2].shape),
        )
        x[brood], x[small], x[thieves] = _gather(
            groups, numbers, b, best.x, progress, search.low, search.high
        )
        x = search.clip(x)
        latest[rollers.stop :] = yield x[rollers.stop :]

        previous = kept
        kept, values = elitism(kept, values, x, latest)
        best.update(kept, values)


@shortcut()
def _roll(p: np.ndarray, previous: np.ndarray, worst: np.ndarray, u: np.ndarray) -> np.ndarray:
    return p + 0.3 * np.abs(p - worst) + choose(u < 0.1, -0.1, 0.1) * previous


@shortcut()
def _gather(
    groups: tuple[np.ndarray, ...],
    numbers: tuple[np.ndarray, ...],
    b: np.ndarray,
    g: np.ndarray,
    progress: float,
    box_low: np.ndarray,
    box_high: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """Areas shrink around the best of now (b) and of the run (g). As in the authors' code, their
    bounds stay in the wrong order for a negative coordinate."""
    brood, small, thieves = groups
    u, wander, r, n = numbers
    shares = np.array([[progress], [2 - progress]])
    near_b = clipped(shares * b, box_low, box_high)
    near_g = clipped(shares * g, box_low, box_high)
    low, high = near_b[0], near_b[1]
    laid = np.minimum(np.maximum(b + u[0] * (brood - low) + u[1] * (brood - high), low), high)
    foraging = small + wander * (small - near_g[0]) + r * (small - near_g[1])
    stealing = g + 0.5 * n * (np.abs(thieves - b) + np.abs(thieves - g))
    return laid, foraging, stealing
