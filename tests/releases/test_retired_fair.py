"""The retired `mkoa.fair`, and the stored runs that it made."""

import numpy as np
import pandas as pd
import pytest
from notebook_tools import runs_of
from repeated_runs import runs_of_todays_code
from scipy import stats as reference

import mkoa
from mkoa.fair import anytime, bias, compare, findings, harness, strategies
from mkoa.fair.plan import Plan
from mkoa.study import Protocol, records

pytestmark = pytest.mark.full


def test_standings_by_hand():
    x = np.linspace(1, 1.5, 10)
    runs = runs_of(
        {("A", "F1"): x, ("B", "F1"): x / 100, ("A", "F3"): x, ("B", "F3"): x / 10}
        | {("A", "F4"): x * 1e-9, ("B", "F4"): x * 1e-12}  # both solved, so a tie
    )
    table = compare.standings(runs, "A")
    assert list(table.index) == ["B", "A"]
    assert table.loc["B"].tolist() == pytest.approx([3.5 / 3, 0.1, 2, 1, 0])
    assert "better than A on 2 of 3 functions and worse on 0" in compare.duel(runs, "B", "A")
    assert "**B** (1.2); A takes place 2 of 2" in compare.placing(runs, "A")
    assert "not tested" in compare.duel(runs[runs["run"] == 0], "B", "A")


def test_a_shared_lead_names_everyone():
    errors = {"A": (1, 2), "B": (2, 1), "C": (3, 3)}
    runs = runs_of({(name, f"F{k}"): [pair[k]] for name, pair in errors.items() for k in (0, 1)})
    assert compare.leaders(runs) == "A and B"


def test_intervals_are_students():
    logs = np.random.default_rng(0).normal(size=(4, 6))
    runs = runs_of(
        {("A", f"F{k}"): np.ones(6) for k in range(4)}
        | {("B", f"F{k}"): 10**row for k, row in enumerate(logs)}
    )
    found = np.log10(compare.estimate(compare.log_ratios(runs, "A")).loc["B"])
    for over, means in {"runs": logs.mean(axis=0), "functions": logs.mean(axis=1)}.items():
        expected = reference.ttest_1samp(means, 0).confidence_interval()
        assert (found[f"low ({over})"], found[f"high ({over})"]) == pytest.approx(expected)


def test_planted_effects_are_recovered():
    def error(on):  # the cloud halves it; opposition triples it, but only beside the cloud
        return 0.5 ** ("cloud" in on) * 3 ** ("cloud" in on and "opposition" in on)

    design = strategies.design()
    assert len({frozenset(options) for _, options in design.values()}) == 16
    runs = runs_of({(name, "F1"): [error(options)] for name, (_, options) in design.items()})
    found = (10 ** strategies.effects(runs).iloc[0]).to_dict()
    planted = {"cloud": 0.5 * 3**0.5, "opposition": 3**0.5, "opposition × cloud": 3}
    assert found == pytest.approx(dict.fromkeys(found, 1) | planted)
    assert len(found) == 10


def test_the_corners_of_the_design_are_koa_and_mkoa():
    design, problem = strategies.design(), mkoa.problem("cec2017", 5, 10)
    for name in ("KOA", "MKOA"):
        entries = {"corner": design[name], "named": name}
        table = mkoa.experiment(entries, problem, runs=1, max_evals=500, workers=1)
        assert table["best"].nunique() == 1


def test_shares_by_hand():
    run = {"algorithm": "A", "problem": "F1", "best": 100.0, "error": 0.0, "nfev": 200}
    run |= {"curve": 100 + np.array([1e7, 99, 0]), "curve_nfev": np.array([20, 50, 200])}
    share = anytime.shares(pd.DataFrame([run])).set_index("evaluations")["share"]
    # An error of 99 meets the 21 targets from 1e6 to 1e2.
    assert share[[10, 40, 50, 190, 200]].tolist() == pytest.approx(
        [0, 0, 21 / 41, 21 / 41, 1], 1e-3
    )


@pytest.mark.parametrize(
    "function, value",
    [
        ("Ellipsoid", 4001),
        ("Schwefel 1.2", 2),
        ("Schwefel 2.21", 2),
        ("Rastrigin", 5),
        ("Ackley", 20 - 20 * np.exp(-0.2 * 2.5**0.5)),
    ],
)
def test_bias_functions_and_their_forms(function, value):
    centred, shifted, rotated, translated = (bias.problem(function, f, 2) for f in bias.FORMS)
    shift, x = shifted.fun.optimum, np.array([1.0, -2.0])
    assert [centred(x), shifted(x + shift), translated(x + shift)] == pytest.approx([value] * 3)
    assert abs(shift) == pytest.approx(0.1 * np.ptp(centred.bounds, axis=1))
    assert translated.bounds.mean(axis=1) == pytest.approx(shift)
    assert (shifted.bounds == centred.bounds).all()
    assert rotated(shift) == pytest.approx(0, abs=1e-12)
    assert rotated(x + shift) != pytest.approx(value)
    assert rotated.fun.rotation @ rotated.fun.rotation.T == pytest.approx(np.eye(2))


def test_the_verdict_tells_a_pull_to_the_centre_from_a_pull_to_the_origin():
    def towards(point):
        def method(search):
            for progress in search.iterations():
                yield point(search) + (search.sample() - point(search)) * (1 - progress) ** 8

        return method

    methods = {"origin": towards(lambda s: 0), "centre": towards(lambda s: (s.low + s.high) / 2)}
    problems = bias.problems(["centred", "shifted", "translated"], dim=5)
    runs = mkoa.experiment(methods | {"fair": "random"}, problems, runs=3, max_iter=20, workers=1)
    assert bias.verdict(runs)["passes"].tolist() == [False, False, True]
    assert bias.verdict(runs, "translated")["passes"].tolist() == [False, True, True]
    with pytest.raises(ValueError, match="no problem in the form 'rotated'"):
        bias.verdict(runs, "rotated")


def test_cec2022_runs_on_workers_and_is_stored(tmp_path):
    plan = Plan("cec2022", [1, 12], ["random"], dim=10, runs=2, max_evals=60)
    assert [plan.problem(k).optimum for k in plan.functions] == [300, 2700]  # the suite's report
    made = plan.run(workers=2, store=tmp_path)
    assert made["best"].tolist() == plan.run(workers=1)["best"].tolist()
    assert made["problem"].tolist() == ["F1", "F1", "F12", "F12"] and (made["error"] > 0).all()
    assert len(mkoa.read_store(tmp_path)) == 4
    with pytest.raises(ValueError, match="function"):
        plan.problem(13)
    with pytest.raises(ValueError, match="dim"):
        Plan("cec2022", [1], ["random"], dim=30).run()


def test_only_the_differential_evolutions_are_resized_unless_both_starts_are_asked_for():
    names = ["CMA-ES", "jSO", "L-SHADE", "Random"]
    assert list(compare.entries([], names)) == ["CMA-ES", "jSO (100)", "L-SHADE (100)", "Random"]
    both = compare.both_starts(50, names)
    assert both["CMA-ES (50)"] == ("CMA-ES", {"population": 50}) and "CMA-ES" in both


@pytest.mark.parametrize(
    "name, runs",
    [(f"{study}_{budget}", 20) for study in ("budgets", "rivals") for budget in (15030, 30530)]
    + [("strategies", 20), ("budgets_300000", 10)],
)
def test_the_stored_studies_cover_the_whole_suite(name, runs):
    counts = records.read_record(name)[0].pivot_table("run", "problem", "algorithm", "count")
    assert len(counts) == 29 and (counts == runs).all(axis=None)


def test_labels_reads_what_people_type():
    assert compare.labels("JSO, cma-es  mkoa-plus") == ["jSO", "CMA-ES", "MKOA-plus"]
    assert compare.labels(None) == compare.labels("none") == []
    with pytest.raises(ValueError, match="jso"):
        compare.labels("jsoo")


def test_the_harness_check_can_fail():
    noise = np.linspace(0.9, 1.1, 10)
    runs = runs_of({("jSO", "F5"): 8.56 * noise, ("jSO", "F10"): 1800 * noise})
    assert harness.check(runs)["agrees"].tolist() == [True, False]


def test_headlines_cover_every_study_and_skip_what_is_missing(monkeypatch):
    lines = findings.headlines()
    assert len(lines) == 6
    runs = records.read_record("budgets_30530")[0]
    wins = 0
    for _, rows in runs.groupby("problem"):
        ours, theirs = (rows.loc[rows["algorithm"] == name, "error"] for name in ("MKOA", "KOA"))
        wins += reference.mannwhitneyu(ours, theirs, alternative="less").pvalue < 0.025
    assert f"30,530 each, it is significantly better than KOA on {wins} of 29" in lines[0]
    monkeypatch.setattr(records, "has_record", lambda name: name == "strategies")
    assert findings.headlines() == [lines[3]]


def test_jso_gives_its_published_errors():
    ours = harness.check(runs_of_todays_code(harness.PROTOCOL, "rivals_jso_check"))["ours"]
    # Each margin is about six standard errors of a mean of ten runs.
    assert ours["F5"] == pytest.approx(8.56, abs=5)
    assert ours["F10"] == pytest.approx(1528, abs=450)
    assert ours["F21"] == pytest.approx(209, abs=3.5)


@pytest.mark.parametrize(
    "name, algorithms",
    [("bias_algorithms", ["MKOA", "GWO", "jSO (100)"]), ("bias_parts", ["KOA2 (opposition)"])],
)
def test_stored_bias_runs_agree_with_fresh_ones(name, algorithms):
    stored, note = records.read_record(name)
    settings = note["settings"]["protocol"]
    chosen = {label: settings["algorithms"][label] for label in algorithms}
    fresh = Plan(**settings | {"algorithms": chosen, "seed": 1, "runs": 5}).run(workers=1)
    gaps = compare.log_errors(fresh).mean() - compare.log_errors(stored).mean()[algorithms]
    assert gaps.abs().max() < 0.3
    for form in ("shifted", "rotated"):
        ratios = [bias.verdict(runs, form)["ratio"][algorithms] for runs in (fresh, stored)]
        assert np.log10(ratios[0] / ratios[1]).abs().max() < 1


@pytest.mark.parametrize(
    "name, algorithm, runs",
    [
        ("budgets_30530", "KOA", 10),
        ("rivals_30530", "jSO (100)", 10),
        ("budgets_300000", "MKOA", 4),
    ],
)
def test_stored_anytime_curves_agree_with_fresh_ones(name, algorithm, runs):
    settings = records.read_record(name)[1]["settings"]["protocol"]
    chosen = {algorithm: Protocol(**settings).methods[algorithm]}
    sample = {"algorithms": chosen, "functions": [7, 13, 25], "seed": 1, "runs": runs}
    fresh = anytime.shares(Protocol(**settings | sample).run(workers=1))
    stored = records.read_record(f"{name}_anytime")[0]
    stored = stored[stored["problem"].isin(fresh["problem"])]
    gaps = anytime.curves(fresh)[algorithm] - anytime.curves(stored)[algorithm]
    assert gaps.abs().max(skipna=False) < 0.06
