"""The one kit of panels: grids, rows and maps, and a legend under them."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from mkoa.analysis.plots._landscape import landscape
from mkoa.problems._problem import Problem


def panels(
    count: int, columns: int = 4, size: tuple[float, float] = (2.7, 2.2), **options: Any
) -> tuple[Figure, np.ndarray]:
    """A grid with exactly `count` axes. A small grid gets larger panels."""
    columns = min(columns, count)
    rows = -(-count // columns)
    scale = {1: 2.0, 2: 1.5}.get(count, 1.0)
    figsize = (size[0] * columns * scale, size[1] * rows * scale**0.6 + 0.4)
    options = {"figsize": figsize, "layout": "constrained", **options}
    figure, axes = plt.subplots(rows, columns, squeeze=False, **options)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, axes.ravel()[:count]


def side_by_side(count: int = 2, height: float = 3.7, **options: Any) -> tuple[Figure, Any]:
    """A row of panels as wide as the page."""
    return plt.subplots(1, count, figsize=(8.6, height), **options)


def titled(titles: Sequence[str], height: float = 3.9) -> tuple[Figure, Any]:
    """A row with a panel for each title."""
    figure, (axes,) = side_by_side(len(titles), height, squeeze=False)
    if len(titles) == 1:
        figure.set_figwidth(height + 0.6)
    for ax, title in zip(axes, titles):
        ax.set_title(title)
    return figure, axes


def maps(flat: Problem, titles: Sequence[str], height: float = 4.2) -> tuple[Figure, Any]:
    """A row with the landscape of a two-variable problem in each panel."""
    figure, axes = titled(titles, height)
    for ax, title in zip(axes, titles):
        landscape(flat, ax).set_title(title, pad=10)  # room for a Sun on the edge
    return figure, axes


def legend_below(figure: Figure, columns: int = 5) -> Figure:
    """One legend for all panels, with each label once."""
    found = [pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels())]
    handles = {label: handle for handle, label in found}
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)
    return figure
