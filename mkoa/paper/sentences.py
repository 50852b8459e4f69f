"""The verdicts of `rules`, in the words that open notebooks 10 to 16."""

import pandas as pd

from mkoa.paper.rules import FITTED
from mkoa.study.wording import listed

_SHORT = {"reproduces": "yes", "does not reproduce": "no", "cannot tell": "cannot tell"}
_TERMS = {
    "MKOA-fitted": "is our second version, with one setting inferred from the paper's Table 2",
    "cannot tell": "means that a control, which is not MKOA, matches the paper too",
}


def on_mkoa(question: str, verdicts: pd.Series) -> str:
    """The answer for MKOA, and for the version that we inferred."""
    ours, fitted = (_SHORT[verdicts[name]] for name in ("MKOA", FITTED))
    return f"**{question}** Our MKOA: {ours}. MKOA-fitted: {fitted}."


def explain_terms(answers: list[str]) -> str:
    """The meaning of our own terms, where the answers use them."""
    used = [term for term in _TERMS if term in " ".join(answers)]
    meanings = [f"*{term[0].upper()}{term[1:]}* {_TERMS[term]}." for term in used]
    seeds = "[The scorecard](17_scorecard.ipynb) shows which verdicts change with the seed."
    return " ".join([*meanings, seeds]) if used else ""


def on_others(fits: pd.Series) -> str:
    """`fits` holds "yes" or "no" for each algorithm."""
    fits = fits.drop(["MKOA", "MKOA-fitted", FITTED], errors="ignore")
    differing = fits.index[fits == "no"]
    if fits.empty:
        return ""
    if differing.empty:
        return f"Our means match the paper's for {listed(fits.index)}."
    return f"Our means differ from the paper's for {listed(differing)}" + (
        f", and match for {listed(fits.index.drop(differing))}."
        if len(differing) < len(fits)
        else "."
    )
