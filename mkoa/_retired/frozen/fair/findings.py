"""The outcome of the fair tests in a few sentences, computed from the stored runs."""

from collections.abc import Callable

import pandas as pd

from mkoa.analysis import stats
from mkoa.fair import bias, compare, strategies
from mkoa.study import records


def headlines() -> list[str]:
    """One Markdown paragraph a finding. A finding whose runs are not stored is left out."""
    return [
        write(*(records.read_record(name)[0] for name in names))
        for write, names in _FINDINGS.items()
        if all(map(records.has_record, names))
    ]


def _equal_budgets(short: pd.DataFrame, full: pd.DataFrame) -> str:
    unequal = compare.side_by_side({"MKOA": full, "KOA": short})
    return (
        f"**Equal budgets.** With the evaluations that each spends in the paper, {_budget(full)} "
        f"against {_budget(short)}, MKOA is {compare.duel(unequal, 'MKOA', 'KOA')}. With "
        f"{_budget(full)} each, it is {compare.duel(full, 'MKOA', 'KOA')}."
    )


def _state_of_the_art(runs: pd.DataFrame) -> str:
    rivals = _ranked_rivals(runs)
    named = dict.fromkeys([*rivals[:2], "CMA-ES"])
    duels = "; ".join(f"{name} is {compare.duel(runs, name, 'MKOA')}" for name in named)
    return (
        f"**The state of the art.** At {_budget(runs)} evaluations, {duels}. A number in brackets "
        "is the starting population."
    )


def _bias(runs: pd.DataFrame) -> str:
    ratios = bias.ratios(runs)
    return (
        "**Bias.** Moving the optimum off the centre multiplies KOA's error by "
        f"{ratios.loc['KOA', 'shifted']:,.1f} and MKOA's by {ratios.loc['MKOA', 'shifted']:,.1f}. "
        f"Over Kudela's limit of {bias.LIMIT}: {bias.failing(ratios, 'shifted')}."
    )


def _strategies(runs: pd.DataFrame) -> str:
    effects = strategies.effects(runs)[list(strategies.NAMES.values())].groupby("problem").mean()
    factors = [
        f"{name} ×{10 ** logs.mean():.2f} (lower on {(logs < 0).sum()})"
        for name, logs in effects.items()
    ]
    return (
        f"**The four strategies.** At {_budget(runs)} evaluations on {len(effects)} functions, "
        f"this is what each does to the error, as a geometric mean: {compare.listed(factors)}."
    )


def _plus(*tables: pd.DataFrame) -> str:
    lines = []
    for runs in tables:
        rival = _ranked_rivals(runs)[0]
        lines.append(
            f"At {_budget(runs)} evaluations it is {compare.duel(runs, 'MKOA-plus', 'MKOA')}. "
            f"Against the strongest rival there, it is {compare.duel(runs, 'MKOA-plus', rival)}."
        )
    start = "**MKOA-plus** is our own variant, judged on functions not used to develop it."
    return " ".join([start, *lines])


def _advice(short: pd.DataFrame, long: pd.DataFrame) -> str:
    return (
        f"**Which to use.** On problems like CEC2017's with 30 variables, try "
        f"{' or '.join(_ranked_rivals(short)[:2])} first if you can afford about {_budget(short)} "
        f"evaluations, and "
        f"{_ranked_rivals(long)[0]} if you can afford {_budget(long)}: they have the best mean "
        "ranks of the established methods. Then compare the leaders on your own problem."
    )


def _ranked_rivals(runs: pd.DataFrame) -> list[str]:
    """Best first, without MKOA-plus, which was developed on some of these functions."""
    ranks = stats.mean_ranks(compare.mean_errors(runs))
    return [name for name in ranks.index if name != "MKOA-plus"]


def _budget(runs: pd.DataFrame) -> str:
    return f"{runs['nfev'].max():,}"


_FINDINGS: dict[Callable[..., str], list[str]] = {
    _equal_budgets: ["budgets_15030", "budgets_30530"],
    _state_of_the_art: ["rivals_30530"],
    _bias: ["bias_algorithms"],
    _strategies: ["strategies"],
    _plus: ["plus_holdout_short", "plus_holdout_long"],
    _advice: ["rivals_30530", "budgets_300000"],
}
