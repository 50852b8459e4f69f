"""The pictures of the scorecard, and of the search for the authors' MKOA."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mkoa.analysis.plots._panels import legend_below
from mkoa.analysis.plots._style import BLACK, BLUE, BROWN, GREY, ORANGE, RED, SKY
from mkoa.paper import printed, rules
from mkoa.paper._pictures import LEAST_GAP, distance_text, label_rows
from mkoa.paper._setup import LONGER, TABLES

TITLES = {
    "2": "Table 2, CEC2017",
    "3": "Table 3, CEC2019",
    "4": "Table 4, tests on CEC2017",
    "5": "Table 5, tests on CEC2019",
    "6": "Table 6, ablation",
    "7": "Table 7, truss",
    "8": "Table 8, spring",
    "9": "Table 9, vessel",
    "A1": "Table A1, 10,000 evaluations",
    LONGER: f"Table {LONGER}",
}
CANDIDATES = rules.SHOWN_AS | {"swapped labels": "KOA with its own budget"}
_TILE_NAMES = {rules.INFERRED: "inferred"}
_LOOKS: dict[str, dict[str, Any]] = {
    "MKOA": {"color": RED, "marker": "o"},
    rules.INFERRED: {"color": BROWN, "marker": "^"},
    "impostor": {"color": BLUE, "marker": "s", "mfc": "none"},
}
_PANELS = {
    "CEC2017 (Table 2)": (["2"], "mean error"),
    "CEC2019 port (Tables 3, 6, A1)": (["3", "6", "A1"], "mean error or value"),
    "Designs (Tables 7 to 9)": (["7", "8", "9"], "mean / optimum − 1"),
}


def all_means(pairs: Mapping[str, pd.DataFrame]) -> Figure:
    """`beside.paired_means` of every table: the paper's across, and ours upwards."""
    figure, axes = plt.subplots(1, 3, figsize=(10, 4.1))
    for ax, (title, (numbers, quantity)) in zip(axes, _PANELS.items()):
        errors = pd.concat(_errors(pairs[number], number) for number in numbers)
        others = errors.drop(["MKOA", rules.INFERRED])
        ax.loglog(*others.T.to_numpy(), ".", color=GREY, label="another algorithm")
        for name in ("MKOA", rules.INFERRED):
            ax.plot(*errors.loc[name].T.to_numpy(), ls="", ms=4, label=name, **_LOOKS[name])
        ends = [errors.min(axis=None) / 3, errors.max(axis=None) * 3]
        ax.plot(ends, ends, color=BLACK, linewidth=0.8, label="ours equals the paper's", zorder=1)
        ax.set(title=title, xlabel=f"the paper's {quantity}", ylabel=f"our {quantity}")
        ax.set(xlim=ends, ylim=ends, box_aspect=1)
    return legend_below(figure)


def tiles(distances: Mapping[str, pd.Series]) -> Figure:
    """A row for each table, and in it a tile for each algorithm, with its distance."""
    figure, ax = plt.subplots(figsize=(10, 5))
    for row, own in enumerate(distances.values()):
        versions = ["MKOA", rules.INFERRED]
        for place, name in enumerate([*versions, *own.index.drop(versions)]):
            label = f"{_TILE_NAMES.get(name, name)}\n{distance_text(own[name])}"
            _tile(ax, place + 0.25 * (place > 1), row, label, own[name] <= rules.LIMIT)
    label_rows(ax, pd.Index([TITLES[key] for key in distances]))
    ax.set_xticks([0.5, 5.75], ["MKOA's two versions", "the other algorithms"], weight="bold")
    return _finish_tiles(figure, ax, judge=True)


def distance_map(distances: pd.DataFrame, judge: bool) -> Figure:
    """A table of distances as tiles. With `judge`, their colours say which ones match."""
    rows, columns = distances.shape
    figure, ax = plt.subplots(figsize=(3 + 1.4 * columns, 1.5 + 0.4 * rows))
    for (row, column), distance in np.ndenumerate(distances.to_numpy()):
        _tile(ax, column, row, distance_text(distance), distance <= rules.LIMIT if judge else None)
    label_rows(ax, distances.index)
    ax.set_xticks(range(columns), [name.replace(", ", ",\n") for name in distances.columns])
    ax.set_ylabel(distances.index.name)
    ax.set_title(distances.columns.name)
    return _finish_tiles(figure, ax, judge)


def seeds(distances: pd.DataFrame) -> Figure:
    """A panel for each version and for the main control, with a dot for each experiment."""
    keys = distances.index.unique()
    place = distances.groupby(level=0).cumcount()
    rows = keys.get_indexer(distances.index) + 0.5 * ((place + 0.5) / (place.max() + 1) - 0.5)
    figure, axes = plt.subplots(1, 3, figsize=(10, 4), sharex=True, sharey=True)
    for ax, (name, look) in zip(axes, _LOOKS.items()):
        ax.axvspan(
            -0.2, rules.LIMIT, color=SKY, alpha=0.3, lw=0, label=f"matches ({rules.LIMIT} or less)"
        )
        ax.plot(distances[name], rows, linestyle="", markersize=5, **look)
        ax.set(title=CANDIDATES.get(name, name), xlabel="distance from the paper's MKOA")
    axes[0].set_xlim(left=-0.2)
    label_rows(axes[0], keys.map(TITLES))
    return legend_below(figure)


def z_map(pairs: pd.DataFrame) -> Figure:
    """The z of `beside.paired_means`: a row for each algorithm, and a column for each function."""
    z = pairs.pivot_table("z", "algorithm", "problem", sort=False)
    figure, ax = plt.subplots(figsize=(10, 1.7 + 0.4 * len(z)))
    key: dict[str, Any] = {"label": "z (blue: our mean is better than the paper's; red: worse)"}
    key |= {"location": "bottom", "shrink": 0.5}
    looks = {"cmap": "vlag", "vmin": -8, "vmax": 8, "linewidths": 1, "cbar_kws": key}
    sns.heatmap(z.round().astype(int), annot=True, xticklabels=True, ax=ax, **looks)
    label_rows(ax, z.index, offset=0.5)
    ax.tick_params(rotation=0, labelsize=8 if z.shape[1] > 15 else None)
    ax.set(xlabel="function", ylabel="")
    return figure


def _errors(pairs: pd.DataFrame, number: str) -> pd.DataFrame:
    floors = pairs["problem"].map(lambda name: printed.floor(number, name) or 0)
    errors = pairs[["paper_mean", "mean"]].sub(floors, axis=0)
    if TABLES[number].design:
        errors = errors.div(floors, axis=0).clip(lower=LEAST_GAP)
    errors = errors.set_axis(pairs["algorithm"])
    return errors[(errors > 0).all(axis=1)]  # the port's F7 can be negative


def _tile(ax: Axes, x: float, y: float, text: str, matches: bool | None) -> None:
    colour = "#dddddd" if matches is None else SKY if matches else ORANGE
    ax.barh(y, 0.94, 0.9, left=x - 0.47, color=colour)
    ax.text(x, y, text, ha="center", va="center", fontsize=9.5)


def _finish_tiles(figure: Figure, ax: Axes, judge: bool) -> Figure:
    ax.xaxis.tick_top()
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.grid(False)
    key = {f"matches ({rules.LIMIT} or less)": SKY, "does not match": ORANGE} if judge else {}
    title = "Each number is a distance from the paper"
    patches = [Patch(color=colour) for colour in key.values()]
    figure.legend(patches, list(key), title=title, loc="outside lower center", ncols=2)
    return figure
