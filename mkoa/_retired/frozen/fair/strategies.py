"""MKOA's four strategies as a full factorial experiment."""

from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from mkoa.fair.compare import log_errors
from mkoa.methods.registry import STRATEGIES

NAMES = dict(zip("GOCE", ["good point set", "opposition", "cloud", "new exploration"]))


def design() -> dict[str, Any]:
    """All 16 combinations, from "KOA" over such as "KOA+GC" to "MKOA", for `mkoa.experiment`."""
    entries = {}
    for switches in product([False, True], repeat=len(NAMES)):
        letters = "".join(letter for letter, on in zip(NAMES, switches) if on)
        name = {"": "KOA", "GOCE": "MKOA"}.get(letters, f"KOA+{letters}")
        entries[name] = ("koa", {key: True for key, on in zip(STRATEGIES, switches) if on})
    return entries


def effects(runs: pd.DataFrame) -> pd.DataFrame:
    """Main effects and pairwise interactions on log10 of the error: a row a (problem, run).

    A main effect is the mean with the strategy on, less that with it off. An interaction is the
    effect of one strategy with the other on, less its effect with the other off.
    """
    entries = design()
    logs = log_errors(runs)[list(entries)]
    signs = {
        name: np.array([1 if key in options else -1 for _, options in entries.values()])
        for name, key in zip(NAMES.values(), STRATEGIES)
    }
    weights = {name: sign / 8 for name, sign in signs.items()}
    weights |= {f"{a} × {b}": signs[a] * signs[b] / 4 for a, b in combinations(signs, 2)}
    return logs @ pd.DataFrame(weights, index=logs.columns)
