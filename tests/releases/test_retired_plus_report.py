"""The retired report on MKOA-plus, and the stored runs that it judges."""

import pandas as pd
import pytest

from mkoa.analysis import _stats as stats
from mkoa.fair import bias, compare, plus_report
from mkoa.study import Protocol, records

pytestmark = pytest.mark.full
SWITCHES = ["shrink", "suns", "ranked", "ageing", "adapt", "cloud"]


def test_it_beats_mkoa_in_a_live_run():
    plan = Protocol("cec2017", [1, 5, 7], ["MKOA-plus", "MKOA"], dim=30, runs=3, max_evals=15_000)
    ratios = compare.log_ratios(plan.run(workers=1), "MKOA")
    assert 10 ** ratios["MKOA-plus"].mean() < 0.5


@pytest.mark.parametrize(("name", "budget"), [("short", 30_530), ("long", 300_000)])
def test_the_stored_holdout_runs_meet_the_target(name, budget):
    runs = records.read_record(f"plus_holdout_{name}")[0]
    assert set(runs["problem"]) == {f"F{k}" for k in range(4, 31, 2)}
    assert runs["nfev"].max() == budget
    counts = compare.outcomes(runs, "MKOA").loc["MKOA-plus"]
    assert counts["better"] >= 12 and counts["worse"] <= 1


@pytest.mark.parametrize(
    ("wins", "losses", "met"), [(12, 1, True), (11, 0, False), (12, 2, False), (14, 0, True)]
)
def test_the_target_is_judged_as_stated(wins, losses, met):
    leads = [10] * wins + [-10] * losses + [0] * (14 - wins - losses)
    rows = [
        (name, f"F{k}", run, 20 + run + lead * (name == "MKOA"))
        for k, lead in enumerate(leads)
        for name in ("MKOA-plus", "MKOA")
        for run in range(6)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "problem", "run", "error"])
    assert plus_report.meets_target(runs) is met
    assert not plus_report.meets_target(runs[runs["run"] == 0])


def test_the_ablation_by_hand():
    def runs(**variant):  # the whole algorithm's errors are 1 and 3 on every function
        errors = {"MKOA-plus": dict.fromkeys(variant, (1, 3)), "without x": variant}
        rows = [
            (name, problem, run, error)
            for name, by_problem in errors.items()
            for problem, values in by_problem.items()
            for run, error in enumerate(values)
        ]
        return pd.DataFrame(rows, columns=["algorithm", "problem", "run", "error"])

    table = plus_report.ablation(
        {
            ("a", 10): runs(F1=(4, 5), F3=(2, 4)),  # chances of 1 and 3/4
            ("a", 1000): runs(F1=(1, 3 + 1e-12), F3=(0.5, 2)),  # 1/2 and 1/4
            ("b", 10): runs(F1=(4, 4)),  # 1
        }
    )
    assert list(table.columns[:3]) == ["A, 10", "A, 1,000", "B, 10"]
    half = 4.3027 * 0.25 / 3**0.5  # Student's t for the three functions' 3/4, 1/2 and 1
    expected = [7 / 8, 3 / 8, 1, 0.75, 0.75 - half, 0.75 + half]
    assert table.loc["without x"].tolist() == pytest.approx(expected, abs=1e-4)
    assert plus_report.ablation_verdict(table).endswith("not shown to pay: `x`.")


def test_the_stored_ablation_bears_out_the_notebooks_words():
    tables = {}
    for key in [("cec2017", 5000), ("cec2017", 30_530), ("cec2017", 300_000), ("cec2019", 10_000)]:
        tables[key] = records.read_record("plus_ablation_{}_{}".format(*key))[0]
        if key[0] == "cec2017":
            assert set(tables[key]["problem"]) == {f"F{k}" for k in range(1, 30, 2)}
    table = plus_report.ablation(tables)
    assert list(table.index[table["all"] > 0.5]) == [f"without {name}" for name in SWITCHES]
    assert list(table.index[table["low"] <= 0.5]) == ["without ageing"]
    helps = table.iloc[:, :3] > 0.5  # at the three budgets on CEC2017
    assert helps.loc["without ageing"].tolist() == [False, True, True]
    assert helps.loc["without cloud"].tolist() == [True, True, False]


def test_wins_and_losses_are_those_of_mkoa_plus():
    rows = [
        (name, "F1", run, run + offset)
        for name, offset in {"MKOA": 100, "MKOA-plus": 10, "jSO": 1}.items()
        for run in range(6)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "problem", "run", "error"])
    table = plus_report.against_each(runs)
    assert table.loc["MKOA", "MKOA-plus wins"] == table.loc["jSO", "MKOA-plus loses"] == 1


def test_the_stored_runs_pass_the_shift_test():
    runs = records.read_record("plus_shift")[0]
    for form in ("shifted", "translated"):
        assert bias.verdict(runs, form).loc["MKOA-plus", "passes"]


def test_the_stored_designs_are_feasible_and_no_worse_than_mkoas():
    runs = plus_report.relative(records.read_record("plus_designs")[0])
    assert (runs["maxcv"] == 0).all() and runs["problem"].nunique() == 4
    assert stats.tally(stats.versus(runs, "MKOA-plus", "error")).loc["MKOA", "losses"] == 0
