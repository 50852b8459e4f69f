"""Compiling never changes what an equation means."""

import math
import random
import time

import numpy as np
import pytest

import mkoa
from mkoa._speed import jit
from mkoa._speed.user_code import NotCompilable, snapshot
from mkoa.methods import _messages, draws, moves
from mkoa.methods._own_equations import equations_with, with_globals
from mkoa.methods._tracing import for_one_coordinate

DIM = 5
WIDTH = np.linspace(1, 2, DIM)
PARAMETERS = ["x", "sun", "third"]
# Each form has its meaning for whole vectors, and may have another spelling for the equation.
FORMS = [
    *["({} + {})", "({} - {})", "({} * {})", "({} / (1 + abs({})))", "np.maximum({}, {})"],
    *["({}) ** 2", "abs({}) ** 0.5", "(3 ** -1 * {})", "(10 ** 20 / 1e20 * {})", "np.sin({})"],
    *["np.where({} > {}, {}, {})", "(({} > 0) * {})", "(1.0 * (({} > 0) + ({} > 0)))"],
    *["np.sum({})", "np.mean({})", "np.linalg.norm(np.atleast_1d({}))", "np.max({})"],
    *["np.size({})", "({} / WIDTH)", "np.clip({}, -1, 2)", "np.mean([{}, 1.0][0])"],
    ("np.where({0} > 0.3, {1}, {2})", "({1} if {0} > 0.3 else {2})"),
    ("np.where({0} > 9, 2 ** -1, {1})", "(2 ** -1 if {0} > 9 else {1})"),
    ("np.cos({0})", "math.cos({0})"),
    ("np.minimum({0}, {1})", "min({0}, {1})"),
]


@pytest.fixture(autouse=True)
def nothing_said_yet():
    _messages._print_once.cache_clear()


def expression(rng, depth=3):
    """A random expression: for whole vectors, and as a user might write it."""
    if depth == 0 or rng.random() < 0.15:
        return (rng.choice(PARAMETERS),) * 2
    form = rng.choice(FORMS)
    forms = form if isinstance(form, tuple) else (form, form)
    parts = zip(*(expression(rng, depth - 1) for _ in range(4)))
    return tuple(form.format(*inner) for form, inner in zip(forms, parts))


def equation(text):
    return eval(f"lambda x, sun, third: {text}", {"np": np, "math": math, "WIDTH": WIDTH})


def trials_of(**equations):
    found = []

    def propose(search):
        planets = yield from mkoa.Planets.start(search, equations=equations)
        found.extend([planets, planets.propose(0.1)])

    mkoa.minimize(sum, [(-3, 4)] * DIM, method=propose, seed=0, pop_size=20)
    return found[1]


def trials_on_whole_vectors(**equations):
    """The same move, by the paper's loop in NumPy and none of the code that chooses how to call."""
    rng = np.random.default_rng(0)
    planets = -3 + 7 * rng.random((20, DIM))
    e, periods = rng.random(20), abs(rng.standard_normal(20))
    values = planets.sum(axis=1)
    best = int(values.argmin())
    scope = {"eq": equations_with(equations), "each": lambda count: [slice(count)]}
    loop = with_globals(moves.move_planets.__wrapped__, **scope)
    schedules = (0.1 * np.exp(-1.5), -1.3)
    bounds = (np.full(DIM, -3.0), np.full(DIM, 4.0))
    d = draws.draw_as_coded(rng, 20, DIM)
    return loop(planets, values, e, periods, best, best, *schedules, *bounds, d, False, False)


def outcome_of(seed, capsys):
    for_vectors, written = expression(random.Random(seed))
    _messages._print_once.cache_clear()
    try:
        trials = trials_of(centre=equation(written))
    except (TypeError, ValueError) as error:
        assert "Write it for whole vectors" in f"{error} {error.__notes__}"
        assert written != for_vectors
        return "refused"
    expected = trials_on_whole_vectors(centre=equation(for_vectors))
    assert trials == pytest.approx(expected, rel=1e-9, abs=1e-9), written
    return "NumPy" if "runs in NumPy" in capsys.readouterr().err else "rewritten"


def test_a_random_equation_gives_numpys_trials_or_is_refused(capsys, monkeypatch):
    """The rewritten equations run as plain Python here, as compiling each one takes seconds."""
    monkeypatch.setattr("mkoa.methods._own_moves.compile_now", lambda loop, example: loop)
    outcomes = [outcome_of(seed, capsys) for seed in range(300)]
    kinds = ["refused", "NumPy", "rewritten"] if jit.COMPILING else ["refused"]
    assert min(map(outcomes.count, kinds)) > 20


@pytest.mark.full
@pytest.mark.skipif(not jit.COMPILING, reason="needs numba")
def test_numba_gives_a_rewritten_equation_numpys_values(capsys):
    vectors = np.random.default_rng(0).uniform(-3, 4, (3, 200))
    tried = 0
    for seed in range(1000, 1150):
        for_vectors, written = expression(random.Random(seed))
        try:
            rewritten = for_one_coordinate(equation(written), PARAMETERS)
        except NotCompilable:
            continue
        compiled = jit.numba.njit(**jit.OPTIONS)(rewritten)
        values = [compiled(*numbers) for numbers in vectors.T]
        assert values == pytest.approx(equation(for_vectors)(*vectors), rel=1e-12), written
        tried += 1
    assert tried > 30


def test_a_norm_is_taken_over_all_coordinates(capsys):
    def scaled(x, sun, third):
        return sun + np.sqrt(np.sum(((x - third) / WIDTH) ** 2))

    assert trials_of(centre=scaled) == pytest.approx(trials_on_whole_vectors(centre=scaled))
    assert ("runs in NumPy" in capsys.readouterr().err) == jit.COMPILING


def test_a_negative_power_of_an_integer_is_pythons_in_every_branch(capsys):
    n = 4

    def rarely(x, sun, third):
        return n**-1 if x > 2.5 else math.sin(third)  # the loop is first tried with x below 2

    expected = trials_on_whole_vectors(centre=equation("np.where(x > 2.5, 0.25, np.sin(third))"))
    assert trials_of(centre=rarely) == pytest.approx(expected)
    assert "NumPy" not in capsys.readouterr().err


def test_each_equation_is_called_in_its_own_way():
    def by_norm(x, a, kappa, r4):
        return (a - x) / (1 + np.linalg.norm(a - x))

    expected = trials_on_whole_vectors(far_velocity=by_norm, centre=equation("np.maximum(x, 0)"))
    own = trials_of(far_velocity=by_norm, centre=equation("x if x > 0 else 0"))
    assert own == pytest.approx(expected)


def test_an_equation_that_needs_both_ways_is_refused():
    def length(step):
        return np.linalg.norm(step)

    with pytest.raises(ValueError, match=r"equations\['centre'\] fails on a vector.*uses norm"):
        trials_of(centre=lambda x, sun, third: length(x - sun) if x > 0 else x)


def test_an_error_of_math_is_not_hidden():
    with pytest.raises(ValueError, match="math domain error|expected a nonnegative"):
        trials_of(centre=equation("math.sqrt(x + 1.5)"))  # the loop is first tried with x above -1


def with_two_names(x, sun, third):
    total = x
    total += sun
    return x


def forgiving(x, sun, third):
    try:
        return x / len(x)
    except:  # noqa: E722
        return x


def with_a_state(x, sun, third):
    WIDTH[0] = WIDTH[0]
    return x


def endless(x, sun, third):
    while x > 0:
        x = x - 1
    return x


@pytest.mark.parametrize(
    "function",
    [
        *[with_two_names, forgiving, with_a_state, endless],
        lambda x, sun, third: x if np.isscalar(x) else sun,
        lambda x, sun, third: x if type(x) is float else sun,
        lambda x, sun, third: x.mean(),
        lambda x, sun, third: x @ sun,
        lambda x, sun, third: x[::-1],
        lambda x, sun, third: np.add.reduce(x),
        lambda x, sun, third: np.mean([x, sun, third]),
        lambda x, sun, third: sum(x),
        lambda x, sun, third: (x > 0) + (sun > 0),
        lambda x, sun, third: (2 * (x > 0)) ** 70,
        lambda x, sun, third: x * np.float32(0.1),
        lambda x, sun, third: x + time.time(),
    ],
)
def test_what_is_not_certain_is_not_compiled(function):
    with pytest.raises(NotCompilable):
        snapshot(function)
        for_one_coordinate(function, PARAMETERS)
