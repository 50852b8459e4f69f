"""The answers of notebooks 10 to 16, in words."""

import pandas as pd

from mkoa.paper import rules
from mkoa.paper._setup import Setup
from mkoa.study.wording import listed, score

STRATEGIES = {
    "KOA1": "the good point set",
    "KOA2": "opposition",
    "KOA3": "the normal cloud",
    "KOA4": "the new exploration",
}
_EFFECTS = {  # by whether a strategy wins somewhere, and whether it loses somewhere
    (True, False): "KOA gains from {}.",
    (True, True): "KOA gains on some functions and loses on others with {}.",
    (False, True): "KOA only loses with {}.",
    (False, False): "We find no effect of {}.",
}


def budget(runs: pd.DataFrame) -> str:
    """What the runs really had in common, whatever was asked for."""
    for column, unit in {"nfev": "evaluations", "nit": "iterations"}.items():
        if (runs.groupby("problem")[column].nunique() == 1).all():
            return f"equal {unit}"
    return "unequal budgets"


def budget_heading(runs: pd.DataFrame) -> str:
    spent = _spent(runs)
    if spent.nunique() == 1:
        return f"Against KOA at {budget(runs)} ({spent['KOA']:,} each)"
    return f"Against KOA at {budget(runs)}"


def on_koa(runs: pd.DataFrame, counts: pd.DataFrame) -> str:
    spent = _spent(runs)
    scores = [f"{name} {score(row)}." for name, row in counts.iterrows()]
    if spent.nunique() > 1:
        factor = spent[counts.index[0]] / spent["KOA"]
        scores.insert(0, f"It then uses {factor:.1f} times the evaluations.")
    return f"**Is MKOA better than KOA at {budget(runs)}?** {' '.join(scores)}"


def on_strategies(budget: str, counts: pd.DataFrame) -> str:
    groups: dict[str, list[str]] = {text: [] for text in _EFFECTS.values()}
    for label, row in counts[counts.index.isin(list(STRATEGIES))].iterrows():
        effect = _EFFECTS[row["wins"] > 0, row["losses"] > 0]
        groups[effect].append(f"{STRATEGIES[label]} ({label})")
    said = [text.format(listed(names)) for text, names in groups.items() if names]
    return f"**Which strategies help at {budget}?** {' '.join(said)}" if said else ""


def on_means(number: str, distances: pd.Series) -> str:
    """The same question, with the same limit, for every algorithm."""
    matches = distances <= rules.LIMIT
    answers = {"Yes": distances.index[matches], "No": distances.index[~matches]}
    said = [f"{word} for {listed(names)}." for word, names in answers.items() if len(names)]
    return f"**Do our means match the paper's Table {number}?** {' '.join(said)}"


def on_tests(setup: Setup, shares: pd.DataFrame) -> str:
    if shares.empty:
        return ""
    ours, inferred = shares.iloc[:, -1][["MKOA", rules.INFERRED]]
    return (
        f"**Do our tests agree with its Table {setup.table.tests}?** The outcome is the same in "
        f"{ours:.0%} of the tests for MKOA, and in {inferred:.0%} for {rules.INFERRED}."
    )


def _spent(runs: pd.DataFrame) -> pd.Series:
    return runs.groupby("algorithm")["nfev"].mean().round().astype(int)
