"""The two equations of MKOA's paper that explain a strategy, and that the optimiser never needs."""

import numpy as np

from mkoa.methods.equations import Numbers


def discrepancy_bound(n: Numbers, c: float, epsilon: float) -> Numbers:
    """Eq. 27: the most that the discrepancy of n good points can be; c stands for C(r, epsilon)."""
    return c * n ** (-1.0 + epsilon)


def certainty(x: Numbers, ex: Numbers, width: Numbers) -> Numbers:
    """Eq. 33: how typical of its cloud the drop x is, from 0 to 1. Its own En' is the width."""
    return np.exp(-((x - ex) ** 2) / (2 * width**2))
