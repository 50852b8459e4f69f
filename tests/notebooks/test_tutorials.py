"""The three tutorials, run with `quick`, compute what they say."""

import re

import numpy as np
import pandas as pd
import pytest
from notebook_tools import definitions, shown_text

import mkoa


def test_your_problem(run_notebook):
    notebook, out = run_notebook("30_your_problem")
    # By hand: with h = 4b the sag limit fixes the section, and the cost follows for each n.
    breadth = {
        n: (5 * 2500 * 5 / (n - 1) * 4**3 * 300 * 12 / (384e10 * 64)) ** 0.25 for n in range(3, 26)
    }
    least = min(600 * n * 4 * b**2 * 4 + 15 * n + 3500 / (n - 1) for n, b in breadth.items())
    designs = pd.read_csv(out / "tables" / "your_problem_scipy.csv", index_col=0)
    assert list(designs.index) == ["SciPy", "MKOA"] and (designs["n"] % 1 == 0).all()
    costs = [*designs["cost"], *pd.read_csv(out / "runs" / "your_problem.csv")["best"]]
    assert len(costs) == 6 and all(least - 1e-6 <= cost < 1.1 * least for cost in costs)
    text = shown_text(notebook)
    assert f"joists and costs {least:.2f}" in text and "the same design as `minimize`" in text
    assert "population is too large" in text and "the same design as a search with no crash" in text
    assert 0 < int(text.partition("had to be repeated: ")[2].partition(".")[0]) <= 20  # a batch


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.full)])
def test_your_algorithm(run_notebook, workers, real_pdfs):
    notebook, out = run_notebook("31_your_algorithm", workers=workers)
    runs = pd.read_csv(out / "runs" / "your_algorithm.csv")
    assert len(runs) == 3 * 2 * 5 and set(runs["nfev"]) == {1500}
    errors = pd.read_csv(out / "tables" / "your_algorithm_errors.csv", index_col=0)
    own = runs.query("algorithm == 'Meteor' and problem == 'F5'")
    assert errors.loc["F5", "Meteor"] == pytest.approx(own["best"].mean() - 500)
    text = shown_text(notebook)
    ranks = errors.rank(axis=1).mean()
    assert ranks.idxmin() in re.search(r"- (.*) the best mean rank", text)[1]
    assert "x = [1. 1. 1.]" in text and "Warning" not in text
    assert (out / "figures" / "your_algorithm_ranks.pdf").read_bytes().startswith(b"%PDF")
    found = re.search(r"profit of (\d+), with a weight of (\d+) out of (\d+)\..* is (\d+)", text)
    profit, weight, capacity, best = map(int, found.groups())
    assert weight <= capacity and 0.9 * best < profit <= best and "left out" not in text


@pytest.mark.parametrize("name", ["chaotic_koa", "levy_koa", "shrinking_koa", "binary_koa"])
def test_a_typical_variant_differs_from_koa(name):
    variant = getattr(definitions("31_your_algorithm"), name)
    problem = mkoa.Problem(lambda x: np.abs(x - 0.3).sum(), [(0, 1)] * 8)
    own, koa = (mkoa.minimize(problem, method=m, max_iter=30, seed=0) for m in (variant, "koa"))
    assert own.fun != koa.fun and (own.nfev < koa.nfev) == (name == "shrinking_koa")
    assert (set(own.x) <= {0, 1}) == (name == "binary_koa")


@pytest.mark.full
def test_sweeps(run_notebook):
    notebook, out = run_notebook("32_sweeps")
    runs = pd.read_csv(out / "steps" / "runs.csv")
    assert len(runs) == 2 * 2 * 2 and set(runs["scale"]) == {0.6} and set(runs["nfev"]) == {600}
    summary = pd.read_csv(out / "comparison" / "tables" / "compare_summary.csv", index_col=[0, 1])
    own = runs.query("algorithm == 'Meteor' and problem == 'F5'")
    assert summary.loc[("F5", "mean"), "step 0.6"] == pytest.approx(own["best"].mean())
    assert "asked for 5 runs; made so far: 5" in shown_text(notebook)
