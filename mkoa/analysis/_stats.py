"""Statistics on a table of runs with the columns algorithm, problem and best. Less is better."""

import statistics
from collections import defaultdict
from functools import lru_cache
from itertools import count

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special, stats

ALPHA = 0.05
ERROR_FLOOR = 1e-8  # the CEC competitions count anything less as zero
ROUNDING = 1e-14  # values that are closer than this, relative to their size, tie
_MOST_RUNS_COUNTED = 120  # in both samples together, for an exact p-value


def samples(runs: pd.DataFrame, value: str = "best") -> dict[tuple[str, str], np.ndarray]:
    """Each (problem, algorithm)'s values. A missing value is a failed run, and counts as inf."""
    found = defaultdict(list)
    keys = zip(runs["problem"].tolist(), runs["algorithm"].tolist())
    for key, number in zip(keys, runs[value].fillna(np.inf).tolist()):
        found[key].append(number)
    return {key: np.array(numbers, float) for key, numbers in found.items()}


@np.errstate(invalid="ignore", over="ignore")
def summary(runs: pd.DataFrame, value: str = "best") -> pd.DataFrame:
    """The paper's kind of table: rows (problem, min/mean/std), and a column an algorithm."""
    cells: dict[str, dict[tuple[str, str], float]] = {
        name: {} for name in runs["algorithm"].unique()
    }
    for (problem, algorithm), x in samples(runs, value).items():
        # An exact mean and a sorted sum depend on neither the number nor the order of equal runs.
        mean = statistics.mean(x.tolist())
        spread = np.sqrt(np.sort((x - mean) ** 2).sum() / (len(x) - 1)) if len(x) > 1 else np.nan
        for statistic, number in {"min": x.min(), "mean": mean, "std": spread}.items():
            cells[algorithm][problem, statistic] = number
    rows = [runs["problem"].unique(), ["min", "mean", "std"]]
    index = pd.MultiIndex.from_product(rows, names=["problem", "statistic"])
    table = pd.DataFrame(cells).reindex(index)
    is_mean = index.get_level_values("statistic") == "mean"
    offsets = _offsets(runs)
    means_by_problem = zip(rows[0], table[is_mean].to_numpy(float))
    table.loc[is_mean] = [_with_ties(row, offsets.get(name, 0)) for name, row in means_by_problem]
    return table


def _offsets(runs: pd.DataFrame) -> dict[str, float]:
    """By problem, the column `offset`: the optimum that was subtracted from its values."""
    if "offset" not in runs:
        return {}
    return runs.groupby("problem", sort=False)["offset"].median().fillna(0).to_dict()


@np.errstate(invalid="ignore", over="ignore")
def _with_ties(values: np.ndarray, offset: float = 0) -> np.ndarray:
    """A copy in which values that differ only by rounding are equal.

    An error was rounded while it was still an objective value, before `offset` was subtracted.
    """
    order = values.argsort()
    rising = values[order]
    sizes = np.maximum(abs(rising), abs(rising + offset))
    gaps = np.diff(rising)
    is_tied = np.isfinite(gaps) & (gaps <= ROUNDING * sizes[1:])
    starts_a_group = np.concatenate([[True], ~is_tied])
    tied = np.empty_like(values)
    tied[order] = rising[starts_a_group][starts_a_group.cumsum() - 1]
    return tied


def means(runs: pd.DataFrame, value: str = "best") -> pd.DataFrame:
    """Mean values: a row a problem, a column an algorithm."""
    return summary(runs, value).xs("mean", level="statistic")


def rank_sum(a: ArrayLike, b: ArrayLike) -> float:
    """The two-sided Wilcoxon rank-sum p-value, by the normal approximation with continuity
    correction, as in the paper. It is 1 where all values tie.

    With many ties the approximation is too small. So where runs tie, a significant p-value is
    checked by counting, and the larger of the two is returned.
    """
    n = np.size(a)
    ranks = _ranks(a, b)
    total = len(ranks)
    if np.ptp(ranks) == 0:
        return 1.0
    distance = abs(ranks[:n].sum() - n * (total + 1) / 2)
    deviation = np.sqrt(n * (total - n) / total * ranks.var(ddof=1))
    p = min(1.0, 2 * float(special.ndtr((0.5 - distance) / deviation)))
    if p < ALPHA and len(set(ranks)) < total <= _MOST_RUNS_COUNTED:
        chances = _chances_of_sums(tuple(np.sort(2 * ranks).astype(int)), n)
        distances = abs(np.arange(len(chances)) / 2 - n * (total + 1) / 2)
        p = max(p, float(chances[distances >= distance].sum()))
    return p


def _ranks(a: ArrayLike, b: ArrayLike) -> np.ndarray:
    """The ranks of both samples together. Equal values share their mean rank."""
    both = np.concatenate([a, b])
    rising = np.sort(both)
    return (rising.searchsorted(both, "left") + 1 + rising.searchsorted(both, "right")) / 2


@lru_cache(maxsize=256)
def _chances_of_sums(numbers: tuple[int, ...], n: int) -> np.ndarray:
    """The chance of each sum 0, 1, 2, ... when n of these rising whole numbers are drawn."""
    ways = np.zeros((n + 1, sum(numbers[-n:]) + 1))  # by how many are drawn, and by their sum
    ways[0, 0] = 1
    for number in numbers:
        ways[1:, number:] += ways[:-1, :-number].copy()
    return ways[n] / ways[n].sum()


def can_reject(n: int, m: int, tests: int = 1) -> bool:
    """Whether n runs that all beat m others are significant, as the first of Holm's `tests`."""
    return min(n, m) > 1 and tests * rank_sum(np.arange(n), n + np.arange(m)) < ALPHA


def runs_needed(tests: int = 1) -> int:
    return next(n for n in count(2) if can_reject(n, n, tests))


def chance_better(a: ArrayLike, b: ArrayLike) -> float:
    """Vargha and Delaney's effect size: the chance that a run of a beats one of b; ties halve."""
    n = np.size(a)
    m = np.size(b)
    ranks_of_b = _ranks(a, b)[n:]
    return float((ranks_of_b.sum() - m * (m + 1) / 2) / (n * m))


def holm(p_values: ArrayLike) -> np.ndarray:
    """Holm's step-down correction for testing several hypotheses at once."""
    p = np.asarray(p_values, dtype=float)
    order = p.argsort()
    adjusted = np.empty(len(p))
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)), 1)
    return adjusted


def versus(runs: pd.DataFrame, reference: str, value: str = "best") -> pd.DataFrame:
    """Test `reference` against each other algorithm on each problem.

    Columns: problem, algorithm, p, p_holm (corrected over that algorithm's problems), effect (the
    chance that the reference is better), and outcome and outcome_holm ("win", "tie" or "loss" for
    the reference). Pairs with fewer than two runs a side are left out. Values that differ only by
    rounding tie.
    """
    found = samples(runs, value)
    offsets = _offsets(runs)
    rows = []
    for (problem, algorithm), theirs in found.items():
        ours = found.get((problem, reference), np.empty(0))
        if algorithm != reference and min(len(ours), len(theirs)) > 1:
            both = _with_ties(np.concatenate([ours, theirs]), offsets.get(problem, 0))
            a, b = both[: len(ours)], both[len(ours) :]
            rows.append((problem, algorithm, rank_sum(a, b), chance_better(a, b)))
    tests = pd.DataFrame(rows, columns=["problem", "algorithm", "p", "effect"])
    tests = tests.astype({"p": float, "effect": float})
    tests["p_holm"] = tests.groupby("algorithm")["p"].transform(holm)
    side = np.where(tests["effect"] > 0.5, "win", "loss")
    tests["outcome"] = np.where(tests["p"] < ALPHA, side, "tie")
    tests["outcome_holm"] = np.where(tests["p_holm"] < ALPHA, side, "tie")
    return tests


def tally(tests: pd.DataFrame, outcome: str = "outcome") -> pd.DataFrame:
    """From `versus`: the reference's wins, ties and losses against each algorithm."""
    counts = {
        column: (tests[outcome] == word).groupby(tests["algorithm"], sort=False).sum()
        for column, word in {"wins": "win", "ties": "tie", "losses": "loss"}.items()
    }
    return pd.DataFrame(counts)


def mean_ranks(mean_table: pd.DataFrame) -> pd.Series:
    """Friedman's mean ranks, best first, over the problems that every algorithm has."""
    return mean_table.dropna().rank(axis=1).mean().sort_values(kind="stable").rename("mean rank")


def friedman_test(mean_table: pd.DataFrame) -> tuple[float, float]:
    """The statistic and p-value that all rank alike; NaN below three algorithms or two problems."""
    ranks = mean_table.dropna().rank(axis=1).to_numpy()
    if ranks.shape[1] < 3 or len(ranks) < 2:
        return np.nan, np.nan
    return (0.0, 1.0) if np.ptp(ranks) == 0 else stats.friedmanchisquare(*ranks.T)[:2]


def critical_difference(algorithms: int, problems: int) -> float:
    """Nemenyi's least significant gap between two mean ranks (Demsar, JMLR 7, 2006)."""
    q = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(algorithms * (algorithms + 1) / (6 * problems)))
