"""The pictures that end a lesson: every run's final error, and mean ranks."""

from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots import panels
from mkoa.analysis.plots._style import BLACK, BLUE, GREY, PALETTE, RED, plain


def plot_race(results: pd.DataFrame) -> Figure:
    """A panel a problem and a dot a run, on a box that holds the middle half of the runs."""
    names = list(results["algorithm"].unique())
    count = results["problem"].nunique()
    columns = 2 if count == 4 else 3
    figure, axes = panels(count, columns, sharey=True)
    figure.set_size_inches(8.6, -(-count // columns) * (1.0 + 0.42 * len(names)))
    for ax, (problem, rows) in zip(axes, results.groupby("problem", sort=False)):
        for place, (name, colour) in enumerate(zip(names, cycle(PALETTE))):
            errors = rows["error"][rows["algorithm"] == name].clip(lower=ERROR_FLOOR)
            lower, median, upper = errors.quantile([0.25, 0.5, 0.75])
            ax.barh(place, upper - lower, 0.7, lower, color=colour, alpha=0.2)
            ax.vlines(median, place - 0.35, place + 0.35, BLACK)
            ax.scatter(errors, place + np.linspace(-0.25, 0.25, len(errors)), 12, colour, lw=0)
        ax.set(title=plain(problem), xlabel="final error")
        ax.grid(False, axis="y")
        ax.use_sticky_edges = False
        if ax.dataLim.x1 > 100 * ax.dataLim.x0:
            ax.set_xscale("log")
            ax.xaxis.set_major_locator(LogLocator(numticks=5))
            ax.xaxis.set_minor_formatter(NullFormatter())
        else:
            ax.locator_params(axis="x", nbins=4)
    axes[0].set_yticks(range(len(names)), map(plain, names))
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    return figure


def plot_scoreboard(mean_ranks: pd.DataFrame) -> Figure:
    """A panel for each budget, which is a column, with the optimisers from best to worst."""
    figure, axes = plt.subplots(
        1, mean_ranks.shape[1], figsize=(9.6, 4), sharex=True, squeeze=False
    )
    for ax, (budget, ranks) in zip(axes[0], mean_ranks.items()):
        ordered = ranks.sort_values(kind="stable")
        family = [str(name).partition(" ")[0] for name in ordered.index]
        colours = [{"KOA": BLUE, "MKOA": RED}.get(name, GREY) for name in family]
        bars = ax.barh([plain(name) for name in ordered.index], ordered, color=colours)
        ax.bar_label(bars, fmt="%.1f", padding=2)
        ax.set(title=f"{budget:,} evaluations", xlabel="mean rank", xlim=(0, 1.25 * len(ranks)))
        ax.grid(False)
        ax.invert_yaxis()
    figure.suptitle("A lower mean rank is better", fontsize="medium")
    return figure
