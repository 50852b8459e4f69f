"""The scorecard, the README's findings, and the search for the authors' MKOA."""

import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from notebook_tools import definitions, runs_like, shown_text, text_of
from pinned_releases import pinned
from scipy import stats
from stored_pages import headings_in, run_on_stored_runs

from mkoa._files import NOTEBOOKS
from mkoa.paper import Scorecard, printed, rules
from mkoa.paper import _scorecard_sentences as sentences
from mkoa.paper._setup import LONGER
from mkoa.study import Output, records


def stored(name):
    return records.read_record(name)[0]


def committed(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


def bullets(text):
    """The bullets of a Markdown text, each on one line."""
    found = re.findall(r"^- (.*(?:\n  .*)*)", text, flags=re.M)
    return [" ".join(bullet.split()) for bullet in found]


def assert_the_readme_shows(findings, figures):
    root = NOTEBOOKS.parent
    section = text_of(root / "README.md").partition("## Findings")[2].partition("\n## ")[0]
    assert bullets(section.replace("](notebooks/", "](")) == findings
    (shown,) = re.findall(r"!\[.+\]\((.*)\)", section)
    drawn = figures / "scorecard_findings.png"
    difference = plt.imread(root / shown)[..., :3] - plt.imread(drawn)[..., :3]
    assert (abs(difference).max(axis=2) > 0.2).sum() < 50  # one function is some 500 pixels


@pytest.mark.full
@pytest.mark.usefixtures("real_pngs")
def test_the_scorecard_gives_the_readmes_findings_from_the_data(run_notebook):
    notebook, out = run_notebook("17_scorecard")
    findings = bullets(shown_text(notebook))
    assert findings == bullets(committed("17_scorecard").cells[1].source)
    assert "come from our records" in findings[0]
    assert_the_readme_shows(findings[1:], out / "figures")
    assert headings_in(out).items() >= pinned("tables")["59ff9a2"]["17_scorecard"].items()

    # Every table has five new experiments, and only the inferred version matches Table 6.
    seeds = pd.read_csv(out / "tables" / "scorecard_new_seeds.csv", index_col=0)
    assert list(seeds.groupby("table").size()) == [5] * 8
    matches = (seeds.loc["6"] <= 2.2).sum()
    assert list(matches[["MKOA-inferred", "MKOA", "impostor"]]) == [5, 0, 0]

    # One comparison has one figure on every page.
    path = out / "tables" / "scorecard_comparisons_inferred.csv"
    counts = pd.read_csv(path, header=[0, 1], index_col=0)
    for (row, version), pages in {
        ("KOA, CEC2017, equal iterations", "MKOA"): ["10_cec2017", "20_equal_budgets"],
        ("KOA, CEC2017", "MKOA"): ["10_cec2017", "20_equal_budgets"],
        ("KOA, CEC2017", "MKOA-inferred"): ["10_cec2017", "18_which_mkoa"],
        ("KOA, CEC2019 port", "MKOA"): ["11_cec2019"],
        ("KOA, CEC2019 port", "MKOA-inferred"): ["11_cec2019"],
        ("KOA, BBOB", "MKOA"): ["26_bbob"],
        ("CMA-ES, CEC2017", "MKOA"): ["21_state_of_the_art"],
    }.items():
        wins, ties, losses = map(int, counts.loc[row, version])
        for page in pages:
            score = f"wins on {wins} and loses on {losses} of {wins + ties + losses}"
            assert score in committed(page).cells[1].source, (row, page)

    # One count again, with SciPy and pandas alone.
    best = stored("cec2017_equal").pivot(
        index="run", columns=["algorithm", "problem"], values="best"
    )
    u, p = stats.mannwhitneyu(best["MKOA"], best["KOA"], method="asymptotic")
    by_scipy = [sum(u[p < 0.05] < 200), sum(p >= 0.05), sum(u[p < 0.05] > 200)]
    assert list(counts.loc["KOA, CEC2017", "MKOA"]) == by_scipy


def test_the_new_seeds_are_in_no_other_record():
    new = set(stored("seeds_ablation")["seed"])
    for name in ("ablation", "repeats_ablation", "which_table6", "which_factors", "which_screen"):
        assert new.isdisjoint(stored(name)["seed"]), name


def test_the_scorecard_reads_the_users_runs_but_not_edited_ones(tmp_path):
    for name, own_name in {"truss": "truss_edited", "spring": "spring"}.items():
        table, note = records.read_record(name)
        records.write_record(tmp_path / "runs", own_name, table.assign(best=1.0), note["settings"])
    runs = Scorecard(Output(tmp_path)).runs
    assert runs["7"]["best"].min() > 263 and set(runs["8"].query("algorithm == 'KOA'")["best"]) == {
        1
    }


def test_every_column_is_judged_by_the_same_rule():
    columns = pd.Series({"MKOA": 2.2, "MKOA-inferred": 2.21, "KOA": 2.2, "GWO": 2.21})
    said = " ".join(sentences.on_matches({"2": columns, "A1": columns + 1, LONGER: columns - 1}))
    assert "Mostly not" in said and "4 columns of results, 1 match" in said
    assert "MKOA matches 1 of 2" in said and "it matches 0." in said
    assert said.endswith("If they did, MKOA matches 2 of the tables, and the inferred version 1.")


def test_a_table_tells_mkoa_from_koa_only_if_koa_never_passes():
    passes = {
        "impostor": [0, 0, 0, 1, 0, 0, 1, 0, 0],
        "swapped labels": [0, 0, 0, 0, 0, 0, 0, 1, 0],
    }
    told = sentences.tells_apart(pd.DataFrame(passes, index=[*"222333666"]).astype(bool))
    assert list(told) == ["yes", "not always", "no"]


def test_the_scorecards_measures_give_the_papers_counts_and_can_fail():
    card = definitions("17_scorecard")
    assert [card.best_means(runs_like(number)) for number in ("2", "3")] == [22, 8]
    paper = runs_like("2")
    turned = paper.assign(best=-paper["best"])
    assert (card.place(paper), card.place(turned)) == (1, 9)
    assert card.wins_over_koa(turned) < 15 <= card.wins_over_koa(paper)
    assert card.most_losses(paper) <= 14 < card.most_losses(turned)


def test_the_largest_p_value_holds_for_real_samples_and_is_small_for_separate_ones():
    largest_p = definitions("18_which_mkoa").largest_p
    rng = np.random.default_rng(0)
    exact = dict.fromkeys(["min_rounding", "mean_rounding", "std_rounding"], 0)
    for shift in np.linspace(0, 12, 200):
        samples = rng.lognormal(size=20), shift + rng.lognormal(size=20)
        a, b = ({"min": x.min(), "mean": x.mean(), "std": x.std(ddof=1)} | exact for x in samples)
        assert stats.mannwhitneyu(*samples, method="asymptotic").pvalue <= largest_p(a, b) * 1.001
    table = printed.results("2").loc["F1"]
    assert largest_p(table.loc["MKOA"], table.loc["GTO"]) == pytest.approx(6.8e-8, rel=0.01)


@pytest.mark.full
def test_the_search_at_its_defaults_chooses_the_inferred_version(tmp_path, monkeypatch):
    runner = run_on_stored_runs("18_which_mkoa", tmp_path, monkeypatch)
    answer = committed("18_which_mkoa").cells[1].source
    assert runner.runs_made == 0 and answer.endswith("\n\n".join(runner.shown[-1]))
    assert headings_in(tmp_path).items() >= pinned("tables")["59ff9a2"]["18_which_mkoa"].items()
    found = runner.variables
    winner = found["with_cloud"][found["oppositions"]["Table 6, MKOA"].idxmin()]
    assert winner == {"opposition": "random-position", "en": "std"}
    assert found["scores"].idxmax() == "decaying, none"  # our own guess is the worst fit
    assert found["shift"]["factor"][rules.INFERRED] > 10 > found["shift"]["factor"]["KOA"]


@pytest.mark.full
def test_which_mkoa(run_notebook):
    small = {"functions": 5, "runs": 2, "shift_evals": 300}
    notebook, out = run_notebook("18_which_mkoa", recompute=True, **small)
    screen, again = (pd.read_csv(out / "runs" / f"which_{n}.csv") for n in ("screen", "table2"))
    assert screen.groupby("algorithm")["best"].mean().nunique() == 24  # the readings all differ
    assert not set(screen["seed"]) & set(again["seed"])
    assert set(pd.read_csv(out / "runs" / "which_table2_impostor.csv")["nfev"]) == set(
        again["nfev"]
    )
    assert "no verdict is given" in shown_text(notebook) and "Does it match" not in shown_text(
        notebook
    )
    with pytest.raises(papermill.PapermillExecutionError, match="must differ"):
        run_notebook("18_which_mkoa", confirming_seed=101)
