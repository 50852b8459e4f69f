"""Pictures of our results beside the paper's."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from mkoa.analysis.plots import _results as results
from mkoa.analysis.plots._style import BLACK, GREY, ORANGE, SKY, algorithm_legend, line_styles
from mkoa.paper import printed

GAP_FLOOR = 1e-12  # the best known values have no more digits than this
_OUTCOME_COLOURS = {"wins": SKY, "ties": "#dddddd", "losses": ORANGE}


def ratio_plot(pairs: pd.DataFrame) -> Figure:
    """The ratios of `beside.paired_means`, by function."""
    figure, ax = _by_function(pairs, "ratio", band=(0.5, 2), perfect=1)
    ax.set(yscale="log", ylabel="our mean error / the paper's")
    ax.yaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    if np.ptp(np.log10(ax.get_ylim())) < 3:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.set_xlabel("function (the band is a factor of 2 either way; below 1, ours is better)")
    return figure


def z_plot(pairs: pd.DataFrame) -> Figure:
    """The z of `beside.paired_means`, by function."""
    figure, ax = _by_function(pairs, "z", band=(-3, 3), perfect=0)
    ax.set_ylabel("z: our mean minus the paper's, in standard errors")
    ax.set_xlabel("function (the band is 3 standard errors either way; below 0, ours is better)")
    return figure


def answers(misfit: pd.Series | None, limit: float | None, duels: pd.DataFrame) -> Figure:
    """Each comparison's `wins`, `ties` and `losses`; and on the left, if given, each RMS z."""
    count = 1 if misfit is None else 2
    figure, (axes,) = plt.subplots(1, count, figsize=(2 + 4 * count, 2.5), squeeze=False)
    wins = axes[-1]
    if misfit is not None:
        colours = SKY if limit is None else np.where(misfit <= limit, SKY, ORANGE)
        axes[0].bar_label(
            axes[0].barh(misfit.index, misfit, color=colours), fmt="%.1f", label_type="center"
        )
        axes[0].set(title="Distance from Table 2", xlabel="RMS z")
        if limit is not None:
            axes[0].axvline(limit, color=BLACK, linewidth=0.8, linestyle="--")
            axes[0].set_xlabel("RMS z (the dashed line is the limit)")

    starts = duels.cumsum(axis=1) - duels
    for outcome, colour in _OUTCOME_COLOURS.items():
        bars = wins.barh(duels.index, duels[outcome], left=starts[outcome], color=colour)
        wins.bar_label(bars, [count or "" for count in duels[outcome]], label_type="center")
    wins.set(title="Against KOA", xlabel="functions won, tied and lost")
    for ax in axes:
        ax.invert_yaxis()
        ax.grid(False)
    return figure


def findings(counts: pd.DataFrame) -> Figure:
    """A bar of MKOA's `wins`, `ties` and `losses` for each row. The index is (heading, label)."""
    groups = counts.groupby(level=0, sort=False)
    figure, axes = plt.subplots(
        len(groups), figsize=(7, 4.2), height_ratios=list(groups.size()), squeeze=False
    )
    for ax, (heading, rows) in zip(axes.flat, groups):
        labels = rows.index.get_level_values(1)
        widths = rows.div(rows.sum(axis=1), axis=0)
        starts = widths.cumsum(axis=1) - widths
        for outcome, colour in _OUTCOME_COLOURS.items():
            bars = ax.barh(labels, widths[outcome], left=starts[outcome], color=colour)
            numbers = [count or "" for count in rows[outcome]]
            ax.bar_label(bars, numbers, label_type="center", fontsize=11)
        ax.set_title(heading, loc="left", weight="bold", fontsize=11)
        ax.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5), xticks=[])
        ax.tick_params(labelsize=11)
        ax.spines[:].set_visible(False)
        ax.grid(False)
    figure.legend(
        axes[0, 0].containers,
        ["MKOA is better", "no clear difference", "MKOA is worse"],
        title="Each number counts test functions",
        loc="outside upper center",
        ncols=3,
        fontsize=11,
        title_fontsize=11,
    )
    return figure


def cost_box_plots(runs: pd.DataFrame, number: str, with_paper: bool = True) -> Figure:
    """A design problem's final costs, and their gaps to the best known, with the printed means."""
    paper = printed.comparable(number)["mean"].droplevel("problem")
    paper = paper.reindex(runs["algorithm"].unique())
    best = printed.floor(number, runs["problem"][0])

    def gap(cost: pd.Series) -> pd.Series:
        return (cost / best - 1).clip(lower=GAP_FLOOR)

    costs = runs.assign(problem="Final costs")
    gaps = runs.assign(problem="The same runs, magnified", best=gap(runs["best"]))
    figure = results.box_plots(pd.concat([costs, gaps]))
    printed_means = {"cost": paper, "cost / best known − 1": gap(paper)}
    for ax, (ylabel, means) in zip(figure.axes, printed_means.items()):
        ax.set_ylabel(ylabel)
        if with_paper:
            ax.plot(means.to_numpy(), "*", color=BLACK, mfc="white", markersize=11)
    if with_paper:
        figure.legend(figure.axes[0].lines[-1:], ["the paper's mean"], loc="outside upper right")
    return figure


def _by_function(
    pairs: pd.DataFrame, column: str, band: tuple[float, float], perfect: float
) -> tuple[Figure, Axes]:
    problems = list(pairs["problem"].unique())
    algorithms = pairs["algorithm"].unique()
    figure, ax = plt.subplots(figsize=(10, 3.8))
    ax.axhspan(*band, color=GREY, alpha=0.15, linewidth=0)
    ax.axhline(perfect, color=BLACK, linewidth=0.8)
    for algorithm, shift in zip(algorithms, np.linspace(-0.35, 0.35, len(algorithms) + 2)[1:]):
        own = pairs[pairs["algorithm"] == algorithm]
        style = line_styles(algorithms)[algorithm]
        style.update(linestyle="", markersize=5)
        places = own["problem"].map(problems.index) + shift
        ax.plot(places, own[column], **style)
    ax.set_xticks(range(len(problems)), problems, fontsize=8)
    ax.set_xlim(-0.6, len(problems) - 0.4)
    algorithm_legend(figure, algorithms)
    return figure, ax
