"""The page of a sweep, and what its figure shows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_tools import page
from numpy.testing import assert_array_equal

from mkoa.cli import _sweep_figure, _sweep_page
from mkoa.cli._sweep_case import Case
from mkoa.cli._sweep_file import Sweep

pytestmark = pytest.mark.usefixtures("no_figures")


def record(values, algorithm="A", problem="P", **columns):
    return pd.DataFrame({"algorithm": algorithm, "problem": problem, "best": values, **columns})


@pytest.fixture
def gather(tmp_path, monkeypatch):
    """The page and its figures, from a record for each case. None is a case that has failed."""
    figures = []
    save = _sweep_page.compact_png

    def keep(figure, dpi):
        figures.append(figure)
        return save(figure, dpi)

    monkeypatch.setattr(_sweep_page, "compact_png", keep)

    def run(grid, records):
        plan = Sweep("toy", None, Path(), [], {}, grid)
        cases = [Case(plan, varied, tmp_path, "") for varied in plan.cases]
        for case, table in zip(cases, records, strict=True):
            if table is not None:
                case.status, case.tables = "done", {"r": table.astype(str)}
        _sweep_page.write_index(tmp_path / "index.html", plan, cases, 0)
        return page(tmp_path / "index.html"), figures

    return run


def test_numbers_are_in_order_and_a_missing_case_leaves_a_gap(gather):
    shown, (figure,) = gather({"s": [100, 0.1, 1]}, [record([1, 2, 6]), record([5, 7]), None])
    (ax,) = figure.axes
    assert_array_equal(ax.lines[0].get_xydata(), [[0.1, 6], [1, np.nan], [100, 3]])
    assert_array_equal(ax.collections[0].get_segments()[-1], [[100, 1], [100, 6]])
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_ylabel()) == ("s", "log", "best value")
    assert "left out: 1 of 3 cases" in shown.get_text() and len(shown.find_all("img")) == 1


def test_the_bars_of_two_algorithms_are_side_by_side(gather):
    both = record([1, 2, 1, 2], algorithm=list("AABB"))
    _, (figure,) = gather({"s": [1, 2]}, [both, both])
    (ax,) = figure.axes
    left, right = (bars.get_transform().transform([1, 1])[0] for bars in ax.collections)
    assert (right - left) * 72 / figure.dpi == pytest.approx(ax.collections[0].get_linewidth()[0])
    assert ax.get_xlim()[0] < 1 < 2 < ax.get_xlim()[1]


def test_other_parameters_and_problems_get_panels_of_their_own(gather):
    records = [record([k, 10 * k], problem=["P", "Q"]) for k in (1, 2, 3, 4)]
    _, (figure,) = gather({"one": [0], "s": [1, 2], "dim": [10, 30]}, records)
    means = {ax.get_title(): list(ax.lines[0].get_ydata()) for ax in figure.axes}
    assert means == {
        "P\ndim=10": [1, 3],
        "P\ndim=30": [2, 4],
        "Q\ndim=10": [10, 30],
        "Q\ndim=30": [20, 40],
    }
    assert figure.axes[0].get_ylim() == figure.axes[1].get_ylim() != figure.axes[2].get_ylim()


@pytest.mark.parametrize(("second", "means"), [([0.0], [1, 1e-8]), ([np.nan], [101, 100])])
def test_errors_are_drawn_only_if_every_case_has_them(gather, second, means):
    _, (figure,) = gather({"s": [1, 2]}, [record([101], error=[1]), record([100], error=second)])
    assert list(figure.axes[0].lines[0].get_ydata()) == means


@pytest.mark.parametrize("failed", [np.inf, np.nan, 1.7e308])
def test_a_case_with_an_infeasible_run_has_no_mean(gather, failed):
    shown, (figure,) = gather({"s": [1, 2]}, [record([1, failed]), record([2, 4])])
    line, marks = figure.axes[0].lines
    assert_array_equal(line.get_ydata(), [np.nan, 3])
    assert_array_equal(marks.get_xydata(), [[1, 1]])
    assert "not always feasible: A" in figure.axes[0].get_title() and "top edge" in shown.get_text()


@pytest.mark.usefixtures("real_pngs")
def test_text_stays_text_and_no_line_joins_text_values(gather):
    text = r"$\bad$ <b>"
    records = [record([k], algorithm=f"_{text}", problem=text) for k in range(3)]
    shown, (figure,) = gather({text: [text, True, 1]}, records)
    (ax,) = figure.axes
    labels = [label.get_text().replace(r"\$", "$") for label in ax.get_xticklabels()]
    assert labels == [text, "True", "1"] and len(figure.legends[0].get_texts()) == 1
    assert ax.lines[0].get_linestyle() == "None" and list(ax.lines[0].get_ydata()) == [0, 1, 2]
    assert f"Results over {text}" in shown.get_text() and not shown.select("h2 b, th b, .notice")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (pd.DataFrame({"accuracy": [0.9]}), "needs the columns algorithm, problem and best"),
        (record(["good"]), "'good'"),
        (record([1, 2], run=0, seed=0), "the same run and seed twice"),
        (record([]), "empty"),
    ],
)
def test_a_record_that_cannot_be_compared_is_named_with_the_cause(gather, table, cause):
    shown, (figure,) = gather({"s": [1, 2]}, [table, record([3])])
    (notice,) = shown.select(".notice")
    assert "in 1 of 2 cases" in notice.get_text() and cause in notice.get_text()
    assert_array_equal(figure.axes[0].lines[0].get_ydata(), [np.nan, 3])


def test_the_page_says_if_panels_are_left_out(gather, monkeypatch):
    monkeypatch.setattr(_sweep_figure, "MAX_PANELS", 1)
    shown, (figure,) = gather({"s": [1]}, [record([1, 2], problem=["P", "Q"])])
    assert len(figure.axes) == 1 and "first 1 of 2 panels" in shown.get_text()
