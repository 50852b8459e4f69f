"""`mkoa.minimize`: budgets, options, callbacks and mistakes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeResult,
    differential_evolution,
    rosen,
)

import mkoa

BOX = [(0, 2), (0, 2)]


def never(x):
    raise AssertionError("work started before the input was checked")


@pytest.mark.parametrize(
    ("method", "nfev"),
    [("koa", 15030), ("mkoa", 30530), ("koa1", 15030), ("koa2", 30030), ("koa3", 15530)]
    + [("dbo", 15030), ("woa", 15000), ("gwo", 15000), ("ssa", 25030), ("gto", 45030)]
    + [("koa4", 15030), ("vppso", 15015)],
)
def test_evaluations_at_the_defaults(method, nfev):
    sizes = []
    result = mkoa.minimize(
        lambda x: sizes.append(x.shape[1]) or rosen(x), BOX, method=method, vectorized=True
    )
    assert isinstance(result, OptimizeResult)
    assert (result.nfev, sum(sizes), result.nit) == (nfev, nfev, 500)


def test_mkoa_is_koa_with_four_switches():
    switches = dict.fromkeys(["good_point_set", "opposition", "cloud", "new_exploration"], True)
    whole = mkoa.minimize(rosen, BOX, seed=0, max_iter=10)
    built = mkoa.minimize(rosen, BOX, seed=0, max_iter=10, method="koa", options=switches)
    assert_array_equal(whole.history, built.history)


def test_every_option_changes_the_run():
    changes = [{}, {"reading": "printed"}, {"opposition": "random"}, {"en": "std"}, {"en": 0.01}]
    changes += [{"en": lambda progress: 1 - progress}, {"he_ratio": 1}, {"mu0": 5}, {"gamma": 1}]
    changes += [{"tc": 1}, {"new_exploration": False}, {"good_point_set": False}]
    problem = mkoa.problem("cec2017", 1, 10)
    found = {mkoa.minimize(problem, seed=0, max_iter=60, options=o).fun for o in changes}
    assert len(found) == len(changes)


def test_schedules_stretch_to_fit_the_evaluations():
    seen = []
    mkoa.minimize(rosen, BOX, max_evals=640, options={"en": lambda p: seen.append(p) or 0.1})
    assert_allclose(seen, (30 + 61 * np.arange(10)) / 640)


def test_a_generator_seed_is_advanced():
    rng = np.random.default_rng(5)
    first, second = (mkoa.minimize(rosen, BOX, seed=rng, max_iter=3).fun for _ in range(2))
    assert second != first == mkoa.minimize(rosen, BOX, seed=5, max_iter=3).fun


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": None}, "bounds are needed"),
        ({"bounds": []}, "bounds are empty"),
        ({"bounds": [(0, 1), (3, 2)]}, r"bounds\[1\].*greater"),
        ({"bounds": [(0, np.inf)]}, r"bounds\[0\].*finite"),
        ({"bounds": [(0, 1), (np.nan, 1)]}, r"bounds\[1\].*finite"),
        ({"bounds": [(0, None)]}, r"bounds\[0\].*finite"),
        ({"bounds": [(-1e308, 1e308)]}, "too large"),
        ({"bounds": (0, 1)}, r"shape \(D, 2\)"),
        ({"bounds": np.broadcast_to([0, 1], (10**10, 2))}, "over the limit"),
        ({"bounds": [(0, 1)] * 1000, "pop_size": 10**5}, "over the limit"),
        ({"pop_size": 10**12}, "pop_size is over the limit"),
        ({"pop_size": 2.5}, "pop_size must be a whole number"),
        ({"max_iter": 0}, "max_iter must be at least 1"),
        ({"max_evals": np.inf}, "max_evals must be a whole number"),
        ({"method": "mkao"}, "did you mean 'mkoa'"),
        ({"method": print}, "generator function"),
        ({"options": {"gama": 1}}, "did you mean 'gamma'"),
        ({"options": {"reading": "print"}}, "did you mean 'printed'"),
        ({"options": {"mu0": -1}}, "mu0"),
        ({"options": {"cloud": "false"}}, "cloud"),
        ({"seed": -1}, "seed"),
        ({"x0": [1, 3]}, r"x0\[1\].*outside"),
        ({"x0": [1]}, r"x0 must have shape \(2,\)"),
        ({"integrality": [True] * 3}, "integrality"),
        ({"bounds": [(0.2, 0.8)], "integrality": [True]}, "whole number between"),
        ({"constraints": [3]}, "constraints"),
        ({"constraints": {"type": "inequ", "fun": sum}}, "did you mean 'ineq'"),
        ({"constraints": LinearConstraint([[1, 2, 3]], 0, 1)}, "3 columns"),
        ({"constraints": lambda x: x[0] > 1}, "real numbers"),
        ({"workers": 0}, "workers"),
        ({"callback": 3}, "callback"),
    ],
)
def test_bad_input_is_named_before_any_work(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mkoa.minimize(never, **{"bounds": BOX, **arguments})


@pytest.mark.parametrize(
    ("fun", "vectorized", "message"),
    [
        (lambda x: x, False, r"shape \(2,\)"),
        (lambda x: None, False, "got None"),
        (lambda x: "1", False, "real number"),
        (lambda x: 1j, False, "real number"),
        (lambda x: x.sum(axis=1), True, r"shape \(30,\), got shape \(2,\)"),
    ],
)
def test_a_wrong_return_value_is_named(fun, vectorized, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mkoa.minimize(fun, BOX, vectorized=vectorized)


def shifted_rosen(x, shift, scale):
    return scale * rosen(x - shift)


@pytest.mark.parametrize(
    "arguments",
    [
        {"args": (0.25, 2.0)},
        {"bounds": Bounds([0, 0], [0.5, 2])},
        {"constraints": LinearConstraint([[1, 1]], -np.inf, 1.9)},
        {"constraints": LinearConstraint(sparse.csr_array([[1.0, 1.0]]), -np.inf, 1.9)},
        {"constraints": [NonlinearConstraint(lambda x: [x[0] * x[1], x[1]], [1.5, 0], [4, 1.3])]},
        {"constraints": Bounds([0, 1.5], [2, 2])},
        {"integrality": [True, False], "args": (0.3, 1.0)},
        {"x0": [0.1, 0.1]},
        {"vectorized": True, "constraints": NonlinearConstraint(lambda x: x[:1] + x[1:], 0, 1)},
    ],
    ids=lambda arguments: "+".join(arguments),
)
@pytest.mark.filterwarnings("ignore:differential_evolution")
def test_a_scipy_call_moves_over(arguments):
    arguments = {"bounds": BOX, "args": (0.0, 1.0), "seed": 1, **arguments}
    theirs = differential_evolution(shifted_rosen, **arguments, tol=1e-7, atol=1e-12, polish=False)
    ours = mkoa.minimize(shifted_rosen, **arguments, max_iter=200)
    assert ours.success
    assert_allclose(ours.x, theirs.x, atol=2e-3)


def test_constraint_dicts_and_the_equality_tolerance():
    line = {"type": "eq", "fun": lambda x, total: x.sum() - total, "args": (1,)}
    right = {"type": "ineq", "fun": lambda x: x[0] - 0.7}
    result = mkoa.minimize(lambda x: x @ x, BOX, constraints=[line, right], seed=0, method="shade")
    assert result.success and result.x[0] >= 0.7 and abs(result.x.sum() - 1) <= 1e-4
    assert_allclose(result.x, [0.7, 0.3], atol=0.02)
    loose = mkoa.Problem(lambda x: x @ x, BOX, constraints=line, equality_tol=0.2)
    assert_allclose(mkoa.minimize(loose, seed=0, max_iter=150).x, [0.4, 0.4], atol=0.01)


def test_callbacks_take_both_of_scipys_forms():
    old, new = [], []

    def modern(intermediate_result):
        new.append(intermediate_result)
        if intermediate_result.nit == 3:
            raise StopIteration

    whole = mkoa.minimize(
        rosen, BOX, seed=0, max_iter=5, callback=lambda xk, convergence: old.append(rosen(xk))
    )
    stopped = mkoa.minimize(rosen, BOX, seed=0, max_iter=5, callback=modern)
    assert whole.success and old == whole.history[1:].tolist()
    assert [state.fun for state in new] == old[:3]
    assert (stopped.nit, stopped.nfev, stopped.success) == (3, 30 + 3 * 61, False)
    assert_array_equal(rosen(new[0].population.T), new[0].population_energies)


def test_workers_do_not_change_the_result():
    batches = []

    def own_map(function, points):
        batches.append(len(points))
        return list(map(function, points))

    alone, *shared = (
        mkoa.minimize(
            lambda x, k: k * rosen(x), BOX, args=(2,), seed=0, max_iter=3, workers=workers
        )
        for workers in (1, 2, own_map)
    )
    assert [result.fun for result in shared] == [alone.fun] * 2 and sum(batches) == alone.nfev
    with pytest.warns(UserWarning, match="overrides vectorized"):
        mkoa.minimize(rosen, BOX, max_iter=1, workers=map, vectorized=True)


def test_an_own_algorithm_takes_options_and_cannot_leave_the_box():
    def wild(search, *, reach=1.0):
        for _ in search.iterations():
            yield np.array([[reach, np.nan], [-np.inf, 0.5]])

    result = mkoa.minimize(lambda x: -x[0], BOX, method=wild, options={"reach": 9}, max_iter=4)
    assert (result.x.tolist(), result.nfev) == ([2, 0], 8)


def endless(search):
    while True:
        yield search.sample(1)


def idle(search):
    yield search.sample()
    for _ in search.iterations():
        pass


def flat(search):
    yield search.low


@pytest.mark.parametrize(
    ("method", "limit", "message"),
    [(endless, None, "never end"), (idle, 100, "never end"), (flat, None, r"shape \(n, 2\)")],
)
def test_a_faulty_own_algorithm_is_explained(method, limit, message):
    with pytest.raises(ValueError, match=message):
        mkoa.minimize(sum, BOX, method=method, max_evals=limit)


def test_ask_and_tell_survives_mistakes_and_takes_measured_constraints():
    optimizer = mkoa.Optimizer(BOX, seed=0, max_iter=40)
    with pytest.raises(ValueError, match="ask"):
        optimizer.tell([1.0])
    first = optimizer.ask()
    with pytest.raises(ValueError, match=r"shape \(30,\)"):
        optimizer.tell([1.0, 2.0])
    assert_array_equal(optimizer.ask(), first)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.tell(points.sum(axis=1), constraint_values=1 - points[:, 0])
    assert 1 <= optimizer.result().fun < 1.05
    with pytest.raises(ValueError, match="done"):
        optimizer.ask()
