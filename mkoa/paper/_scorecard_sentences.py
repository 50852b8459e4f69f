"""The scorecard's findings, in words. The README repeats them."""

from collections.abc import Mapping

import pandas as pd

from mkoa.paper import printed, rules
from mkoa.paper._setup import LONGER
from mkoa.study.wording import listed

_VERSIONS = ["MKOA", rules.INFERRED]
_TUNED_ON = ["2", "6"]


def tells_apart(passes: pd.DataFrame) -> pd.Series:
    """By table: "yes" if KOA never passes as MKOA, and "no" if it mostly does."""
    of_koa = passes[["impostor", "swapped labels"]].any(axis=1).groupby(level=0).mean()
    return of_koa.map(lambda share: "no" if share > 0.5 else "not always" if share else "yes")


def on_runs(sources: Mapping[str, str]) -> str:
    places = {"output folder": "your output folder", "data/runs": "our records in `data/runs`"}
    used = [text for place, text in places.items() if place in sources.values()]
    return (
        "**What was run?** Every experiment of Qian et al. (2025): the test functions of CEC2017 "
        f"(with 30 variables) and CEC2019, and three designs. Each has {printed.RUNS} runs, mostly "
        f"of 500 iterations. These runs come from {listed(used)}."
    )


def on_matches(distances: Mapping[str, pd.Series]) -> list[str]:
    columns = pd.concat({key: own for key, own in distances.items() if key != LONGER})
    others = columns.drop(_VERSIONS, level=1) <= rules.LIMIT
    ours, inferred = (columns.xs(name, level=1) <= rules.LIMIT for name in _VERSIONS)
    longer = distances[LONGER][_VERSIONS] <= rules.LIMIT
    with_longer = [own.drop("A1").sum() + fits for own, fits in zip((ours, inferred), longer)]
    answer = "Mostly" if others.mean() > 0.5 else "Mostly not"
    return [
        f"**Do we get the paper's numbers for the other algorithms? {answer}.** Of their "
        f"{len(others)} columns of results, {others.sum()} match our runs. They are "
        "MKOA's competitors, and KOA with each single strategy.",
        f"**And for MKOA? {'Yes' if ours.all() else 'Only in part'}.** As the paper describes "
        f"it, MKOA matches {ours.sum()} of {len(ours)} tables. With two changes that we "
        f"[inferred from the paper's results](18_which_mkoa.ipynb), it matches {inferred.sum()}. "
        "For Table A1, the authors may have run 333 iterations. If they did, MKOA matches "
        f"{with_longer[0]} of the tables, and the inferred version {with_longer[1]}.",
    ]


def on_seeds(passes: pd.DataFrame) -> str:
    """The tables of means that the inferred version usually matches, and what they can tell."""
    usually = (passes[rules.INFERRED].groupby(level=0).mean() > 0.5).drop(["4", "5", LONGER])
    telling = usually[tells_apart(passes) == "yes"]
    confirming = telling.drop(_TUNED_ON, errors="ignore")
    return (
        "**Is the inferred version the authors' program? We cannot be sure.** With new seeds, it "
        f"usually matches {usually.sum()} of the {len(usually)} tables again. Only {len(telling)} "
        "tables can tell MKOA from KOA. Of these, it usually matches "
        f"{listed(f'Table {key}' for key in telling.index[telling])}."
        + (" We tuned it on that same table." if telling.any() and not confirming.any() else "")
    )


def on_claims(holds: pd.DataFrame) -> str:
    return (
        f"**Do the paper's claims hold?** With its own settings, {holds['MKOA'].sum()} of its "
        f"{len(holds)} main claims are true for MKOA. But those settings give MKOA twice as many "
        "evaluations as KOA. If we give KOA that budget and put it in MKOA's place, "
        f"{holds['impostor'].sum()} are true."
    )


def on_koa(counts: pd.DataFrame, of_inferred: pd.DataFrame) -> str:
    """`counts` has MKOA's wins, ties and losses, by the labels of the scorecard's comparisons."""
    suites = {"KOA, CEC2019 port": "CEC2019", "KOA, BBOB": "the BBOB suite"}
    budgets = {
        "KOA, CEC2017, 15,030 evaluations": "short",
        "KOA, CEC2017": "medium",
        "KOA, CEC2017, 300,000 evaluations": "long",
    }
    three = {"KOA, CEC2017": "CEC2017"} | suites
    always = (_standings(counts)[[*suites, *budgets]] == "better than").all()
    return (
        f"**Does MKOA beat KOA at equal evaluations? {'Yes' if always else 'Not always'}.** "
        f"It is {_by_standing(counts, suites, 'KOA on ')}. On the paper's main benchmark "
        f"(CEC2017), it is {_by_standing(counts, budgets, 'KOA in ', ' runs')}. "
        f"The inferred MKOA is {_by_standing(of_inferred.dropna(), three, 'KOA on ')}."
    )


def on_strength(counts: pd.DataFrame) -> str:
    names = {"SciPy-DE, CEC2017": "SciPy's differential evolution (DE)"}
    names |= {"CMA-ES, CEC2017": "CMA-ES", "L-SHADE, CEC2017": "L-SHADE"}
    return f"**How strong is MKOA?** On CEC2017, it is {_by_standing(counts, names)}."


def _standings(counts: pd.DataFrame) -> pd.Series:
    """Another seed can change a count by one or two, so a lead of 1 says nothing."""
    lead = counts["wins"] - counts["losses"]
    return lead.map(lambda n: "better than" if n > 1 else "worse than" if n < -1 else "as good as")


def _by_standing(
    counts: pd.DataFrame, names: Mapping[str, str], prefix: str = "", suffix: str = ""
) -> str:
    """Such as "better than A, but worse than B and C"."""
    groups = pd.Series(names).groupby(_standings(counts), sort=False)
    return ", but ".join(f"{word} {prefix}{listed(group)}{suffix}" for word, group in groups)
