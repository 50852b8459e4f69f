"""Notebooks 14 to 16, as they are and with the edits that a reader makes in their cells."""

import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from cell_runner import CellRunner
from notebook_tools import prose, shown_text
from pinned_releases import pinned

from mkoa._files import NOTEBOOKS
from mkoa.paper import Design
from mkoa.problems.engineering import DESIGNS
from mkoa.study import Output, records

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

TABLES = {"14_truss": 7, "15_spring": 8, "16_vessel": 9}
SMALL = {"algorithms": "MKOA, KOA", "runs": 4, "max_iter": 25, "starts": 4, "workers": 1}
EDITED = "no longer the paper's"
OF_THE_PAPER = r"263\.89|0\.012665|5885\.3|6059\.7|match the paper|>paper</th>|,paper,|Table [789]"
TRUSS = 100 * (np.sqrt(2) + np.sqrt(6) / 2)  # at A1 = (3 + sqrt 3) / 6 and A2 = 1 / sqrt 6


class Page(CellRunner):
    """A notebook after `edits` to its source. It keeps the figures, by name."""

    def __init__(self, name, edits, folder, monkeypatch, parameters):
        super().__init__(name, SMALL | parameters | {"out": str(folder)}, monkeypatch)
        self.folder = folder
        self.figures = {}
        show = Output.figure

        def keep(output, figure, name, **folding):
            self.figures[name] = figure
            show(output, figure, name, **folding)

        monkeypatch.setattr(Output, "figure", keep)
        for old, new in edits.items():
            assert "".join(self.cells).count(old) == 1, old
            self.cells = [cell.replace(old, new) for cell in self.cells]

    @property
    def design(self):
        return self.variables["design"]

    @property
    def answer(self):
        return "\n".join(self.shown[-1])

    def table(self, name, levels=1):
        return pd.read_csv(self.folder / "tables" / f"{name}.csv", index_col=list(range(levels)))

    def texts_in(self, figure):
        return [text.get_text() for text in self.figures[figure].findobj(plt.Text)]

    def is_drawn_feasible(self, figure, point):
        region = self.figures[figure].axes[0].collections[0]
        return any(path.contains_point(point) for path in region.get_paths())

    def assert_is_not_the_papers(self):
        assert EDITED in self.answer and not re.search(r"\b(nan|inf)\b", self.answer)
        tables = [path.read_text(encoding="utf-8") for path in self.folder.glob("tables/*.csv")]
        assert not re.search(OF_THE_PAPER, self.text + "".join(tables))
        assert all("_edited" in path.name for path in self.folder.glob("runs/*"))
        assert not (self.design.runs["error"] < 0).any()


@pytest.fixture
def read(tmp_path, monkeypatch):
    def run(name, edits=None, **parameters):
        page = Page(name, edits or {}, tmp_path / "out", monkeypatch, parameters)
        page.text = page.run_all()
        return page

    return run


def headers(folder):
    paths = folder.glob("*/*.csv")
    return {(p.parent.name, p.name): p.read_text(encoding="utf-8").split("\n")[0] for p in paths}


@pytest.mark.parametrize("name", TABLES)
def test_the_page_leaves_the_audit_to_the_scorecard(name):
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
    text = prose(NOTEBOOKS / f"{name}.ipynb") + shown_text(notebook)
    assert not re.search(rf"cannot tell|impostor|fitted|\bcontrol|{EDITED}", text)


@pytest.mark.parametrize("name", TABLES)
def test_the_papers_problem(read, name):
    page = read(name, max_iter=40)
    stem = name[3:]
    cost, _, _, best_known = DESIGNS[page.design.problem.name]
    assert page.design.optimum == best_known and EDITED not in page.text
    for file in (f"{stem}_values", f"{stem}_table{TABLES[name]}"):
        ours = page.table(file, 2).xs("ours", level="source")
        assert cost(ours.iloc[:, :-3].to_numpy().T) == pytest.approx(list(ours["min"]), rel=1e-4)
        assert (ours["min"] >= best_known * (1 - 1e-9)).all()
    assert page.table(f"{stem}_slsqp").loc["SLSQP", "solved"] >= 1
    runs = records.read_record(stem, page.folder / "runs")[0]
    assert np.allclose(runs["error"], runs["best"] - best_known)
    assert page.table(f"{stem}_against_koa")["evaluations"].tolist() == [2470, 1230, 2470]
    assert "not the paper's protocol" in page.answer and "match the paper" not in page.text


@pytest.mark.parametrize(
    ("name", "max_iter"),
    [  # the paper's budget adds the tables of agreement
        pytest.param("14_truss", 500, marks=pytest.mark.full),
        pytest.param("15_spring", 2, marks=pytest.mark.full),
        ("16_vessel", 2),
    ],
)
def test_the_released_files_keep_their_names_and_columns(
    read, name, max_iter, tmp_path, monkeypatch
):
    changes = {"runs": 1, "max_iter": max_iter, "starts": 1}
    released = CellRunner(name, SMALL | changes | {"out": str(tmp_path / "old")}, monkeypatch)
    released.cells = pinned("notebooks")["59ff9a2"][name][1:]
    released.run_all()
    old = headers(tmp_path / "old")
    new = headers(read(name, **changes).folder)
    assert ("tables", "truss_table7_controls.csv") in old or max_iter < 500
    assert len(old) >= 7 and {file: new.get(file) for file in old} == old


@pytest.mark.parametrize("name", TABLES)
def test_the_stored_page_says_which_means_match(name):
    answer = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells[1].source
    assert re.search(rf"match the paper's Table {TABLES[name]}\?\*\* Yes for [^.]*inferred", answer)


def test_the_optimum_of_the_truss_is_proportional_to_the_load(read):
    page = read("14_truss", {"LOAD = 2": "LOAD = 1.5"})
    optimum = 0.75 * TRUSS
    assert page.design.optimum == pytest.approx(optimum, rel=1e-8) and "197.92" in page.answer
    page.assert_is_not_the_papers()
    assert "load, 1.5 kN" in page.texts_in("truss_drawing")
    assert page.is_drawn_feasible("truss_region", (0.65, 0.4))  # not with the paper's load
    assert not page.is_drawn_feasible("truss_region", (0.5, 0.4))

    costs = page.design.runs.query("algorithm == 'MKOA'")["best"]
    curve = page.figures["truss_convergence"].axes[0].lines[0]
    assert curve.get_ydata()[-1] == pytest.approx(costs.mean() - optimum, abs=1e-5)
    dots = page.figures["truss_box_plots"].axes[1].lines
    gaps = next(line.get_ydata() for line in dots if len(line.get_ydata()) == len(costs))
    assert gaps == pytest.approx(list(costs / optimum - 1), abs=1e-8)
    assert page.table("truss_slsqp").loc["SLSQP", "solved"] == 4

    for source, first in list(zip(page.cells, page.shown))[::-1]:
        assert page.run(source) == first, source


def test_slacks_are_fractions_of_the_readers_limit(read):
    page = read("14_truss", {"MAX_STRESS = 2": "MAX_STRESS = 5"}, algorithms="KOA", max_iter=150)
    assert page.design.optimum == pytest.approx(0.4 * TRUSS, rel=1e-8)
    slacks = page.table("truss_constraints")["slack"]
    assert list(slacks) == pytest.approx([0, np.sqrt(3) - 1, 2 - np.sqrt(3)], abs=0.01)
    assert "it needs MKOA and KOA" in page.text


def test_an_optimum_on_a_bound(read):
    page = read("14_truss", {"LOAD = 2": "LOAD = 2.7"}, algorithms="DE, GWO", runs=2, max_iter=80)
    a2 = np.sqrt(2) * (2.7 - 2) / (4 - 2.7)  # from g1 = 0 at A1 = 1
    assert page.design.optimum == pytest.approx(100 * (2 * np.sqrt(2) + a2), rel=1e-8)
    assert "On a bound: **A₁**" in page.text and "MKOA" not in page.answer
    page.assert_is_not_the_papers()


def test_a_cost_below_zero(read):
    page = read("14_truss", {"a1 + a2)  # Eq. 40": "a1 + a2) - 300"}, runs=2)
    assert page.design.optimum == pytest.approx(TRUSS - 300, rel=1e-7)
    assert (page.table("truss_slsqp")["least gap"] > -1e-7).all()


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("14_truss", {"LOAD = 2": "LOAD = 3"}),  # the thickest bars carry 2.83
        pytest.param("16_vessel", {"MAX_LENGTH = 240": "MAX_LENGTH = 5"}, marks=pytest.mark.full),
    ],
)
def test_a_problem_with_no_feasible_design(read, name, edits):
    page = read(name, edits, max_iter=5)
    assert np.isnan(page.design.optimum) and "No feasible design was found" in page.answer
    assert "Violated: **" in page.text and f"{name[3:]}_box_plots" not in page.figures
    assert "lowest violation found" in page.texts_in(f"{name[3:]}_region")
    page.assert_is_not_the_papers()


@pytest.mark.parametrize("is_named", [True, pytest.param(False, marks=pytest.mark.full)])
def test_a_fifth_constraint(read, is_named):
    edits = {"[g1, g2, g3, g4]": "[g1, g2, g3, g4, (turns + 2) * wire - 0.5]"}
    if is_named:
        edits['"outer diameter": 1'] = '"outer diameter": 1, "length": 0.5'
    page = read("15_spring", edits, max_iter=None, max_evals=1500)

    # With the length and the deflection at their limits, d decides the design.
    wire = np.linspace(0.05, 0.07, 200_001)
    turns = 0.5 / wire - 2
    designs = np.array([wire, np.cbrt(71785 * wire**4 / turns), turns])
    cost, constraints, _, _ = DESIGNS["spring"]
    optimum = cost(designs)[(constraints(designs) <= 1e-12).all(axis=0)].min()
    assert page.design.optimum == pytest.approx(optimum, rel=1e-4)

    slack = 0.5 - (page.design.x[2] + 2) * page.design.x[0]
    label, slack = ("length", slack / 0.5) if is_named else ("constraint 5", slack)
    assert page.table("spring_constraints")["slack"][label] == pytest.approx(slack)
    assert f"$g_{{5}}$ = 0: {label}" in page.texts_in("spring_region")
    assert "equal evaluations" in page.answer and "equal iterations" not in page.answer
    page.assert_is_not_the_papers()


@pytest.mark.full
def test_both_forms_of_the_vessel_follow_the_model(read):
    edits = {"PRESSURE = 1 ": "PRESSURE = 1.5 ", "(10, 200)]": "(10, 300)]"}
    page = read("16_vessel", edits, runs=2)

    # For each radius: the shortest vessel with the volume, and the thinnest walls.
    radius = np.linspace(30, 65, 700_001)
    length = (1_296_000 - 4 / 3 * np.pi * radius**3) / (np.pi * radius**2)
    walls = 1.5 * np.outer([0.0193, 0.00954], radius)
    cost = DESIGNS["pressure_vessel"][0]
    continuous, discrete = (
        cost([*thickness, radius, length])[(length >= 10) & (length <= 240)].min()
        for thickness in (walls, np.ceil(16 * walls) / 16)
    )
    assert page.design.optimum == pytest.approx(continuous, rel=1e-5)
    known = float(re.search(r"Its best known cost is ([\d.]+\d)", page.answer)[1])
    assert known == pytest.approx(discrete, rel=1e-5)
    runs = records.read_record("vessel_edited_discrete", page.folder / "runs")[0]
    least_gap = page.table("vessel_discrete")["least_gap"].min()
    assert least_gap == pytest.approx(runs["best"].min() / discrete - 1, abs=1e-5)
    assert not page.is_drawn_feasible("vessel_region", (50, 245))
    assert page.is_drawn_feasible("vessel_region", (50, 230))
    page.assert_is_not_the_papers()


@pytest.mark.full
def test_other_plates_are_not_recorded_as_the_usual_ones(read):
    page = read("16_vessel", {"PLATE = 1 / 16": "PLATE = 1 / 4"}, algorithms="KOA", runs=2)
    assert not (page.folder / "runs" / "vessel_discrete.csv").exists()
    assert "6059.7" not in page.text and (page.folder / "runs" / "vessel.csv").exists()
    with pytest.raises(ValueError, match="steps must be 4 numbers"):
        page.design.show_discrete([0.25], ["KOA"])


@pytest.mark.full
def test_runs_that_never_become_feasible(read):
    page = read("15_spring", algorithms="mkoa, koa, random", runs=10, max_iter=3)
    costs = page.design.runs["best"]
    assert np.isinf(costs).any() and np.isfinite(costs).any()
    assert page.table("spring_slsqp")["feasible"].iloc[1:].sum() == np.isfinite(costs).sum()
    assert "Some runs found no feasible design" in page.answer
    assert "spring_convergence" in page.figures


@pytest.mark.full
def test_slsqp_gives_the_optimum_where_no_run_is_feasible(read):
    page = read("15_spring", {"LOAD = 1 ": "LOAD = 1.2 "}, runs=1, max_iter=1, pop_size=5)
    assert "No run found a feasible design" in page.answer and page.design.optimum > 0.0127
    page.assert_is_not_the_papers()


def test_old_runs_are_not_shown_as_those_of_a_changed_model(read):
    page = read("14_truss", runs=1, max_iter=2)
    page.run("LOAD = 1.5")
    for call in ("drawings.truss(design.x", "show_region", "show_slacks", "show_success"):
        with pytest.raises(ValueError, match="run all cells again"):
            page.run(next(cell for cell in page.cells if call in cell))

    given = [page.variables[name] for name in ("setup", "table", "output", "p", "limits")]
    page.variables["p"].starts = 0
    with pytest.raises(ValueError, match="starts"):
        Design("7", *given)
