"""The picture that ends a lesson: every run's final error."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots import panels
from mkoa.analysis.plots._style import BLACK, PALETTE, plain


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
