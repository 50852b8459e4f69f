"""The inputs of notebook 36 are checked, and its paper cites what was used."""

import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mkoa
from mkoa.methods._registry import METHODS
from mkoa.problems._catalog import SUITES
from mkoa.study import IdeaPaper, IdeaStudy
from mkoa.study._idea import citations, figures, findings, variables


def guess(search, wide=True, share=0.5):
    while True:
        yield search.sample()


def clouded(search):
    planets = yield from mkoa.Planets.start(search)
    for progress in search.iterations():
        yield from planets.cloud(progress)


def gwo(search):
    yield search.sample()


@pytest.fixture
def study_of(tmp_path):
    cells = {"idea": guess, "rivals": "pso", "suites": "cec2017", "max_functions": 1}
    return lambda **changes: IdeaStudy(cells | {"out": str(tmp_path)} | changes)


def protocol_of(study):
    runs = {"algorithm": study.name, "problem": list(study.problems), "error": 1, "nfev": 10_000}
    paper = IdeaPaper(study, pd.DataFrame(runs))
    paper.section("Protocol")
    paper.protocol()
    return paper.write().read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "pso"}, "a rival is also called pso"),
        ({"suites": "cec2071"}, "suites must name some of"),
        ({"suites": "cec2022", "dim": 30}, "CEC2022 has dimensions 10 and 20"),
        ({"rivals": "none"}, "name at least one"),
        ({"dims": "10, 40"}, "none of the suites has the dimension 40"),
        ({"idea_options": "wide=maybe"}, "idea_options must be like"),
        ({"idea_options": "0.3, wide=False"}, "idea_options must be like"),
        ({"rivals": "KOA, own.py:mine"}, "own_rivals"),
        ({"suites": "none"}, "there is no problem"),
        ({"own_problems": "absent.py:all"}, "there is no file absent.py"),
        ({"max_evals": None}, "set max_evals or evals_per_dim"),
        ({"max_functions": 0}, "max_functions must be 1 or more"),
        ({"evals_per_dim": -1}, "evals_per_dim must be 0 or more"),
        ({"base": "koa, mkoa"}, "base must be one name"),
        ({"idea": None}, "write the line @as_idea"),
        ({"my_problems": [sum]}, "sum must be a mkoa.Problem"),
        ({"my_problems": [mkoa.Problem(sum, [(0, 1)])] * 2}, "two problems are called sum"),
    ],
)
def test_a_mistake_is_named(changes, message, study_of):
    with pytest.raises((ValueError, TypeError), match=message):
        study_of(**changes)


def test_options_come_from_the_function_and_from_outside(study_of):
    study = study_of(idea_options="share=0.1")
    assert study.options == {"wide": True, "share": 0.1}
    assert study.variant(wide=False) == (guess, {"share": 0.1, "wide": False})
    with pytest.raises(ValueError, match="did you mean 'share'"):
        study.variant(shared=1)


@pytest.mark.parametrize(
    ("changes", "cited"),
    [
        ({}, "pso cec2017"),
        ({"rivals": "random", "suites": "bbob, cec2019"}, "bbob cec2019"),
        ({"rivals": "scipy-de, cmaes"}, "de scipy cmaes ipop cec2017"),
        ({"rivals": "none", "my_rivals": [gwo]}, "cec2017"),
        ({"my_rivals": {"mine": ("jade", {})}}, "pso jade cec2017"),
        ({"rivals": "koa2"}, "mkoa koa cec2017"),
        ({"base": "koa"}, "pso cec2017 koa"),
        ({"idea": clouded}, "pso cec2017 koa mkoa"),
        ({"designs": "single_diode"}, "pso cec2017 photovoltaic"),
        ({"designs": "spring"}, "pso cec2017 mkoa feasibility"),
        ({"suites": "none", "my_problems": [mkoa.problem("cec2019", 4)]}, "pso cec2019"),
    ],
)
def test_it_cites_what_was_used_and_nothing_else(changes, cited, study_of):
    text = protocol_of(study_of(**changes))
    assert sorted(re.findall(r"\\bibitem\{(\w+)\}", text)) == sorted([*cited.split(), "statistics"])
    assert ("the authors move the planets one by one" in text) == ("koa" in cited.split())


def test_a_name_cannot_add_a_citation(study_of):
    assert r"\bibitem{hho}" not in protocol_of(study_of(name=r"\cite{hho}"))


def test_every_algorithm_and_suite_has_its_reference():
    assert {suite for suite in SUITES if suite not in citations.REFERENCES} == {
        "cec2019-port",
        "engineering",
    }
    for name, method in METHODS.items():
        entries = [citations.REFERENCES[key] for key in citations.of_method(method).keys]
        assert bool(entries) == (name not in ("random", "mkoa-plus"))
        for doi in re.findall(r"doi:(\S+)\.", inspect.getmodule(method.function).__doc__):
            assert doi == entries[0]["doi"]


@pytest.mark.parametrize(
    ("counts", "ahead", "words"),
    [
        ((0, 36, 5), "too few decided", "0 wins, 36 ties and 5 losses. Too few problems were"),
        ((1, 4, 1), "too few decided", "1 win, 4 ties and 1 loss. Too few problems were"),
        ((6, 0, 0), "A", "6 wins, 0 ties and 0 losses. It is clearly ahead of B."),
        ((0, 0, 6), "B", "0 wins, 0 ties and 6 losses. It is clearly behind B."),
        ((3, 0, 3), "neither", "3 wins, 0 ties and 3 losses. Neither side is clearly ahead."),
    ],
)
def test_a_verdict_comes_with_its_counts(counts, ahead, words):
    row = dict(zip(["wins", "ties", "losses", findings.AHEAD], [*counts, ahead]))
    assert findings.against("B", row, "A").startswith(f"Against B, it has {words}")


def test_with_too_few_problems_the_sign_test_is_mentioned_once():
    row = {"wins": 1, "ties": 3, "losses": 1}
    assert findings.against("B", row, "A") == "Against B, it has 1 win, 3 ties and 1 loss."
    told = ["sign test" in findings.meaning_of_counts(problems) for problems in (1, 2, 5, 6)]
    assert told == [False, True, True, False]


@pytest.mark.parametrize("is_feasible", [True, False])
def test_only_a_feasible_point_gets_the_star(is_feasible):
    problem = mkoa.Problem(sum, [(0, 1)] * 2, constraints=lambda x: x[0] + 1 - 2 * is_feasible)
    result = mkoa.minimize(problem, method="random", max_evals=60, seed=0)
    figure = figures.history({"P": figures.WatchedRun(problem, result, np.zeros((60, 2)), False)})
    points, _, convergence = figure.axes
    assert bool(points.lines) == is_feasible != bool(convergence.texts)
    plt.close(figure)


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [(0.003, 20, "0.01 0.1 1 10"), (1e-3, 1e3, "0.001 0.1 10 1000"), (1, 8, "1 2 4 8")],
)
def test_a_logarithmic_variable_has_round_ticks(low, high, labels):
    figure, ax = plt.subplots()
    problem = mkoa.Problem(lambda c: c, {"c": stats.loguniform(low, high)})
    variables.label_axis(ax.xaxis, problem, 0)
    assert [label.get_text() for label in ax.get_xticklabels()] == labels.split()
    plt.close(figure)


def test_named_variables_are_shown_by_their_values():
    space = {"c": stats.loguniform(0.1, 100), "n": range(0, 50, 5), "f": [min, "$a$"], "s": (0, 2)}
    problem = mkoa.Problem(lambda **_: 0, space)
    bounds = ["0.1 to 100 (loguniform)", "0, 5, ..., 45", "min, $a$", "0 to 2"]
    assert variables.bounds_texts(problem) == bounds
    figure, ax = plt.subplots()
    variables.label_axis(ax.xaxis, problem, 0)
    variables.label_axis(ax.yaxis, problem, 2)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0.1", "1", "10", "100"]
    assert list(ax.get_xticks()) == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["min", r"\$a\$"]
    plt.close(figure)
