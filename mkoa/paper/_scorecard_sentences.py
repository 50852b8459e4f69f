"""The scorecard's findings, in words. The README repeats them."""

from collections.abc import Mapping

import pandas as pd

from mkoa.paper import printed, rules
from mkoa.paper._setup import LONGER
from mkoa.study.wording import listed

_VERSIONS = ["MKOA", rules.INFERRED]
_SUBJECTS = {"2": "CEC2017", "3": "CEC2019", "6": "the ablation", "7": "the truss"}
_SUBJECTS |= {"8": "the spring", "9": "the pressure vessel"}
_SUBJECTS |= {
    "A1": "the appendix with its stated budget",
    LONGER: "the appendix with twice its budget",
}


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


def on_matches(distances: Mapping[str, pd.Series]) -> str:
    columns = pd.concat({key: own for key, own in distances.items() if key != LONGER})
    others = columns.drop(_VERSIONS, level=1) <= rules.LIMIT
    ours, inferred = (columns.xs(name, level=1) <= rules.LIMIT for name in _VERSIONS)
    everything = pd.concat([others, ours])
    answer = "Yes" if everything.all() else "Mostly" if everything.mean() > 0.5 else "Mostly not"
    return (
        f"**Do we get the paper's numbers? {answer}.** For the algorithms other than MKOA, "
        f"{others.sum()} of its {len(others)} columns of results match our runs. Our MKOA, which "
        f"follows the paper's description, matches {ours.sum()} of its {len(ours)} tables. With "
        "two changes that we [inferred from the paper's results](18_which_mkoa.ipynb), "
        f"it matches {inferred.sum()}."
    )


def on_seeds(passes: pd.DataFrame) -> str:
    """The tables of means, by how often the inferred version matches them."""
    usually = passes[rules.INFERRED].groupby(level=0).mean() > 0.5
    told = tells_apart(passes) == "yes"
    matched = [name for key, name in _SUBJECTS.items() if usually[key]]
    missed = [name for key, name in _SUBJECTS.items() if not usually[key]]
    telling = [name for key, name in _SUBJECTS.items() if usually[key] and told[key]]
    return (
        "**Is the inferred version the authors' program? We cannot be sure.** With new seeds, it "
        f"usually matches the paper on {listed(matched)}. It usually misses on {listed(missed)}. "
        f"KOA sometimes passes the same checks, except on {listed(telling)}."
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
