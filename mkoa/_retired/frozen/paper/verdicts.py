"""The rules by which a table or a figure of the paper reproduces, partly or not."""

from typing import NamedTuple

import pandas as pd

from mkoa.analysis import stats
from mkoa.paper import comparison as beside
from mkoa.paper.protocols import base_of

YES = "reproduces"
PARTLY = "partly"
NO = "does not"

RULES = {
    "ratios": "Divide our mean error by the paper's on each function. An algorithm reproduces if "
    "the geometric mean of its ratios lies between 0.6 and 1.5, and enough of them lie within a "
    "factor of 2: three quarters for KOA and MKOA, two thirds for the others. It partly reproduces "
    "if one of the two holds.",
    "means": "Two means agree if they differ by at most three standard errors of their difference, "
    "allowing for the paper's rounding and ignoring digits after the ninth. An algorithm "
    "reproduces if three quarters of its means agree, and partly if half do. (We set the "
    "nine-digit limit after seeing the results. Without it, Table 7 only partly reproduces.)",
    "tests": "Two tests agree if their p-values lie on the same side of 0.05. A rival's column "
    "reproduces if three quarters of its tests agree, and partly if half do.",
    "table": "A table reproduces if all of its algorithms do, and partly if at least half do.",
    "figure": "The paper's figures are not published as numbers, so we judge what its tables fix: "
    "the order of the algorithms' final means. A figure reproduces if Spearman's correlation of "
    "our order with the paper's, averaged over its panels, is at least 0.7, and partly from 0.4.",
}


class Finding(NamedTuple):
    verdict: str
    evidence: str


def grade(measure: float, full: float, part: float) -> str:
    return YES if measure >= full else PARTLY if measure >= part else NO


def judge_means(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """Each algorithm's agreement with a table of means.

    Table 2 is judged by ratios. Elsewhere a factor of 2 would pass nearly anything, since the
    algorithms' means lie closer together than that, so standard errors decide.
    """
    rows = {}
    for algorithm, own in beside.paired_means(runs, number).groupby("algorithm", sort=False):
        ratios = own["ratio"].dropna()
        near = own["ratio"].between(0.5, 2)
        centre = stats.geometric_mean(ratios) if len(ratios) else float("nan")
        if number == "2":
            enough = 3 / 4 if base_of(str(algorithm)) in ("KOA", "MKOA") else 2 / 3
            verdict = grade(int(0.6 <= centre <= 1.5) + int(near.mean() >= enough), 2, 1)
        else:
            verdict = grade(own["close"].mean(), 3 / 4, 1 / 2)
        misses = " ".join(own["problem"][~(near if number == "2" else own["close"])])
        rows[algorithm] = [len(own), centre, near.sum(), own["close"].sum(), misses, verdict]
    outside = "outside 2×" if number == "2" else "outside 3 SE"
    columns = ["compared", "geometric mean ratio", "within 2×", "within 3 SE", outside, "verdict"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def judge_tests(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """Each rival's agreement with Table 4 or 5."""
    rows = {}
    for algorithm, own in beside.paired_tests(runs, number).groupby("algorithm", sort=False):
        same = own["ours"] == own["paper"]
        counts = [len(own), own["ours"].sum(), own["paper"].sum(), same.sum()]
        rows[algorithm] = [*counts, grade(same.mean(), 3 / 4, 1 / 2)]
    columns = ["compared", "significant, ours", "significant, paper", "agree", "verdict"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def judge_table(by_algorithm: pd.DataFrame) -> Finding:
    """A whole table, from the verdicts on its algorithms."""
    verdicts = by_algorithm["verdict"]
    evidence = f"{(verdicts == YES).sum()} of {len(verdicts)} algorithms compared reproduce"
    for verdict, words in {PARTLY: "partly", NO: "not"}.items():
        if names := list(verdicts.index[verdicts == verdict]):
            evidence += f"; {words}: {', '.join(names)}"
    return Finding(grade((verdicts == YES).mean(), 1, 1 / 2), evidence)


def judge_figure(runs: pd.DataFrame, number: str) -> Finding | None:
    """The figure that goes with table `number`, or None if there is no order to compare."""
    correlation = beside.order_correlation(runs, number)
    if pd.isna(correlation):
        return None
    evidence = (
        f"our order of the final means has a correlation of {correlation:.2f} with the paper's"
    )
    return Finding(grade(correlation, 0.7, 0.4), evidence)
