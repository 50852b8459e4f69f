"""The experiment that ends a strategy's lesson: KOA with the strategy against KOA without it."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, LogLocator

from mkoa.analysis import stats
from mkoa.plots.results import ERROR_FLOOR
from mkoa.plots.style import BLACK, panels, plain, style_of
from mkoa.problems.catalog import problem
from mkoa.problems.problem import Problem
from mkoa.study.output import Output, say

BASELINE = "KOA"
_VERDICTS = {"loss": "better", "tie": "unclear", "win": "worse"}  # KOA's loss is a gain


def benchmarks(numbers: list[int], *dims: int) -> list[Problem]:
    """CEC2017 functions, each once, named as in the paper; with D too, if there are several."""
    found = {(number, dim): problem("cec2017", number, dim) for dim in dims for number in numbers}
    for (number, dim), benchmark in found.items():
        benchmark.name = f"F{number} (D = {dim})" if len(dims) > 1 else f"F{number}"
    return list(found.values())


def bowl(centre: float, dim: int) -> Problem:
    """The squared distance from the point whose coordinates all equal `centre`."""
    distance, box = partial(_squared_distance, centre), [(-100, 100)] * dim
    return Problem(distance, box, f"bowl at {centre:g}", vectorized=True, optimum=0)


def _squared_distance(centre: float, x: np.ndarray) -> np.ndarray:
    return ((x - centre) ** 2).sum(axis=0)


def settings(p: SimpleNamespace, output: Output) -> dict[str, Any]:
    """The arguments that a lesson's calls of `mkoa.experiment` share."""
    shared = {name: getattr(p, name) for name in ("runs", "seed", "pop_size")}
    return shared | {"workers": 1, "store": output.store, "progress": False}


def verdicts(runs: pd.DataFrame) -> pd.DataFrame:
    """Each variant's cost and median error on each problem, and how it compares with KOA."""
    runs = runs.assign(error=runs["error"].clip(lower=ERROR_FLOOR))
    groups = runs.groupby(["problem", "algorithm"], sort=False)
    table = groups.agg(evaluations=("nfev", "max"), **{"median error": ("error", "median")})
    table = table.loc[runs["problem"].unique()]
    tests = stats.versus(runs, BASELINE, "error").set_index(["problem", "algorithm"])
    table["beats KOA"], table["p"] = 1 - tests["effect"], tests["p"]
    table["verdict"] = tests["outcome"].map(_VERDICTS).reindex(table.index).fillna("–")
    return table


def conclusion(table: pd.DataFrame) -> str:
    """The verdicts in words, a line a variant."""
    phrases = {"better": "beats KOA on", "worse": "loses to KOA on"}
    phrases["unclear"] = "shows no clear difference on"
    lines = []
    for variant, rows in table.drop(BASELINE, level=1).groupby("algorithm", sort=False):
        names = rows.index.get_level_values("problem")
        parts = [
            f"{phrase} {_listed(list(names[rows['verdict'] == verdict]))}"
            for verdict, phrase in phrases.items()
            if (rows["verdict"] == verdict).any()
        ]
        lines.append(f"- **{variant}** {'; '.join(parts) or 'has too few runs for a test'}.")
    return "\n".join(lines)


def _listed(names: list[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def dot_plot(runs: pd.DataFrame) -> Figure:
    """Every run's final error as a dot, with the median as a bar; a panel a problem."""
    variants, count = list(runs["algorithm"].unique()), runs["problem"].nunique()
    figure, axes = panels(count, 4, sharey=True)
    figure.set_size_inches(8.6, 1.3 + 0.5 * len(variants))
    for ax, (name, rows) in zip(axes, runs.groupby("problem", sort=False)):
        for place, variant in enumerate(variants):
            errors = rows["error"][rows["algorithm"] == variant].clip(lower=ERROR_FLOOR)
            heights = place + np.linspace(-0.2, 0.2, len(errors))
            ax.scatter(errors, heights, 14, style_of(variant)["color"], alpha=0.7, linewidths=0)
            ax.vlines(errors.median(), place - 0.35, place + 0.35, BLACK)
        ax.set(title=plain(name), xlabel="final error")
        if ax.dataLim.x1 > 100 * ax.dataLim.x0:
            ax.set_xscale("log")
            ax.xaxis.set_major_locator(LogLocator(numticks=4))
            ax.xaxis.set_minor_formatter(LogFormatter(labelOnlyBase=True))
        else:
            ax.locator_params(axis="x", nbins=4)
    axes[0].set_yticks(range(len(variants)), map(plain, variants))
    axes[0].set(ylim=(len(variants) - 0.5, -0.5), ylabel="algorithm")
    return figure


def report(runs: pd.DataFrame, output: Output, name: str) -> None:
    """Show and keep the picture and the table, and say what they mean."""
    table = verdicts(runs)
    output.figure(dot_plot(runs), name)
    output.table(table, name)
    say(conclusion(table))
