"""`mkoa.Planets`: its steps, and variants that are written with them."""

import inspect

import numpy as np
import pytest
from notebook_tools import definitions

import mkoa
from mkoa._fingerprint.digest import fingerprint
from mkoa.course.tracer import trace
from mkoa.methods import equations
from mkoa.methods.kepler import kepler as released

SMALL = {"seed": 0, "pop_size": 10, "max_iter": 40}
PROBLEM = mkoa.problem("cec2017", 5, 10)


def algorithm_3(search):
    planets = yield from mkoa.Planets.start(search, mkoa.Planets.good_points(search))
    for progress in search.iterations():
        yield from planets.oppose()
        yield from planets.move(progress, new_exploration=True)
        yield from planets.cloud(progress)


@pytest.mark.parametrize("problem", [PROBLEM, mkoa.problem("engineering", "spring")])
def test_the_public_steps_make_the_released_mkoa(problem):
    switches = dict.fromkeys(["good_point_set", "opposition", "cloud", "new_exploration"], True)
    settings = SMALL | {"x0": problem.bounds.mean(axis=1)}
    expected = mkoa.minimize(problem, method=released, options=switches, **settings)
    for method in (algorithm_3, "mkoa"):
        found = mkoa.minimize(problem, method=method, **settings)
        assert np.array_equal(found.history, expected.history) and (found.x == expected.x).all()


def started(positions):
    """Planets on x @ x, and a function that takes them through one step."""

    def take(steps):
        try:
            points = next(steps)
            steps.send((points**2).sum(axis=1))
        except StopIteration as end:
            return end.value

    search = mkoa.Optimizer([(-5, 5)] * 2, seed=0)._run.search
    return take(mkoa.Planets.start(search, positions)), take


def test_an_attempt_by_hand():
    planets, take = started([[1, 1], [2, 2], [9, 0]])
    assert list(planets.values) == [2, 8, 25]  # the stray start was clipped
    take(planets.attempt([[0, 1], [3, 3], [0, 5]]))
    assert planets.positions.tolist() == [[0, 1], [2, 2], [5, 0]]  # a tie does not move
    take(planets.attempt([[0, 0], [-9, 0]], who=[2, 1]))
    assert list(planets.values) == [1, 8, 0] and list(planets.sun) == [0, 0]
    take(planets.attempt([1, 1], who=planets.values > 5))
    assert list(planets.values) == [1, 2, 0]


def test_mistakes_are_named():
    planets, take = started(np.ones((3, 2)))
    with pytest.raises(ValueError, match=r"must have shape \(3, 2\)"):
        take(planets.attempt(np.ones((2, 2))))
    with pytest.raises(ValueError, match="twice"):
        take(planets.attempt(np.ones((2, 2)), who=[0, -3]))
    planets.positions, planets.values = np.ones((5, 2)), np.ones(5)
    with pytest.raises(ValueError, match="periods 5 entries"):
        take(planets.move(0.5))
    with pytest.raises(ValueError, match="at least 2"):
        started(np.ones((1, 2)))


def test_the_tutorials_variant_uses_public_names_and_can_be_traced():
    slingshot = definitions("31_your_algorithm").slingshot
    assert not [name for name in slingshot.__code__.co_names if name.startswith("_")]
    run = trace(PROBLEM, slingshot, **SMALL)
    assert run.result.nfev == 10 + 40 * 12 and len(run.iteration_starts()) == 40
    for attempt, following in zip(run.stage("attempt"), run.stage("moves")[1:]):
        assert attempt.kept.sum() == (attempt.values != following.values).sum()


def test_a_variant_runs_on_workers_and_is_stored(tmp_path):
    slingshot = definitions("31_your_algorithm").slingshot
    settings = {"runs": 2, "max_iter": 5, "store": tmp_path, "progress": False}
    first = mkoa.experiment(slingshot, PROBLEM, workers=2, **settings)
    files = sorted(tmp_path.iterdir())
    again = mkoa.experiment(slingshot, PROBLEM, workers=1, **settings)
    assert files and sorted(tmp_path.iterdir()) == files and again["best"].equals(first["best"])


def test_the_store_sees_through_the_lazy_name_to_the_equations(monkeypatch):
    assert "mkoa.Planets" in inspect.getsource(algorithm_3)
    before = fingerprint(algorithm_3)
    monkeypatch.setattr(equations, "cycle", lambda progress, tc: -1)
    assert before and fingerprint(algorithm_3) != before
