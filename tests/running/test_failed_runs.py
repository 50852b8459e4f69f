"""A run that fails or is stopped loses nothing that was computed."""

import numpy as np
import pytest

import mkoa

BOX = [(-5, 5)] * 2
ADAPTERS = ["cmaes", "jso", "lsrtde", "scipy-de"]


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


def failing_at(call, error):
    seen = []

    def objective(x):
        if len(seen) == call - 1:
            raise error
        seen.append(bowl(x))
        return seen[-1]

    return objective, seen


@pytest.mark.parametrize("method", ["mkoa", *ADAPTERS])
def test_a_failure_comes_through_with_all_that_was_paid_for(method):
    objective, seen = failing_at(500, OSError("licence server"))
    with pytest.raises(OSError, match="licence server") as caught:
        mkoa.minimize(objective, BOX, method=method, seed=0)
    kept = caught.value.mkoa_result
    assert (kept.nfev, kept.fun, kept.success) == (499, min(seen), False)
    assert bowl(kept.x) == kept.fun and str(kept.fun) in caught.value.__notes__[0]


@pytest.mark.parametrize("method", ["mkoa", *ADAPTERS])
def test_stop_iteration_ends_a_run_like_ctrl_c(method):
    objective, seen = failing_at(37, StopIteration())
    result = mkoa.minimize(objective, BOX, method=method, seed=0)
    assert (result.nfev, result.fun, result.success) == (36, min(seen), False)


def test_a_failure_in_a_worker_loses_no_other_value_of_its_batch():
    first = mkoa.Optimizer(BOX, seed=0).ask()
    with pytest.raises(ZeroDivisionError) as caught:
        mkoa.minimize(lambda x: 1 / int(any(x != first[3])) * bowl(x), BOX, seed=0, workers=2)
    kept = caught.value.mkoa_result
    assert (kept.nfev, kept.fun) == (29, bowl(np.delete(first, 3, axis=0).T).min())
    assert "<lambda>" in str(caught.value.__cause__)


def test_a_failed_experiment_carries_its_finished_runs():
    objective, seen = failing_at(25, OSError("mine"))
    with pytest.raises(RuntimeError, match="best of its 4 evaluations") as caught:
        mkoa.experiment("random", mkoa.Problem(objective, BOX), max_evals=10, workers=1)
    assert caught.value.mkoa_result.best.tolist() == [min(seen[:10]), min(seen[10:20])]


def test_an_experiment_that_fails_at_once_carries_an_empty_table():
    with pytest.raises(RuntimeError) as caught:
        mkoa.experiment("random", mkoa.Problem(lambda x: 1 / 0, BOX), max_evals=10, workers=1)
    assert caught.value.mkoa_result.best.tolist() == []
