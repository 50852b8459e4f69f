"""Rows of titled panels and maps, for the pictures of lessons 5 to 9."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkoa.course import sky
from mkoa.plots.landscape import landscape
from mkoa.plots.style import RED
from mkoa.problems.problem import Problem

CANDIDATE: dict[str, Any] = {"s": 22, "color": RED, "marker": "D", "linewidths": 0, "zorder": 4}


def titled(titles: Sequence[str], height: float = 3.9) -> tuple[Figure, Any]:
    figure, (axes,) = sky.side_by_side(len(titles), height, squeeze=False)
    if len(titles) == 1:
        figure.set_figwidth(height + 0.6)
    for ax, title in zip(axes, titles):
        ax.set_title(title)
    return figure, axes


def maps(flat: Problem, titles: Sequence[str], height: float = 4.2) -> tuple[Figure, Any]:
    figure, axes = titled(titles, height)
    for ax, title in zip(axes, titles):
        landscape(flat, ax).set_title(title, pad=10)  # room for a Sun on the edge
    return figure, axes


def draw_planets(ax: Axes, planets: np.ndarray, values: np.ndarray) -> None:
    ax.plot(*planets.T, label="planets", clip_on=False, **sky.PLANET)
    ax.plot(*planets[values.argmin()], label="Sun", clip_on=False, **sky.SUN)
