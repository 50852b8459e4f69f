"""Notebooks 10 to 13, and what they compute. Notebooks 14 to 16 share the checks of form."""

import ast
import re
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from cell_runner import CellRunner, sources_of
from notebook_tools import shown_text
from pinned_releases import pinned
from stored_pages import headings_in, run_on_stored_runs

from mkoa._files import NOTEBOOKS
from mkoa.paper.protocol import PaperProtocol
from mkoa.paper.protocols import NINE, PAPER
from mkoa.paper.rules import FITTED
from mkoa.study import Protocol, read_parameters, records
from mkoa.study._parameters_cell import assignments

STORIES = [path.stem for path in sorted(NOTEBOOKS.glob("1[0-6]_*.ipynb"))]
SMALL = {"algorithms": "MKOA, KOA", "functions": 5, "runs": 4, "workers": 1}


def table(out, name, levels=1):
    frame = pd.read_csv(out / "tables" / f"{name}.csv", index_col=list(range(levels)))
    return frame.sort_index() if levels > 1 else frame


def runs_of(out, name):
    return pd.read_csv(out / "runs" / f"{name}.csv")


def assert_no_verdict(notebook, out):
    assert "This is not the paper's protocol" in shown_text(notebook)
    assert not re.search("match the paper|Warning", shown_text(notebook))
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
    (number,) = re.findall(r'Reproduction\("(\w+)"', "".join(sources_of(notebook)))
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
    assert records.read_record("cec2017", out / "runs")[1]["trial"]
    assert table(out, "cec2017_budgets").loc["evaluations", "MKOA"] == 30 + 30 * 61
    for version in ("fitted", "inferred"):
        assert set(runs_of(out, f"cec2017_{version}")["nfev"]) == {30 + 30 * 61}
    assert_no_verdict(notebook, out)


@pytest.mark.full
@pytest.mark.usefixtures("no_figures")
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
    assert not re.search("better than KOA|MKOA-inferred|MKOA has", shown_text(notebook))
    assert_no_verdict(notebook, out)


def test_cec2019(run_notebook):
    notebook, out = run_notebook("11_cec2019", algorithms="MKOA, KOA, GWO")
    assert runs_of(out, "cec2019_port").query("problem == 'F2'")["best"].min() > 17.342
    official = runs_of(out, "cec2019_official")
    assert np.allclose(official["best"] - official["error"], 1, atol=1e-3)
    assert list(table(out, "cec2019_port_table5", 2)) == ["KOA", "GWO"]
    assert "pkg_resources" not in shown_text(notebook)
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
    for record in ("champions_mkoa_by_iterations", "champions_by_iterations"):
        assert set(runs_of(out, record)["nfev"]) == {30 + 30 * 61}
    ours = runs_of(out, "champions").query("problem == 'F4' and algorithm == 'MKOA'")["best"]
    values = table(out, "champions_tableA1", 3)
    assert list(values.loc[("F4", "mean"), "MKOA"]) == pytest.approx([ours.mean()])
    assert_no_verdict(notebook, out)


def run_edited(name, edits, folder, monkeypatch, **parameters):
    """Run a notebook whose cells a reader has edited. The parameters are typed in too."""
    cells = sources_of(name)
    for key, value in ({"out": str(folder)} | SMALL | parameters).items():
        cells[0] = re.sub(rf"(?m)^{key} = .*", f"{key} = {value!r}", cells[0])
    for old, new in edits.items():
        assert any(old in cell for cell in cells), old
        cells = [cell.replace(old, new) for cell in cells]
    runner = CellRunner(name, {}, monkeypatch)
    runner.variables["In"].clear()  # nothing comes from papermill
    runner.cells = cells
    return runner, runner.run_all()


@pytest.mark.parametrize("name", STORIES)
def test_no_guard_stands_around_a_cell_and_every_figure_is_explained(name):
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    for cell, following in zip(cells, cells[1:]):
        if cell.cell_type == "code":
            assert not [s for s in ast.parse(cell.source).body if isinstance(s, ast.If)]
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            assert following.cell_type == "markdown" and following.source[0] != "#", cell.source
    assert "fitted" not in (NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")


@pytest.mark.full
@pytest.mark.parametrize("name", STORIES[:4])
def test_the_defaults_give_the_committed_answer_and_the_released_files(name, tmp_path, monkeypatch):
    runner = run_on_stored_runs(name, tmp_path, monkeypatch)
    answer = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells[1].source
    assert runner.runs_made == 0 and answer.endswith("\n\n".join(runner.shown[-1]))
    assert "Do our means match the paper's" in answer
    assert headings_in(tmp_path).items() >= pinned("tables")["59ff9a2"][name].items()
    (agreement,) = tmp_path.glob("tables/*_table[236A]*_agreement.csv")
    fits = pd.read_csv(agreement, index_col=0)["fits"]
    matching = re.search(r"Yes for (.*?)\.", answer)[1].replace(" and ", ", ").split(", ")
    assert set(matching) == set(fits.index[fits == "yes"]) - {FITTED}
    assert {FITTED, "MKOA-inferred"} <= set(fits.index)
    (controls,) = tmp_path.glob("tables/*_controls.csv")
    control = pd.read_csv(controls, index_col=0).loc["impostor", "verdict"]
    assert control == ("(passes)" if name == "11_cec2019" else "(fails)")
    (fitted,) = tmp_path.glob("runs/*_fitted.csv")
    assert records.own_or_shipped(fitted.stem, fitted.parent)[1] == "output folder"


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("name", ["10_cec2017", "12_ablation"])
def test_max_evals_typed_into_the_cell_gives_equal_evaluations(name, quick, tmp_path, monkeypatch):
    edits = {"max_evals = None": "max_evals = 7000"}
    budget = {"max_iter": 100, "controls": False, "quick": quick}
    runner, text = run_edited(name, edits, tmp_path, monkeypatch, **budget)
    assert runner.variables["table"]["nfev"].nunique() == 1
    assert quick or set(runner.variables["table"]["nfev"]) == {7000}
    assert "best at equal evaluations?" in text and "equal iterations" not in text


def test_the_words_for_the_budget_come_from_the_runs(tmp_path, monkeypatch):
    edits = {
        '"max_iter": p.max_iter': '"max_iter": 10',
        '"max_evals": p.max_evals': '"max_evals": 500',
    }
    runner, text = run_edited("10_cec2017", edits, tmp_path, monkeypatch)
    assert set(runner.variables["table"]["nfev"]) == {330, 500}
    assert "best at unequal budgets?" in text and "uses 1.5 times the evaluations" in text


@pytest.mark.parametrize(
    ("edits", "what"),
    [
        ({'mkoa.problem("cec2019-port", k)': 'mkoa.problem("cec2019", k)'}, "the problems"),
        ({": p.algorithms,": ': {"MKOA": ("mkoa", {"tc": 2}), "KOA": "koa"},'}, "MKOA"),
    ],
)
def test_an_edited_experiment_is_not_taken_for_the_papers(edits, what, tmp_path, monkeypatch):
    _, text = run_edited("12_ablation", edits, tmp_path, monkeypatch, runs=20, controls=False)
    assert f"You have changed {what}, so this is no longer the paper's" in text
    assert ">paper</th><td" not in text and "ablation_ratios" not in text
    assert [path.name for path in tmp_path.glob("runs/*.csv")] == ["ablation_edited.csv"]


def test_the_count_at_equal_evaluations_comes_from_the_users_own_runs(tmp_path, monkeypatch):
    runner, text = run_edited("10_cec2017", {}, tmp_path, monkeypatch)
    assert set(runner.variables["equal"]["source"]) == {"computed here"}
    assert set(runs_of(tmp_path, "cec2017_equal")["nfev"]) == {30_530}
    assert "1 function of CEC2017, with 30 variables" in text and "4 runs" in text
    assert "500 iterations" in text and "Table 2 of Qian et al." in text
