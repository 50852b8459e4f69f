"""Notebooks 10 to 18, and what they compute."""

import re
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from notebook_tools import code_cells, definitions, runs_like, shown_text, text_of
from pypdf import PdfReader
from scipy import stats

from mkoa._files import DATA, NOTEBOOKS
from mkoa.paper.protocol import PaperProtocol
from mkoa.paper.protocols import NINE, PAPER
from mkoa.paper.rules import FITTED
from mkoa.problems.engineering import DESIGNS
from mkoa.study import Protocol, read_parameters, records
from mkoa.study._parameters import assignments


def table(out, name, levels=1):
    frame = pd.read_csv(out / "tables" / f"{name}.csv", index_col=list(range(levels)))
    return frame.sort_index() if levels > 1 else frame


def runs_of(out, name):
    return pd.read_csv(out / "runs" / f"{name}.csv")


def assert_no_verdict(notebook, out):
    assert "This is not the paper's protocol" in shown_text(notebook)
    assert not re.search("reproduce|cannot tell|Warning", shown_text(notebook))
    for path in (out / "tables").glob("*.csv"):
        assert not re.search(r"verdict|fits|RMS z|,paper,\d", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("notebook", "name"),
    [
        ("10_cec2017", "cec2017"),
        ("11_cec2019", "cec2019_port"),
        ("12_ablation", "ablation"),
        ("13_champions", "champions"),
        ("14_truss", "truss"),
        ("15_spring", "spring"),
        ("16_vessel", "vessel"),
    ],
)
def test_the_defaults_are_the_papers_protocol(notebook, name):
    found, paper = papermill.inspect_notebook(NOTEBOOKS / f"{notebook}.ipynb"), PAPER[name]
    source = "\n".join(f"{key} = {entry['default']}" for key, entry in found.items())
    p = read_parameters(assignments(source), suite=paper.suite)
    defaults = Protocol.of(p, paper.suite, functions=getattr(p, "functions", paper.functions))
    assert defaults.is_part_of(paper) and paper.is_part_of(defaults)
    (number,) = re.findall(r'PaperProtocol\(p, "(\w+)"', "".join(code_cells(notebook)))
    assert PaperProtocol(p, number).is_met


def test_cec2017(run_notebook):
    notebook, out = run_notebook("10_cec2017")
    runs, values = runs_of(out, "cec2017"), table(out, "cec2017_table2", 3)
    ours = runs.query("algorithm == 'MKOA' and problem == 'F1'")["best"]
    assert list(values.columns) == [*NINE, FITTED]
    assert list(values.loc[("F1", "mean"), "MKOA"]) == pytest.approx([ours.mean()])
    assert set(runs_of(out, "cec2017_impostor")["nfev"]) == {30 + 30 * 61}
    by_hand, by_scipy = re.findall(r"by \w+ +p = (\S+)\n", shown_text(notebook))
    assert by_hand == by_scipy
    assert "This is a trial run" in shown_text(notebook) and "`runs = 4`" in shown_text(notebook)
    assert (out / "tables" / "cec2017_table2.tex").read_text().startswith("% Trial run.")
    assert "Trial run." in PdfReader(out / "figures" / "cec2017_ranks.pdf").pages[0].extract_text()
    assert records.read_record("cec2017", out / "runs")[1]["trial"]
    assert table(out, "cec2017_budgets").loc["evaluations", "MKOA"] == 30 + 30 * 61
    assert "pkg_resources" not in shown_text(notebook)
    assert_no_verdict(notebook, out)


def test_the_papers_numbers_stand_only_beside_runs_like_its_own(run_notebook):
    changes = {"algorithms": "MKOA, KOA", "functions": 1, "max_iter": 500, "runs": 20}
    notebook, out = run_notebook("10_cec2017", **changes)
    ours = runs_of(out, "cec2017").query("algorithm == 'MKOA'")["best"]
    values = table(out, "cec2017_table2", 3)
    assert list(values.loc[("F1", "mean"), "MKOA"]) == pytest.approx([ours.mean(), 6040])
    assert table(out, "cec2017_table4", 2).loc[("F1", "paper"), "KOA"] == 3.64e-3
    assert list(table(out, "cec2017_readings").index) == ["KOA", "KOA (printed)"]
    assert "fits" not in table(out, "cec2017_table2_agreement")  # one function of 29
    assert "(`functions`: 1, not 29), so no verdict is given." in shown_text(notebook)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (True, True, True)),
        ({"seed": 9}, (True, True, True)),
        ({"functions": [1]}, (True, True, False)),
        ({"runs": 10}, (True, False, False)),
        ({"dim": 10}, (False, False, False)),
        ({"pop_size": 31}, (False, False, False)),
        ({"max_evals": 9000}, (False, False, False)),
    ],
)
def test_what_may_be_said_at_other_settings(changes, expected):
    paper = PaperProtocol(SimpleNamespace(**{"functions": range(29), "dim": 30} | changes), "2")
    assert (paper.comparable, paper.same_runs, paper.is_met) == expected
    assert all(f"`{name}`" in paper.reason for name in changes if name != "seed")


def test_cec2017_with_one_run_of_algorithms_that_the_table_lacks(run_notebook):
    changes = {"algorithms": "de, jade", "runs": 1, "functions": 5, "dim": 10, "max_evals": 300}
    notebook, out = run_notebook("10_cec2017", **changes)
    assert set(runs_of(out, "cec2017")["nfev"]) == {300}
    assert list(table(out, "cec2017_table2", 3).index.unique("source")) == ["ours"]
    assert "too little data" in shown_text(notebook)
    assert "MKOA" not in shown_text(notebook)
    assert_no_verdict(notebook, out)


def test_cec2019(run_notebook):
    notebook, out = run_notebook("11_cec2019", algorithms="MKOA, KOA, GWO")
    assert runs_of(out, "cec2019_port").query("problem == 'F2'")["best"].min() > 17.342
    official = runs_of(out, "cec2019_official")
    assert np.allclose(official["best"] - official["error"], 1, atol=1e-3)
    assert list(table(out, "cec2019_port_table5", 2)) == ["KOA", "GWO"]
    assert table(out, "cec2019_differences").loc["F3", "rank correlation"] < 0.5
    assert_no_verdict(notebook, out)


def test_ablation(run_notebook):
    notebook, out = run_notebook("12_ablation", recompute=True)
    each_iteration = (table(out, "ablation_budgets").loc["evaluations"] - 30) / 20
    assert list(each_iteration) == [61, 30, 30, 60, 31, 30]
    assert set(runs_of(out, "ablation_longer")["nit"]) == {100}
    assert_no_verdict(notebook, out)


def test_champions(run_notebook):
    notebook, out = run_notebook("13_champions")
    assert set(runs_of(out, "champions")["nfev"]) == {900}
    assert set(runs_of(out, "champions_mkoa_by_iterations")["nfev"]) == {30 + 30 * 61}
    ours = runs_of(out, "champions").query("problem == 'F4' and algorithm == 'MKOA'")["best"]
    values = table(out, "champions_tableA1", 3)
    assert list(values.loc[("F4", "mean"), "MKOA"]) == pytest.approx([ours.mean()])
    assert_no_verdict(notebook, out)


@pytest.mark.parametrize(
    ("notebook", "number"), [("14_truss", 7), ("15_spring", 8), ("16_vessel", 9)]
)
def test_design(run_notebook, notebook, number):
    name = notebook[3:]
    executed, out = run_notebook(notebook, algorithms="MKOA, KOA, GWO")
    cost, _, _, best_known = DESIGNS[PAPER[name].functions[0]]
    ours = table(out, f"{name}_table{number}", 2).xs("ours", level="source")
    assert list(cost(ours.iloc[:, :-3].to_numpy().T)) == pytest.approx(list(ours["min"]), rel=1e-4)
    assert (ours["min"] >= best_known * (1 - 1e-9)).all()
    assert table(out, f"{name}_slsqp").loc["SLSQP", "solved"] >= 3
    assert_no_verdict(executed, out)


def test_the_papers_protocol_gets_verdicts(run_notebook):
    _, out = run_notebook("14_truss", quick=False, algorithms="MKOA, KOA", starts=3)
    judged = table(out, "truss_table7_controls")
    assert judged["verdict"]["impostor"] == "(passes)"  # both end at the optimum
    assert judged["verdict"]["MKOA"] == "cannot tell"
    assert records.own_or_shipped("truss_fitted", out / "runs")[1] == "output folder"


def test_a_design_that_is_not_the_packages_is_noticed(run_notebook, tmp_path):
    text = (NOTEBOOKS / "14_truss.ipynb").read_text(encoding="utf-8")
    edited = tmp_path / "edited.ipynb"
    edited.write_text(text.replace("load = allowed = 2", "load, allowed = 2, 3"), encoding="utf-8")
    with pytest.raises(papermill.PapermillExecutionError, match="truss_constraints"):
        run_notebook(edited)


def bullets(text):
    """The bullets of a Markdown text, each on one line."""
    found = re.findall(r"^- (.*(?:\n  .*)*)", text, flags=re.M)
    return [" ".join(bullet.split()) for bullet in found]


def numbers_in(text):
    """In digits or in words. The digits in a name such as CEC2017, or in an address, are none."""
    words = "none|one|two|three|four|five|six|seven|eight|nine|ten|twice|half"
    return re.findall(rf"\b(?:\d+(?:[.,]\d+)*|{words})\b", re.sub(r"\]\(.*?\)", "", text), re.I)


def assert_the_readme_shows(sentences, figures):
    """The README has these sentences and the figure in this folder, and few numbers in both."""
    root = NOTEBOOKS.parent
    section = text_of(root / "README.md").partition("## Findings")[2].partition("\n## ")[0]
    assert bullets(section) == sentences

    (shown,) = re.findall(r"!\[.+\]\((.*)\)", section)
    drawn = figures / "scorecard_findings.png"
    difference = plt.imread(root / shown)[..., :3] - plt.imread(drawn)[..., :3]
    assert (abs(difference).max(axis=2) > 0.2).sum() < 50  # one function is some 500 pixels

    in_figure = numbers_in(PdfReader(drawn.with_suffix(".pdf")).pages[0].extract_text())
    assert in_figure and len(in_figure + numbers_in(section)) <= 30


def test_the_scorecard_gives_the_readmes_findings_from_the_data(run_notebook):
    notebook, out = run_notebook("17_scorecard")
    assert list(table(out, "scorecard_sources").index) == ["data/runs"]
    committed = nbformat.read(NOTEBOOKS / "17_scorecard.ipynb", 4)
    findings = bullets(shown_text(notebook))
    assert len(findings) == 3 + 8 and findings == bullets(shown_text(committed))
    assert_the_readme_shows(findings[:3], out / "figures")
    in_full = " ".join(findings[3:])

    overview = table(out, "scorecard_overview")
    assert len(overview) == 10 and "Table A1, 333 iterations" in overview.index
    assert all(f"| {row} |" in committed.cells[1].source for row in overview.index)

    # A verdict is marked if, and only if, the five experiments do not all give it.
    seeds = pd.read_csv(out / "tables" / "scorecard_seeds.csv", header=[0, 1], index_col=0)
    for version, column in {"MKOA": "MKOA", FITTED: "MKOA-fitted"}.items():
        assert set(seeds[version].sum(axis=1)) == {5}
        assert list(seeds[version].max(axis=1) < 5) == list(overview[column].str.endswith("†"))

    # One comparison has one figure on every page.
    counts = pd.read_csv(out / "tables" / "scorecard_comparisons.csv", header=[0, 1], index_col=0)
    for row, pages in {
        "KOA, CEC2017, equal iterations": ["10_cec2017", "20_equal_budgets"],
        "KOA, CEC2017": ["10_cec2017", "20_equal_budgets"],
        "KOA, CEC2019 port": ["11_cec2019"],
        "KOA, BBOB": ["26_bbob"],
        "CMA-ES, CEC2017": ["21_state_of_the_art"],
    }.items():
        wins, ties, losses = counts.loc[row, "MKOA"]
        answers = [nbformat.read(NOTEBOOKS / f"{page}.ipynb", 4).cells[1].source for page in pages]
        for text in [*answers, in_full]:
            assert f"wins on {wins} and loses on {losses} of {wins + ties + losses}" in text, row
    which = (NOTEBOOKS / "18_which_mkoa.ipynb").read_text(encoding="utf-8")
    for row in ("KOA, CEC2017", "KOA, CEC2019 port", "CMA-ES, CEC2017"):
        assert "".join(f"<td>{number}</td>" for number in counts.loc[row]) in which, row

    # Some of the figures again, with SciPy and pandas alone.
    ours, equal = (pd.read_csv(DATA / "runs" / f"{n}.csv") for n in ("cec2017", "budgets_30530"))
    best = equal.pivot(index="run", columns=["algorithm", "problem"], values="best")
    u, p = stats.mannwhitneyu(best["MKOA"], best["KOA"], method="asymptotic")
    score = f"wins on {sum(u[p < 0.05] < 200)} and loses on {sum(u[p < 0.05] > 200)}"
    assert f"With equal evaluations, it {score}" in in_full
    paper = pd.read_csv(DATA / "paper" / "table2_cec2017.csv")
    means = ours.groupby(["problem", "algorithm"])["error"].mean()
    errors = paper["mean"] - 100 * paper["function"].str[1:].astype(int)
    ratios = means[list(zip(paper["function"], paper["algorithm"]))].to_numpy() / errors
    assert f"{ratios.min():.2f} to {ratios.max():.1f} times the paper's" in shown_text(notebook)


def test_the_scorecards_measures_give_the_papers_counts_and_can_fail():
    card = definitions("17_scorecard")
    assert [card.best_means(runs_like(number)) for number in ("2", "3")] == [22, 8]
    paper = runs_like("2")
    turned = paper.assign(best=-paper["best"])
    assert (card.place(paper), card.place(turned)) == (1, 9)
    assert card.wins_over_koa(turned) < 15 <= card.wins_over_koa(paper)
    assert card.most_losses(paper) <= 14 < card.most_losses(turned)


@pytest.mark.full
def test_which_mkoa(run_notebook):
    notebook, out = run_notebook("18_which_mkoa", functions=5, recompute=True, shift_evals=300)
    screen, again = runs_of(out, "which_screen"), runs_of(out, "which_table2")
    assert screen.groupby("algorithm")["best"].mean().nunique() == 24  # the readings all differ
    assert not set(screen["seed"]) & set(again["seed"])
    assert set(runs_of(out, "which_table2_impostor")["nfev"]) == set(again["nfev"])
    assert "no verdict is given" in shown_text(notebook) and "limit" not in shown_text(notebook)
    with pytest.raises(papermill.PapermillExecutionError, match="must differ"):
        run_notebook("18_which_mkoa", confirming_seed=101)


def test_a_design_with_runs_that_never_become_feasible(run_notebook):
    changes = {"algorithms": "mkoa, random", "runs": 10, "max_iter": 10}
    _, out = run_notebook("15_spring", **changes)
    assert np.isinf(runs_of(out, "spring")["best"]).any()
    assert (out / "figures" / "spring_convergence.png").is_file()
