"""Objectives, constraints and integrality, in the forms that other libraries give them."""

import warnings

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import mkoa

BOX = [(-5, 5)] * 2
SHORT = {"seed": 0, "max_evals": 1500}


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_value_is_missing(vectorized):
    settings = {**SHORT, "vectorized": vectorized}
    result = mkoa.minimize(lambda x: (np.ma.sqrt(x[0]) - 2) ** 2 + 7, BOX[:1], **settings)
    assert (result.fun, result.x[0]) == pytest.approx((7, 4), abs=1e-3)
    limit = lambda x: [np.ma.sqrt(x[0]) - 9, x[0] - 9]  # noqa: E731
    assert 0 <= mkoa.minimize(lambda x: x[0], BOX[:1], constraints=limit, **settings).fun < 1e-3


@pytest.mark.parametrize("indices", [[2], [0], [0, 1, 2], 2, [-1]])
def test_indices_are_not_taken_for_integrality(indices):
    with pytest.raises(ValueError, match="integrality.*not indices"):
        mkoa.minimize(bowl, [(-5, 5)] * 3, integrality=indices)


def test_a_lone_1_makes_every_variable_whole_and_says_so():
    with pytest.warns(UserWarning, match="makes all 2 whole"):
        assert mkoa.Problem(bowl, BOX, integrality=[1]).steps.tolist() == [1, 1]


@pytest.mark.parametrize("dim", [2, 30])
def test_code_for_rows_is_refused_when_the_batch_is_square(dim):
    def by_rows(x):
        return (x**2).sum(axis=1)

    box = [(-5, 5)] * dim
    settings = {"method": "gwo" if dim > 2 else "woa", "pop_size": dim, "vectorized": True}
    with pytest.raises(ValueError, match="a point a column"):
        mkoa.minimize(by_rows, box, **settings)
    with pytest.raises(ValueError, match="a point a column"):
        mkoa.Problem(by_rows, box, vectorized=True)(np.eye(dim))
    with pytest.raises(ValueError, match="vectorized constraints"):
        mkoa.minimize(bowl, box, constraints=by_rows, **settings)
    result = mkoa.minimize(bowl, box, max_iter=3, **settings)
    assert result.fun == pytest.approx(bowl(result.x)) and result.nfev == 3 * dim


@pytest.mark.parametrize("collect", [set, iter, lambda items: dict(enumerate(items)).values()])
def test_constraints_come_in_any_collection(collect):
    limits = collect([LinearConstraint([[1, 0]], 2), NonlinearConstraint(lambda x: x[1], 3, 9)])
    assert mkoa.minimize(bowl, BOX, constraints=limits, **SHORT).x == pytest.approx([2, 3], abs=0.1)


def test_a_problem_that_hides_its_constraints_in_a_penalty_is_refused():
    class LikeEnoppy:
        bounds, n_fe, evaluate, get_cons = BOX, 0, bowl, bowl

    with pytest.raises(TypeError, match="constraints=p.get_cons"):
        mkoa.minimize(LikeEnoppy())


def test_opfunus_cec_functions_come_with_a_warning():
    with warnings.catch_warnings(action="ignore"):
        from opfunu.cec_based import F12022
    with pytest.warns(UserWarning, match="may not be the official"):
        mkoa.minimize(F12022(ndim=10), max_evals=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("optimum", [0, 1e-12, 100, -100])
def test_a_value_below_the_stated_optimum_is_noticed(optimum):
    def below(by):
        return mkoa.Problem(lambda x: optimum - by * (abs(optimum) or 1), BOX, optimum=optimum)

    mkoa.minimize(below(1e-10), max_evals=1)
    with pytest.warns(UserWarning, match="below the stated optimum"):
        mkoa.minimize(below(1e-8), max_evals=1)
    with pytest.warns(UserWarning, match="below the stated optimum"):
        mkoa.experiment("random", below(1e-8), runs=1, max_evals=1)


def test_constraint_values_are_at_most_zero_where_they_hold():
    constraints = [
        lambda x: [x[0] - 3, x[1] - 1],
        {"type": "ineq", "fun": lambda x: x[0] + 4},
        {"type": "eq", "fun": lambda x: x[0] - x[1]},
    ]
    problem = mkoa.Problem(sum, [(0, 5)] * 2, constraints=constraints)
    assert list(problem.constraint_values([1, 3])) == [-2, 2, -5, 2]
    assert mkoa.Problem(sum, [(0, 5)] * 2).constraint_values([1, 3]).size == 0
    with pytest.raises(ValueError, match=r"shape \(2,\)"):
        problem.constraint_values([1])


def test_variables_have_names():
    box = [(0, 5)] * 2
    assert mkoa.Problem(sum, box).variable_names == ["x1", "x2"]
    assert mkoa.Problem(sum, box, variables=("w", "h")).variable_names == ["w", "h"]
    for wrong in (["w"], ["w", "w"], "wh"):
        with pytest.raises(ValueError, match="2 different names"):
            mkoa.Problem(sum, box, variables=wrong)
