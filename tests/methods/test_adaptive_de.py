"""JADE, SHADE and L-SHADE against figures published independently of the paper.

Table A1 prints weaker results for JADE and L-SHADE than ours, so it cannot be their test.
"""

import math

import numpy as np
import pytest

import mkoa
from mkoa._optional_libraries import import_minionpy

minionpy = import_minionpy()
pytestmark = pytest.mark.full
RUNS = 10


def sphere(x):
    return (x**2).sum(axis=0)


def rastrigin(x):
    return (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=0)


def ackley(x):
    bowl = -20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=0)))
    return bowl - np.exp(np.cos(2 * np.pi * x).mean(axis=0)) + 20 + math.e


def cec2014(number):
    function = minionpy.CEC2014Functions(function_number=number, dimension=10)
    return mkoa.Problem(
        lambda x: function(x.T.tolist()), [(-100, 100)] * 10, vectorized=True, optimum=100 * number
    )


def errors(method, problem, **budget):
    found = [mkoa.minimize(problem, method=method, seed=k, **budget).fun for k in range(RUNS)]
    return np.array(found) - problem.optimum


def assert_agrees(ours, mean, std, published_runs):
    """Within three standard errors; a tiny error within a factor of 10, or better."""
    print(f"ours {ours.mean():.3g} ({ours.std(ddof=1):.2g}), published {mean} ({std})")
    if mean < 1e-3:
        assert ours.mean() <= 10 * mean
    else:
        standard_error = math.sqrt(ours.var(ddof=1) / len(ours) + std**2 / published_runs)
        assert abs(ours.mean() - mean) <= 3 * standard_error


# CEC2014: Tanabe and Fukunaga (2014), Table I. CEC2017: github.com/snenovgmailcom/
# lshade_hazard_project, experiments/README.md, which is not peer-reviewed. Both have 51 runs.
@pytest.mark.parametrize(
    ("year", "number", "mean", "std"),
    [
        (2014, 1, 0, 0),
        (2014, 9, 2.3, 0.84),
        (2014, 11, 32, 38),
        (2014, 13, 0.052, 0.015),
        (2014, 15, 0.37, 0.069),
        (2017, 1, 0, 0),
        (2017, 5, 2.91, 0.88),
        (2017, 7, 12.27, 0.69),
        (2017, 10, 32, 44),
    ],
)
def test_lshade_meets_its_published_errors(year, number, mean, std):
    problem = cec2014(number) if year == 2014 else mkoa.problem("cec2017", number, dim=10)
    ours = errors("lshade", problem, pop_size=180, max_evals=100_000)
    assert_agrees(np.where(ours < 1e-8, 0, ours), mean, std, published_runs=51)


# Tanabe and Fukunaga (2013), Table III, taken as 50 runs.
@pytest.mark.parametrize(
    ("method", "function", "reach", "generations", "mean", "std"),
    [
        ("jade", sphere, 100, 1500, 1.3e-54, 9.2e-54),
        ("jade", rastrigin, 5.12, 1000, 1.4e-4, 6.5e-5),
        ("jade", ackley, 32, 500, 3.0e-9, 2.2e-9),
        ("shade", sphere, 100, 1500, 1.0e-70, 4.4e-70),
        ("shade", rastrigin, 5.12, 1000, 1.6e-2, 7.4e-3),
        ("shade", ackley, 32, 500, 2.5e-10, 9.4e-11),
    ],
)
def test_jade_and_shade_meet_their_published_errors(
    method, function, reach, generations, mean, std
):
    problem = mkoa.Problem(function, [(-reach, reach)] * 30, vectorized=True, optimum=0)
    ours = errors(method, problem, pop_size=100, max_iter=generations)
    assert_agrees(ours, mean, std, published_runs=50)
