"""Pictures for the fair tests. Each function returns its figure."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, PercentFormatter

from mkoa.fair import anytime, bias
from mkoa.plots.style import BLACK, BLUE, GREY, RED, algorithm_legend, panels, plain, style_of


def targets_reached(table: pd.DataFrame) -> Figure:
    """Anytime performance, with the legend in the order of the finish."""
    curves = anytime.curves(table)
    figure, ax = plt.subplots(figsize=(8, 4.8))
    for name in curves.iloc[-1].sort_values(ascending=False).index:
        ax.plot(curves[name], markersize=4, linewidth=1.2, label=plain(name), **style_of(name))
    ax.set(xlabel="evaluations", ylabel="share of targets reached", xlim=(0, None))
    ax.xaxis.set_major_formatter(EngFormatter(sep=""))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside right center")
    return figure


def intervals(estimates: pd.DataFrame, xlabel: str, ylabel: str) -> Figure:
    """The rows of `compare.estimate`, each as a dot with its two intervals."""
    figure, ax = plt.subplots(figsize=(7.5, 1.3 + 0.27 * len(estimates)))
    rows = np.arange(len(estimates))
    for over, width, colour, gap in (("functions", 1.2, GREY, 0.27), ("runs", 5, BLUE, 0)):
        ends = estimates[f"low ({over})"], estimates[f"high ({over})"]
        ax.hlines(rows + gap, *ends, color=colour, lw=width, label=f"95% interval over {over}")
    ax.plot(estimates["ratio"], rows, "o", color="white", markeredgecolor=BLACK, markersize=5)
    ax.axvline(1, color=BLACK, linewidth=0.8)
    ax.set_yticks(rows, map(plain, estimates.index))
    ax.set(xlabel=xlabel, ylabel=ylabel, xscale="log", ylim=(len(rows) - 0.5, -0.5))
    _plain_log_ticks(ax)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def ratio_map(logs: pd.DataFrame, legend: str, ylabel: str) -> Figure:
    """Log ratios by (problem, run) as a grid: blue where the error falls, red where it rises."""
    means = logs.groupby(level="problem", sort=False).mean().T
    names = {"xlabel": "function", "ylabel": ylabel}
    size = (3.6 + 0.5 * means.shape[1], max(1.2 + 0.3 * len(means), 2.8))
    if means.shape[1] > 15:  # too many functions for the width of a page
        means, names = means.T, {"xlabel": ylabel, "ylabel": "function"}
        size = (min(2.4 + 1.4 * means.shape[1], 9), 1.2 + 0.21 * len(means))
    figure, ax = plt.subplots(figsize=size)
    texts = (10**means).map(_short_number)
    sns.heatmap(
        means, vmin=-1, vmax=1, cmap="RdBu_r", annot=texts, fmt="", annot_kws={"size": 8}, ax=ax,
        cbar_kws={"label": legend, "extend": "both"},
    )  # fmt: skip
    figure.axes[-1].set_yticks([-1, 0, 1], ["0.1", "1", "10"])
    ax.set(**names)
    ax.tick_params(axis="y", rotation=0)
    return figure


def by_dimension(means: Mapping[int, pd.DataFrame]) -> Figure:
    """Mean errors against D, a panel a function."""
    table = pd.concat(means, names=["D"])
    figure, axes = panels(table.index.get_level_values("problem").nunique(), 3, size=(3, 2.3))
    for ax, (problem, rows) in zip(axes, table.groupby(level="problem", sort=False)):
        for name in rows:
            ax.plot(list(means), rows[name].to_numpy(), **style_of(name))
        ax.set(title=problem, xlabel="variables, D", ylabel="mean error", yscale="log")
        ax.set_xticks(list(means))
    algorithm_legend(figure, table.columns)
    return figure


def bias_forms(function: str) -> Figure:
    """One test function with two variables, in each of its forms."""
    figure, axes = panels(len(bias.FORMS), size=(2.4, 2.2))
    for ax, form in zip(axes, bias.FORMS):
        problem = bias.problem(function, form, dim=2)
        x, y = np.meshgrid(*(np.linspace(low, high, 121) for low, high in problem.bounds))
        values = problem(np.c_[x.ravel(), y.ravel()])
        ax.contourf(x, y, np.sqrt(values).reshape(x.shape), levels=12)
        ax.plot(*np.c_[x.ravel(), y.ravel()][values.argmin()], "*", color=RED, markersize=11)
        ax.plot(0, 0, "+", color="white", markersize=12)
        ax.set(title=form, xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    return figure


def bias_ratios(ratios: pd.DataFrame) -> Figure:
    """A panel a form: how many times the error grows, against the limit of the test."""
    count, rows = ratios.shape[1], np.arange(len(ratios))
    size = (2 + 2.5 * count, 1.2 + 0.24 * len(ratios))
    figure, axes = plt.subplots(1, count, figsize=size, sharey=True, squeeze=False)
    for ax, (form, ratio) in zip(axes[0], ratios.items()):
        ax.barh(rows, ratio - 1, left=1, color=np.where(ratio > bias.LIMIT, RED, BLUE))
        ax.axvline(1, color=BLACK, linewidth=0.8)
        ax.axvline(bias.LIMIT, color=BLACK, linewidth=0.8, linestyle="--")
        ax.set(xscale="log", xlabel=f"error, {form} / {bias.FORMS[str(form)]}", title=form)
        ax.set_xlim(min(ratio.min(), 1) / 2, max(ratio.max(), bias.LIMIT) * 2)
    axes[0, 0].set_yticks(rows, map(plain, ratios.index))
    axes[0, 0].set(ylabel="algorithm", ylim=(len(rows) - 0.5, -0.5))
    return figure


def _short_number(ratio: float) -> str:
    return f"{ratio:{'.2f' if 0.01 <= ratio < 10 else '.0f' if 10 <= ratio < 1e4 else '.0e'}}"


def _plain_log_ticks(ax: Axes) -> None:
    low, high = ax.get_xlim()
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7)
    ax.xaxis.set(major_locator=LogLocator(subs=steps), minor_formatter=NullFormatter())
    ax.xaxis.set_major_formatter("{x:g}")
