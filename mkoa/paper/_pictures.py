"""The pictures that `Reproduction` shows."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from mkoa.analysis._comparison import compare
from mkoa.analysis.plots import _results as results
from mkoa.analysis.plots._style import BLACK, BLUE, GREY, ORANGE, SKY, plain
from mkoa.paper import printed, rules
from mkoa.paper._sentences import STRATEGIES
from mkoa.paper._setup import Setup

LEAST_GAP = 1e-9  # the rule ignores later digits
OUTCOME_COLOURS = {"wins": SKY, "ties": "#dddddd", "losses": ORANGE}
_OURS: dict[str, Any] = {"marker": "o", "color": BLUE, "linestyle": "", "markersize": 7}
_PAPERS: dict[str, Any] = {
    "marker": "D",
    "color": BLACK,
    "mfc": "none",
    "linestyle": "",
    "markersize": 9,
}


def curves(runs: pd.DataFrame, columns: int) -> Figure:
    """Mean convergence with logarithmic axes, and no line so thick that it hides another."""
    against = "iterations" if runs["nit"].nunique() == 1 else "evaluations"
    named = runs.assign(algorithm=runs["algorithm"].map(_with_strategy))
    figure = results.convergence(compare(named).runs, against, columns, reference=None)
    if columns == 2:
        figure.set_size_inches(9, 0.6 + 2.7 * np.ceil(len(figure.axes) / 2))
    for ax in figure.axes:
        lowest = ax.dataLim.y0
        highest = ax.get_ylim()[1]
        if 0 < lowest < highest:
            ax.set(yscale="log", ylim=(lowest * (lowest / highest) ** 0.05, highest))
            _label_log_axis(ax.yaxis)
    return figure


def ranks(table: pd.DataFrame) -> Figure:
    """A row for each algorithm: our mean rank, and the paper's if there is a second column."""
    figure, ax = plt.subplots(figsize=(7.5, 1.3 + 0.3 * len(table)))
    rows = np.arange(len(table))
    ax.plot(table["ours"], rows, label="our runs", **_OURS)
    for column in table.columns[1:]:
        ax.plot(table[column], rows, label=f"the paper ({column})", **_PAPERS)
    label_rows(ax, table.index)
    ax.set(xlabel="mean rank over the functions (1 is best)", xticks=rows + 1)
    ax.set_xlim(0.7, len(table) + 0.3)
    values = table.map("{:.2f}".format).agg("   ".join, axis=1)
    numbers = ax.secondary_yaxis("right")
    numbers.set_yticks(rows, values)
    numbers.tick_params(length=0)
    ax.set_title("ours  paper" if table.shape[1] > 1 else "ours", x=1.08, fontsize=9)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def outcomes(groups: Mapping[str, pd.DataFrame], subject: str, holm: bool = False) -> Figure:
    """A bar of `wins`, `ties` and `losses` for each row, under the heading of its group."""
    heights = [len(rows) for rows in groups.values()]
    size = (8, 0.7 + 0.35 * len(groups) + 0.33 * sum(heights))
    figure, axes = plt.subplots(len(groups), figsize=size, height_ratios=heights, squeeze=False)
    for ax, (heading, rows) in zip(axes.flat, groups.items()):
        widths = rows.div(rows.sum(axis=1), axis=0)
        starts = widths.cumsum(axis=1) - widths
        places = np.arange(len(rows))
        for outcome, colour in OUTCOME_COLOURS.items():
            bars = ax.barh(places, widths[outcome], left=starts[outcome], color=colour)
            ax.bar_label(bars, [count or "" for count in rows[outcome]], label_type="center")
        label_rows(ax, rows.index)
        ax.set_title(plain(heading), loc="left", weight="bold")
        ax.set(xlim=(0, 1), xticks=[])
        ax.spines[:].set_visible(False)
        ax.grid(False)
    key = [f"{plain(subject)} is better", "no significant difference", f"{plain(subject)} is worse"]
    title = "Each number counts test functions" + (", after Holm's correction" if holm else "")
    figure.legend(axes[0, 0].containers, key, title=title, loc="outside lower center", ncols=3)
    return figure


def beside_paper(pairs: pd.DataFrame, distances: pd.Series, setup: Setup) -> Figure:
    """A row for each algorithm: its means beside the paper's, and their distance, the RMS z."""
    size = (9.5, 1.5 + 0.34 * len(distances))
    figure, (means, bars) = plt.subplots(1, 2, figsize=size, sharey=True, width_ratios=[3, 2])
    rows = pairs["algorithm"].map(list(distances.index).index)
    if setup.table.design:
        _draw_gaps(means, pairs, rows, printed.floor(setup.number, setup.table.design))
    else:
        _draw_ratios(means, pairs, rows)
    label_rows(means, distances.index)
    draw_distances(bars, distances, judge=setup.is_met)
    figure.legend(loc="outside lower center", ncols=5)
    return figure


def draw_distances(ax: Axes, distances: pd.Series, judge: bool) -> None:
    """A bar for each RMS z. With `judge`, its colour says whether it is within the limit."""
    finite = distances[np.isfinite(distances)]
    longest = max([1.5 * rules.LIMIT, *finite])
    matches = (distances <= rules.LIMIT).to_numpy()
    kinds = [("matches", SKY, matches), ("does not match", ORANGE, ~matches)]
    for label, colour, chosen in kinds if judge else [("", "#bbbbbb", matches | True)]:
        if chosen.any():
            lengths = distances[chosen].clip(upper=longest)
            bars = ax.barh(np.flatnonzero(chosen), lengths, 0.7, color=colour, label=label)
            texts = distances[chosen].map(distance_text)
            box = {"color": "white", "pad": 2}  # it hides the limit's line behind the number
            ax.bar_label(bars, texts, padding=4, bbox=box, zorder=4, fontsize=9)
    if judge:
        ax.axvline(
            rules.LIMIT, color=BLACK, lw=1, ls="--", label=f"the limit, {rules.LIMIT}", zorder=1
        )
    ax.set(xlabel="distance from the paper", xlim=(0, 1.15 * longest))
    ax.grid(False)


def distance_text(distance: float) -> str:
    """One decimal, or two where one would hide on which side of the limit it lies."""
    return f"{distance:.{2 if round(distance, 1) == rules.LIMIT else 1}f}"


def _draw_ratios(ax: Axes, pairs: pd.DataFrame, rows: pd.Series) -> None:
    by_algorithm = pairs.groupby("algorithm")
    spread = (by_algorithm.cumcount() + 0.5) / by_algorithm["ratio"].transform("size") - 0.5
    ax.axvline(1, color=BLACK, linewidth=1)
    dots: dict[str, Any] = _OURS | {"markersize": 4, "alpha": 0.6, "label": "one function"}
    ax.plot(pairs["ratio"], rows + 0.5 * spread, **dots)
    ax.set(xscale="log", xlabel="our mean error / the paper's (left of 1, ours is better)")
    _label_log_axis(ax.xaxis)


def _draw_gaps(ax: Axes, pairs: pd.DataFrame, rows: pd.Series, optimum: float | None) -> None:
    gaps = (pairs[["mean", "paper_mean"]] / optimum - 1).clip(lower=LEAST_GAP)
    ax.hlines(rows, gaps["mean"], gaps["paper_mean"], color=GREY, linewidth=1)
    ax.plot(gaps["mean"], rows, label="our mean", **_OURS)
    ax.plot(gaps["paper_mean"], rows, label="the paper's mean", **_PAPERS)
    ax.set(xscale="log", xlabel="mean cost / optimum − 1 (at least 10⁻⁹; left is better)")


def _with_strategy(label: str) -> str:
    """Such as "KOA2 (opposition)"."""
    return f"{label} ({STRATEGIES[label].removeprefix('the ')})" if label in STRATEGIES else label


def label_rows(ax: Axes, labels: pd.Index, offset: float = 0) -> None:
    """The first row is at the top, and its middle is at `offset`."""
    ax.set_yticks(
        offset + np.arange(len(labels)), [plain(_with_strategy(label)) for label in labels]
    )
    ax.set_ylim(offset + len(labels) - 0.5, offset - 0.5)


def _label_log_axis(axis: Axis) -> None:
    """Plain numbers, and more of them, where the axis covers only a few powers of ten."""
    low, high = axis.get_view_interval()
    if high / low < 1000:
        ticks = (1, 2, 5) if high / low > 8 else (1, 1.5, 2, 3, 4, 5, 7)
        axis.set_major_locator(LogLocator(subs=ticks) if high / low > 2 else plt.MaxNLocator(4))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())
