"""Enhanced Jaya: Zhang, Chi and Mirjalili (2021), doi:10.1016/j.knosys.2021.107555."""

import numpy as np

from mkoa.methods.equations import elitism
from mkoa.methods.search import Search, Steps


def ejaya(search: Search) -> Steps:
    """As in its authors' code, every local move is measured from the last individual."""
    rng = search.rng
    x = past = search.sample()
    values = yield x
    for _ in search.iterations():
        # The local move: towards a blend of the best and the mean, and away from the worst's.
        up, down, renew = rng.random(3)
        mean = x.mean(axis=0)
        upper = (1 - up) * x[values.argmin()] + up * mean
        lower = (1 - down) * x[values.argmax()] + down * mean
        past = rng.permutation(x if renew < 0.5 else past)
        r1, r2 = rng.random((2, *x.shape))
        local = r1 * (upper - x[-1]) - r2 * (lower - x[-1])
        # The distant move: along the line to a member of a past population.
        distant = rng.standard_normal((len(x), 1)) * (past - x)

        trials = search.clip(x + np.where(rng.random((len(x), 1)) < 0.5, local, distant))
        trial_values = yield trials
        x, values = elitism(x, values, trials, trial_values)
