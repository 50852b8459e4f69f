"""The option `equations`: it reaches every equation, and no other algorithm."""

import inspect
import math
from functools import partial
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notebook_tools import assert_same_runs

import mkoa
from mkoa._files import NOTEBOOKS
from mkoa._speed import jit
from mkoa.experiments._arguments import read_pairings
from mkoa.methods import _messages
from mkoa.methods import equations as eq
from mkoa.methods.draws import Draws

PROBLEM = mkoa.problem("cec2017", 5, dim=2)
SMALL = {"max_iter": 10, "pop_size": 8}
USED = [
    name
    for name, function in vars(eq).items()
    if inspect.isfunction(function) and function.__module__ == eq.__name__
    if name not in ("certainty", "discrepancy_bound")
]
SCALE = 0.5
TABLE = {"scale": 0.5}
compiling = pytest.mark.skipif(not jit.COMPILING, reason="needs numba")


@pytest.fixture(autouse=True)
def nothing_said_yet():
    _messages._print_once.cache_clear()


def points_of(method="koa", problem=PROBLEM, **equations):
    seen = []
    watched = mkoa.Problem(lambda x: seen.append(x) or problem(x), problem.bounds)
    options = {"equations": equations} if equations else {}
    mkoa.minimize(watched, method=method, options=options, seed=1, **SMALL)
    return np.array(seen)


def half(value):
    return SCALE * value


def short_reach(eta, r):
    return half(np.exp(-eta * r))


def from_a_table(eta, r):
    return TABLE["scale"] * np.exp(-eta * r)


def with_short_reach():
    """The same change, made without the option."""
    with mock.patch.object(eq, "reach", short_reach), pytest.warns(UserWarning):
        return points_of()


def disturbed(name):
    """The equation with another result, in a form that is never compiled."""
    original = getattr(eq, name)

    def function(*arguments):
        result = original(*arguments)
        if name == "sun_index":
            return (result + 1) % len(arguments[0])
        if isinstance(result, tuple):
            return 0.7 * result[0], result[1]
        return 0.7 * result + 0.01 * np.cos(7 * result)

    return partial(function)


@pytest.mark.parametrize("name", USED)
def test_every_equation_can_be_replaced_and_gives_the_run_of_a_changed_module(name):
    method = "mkoa" if name in mkoa.methods._own_equations.ONLY_IN_MKOA else "koa"
    usual = points_of(method)
    assert points_of(method, **{name: partial(getattr(eq, name))}) == pytest.approx(usual)
    own = points_of(method, **{name: disturbed(name)})
    assert own != pytest.approx(usual)
    function = disturbed(name)
    in_module = lambda *given, **named: function(*given, *named.values())  # noqa: E731
    with mock.patch.object(eq, name, in_module), pytest.warns(UserWarning, match=name):
        assert points_of(method) == pytest.approx(own)
    assert np.array_equal(points_of(method), usual)


@compiling
def test_a_compiled_equation_follows_its_helper_and_an_edited_constant(capsys, monkeypatch):
    first = points_of(reach=short_reach)
    assert first == pytest.approx(with_short_reach())
    monkeypatch.setitem(globals(), "SCALE", 1.0)
    assert np.array_equal(points_of(reach=short_reach), points_of())
    assert "NumPy" not in capsys.readouterr().err


@compiling
def test_a_replaced_equation_is_compiled_once():
    from numba.core.event import install_recorder

    def reach(eta, r):
        return 0.25 * np.exp(-eta * r)

    points_of()  # KOA's own loops are ready after this
    with install_recorder("numba:compile") as recorder:
        for _ in range(2):
            points_of(reach=reach)
    started = [event.data["dispatcher"].__name__ for _, event in recorder.buffer if event.is_start]
    assert [name for name in started if name.startswith("move_")] == ["move_planets"]


@compiling
def test_an_equation_that_cannot_be_compiled_says_so_once(capsys):
    for _ in range(2):
        assert points_of(reach=from_a_table) == pytest.approx(with_short_reach())
    said = capsys.readouterr().err
    assert said.count("runs in NumPy") == 1 and "'reach'" in said and "'TABLE'" in said


def schedule_in_a_variable(search):
    progress = 0.0

    def reach(eta, r):
        return (1 - progress) * np.exp(-eta * r)

    planets = yield from mkoa.Planets.start(search, equations={"reach": reach})
    for progress in search.iterations():
        yield from planets.move(progress)


def schedule_in_a_dict(search):
    now = {}
    equations = {"reach": lambda eta, r: (1 - now["progress"]) * np.exp(-eta * r)}
    planets = yield from mkoa.Planets.start(search, equations=equations)
    for now["progress"] in search.iterations():
        yield from planets.move(now["progress"])


def test_an_equation_sees_a_variable_that_changes_during_the_run():
    assert points_of(schedule_in_a_variable) == pytest.approx(points_of(schedule_in_a_dict))


@compiling
def test_an_equation_on_whole_rows_is_not_compiled_into_another_meaning(capsys):
    def to_the_mean(x, sun, third):
        return np.sum(x) / 2 + 0 * sun

    assert points_of(centre=to_the_mean) == pytest.approx(points_of(centre=partial(to_the_mean)))
    assert "runs in NumPy" in capsys.readouterr().err


def test_an_equation_may_need_single_numbers_or_change_its_arguments():
    def for_numbers(x, sun, third):
        return math.fsum([x, sun, third]) / 3 if x < math.inf else TABLE

    def in_place(x, sun, third):
        x += sun + third
        return x / 3

    assert points_of(centre=for_numbers) == pytest.approx(points_of())
    assert points_of(centre=partial(in_place)) == pytest.approx(points_of())


def test_random_numbers_in_an_equation_follow_the_seed():
    def noisy(eta, r):
        return np.exp(-eta * np.random.normal())  # noqa: NPY002

    entry = {"noisy": ("koa", {"equations": {"reach": noisy}})}
    tables = [mkoa.experiment(entry, PROBLEM, runs=2, workers=1, **SMALL) for _ in range(2)]
    assert_same_runs(*tables)


def test_an_equation_may_keep_a_state():
    def chaotic(search, keeps_state=True):
        z = 0.7

        def reach(eta, r):
            nonlocal z
            z = 4 * z * (1 - z)
            return z

        equations = {"reach": reach if keeps_state else partial(reach)}
        yield from mkoa.methods.koa.koa(search, equations=equations)

    def never_compiled(search):
        yield from chaotic(search, False)

    assert np.array_equal(points_of(chaotic), points_of(never_compiled))


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({"orbit_mov": short_reach}, "did you mean 'orbit_move'"),
        ({"np": short_reach}, "unknown equation 'np'"),
        ({"certainty": short_reach}, "no step uses 'certainty'"),
        ({"cloud_entropy": lambda progress, low, high: 1}, "KOA does not use 'cloud_entropy'"),
        ({"reach": lambda eta: 1}, r"function of \(eta, r\), but it takes \(eta\)"),
        ({"reach": lambda r, eta: 1}, "in that order"),
        ({"reach": 0.5}, r"function of \(eta, r\), got 0.5"),
        ([short_reach], "must be a dict"),
    ],
)
def test_a_mistake_is_refused_before_any_evaluation(equations, message, counted):
    problem, calls = counted
    with pytest.raises((TypeError, ValueError), match=message):
        mkoa.experiment({"a": "koa", "b": ("koa", {"equations": equations})}, problem, workers=1)
    assert not calls


def test_a_result_that_would_reach_past_an_array_is_refused():
    with pytest.raises(ValueError, match="result of sun_index"):
        points_of(sun_index=lambda values: len(values))
    with pytest.raises((IndexError, ValueError)):
        points_of(normalise=lambda values: values[:2] * 0)


def test_good_points_made_without_the_equations_are_refused():
    def forgetful(search):
        start = mkoa.Planets.good_points(search)
        yield from mkoa.Planets.start(search, start, equations={"good_point": np.ones})

    with pytest.raises(ValueError, match="pass equations to Planets.good_points"):
        points_of(forgetful)


def test_workers_and_the_store_follow_an_equation(tmp_path, monkeypatch, capsys):
    entries = {"mine": ("koa", {"equations": {"reach": from_a_table}}), "KOA": "koa"}
    run = partial(mkoa.experiment, entries, PROBLEM, runs=3, **SMALL)
    first = run(workers=2, store=tmp_path)
    assert capsys.readouterr().err.count("runs in NumPy") == jit.COMPILING
    assert_same_runs(first, run(workers=1))
    assert list(run(workers=2, store=tmp_path)["seconds"]) == list(first["seconds"])
    monkeypatch.setitem(TABLE, "scale", 0.1)
    edited = run(workers=2, store=tmp_path)
    assert list(edited["seconds"] == first["seconds"]) == [False] * 3 + [True] * 3
    assert_same_runs(edited, run(workers=1))


@pytest.mark.parametrize("name", ["cycle", "period", "sun_index", "good_point", "mask"])
def test_the_store_sees_an_edit_to_the_modules_own_equation(name, monkeypatch):
    (pairing,) = read_pairings("mkoa", PROBLEM, 1, 8, 5, None, False)
    before = pairing.key()
    monkeypatch.setattr(getattr(eq, name), "__code__", half.__code__)
    assert before and pairing.key() not in (before, None)


def test_replacing_an_equation_in_the_module_gives_one_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(eq, "reach", short_reach)
    for _ in range(2):  # the second time, the runs come from the store
        with pytest.warns(UserWarning, match=r"reach has been replaced.*equations=") as caught:
            mkoa.experiment(["koa", "mkoa"], PROBLEM, runs=2, workers=1, store=tmp_path, **SMALL)
        assert len(caught) == 1


def patches_inside(search, tidy):
    planets = yield from mkoa.Planets.start(search)
    original, eq.reach = eq.reach, short_reach
    try:
        for progress in search.iterations():
            yield from planets.move(progress)
    finally:
        if tidy:
            eq.reach = original


def test_a_patch_after_the_start_takes_effect():
    with pytest.warns(UserWarning, match="reach has been replaced"):
        own = points_of(lambda search: (yield from patches_inside(search, True)))
    assert own == pytest.approx(with_short_reach())


def changes_its_planets(search, mu0, size):
    planets = yield from mkoa.Planets.start(search)
    planets.mu0 = mu0
    planets.keep(np.arange(size))
    for progress in search.iterations():
        yield from planets.attempt(
            planets.propose(progress, r_pull=search.rng.standard_cauchy(size))
        )


VARIANTS = st.one_of(
    st.sets(st.sampled_from(USED), min_size=1, max_size=3).map(
        lambda names: ("mkoa", {"equations": {name: disturbed(name) for name in sorted(names)}})
    ),
    st.just(("koa", {"equations": {"reach": short_reach}})),
    st.tuples(st.just(patches_inside), st.fixed_dictionaries({"tidy": st.booleans()})),
    st.tuples(
        st.just(changes_its_planets),
        st.fixed_dictionaries({"mu0": st.floats(0, 9), "size": st.integers(2, 8)}),
    ),
)


@pytest.mark.filterwarnings("ignore:reach has been replaced")
@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.full)])
@settings(max_examples=20)
@given(VARIANTS, st.booleans(), st.integers(0, 99), st.integers(9, 70))
def test_koas_rows_are_those_of_koa_alone(workers, variant, koa_first, seed, max_evals):
    entries = [("KOA", "koa"), ("variant", variant)][:: 1 if koa_first else -1]
    problems = [PROBLEM, mkoa.problem("cec2017", 1, dim=10)]
    run = partial(mkoa.experiment, runs=2, seed=seed, pop_size=8, max_evals=max_evals)
    alone = run({"KOA": "koa"}, problems, workers=1)
    together = run(dict(entries), problems, workers=workers)
    assert_same_runs(together.query("algorithm == 'KOA'").reset_index(drop=True), alone)


def test_the_manual_lists_every_equation_and_random_number():
    page = (NOTEBOOKS.parent / "docs" / "variants.md").read_text(encoding="utf-8")
    for name in USED:
        assert f"`{name}({', '.join(inspect.signature(getattr(eq, name)).parameters)})`" in page
    assert all(f"`{name}`" in page for name in Draws._fields)
