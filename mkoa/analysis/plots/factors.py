"""Pictures of the factors by which something changes an error. Each returns its figure."""

from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from mkoa.analysis.plots._panels import side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, GREY, RED, plain


def ratio_map(ratios: pd.DataFrame, legend: str, columns: str) -> Figure:
    """Ratios with a row a function, as a grid: blue below 1, and red above."""
    grid = ratios.rename(index=plain, columns=plain).rename_axis(index="function", columns=columns)
    size = (min(2.4 + 1.4 * grid.shape[1], 9), 1.2 + 0.21 * len(grid))
    if len(grid) <= 15:  # few enough functions for the width of a page
        grid = grid.T
        size = (3.6 + 0.5 * grid.shape[1], max(1.2 + 0.3 * len(grid), 2.8))
    figure, ax = plt.subplots(figsize=size)
    texts = {"annot": grid.map(_short_number), "fmt": "", "annot_kws": {"size": 8}}
    bar = {"label": legend, "extend": "both"}
    sns.heatmap(np.log10(grid), vmin=-1, vmax=1, cmap="RdBu_r", cbar_kws=bar, ax=ax, **texts)
    figure.axes[-1].set_yticks([-1, 0, 1], ["0.1", "1", "10"])
    ax.tick_params(axis="y", rotation=0)
    return figure


def ratio_grids(effects: pd.DataFrame) -> Figure:
    """A grid over `dim` and `pop_size` for each `variant` and `budget`.

    It shows each `ratio`, in colour only where it is `significant`.
    """
    variants, budgets = effects["variant"].unique(), effects["budget"].unique()
    size = (2 + 2.4 * len(budgets), 1 + (0.5 + 0.3 * effects["pop_size"].nunique()) * len(variants))
    figure, axes = plt.subplots(len(variants), len(budgets), figsize=size, squeeze=False)
    figure.set_visible(False)  # or seaborn would draw the whole figure after each panel
    for ax, (variant, budget) in zip(axes.flat, product(variants, budgets)):
        part = effects[(effects["variant"] == variant) & (effects["budget"] == budget)]
        grid = part.pivot(index="pop_size", columns="dim").sort_index(ascending=False)
        colours = np.log2(grid["ratio"]).where(grid["significant"], 0)
        texts = {"annot": grid["ratio"].map(_short_number), "fmt": "", "annot_kws": {"size": 9}}
        sns.heatmap(colours, vmin=-1, vmax=1, cmap="RdBu_r", cbar=False, lw=1, ax=ax, **texts)
        title = f"{plain(variant)} ÷ KOA, {budget:,} evaluations"
        ax.set(xlabel="variables, $D$", ylabel="planets, $N$")
        ax.set_title(title, fontsize=9)
        ax.tick_params(rotation=0)
    figure.set_visible(True)
    key = {"better than KOA": "#6bacd1", "no clear difference": "#f6f6f6", "worse": "#e58368"}
    patches = [Patch(fc=colour, ec=GREY, label=name) for name, colour in key.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=3)
    return figure


def intervals(estimates: pd.DataFrame, xlabel: str, ylabel: str) -> Figure:
    """Each row's `ratio` as a dot, with intervals such as `low (runs)` to `high (runs)`."""
    figure, ax = plt.subplots(figsize=(7.5, 1.3 + 0.27 * len(estimates)))
    rows = np.arange(len(estimates))
    for over, width, colour, gap in (("functions", 1.2, GREY, 0.27), ("runs", 5, BLUE, 0)):
        ends = estimates[f"low ({over})"], estimates[f"high ({over})"]
        ax.hlines(rows + gap, *ends, color=colour, lw=width, label=f"95% interval over {over}")
    ax.plot(estimates["ratio"], rows, "o", color="white", markeredgecolor=BLACK, markersize=5)
    ax.axvline(1, color=BLACK, linewidth=0.8)
    ax.set_yticks(rows, map(plain, estimates.index))
    ax.set(xlabel=xlabel, ylabel=ylabel, xscale="log", ylim=(len(rows) - 0.5, -0.5))
    low, high = ax.get_xlim()
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7)
    # A narrow range may hold only one of those steps, so it gets evenly spaced values.
    locator = LogLocator(subs=steps) if high > 3 * low else MaxNLocator(6, steps=[1, 2, 5, 10])
    ax.xaxis.set(major_locator=locator, minor_formatter=NullFormatter())
    ax.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def bars(ratios: pd.DataFrame, limit: float) -> Figure:
    """A panel a column and a bar an algorithm, which is red beyond the dashed limit."""
    rows = np.arange(len(ratios))
    height = 1.2 + 0.24 * len(ratios)
    figure, (axes,) = side_by_side(ratios.shape[1], height, sharey=True, squeeze=False)
    for ax, (title, ratio) in zip(axes, ratios.items()):
        ax.barh(rows, ratio - 1, left=1, color=np.where(ratio > limit, RED, BLUE))
        ax.axvline(1, color=BLACK, linewidth=0.8)
        ax.axvline(limit, color=BLACK, linewidth=0.8, linestyle="--")
        ax.set(xscale="log", xlabel="factor on the error", title=plain(title))
        ax.set_xlim(min(ratio.min(), 1) / 2, max(ratio.max(), limit) * 2)
    axes[0].set_yticks(rows, map(plain, ratios.index))
    axes[0].set(ylabel="algorithm", ylim=(len(rows) - 0.5, -0.5))
    return figure


def _short_number(ratio: float) -> str:
    return f"{ratio:{'.2f' if 0.01 <= ratio < 10 else '.0f' if 10 <= ratio < 1e4 else '.0e'}}"
