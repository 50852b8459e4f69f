"""`mkoa.experiment`: its table, its seeds and its mistakes."""

import numpy as np
import pandas as pd
import pytest
from notebook_tools import assert_same_runs
from numpy.testing import assert_array_equal
from small_experiments import BOX, from_cell, small

import mkoa


@pytest.mark.filterwarnings("error")
def test_one_seed_gives_one_table_whatever_the_workers_and_the_store(tmp_path):
    cell = from_cell(
        "centre = np.ones(2)\n"
        "class Bowl:\n"
        "    def __call__(self, x): return ((x - centre) ** 2).sum()\n"
        "def darts(search, *, count=1):\n"
        "    for _ in search.iterations(): yield search.sample(count)\n"
    )
    problems = [mkoa.problem("cec2017", 5, 10), mkoa.problem("engineering", "spring")]
    problems.append(mkoa.Problem(cell["Bowl"](), BOX, name="mine"))
    algorithms = {
        "M": "mkoa",
        "small": ("de", {"pop_size": 5}),
        "own": (cell["darts"], {"count": 4}),
    }
    alone = small(problems, algorithms)
    assert alone.groupby("algorithm").nfev.max().to_dict() == {"M": 152, "small": 15, "own": 8}
    assert_same_runs(small(problems, algorithms, workers=2), alone, check_exact=True)
    for workers in (2, 1):
        stored = small(problems, algorithms, workers=workers, store=tmp_path)
        assert_same_runs(stored, alone, check_exact=True)
    assert len(mkoa.read_store(tmp_path)) == len(pd.read_parquet(tmp_path)) == 27
    assert not set(small(problems, algorithms, seed=1).seed) & set(alone.seed)


def test_a_row_is_repeated_by_its_seed_and_holds_a_thinned_history():
    problem = mkoa.problem("cec2017", 5, 10)
    row = small(problem, "mkoa", max_iter=300).iloc[2]
    result = mkoa.minimize(problem, seed=row.seed, max_iter=300)
    assert (row.best, row.error) == (result.fun, result.fun - 500)
    assert_array_equal(row.x, result.x)
    assert 40 < len(row.curve) <= 64 and row.curve_nfev[[0, -1]].tolist() == [30, result.nfev]
    assert_array_equal(row.curve, result.history[np.isin(result.history_nfev, row.curve_nfev)])


def test_an_infeasible_run_never_looks_good():
    table = small(mkoa.Problem(sum, BOX, constraints=lambda x: 1.0))
    assert np.isinf(table.best).all() and (table.maxcv == 1).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": ["koa", "mkao"]}, "did you mean 'mkoa'"),
        ({"algorithms": ["koa", "KOA"]}, "2 times"),
        ({"algorithms": []}, "algorithms is empty"),
        ({"algorithms": {"a": "koa", "b": ("koa", {"reading": "x"})}}, "reading"),
        ({"algorithms": ["koa", "de"], "pop_size": 3}, "at least 4"),
        ({"problems": [sum]}, "mkoa.Problem"),
        ({"runs": 0}, "runs"),
        ({"runs": 10**6, "algorithms": ["koa", "de"]}, "over the limit"),
        ({"seed": np.random.default_rng(0)}, "seed"),
        ({"store": __file__}, "store"),
    ],
)
def test_bad_input_is_named_before_any_work(counted, arguments, message):
    problem, calls = counted
    with pytest.raises((ValueError, TypeError), match=message):
        small(**{"problems": problem, **arguments})
    assert not calls


def test_each_run_has_one_blas_thread():
    from threadpoolctl import threadpool_info, threadpool_limits

    def threads(x):
        return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")

    with threadpool_limits(2):  # whatever the environment asks for
        assert threads(None) == 2
        assert small(mkoa.Problem(threads, BOX), max_evals=1, runs=1).best[0] == 1
