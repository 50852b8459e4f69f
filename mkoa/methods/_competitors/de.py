"""Differential evolution: Storn and Price (1997), doi:10.1023/A:1008202821328."""

from collections.abc import Iterator

import numpy as np

from mkoa._speed.jit import choose, shortcut
from mkoa.methods._competitors.shared_steps import crossover_mask, keep_better, other_index
from mkoa.methods.search import Search, Steps


def de(search: Search) -> Steps:
    """DE/rand/1/bin, with the Yarpiz MATLAB version's settings, which fit the paper's Table A1."""
    x = search.sample()
    values = yield x
    elitism = keep_better.current()
    make_trials = _make_trials.current()
    for _ in search.iterations():
        picks = [np.arange(len(x))]
        for _ in range(3):  # three others for each individual, all different
            picks.append(other_index(search.rng, len(x), *picks))
        donors = np.array(picks[1:])
        f = search.rng.uniform(0.2, 0.8, x.shape)  # F, in each coordinate
        crossed = crossover_mask(search.rng, x.shape, 0.2)  # CR = 0.2
        for rows in _independent_stretches(donors):  # a better trial replaces its parent at once
            trials = search.clip(make_trials(x, donors, f, crossed, rows.start, rows.stop))
            trial_values = yield trials
            x[rows], values[rows] = elitism(x[rows], values[rows], trials, trial_values)


@shortcut()
def _make_trials(
    x: np.ndarray, donors: np.ndarray, f: np.ndarray, crossed: np.ndarray, start: int, stop: int
) -> np.ndarray:
    base, plus, minus = x[donors[0, start:stop]], x[donors[1, start:stop]], x[donors[2, start:stop]]
    return choose(crossed[start:stop], base + f[start:stop] * (plus - minus), x[start:stop])


def _independent_stretches(donors: np.ndarray) -> Iterator[slice]:
    """Runs of individuals that use no earlier one of the same run, and so can form one batch."""
    start = 0
    for i, (a, b, c) in enumerate(donors.T.tolist()):
        if start <= a < i or start <= b < i or start <= c < i:
            yield slice(start, i)
            start = i
    yield slice(start, donors.shape[1])
