"""A check on the harness: does jSO, run through our adapter, give its published results?"""

import pandas as pd
from scipy.stats import t as student

from mkoa.study import Protocol

# Mean errors in Brest, Maučec and Bošković (2017), doi:10.1109/CEC.2017.7969456.
PUBLISHED = {"F5": 8.56, "F10": 1528.0, "F21": 209.0}
PROTOCOL = Protocol("cec2017", [5, 10, 21], ["jSO"], dim=30, runs=10, max_evals=300_000)


def check(runs: pd.DataFrame) -> pd.DataFrame:
    """Our mean errors with their 99% intervals, and whether each holds the published mean."""
    errors = runs.groupby("problem", sort=False)["error"]
    ours = errors.mean()
    published = pd.Series(PUBLISHED)[ours.index]
    half = errors.sem() * student.ppf(0.995, errors.count() - 1)
    table = {"published": published, "ours": ours, "low": ours - half, "high": ours + half}
    return pd.DataFrame(table | {"agrees": (ours - published).abs() <= half})
