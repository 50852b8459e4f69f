"""Sparrow search: Xue and Shen (2020), doi:10.1080/21642583.2019.1708830."""

import math

import numpy as np

from mkoa._checks import real_number
from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import Leader, keep_better, round_half_up
from mkoa.methods.search import Search, Steps


def ssa(search: Search, *, scout_share: float = 2 / 3) -> Steps:
    """The circulating code has 20 scouts of 30, which fits the paper's Table 2; Table 1 has 0.1."""
    rng = search.rng
    n = search.pop_size
    scout_count = max(1, round_half_up(real_number("scout_share", scout_share, 0, 1) * n))
    first = round_half_up(0.2 * n)  # the number of producers
    half = n // 2
    ranks = np.arange(1.0, n + 1)[:, None]
    squared_ranks = ranks[half:] ** 2
    planned = min(search.max_iter or math.inf, (search.max_evals or math.inf) / (n + scout_count))
    x = search.sample()
    latest = yield x
    kept = x.copy()  # each sparrow's best point
    values = latest.copy()
    best = Leader(x, latest)
    elitism = keep_better.current()
    for _ in search.iterations():
        order = values.argsort(kind="stable")
        producers = order[:first]
        scroungers = order[first:]
        p = kept.take(order, axis=0)
        worst = values.argmax()
        w = x[worst].copy()

        # Producers shrink towards the origin, or scatter at an alarm.
        if rng.random() < 0.8:
            moved = p[:first] * np.exp(-ranks[:first] / (rng.random((first, 1)) * planned))
        else:
            moved = p[:first] + rng.standard_normal((first, 1))
        x[producers] = moved = search.clip(moved)
        latest[producers] = yield moved

        # The better scroungers follow the best sparrow, and the starving half fly off.
        b = x[latest.argmin()]
        gaps = _signed_gaps(p[first:half], b, rng.random((half - first, search.dim)))
        following = b + gaps.sum(axis=1, keepdims=True) / search.dim
        starving = rng.standard_normal((n - half, 1)) * np.exp((w - p[half:]) / squared_ranks)
        x[scroungers] = moved = search.clip(np.concatenate([following, starving]))
        latest[scroungers] = yield moved

        # Scouts fly to the best point, or away from it if they are there.
        scouts = rng.permutation(n)[:scout_count]
        p = kept.take(scouts, axis=0)
        numbers = rng.standard_normal(p.shape), rng.random((len(p), 1))
        moved = _scout(p, values[scouts, None], best.x, best.value, w, values[worst], *numbers)
        x[scouts] = moved = search.clip(moved)
        latest[scouts] = yield moved

        kept, values = elitism(kept, values, x, latest)
        best.update(kept, values)


@shortcut()
def _signed_gaps(p: np.ndarray, best: np.ndarray, r: np.ndarray) -> np.ndarray:
    return choose(r < 0.5, -1.0, 1.0) * np.abs(p - best)


@shortcut()
def _scout(
    p: np.ndarray,
    values: np.ndarray,
    best: np.ndarray,
    least: float,
    worst: np.ndarray,
    most: float,
    n: np.ndarray,
    r: np.ndarray,
) -> np.ndarray:
    inwards = best + n * np.abs(p - best)
    away = p + (2 * r - 1) / (values - most + 1e-50) * np.abs(p - worst)
    return choose(values > least, inwards, away)
