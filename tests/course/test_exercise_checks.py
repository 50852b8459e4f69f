"""The checks of the short exercises: wrong answers get their hints, and any right style passes."""

import re
from collections import Counter

import numpy as np
import pytest
from lesson_tools import solved_code
from notebook_tools import solution_code

from mkoa.course import check, solved
from mkoa.course._exercises import all_checks, verdict
from mkoa.methods import equations as eq

pytestmark = pytest.mark.usefixtures("seeded_checks")


def named(name, function):
    def answer(*arguments):
        return function(*arguments)

    answer.__name__ = name
    return answer


def distance_trial(sun=np.argmin, reach=lambda h: h, mask=lambda u1: u1):
    def trial(planets, values, i, a, b, h, u1):
        centre = (planets[i] + planets[sun(values)] + planets[a]) / 3
        return np.where(mask(u1), planets[i], centre + reach(h) * (centre - planets[b]))

    return trial


def counts(values):
    return (values[:, None] < values).sum(axis=1)


def pull_in_place(x, sun, u, f):
    x += u * f[:, None] * (sun - x)
    return x


def start(first=1, prime=True):
    def good_start(n, low, high):
        dim = len(low)
        unprimed = 2 * np.cos(2 * np.pi * np.arange(1, dim + 1) / (2 * dim + 3))
        strides = eq.good_point(dim) if prime else unprimed
        return low + np.outer(np.arange(n) + first, strides) % 1 * (high - low)

    return good_start


def opposition(walls=eq.dynamic_bounds, select=eq.best_half, again=False):
    def oppose(f, planets, values):
        opposites = eq.opposite(planets, *walls(planets))
        return select(planets, f(planets) if again else values, opposites, f(opposites))

    return oppose


def cloud(he=0.1, scale=1, clips=True, always=False, again=False):
    def try_drop(f, planets, values, en, low, high, z1, z2):
        best = values.argmin()
        drop = planets[best] + (scale * en + he * en * z1) * z2
        drop = drop.clip(low, high) if clips else drop
        value = f(drop)
        if always or value < values[best]:
            planets[best], values[best] = drop, f(drop) if again else value
        return planets, values

    return try_drop


def drops(widths):
    return lambda ex, en, he, n, rng: ex + widths(en, he, n, rng) * rng.standard_normal(n)


def taken(points, cells):
    return len({tuple(cell) for cell in (points * cells).astype(int)})


def shifted(n, shift):
    return eq.good_point_set(n, len(shift)) + shift


def gaps(x):
    return np.linalg.norm(x - x.mean(axis=0), axis=1)


def changed(name, old, new):
    """A lesson's solution, with one piece of its text changed."""
    source = solved_code("04b_your_koa") + solution_code("09e_truss")
    definition = re.search(rf"^def (my_)?{name}\(.*?\n\n\n", source + "\n\n", re.M | re.S)[0]
    assert old in definition, old
    variables = {}
    exec(source + definition.replace(old, new), variables)
    return variables.get(name) or variables[f"my_{name}"]


# A solution, the text to change, what it becomes, and words that the hint must hold.
EDITS = [
    ("gravity", "fitness.max() - fitness[:, None]", "fitness[:, None] - fitness.min()", "reversed"),
    ("gravity", "force = e *", "force = 0 *", "first term of Eq. 4 is missing"),
    ("gravity", "normalise(distance)", "distance", "normalised distance"),
    ("gravity", "(advantage.sum() or 1)", "advantage.sum()", "0/0"),
    ("gravity", "normalise(sun_mass)", "sun_mass", "Sun's masses too"),
    ("speed", "/ (4 * np.pi**2)", "/ 4 * np.pi**2", "brackets"),
    ("velocity", "random.r_bound * high - low", "random.r_bound * (high - low)", "only ub"),
    ("speed", "- 1 / (axis", "+ 1 / (axis", "subtracts 1/a"),
    ("speed", "periods**2", "periods", "square of the period"),
    ("speed", "2 / (distance + EPSILON)", "2 / distance", "Add EPSILON"),
    ("velocity", "random.m * away, random.m_vector * across", "away, across", "by random.m"),
    ("velocity", "r_bar < 0.5", "r_bar >= 0.5", "swapped"),
    ("velocity", "* random.sigma", "", "random.sigma"),
    ("distance_move", "-1 - (3 * progress) % 1", "-1.5", "Compute a2"),
    ("distance_move", "(3 * progress)", "progress", "three cycles"),
    ("distance_move", "-eta * z", "eta * z", "sign in Eq. 22"),
    ("selection", "trials = trials.clip(low, high)", "", "outside the bounds"),
    ("selection", "trial_fitness < fitness", "trial_fitness < 1e9 + fitness", "only if"),
    ("selection", "trial_fitness < fitness", "trial_fitness < f(planets)", "used 6 evaluations"),
    ("violation", ".clip(min=0)", "", "adds nothing"),
    ("violation", "g.clip(min=0)", "abs(g)", "abs()"),
    ("violation", ".sum(", ".max(", "not only its largest"),
    ("feasibility_fitness", "max_cost + violation", "violation", "Add max_cost"),
    ("feasibility_fitness", "max_cost + violation", "max_cost", "tie"),
    ("feasibility_fitness", "violation == 0", "violation < 1e-4", "exactly 0"),
]
# Plausible mistakes, each with words that its hint must hold.
MISTAKES = [
    ("best_so_far", np.min, "only the final best"),
    ("best_so_far", np.maximum.accumulate, "minimising"),
    ("best_so_far", lambda v: np.minimum(v, np.r_[v[0], v[:-1]]), "value before it"),
    ("best_so_far", np.sort, "Entry k"),
    ("shrinking_steps", np.linspace, "equal factors"),
    ("shrinking_steps", lambda a, b, n: a * (b / a) ** (np.arange(n) / n), "count - 1"),
    ("shrinking_steps", lambda a, b, n: np.geomspace(a, b, n + 1), "has shape"),
    ("keep_better", lambda x, v, y, w: (y, w), "only if"),
    ("keep_better", lambda x, v, y, w: eq.elitism(x, v, y, w)[0], "two things"),
    ("keep_better", lambda x, v, y, w: (eq.elitism(x, v, y, w)[0], v), "new fitness"),
    ("keep_better", eq.best_half, "its own planet"),
    ("keep_better", lambda *a: tuple(part.tolist() for part in eq.elitism(*a)), "needs arrays"),
    ("rank_masses", counts, "divide by their sum"),
    ("rank_masses", lambda v: counts(-v) / counts(v).sum(), "heaviest"),
    ("rank_masses", lambda v: (-v).argsort() / counts(v).sum(), "argsort"),
    ("rank_masses", eq.masses, "Count the planets"),
    ("half_life", lambda gamma, t: np.log(2) / gamma, "in iterations"),
    ("half_life", lambda gamma, t: t * np.log(0.5) / gamma, "sign"),
    ("half_life", lambda gamma, t: t * np.log10(2) / gamma, "natural logarithm"),
    ("pull_all", lambda x, sun, u, f: x + u * f * (sun - x), "[:, None]"),
    ("pull_all", lambda x, sun, u, f: x + f[:, None] * (sun - x), "u is 0"),
    ("pull_all", lambda x, sun, u, f: u * f[:, None] * (sun - x), "pull alone"),
    ("pull_all", lambda x, sun, u, f: x + u * f[:, None] * (x - sun), "sun - planets"),
    ("pull_all", pull_in_place, "changed its argument `planets`"),
    ("orbit_period", lambda a, mu, m: 4 * np.pi**2 * a**3 / (mu * m), "square"),
    ("orbit_period", lambda a, mu, m: a**1.5, "Cube both sides"),
    ("orbit_period", lambda a, mu, m: 2 * np.pi * np.sqrt(a**3 / mu), "Cube both sides"),
    ("orbit_move", lambda x, sun, v, s, u, f: x + v + u * f * (sun - x), "by sigma"),
    ("orbit_move", lambda x, sun, v, s, u, f: x + s * (v + u * f * (sun - x)), "not the pull"),
    ("orbit_move", lambda x, sun, v, s, u, f: x + s * v + u * f * (x - sun), "sun - planets"),
    ("near_step", lambda a, b, k, u, m, ms: k * (m * a + ms * b), "not both"),
    ("near_step", lambda a, b, k, u, m, ms: np.where(u, m * a, ms * b), "kappa"),
    ("near_step", lambda a, b, k, u, m, ms: k * np.where(u, ms * b, m * a), "picks `away`"),
    ("back_in_box", lambda y, low, high, coin, new: y.clip(low, high), "from `fresh`"),
    ("back_in_box", lambda y, a, b, coin, new: np.where(coin, new, y.clip(a, b)), "stays as"),
    ("back_in_box", lambda y, a, b, coin, new: np.where(y == y.clip(a, b), y, new), "clip"),
    ("reflect_into_box", np.clip, "clipping"),
    ("reflect_into_box", lambda x, low, high: 2 * np.clip(x, low, high) - x, "many times"),
    ("reflect_into_box", lambda x, low, high: low + (x - low) % (high - low), "wraps"),
    ("distance_trial", distance_trial(sun=np.argmax), "lowest fitness"),
    ("distance_trial", distance_trial(reach=lambda h: -h), "away from planet b"),
    ("distance_trial", distance_trial(reach=lambda h: 1), "by the distance factor"),
    ("distance_trial", distance_trial(reach=lambda h: 2), "C + h"),
    ("distance_trial", distance_trial(mask=lambda u1: 1 - u1), "is reversed"),
    ("chance_of_winning", lambda a, b: (a[:, None] < b).mean(), "half a win"),
    ("chance_of_winning", lambda a, b: (np.sign(a[:, None] - b).mean() + 1) / 2, "the lower"),
    ("chance_of_winning", lambda a, b: (a < np.median(b)).mean(), "every one of theirs"),
    ("iterations_within", lambda budget, n, cost: budget // cost, "initial population first"),
    ("iterations_within", lambda budget, n, cost: (budget - n) / cost, "whole iterations"),
    ("iterations_within", lambda budget, n, cost: -((n - budget) // cost), "Round down"),
    ("good_start", start(first=0), "from k = 1"),
    ("good_start", start(prime=False), "next prime"),
    ("good_start", lambda n, low, high: eq.good_point_set(n, len(low)), "between 0 and 1"),
    ("empty_cells", lambda points, cells: cells**2 - len(points), "share a cell"),
    ("empty_cells", taken, "Count the others"),
    ("empty_cells", lambda points, cells: cells - taken(points, cells), "unit square"),
    ("shifted_good_points", shifted, "above 1"),
    ("shifted_good_points", lambda n, shift: shifted(n, shift).clip(0, 1), "Clipping"),
    ("shifted_good_points", lambda n, shift: shifted(n, -np.array(shift)) % 1, "Add the shift"),
    ("oppose", opposition(select=eq.elitism), "not compare them in pairs"),
    ("oppose", opposition(walls=lambda x: (x.min(), x.max())), "axis=0"),
    ("oppose", opposition(walls=lambda x: (0, 0)), "Eqs. 31, 32"),
    ("oppose", opposition(again=True), "used 8 evaluations"),
    ("centroid_opposites", lambda x: 2 * x.mean() - x, "axis=0"),
    ("centroid_opposites", lambda x: x.mean(axis=0), "shape"),
    ("centroid_opposites", lambda x: x.mean(axis=0) - x, "two times"),
    ("surviving_opposites", lambda own, other: (other < own).sum(), "competes with all"),
    ("surviving_opposites", lambda a, b: (np.append(a, b).argsort()[:5] < 5).sum(), "that stay"),
    ("surviving_opposites", lambda own, other: (other < own.max()).sum(), "Sort all"),
    ("cloud_generator", drops(lambda en, he, n, rng: rng.normal(en, he)), "new width"),
    ("cloud_generator", drops(lambda en, he, n, rng: rng.normal(en, he, n) ** 2), "variance"),
    ("cloud_generator", drops(lambda en, he, n, rng: rng.normal(he, en, n)), "En + He z1"),
    ("try_drop", cloud(he=1, scale=0.1), "He = 0.1 En"),
    ("try_drop", cloud(he=0), "The drop is Sun"),
    ("try_drop", cloud(clips=False), "Clip"),
    ("try_drop", cloud(always=True), "only if"),
    ("try_drop", cloud(again=True), "used 2 evaluations"),
    ("linear_entropy", lambda progress: 10 * progress, "grows"),
    ("linear_entropy", lambda progress: 1 - progress, "at 10"),
    ("linear_entropy", lambda progress: 10 - progress, "at 0"),
    ("elite_guides", lambda x, values, k: (x + x[:k].sum(axis=0)) / (k + 1), "argsort"),
    ("elite_guides", lambda x, v, k: (x + x[v.argsort()[-k:]].sum(0)) / (k + 1), "minimise"),
    ("elite_guides", lambda x, v, k: (x + x[v.argsort()[:k]].mean(0)) / 2, "one mean of k + 1"),
    ("evaluations_needed", lambda n, t, mirror, drop: t * (n + n * mirror + drop), "initial"),
    ("evaluations_needed", lambda n, t, mirror, drop: n + t * n * (1 + mirror + drop), "one drop"),
    ("evaluations_needed", lambda n, t, mirror, drop: n + t * (2 * n + 1), "An iteration costs"),
    ("population_diversity", lambda x: np.linalg.norm(x, axis=1).mean(), "from the centroid"),
    ("population_diversity", lambda x: (gaps(x) ** 2).mean(), "squared"),
    ("population_diversity", lambda x: np.sqrt((gaps(x) ** 2).mean()), "mean last"),
    ("de_trials", lambda x, a, b, c, w, cross: a + w * (b - c), "is False"),
    ("de_trials", lambda x, a, b, c, w, cross: np.where(cross, x, a + w * (b - c)), "is True"),
    ("de_trials", lambda x, a, b, c, w, cross: x + cross * w * (b - c), "starts from Xa"),
]
MISTAKES += [(name, changed(name, old, new), hint) for name, old, new, hint in EDITS]


@pytest.mark.parametrize(("name", "mistake", "hint"), MISTAKES)
def test_a_mistake_gets_its_hint(name, mistake, hint):
    text = verdict(named(name, mistake))
    assert text.startswith("Not yet.") and hint in text


@pytest.mark.parametrize("name", sorted({name for name, *_ in EDITS}))
def test_the_solution_that_those_edits_spoil_is_correct(name):
    assert verdict(named(name, changed(name, "", ""))) == "Correct."


def test_every_check_is_tried_on_three_mistakes():
    tried = Counter(name for name, _, _ in MISTAKES)
    short = {name for name in all_checks() if not name.startswith("my_")}
    assert {name for name, count in tried.items() if count >= 3} == short


def records_of_a_list(values):
    return values[:1] + [min(values[: k + 1]) for k in range(1, len(values))] if values else []


def keep_in_place(planets, values, trials, trial_values):
    for i in np.flatnonzero(trial_values <= values):
        planets[i], values[i] = trials[i], trial_values[i]
    return planets, values


def any_order(*pool):
    return tuple(part[::-1] for part in eq.best_half(*pool))


@pytest.mark.parametrize(
    ("name", "style"),
    [
        ("best_so_far", records_of_a_list),
        ("best_so_far", lambda values: tuple(min(values[: k + 1]) for k in range(len(values)))),
        ("shrinking_steps", lambda a, b, n: [a * (b / a) ** (k / (n - 1)) for k in range(n)]),
        ("keep_better", keep_in_place),
        (
            "rank_masses",
            lambda v: [2 * sorted(v)[::-1].index(x) / len(v) / (len(v) - 1) for x in v],
        ),
        ("near_step", lambda a, b, k, u, m, ms: u * m * k * a + (1 - u) * ms * k * b),
        ("near_step", lambda a, b, k, u, m, ms: u * m * k * a + ~u * ms * k * b),
        ("good_start", start()),
        ("oppose", opposition(select=any_order)),
        ("try_drop", cloud()),
        ("distance_trial", distance_trial()),
    ],
)
def test_another_right_style_passes(name, style):
    assert verdict(named(name, style)) == "Correct."


def test_a_hint_shows_the_input_the_result_and_the_right_value():
    lines = verdict(named("linear_entropy", lambda progress: -1.0)).splitlines()
    progress, yours, right = (float(line.split(" = ")[1]) for line in lines[1:])
    assert (yours, right) == (-1, pytest.approx(10 * (1 - progress)))


def test_a_hint_says_which_of_several_results_is_wrong():
    wrong_force = changed("gravity", "+ r_force", "+ 2 * r_force")
    assert "Only result 3 of 3 is wrong." in verdict(named("gravity", wrong_force))


def test_or_between_masks_gets_a_hint():
    assert "`|` instead of `or`" in verdict(
        named("back_in_box", lambda y, a, b, *_: y < a or y > b)
    )


def test_a_hint_prints_plain_numbers():
    text = verdict(named("best_so_far", lambda fitness: list(np.maximum.accumulate(fitness))))
    assert "yours = [" in text and "np." not in text
    text = verdict(named("best_so_far", lambda fitness: [1 / 3, np.float64(2 / 3)]))
    assert "yours = [0.3333, 0.6667]\n" in text
    text = verdict(named("best_so_far", lambda fitness: [np.ones(2), 1 / 3]))
    assert "yours[0] = [1., 1.]\n  yours[1] = 0.333333\n" in text


def test_the_inputs_change_from_check_to_check(monkeypatch):
    monkeypatch.undo()
    assert len({verdict(named("best_so_far", np.min)) for _ in range(3)}) == 3


def test_an_error_keeps_its_line(capsys):
    def best_so_far(values):
        first = values[0]
        return first + values["oops"]

    check(best_so_far)
    text = capsys.readouterr().out
    line = best_so_far.__code__.co_firstlineno + 2
    assert (
        "IndexError" in text and f'line {line} of its cell: return first + values["oops"]' in text
    )


@pytest.mark.parametrize("result", [None, "text", [[1, 2], [3]], {}, (np.ones(2), None)])
@pytest.mark.parametrize("name", all_checks())
def test_no_result_is_too_strange_for_a_check(name, result):
    answer = named(name, lambda *arguments: result)
    assert verdict(answer).startswith("Not yet.") and not solved(answer)
