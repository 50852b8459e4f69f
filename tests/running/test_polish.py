"""The local search that can end a run."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.optimize import NonlinearConstraint, rosen

import mkoa

BOX = [(-2, 2)] * 3
CIRCLE = NonlinearConstraint(lambda x: x @ x, 1, 1)


@pytest.mark.parametrize("seed", range(5))
def test_equalities_are_solved_by_default(seed):
    settings = {"seed": seed, "max_evals": 2000}
    circle = mkoa.minimize(sum, BOX[:2], constraints=CIRCLE, **settings)
    assert circle.success and circle.fun == pytest.approx(-np.sqrt(2), abs=1e-4)
    parabola = {"type": "eq", "fun": lambda x: x[1] - x[0] ** 2}
    result = mkoa.minimize(
        lambda x: x[0] ** 2 + (x[1] - 1) ** 2, [(-1, 1)] * 2, constraints=parabola, **settings
    )
    assert result.success and result.fun == pytest.approx(0.75, abs=1e-4)


@pytest.mark.parametrize("method", mkoa.algorithms())
def test_polish_is_counted_keeps_to_its_budget_and_only_helps(method):
    seen = []

    def counted(x):
        seen.append(x)
        return rosen(x)

    settings = {"method": method, "seed": 1, "integrality": [False, False, True]}
    plain = mkoa.minimize(rosen, BOX, max_iter=10, **settings)
    polished = mkoa.minimize(counted, BOX, max_iter=10, polish=True, **settings)
    assert plain.nfev < polished.nfev == len(seen) <= 1.1 * plain.nfev
    assert polished.fun == rosen(polished.x) == polished.history[-1] <= plain.fun
    assert {x[2] for x in seen[plain.nfev :]} == {plain.x[2]}
    assert np.abs(seen).max() <= 2

    seen.clear()
    limited = mkoa.minimize(counted, BOX, max_evals=205, polish=True, **settings)
    assert 185 < limited.nfev == len(seen) <= 205


def test_who_polishes_unasked():
    problem = mkoa.Problem(sum, BOX[:2], constraints=CIRCLE)
    settings = {"runs": 1, "max_evals": 600, "workers": 1}
    for polish, asked in (False, {}), (True, {"polish": True}):
        row = mkoa.experiment("mkoa", problem, **settings, **asked).iloc[0]
        assert_array_equal(
            row.x, mkoa.minimize(problem, seed=row.seed, max_evals=600, polish=polish).x
        )
        assert (row.best < -1.414) == polish

    optimizer = mkoa.Optimizer(BOX[:2], constraints=CIRCLE, seed=0, max_evals=600)
    while not optimizer.done:
        optimizer.tell(optimizer.ask().sum(axis=1))
    assert optimizer.result().fun == mkoa.minimize(problem, seed=0, max_evals=600, polish=False).fun

    disc = {"constraints": NonlinearConstraint(lambda x: x @ x, 0, 1), "seed": 0, "max_evals": 600}
    default, off, on = (mkoa.minimize(sum, BOX, polish=p, **disc) for p in (None, False, True))
    assert default.fun == off.fun > on.fun == pytest.approx(-np.sqrt(3)) and on.x @ on.x <= 1


def test_the_store_keeps_polished_runs_apart(tmp_path):
    settings = {"runs": 1, "max_evals": 600, "workers": 1, "store": tmp_path}
    problem = mkoa.Problem(rosen, BOX)
    best = [mkoa.experiment("koa", problem, polish=p, **settings).best[0] for p in (0, 1, 0, 1)]
    assert best[0] == best[2] > best[1] == best[3] and len(mkoa.read_store(tmp_path)) == 2


@pytest.mark.parametrize(("unit", "length"), [(1e-18, 1), (1e12, 1), (1, 1e-9), (1, 1e9)])
def test_units_do_not_matter(unit, length):
    circle = NonlinearConstraint(lambda x: x @ x / length**2, 1, 1)
    box = [(-2 * length, 2 * length)] * 2
    result = mkoa.minimize(lambda x: unit * x.sum(), box, constraints=circle, seed=0, max_evals=999)
    assert result.fun / unit / length == pytest.approx(-np.sqrt(2), abs=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("constraints", [(), CIRCLE, lambda x: 1.0, lambda x: np.nan])
@pytest.mark.parametrize(
    "fun",
    [lambda x: 7, lambda x: np.nan, lambda x: np.nan if x[0] > 0 else -x[0], lambda x: round(x[0])],
)
def test_polish_survives_what_has_no_gradient(fun, constraints):
    settings = {"seed": 0, "max_iter": 8, "constraints": constraints}
    plain, polished = (mkoa.minimize(fun, BOX, polish=p, **settings) for p in (False, True))
    assert polished.maxcv < plain.maxcv or not polished.fun > plain.fun


def test_no_budget_is_kept_for_a_polish_that_could_do_nothing():
    assert mkoa.minimize(rosen, BOX, max_evals=200, polish=True, integrality=True).nfev == 200
    assert mkoa.minimize(rosen, BOX, max_evals=40, polish=True).nfev == 40


def test_bad_polish_is_refused():
    with pytest.raises(TypeError, match="polish must be True or False"):
        mkoa.minimize(rosen, BOX, polish="no")
    with pytest.raises(ValueError, match="polish.*over the limit"):
        mkoa.minimize(rosen, BOX * 2000, polish=True)


def quicken_g12(problem):
    """pymoo tries all 729 balls of the feasible region, but only the nearest one counts."""

    def evaluate(x, out, *_, **__):
        out["F"] = -1 + 0.01 * ((x - 5) ** 2).sum(axis=1)
        out["G"] = ((x - x.round().clip(1, 9)) ** 2).sum(axis=1) - 0.0625

    points = np.random.default_rng(0).uniform(0, 10, (1000, 3))
    before = problem.evaluate(points)
    problem._evaluate = evaluate
    assert np.allclose(problem.evaluate(points), before, rtol=0, atol=1e-14)


def cec2006(number):
    """pymoo's problem and its best known value. One call gives the objective and constraints."""
    from pymoo.problems import get_problem

    theirs = get_problem(f"g{number}")
    if number == 12:
        quicken_g12(theirs)
    latest = {}

    def part(name, columns):
        if columns.tobytes() not in latest:
            latest.clear()
            with np.errstate(all="ignore"):
                latest[columns.tobytes()] = theirs.evaluate(columns.T, return_as_dictionary=True)
        return latest[columns.tobytes()][name].T

    constraints = [lambda x: part("G", x)] if theirs.n_ieq_constr else []
    if theirs.n_eq_constr:
        constraints.append(NonlinearConstraint(lambda x: part("H", x), 0, 0))
    box = np.column_stack(theirs.bounds())
    ours = mkoa.Problem(lambda x: part("F", x), box, constraints=constraints, vectorized=True)
    return ours, theirs.pareto_front().item()


@pytest.mark.full
@pytest.mark.parametrize(("method", "least"), [("mkoa", 49), ("mkoa-plus", 54)])
def test_polish_solves_most_of_cec2006(method, least):
    solved = 0
    for problem, optimum in map(cec2006, range(1, 25)):
        for seed in range(3):
            result = mkoa.minimize(problem, method=method, seed=seed, max_evals=20_000, polish=True)
            assert result.nfev <= 20_000
            solved += result.success and result.fun - optimum <= 1e-4  # the competition's rule
    print(f"{method} solves {solved} of 72")
    assert solved >= least


def test_a_polish_that_stops_early_gives_its_reason():
    result = mkoa.minimize(lambda x: x @ x, BOX, seed=0, max_evals=6000, polish=True)
    assert result.nfev < 6000 and "is spent" not in result.message
    assert f"found no better point, and left {6000 - result.nfev} of" in result.message
