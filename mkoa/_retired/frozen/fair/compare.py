"""Sum up a table of runs: standings, and ratios of errors with their intervals."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import t as student

from mkoa.analysis import stats
from mkoa.methods.registry import algorithms, label, method_name
from mkoa.plots.results import ERROR_FLOOR


def labels(names: Any) -> list[str]:
    """Read "jso, cmaes", a list or "none". Their libraries need not be installed to load runs."""
    text = ",".join(names) if isinstance(names, list | tuple) else str(names)
    words = [word for word in re.findall(r"[\w-]+", text) if word.lower() != "none"]
    return list(dict.fromkeys(map(label, words)))


def installed(names: Any) -> str:
    """Those of the names that can be run here."""
    return ", ".join(name for name in labels(names) if method_name(name) in algorithms())


def started_with(size: int, names: Iterable[str]) -> dict[str, Any]:
    """Entries such as "jSO (100)", for those algorithms whose authors set the population."""
    option = dict.fromkeys(["CMA-ES", "jSO", "L-SRTDE", "SciPy-DE"], "population")
    option["L-SHADE"] = "pop_size"
    return {f"{name} ({size})": (name, {option[name]: size}) for name in names if name in option}


def both_starts(size: int, names: list[str]) -> dict[str, Any]:
    """Each algorithm as it comes, and `started_with`. Our L-SHADE has no population of its own."""
    return {name: name for name in names if name != "L-SHADE"} | started_with(size, names)


def entries(own: Iterable[str], rivals: list[str]) -> dict[str, Any]:
    """One entry for each algorithm, with the differential evolutions started with 100."""
    found: dict[str, Any] = {name: name for name in own}
    for name in rivals:
        found |= (name != "CMA-ES" and started_with(100, [name])) or {name: name}
    return found


def side_by_side(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One table of runs, with each algorithm's taken from the table given for it."""
    return pd.concat(
        [runs[runs["algorithm"] == name] for name, runs in tables.items()], ignore_index=True
    )


def floored(runs: pd.DataFrame) -> pd.DataFrame:
    """Errors under 1e-8 count as equal, as in the competition."""
    return runs.assign(error=runs["error"].clip(lower=ERROR_FLOOR))


def mean_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """A row a problem, a column an algorithm."""
    return stats.means(floored(runs), "error")


def outcomes(runs: pd.DataFrame, reference: str) -> pd.DataFrame:
    """On how many problems each algorithm is significantly better or worse than `reference`."""
    counts = stats.tally(stats.versus(floored(runs), reference, "error"))
    names = {"losses": "better", "ties": "same", "wins": "worse"}
    return counts.rename(columns=names)[list(names.values())]


def standings(runs: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Best first: the mean rank, the ratio of errors to `reference`'s, and the tests against it."""
    logs = log_errors(runs).mean()
    table = stats.mean_ranks(mean_errors(runs)).to_frame()
    table[f"error / {reference}'s"] = 10 ** (logs - logs[reference])
    return table.join(outcomes(runs, reference).astype(object)).rename_axis("algorithm")


def standings_by_budget(tables: Mapping[int, pd.DataFrame], reference: str) -> pd.DataFrame:
    """`standings` at several budgets side by side, in the order of the last."""
    parts = {f"{count:,} evaluations": standings(runs, reference) for count, runs in tables.items()}
    return pd.concat(parts, axis=1).loc[list(parts.values())[-1].index]


def log_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """log10 of each error: a row a (problem, run), a column an algorithm."""
    wide = floored(runs).pivot_table("error", ["problem", "run"], "algorithm", sort=False)
    return wide.apply(np.log10)


def log_ratios(runs: pd.DataFrame, reference: str) -> pd.DataFrame:
    """`log_errors`, less those of `reference` with the same seed."""
    logs = log_errors(runs)
    return logs.sub(logs[reference], axis=0)


def estimate(logs: pd.DataFrame) -> pd.DataFrame:
    """From log ratios by (problem, run): each column's geometric mean, with two 95% intervals.

    The interval over "runs" is for these very problems. That over "functions" takes them as a
    sample of problems like them. Each is Student's, and is NaN for a sample of one.
    """
    found = {"ratio": logs.mean()}
    for name, level in {"runs": "run", "functions": "problem"}.items():
        means = logs.groupby(level=level).mean()
        half = means.sem() * student.ppf(1 - stats.ALPHA / 2, len(means) - 1)
        found |= {f"low ({name})": logs.mean() - half, f"high ({name})": logs.mean() + half}
    return 10 ** pd.DataFrame(found)


def defeats(runs: pd.DataFrame, reference: str) -> pd.DataFrame:
    """The chance that a run ends worse than one of `reference`: a row a problem, a column a rival.

    This is Vargha and Delaney's A. Errors that agree to six digits tie, and a tie counts half.
    """
    logs = log_errors(runs).round(6)
    rows = {
        problem: {
            name: stats.chance_better(table[reference], table[name])
            for name in table.columns.drop(reference)
        }
        for problem, table in logs.groupby(level="problem", sort=False)
    }
    return pd.DataFrame(rows).T.rename_axis(index="problem")


def evidence(estimates: pd.DataFrame, below: str, above: str) -> str:
    """A Markdown list of the rows of `estimate` whose intervals lie wholly below or above 1."""
    lines = []
    for over in ("runs", "functions"):
        low, high = estimates[f"low ({over})"], estimates[f"high ({over})"]
        named = estimates.index + estimates["ratio"].map(" (×{:.2f})".format)
        found = f"{below}: {listed(named[high < 1])}; {above}: {listed(named[low > 1])}"
        verdict = "there is none, as it takes at least two" if low.isna().all() else found
        lines.append(f"- **By the interval over {over}**, {verdict}.")
    return "\n".join(lines)


def listed(names: Iterable[str], otherwise: str = "none") -> str:
    """Write "a, b and c"."""
    *first, last = list(names) or [otherwise]
    return f"{', '.join(first)} and {last}" if first else last


def duel(runs: pd.DataFrame, name: str, reference: str) -> str:
    """How `name` fares against `reference`, as a phrase that can follow "is"."""
    counts = outcomes(runs, reference)
    if name not in counts.index:
        return f"not tested against {reference}, which takes two runs of each"
    better, same, worse = counts.loc[name].tolist()
    return (
        f"significantly better than {reference} on {better} of {better + same + worse} "
        f"functions and worse on {worse}"
    )


def leaders(runs: pd.DataFrame) -> str:
    """All who share the best mean rank, in words."""
    ranks = stats.mean_ranks(mean_errors(runs))
    return listed(ranks.index[ranks == ranks.min()])


def placing(runs: pd.DataFrame, name: str) -> str:
    """Who leads by mean rank and where `name` comes, as a sentence."""
    ranks = stats.mean_ranks(mean_errors(runs))
    return (
        f"At {runs['nfev'].max():,} evaluations the best mean rank goes to **{leaders(runs)}** "
        f"({ranks.min():.1f}); {name} takes place {(ranks < ranks[name]).sum() + 1} of "
        f"{len(ranks)} ({ranks[name]:.1f})."
    )
