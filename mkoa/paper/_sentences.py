"""The answers of notebooks 10 to 16, in words."""

import pandas as pd

from mkoa.paper import rules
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
        scores.insert(1, f"But it uses {factor:.1f} times the evaluations.")
    wins, _, losses = counts.iloc[0]
    answer = "Yes" if wins > losses else "No" if wins < losses else "Not clearly"
    return f"**Is MKOA better than KOA at {budget(runs)}?** {answer}. {' '.join(scores)}"


def on_strategies(budget: str, counts: pd.DataFrame) -> str:
    groups: dict[str, list[str]] = {text: [] for text in _EFFECTS.values()}
    for label, row in counts[counts.index.isin(list(STRATEGIES))].iterrows():
        effect = _EFFECTS[row["wins"] > 0, row["losses"] > 0]
        groups[effect].append(f"{STRATEGIES[label]} ({label})")
    said = [text.format(listed(names)) for text, names in groups.items() if names]
    if said and "MKOA" in counts.index:
        said.append(f"With all four, MKOA {score(counts.loc['MKOA'])}.")
    return f"**Which strategies help at {budget}?** {' '.join(said)}" if said else ""


def on_means(number: str, distances: pd.Series) -> str:
    """The same question, with the same limit, for every algorithm.

    A label such as "MKOA (333 iterations)" gets a sentence for what stands in its brackets.
    """
    said = []
    for change, own in distances.groupby(lambda label: label.partition(" (")[2][:-1], sort=False):
        names = own.index.map(lambda label: label.partition(" (")[0])
        answers = {"yes": names[own <= rules.LIMIT], "no": names[own > rules.LIMIT]}
        parts = [f"{word} for {listed(group)}" for word, group in answers.items() if len(group)]
        if change:
            said.append(f"With {change} instead: {', and '.join(parts)}.")
        else:
            said += [f"{part[0].upper()}{part[1:]}." for part in parts]
    return f"**Do our means match the paper's Table {number}?** {' '.join(said)}"


def _spent(runs: pd.DataFrame) -> pd.Series:
    return runs.groupby("algorithm")["nfev"].mean().round().astype(int)
