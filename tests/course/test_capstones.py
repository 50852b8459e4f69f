"""The staged checks of a whole KOA and a whole MKOA."""

import re

import numpy as np
import pytest
from capstone_answers import RIGHT, SHARED, WRONG, edited, outcome

import mkoa
from mkoa.course._exercises import Hint, verdict
from mkoa.course._marking import capstones
from mkoa.course._marking.readings import READINGS

pytestmark = pytest.mark.usefixtures("seeded_checks")
QUICK = ("the solution", "no elitism", "sign in Eq. 21", "random start", "no opposition")
QUICK += ("no cloud", "no search for the prime")
ESSENTIAL = (*QUICK, "sign of the pull", "reversed masses")  # tried in both capstones
STYLES = [pytest.param(style, marks=() if style in QUICK else pytest.mark.full) for style in RIGHT]
BUGS = [
    pytest.param(name, label, marks=() if label in QUICK else pytest.mark.full)
    for name, bugs in WRONG.items()
    for label in bugs
    if name == "my_koa" or label in ESSENTIAL or label not in SHARED
]


@pytest.mark.parametrize("name", WRONG)
@pytest.mark.parametrize("style", STYLES)
def test_a_right_answer_passes_in_any_style(name, style):
    assert outcome(RIGHT[style](name)) == "passed"


@pytest.mark.parametrize(("name", "label"), BUGS)
def test_a_bug_fails_at_its_own_stage(name, label):
    old, new, stage = WRONG[name][label]
    assert stage in outcome(edited(name, old, new))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    return history", "    return planets, fitness", "list of pairs"),
        ("    return history", "    return history[1:]", "one for the initial population"),
        ("(planets.copy(), fitness.copy()))", "(planets, 2 * fitness))", "does not belong"),
        ("    return history", "    low += 1\n    return history", "changes the array `low`"),
        ("range(max_iter)", "iter(int, 1)", "does not end"),
        ("abs(difference)", "difference", "NaN"),
        (
            "planets, fitness = keep_better(planets, fitness, trials, f(trials))\n"
            "        history.append((planets.copy(), fitness.copy()))",
            "planets[:], fitness[:] = keep_better(planets, fitness, trials, f(trials))\n"
            "        history.append((planets, fitness))",
            "Store copies",
        ),
    ],
)
def test_a_broken_loop_gets_a_plain_hint(old, new, words):
    assert words in verdict(edited("my_koa", old, new))


def test_koa_is_no_answer_to_mkoa():
    answer = edited("my_koa")
    answer.__name__ = "my_mkoa"
    assert outcome(answer) == "the initial population"


@pytest.mark.full
def test_the_last_stage_notices_an_answer_that_is_right_at_one_size_only():
    answer = edited("my_koa", "by_orbit, by_distance)", "by_orbit, by_distance) + 9 * (n == 30)")
    assert outcome(answer) == "the results of whole runs"


def test_the_last_stage_passes_the_course_and_would_not_pass_it_as_mkoa():
    rng = np.random.default_rng(0)
    capstones._results(edited("my_koa"), READINGS[0], False, rng)
    with pytest.raises(Hint, match="median error"):
        capstones._results(edited("my_koa"), READINGS[0], True, rng)


def test_the_packages_own_mkoa_passes_as_a_generator():
    def my_mkoa_steps(search):
        yield from mkoa.methods.mkoa.mkoa(search)

    assert outcome(my_mkoa_steps) == "passed"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("yield drop[None]", "yield drop", "One point is"),
        ("in search.iterations()", "in np.arange(search.max_iter) / search.max_iter", "budget"),
        ("yield from oppose_steps(planets, fitness)", "planets, fitness", "opposition missing"),
        (
            "keep_better(planets, fitness, trials, trial_fitness)\n\n",
            "trials, trial_fitness\n",
            "kept",
        ),
        ("(1 - progress) ** 4", "1", "FAILED: the cloud"),
    ],
)
def test_a_wrong_generator_gets_its_hint(old, new, words):
    assert re.search(words, verdict(edited("my_mkoa_steps", old, new)))


def test_a_function_is_no_generator():
    def my_mkoa_steps(search):
        return search.sample()

    assert "not a generator" in verdict(my_mkoa_steps)
