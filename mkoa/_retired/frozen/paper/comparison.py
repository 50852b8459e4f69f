"""Our runs beside the printed tables. Nothing here passes judgement; `verdicts` does."""

import pandas as pd

from mkoa.analysis import stats
from mkoa.paper import printed
from mkoa.paper.beside import KEYS, as_in_paper, p_values_beside, paired_means, values_beside
from mkoa.paper.protocols import base_of


def paired_tests(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """A row for each test of Table 4 or 5 that we made too: who finds it significant?"""
    tests = as_in_paper(runs).tests().set_index(KEYS)["p"]
    tests = tests if "MKOA" in set(runs["algorithm"]) else tests[:0]
    both = pd.concat({"ours": tests, "paper": printed.p_values(number)}, axis=1, join="inner")
    return (both < stats.ALPHA).reset_index()


def order_correlation(runs: pd.DataFrame, number: str) -> float:
    """Spearman's correlation of our order of the algorithms with the paper's: the mean over the
    problems. It is NaN if there are not two algorithms to order."""
    pairs = paired_means(runs, number)
    pairs = pairs[pairs["algorithm"] == pairs["algorithm"].map(base_of)]
    each = [
        rows[["mean", "paper_mean"]].rank().corr().iloc[0, 1]
        for _, rows in pairs.groupby("problem")
    ]
    return float(pd.Series(each, dtype=float).mean())
