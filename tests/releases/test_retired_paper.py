"""The first release's rules and claims, on runs whose answers are known."""

import math
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from notebook_tools import runs_like

from mkoa.analysis import _stats as stats
from mkoa.paper import (
    claims,
    comparison,
    designs,
    scorecard,
    verdicts,
)
from mkoa.paper.protocols import AS_PRINTED, PAPER, departures, mkoa_by_iterations, readings_of
from mkoa.paper.verdicts import NO, PARTLY, YES
from mkoa.study import records

pytestmark = pytest.mark.full
BEST_DESIGNS = {
    "three_bar_truss": [(3 + math.sqrt(3)) / 6, 1 / math.sqrt(6)],
    "spring": [0.051689061, 0.356717736, 11.288966],
    "pressure_vessel": [0.7781686, 0.3846492, 40.3196187, 200],
}


def scaled_errors(factor):
    def change(row):
        floor = 100 * int(row.name[0][1:])
        return floor + (row["mean"] - floor) * factor(*row.name)

    return runs_like("2", change)


def test_exactly_the_known_entries_are_impossible():
    assert set(scorecard.impossible_entries().index) == {
        ("Table 3", "F10", "DBO"),
        ("Table 3", "F10", "GWO"),
        ("Table 6", "F2", "MKOA"),
        ("Table 6", "F2", "KOA2"),
        ("Table 7", "three_bar_truss", "VPPSO"),
        ("Table A1", "F6", "JADE"),
    }


@pytest.mark.parametrize("number", ["2", "3", "6", "7", "8", "9", "A1"])
def test_a_table_reproduces_itself(number):
    runs = runs_like(number)
    judged = verdicts.judge_means(runs, number)
    assert np.allclose(judged["geometric mean ratio"], 1, rtol=1e-3)
    assert verdicts.judge_table(judged).verdict == YES
    assert verdicts.judge_figure(runs, number).verdict == YES


def test_table_2_is_judged_on_errors_and_not_on_values():
    factors = {"KOA": 3, "GWO": 1.7, "SSA": 0.7}
    judged = verdicts.judge_means(scaled_errors(lambda _, name: factors.get(name, 1)), "2")
    assert list(judged.loc[list(factors), "geometric mean ratio"]) == pytest.approx([3, 1.7, 0.7])
    assert list(judged.loc[list(factors), "verdict"]) == [NO, PARTLY, YES]
    assert verdicts.judge_table(judged) == (
        PARTLY,
        "7 of 9 algorithms compared reproduce; partly: GWO; not: KOA",
    )


def test_koa_needs_22_close_ratios_and_a_rival_20():
    far = {f"F{k}": 4.0 ** (-1) ** k for k in range(3, 11)}
    judged = verdicts.judge_means(scaled_errors(lambda name, _: far.get(name, 1)), "2")
    assert set(judged["within 2×"]) == {21}
    assert list(judged.loc[["KOA", "HHO"], "verdict"]) == [PARTLY, YES]


@pytest.mark.parametrize(("errors", "verdict"), [(2.9, YES), (3.1, NO)])
def test_means_agree_within_three_standard_errors(errors, verdict):
    runs = runs_like("9", lambda row: row["mean"] + errors * row["std"] * math.sqrt(2 / 20))
    assert set(verdicts.judge_means(runs, "9")["verdict"]) == {verdict}


def test_a_failed_run_is_no_agreement():
    runs = runs_like("9")
    runs.loc[0, "best"] = np.inf
    assert verdicts.judge_means(runs, "9").loc["MKOA", "verdict"] == NO


def test_a_reversed_order_does_not_reproduce_a_figure():
    runs = runs_like("9", lambda row: 20_000 - row["mean"])
    assert comparison.order_correlation(runs, "9") == pytest.approx(-1)
    assert verdicts.judge_figure(runs, "9").verdict == NO
    assert verdicts.judge_figure(runs[runs["algorithm"] == "KOA"], "9") is None


def test_tests_that_find_nothing_agree_only_where_the_paper_found_nothing():
    judged = verdicts.judge_tests(runs_like("2").assign(best=1.0), "4")
    assert list(judged["agree"]) == [2, 1, 1, 0, 6, 8, 0, 6]
    assert set(judged["verdict"]) == {NO}


def test_the_papers_own_means_bear_out_its_counts():
    assert claims.best_means(runs_like("2"), 22) == (YES, "best on 22 of 29")
    assert claims.best_means(runs_like("3"), 8) == (YES, "best on 8 of 10")
    assert claims.best_rank(runs_like("2")).verdict == YES
    assert claims.lowest_cost(runs_like("9")).verdict == YES


def test_every_claim_fails_when_the_results_are_turned_round():
    tables = {"cec2017": "2", "ablation": "6", "spring": "8", "vessel": "9"}
    for record, number in tables.items():
        runs = runs_like(number)
        judged = claims.judge_claims(runs.assign(best=-runs["best"]), record)
        assert len(judged) and YES not in set(judged["verdict"])


def test_claims_need_their_algorithms_and_runs():
    runs = runs_like("2")
    assert len(claims.judge_claims(runs, "cec2017")) == 4
    assert len(claims.judge_claims(runs[runs["run"] == 0], "cec2017")) == 2
    assert len(claims.judge_claims(runs.query("algorithm in ['MKOA', 'KOA']"), "cec2017")) == 1


def test_departures_from_the_protocol_are_named():
    paper = PAPER["cec2017"]
    assert departures(replace(paper, seed=5, algorithms=["DE"], max_iter=None), paper) == []
    assert departures(replace(paper, dim=10, functions=[1, 5]), paper) == [
        "`dim` is 10, not 30",
        "it has 2 of the 29 functions",
    ]


def test_side_experiments_follow_the_main_one():
    two = replace(PAPER["cec2017"], algorithms=["MKOA", "KOA"])
    assert list(readings_of(two, AS_PRINTED).methods) == ["KOA (printed)"]
    assert mkoa_by_iterations(PAPER["champions"]) == PAPER["champions_mkoa_by_iterations"]


def test_the_scorecard_prefers_new_records_only_at_the_papers_protocol(tmp_path):
    for name, changes in {"truss": {"seed": 7}, "spring": {"max_iter": 50}}.items():
        protocol = asdict(replace(PAPER[name], **changes))
        runs = records.read_record(name)[0].assign(best=1.0)
        records.write_record(tmp_path, name, runs, {"protocol": protocol})
    found, sources = scorecard.load(tmp_path)
    assert list(sources.index[sources["read from"] == "output folder"]) == ["truss"]
    assert scorecard.tables_and_figures(found).loc["Table 7", "verdict"] == NO
    assert stats.means(found["spring"]).max(axis=None) < 0.1


@pytest.mark.parametrize(
    ("name", "active"),
    [
        ("three_bar_truss", "stress in bar 1"),
        ("spring", "deflection, shear stress"),
        ("pressure_vessel", "shell thickness, head thickness, volume, L ≤ 200"),
    ],
)
def test_the_known_optima_have_the_known_active_constraints(name, active):
    slacks = designs.slacks(name, np.array(BEST_DESIGNS[name]))
    assert f"**{active}**" in designs.describe_slacks(slacks)


def test_the_truss_constraints_are_the_stresses_in_the_bars_that_they_name():
    areas = np.array([0.9, 0.5, 0.9])
    directions = np.array([[1, -1], [0, -1], [-1, -1]]) / np.sqrt([[2], [1], [2]])
    lengths = np.sqrt([2, 1, 2])
    stiffness = directions.T * (areas / lengths) @ directions
    stresses = directions @ np.linalg.solve(stiffness, 2 * directions[0]) / lengths
    for label, g in designs.slacks("three_bar_truss", areas[:2])["value"].items():
        assert g + 2 == pytest.approx(abs(stresses[int(label[-1]) - 1]))


@pytest.mark.parametrize("name", BEST_DESIGNS)
def test_slsqp_finds_the_best_known_value_and_nothing_below(name):
    row = designs.success(designs.slsqp(name, 10, seed=0), name).loc["SLSQP"]
    assert row["solved"] >= 3
    assert -1e-9 < row["least gap"] < 1e-6


def test_no_feasible_design_is_a_clear_error():
    with pytest.raises(ValueError, match="no run found a feasible design"):
        designs.best_run(pd.DataFrame({"best": [np.inf]}))


def test_a_negative_mean_is_compared_but_has_no_ratio():
    runs = runs_like("A1", lambda row: -500 if row.name == ("F7", "DE") else row["mean"])
    row = verdicts.judge_means(runs, "A1").loc["DE"]
    assert (row["outside 3 SE"], row["geometric mean ratio"]) == ("F7", pytest.approx(1))
