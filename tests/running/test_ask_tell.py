"""`mkoa.Optimizer`: missing values, and saving it in the middle of a run."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import mkoa

BOX = [(-5, 5)] * 2
ADAPTERS = ["cmaes", "jso", "lsrtde", "scipy-de"]


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


@pytest.mark.parametrize(
    "values",
    [
        np.ma.array([-9.0, 2.0], mask=[True, False]),
        [np.ma.masked, 2],
        [None, 2.0],
        pd.array([None, 2], dtype="Int64"),
        [pd.NA, 2],
    ],
    ids=repr,
)
def test_tell_takes_a_missing_value_for_a_failure(values):
    for told in ((values,), ([-9, 2], values)):
        optimizer = mkoa.Optimizer(BOX, method="random", pop_size=2)
        second = optimizer.ask()[1]
        optimizer.tell(*told)
        assert optimizer.result().fun == 2
        assert_array_equal(optimizer.result().x, second)


@pytest.mark.parametrize("flags", [[True, False], np.array([True, False]), [[0.5, True]] * 2])
def test_tell_refuses_booleans_for_constraints(flags):
    optimizer = mkoa.Optimizer(BOX, method="random", pop_size=2)
    optimizer.ask()
    with pytest.raises(TypeError, match="constraint_values.*not booleans"):
        optimizer.tell([1, 2], flags)
    assert optimizer.result().nfev == 0


def finish(optimizer, batches=-1):
    asked = []
    while not optimizer.done and len(asked) != batches:
        asked.append(optimizer.ask())
        optimizer.tell(bowl(asked[-1].T), asked[-1][:, 1] - 0.5)
    return asked


@pytest.mark.parametrize("method", sorted(set(mkoa.algorithms()) - set(ADAPTERS)))
def test_a_pickled_optimizer_goes_on_with_the_same_points(method):
    settings = {"constraints": lambda x: x[0] - 3, "integrality": [True, False], "x0": [0, 0]}
    optimizer = mkoa.Optimizer(BOX, method=method, max_evals=300, pop_size=12, **settings)
    finish(optimizer, 3)
    pending = optimizer.ask()
    twin = pickle.loads(pickle.dumps(copy.deepcopy(optimizer)))
    for each in (optimizer, twin):
        each.tell(bowl(pending.T))
    assert_array_equal(np.vstack(finish(twin)), np.vstack(finish(optimizer)))
    np.testing.assert_equal(
        dict(pickle.loads(pickle.dumps(twin)).result()), dict(optimizer.result())
    )


def test_an_optimizer_resumes_in_another_process_even_if_its_generator_is_shared():
    rng = np.random.default_rng(0)
    optimizer = mkoa.Optimizer(BOX, seed=rng, method="de")
    for _ in range(3):
        optimizer.tell(bowl(optimizer.ask().T) + rng.normal())
    code = "import pickle, sys; o = pickle.load(sys.stdin.buffer); o.tell(o.ask()[:, 0]); "
    code += "print(o.ask().tolist())"
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(optimizer))
    optimizer.tell(optimizer.ask()[:, 0])
    assert printed.decode().strip() == str(optimizer.ask().tolist())


def test_an_optimizer_that_cannot_be_replayed_says_so_and_keeps_its_best():
    def unruly(search):
        for _ in search.iterations():
            yield np.random.default_rng().random((3, 2))

    optimizer = mkoa.Optimizer(BOX, method=unruly)
    finish(optimizer, 2)
    with pytest.raises(ValueError, match="search.rng") as caught:
        pickle.loads(pickle.dumps(optimizer))
    assert caught.value.mkoa_result.fun == optimizer.result().fun
