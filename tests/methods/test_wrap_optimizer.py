"""Another library's optimiser, under our count of evaluations."""

import multiprocessing
import os
import pickle
import queue
import random
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.pool import ThreadPool

import joblib
import numpy as np
import pytest
from manual_examples import ROOT, examples_on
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


def catches_everything(fun, bounds, seed):
    while True:
        try:
            time.sleep(0.0001)
            fun(bounds[:, 0])
        except BaseException:
            pass


def catches_everything_twice(fun, bounds, seed):
    while True:
        with suppress(BaseException):
            catches_everything(fun, bounds, seed)


def in_a_thread_pool(fun, bounds, seed):
    with ThreadPool(4) as pool:
        while True:
            pool.map(fun, np.zeros((50, 3)))


def in_joblibs_threads(fun, bounds, seed):
    while True:
        joblib.Parallel(2, backend="threading")(joblib.delayed(fun)(x) for x in np.zeros((50, 3)))


def catches_errors_in_a_pool(fun, bounds, seed):
    def guarded(x):
        with suppress(Exception):
            return fun(x)

    with ThreadPool(4) as pool:
        while True:
            pool.map(guarded, np.zeros((50, 3)))


def in_a_pool_of_its_own(fun, bounds, seed):
    points, values = queue.Queue(), queue.Queue()

    def work():
        while (x := points.get()) is not None:
            values.put(fun(x))

    threading.Thread(target=work, daemon=True).start()
    try:
        while True:
            points.put(bounds[:, 0])
            values.get()
    finally:
        points.put(None)


def in_an_endless_thread(fun, bounds, seed):
    thread = threading.Thread(target=catches_errors, args=(fun, bounds, seed), daemon=True)
    thread.start()
    thread.join()


def run_or_time_out(*arguments, **settings):
    """`run`, in a thread that can be left behind if it hangs."""
    pool = ThreadPool(1)
    try:
        return pool.apply_async(run, arguments, settings).get(timeout=20)
    finally:
        pool.close()


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")  # SystemExit
@pytest.mark.parametrize(
    "solve",
    [
        evolution,
        catches_errors,
        catches_everything,
        catches_everything_twice,
        in_threads,
        in_a_thread_pool,
        in_joblibs_threads,
        catches_errors_in_a_pool,
        in_a_pool_of_its_own,
        in_an_endless_thread,
    ],
)
def test_it_stops_at_the_budget_and_lets_an_objectives_error_through(solve):
    assert run_or_time_out(solve, max_evals=77).nfev == 77
    assert run_or_time_out(solve, max_evals=77, target=100).nfev == 1
    with pytest.raises(ValueError, match="could not convert"):
        run_or_time_out(solve, lambda x: float("oops"), max_evals=77)


def test_a_library_that_stops_may_take_its_time_to_clean_up():
    steps = []

    def solve(fun, bounds, seed):
        try:
            catches_errors(fun, bounds, seed)
        finally:
            time.sleep(0.2)
            steps.append("saved")

    assert run(solve, max_evals=5).nfev == 5 and steps == ["saved"]


def test_an_interruption_keeps_the_trace_function_of_a_debugger():
    def debugger(*_):
        return None

    before = sys.gettrace()
    sys.settrace(debugger)
    try:
        run(catches_everything, max_evals=5)
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(before)


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
def test_a_forked_process_cannot_evaluate():
    def solve(fun, bounds, seed):
        child = multiprocessing.get_context("fork").Process(target=fun, args=([0, 0, 0],))
        child.start()
        child.join()
        assert child.exitcode == 1
        fun([0, 0, 0])

    run(solve, max_evals=1)


@mkoa.wrap_optimizer
def ignores_its_seed(fun, bounds, seed):
    fun(np.random.uniform(-4, 4, (5, 3)) + random.random())  # noqa: NPY002


def test_a_seed_repeats_a_run_that_uses_the_global_generators():
    def states():
        return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002

    def best(seed):
        return mkoa.minimize(sum, BOX, method=ignores_its_seed, seed=seed, max_evals=20).fun

    before = states()
    table = mkoa.experiment(
        ignores_its_seed, mkoa.Problem(sum, BOX), runs=2, max_evals=20, workers=1
    )
    assert [best(seed) for seed in table["seed"].to_numpy()] == list(table["best"])
    assert [best(seed) for seed in table["seed"]] == list(table["best"])
    assert best(np.random.default_rng(1)) == best(np.random.default_rng(1))
    with pytest.raises(ZeroDivisionError):
        run(ignores_its_seed, lambda x: 1 / 0)
    assert states() == before
    rng = np.random.default_rng(1)
    assert best(rng) != best(rng) and best(None) != best(None)


@pytest.mark.parametrize("nothing", [np.empty((0, 3)), []], ids=["array", "list"])
def test_an_empty_batch_has_no_values(nothing):
    def solve(fun, bounds, seed):
        assert fun(nothing).shape == (0,)
        fun(bounds[:, 0])

    result = run(solve, max_evals=3)
    assert (result.nfev, result.nit) == (3, 3)


def test_the_manuals_vectorized_de_evaluates_its_points_when_the_batch_is_square():
    (example,) = [
        code for code in examples_on(ROOT / "docs/variants.md")["python"] if "def evolution" in code
    ]
    manual, seen = {"mkoa": mkoa}, []
    exec(example, manual)
    box = np.array([(10 * k, 10 * k + 1) for k in range(6)])
    settings = {"method": manual["evolution"], "options": {"popsize": 1}, "max_evals": 60}
    mkoa.minimize(lambda x: seen.append(x) or sum(x), box, seed=0, **settings)
    assert ((box[:, 0] < seen) & (seen < box[:, 1])).all()  # transposed points would be clipped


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
