"""`propose`, `keep`, `feasible` and the settings of `Planets`."""

import warnings

import numpy as np
import pytest

import mkoa
from mkoa.methods.draws import Draws

BOX = [(-5, 7)] * 4
TRUSS = mkoa.problem("engineering", "three_bar_truss")


def bowl(x):
    return (x - 1) @ (x - 1)


def points_of(method, fun=bowl, **settings):
    """Every point that a run evaluates."""
    seen = []
    settings = {"seed": 3, "max_iter": 12, "pop_size": 8} | settings
    mkoa.minimize(lambda x: seen.append(x) or fun(x), BOX, method=method, **settings)
    return np.array(seen)


def in_two_steps(search, reading="code", new_exploration=False, given=()):
    planets = yield from mkoa.Planets.start(search, reading=reading)
    for progress in search.iterations():
        yield from planets.attempt(planets.propose(progress, new_exploration, **dict(given)))


def started(action, problem=None, **settings):
    """What `action` returns for the first planets."""
    found = []

    def method(search):
        found.append(action((yield from mkoa.Planets.start(search))))

    problem = problem or mkoa.Problem(bowl, BOX)
    mkoa.minimize(problem, method=method, **{"seed": 0, "pop_size": 6} | settings)
    return found[0]


@pytest.mark.parametrize("reading", ["code", "printed"])
@pytest.mark.parametrize("new_exploration", [False, True])
@pytest.mark.parametrize("fun", [bowl, lambda x: bowl(x) // 20], ids=["smooth", "with ties"])
def test_propose_and_attempt_make_koas_run(reading, new_exploration, fun):
    options = {"reading": reading, "new_exploration": new_exploration}
    ours = points_of(in_two_steps, fun, options=options)
    assert np.array_equal(ours, points_of("koa", fun, options=options))


def test_they_make_it_under_constraints_integers_and_a_cut_batch_too():
    settings = {"constraints": sum, "integrality": [1, 0, 0, 0], "max_evals": 75, "x0": [0] * 4}
    assert np.array_equal(points_of(in_two_steps, **settings), points_of("koa", **settings))


def test_propose_evaluates_nothing_and_moves_nobody():
    def propose(planets):
        before = planets.positions.copy()
        trials = planets.propose(0.5)
        return trials.shape, planets._search.nfev, np.array_equal(before, planets.positions)

    assert started(propose) == ((6, 4), 6, True)


def test_given_numbers_enter_the_equations():
    def distance_moves(planets):
        given = {"orbits": False, "redraws": False, "u1": [1, 0, 0, 0], "a": 1, "b": [2] * 6}
        trials = planets.propose(0, a2=-2, r_eta=0.5, r_reach=2.0, **given)
        return trials, planets.positions, planets.sun

    trials, x, sun = started(distance_moves)
    centre = (x + sun + x[1]) / 3
    expected = (centre + np.e * (centre - x[2])).clip(-5, 7)  # eta = -0.5, so h = e
    expected[:, 0] = x[:, 0]
    assert trials == pytest.approx(expected)


@pytest.mark.parametrize("name", ["mu", "a2", *Draws._fields])
def test_every_given_quantity_changes_the_run(name):
    value = 1 if name in ("a", "b", "orbits", "redraws") else 0.37
    changed = points_of(in_two_steps, options={"given": {name: value}})
    assert not np.array_equal(changed, points_of("koa"))


def test_move_takes_given_quantities_and_draws_the_same_numbers():
    def with_mu(search):
        planets = yield from mkoa.Planets.start(search)
        for progress in search.iterations():
            yield from planets.move(progress, mu=0.3 * np.exp(-15 * progress))

    assert np.array_equal(points_of(with_mu), points_of("koa", options={"mu0": 0.3}))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"r_pul": 1}, "did you mean 'r_pull'"),
        ({"r_pull": np.ones((6, 4))}, r"one for each planet: shape \(6,\), not \(6, 4\)"),
        ({"u": np.ones(6)}, r"each coordinate of each planet: shape \(6, 4\)"),
        ({"a": 6}, "indices of planets, 0 to 5"),
        ({"b": 0.5}, "indices of planets"),
        ({"orbits": 0.3}, "True or False"),
        ({"r_pull": np.nan}, "r_pull holds NaN"),
        ({"r_pull": "levy"}, "r_pull must be a number"),
        ({"mu": -0.1}, "mu must be finite and between 0"),
        ({"mu": np.ones(6)}, "mu must be a number"),
    ],
)
def test_a_wrong_given_quantity_is_refused(given, message):
    with pytest.raises((TypeError, ValueError), match=message):
        started(lambda planets: planets.propose(0, **given))


@pytest.mark.parametrize("who", [[4, 1, 2], np.arange(6) % 2 == 0, slice(3)])
def test_keep_takes_each_planets_orbit_along(who):
    def keep(planets):
        names = ["positions", "values", "eccentricities", "periods"]
        before = [getattr(planets, name)[who] for name in names]
        planets.keep(who)
        after = [getattr(planets, name) for name in names]
        return all(map(np.array_equal, before, after)), planets.propose(0).shape

    assert started(keep) == (True, (3, 4))


@pytest.mark.parametrize("who", [[0], [], [0, 9], [0.5, 1], [True, False]])
def test_keep_refuses_too_few_planets_or_unknown_ones(who):
    with pytest.raises((ValueError, IndexError), match="at least 2|indices or a mask of 6"):
        started(lambda planets: planets.keep(who))


def test_feasible_agrees_with_the_constraints():
    x, feasible = started(lambda p: (p.positions, p.feasible), TRUSS, pop_size=40)
    expected = [TRUSS.constraint_values(point).max() <= 0 for point in x]
    assert list(feasible) == expected and 0 < sum(expected) < 40
    assert started(lambda p: p.feasible, mkoa.Problem(lambda x: np.inf, BOX)).all()


@pytest.mark.parametrize(
    ("name", "value"),
    [("mu0", 5), ("gamma", 1), ("tc", 1), ("en", "std"), ("en_scale", 3), ("he_ratio", 2)],
)
def test_a_setting_can_be_changed_after_the_start(name, value):
    def method(search, at_start=(), later=()):
        planets = yield from mkoa.Planets.start(search, **dict(at_start))
        for setting in later:
            setattr(planets, *setting)
        for progress in search.iterations():
            yield from planets.move(progress)
            yield from planets.cloud(progress)

    changed = points_of(method, options={"later": [(name, value)]})
    assert np.array_equal(changed, points_of(method, options={"at_start": {name: value}}))
    assert not np.array_equal(changed, points_of(method))
    with pytest.raises(ValueError, match=name):
        points_of(method, options={"later": [(name, -1)]})


@pytest.mark.parametrize("name", ["reading", "equations"])
def test_what_cannot_change_is_refused(name):
    with pytest.raises(AttributeError, match=name):
        started(lambda planets: setattr(planets, name, None))


def spread_of_values(search, only_feasible=False):
    planets = yield from mkoa.Planets.start(search)
    planets.values[planets.feasible if only_feasible else slice(None)].std()


@pytest.mark.parametrize("workers", [1, 2])
def test_arithmetic_on_the_values_of_infeasible_planets_gives_one_warning(workers):
    with pytest.warns(UserWarning, match=r"near 1e293.*planets\.feasible") as caught:
        mkoa.experiment(spread_of_values, TRUSS, runs=3, workers=workers)
    assert len(caught) == 1


def test_right_code_under_constraints_gives_no_warning():
    with warnings.catch_warnings(action="error"):
        mkoa.minimize(TRUSS, method=spread_of_values, options={"only_feasible": True}, seed=0)
        mkoa.minimize(TRUSS, method=in_two_steps, max_iter=20, seed=0)


def fails_at_once(x):
    raise KeyError


@pytest.mark.parametrize(
    "settings",
    [{"max_evals": 16}, {"max_evals": 20}, {"target": 1e9}, {"callback": lambda *_: True}],
)
@pytest.mark.parametrize("fun", [bowl, fails_at_once])
def test_an_algorithm_is_closed_when_its_run_ends(settings, fun):
    events, alive = [], []

    def method(search):
        alive.append(search)  # so that the garbage collector cannot do the closing
        try:
            for _ in search.iterations():
                yield search.sample()
                yield search.sample()
        finally:
            events.append("closed")

    try:
        mkoa.minimize(fun, BOX, method=method, pop_size=8, **settings)
    except KeyError:
        assert fun is fails_at_once
    assert events == ["closed"]


def test_an_algorithm_that_refuses_to_close_keeps_its_result():
    def stubborn(search):
        try:
            for _ in search.iterations():
                yield search.sample()
        finally:
            raise OSError("disk")

    with pytest.warns(UserWarning, match="could not be closed.*disk"):
        assert mkoa.minimize(bowl, BOX, method=stubborn, max_evals=40).nfev == 40


@pytest.mark.parametrize("step", ["move", "oppose", "cloud", "attempt", "attempt by some"])
def test_no_step_writes_into_arrays_that_a_variant_has_kept(step):
    improved = []

    def comparing(search):
        planets = yield from mkoa.Planets.start(search)
        steps = {
            "move": planets.move,
            "oppose": lambda _: planets.oppose(),
            "cloud": planets.cloud,
            "attempt": lambda _: planets.attempt(search.sample()),
            "attempt by some": lambda _: planets.attempt(search.sample(3), [5, 2, 3]),
        }
        for progress in search.iterations():
            kept = planets.positions, planets.values
            copies = [array.copy() for array in kept]
            yield from steps[step](progress)
            assert all(map(np.array_equal, kept, copies))
            improved.append((planets.values < kept[1]).any())

    mkoa.minimize(sum, [(0, 1)] * 2, method=comparing, max_iter=20, seed=0)
    assert any(improved)


def test_numbers_that_could_belong_to_planets_or_to_variables_are_refused():
    def propose(planets, u1):
        planets.keep(range(4))  # as many as there are variables
        return planets.propose(0, orbits=False, u1=u1) == planets.positions

    mask = np.array([1, 0, 0, 1])
    with pytest.raises(ValueError, match=r"shape \(N, 1\).*shape \(1, D\)"):
        started(lambda planets: propose(planets, mask))
    assert started(lambda planets: propose(planets, mask[:, None]))[[0, 3]].all()
    assert started(lambda planets: propose(planets, mask[None]))[:, [0, 3]].all()


def test_zeros_and_ones_that_could_be_a_mask_are_refused():
    with pytest.raises(ValueError, match="indices or a mask"):
        started(lambda planets: planets.keep(1 * (planets.values < np.median(planets.values))))
    for repeated in ([0, 0, 1, 1, 2, 2], [0, 1, 1]):
        kept = started(lambda planets, who=repeated: planets.keep(who) or planets.values)
        assert len(kept) == len(repeated) and len(set(kept)) == len(set(repeated))


def test_a_number_in_the_place_of_new_exploration_is_refused():
    with pytest.raises(ValueError, match="new_exploration"):
        started(lambda planets: planets.propose(0, 0.05))
