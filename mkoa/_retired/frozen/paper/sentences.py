"""The verdicts of `rules`, in the words that open notebooks 10 to 16."""

import pandas as pd

from mkoa.paper.rules import FITTED
from mkoa.study.wording import listed

_SHORT = {"reproduces": "yes", "does not reproduce": "no", "cannot tell": "we cannot tell"}


def on_mkoa(question: str, verdicts: pd.Series) -> str:
    """The answer for MKOA, and for the version that we inferred."""
    ours, fitted = (_SHORT[verdicts[name]] for name in ("MKOA", FITTED))
    return f"**{question}** With the default MKOA, {ours}. With MKOA-fitted, {fitted}."


def on_others(fits: pd.Series) -> str:
    """`fits` holds "yes" or "no" for each algorithm."""
    fits = fits.drop(["MKOA", "MKOA-fitted", FITTED], errors="ignore")
    differing = fits.index[fits == "no"]
    question = "**Do we reproduce the other algorithms' means?**"
    if fits.empty:
        return ""
    if differing.empty:
        return f"{question} Yes, for {listed(fits.index)}."
    matching = len(fits) - len(differing)
    return f"{question} For {matching} of {len(fits)}, but not for {listed(differing)}."
