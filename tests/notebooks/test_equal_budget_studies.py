"""Notebooks 20 to 26, which compare algorithms at equal evaluations."""

import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from notebook_tools import definitions, prose, runs_of, shown_text
from scipy import stats

import mkoa
from mkoa._files import NOTEBOOKS
from mkoa.analysis.plots import factors
from mkoa.study import records, wording

SWITCHES = ["shrink", "suns", "ranked", "ageing", "adapt", "cloud"]


def table(out, name, **options):
    return pd.read_csv(out / "tables" / f"{name}.csv", **{"index_col": 0} | options)


def runs(out, name):
    return pd.read_csv(out / "runs" / f"{name}.csv")


def log_errors(frame):
    return np.log10(frame["error"]).groupby(frame["algorithm"]).mean()


def test_equal_budgets(run_notebook):
    notebook, out = run_notebook("20_equal_budgets")
    assert table(out, "budgets_costs").iloc[:, 0][["KOA", "MKOA"]].tolist() == [15_030, 30_530]
    for budget in (630, 1250, 5000):
        assert set(runs(out, f"budgets_{budget}")["nfev"]) == {budget}
    logs = log_errors(runs(out, "budgets_1250"))
    ratios = table(out, "budgets_mkoa_koa")["error / KOA's"]
    assert ratios.index[0] == "MKOA 1,250, KOA 630"
    assert ratios["MKOA 1,250, KOA 1,250"] == pytest.approx(10 ** (logs["MKOA"] - logs["KOA"]))
    shares = runs(out, "budgets_5000_anytime").groupby(["algorithm", "problem"])["share"]
    assert shares.is_monotonic_increasing.all()
    assert (shares.last() > shares.first()).any()
    assert "Computed 30 runs here" in shown_text(notebook)
    assert "MKOA-inferred" not in set(runs(out, "budgets_1250")["algorithm"])
    counts = table(out, "budgets_inferred", index_col=[0, 1])
    for budget in (630, 1250):
        both = pd.concat([runs(out, f"budgets_{budget}{end}") for end in ("_inferred", "")])
        assert set(both["nfev"]) == {budget}
        expected = mkoa.compare(both, "MKOA-inferred").wins().loc["KOA"]
        assert counts.loc[f"{budget:,}", "KOA"].tolist() == expected.tolist()
    for budget in (630, 1250, 5000):
        score = wording.score(mkoa.compare(runs(out, f"budgets_{budget}")).wins().loc["KOA"])
        assert f"With {budget:,}, it {score}" in shown_text(notebook)


def test_state_of_the_art(run_notebook):
    notebook, out = run_notebook("21_state_of_the_art")
    made = runs(out, "rivals_1250")
    assert set(made["nfev"]) == {1250}
    assert {"CMA-ES (100)", "jSO", "jSO (100)", "SciPy-DE (100)", "Random"} <= set(
        made["algorithm"]
    )
    errors = table(out, "rivals_errors")
    assert (errors["CMA-ES"] < errors["Random"]).all()
    assert table(out, "rivals_jso_check")["published"].tolist() == [8.56, 1528, 209]
    assert "Loaded 30 runs from `data/runs/rivals_jso_check.csv`" in shown_text(notebook)
    assert set(errors) == set(made["algorithm"]) == set(table(out, "rivals_inferred").index)
    leading = table(out, "rivals_errors_leading")
    assert (leading.columns[0], len(leading.columns)) == ("MKOA", 7)
    assert "Against SciPy-DE (default), MKOA" in shown_text(notebook)
    assert not re.search(r"SciPy-DE(?! \()", shown_text(notebook))


def test_bias(run_notebook):
    notebook, out = run_notebook("22_bias")
    ratios = table(out, "bias_algorithms")["shifted ratio"]
    assert ratios["HHO"] > 1000
    assert 0.3 < ratios["Random"] < 3
    parts = table(out, "bias_parts")
    assert parts["translated ratio"].tolist() == pytest.approx(
        (parts["translated"] / parts["centred"]).tolist()
    )
    assert "Failing when shifted: HHO." in shown_text(notebook)
    assert list(table(out, "bias_d10").index) == ["KOA", "MKOA", "MKOA-fitted", "MKOA-inferred"]
    means = runs(out, "bias_inferred").groupby("problem")["error"].mean().clip(lower=1e-8)
    ratio = stats.gmean(means.filter(like="shifted")) / stats.gmean(means.filter(like="centred"))
    assert parts.loc["MKOA-inferred", "shifted ratio"] == pytest.approx(ratio)
    assert "MKOA-fitted" not in shown_text(notebook)


def test_strategies(run_notebook):
    notebook, out = run_notebook("23_strategies")
    logs = log_errors(runs(out, "strategies"))
    with_cloud = logs.index.str.contains(r"\+.*C|MKOA")
    assert (len(logs), with_cloud.sum()) == (16, 8)
    expected = 10 ** (logs[with_cloud].mean() - logs[~with_cloud].mean())
    assert table(out, "strategies_effects").loc["cloud", "ratio"] == pytest.approx(expected)

    errors = runs(out, "strategy_map_D10_300").set_index(["algorithm", "problem"])["error"]
    square = table(out, "strategies_map", index_col=[0, 1, 2, 3]).loc["KOA+O", 300, 10, 30]
    assert square["ratio"] == pytest.approx(
        stats.gmean(errors["KOA+O, N=30"] / errors["KOA, N=30"])
    )
    assert "Prediction 1 is not confirmed" in shown_text(notebook)  # two runs cannot show it


@pytest.mark.parametrize(("kind", "method"), [("none", "koa"), ("opposition", "koa2")])
def test_the_experiment_on_opposition_runs_the_packages_algorithms(kind, method):
    own = {"method": definitions("23_strategies").with_opposites, "options": {"kind": kind}}
    same = {"fun": mkoa.problem("cec2017", 1, 10), "seed": 0, "max_evals": 600}
    assert mkoa.minimize(**own, **same).fun == mkoa.minimize(method=method, **same).fun


def test_sensitivity(run_notebook):
    _, out = run_notebook("24_sensitivity", dims="10, 50")
    logs = log_errors(runs(out, "sensitivity_settings"))
    assert logs.nunique() == 15  # every option reaches the algorithm
    spread = np.ptp(logs[["MKOA", "N = 15", "N = 60", "N = 120"]].to_numpy())
    assert table(out, "sensitivity_spans").loc["span", "N"] == pytest.approx(10**spread)
    small, large = (log_errors(runs(out, f"sensitivity_d{dim}")) for dim in (10, 50))
    assert (small < large).all()


def test_the_harness_check_can_fail():
    noise = np.linspace(0.9, 1.1, 10)
    made = runs_of({("jSO", "F5"): 8.56 * noise, ("jSO", "F10"): 1800 * noise})
    check = definitions("21_state_of_the_art").against_published(made, {"F5": 8.56, "F10": 1528})
    assert check["agrees"].tolist() == [True, False]


def test_the_intervals_of_an_effect_are_students():
    logs = np.random.default_rng(0).normal(size=(4, 6))
    index = pd.MultiIndex.from_product([range(4), range(6)], names=["problem", "run"])
    found = np.log10(
        definitions("23_strategies").estimate(pd.DataFrame(logs.ravel(), index)).loc[0]
    )
    for over, means in {"runs": logs.mean(axis=0), "functions": logs.mean(axis=1)}.items():
        expected = stats.ttest_1samp(means, 0).confidence_interval()
        assert (found[f"low ({over})"], found[f"high ({over})"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("wins", "losses", "count", "verdict"),
    [(12, 1, 6, "**met"), (11, 0, 6, "not met"), (12, 2, 6, "not met"), (14, 0, 3, "cannot be")],
)
def test_the_target_of_mkoa_plus_is_judged_as_stated(wins, losses, count, verdict):
    leads = [10] * wins + [-10] * losses + [0] * (14 - wins - losses)
    errors = {
        (name, k): 20 + np.arange(count) + lead * (name == "MKOA")
        for k, lead in enumerate(leads)
        for name in ("MKOA-plus", "MKOA")
    }
    assert verdict in definitions("25_mkoa_plus").verdict(
        mkoa.compare(runs_of(errors), "MKOA-plus")
    )


def test_the_chance_to_end_worse_by_hand():
    errors = {("MKOA-plus", "F1"): [1, 3], ("x", "F1"): [2, 4]}
    errors |= {("MKOA-plus", "F3"): [1, 3], ("x", "F3"): [1, 3 + 1e-12]}
    assert list(definitions("25_mkoa_plus").chance_worse(runs_of(errors))["x"]) == [0.75, 0.5]


@pytest.mark.usefixtures("no_figures")
@pytest.mark.full
def test_a_notebook_counts_wins_as_the_function_does(run_notebook):
    _, out = run_notebook("25_mkoa_plus", quick=False)
    shown = table(out, "plus_unseen", index_col=[0, 1]).loc["CEC2022, D = 10, 100,000 evaluations"]
    wins = mkoa.compare(records.read_record("plus_unseen_cec2022_d10")[0], "MKOA-plus").wins()
    assert shown.loc[wins.index].iloc[:, 1:].to_numpy().tolist() == wins.to_numpy().tolist()


@pytest.mark.usefixtures("real_pngs")
@pytest.mark.full
@pytest.mark.parametrize(
    "name",
    [
        "20_equal_budgets",
        "21_state_of_the_art",
        "22_bias",
        "23_strategies",
        "24_sensitivity",
        "25_mkoa_plus",
    ],
)
def test_the_stored_runs_cover_the_defaults(run_notebook, name):
    notebook, out = run_notebook(name, quick=False)
    assert "Loaded" in shown_text(notebook)
    assert not (out / "runs").exists()


def test_bbob(run_notebook):
    notebook, out = run_notebook("26_bbob")
    made = runs(out, "bbob")
    assert set(made["problem"]) == {"F1/1", "F1/2", "F15/1", "F15/2"} and len(made) == 2 * 4 * 3
    reached = (1 + np.floor(5 * (2 - np.log10(made["error"])))).clip(0, 51) / 51
    overall = reached.groupby(made["algorithm"]).mean()
    assert table(out, "bbob_shares").loc["all"].to_dict() == pytest.approx(dict(overall))
    assert f"MKOA reaches {overall['MKOA']:.0%}" in shown_text(notebook)


@pytest.mark.usefixtures("no_figures")
def test_bbob_shows_the_inferred_version_and_its_files_keep_the_fitted_one(run_notebook):
    notebook, out = run_notebook("26_bbob", algorithms="MKOA, MKOA-inferred")
    assert list(table(out, "bbob_shares")) == ["KOA", "MKOA", "MKOA-fitted"]
    assert list(table(out, "bbob_shares_inferred")) == ["KOA", "MKOA", "MKOA-inferred"]
    assert list(table(out, "bbob_wins").index) == ["MKOA", "MKOA-fitted", "MKOA-inferred"]
    assert set(runs(out, "bbob_inferred")["algorithm"]) == {"MKOA-inferred"}
    assert "MKOA-inferred reaches" in shown_text(notebook)
    assert "MKOA-fitted" not in shown_text(notebook)


@pytest.mark.parametrize("name", ["20_equal_budgets", "21_state_of_the_art"])
def test_the_variant_that_was_tuned_on_the_suite_does_not_lead_the_answer(name):
    answer = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells[1].source
    assert "has the best mean rank" in answer and "MKOA-plus has the best" not in answer


@pytest.mark.parametrize(("low", "high"), [(0.99, 1.01), (0.83, 1.18), (1.1, 2.9), (0.4, 40)])
def test_the_axis_of_intervals_has_several_ticks(low, high):
    ends = {f"low ({over})": low for over in ("runs", "functions")}
    ends |= {f"high ({over})": high for over in ("runs", "functions")}
    figure = factors.intervals(pd.DataFrame([{"ratio": (low + high) / 2} | ends]), "x", "y")
    left, right = figure.axes[0].get_xlim()
    assert sum(left <= tick <= right for tick in figure.axes[0].get_xticks()) >= 3
    plt.close(figure)


@pytest.mark.full
def test_stored_bbob_runs_agree_with_fresh_ones():
    stored = records.read_record("bbob")[0].query("problem.str.startswith('F3/')")
    problems = {f"F3/{k}": mkoa.problem("bbob", 3, 10, k) for k in range(1, 6)}
    fresh = mkoa.experiment(
        ["KOA", "MKOA", "MKOA-plus"], problems, runs=3, max_evals=1e4, workers=1
    )
    for name, own in fresh.groupby("algorithm"):
        theirs = stored["error"][stored["algorithm"] == name]
        assert stats.mannwhitneyu(own["error"], theirs).pvalue > 1e-3


@pytest.mark.full
def test_the_notebook_reports_what_it_computed(run_notebook):
    notebook, out = run_notebook("25_mkoa_plus")
    runs = pd.read_csv(out / "runs" / "plus_holdout_short.csv")
    table = pd.read_csv(out / "tables" / "plus_holdout_2000.csv", index_col=0)
    means = runs.pivot_table("error", "problem", "algorithm")
    np.testing.assert_allclose(table[means.columns], means, atol=1e-7)
    ablation = pd.read_csv(out / "tables" / "plus_ablation.csv", index_col=0)
    assert list(ablation.index) == [f"without {switch}" for switch in SWITCHES]
    assert ablation["all"].nunique() > 1
    unseen = pd.read_csv(out / "runs" / "plus_unseen_cec2022_d20.csv")
    assert unseen["problem"].nunique() == 12 and set(unseen["nfev"]) == {200}
    text = shown_text(notebook)
    assert "too little data" in text and "no verdict is given" in text
    assert "**passes** the shift test" in text


def test_the_tours_counts_are_those_of_the_stored_runs():
    counts = mkoa.compare(records.read_record("strategies")[0], "KOA").wins()
    opposition, exploration, cloud = counts.loc[["KOA+O", "KOA+E", "KOA+C"]].itertuples()
    text = prose(NOTEBOOKS / "00_start_here.ipynb")
    assert f"it harms on {opposition.wins} of the 29" in text
    assert f"helps on {exploration.losses} functions, and harms on {exploration.wins}." in text
    assert f"helps on {cloud.losses} functions, and harms on {cloud.wins or 'none'}." in text
    assert f"harms on {counts.loc['KOA+G', 'wins']} functions" in text
    assert (
        "on {losses} of the 29 functions, and loses on {wins}".format(**counts.loc["KOA+CE"])
        in text
    )
