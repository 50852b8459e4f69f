"""What a player records, and how it is written down. Its script is tested in `tests/system`."""

import base64
import io
import itertools
import json
import re
import time
from collections import Counter
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image, ImageSequence
from scipy import optimize

import mkoa
from mkoa.methods import draws
from mkoa.watching import _landscape
from mkoa.watching._arrows import split
from mkoa.watching._scene import SIDE
from mkoa.watching._watch import record

F5 = mkoa.problem("cec2017", 5, dim=2)
TRUSS = mkoa.problem("engineering", "three_bar_truss")
HOSTILE = "</script><b>$\\oops$<!--"


def bowl(x):
    return ((x - 1) ** 2).sum()


def leaping(search):
    planets = yield from mkoa.Planets.start(search)
    for progress in search.iterations():
        yield from planets.move(progress, r_pull=search.rng.standard_cauchy(search.pop_size))
        yield from planets.attempt(2 * planets.sun - planets.positions[[4, 2]], who=[4, 2])


def halving(search):
    planets = yield from mkoa.Planets.start(search)
    for progress in search.iterations():
        yield from planets.attempt(planets.propose(progress) / 2)


def guessing(search):
    while True:
        yield search.sample(20)


def annealing(fun, bounds, seed):
    optimize.dual_annealing(fun, bounds, seed=seed)


def scene_of(*arguments, **settings):
    return mkoa.watch(*arguments, **{"seed": 0, "landscape": False, **settings})._scene


def steps_of(*arguments, **settings):
    return scene_of(*arguments, **settings)["runs"][0]["steps"]


# The run


@pytest.mark.parametrize(
    "method",
    [
        "koa",
        "mkoa",
        "mkoa-plus",
        "de",
        "scipy-de",
        leaping,
        halving,
        mkoa.wrap_optimizer(annealing),
    ],
)
@pytest.mark.parametrize(
    "settings",
    [
        {"max_iter": 6},
        {"max_evals": 217, "pop_size": 9, "x0": [1, 2, 3], "integrality": [1, 0, 0]},
        {"max_evals": 200, "constraints": lambda x: 2 - x[1], "polish": True},
    ],
)
def test_the_watched_run_is_the_run_of_minimize(method, settings):
    seen = []

    def noisy(x, rng):
        seen.append(x.tolist())
        return bowl(x) + 1e-3 * rng.random()

    settings = {"bounds": [(-5, 5)] * 3, "method": method, "seed": 3, **settings}
    expected = mkoa.minimize(noisy, **settings)
    expected_points = seen.copy()
    seen.clear()
    player = mkoa.watch(noisy, **settings, landscape=False)
    (result,) = player.results.values()
    assert seen == expected_points  # and so, without a landscape, there are no other calls
    np.testing.assert_equal(dict(result), dict(expected))
    steps = player._scene["runs"][0]["steps"]
    assert sum(step["count"] for step in steps) == steps[-1]["nfev"] == len(seen)


def test_each_method_of_a_race_makes_its_own_run():
    methods = {"A": "koa", "B": ("koa", {"cloud": True, "pop_size": 7})}
    results = mkoa.watch(F5, methods, seed=2, max_evals=300).results
    alone = {"seed": 2, "max_evals": 300, "method": "koa"}
    assert results["A"].fun == mkoa.minimize(F5, **alone).fun
    assert results["B"].fun == mkoa.minimize(F5, **alone, pop_size=7, options={"cloud": True}).fun


def test_the_steps_are_named_and_counted():
    steps = steps_of(F5, "mkoa", pop_size=10, max_evals=45)
    assert [(s["stage"], s["iteration"], s["nfev"]) for s in steps] == [
        ("start", 0, 10),
        ("opposition", 1, 20),
        ("moves", 1, 30),
        ("cloud", 1, 31),
        ("opposition", 2, 41),
        ("cut", 2, 45),
    ]


def test_kept_trials_follow_the_papers_rules():
    problem = mkoa.Problem(bowl, [(-5, 5)] * 2)
    run, _ = record(problem, "mkoa", seed=1, max_iter=12, options={"good_point_set": False})
    for step in run.steps[1:]:
        old, new = problem(step.population.planets), problem(step.points)
        if step.stage == "opposition":  # Algorithm 2
            survivors = [*old[step.selection.stays], *new[step.selection.kept]]
            assert sorted(survivors) == sorted([*old, *new])[:30]
        else:
            rivals = old if step.stage == "moves" else old.min()
            assert step.selection.kept.tolist() == (new < rivals).tolist()
    assert {step.stage for step in run.steps if step.selection.kept.any()} > {"moves", "opposition"}


def test_a_variants_step_shows_who_tried():
    assert steps_of(F5, leaping, max_iter=1)[-1]["owners"] == [4, 2]


def test_kept_trials_do_not_depend_on_what_a_variant_does_next():
    improved = []

    def shaking(search):
        planets = yield from mkoa.Planets.start(search)
        for progress in search.iterations():
            before = planets.values.copy()
            yield from planets.move(progress)
            improved.append((planets.values < before).sum())
            planets.positions = search.clip(planets.positions + 1e-3)
            planets.keep(planets.values.argsort()[:-3])

    assert [step["keptCount"] for step in steps_of(F5, shaking, max_iter=4)[1:]] == improved


def test_a_replaced_sun_is_drawn_where_it_is():
    sixth = {"equations": {"sun_index": lambda values: int(values.argsort()[5])}}
    step = record(F5, ("koa", sixth), seed=0, max_iter=1)[0].steps[1]
    assert (F5(step.population.planets) < F5(step.population.sun)).sum() == 5


@pytest.mark.parametrize("seed", [None, np.random.default_rng(0)])
def test_a_race_shares_its_random_numbers(seed):
    results = mkoa.watch(F5, {"a": "koa", "b": "koa"}, seed=seed, max_iter=2).results
    assert results["a"].fun == results["b"].fun


# The arrows


@pytest.mark.parametrize("reading", ["code", "printed"])
@pytest.mark.parametrize("new_exploration", [False, True])
def test_a_planets_arrows_are_the_terms_of_its_move_and_add_up_to_its_trial(
    new_exploration, reading
):
    evaluated = []
    problem = mkoa.Problem(lambda x: evaluated.append(x) or bowl(x), [(-5, 5)] * 4)
    options = {"new_exploration": new_exploration, "reading": reading}
    run, _ = record(problem, ("koa", options), seed=0, max_iter=5)
    kinds = set()
    for step in run.steps[1:]:
        given = step.move.arguments
        planets, sun = given["planets"], given["planets"][given["values"].argmin()]
        d = (draws.as_printed if reading == "printed" else draws.as_coded)(*given["numbers"])
        terms = split(step.move)
        for i, trial in enumerate(evaluated[step.nfev - 30 : step.nfev]):
            x, first, second = planets[i], terms.first[i], terms.second[i]
            is_inside = (abs(x + first + second) <= 5 + 1e-12).all()
            kinds.add((bool(terms.orbits[i]), bool(is_inside)))
            assert is_inside == (abs(terms.repair[i]).max() < 1e-12)
            assert x + first + second + terms.repair[i] == pytest.approx(trial, abs=1e-6)
            if not terms.orbits[i]:  # Eqs. 21 and 37, written out again
                third = given["values"].argsort()[1] if new_exploration else d.a[i]
                centre = (x + sun + planets[third]) / 3
                h = np.exp(-((given["a2"] - 1) * d.r_eta[i] + 1) * d.r_reach[i])
                assert first == pytest.approx((1 - d.u1[i]) * (centre - x))
                assert second == pytest.approx((1 - d.u1[i]) * h * (centre - planets[d.b[i]]))
            elif (towards := d.u[i] * (sun - x)).any():  # Eq. 20: the pull is U (F + |r|) (Xs - X)
                strength = second @ towards / (towards @ towards)
                assert second == pytest.approx(strength * towards)
                assert strength >= d.r_gravity[i] + abs(d.r_pull[i]) - 1e-9
    assert kinds == {(True, True), (True, False), (False, True), (False, False)}


@pytest.mark.parametrize(
    ("method", "settings", "last"),
    [
        ("mkoa", {}, "repair"),
        (leaping, {}, "repair"),
        (halving, {}, "change"),
        ("koa", {"integrality": [True, False]}, "rounding"),
    ],
)
def test_the_drawn_arrows_end_at_the_evaluated_point(method, settings, last):
    steps = [step for step in steps_of(F5, method, max_iter=3, **settings) if "arrows" in step]
    assert len(steps) == 3
    for step in steps:
        ends = [arrows[-1][1:] for arrows in step["arrows"]]
        assert np.allclose(ends, step["points"], atol=1, rtol=0)
    assert last in {arrows[-1][0] for step in steps for arrows in step["arrows"]}


def test_each_of_two_proposals_gets_its_own_arrows():
    def twice(search):
        planets = yield from mkoa.Planets.start(search)
        for progress in search.iterations():
            first, second = planets.propose(progress), planets.propose(progress)
            yield from planets.attempt(first[:9], who=range(9))
            yield from planets.attempt(second[9:], who=range(9, 30))

    for step in steps_of(F5, twice, max_iter=2)[1:]:
        assert "change" not in str(step["arrows"])
        assert np.allclose([a[-1][1:] for a in step["arrows"]], step["points"], atol=1, rtol=0)


def test_a_replaced_move_is_one_arrow_and_an_unrepeatable_one_is_none():
    calls = []

    def own_move(x, centre, b, h, u1):
        return centre + 0 * len(calls)

    def changing_reach(eta, r):
        calls.append(1)
        return len(calls) / 100

    step = steps_of(F5, ("koa", {"equations": {"distance_move": own_move}}), max_iter=1)[1]
    assert {(a[0], a[1][0].rstrip("0")) for a in step["arrows"]} == {("20", "v"), ("own", "own")}
    scene = scene_of(F5, ("koa", {"equations": {"reach": changing_reach}}), max_iter=1)
    assert "arrows" not in scene["runs"][0]["steps"][1]
    assert "gave other trials" in scene["notes"][0] and "its own reach" in scene["notes"][1]


# The landscape and the curves


def grid_of(scene):
    png = base64.b64decode(scene["landscape"].partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(png)))[::-1].astype(int)


def test_the_landscape_is_a_slice_through_the_best_point_with_its_feasible_region():
    def tilted(x):
        return (x[1] - 3) ** 2 + (x[2] - x[3]) ** 2 + 10 * (x[3] + 4) ** 2

    bounds = [(7, 7), (-5, 5), (-5, 5), (-5, 5)]
    scene = scene_of(tilted, bounds, constraints=lambda x: x[2] - 2, landscape=True, max_iter=60)
    grid = grid_of(scene)
    centres = (np.arange(len(grid)) + 0.5) / len(grid) * 10 - 5
    rows, columns = (grid[..., 0] == 0).nonzero()
    assert (centres[columns].mean(), centres[rows].mean()) == pytest.approx((3, -4), abs=0.1)
    assert ((grid[..., 1] > 127) == (centres > 2)[:, None]).all()
    assert [axis["name"] for axis in scene["axes"]] == ["x2", "x3"]
    assert "projection: it shows 2 of the 4 variables" in scene["notes"][0]


def test_an_equality_is_a_thin_band():
    circle = {"type": "eq", "fun": lambda x: x @ x - 1}
    grid = grid_of(scene_of(sum, [(-2, 2)] * 2, constraints=circle, landscape=True, max_evals=30))
    cells = np.argwhere(grid[..., 1] <= 127)
    assert len(cells) > 200
    assert np.hypot(*((cells + 0.5) / len(grid) * 4 - 2).T) == pytest.approx(1, abs=0.03)


def test_a_value_has_the_digits_in_which_it_changes():
    last = steps_of(lambda x: bowl(x) - 1e6, [(-3, 5)] * 2, max_iter=1)[-1]
    assert re.fullmatch(r"best value -99999\d\.\d\d+", last["value"])


def test_a_slow_objective_gets_a_coarse_landscape(monkeypatch):
    monkeypatch.setattr(_landscape, "_SECONDS", 0.05)
    scene = scene_of(lambda x: time.sleep(1e-3) or 0, [(0, 1)] * 2, landscape=True, max_evals=5)
    assert grid_of(scene).shape[:2] == (10, 10) and "only 10 × 10 points" in scene["notes"][0]


def test_a_landscape_that_fails_does_not_lose_the_run():
    calls = iter(range(60))
    scene = scene_of(lambda x: 1 / (59 - next(calls) or 1), [(0, 1)], landscape=True, max_evals=60)
    assert scene["total"] == 60 and "There is no landscape" in scene["notes"][0]


def test_the_curve_is_the_best_feasible_error():
    player = mkoa.watch(TRUSS, "koa", seed=0, max_iter=20, landscape=False)
    result, scene = player.results["KOA"], player._scene
    (_, lowest), *_, (_, highest) = scene["chart"]["ticks"]
    times, heights = np.transpose(scene["runs"][0]["curve"])
    errors = float(lowest) * (float(highest) / float(lowest)) ** heights
    drawn = errors[np.searchsorted(times, result.history_nfev, "right") - 1]
    assert drawn == pytest.approx(result.history - TRUSS.optimum, rel=2e-3)
    assert np.divide(scene["runs"][0]["steps"][-1]["best"], SIDE) == pytest.approx(result.x, 1e-5)


@pytest.mark.parametrize(
    ("fun", "bounds", "settings"),
    [
        (lambda x: 3.0, [(0, 1)], {}),
        (lambda x: np.nan, [(0, 1), (2, 2), (3, 3)], {}),
        (lambda x: -np.inf if x[0] > 0.9 else -1e300 * x[1], [(0, 1)] * 2, {}),
        (bowl, [(1, 1)] * 2, {}),
        (bowl, [(0, 1)] * 2, {"constraints": lambda x: 1.0}),
        (bowl, [(0, 1)] * 2, {"constraints": {"type": "eq", "fun": lambda x: x[0] - x[1]}}),
        (bowl, optimize.Bounds([0, 0], [1, 1]), {"target": 1}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_unusual_problem_can_be_shown(fun, bounds, settings, monkeypatch):
    monkeypatch.setattr(_landscape, "FINEST", 12)
    player = mkoa.watch(fun, bounds, seed=0, max_evals=150, **settings)
    assert json.dumps(player._scene, allow_nan=False) and player._repr_mimebundle_()["image/png"]


# Long runs


@pytest.mark.parametrize(
    ("method", "settings"),
    [("mkoa", {"max_iter": 1000}), (guessing, {"max_evals": 90_001}), ("koa", {"pop_size": 900})],
)
def test_a_long_run_is_thinned_with_a_notice(method, settings):
    player = mkoa.watch(F5, method, seed=0, **settings)
    steps = player._scene["runs"][0]["steps"]
    (result,) = player.results.values()
    assert len(player._repr_mimebundle_()["text/html"]) < 3e6
    assert steps[0]["nfev"] == steps[0]["count"] and steps[-1]["nfev"] == result.nfev
    assert np.diff([step["nfev"] for step in steps]).max() < result.nfev / 50
    assert re.search(r"is long, so only about 1/\d+ of it is shown", player._scene["notes"][0])


def test_a_thinned_run_keeps_whole_iterations_of_every_kind():
    def alternating(search):
        planets = yield from mkoa.Planets.start(search)
        for progress in search.iterations():
            yield from planets.move(progress)
            yield from planets.oppose() if search.nit % 2 else planets.cloud(progress)

    run, _ = record(F5, alternating, most_marks=6000, seed=0, max_iter=200)
    iterations = [step.iteration for step in run.steps[1:]]
    assert run.parts.stride == 8 and iterations[::2] == iterations[1::2] and iterations[-1] == 200
    assert Counter(step.stage for step in run.steps)["cloud"] in range(10, 17)  # about half of 26


def test_single_points_are_shown_in_batches():
    assert [step["count"] for step in steps_of(F5, "de", max_iter=2)] == [30, 30, 30]


# Runs that end early


@pytest.mark.parametrize(("call", "finished"), [(50, [49]), (101, [100]), (250, [100, 100])])
def test_ctrl_c_keeps_what_was_done(call, finished):
    calls = itertools.count(1)

    def interrupted(x):
        if next(calls) == call:
            raise KeyboardInterrupt
        return bowl(x)

    player = mkoa.watch(interrupted, ["koa", "mkoa"], bounds=[(0, 2)] * 2, max_evals=100)
    assert [result.nfev for result in player.results.values()] == finished
    assert next(calls) == call + 1 and "interrupt" in player._scene["notes"][-1]


def test_a_run_that_reaches_its_target_says_so():
    assert "target" in scene_of(F5, "koa", target=505)["notes"][0]


# Files and arguments


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.append(tag)


def test_a_name_stays_text(tmp_path):
    problem = mkoa.Problem(bowl, [(0, 1)] * 2, HOSTILE, variables=[HOSTILE, "y"])
    player = mkoa.watch(problem, {HOSTILE: "koa"}, max_iter=1, landscape=False)
    assert Tags(player._repr_mimebundle_()["text/html"]).found == ["div", "img", "script"]
    player.save(tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "<!--" not in page and page.count("</script>") == 1


def test_a_gif_has_a_frame_for_each_step(tmp_path):
    mkoa.watch(F5, ["koa", "mkoa"], seed=0, max_iter=2).save(tmp_path / "new" / "run.GIF")
    with Image.open(tmp_path / "new" / "run.GIF") as gif:
        frames = {frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(gif)}
    assert len(frames) == len({30, 60, 90} | {30, 60, 90, 91, 121, 151, 152})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": ["koa", "mkao"]}, "did you mean 'mkoa'"),
        ({"methods": ["koa", ("koa", {"cloud": True})]}, "use a dict of labels"),
        ({"methods": ["koa", "mkoa", "de", "pso", "gwo"]}, "1 to 4 methods, got 5"),
        ({"methods": []}, "1 to 4 methods, got 0"),
        ({"methods": "koa", "method": "de"}, "given twice"),
        ({"methods": ["koa", ("de", {"cloud": True})]}, "key in options"),
        ({"methods": ["koa", "de"], "options": {"mu0": 1}}, "key in options"),
        ({"methods": ["koa", "de"], "pop_size": 3}, "pop_size"),
        ({"landscape": "no"}, "landscape"),
        ({"maxiter": 5}, "max_iter"),
    ],
)
def test_bad_arguments_are_refused_before_any_evaluation(counted, arguments, message):
    problem, calls = counted
    with pytest.raises((TypeError, ValueError), match=message):
        mkoa.watch(problem, **arguments)
    assert not calls


def test_another_kind_of_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match="file type '.mp4'. Choices: .html, .gif"):
        mkoa.watch(F5, max_iter=1).save(tmp_path / "run.mp4")
    assert not list(tmp_path.iterdir())
