"""The paper's results, recomputed at its protocol."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from repeated_runs import runs_of_todays_code

import mkoa
from mkoa._files import DATA
from mkoa.paper.protocols import NINE, PAPER
from mkoa.problems.engineering import DESIGNS

pytestmark = pytest.mark.full


@pytest.mark.parametrize("algorithm", NINE)
def test_table_2(algorithm):
    runs, enough = (20, 22) if algorithm in ("MKOA", "KOA") else (10, 20)
    protocol = replace(PAPER["cec2017"], algorithms=[algorithm], runs=runs)
    ours = runs_of_todays_code(protocol, "cec2017")
    paper = pd.read_csv(DATA / "paper" / "table2_cec2017.csv").query("algorithm == @algorithm")
    errors = paper["mean"] - 100 * paper["function"].str[1:].astype(int)
    ratios = ours.groupby("problem")["error"].mean() / errors.set_axis(paper["function"])
    assert ratios.count() == 29
    assert 0.6 <= np.exp(np.log(ratios).mean()) <= 1.5
    assert ratios.between(0.5, 2).sum() >= enough


@pytest.mark.parametrize(
    ("name", "best_known"),
    [
        ("three_bar_truss", 263.8958433765),
        ("spring", 0.012665232788),
        ("pressure_vessel", 5885.3327736),
    ],
)
def test_mkoa_solves_the_design_problems(name, best_known):
    runs = mkoa.experiment(["mkoa"], [mkoa.problem("engineering", name)], runs=20, workers=1)
    best = runs.loc[runs["best"].idxmin()]
    cost, constraints, _, _ = DESIGNS[name]
    assert (constraints(best["x"][:, None]) <= 0).all()
    assert cost(best["x"]) == pytest.approx(best["best"], rel=1e-12)
    assert -1e-9 <= best["best"] / best_known - 1 <= 1e-4
