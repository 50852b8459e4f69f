"""Another library's optimiser, under our count of evaluations."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from notebook_tools import assert_same_runs
from scipy import optimize

import mkoa

BOX = [(-5, 5)] * 3


@mkoa.wrap_optimizer
def evolution(fun, bounds, seed, popsize=5):
    optimize.differential_evolution(fun, bounds, seed=seed, popsize=popsize, tol=0, polish=False)


@mkoa.wrap_optimizer
def genetic(fun, bounds, seed, max_evals):
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.optimize import minimize
    from pymoo.problems.functional import FunctionalProblem

    problem = FunctionalProblem(len(bounds), fun, xl=bounds[:, 0], xu=bounds[:, 1])
    minimize(problem, GA(pop_size=20), ("n_eval", max_evals), seed=seed)


def run(solve, fun=sum, **settings):
    return mkoa.minimize(fun, BOX, method=mkoa.wrap_optimizer(solve), seed=0, **settings)


def test_it_evaluates_the_points_that_the_library_alone_would():
    seen, alone, seeds = [], [], []

    def solve(fun, bounds, seed):
        seeds.append(seed)
        evolution.solve(fun, bounds, seed)

    result = run(solve, lambda x: seen.append(x) or x @ x, max_evals=101)
    evolution.solve(lambda x: alone.append(x.copy()) or x @ x, BOX, seeds[0])
    assert result.nfev == 101 and np.array_equal(seen, alone[:101])
    assert result.fun == min(x @ x for x in seen) and "population" not in result.message


def test_scipy_and_pymoo_compete_with_workers_curves_and_the_store(tmp_path):
    entries = {"DE": evolution, "small DE": (evolution, {"popsize": 2}), "GA": genetic}
    problems = [mkoa.problem("cec2017", 5, dim=10), mkoa.problem("engineering", "spring")]
    settings = {"runs": 2, "max_evals": 333}
    with warnings.catch_warnings(action="error", category=UserWarning):
        table = mkoa.experiment(entries, problems, workers=2, store=tmp_path, **settings)
    assert set(table["nfev"]) == {333} and table["best"][:4].nunique() == 4
    assert all(curve[-1] == best for curve, best in zip(table["curve"], table["best"]))
    assert_same_runs(table, mkoa.experiment(entries, problems, workers=1, **settings))
    again = mkoa.experiment(entries, problems, workers=1, store=tmp_path, **settings)
    assert list(again["seconds"]) == list(table["seconds"])


def test_one_that_ends_early_starts_again_with_a_new_seed():
    calls = []

    def brief(fun, bounds, seed, max_evals):
        calls.append((seed, max_evals))
        assert fun(np.ones((4, 3))).tolist() == [3] * 4

    assert run(brief, max_evals=10).nfev == 10
    assert [left for _, left in calls] == [10, 6, 2] and len(dict(calls)) == 3
    assert run(evolution, max_iter=2, pop_size=7).nfev == 21


def catches_errors(fun, bounds, seed):
    while True:
        with suppress(Exception):
            fun(bounds[:, 0])


def in_threads(fun, bounds, seed):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(fun, np.zeros((50, 3))))


@pytest.mark.parametrize("solve", [catches_errors, in_threads, evolution])
def test_it_stops_at_the_budget_and_lets_an_objectives_error_through(solve):
    assert run(solve, max_evals=77).nfev == 77
    assert run(solve, max_evals=77, target=100).nfev == 1
    with pytest.raises(ValueError, match="could not convert"):
        run(solve, lambda x: float("oops"), max_evals=77)


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        (lambda fun, bounds: None, r"function of \(fun, bounds, seed\)"),
        ("de", r"function of \(fun, bounds, seed\)"),
        (optimize.differential_evolution, "third parameter of solve must be the seed"),
        (lambda fun, bounds, seed: None, "returned without calling fun"),
        (lambda fun, bounds, seed: fun([1, 2]), r"shape \(n, 3\)"),
        (lambda fun, bounds, seed: pickle.dumps(fun), "another process cannot be counted"),
    ],
)
def test_a_mistake_is_named(solve, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run(solve, max_evals=10)


def test_a_wrong_option_and_ask_and_tell_are_refused():
    with pytest.raises(ValueError, match="did you mean 'popsize'"):
        run(evolution, options={"popsiz": 3})
    with pytest.raises(ValueError, match="keeps its own loop"):
        mkoa.Optimizer(BOX, method=evolution)
