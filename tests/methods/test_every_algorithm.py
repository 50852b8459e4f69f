"""What must hold for every algorithm."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import mkoa
from mkoa.methods._registry import METHODS

pytestmark = [
    pytest.mark.parametrize("method", mkoa.algorithms()),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]
BOX = [(-5, 5)] * 3


class Watched:
    """An objective that keeps every point that it is given."""

    def __init__(self, fun=lambda x: float(((x - 1) ** 2).sum())):
        self.fun, self.points, self.values = fun, [], []

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.fun(x))
        return self.values[-1]

    def stayed_in(self, bounds):
        low, high = np.array(bounds, dtype=float).T
        return ((low <= self.points) & (self.points <= high)).all()


def run(fun, method, bounds=BOX, **settings):
    return mkoa.minimize(fun, bounds, method=method, **{"seed": 0, "max_evals": 1000, **settings})


def test_the_budget_is_met_and_the_best_point_evaluated_is_reported(method):
    fun = Watched()
    result = run(fun, method.upper())
    assert result.nfev == len(fun.points) == 1000 and result.success
    assert result.fun == min(fun.values) == fun.fun(result.x) == result.history[-1]
    best_by_then = np.minimum.accumulate(fun.values)[result.history_nfev - 1]
    assert_array_equal(result.history, best_by_then)
    assert result.fun < 2  # a random point scores 28 on average


def test_one_seed_gives_one_result_and_the_global_state_is_untouched(method):
    np.random.seed(1)  # noqa: NPY002
    before = np.random.get_state()[1].copy(), np.random.get_state()[2]  # noqa: NPY002
    first = run(Watched(), method, max_evals=300)
    assert_array_equal(np.random.get_state()[1], before[0])  # noqa: NPY002
    assert np.random.get_state()[2] == before[1]  # noqa: NPY002
    np.random.seed(2)  # noqa: NPY002
    assert_array_equal(run(Watched(), method, max_evals=300).x, first.x)
    assert run(Watched(), method, max_evals=300, seed=1).fun != first.fun


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_half_the_box_is_undefined(method, bad):
    fun = Watched(lambda x: bad if x[0] < 0 else float(((x - 1) ** 2).sum()))
    result = run(fun, method)
    assert result.success and result.fun == np.nanmin(fun.values) < 3 and fun.stayed_in(BOX)


@pytest.mark.parametrize("constant", [np.nan, 0.0, 1e308])
def test_a_constant_objective(method, constant):
    fun = Watched(lambda x: constant)
    result = run(fun, method, max_evals=400)
    assert fun.stayed_in(BOX) and result.nfev == 400 and np.isfinite(result.x).all()
    assert result.success != np.isnan(constant) and ("NaN" in result.message) != result.success


def test_an_objective_may_change_its_argument_and_return_an_array(method):
    def careless(x):
        value = ((x - 1) ** 2).sum(keepdims=True)
        x[:] = 1e9
        return value

    tidy = run(Watched(), method, max_evals=300)
    assert_array_equal(run(careless, method, max_evals=300).x, tidy.x)


def test_the_users_exception_comes_through(method):
    def failing(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as caught:
        run(failing, method)
    assert caught.traceback[-1].name == "failing"


@pytest.mark.parametrize(
    "bounds",
    [
        [(2, 2), (-5, 5)],
        [(2, 2)],
        [(0, 3)],
        pytest.param([(-1, 2)] * 1000, marks=pytest.mark.full),
        [(1e-12, 2e-12), (-1e12, 1e15)],
    ],
    ids=["fixed", "all fixed", "D=1", "D=1000", "sizes"],
)
def test_awkward_boxes(method, bounds):
    fun = Watched()
    assert run(fun, method, bounds, max_evals=150).success and fun.stayed_in(bounds)


def test_rows_and_columns_are_never_swapped(method):
    weights, bounds = np.arange(30.0), [(-1, 1)] * 30
    by_point = mkoa.Problem(lambda x: np.max(weights * x), bounds)
    by_batch = mkoa.Problem(lambda x: np.max(weights[:, None] * x, axis=0), bounds, vectorized=True)
    results = [run(problem, method, None, max_evals=200) for problem in (by_point, by_batch)]
    assert_array_equal(results[0].x, results[1].x)


def test_the_least_population_works_and_a_smaller_one_is_refused(method):
    least = METHODS[method].least_pop_size
    assert run(Watched(), method, pop_size=least, max_evals=None, max_iter=20).success
    with pytest.raises(ValueError, match=f"pop_size must be at least {least}"):
        run(Watched(), method, pop_size=least - 1)


def test_integer_variables(method):
    fun, bounds = Watched(), [(-2.6, 3.7), (-5, 5)]
    result = run(fun, method, bounds, integrality=[True, False], max_evals=300)
    assert set(np.array(fun.points)[:, 0]) <= {-2, -1, 0, 1, 2, 3} and result.x[0] == 1
    assert_array_equal(result.x, fun.points[np.argmin(fun.values)])


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_best_feasible_point_is_reported_at_any_scale(method, scale):
    fun = Watched(lambda x: scale * float(x[0]))
    result = run(fun, method, constraints=lambda x: 2 - x[0], max_evals=400)
    assert result.success and result.maxcv == 0
    assert result.fun == fun.fun(result.x) == scale * min(x[0] for x in fun.points if x[0] >= 2)


def test_constraints_that_nothing_satisfies(method):
    fun = Watched()
    result = run(fun, method, constraints=lambda x: 1 + abs(x[0] + 3), max_evals=400)
    assert not result.success and "feasible" in result.message and result.fun == fun.fun(result.x)
    assert result.maxcv == pytest.approx(min(1 + abs(x[0] + 3) for x in fun.points))


def test_ctrl_c_keeps_the_best_point_even_of_an_unfinished_batch(method):
    def countdown(x):
        if len(fun.points) == 75:
            raise KeyboardInterrupt
        return -len(fun.points)

    fun = Watched(countdown)
    result = run(fun, method)
    assert (result.fun, result.nfev, result.success) == (-74, 74, False)
    assert_array_equal(result.x, fun.points[73])


def test_x0_is_evaluated_first_and_a_callback_can_stop_the_run(method):
    fun = Watched()
    result = run(fun, method, x0=[1, 1, 1], callback=lambda intermediate_result: True)
    assert fun.points[0].tolist() == [1, 1, 1]
    assert (result.fun, result.nit, result.success) == (0, 1, False)


def test_ask_and_tell_gives_the_result_of_minimize(method):
    if METHODS[method].needs:
        with pytest.raises(ValueError, match="no ask and tell"):
            mkoa.Optimizer(BOX, method=method)
        return
    fun, optimizer = Watched(), mkoa.Optimizer(BOX, method=method, seed=0, max_evals=300)
    while not optimizer.done:
        optimizer.tell([fun(x) for x in optimizer.ask()])
    assert_array_equal(optimizer.result().history, run(fun, method, max_evals=300).history)


INTERVALS = st.tuples(st.floats(-1e9, 1e9), st.floats(-1e9, 1e9)).map(sorted).map(tuple)


@settings(max_examples=12)
@given(
    bounds=st.lists(INTERVALS, min_size=1, max_size=4),
    pop_size=st.integers(4, 12),
    max_evals=st.integers(1, 120),
    answers=st.lists(st.floats(), min_size=1, max_size=7),
    seed=st.integers(0, 2**32),
)
def test_any_box_budget_and_values(method, bounds, pop_size, max_evals, answers, seed):
    fun = Watched(lambda x: answers[len(fun.points) % len(answers)])
    result = run(fun, method, bounds, pop_size=pop_size, max_evals=max_evals, seed=seed)
    assert result.nfev == len(fun.points) == max_evals and fun.stayed_in(bounds)
    assert result.history[-1] == min((v for v in fun.values if not np.isnan(v)), default=np.inf)
