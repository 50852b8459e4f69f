"""What the paper concludes from its tables, each claim with a rule that tests it on our runs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from mkoa.paper.beside import as_in_paper
from mkoa.paper.protocols import NINE, SINGLE_STRATEGIES
from mkoa.paper.verdicts import Finding, grade

RULES = {
    "count": "A claimed count reproduces if ours is at least nine tenths of it, and partly from "
    "half. Means that are equal to three digits share first place, as they do in the paper.",
    "place": "A claimed first place reproduces if MKOA is first, and partly if second or third.",
    "each": "A claim about several algorithms reproduces if it holds for all, and partly for half.",
}


class Claim(NamedTuple):
    text: str
    record: str
    rule: str
    test: Callable[[pd.DataFrame], Finding]
    algorithms: Sequence[str] = NINE
    least_runs: int = 1


def best_means(runs: pd.DataFrame, claimed: int) -> Finding:
    firsts = _first_places(runs)["MKOA"]
    evidence = f"best on {firsts} of {runs['problem'].nunique()}"
    return Finding(grade(firsts / claimed, 0.9, 0.5), evidence)


def most_best_means(runs: pd.DataFrame) -> Finding:
    firsts = _first_places(runs)
    return _place(-firsts, lambda name: f"best on {firsts[name]}")


def best_rank(runs: pd.DataFrame) -> Finding:
    ranks = as_in_paper(runs).ranks()
    return _place(ranks, lambda name: f"mean rank {ranks[name]:.2f}")


def lowest_cost(runs: pd.DataFrame) -> Finding:
    means = as_in_paper(runs).means().iloc[0]
    tied = np.isclose(means, means["MKOA"], rtol=1e-10, atol=0)  # beyond the printed digits
    return _place(means.mask(tied, means["MKOA"]), lambda name: f"mean {means[name]:.11g}")


def beats_koa(runs: pd.DataFrame, claimed: int) -> Finding:
    wins, ties, losses = as_in_paper(runs).wins().loc["KOA"]
    evidence = f"wins {wins}, ties {ties}, losses {losses}"
    return Finding(grade((wins + losses) / claimed if wins > losses else 0, 0.9, 0.5), evidence)


def seldom_inferior(runs: pd.DataFrame) -> Finding:
    losses = as_in_paper(runs).wins()["losses"]
    count = runs["problem"].nunique()
    evidence = f"loses at most {losses.max()} of {count} tests to any one rival"
    return Finding(grade((losses < count / 2).mean(), 1, 0.5), evidence)


def each_strategy_helps(runs: pd.DataFrame) -> Finding:
    """A strategy helps if it wins more tests against KOA than it loses, after Holm's correction."""
    koa = as_in_paper(runs, "KOA").wins(holm=True).loc[SINGLE_STRATEGIES]
    helps = koa["losses"] > koa["wins"]
    counts = ", ".join(f"{name} {row.losses}–{row.wins}" for name, row in koa.iterrows())
    return Finding(grade(helps.mean(), 1, 0.5), f"Holm-corrected wins–losses against KOA: {counts}")


def _first_places(runs: pd.DataFrame) -> pd.Series:
    rounded = as_in_paper(runs).means().map(lambda mean: float(f"{mean:.2e}"))
    return rounded.eq(rounded.min(axis=1), axis=0).sum()


def _place(scores: pd.Series, describe: Callable[[str], str]) -> Finding:
    """MKOA's place by a score of which less is better, and its strongest rival."""
    place = 1 + int((scores < scores["MKOA"]).sum())
    rival = str(scores.drop("MKOA").idxmin())
    evidence = f"place {place} of {len(scores)} ({describe('MKOA')}; {rival}: {describe(rival)})"
    return Finding(grade(-place, -1, -3), evidence)


CLAIMS = [
    Claim(
        "MKOA has the best mean on 22 of the 29 CEC2017 functions (Section 4.3.1)",
        "cec2017",
        "count",
        partial(best_means, claimed=22),
    ),
    Claim("MKOA is the best of the nine on CEC2017 (Section 6)", "cec2017", "place", best_rank),
    Claim(
        "MKOA is better than KOA on CEC2017, with 27 of 29 differences significant (Table 4)",
        "cec2017",
        "count",
        partial(beats_koa, claimed=27),
        ["MKOA", "KOA"],
        least_runs=4,
    ),
    Claim(
        "On CEC2017, MKOA is in most cases not inferior to a rival (Section 4.5)",
        "cec2017",
        "each",
        seldom_inferior,
        least_runs=4,
    ),
    Claim(
        "MKOA has the best mean on 8 of the 10 CEC2019 functions (Section 4.4.1)",
        "cec2019_port",
        "count",
        partial(best_means, claimed=8),
    ),
    Claim(
        "MKOA is the best of the nine on CEC2019 (Section 6)", "cec2019_port", "place", best_rank
    ),
    Claim(
        "MKOA is better than KOA on CEC2019, with 9 of 10 differences significant (Table 5)",
        "cec2019_port",
        "count",
        partial(beats_koa, claimed=9),
        ["MKOA", "KOA"],
        least_runs=4,
    ),
    Claim(
        "MKOA is the best of the nine on CEC2019, if that means the official suite",
        "cec2019_official",
        "place",
        best_rank,
    ),
    Claim(
        "MKOA has more best means than any of its parts (Section 4.6)",
        "ablation",
        "place",
        most_best_means,
        ["MKOA", "KOA", *SINGLE_STRATEGIES],
    ),
    Claim(
        "Each of the four strategies alone improves on KOA (Section 4.6)",
        "ablation",
        "each",
        each_strategy_helps,
        ["KOA", *SINGLE_STRATEGIES],
        least_runs=7,  # for Holm's correction over ten functions
    ),
    Claim("MKOA has the lowest mean on the truss (Table 7)", "truss", "place", lowest_cost),
    Claim("MKOA has the lowest mean on the spring (Table 8)", "spring", "place", lowest_cost),
    Claim("MKOA has the lowest mean on the vessel (Table 9)", "vessel", "place", lowest_cost),
]


def judge_claims(runs: pd.DataFrame, record: str) -> pd.DataFrame:
    """The claims that rest on a record, less those for which `runs` lacks algorithms or runs."""
    present = set(runs["algorithm"])
    count = runs["run"].nunique()
    found = {
        claim.text: claim.test(runs[runs["algorithm"].isin(claim.algorithms)])[::-1]
        for claim in CLAIMS
        if claim.record == record and present >= set(claim.algorithms) and count >= claim.least_runs
    }
    return pd.DataFrame.from_dict(found, orient="index", columns=["ours", "verdict"])
