"""A slip in the arguments is refused, or the result points it out."""

import warnings

import numpy as np
import pytest

import mkoa

BOX = [(-5, 5)] * 2
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


@pytest.mark.parametrize(
    "bounds",
    [
        ([-5, -5], [5, 5]),
        [[0, 0], [1, 2]],
        ([-5, 0], [5, 10]),
        [[-5, 0], [5, 10]],
        (np.zeros(2), np.ones(2)),
        [np.array([-5, 0]), np.array([5, 10])],
    ],
    ids=str,
)
def test_lower_and_upper_for_two_variables_get_a_warning(bounds):
    with pytest.warns(UserWarning, match=r"list\(zip\(lower, upper\)\)"):
        mkoa.minimize(bowl, bounds, max_iter=1)


@pytest.mark.parametrize("bounds", [([-5] * 3, [5] * 3), ([0, -5], [5, 5]), ([0], [1])], ids=str)
def test_other_lower_and_upper_bounds_are_refused_with_the_right_form(bounds):
    with pytest.raises(ValueError, match=r"list\(zip\(lower, upper\)\)"):
        mkoa.minimize(bowl, bounds, max_iter=1)


@pytest.mark.parametrize("bounds", [[(0, 1), (2, 3)], ((0, 1), (2, 3)), [(1, 1), (0, 3)]], ids=str)
def test_ordinary_pairs_get_no_warning(bounds):
    with warnings.catch_warnings(action="error"):
        assert mkoa.minimize(bowl, bounds, max_iter=1).success


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("kind", [list, tuple])
def test_a_boolean_among_the_constraints_is_refused(kind, vectorized):
    with pytest.raises(TypeError, match="not booleans"):
        mkoa.minimize(
            bowl, BOX, constraints=lambda x: kind([x[1] >= 2, x[0] - 3]), vectorized=vectorized
        )


@pytest.mark.parametrize("dim", [1, 2])
def test_tell_refuses_the_points_and_loses_nothing(dim):
    optimizer = mkoa.Optimizer([(-5, 5)] * dim, seed=0)
    points = optimizer.ask()
    values = bowl(points.T)
    with pytest.raises(ValueError, match="not the points"):
        optimizer.tell(points, values)
    optimizer.tell(values)
    assert optimizer.result().fun == values.min()


def test_maximize_gets_the_advice_to_negate():
    with pytest.raises(TypeError, match="negate the objective"):
        mkoa.minimize(bowl, BOX, maximize=True)


@pytest.mark.parametrize("method", ["mkoa", "koa", "pso", "mkoa-plus", "lshade"])
def test_a_population_that_is_too_large_for_the_budget_is_pointed_out(method):
    def message(**settings):
        return mkoa.minimize(bowl, [(-5, 5)] * 10, method=method, seed=0, **settings).message

    assert "too large for this budget" in message(max_evals=100)
    assert "too large" not in message(max_evals=6000)


def test_300_evaluations_need_a_smaller_population():
    assert "pop_size" in mkoa.minimize(bowl, BOX, max_evals=300).message
    assert "pop_size" not in mkoa.minimize(bowl, BOX, max_evals=300, pop_size=10).message
