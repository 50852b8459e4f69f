"""What the notebook on MKOA-plus draws and concludes."""

from collections.abc import Iterable, Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, PercentFormatter
from scipy.stats import t as student

from mkoa.analysis import stats
from mkoa.fair import compare
from mkoa.plots.results import ERROR_FLOOR
from mkoa.plots.style import BLACK, algorithm_legend, panels, style_of
from mkoa.problems.problem import Problem
from mkoa.running.minimize import minimize


def one_run(
    problem: Problem, algorithms: Iterable[str], seed: int, pop_size: int, max_evals: int
) -> Figure:
    """For one run of each algorithm: what an iteration costs, and the error so far."""
    figure, (cost, error) = panels(2, size=(4, 2.8))
    for name in (names := list(algorithms)):
        run = minimize(problem, method=name, seed=seed, pop_size=pop_size, max_evals=max_evals)
        style = style_of(name) | {"marker": ""}
        spent = run.history_nfev[:-1]  # the budget may cut the last iteration short
        cost.plot(spent[1:], np.diff(spent), **style)
        errors = np.maximum(run.history - problem.optimum, ERROR_FLOOR)
        error.plot(run.history_nfev, errors, **style)
    cost.set(ylabel="evaluations an iteration", ylim=(0, None), title="Cost")
    error.set(ylabel="error", yscale="log", title=f"One run on {problem.name}")
    for ax in (cost, error):
        ax.set_xlabel("evaluations")
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))
    algorithm_legend(figure, names)
    return figure


def ablation(tables: Mapping[tuple[str, int], pd.DataFrame]) -> pd.DataFrame:
    """From runs by (suite, budget): each variant's chance to end worse than the whole algorithm.

    There is a column for each table, and `all` with its 95% interval over the functions. A function
    that was run at several budgets counts once there, with its mean.
    """
    chances = pd.concat(
        {key: compare.defeats(runs, "MKOA-plus") for key, runs in tables.items()},
        names=["suite", "budget"],
    )
    table = chances.groupby(["suite", "budget"], sort=False).mean().T
    table.columns = pd.Index([f"{suite.upper()}, {budget:,}" for suite, budget in table.columns])
    functions = chances.groupby(["suite", "problem"]).mean()
    mean = functions.mean()
    half = functions.sem() * student.ppf(1 - stats.ALPHA / 2, len(functions) - 1)
    return table.assign(all=mean, low=mean - half, high=mean + half).rename_axis("variant")


def ablation_chart(table: pd.DataFrame) -> Figure:
    """The table of `ablation`: a mark for each budget, over the mean and its interval."""
    figure, ax = plt.subplots(figsize=(7.5, 1.4 + 0.42 * len(table)))
    rows = np.arange(len(table))
    for marker, (name, chances) in zip("v^sD", table.iloc[:, :-3].items()):
        ax.plot(chances, rows - 0.2, marker, markersize=5, label=name)
    reach = table["high"] - table["all"]
    ax.errorbar(table["all"], rows + 0.1, xerr=reach, fmt="o", color=BLACK, label="all, 95%")
    ax.axvline(0.5, color=BLACK, linewidth=0.8)
    ax.set_yticks(rows, table.index)
    ax.set(xlabel="chance to end worse than the whole (over 50%: the change pays)")
    ax.set(ylabel="variant", ylim=(len(rows) - 0.5, -0.6))
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside right center", title="suite, evaluations")
    return figure


def ablation_verdict(table: pd.DataFrame) -> str:
    """Which changes pay, by the interval of `ablation`, as a sentence."""
    names, pays = table.index.str.replace(r"without (\w+)", r"`\1`", regex=True), table["low"] > 0.5
    return (
        f"Changes that pay: {compare.listed(names[pays])}. "
        f"Changes that are not shown to pay: {compare.listed(names[~pays])}."
    )


def against_each(runs: pd.DataFrame) -> pd.DataFrame:
    """Best first: the mean rank, and MKOA-plus's wins, ties and losses against that algorithm."""
    table = compare.standings(runs, "MKOA-plus")
    names = {"worse": "MKOA-plus wins", "same": "ties", "better": "MKOA-plus loses"}
    return table[[table.columns[0], *names]].rename(columns=names)


def meets_target(runs: pd.DataFrame) -> bool:
    """Significantly better than MKOA on 12 functions in 14, and worse on at most 1 in 14."""
    counts = compare.outcomes(runs, "MKOA").reindex(["MKOA-plus"], fill_value=0).iloc[0]
    functions = runs["problem"].nunique()
    return bool(14 * counts["better"] >= 12 * functions and 14 * counts["worse"] <= functions)


def holdout_verdict(runs: pd.DataFrame) -> str:
    """The mean ranks, the tests against each rival, and the target, as Markdown."""
    errors = compare.mean_errors(runs)
    ranks = [f"{name} {rank:.2f}" for name, rank in stats.mean_ranks(errors).items()]
    lines = [
        f"**At {runs['nfev'].max():,} evaluations** the target is "
        f"**{'met' if meets_target(runs) else 'not met'}**. The mean ranks are "
        f"{compare.listed(ranks)}. MKOA-plus is\n"
    ]
    for rival in errors.columns.drop("MKOA-plus"):
        lower = (errors["MKOA-plus"] < errors[rival]).sum()
        duel = compare.duel(runs, "MKOA-plus", rival)
        lines.append(f"- {duel}, with the lower mean error on {lower}.")
    return "\n".join(lines)


def relative(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with each error as a share of the optimum, and at least ERROR_FLOOR."""
    gaps = (runs["error"] / (runs["best"] - runs["error"])).fillna(np.inf)  # inf: not feasible
    return compare.floored(runs.assign(error=gaps))
