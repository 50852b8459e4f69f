"""The results on a design problem, in words."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from mkoa.paper._sentences import budget
from mkoa.study.wording import count, listed


def on_best(cost: float, optimum: float, is_papers: bool) -> str:
    if np.isnan(optimum):
        return (
            "**No feasible design was found,** by any run or by SLSQP. "
            "Your problem probably has none, so there is no reference optimum."
        )
    reference = f"The best known cost is {optimum:.7g}."
    if not is_papers:
        reference = (
            f"The reference optimum of your problem is {optimum:.7g}: "
            "the lowest cost that the runs or many starts of SLSQP found."
        )
    if cost == np.inf:
        return f"**No run found a feasible design,** so try a larger budget. {reference}"
    return f"**The best design of all runs** has a cost of {cost:.7g}. {reference}"


def on_slacks(active: Collection[str], violated: Collection[str], on_bound: Collection[str]) -> str:
    said = [f"Active constraints: **{listed(active)}**."]
    if len(violated):
        said.append(f"Violated: **{listed(violated)}**.")
    if len(on_bound):
        said.append(f"On a bound: **{listed(on_bound)}**.")
    return " ".join(said)


def on_koa(pair: pd.DataFrame, test: pd.Series) -> str:
    """The means and the test are both given, since they can point in opposite directions."""
    means = pair.groupby("algorithm")["best"].mean()
    if not np.isfinite(means).all():
        by_means = "Some runs found no feasible design."
    elif np.isclose(means["MKOA"], means["KOA"], rtol=1e-9, atol=0):
        by_means = "Their mean costs agree to nine digits."
    else:
        by_means = f"{means.idxmin()} has the lower mean cost."
    outcomes = {"win": "favours MKOA", "loss": "favours KOA"}
    outcome = outcomes.get(test["outcome"], "finds no significant difference")
    return (
        f"**Is MKOA better than KOA at {budget(pair)}?** {by_means} "
        f"The rank-sum test {outcome} (p = {test['p']:.2g})."
    )


def on_success(rates: pd.DataFrame) -> list[str]:
    local, others = rates.loc["SLSQP"], rates.drop("SLSQP")
    most = others["solved"].max()
    leaders = listed(others.index[others["solved"] == most])
    answer = f"{leaders}, in {most} of {count(others['runs'].max(), 'run')}"
    return [
        "**Which algorithms come within 0.01% of the optimum most often?** "
        f"{answer if most else 'No run comes so close'}.",
        f"**And a gradient method?** SLSQP comes within 0.01% from {local['solved']:.0f} of "
        f"{count(int(local['runs']), 'random start')}. A typical start takes "
        f"{count(int(local['median_evaluations']), 'evaluation')}.",
    ]


def on_discrete(cost: float, values: Mapping[str, float], optimum: float, continuous: float) -> str:
    question = "**What does the discrete design cost?**"
    if np.isnan(optimum):
        return f"{question} No feasible one was found."
    known = f"Its best known cost is {optimum:.7g}"
    if continuous > 0:
        known += f", which is {max(0, optimum / continuous - 1):.1%} above the continuous optimum"
    if cost == np.inf:
        return f"{question} {known}. No run found a feasible design."
    chosen = listed(f"{name} = {value:g}" for name, value in values.items())
    reached = f"{cost:.7g}, with {chosen}" if values else f"{cost:.7g}"
    return f"{question} {known}. The best run reaches {reached}."
