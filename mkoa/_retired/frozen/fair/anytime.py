"""Anytime performance: the share of a fixed set of targets that has been reached so far."""

import numpy as np
import pandas as pd

from mkoa.study import Output, records, say

TARGETS = np.logspace(6, -2, 41)  # errors, five to each power of ten
_CHECKPOINTS = 20


def shares(runs: pd.DataFrame) -> pd.DataFrame:
    """From runs with curves: the mean `share` by `algorithm`, `problem` and `evaluations`."""
    counts = np.unique(np.linspace(0, runs["nfev"].max(), _CHECKPOINTS + 1).round().astype(int))[1:]
    reached = []
    for curve, spent, optimum in zip(
        runs["curve"], runs["curve_nfev"], runs["best"] - runs["error"]
    ):
        errors = np.r_[np.inf, curve - optimum][np.searchsorted(spent, counts, side="right")]
        reached.append((errors[:, None] <= TARGETS).mean(axis=1))
    by_run = pd.DataFrame(reached, runs.index, pd.Index(counts, name="evaluations"))
    means = by_run.groupby([runs["algorithm"], runs["problem"]], sort=False).mean()
    return means.round(4).melt(value_name="share", ignore_index=False).reset_index()


def load_or_measure(output: Output, runs: pd.DataFrame, name: str) -> pd.DataFrame:
    """`shares` of what `output.load_or_run` gave for `name`. Loaded runs have theirs stored."""
    if "curve" in runs:
        table = shares(runs)
        output.record(table, f"{name}_anytime", {"curves_of": name})
        return table
    table = records.read_record(f"{name}_anytime")[0]
    say(f"*Loaded `data/runs/{name}_anytime.csv`: means over all the stored runs.*")
    wanted = table["algorithm"].isin(runs["algorithm"]) & table["problem"].isin(runs["problem"])
    return table[wanted]


def curves(table: pd.DataFrame) -> pd.DataFrame:
    """The mean share over the problems: a row a count of evaluations, a column an algorithm."""
    return table.pivot_table("share", "evaluations", "algorithm", sort=False)


def leaders(table: pd.DataFrame) -> str:
    """Who is ahead at a quarter, a half and the whole of the budget, as a sentence."""
    means = curves(table)
    rows = [means.iloc[max(round(len(means) * part) - 1, 0)] for part in (0.25, 0.5, 1)]
    parts = [f"**{row.idxmax()}** after {row.name:,} ({row.max():.0%})" for row in rows]
    return f"The most targets are reached by {'; '.join(parts)}."
