"""Anytime performance: the share of a fixed set of targets that has been reached so far."""

from typing import Any

import numpy as np
import pandas as pd

TARGETS = np.logspace(6, -2, 41)  # errors, five to each power of ten
_CHECKPOINTS = 20


def shares(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean `share` by `algorithm`, `problem` and `evaluations`."""
    steps = [_steps(run) for run in runs.itertuples()]
    most = max(spent[-1] for spent, _ in steps)
    counts = np.unique(np.linspace(0, most, _CHECKPOINTS + 1).round().astype(int))[1:]
    reached = [np.r_[0, share][np.searchsorted(spent, counts, "right")] for spent, share in steps]
    by_run = pd.DataFrame(reached, runs.index, pd.Index(counts, name="evaluations"))
    means = by_run.groupby([runs["algorithm"], runs["problem"]], sort=False).mean()
    return means.round(4).melt(value_name="share", ignore_index=False).reset_index()


def _steps(run: Any) -> tuple[np.ndarray, np.ndarray]:
    """A run's evaluations and shares, from its curve, or as they were loaded in place of one."""
    if np.ndim(getattr(run, "reached", 0)):
        return run.reached_nfev, run.reached
    if not np.ndim(getattr(run, "curve", 0)):
        raise ValueError("targets need the runs' curves; load stored runs with targets=True")
    if not np.isfinite(run.best):
        return run.curve_nfev, np.zeros(len(run.curve))
    if pd.isna(getattr(run, "error", None)):
        raise ValueError(f"targets are errors, and the optimum of {run.problem} is not known")
    errors = run.curve - (run.best - run.error)
    return run.curve_nfev, (errors[:, None] <= TARGETS).mean(axis=1)
