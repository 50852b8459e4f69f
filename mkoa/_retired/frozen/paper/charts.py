"""Pictures of our results beside the paper's."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from mkoa.analysis.plots._style import BLACK, GREY, ORANGE, SKY, algorithm_legend, line_styles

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
