"""Equal results tie in every rank, test and bold mark."""

import numpy as np
import pytest
from notebook_tools import runs_of
from scipy import stats

import mkoa
from mkoa.analysis._comparison import TooFewRuns
from mkoa.analysis._stats import rank_sum
from mkoa.study import records

PROBLEMS = [f"F{k}" for k in range(1, 11)]
VALUES = np.random.default_rng(0).lognormal(size=30)
EQUAL = {
    "solved": [np.zeros(20), np.zeros(30), np.zeros(51)],
    "constant": [np.full(20, 0.1), np.full(30, 0.1), np.full(51, 0.1)],
    "reordered": [VALUES, VALUES[::-1], np.sort(VALUES)],
    "one optimum": [np.full(20, 417.25), np.full(20, 417.25 + 2e-12), np.full(20, 417.25 - 1e-12)],
    "equal means": [[0.1, 0.2], [0.15, 0.15], [0.2, 0.1]],
}


def compared(samples):
    runs = {(name, problem): x for name, x in zip("ABC", samples) for problem in PROBLEMS}
    return mkoa.compare(runs_of(runs))


@pytest.mark.parametrize("case", EQUAL)
def test_equal_results_tie(case):
    comparison = compared(EQUAL[case])
    assert list(comparison.ranks()) == [2, 2, 2]
    assert not comparison.friedman().pvalue < 1
    latex = mkoa.to_latex(comparison.means(), bold_least=True)
    assert latex.count("textbf") == 3 * len(PROBLEMS)


def test_a_small_true_difference_is_no_tie():
    assert list(compared([VALUES, VALUES + 1e-13, VALUES + 2e-13]).ranks()) == [1, 2, 3]


@pytest.mark.parametrize(("gap", "outcome"), [(2e-12, "tie"), (2e-9, "win")])
@pytest.mark.parametrize("optimum", [0, 417])
def test_a_difference_in_rounding_is_no_win(gap, outcome, optimum):
    runs = runs_of({("A", "P"): [417.25] * 20, ("B", "P"): [417.25 + gap] * 20})
    comparison = mkoa.compare(runs.assign(error=runs["best"] - optimum))
    assert comparison.tests()["outcome"].item() == outcome
    assert comparison.ranks().nunique() == (1 if outcome == "tie" else 2)


def test_stored_runs_that_end_in_one_optimum_tie():
    runs = records.read_record("budgets_300000")[0]
    runs = runs.query("problem == 'F28' and algorithm in ['MKOA', 'L-SRTDE'] and error < 301")
    best = runs.groupby("algorithm")["best"]
    assert stats.mannwhitneyu(*(values for _, values in best)).pvalue < 0.05
    assert mkoa.compare(runs).tests()["outcome"].item() == "tie"


def test_three_equal_runs_a_side_are_no_win():
    with pytest.warns(TooFewRuns):
        tests = mkoa.compare(runs_of({("A", "P"): [0] * 3, ("B", "P"): [300] * 3})).tests()
    assert tests["p"].item() == pytest.approx(2 / 20) and tests["outcome"].item() == "tie"


def test_a_few_runs_that_differ_among_many_ties_are_no_win():
    a, b = [0] * 20, [0] * 16 + [1] * 4
    assert stats.mannwhitneyu(a, b, method="asymptotic").pvalue < 0.05
    assert rank_sum(a, b) == pytest.approx(stats.fisher_exact([[20, 0], [16, 4]]).pvalue)


@pytest.mark.parametrize("seed", range(20))
def test_a_p_value_is_scipys_and_is_significant_only_if_the_exact_one_is(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=20), rng.normal(0.7, size=13)
    assert rank_sum(a, b) == pytest.approx(stats.mannwhitneyu(a, b, method="asymptotic").pvalue)

    a, b = rng.integers(0, 2, 5), rng.integers(1, 3, 4)
    ranks = stats.rankdata([*a, *b])
    exact = stats.permutation_test(
        (ranks[:5], ranks[5:]), lambda x, _: abs(x.sum() - 25), alternative="greater"
    ).pvalue
    approximate = stats.mannwhitneyu(a, b, method="asymptotic").pvalue
    expected = max(exact, approximate) if approximate < 0.05 else approximate
    assert rank_sum(a, b) == pytest.approx(expected)
