"""The statistics against published values, and the table formats."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

from mkoa._files import DATA
from mkoa.analysis import _stats as stats
from mkoa.analysis import _tables as tables
from mkoa.analysis.plots import _results as results
from mkoa.analysis.plots import _style as style
from mkoa.methods._registry import METHODS, label

NAMES = ["=1+1", "a_b&c", "<b>", "$x^$"]


def runs_of(**samples):
    rows = [(name, "P", value) for name, values in samples.items() for value in values]
    return pd.DataFrame(rows, columns=["algorithm", "problem", "best"])


def test_separated_samples_give_the_papers_least_p_value():
    assert f"{stats.rank_sum(range(20), range(20, 40)):.2e}" == "6.80e-08"
    assert stats.rank_sum([np.inf] * 5, [np.inf] * 5) == 1


def test_wins_and_losses_respect_direction():
    runs = runs_of(
        A=range(10, 20), worse=range(30, 40), better=range(10), same=range(10, 20), one=[1]
    )
    tests = stats.versus(runs, "A")
    assert tests.outcome.tolist() == ["win", "loss", "tie"]
    assert tests.effect.tolist() == [1, 0, 0.5]
    assert stats.tally(tests).loc["better"].tolist() == [0, 0, 1]


def test_summary_effect_size_and_holm_by_hand():
    assert stats.summary(runs_of(A=[1, 3, 5]))["A"].tolist() == [1, 3, 2]
    assert stats.means(runs_of(A=[1, np.nan])).iloc[0, 0] == np.inf
    assert stats.chance_better([1, 3], [2, 3]) == 2.5 / 4
    assert_allclose(stats.holm([0.04, 0.01, 0.03, 0.6]), [0.09, 0.04, 0.09, 0.6])


def test_friedman_and_nemenyi_against_published_values():
    assert stats.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)  # Demsar, 2006
    always_alike = pd.DataFrame([[1, 2, 3]] * 4)
    assert stats.friedman(always_alike) == pytest.approx(np.exp(-4))  # chi-square 8, 2 degrees
    printed = pd.read_csv(DATA / "paper" / "table2_cec2017.csv")
    ranks = stats.mean_ranks(printed.pivot(index="function", columns="algorithm", values="mean"))
    assert ranks.round(2).head(3).to_dict() == {"MKOA": 1.48, "SSA": 3.41, "KOA": 3.53}


def test_a_users_names_stay_text():
    frame = pd.DataFrame([[1.0, 2.0, 3.0, -4.0]], index=["@row"], columns=NAMES)
    latex = tables.to_latex(frame, tables.least_in_row(frame))
    assert r"a\_b\&c & \textless{}b\textgreater{} & \$x\textasciicircum{}\$" in latex
    assert r"\toprule" in latex and r"3.00 & \textbf{-4.00}" in latex
    page = tables.to_html(frame)
    assert "&lt;b&gt;" in page and "a_b&amp;c" in page and "<b>" not in page
    assert tables.to_csv(frame).splitlines() == [",'=1+1,a_b&c,<b>,$x^$", "'@row,1.0,2.0,3.0,-4.0"]


def test_a_users_names_are_drawn_as_typed():
    runs = runs_of(**{name: [k, k + 1.0] for k, name in enumerate([*NAMES, "_hidden"])})
    runs = runs.assign(error=np.nan, curve=[np.ones(2)] * 10, curve_nfev=[np.arange(2)] * 10)
    curves = results.convergence(runs)
    assert len(curves.legends[0].texts) == 5
    for figure in (curves, results.box_plots(runs), results.rank_diagram(stats.means(runs))):
        figure.savefig(io.BytesIO())  # "$x^$" would not parse as mathematics
        assert figure.axes[0].get_xlabel() and figure.axes[0].get_ylabel()
        plt.close(figure)


@pytest.mark.parametrize(
    ("value", "text"),
    [(786.4, "786"), (8.349, "8.35"), (12345.0, "1.23e+04"), (0.0, "0"), (7, "7")],
)
def test_numbers_in_tables(value, text):
    assert tables.number_text(value) == text


def test_every_algorithm_can_be_told_apart_in_grey():
    looks = [style.style_of(label(name)) for name in METHODS]
    assert len({(look["linestyle"], look["marker"]) for look in looks}) == len(METHODS)


@pytest.mark.parametrize("name", ["CLKOA", "slingshot", "IKOA", "Meteor"])
def test_a_new_algorithm_has_a_colour_of_its_own(name):
    known = {style.style_of(label(method))["color"] for method in METHODS}
    assert style.style_of(name)["color"] not in known
    looks = style.line_styles([name, "A", "B", "C", "L-SHADE"], reference=name)
    assert looks["L-SHADE"]["color"] == style.style_of("L-SHADE")["color"]


def test_a_long_table_is_cut_between_groups_of_rows():
    frame = pd.DataFrame({"x": 1}, pd.MultiIndex.from_product([["P", "Q"], list("abc")]))
    first, second = tables.to_latex(frame, part=(4, 8)).split(r"\begin{tabular}")[1:]
    assert "Q" not in first and "P" not in second
    assert tables.to_latex(frame, part=(2, 8)).count(r"\begin{tabular}") == 4


def shown_rows(frame, bold=None):
    page = BeautifulSoup(tables.to_html(frame, bold), "html.parser")
    return [[cell.get_text() for cell in row(["th", "td"])] for row in page("tr")]


def test_a_column_has_one_number_format_under_one_row_of_headings():
    frame = pd.DataFrame({"ratio": [0.151, 12.9], "error": [1360.0, 6e6]}, ["a", "b"])
    assert shown_rows(frame.rename_axis("name")) == [
        ["name", "ratio", "error"],
        ["a", "0.151", "1.36e+03"],
        ["b", "12.900", "6.00e+06"],
    ]


def test_one_close_row_does_not_widen_a_table():
    frame = pd.DataFrame([[1.0, 2.0], [3.0, 4.0], [5.000000002, 5.000000001]])
    assert shown_rows(frame, tables.least_in_row(frame))[3] == ["2", "5.00", "5.00"]
    alone = frame[2:]
    assert shown_rows(alone, tables.least_in_row(alone))[1][1] == "5.000000002"


@pytest.mark.parametrize(
    ("rows", "start"), [(16, "<div"), (17, "<details open"), (31, "<details s")]
)
def test_a_long_table_keeps_its_headings_in_sight_under_its_caption(rows, start):
    page = tables.with_caption(tables.to_html(pd.DataFrame({"x": range(rows)})), "a<b", rows)
    assert page.startswith(start) and ("sticky" in page) == (rows > 16)
    assert page.index("a&lt;b") < page.index("<table")
