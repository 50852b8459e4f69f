"""PSO against Tables 5 and 6 of Mirjalili et al., Advances in Engineering Software 69 (2014).

The settings are those of the PSO in that paper's toolbox: 30 particles, 500 iterations, an inertia
from 0.9 to 0.2, and speeds of at most 6. With such speeds, F2 and F9 depend on what a particle
does at a wall, which the paper does not say, so they are left out.
"""

import numpy as np
import pytest

import mkoa


def squares(x):
    return (x**2).sum(axis=0)


def rosenbrock(x):
    return squares(10 * (x[1:] - x[:-1] ** 2)) + squares(x[:-1] - 1)


def ackley(x):
    ripple = np.cos(2 * np.pi * x).mean(axis=0)
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt(squares(x) / 30)) - np.exp(ripple)


def griewank(x):
    return squares(x) / 4000 + 1 - np.cos(x.T / np.sqrt(np.arange(1, 31))).prod(axis=1)


# The function, its bound, and the published mean and standard deviation of 30 runs at D = 30.
PUBLISHED = {
    "F1": (squares, 100, 0.000136, 0.000202),
    "F3": (lambda x: squares(x.cumsum(axis=0)), 100, 70.12562, 22.11924),
    "F4": (lambda x: abs(x).max(axis=0), 100, 1.086481, 0.317039),
    "F5": (rosenbrock, 30, 96.71832, 60.11559),
    "F8": (lambda x: -(x * np.sin(abs(x) ** 0.5)).sum(axis=0), 500, -4841.29, 1152.814),
    "F10": (ackley, 32, 0.276015, 0.50901),
    "F11": (griewank, 600, 0.009215, 0.007724),
}


def rms_z(runs=10, **changes):
    gaps = []
    for fun, bound, mean, std in PUBLISHED.values():
        problem = mkoa.Problem(fun, [(-bound, bound)] * 30, vectorized=True)
        options = {"w_end": 0.2, "speed_limit": 6 / (2 * bound), **changes}
        ours = [mkoa.minimize(problem, method="pso", options=options, seed=k) for k in range(runs)]
        values = np.array([result.fun for result in ours])
        error = np.sqrt(values.var(ddof=1) / runs + std**2 / 30)
        gaps.append((values.mean() - mean) / error)
    return np.sqrt(np.mean(np.square(gaps)))


@pytest.mark.full
def test_pso_fits_the_published_means_and_a_wrong_inertia_does_not():
    assert rms_z() < 2.2 < rms_z(runs=5, w_end=0.9)
