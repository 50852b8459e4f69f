"""The paper's tables as we read them, and our runs beside them."""

import math

import numpy as np
import pytest
from notebook_tools import runs_like

from mkoa.paper import (
    beside,
    drawings,
    printed,
    suites,
)


def test_printed_tables_are_read_with_their_rounding():
    row = printed.results("2").loc["F1", "MKOA"]
    assert (row["min"], row["mean"], row["std"], row["mean_rounding"]) == (1410, 6040, 4510, 5)
    assert printed.results("9").loc[("pressure_vessel", "MKOA"), "mean"] == 5888.425089
    assert ("F1", "L-SHADE") in printed.results("A1").index


@pytest.mark.parametrize(
    ("number", "row"), [("4", [27, 28, 28, 29, 23, 21, 29, 23]), ("5", [9, 8, 8, 8, 8, 7, 9, 9])]
)
def test_the_p_values_give_the_papers_last_row(number, row):
    assert list((printed.p_values(number) < 0.05).groupby("algorithm", sort=False).sum()) == row


def test_our_rows_stand_above_the_papers():
    runs = runs_like("2", lambda row: 2 * row["mean"]).replace({"algorithm": {"GTO": "DE"}})
    both = beside.values_beside(runs, "2")
    assert list(both.index[2:4]) == [("F1", "mean", "ours"), ("F1", "mean", "paper")]
    assert list(both["MKOA"].iloc[2:4]) == pytest.approx([12080, 6040])
    assert both["DE"].xs("paper", level="source").isna().all()


def test_drawings_are_to_scale():
    cut = drawings.truss(np.array([0.8, 0.4])).axes[1]
    assert [math.pi * bar.radius**2 for bar in cut.patches] == pytest.approx([0.8, 0.4, 0.8])
    side = drawings.vessel(np.array([1, 0.5, 40, 150])).axes[0]
    shell, _, head, _ = side.patches
    assert (shell.get_width(), shell.get_height(), head.r, head.width) == (150, 1, 40.5, 0.5)
    spring = drawings.spring(np.array([0.05, 0.4, 10])).axes[0]
    heights = np.vstack([piece.get_xy() for piece in spring.patches[:-1]])[:, 1]
    assert np.ptp(heights) == pytest.approx(0.4 + 0.05, rel=0.01)
    assert cut.get_aspect() == side.get_aspect() == spring.get_aspect() == 1


def test_opfunu_agrees_on_few_functions():
    gaps = suites.opfunu_gaps("cec2017", points=3)
    assert gaps["F1"] < 1e-9
    assert (gaps > 1e-3).sum() >= 25
