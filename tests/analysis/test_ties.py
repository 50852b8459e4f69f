"""Equal results tie in every rank, test and bold mark."""

import numpy as np
import pytest
from notebook_tools import runs_of

import mkoa

PROBLEMS = [f"F{k}" for k in range(1, 11)]
VALUES = np.random.default_rng(0).lognormal(size=30)
EQUAL = {
    "solved": [np.zeros(20), np.zeros(30), np.zeros(51)],
    "constant": [np.full(20, 0.1), np.full(30, 0.1), np.full(51, 0.1)],
    "reordered": [VALUES, VALUES[::-1], np.sort(VALUES)],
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
