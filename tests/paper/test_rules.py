"""The rules for tables of means and of tests, their controls, and the reading that they chose."""

import math

import numpy as np
import pandas as pd
import pytest
from notebook_tools import runs_like

import mkoa
from mkoa.methods._registry import read_method
from mkoa.paper import printed, rules
from mkoa.study import records

CANDIDATES = ["MKOA", rules.FITTED, *rules.CONTROLS]


def stored(name):
    return records.read_record(name)[0]


def on_table_2(fitted):
    tables = rules.candidates(stored("cec2017"), fitted, stored("cec2017_impostor"), "2")
    scores = pd.Series({name: rules.misfit(runs, "2")["MKOA"] for name, runs in tables.items()})
    return rules.verdicts(scores <= rules.LIMIT)


@pytest.mark.parametrize("number", ["2", "3", "6", "7", "8", "9", "A1"])
def test_a_table_fits_itself(number):
    assert rules.misfit(runs_like(number), number).max() < 1e-3


def test_z_by_hand():
    runs = runs_like("9", lambda row: row["mean"] + 2 * row["std"] * math.sqrt(2 / 20))
    assert list(rules.misfit(runs, "9")) == pytest.approx([2] * 9, rel=1e-4)
    # Table 2 prints 6.04e3 and 4.51e3 for MKOA on F1.
    two = pd.DataFrame({"algorithm": "MKOA-fitted", "problem": "F1", "best": [9000.0, 11000.0]})
    by_hand = (10_000 - 6040) / math.sqrt(2e6 / 2 + 4510**2 / 20 + 5**2 / 3)
    assert rules.misfit(two, "2").item() == pytest.approx(by_hand)


def test_a_failed_run_does_not_fit_and_an_unknown_algorithm_has_no_score():
    runs = runs_like("2").replace({"algorithm": {"GTO": "DE"}})
    runs.loc[0, "best"] = np.inf
    scores = rules.misfit(runs, "2")
    assert scores["MKOA"] == np.inf and np.isnan(scores["DE"])


@pytest.mark.parametrize(
    ("passes", "expected"),
    [
        ("11000", ["reproduces", "reproduces"]),
        ("01000", ["does not reproduce", "reproduces"]),
        ("10100", ["cannot tell", "does not reproduce"]),
        ("11010", ["cannot tell", "cannot tell"]),
        ("01001", ["does not reproduce", "cannot tell"]),
    ],
)
def test_a_control_that_passes_spoils_the_verdict(passes, expected):
    verdicts = rules.verdicts(pd.Series([digit == "1" for digit in passes], CANDIDATES))
    assert list(verdicts[:2]) == expected


def test_the_impostor_does_not_reproduce_table_2():
    assert set(stored("cec2017_impostor")["nfev"]) == {30_530}
    verdicts = on_table_2(stored("cec2017_impostor"))
    assert verdicts[rules.FITTED] == "does not reproduce"
    assert set(verdicts[rules.CONTROLS]) == {"(fails)"}
    assert on_table_2(runs_like("2").query("algorithm == 'MKOA'"))[rules.FITTED] == "reproduces"


def test_the_papers_tests_get_the_direction_of_its_means():
    outcomes = printed.outcomes("4")
    means = printed.results("2")["mean"]
    assert len(outcomes) == 29 * 8 and (outcomes != "tie").sum() == 208  # its last row, summed
    for (problem, rival), outcome in outcomes[outcomes != "tie"].items():
        assert (outcome == "win") == (means[problem, "MKOA"] < means[problem, rival])
    assert not {"F2", "F3"} & set(printed.outcomes("5").index.unique("problem"))


def test_significant_in_the_wrong_direction_is_no_agreement():
    paper = runs_like("2")
    tables = {"same": paper, "turned": paper.assign(best=-paper["best"]), "constant answer": paper}
    shares = rules.agreement(tables, "4")["all"]
    assert shares["turned"] < 0.2 and shares["same"] > 0.8
    assert shares["constant answer"] == (printed.outcomes("4") == "win").mean()


def test_the_controls_stand_in_for_mkoa_alone():
    runs = runs_like("9")
    koa = runs.query("algorithm == 'KOA'")
    tables = rules.candidates(runs, koa.assign(best=1.0), koa.assign(best=2.0), "9")
    means = pd.DataFrame({k: t.groupby("algorithm")["best"].mean() for k, t in tables.items()})
    paper = printed.results("9")["mean"].droplevel("problem")
    expected = [paper["MKOA"], 1, 2, paper["KOA"], paper.median()]
    assert list(means.loc["MKOA", CANDIDATES]) == pytest.approx(expected)
    assert means.loc["KOA", "swapped labels"] == pytest.approx(paper["MKOA"])
    assert means.loc["GWO"].nunique() == 1
    with pytest.raises(ValueError, match="need runs of MKOA"):
        rules.candidates(koa, koa, koa, "9")


def test_mkoa_fitted_won_the_screen_and_fits_table_2_on_other_seeds():
    tried = {}
    for name in ("which_screen", "which_refined", "which_table2"):
        tried |= records.read_record(name)[1]["settings"]["protocol"]["algorithms"]
    screen = pd.concat([stored("which_screen"), stored("which_refined")])
    winner = rules.misfit(screen, "2", "MKOA").idxmin()
    assert read_method(*tried[winner]) == read_method(*tried["cloud"]) == read_method("mkoa-fitted")
    again = stored("which_table2").query("algorithm == 'cloud'")
    assert not set(again["seed"]) & set(screen["seed"])
    assert rules.misfit(again, "2", "MKOA").item() <= 2.2


def batches(method, **options):
    seen = []

    def bowl(x):
        seen.append(x.T.copy())
        return (x**2).sum(axis=0)

    settings = {"vectorized": True, "seed": 0, "max_iter": 1, "pop_size": 6}
    mkoa.minimize(bowl, [(-1000, 1010)] * 3, method=method, options=options, **settings)
    return seen


@pytest.mark.parametrize(
    ("opposition", "count"), [("random", 18), ("random-planet", 6), ("random-iteration", 1)]
)
def test_how_often_the_random_factor_is_drawn(opposition, count):
    start, opposites, _ = batches("koa2", opposition=opposition)
    factors = (opposites + start) / (start.min(axis=0) + start.max(axis=0))
    assert (abs(opposites) < 1000).all() and ((factors > 0) & (factors < 1)).all()
    assert len(np.unique(factors.round(9))) == count


def test_the_inferred_opposite_has_one_factor_on_each_planet():
    start, opposites, _, _ = batches("mkoa-inferred")
    factors = (start.min(axis=0) + start.max(axis=0) - opposites) / start
    assert (abs(opposites) < 1000).all() and ((factors > 0) & (factors < 1)).all()
    assert np.allclose(factors, factors[:, :1]) and len(np.unique(factors[:, 0])) == 6


def test_mkoa_inferred_is_mkoa_with_that_equation_in_place_of_eq_31():
    def opposite(x, low, high, r):
        return low + high - r * x

    by_hand = {"opposition": "random-planet", "en": "std", "equations": {"opposite": opposite}}
    by_options = {"opposition": "random-position", "en": "std"}
    settings = {"fun": mkoa.problem("cec2017", 5, 10), "seed": 0, "max_iter": 30}
    history = mkoa.minimize(method="mkoa-inferred", **settings).history
    for options in (by_hand, by_options):
        assert np.array_equal(mkoa.minimize(options=options, **settings).history, history)
    assert not np.array_equal(mkoa.minimize(method="mkoa-fitted", **settings).history, history)


def test_en_scale_multiplies_the_clouds_width():
    scaled, wide, plain = (
        batches("koa3", **options)[-1]
        for options in ({"en": 2, "en_scale": 3}, {"en": 6}, {"en": 2})
    )
    assert np.array_equal(scaled, wide) and not np.array_equal(scaled, plain)
