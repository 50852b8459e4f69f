"""Selective opposition GWO: Dhargupta et al. (2020), doi:10.1016/j.eswa.2020.113389."""

import numpy as np

from mkoa.methods._competitors.gwo import Pack
from mkoa.methods.search import Search, Steps


def sogwo(search: Search) -> Steps:
    """As in its authors' code, a wolf is measured against the first, and flips one coordinate."""
    n = search.pop_size
    least = search.low
    most = search.high
    x = search.sample()
    pack = Pack(search.dim)
    for progress in search.iterations():
        least = np.fmin(least, x[1:].min(axis=0))
        most = np.fmax(most, x[1:].max(axis=0))
        x = search.clip(x)
        values = yield x
        pack.update(x, values)

        # A wolf that Spearman's formula finds unlike the first flips its first near coordinate.
        a = 2 * (1 - progress)
        gaps = abs(x[0] - x[3:])
        correlation = 1 - 6 * (gaps**2).sum(axis=1) / (n * (n**2 - 1))
        flipped = ((correlation <= 0) & (gaps < a).any(axis=1)).nonzero()[0]
        j = (gaps[flipped] < a).argmax(axis=1)
        x[3 + flipped, j] = most[j] + least[j] - x[3 + flipped, j]
        x = pack.hunt(x, a, search.rng)
