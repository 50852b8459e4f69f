"""The paper's suites and designs, against independent implementations and published values."""

import csv
import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mkoa
from mkoa._optional_libraries import import_minionpy
from mkoa.problems import engineering
from mkoa.problems._catalog import SUITES
from mkoa.problems._suites import basic, cec2017

minionpy = import_minionpy()
EVERY = [(suite, k) for suite, functions in SUITES.items() for k in functions]


def random_points(problem, count, seed=0):
    return np.random.default_rng(seed).uniform(*problem.bounds.T, (count, problem.dim))


def near_optima(problem):
    """Each component's shift itself, and points from 1e-9 to 10 away from it."""
    shifts = problem.fun.tables[0]
    steps = np.random.default_rng(1).normal(size=(7, 1, problem.dim))
    sizes = np.array([0, 1e-9, 1e-6, 1e-3, 0.1, 1, 10])[:, None, None]
    return (shifts + sizes * steps).reshape(-1, problem.dim)


@pytest.mark.parametrize("dim", [2, 10, 30, 50, 100])
def test_cec2017_agrees_with_minionpy(dim):
    checked_in_2d = [1, *range(3, 11), *range(23, 29)]  # minionpy refuses F21 and F22 there
    for k in checked_in_2d if dim == 2 else cec2017.FUNCTIONS:
        problem = mkoa.problem("cec2017", k, dim)
        points = np.vstack([random_points(problem, 20), near_optima(problem)])
        expected = minionpy.CEC2017Functions(function_number=k, dimension=dim)(points)
        assert_allclose(problem(points), expected, rtol=1e-9, err_msg=problem.name)


def test_levy_has_its_minimum_beside_the_shift():
    problem = mkoa.problem("cec2017", 9, 10)
    (shift,), (matrix,) = problem.fun.tables[:2]
    assert problem(shift + np.linalg.solve(matrix, np.ones(10))) == pytest.approx(900, abs=1e-9)


@pytest.mark.parametrize("k", range(1, 11))
def test_cec2019_agrees_with_minionpy(k):
    problem = mkoa.problem("cec2019", k)
    points = random_points(problem, 40) * np.logspace(-5, 0, 40)[:, None]
    points = np.vstack([points, near_optima(problem) if k > 3 else np.zeros(problem.dim)])
    expected = minionpy.CEC2019Functions(function_number=k, dimension=problem.dim)(points)
    assert_allclose(problem(points), expected, rtol=1e-9)


def test_the_port_agrees_with_its_values_under_octave():
    with (Path(__file__).parents[1] / "data" / "cec2019_port_values.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 50
    for row in rows:
        value = mkoa.problem("cec2019-port", row["function"])(list(map(float, row["x"].split())))
        assert value == pytest.approx(float(row["value"]), rel=1e-9), row["function"]


@pytest.mark.parametrize(("suite", "k"), EVERY)
def test_a_value_does_not_depend_on_its_batch(suite, k):
    problem = mkoa.problem(suite, k)
    points = random_points(problem, 21)
    points[3] *= 1e30  # sends its neighbours' cosines down the slow path
    with np.errstate(all="ignore"):
        together = problem(points)
        assert_array_equal([problem(x) for x in points], together)
        assert_array_equal(problem(points[::-1][:13]), together[::-1][:13])


@pytest.mark.parametrize("k", cec2017.FUNCTIONS)
def test_non_finite_and_extreme_points_give_what_the_c_code_gives(k):
    problem = mkoa.problem("cec2017", k, 10)
    points = random_points(problem, 6) * np.array([1e-310, 30, 1e3, 1e200, np.nan, np.inf])[:, None]
    expected = np.array(minionpy.CEC2017Functions(function_number=k, dimension=10)(points))
    values = problem(points)
    assert_allclose(values[:3], expected[:3], rtol=1e-7)
    assert_array_equal(np.isfinite(values), np.isfinite(expected))


@pytest.mark.parametrize("size", [1e-300, 1, 1e5, 1e11, 9e13, 2e14, 1e18, 1e150])
def test_the_fast_cosine_sine_and_remainder_match_numpy(size):
    from mkoa.problems._suites.cec import Basic, CecFunction, Component, Part

    points = np.random.default_rng(0).uniform(-size, size, (50, 2))
    for kind in (Basic.RIPPLES, Basic.SCHAFFER_F6, Basic.PORT_SCHAFFER_F6, Basic.SCHWEFEL):
        part = Part(kind, 0, 1 if kind == Basic.RIPPLES else 2, 1.0)
        compiled = CecFunction([Component(np.zeros(2), np.eye(2), [part])], bias=0)
        with np.errstate(all="ignore"):
            plain = getattr(basic, kind.name.lower())(points.T[: part.stop])
        assert_allclose(compiled(points), plain, rtol=1e-13, atol=1e-12, err_msg=kind.name)


@pytest.mark.parametrize(
    ("name", "design", "active"),
    [
        ("three_bar_truss", [0.788675, 0.408248], [0]),
        ("spring", [0.051689, 0.356718, 11.28897], [0, 1]),
        ("pressure_vessel", [0.778169, 0.384649, 40.319619, 200], [0, 1, 2]),
        ("pressure_vessel_discrete", [0.8125, 0.4375, 42.0984456, 176.6365958], [0, 2]),
    ],
)
def test_published_designs_have_their_published_cost(name, design, active):
    problem = mkoa.problem("engineering", name)
    assert problem(design) == pytest.approx(problem.optimum, rel=1e-5)
    g = engineering.DESIGNS[name][1](np.array(design)) / np.where("vessel" in name, 1e3, 1)
    assert list((abs(g) < 3e-5).nonzero()[0]) == active
    assert g.max() < 3e-5


def test_the_discrete_vessel_is_built_from_whole_plates():
    result = mkoa.minimize(mkoa.problem("engineering", "pressure_vessel_discrete"), seed=0)
    assert result.success and not (result.x[:2] % 0.0625).any()
    assert 6059.714335 * (1 - 1e-9) <= result.fun < 7500


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cec2017", 2), "withdrawn"),
        (("cec2017", 5, 17), "10, 30, 50 and 100"),
        (("cec2017", 11, 2), "F1 to F10"),
        (("cec2017", 31), "F1 to F30"),
        (("ce2017", 5), "did you mean 'cec2017'"),
        (("cec2019", 4, 30), "fixed dimension 10"),
        (("engineering", "sprng"), "did you mean 'spring'"),
    ],
)
def test_an_unknown_problem_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        mkoa.problem(*arguments)


def test_shapes_are_checked_before_compiled_code_reads_them():
    problem = mkoa.problem("CEC2017", "F5", 10)
    assert isinstance(problem(np.zeros(10, int)), float)
    assert problem(np.zeros((0, 10))).shape == (0,)
    for shape in [(9,), (10, 3), (2, 2, 10), ()]:
        with pytest.raises(ValueError, match=r"shape \(10,\)"):
            problem(np.zeros(shape))


@pytest.mark.filterwarnings("ignore:opfunu.s F12014 may not")
def test_an_opfunu_object_is_a_problem(tmp_path):
    with warnings.catch_warnings(action="ignore"):
        from opfunu.cec_based import F12014
    function = F12014(ndim=10)
    result = mkoa.minimize(function, max_iter=3, seed=0)
    assert result.fun == function.evaluate(result.x)
    for _ in range(2):
        table = mkoa.experiment("koa", [function], runs=1, max_iter=3, store=tmp_path)
    assert math.isclose(table.error[0], table.best[0] - 100)
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("name", SUITES["bias"])
def test_a_bias_problem_is_the_one_that_made_the_stored_runs(name):
    from mkoa.fair import bias as released

    ours, theirs = mkoa.problem("bias", name.upper()), released.problem(*name.split("/"))
    points = random_points(ours, 5)
    assert ours.name == name and (ours.bounds == theirs.bounds).all()
    assert ours(points) == pytest.approx(theirs(points), rel=1e-12)


@pytest.mark.parametrize("k", SUITES["cec2022"])
def test_cec2022_is_minionpys(k):
    ours, theirs = mkoa.problem("cec2022", k, 20), import_minionpy().CEC2022Functions(k, 20)
    points = random_points(ours, 3)
    assert ours.optimum == theirs.get_f_opt()
    assert list(ours(points)) == list(theirs(points.tolist()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cec2022", 13), "F1 to F12"),
        (("cec2022", 1, 30), "dimensions 10 and 20"),
        (("bias", "Ackley"), "did you mean 'Ackley/"),
    ],
)
def test_mistakes_in_the_further_suites(arguments, message):
    with pytest.raises(ValueError, match=message):
        mkoa.problem(*arguments)
