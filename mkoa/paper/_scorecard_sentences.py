"""The scorecard's findings, in words. The README repeats them."""

from collections.abc import Iterable, Mapping

import pandas as pd

from mkoa.paper import printed, rules
from mkoa.paper._setup import LONGER
from mkoa.study.wording import listed

_VERSIONS = ["MKOA", rules.INFERRED]


def tells_apart(passes: pd.DataFrame) -> pd.Series:
    """By table: "yes" if KOA never passes as MKOA, and "no" if it mostly does."""
    of_koa = passes[["impostor", "swapped labels"]].any(axis=1).groupby(level=0).mean()
    return of_koa.map(lambda share: "no" if share > 0.5 else "not always" if share else "yes")


def on_runs(sources: Mapping[str, str]) -> str:
    places = {"output folder": "your output folder", "data/runs": "our records in `data/runs`"}
    used = [text for place, text in places.items() if place in sources.values()]
    return (
        "**What was run?** Every experiment of Qian et al. (2025): CEC2017 with 30 variables, the "
        f"CEC2019 port and three designs. Each has {printed.RUNS} runs, mostly of 500 iterations. "
        f"The runs come from {listed(used)}. Those with new seeds, and those beyond the paper, "
        "are always loaded from `data/runs`."
    )


def on_matches(distances: Mapping[str, pd.Series]) -> str:
    columns = pd.concat({key: own for key, own in distances.items() if key != LONGER})
    others = columns.drop(_VERSIONS, level=1) <= rules.LIMIT
    printed_version, inferred = (columns.xs(name, level=1) <= rules.LIMIT for name in _VERSIONS)
    everything = pd.concat([others, printed_version])
    answer = "Yes" if everything.all() else "Mostly" if everything.mean() > 0.5 else "Mostly not"
    return (
        f"**Do we get the paper's numbers? {answer}.** For the algorithms other than MKOA, "
        f"{others.sum()} of its {len(others)} columns of results match our runs. MKOA as printed "
        f"matches {printed_version.sum()} of its {len(inferred)} columns. With two changes that we "
        f"[inferred from the tables](18_which_mkoa.ipynb), it matches {inferred.sum()}."
    )


def on_seeds(passes: pd.DataFrame) -> str:
    """The tables of means, by how often the inferred version matches them."""
    shares = passes[rules.INFERRED].groupby(level=0).mean()
    of_means = shares.drop(["4", "5", "A1", LONGER])
    budgets = {"A1": "10,000 evaluations", LONGER: "333 iterations"}
    matching = [text for key, text in budgets.items() if shares[key] > 0.5]
    on_a1 = {0: "with neither", 2: "with either"}.get(len(matching))
    on_a1 = f"{on_a1} meaning of its budget" if on_a1 else f"only if its budget means {matching[0]}"
    missed = of_means.index[of_means <= 0.5]
    misses = f" It misses {_tables(missed)}." if len(missed) else ""
    told = tells_apart(passes)
    telling = [key for key in of_means.index if of_means[key] > 0.5 and told[key] == "yes"]
    return (
        "**Does that hold with new seeds?** In most new experiments, the inferred MKOA matches "
        f"{_tables(of_means.index[of_means > 0.5])}.{misses} It matches Table A1 {on_a1}. "
        f"Of these matches, {'only ' * bool(telling)}{_tables(telling)} can tell MKOA from KOA."
    )


def on_claims(holds: pd.DataFrame) -> str:
    return (
        f"**Do the paper's claims hold?** With its own settings, {holds['MKOA'].sum()} of its "
        f"{len(holds)} main claims are true for MKOA. But those settings give MKOA twice as many "
        f"evaluations as KOA. With that budget, {holds['impostor'].sum()} are true for plain KOA."
    )


def on_koa(counts: pd.DataFrame, of_inferred: pd.DataFrame) -> str:
    """`counts` has MKOA's wins, ties and losses, by the labels of the scorecard's comparisons."""
    suites = {"KOA, CEC2019 port": "the CEC2019 port", "KOA, BBOB": "BBOB"}
    budgets = {
        "KOA, CEC2017, 15,030 evaluations": "short runs",
        "KOA, CEC2017": "medium runs",
        "KOA, CEC2017, 300,000 evaluations": "long runs",
    }
    three = {"KOA, CEC2017": "CEC2017"} | suites
    always = (_standings(counts)[[*suites, *budgets]] == "better than").all()
    return (
        f"**Does MKOA beat KOA at equal evaluations? {'Yes' if always else 'Not always'}.** "
        f"It is {_by_standing(counts, suites, 'KOA on ')}. On the paper's main benchmark "
        f"(CEC2017), it is {_by_standing(counts, budgets, 'KOA in ')}. "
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


def _by_standing(counts: pd.DataFrame, names: Mapping[str, str], prefix: str = "") -> str:
    """Such as "better than A, but worse than B and C"."""
    groups = pd.Series(names).groupby(_standings(counts), sort=False)
    return ", but ".join(f"{word} {prefix}{listed(group)}" for word, group in groups)


def _tables(numbers: Iterable[str]) -> str:
    numbers = list(numbers)
    return f"Table{'s' * (len(numbers) > 1)} {listed(numbers)}" if numbers else "no table"
