"""Lesson 8: where a planet can go, with and without the elite centre Xm."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkoa.analysis.plots import _panels as panels
from mkoa.analysis.plots._style import BLACK, RED, SKY
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

_SECOND: dict[str, Any] = marks.SUN | {"marker": "P", "ms": 9}
_CHOSEN: dict[str, Any] = marks.PLANET | {"mfc": BLACK, "ms": 8, "zorder": 6}


def _scene(ax: Axes, planets: np.ndarray, values: np.ndarray) -> None:
    marks.draw_planets(ax, planets, values)
    second = planets[values.argsort(kind="stable")[1]]
    ax.plot(*second, label="second best", **_SECOND)
    ax.set(xlabel="$x_1$", ylabel="$x_2$", box_aspect=1)


def _mark_planet(ax: Axes, x: np.ndarray) -> None:
    ax.plot(*x, label="planet $X_i$", clip_on=False, **_CHOSEN)


def _arrows(ax: Axes, starts: np.ndarray, steps: np.ndarray, colour: str) -> None:
    tails = np.broadcast_to(starts, steps.shape)
    ax.quiver(*tails.T, *steps.T, color=colour, angles="xy", scale_units="xy", scale=1, width=0.005)


def _farthest(planets: np.ndarray, values: np.ndarray) -> int:
    return int(eq.distances(planets, planets[values.argmin()]).argmax())


def triangle(flat: Problem, planets: np.ndarray, guides: np.ndarray) -> Figure:
    """Eq. 38 for one planet and for all."""
    figure, (left, right) = panels.maps(flat, ["one planet", "all planets"])
    values = flat(planets)
    i = _farthest(planets, values)
    corners = planets[[i, *values.argsort(kind="stable")[:2]]]
    left.fill(*corners.T, facecolor="#ffffff88", edgecolor=BLACK)
    _arrows(right, planets, guides - planets, "#22222266")
    for ax, shown in ((left, guides[[i]]), (right, guides)):
        _scene(ax, planets, values)
        _mark_planet(ax, planets[i])
        ax.scatter(*shown.T, label="elite centre $X_m$", **marks.CANDIDATE)
    return panels.legend_below(figure)


def velocities(flat: Problem, planets: np.ndarray, guides: np.ndarray) -> Figure:
    """Eqs. 12 and 36 without the kick: an arrow for each planet that might be drawn."""
    titles = ["far: $X_a - X_i$ becomes $X_m - X_i$", "near: $X_a - X_b$ becomes $X_m - X_b$"]
    figure, (left, right) = panels.titled(titles, 4.3)
    values = flat(planets)
    far = _farthest(planets, values)
    _arrows(left, planets[far], eq.far_velocity(planets[far], planets, 1, 1), SKY)
    _arrows(left, planets[far], eq.far_velocity(planets[far], guides[[far]], 1, 1), RED)
    left.scatter(*guides[far], **(marks.CANDIDATE | {"s": 60}))
    _scene(left, planets, values)
    _mark_planet(left, planets[far])
    near = eq.distances(planets, planets[values.argmin()]).argsort()[1]
    pairs = (planets[:, None] - planets).reshape(-1, 2)[:: 1 + len(planets) ** 2 // 5000]
    right.scatter(*pairs.T, 8, SKY, linewidths=0, label="KOA")
    right.scatter(*(guides[near] - planets).T, label="MKOA", **marks.CANDIDATE)
    right.axhline(0, color=BLACK, linewidth=0.8)
    right.axvline(0, color=BLACK, linewidth=0.8)
    right.set(xlabel="difference in $x_1$", ylabel="difference in $x_2$")
    left.set_box_aspect(None)
    return panels.legend_below(figure, 6)


def landings(flat: Problem, planets: np.ndarray, guides: np.ndarray, h: float) -> Figure:
    """Eqs. 21 and 37: where the distance move can put one planet, if no coordinate is kept."""
    values = flat(planets)
    i = _farthest(planets, values)
    centres = eq.centre(planets[i], planets[values.argmin()], planets[:50])[:, None], guides[i]
    figure, axes = panels.maps(flat, ["KOA (Eq. 21)", "MKOA (Eq. 37)"])
    for ax, centre, size in zip(axes, centres, (5, 22)):
        spots = eq.distance_move(planets[i], centre, planets, h, 0).reshape(-1, 2)
        look = marks.CANDIDATE | {"s": size, "zorder": 2}
        ax.scatter(*spots.T, label="possible trials", **look)
        _scene(ax, planets, values)
        _mark_planet(ax, planets[i])
    return panels.legend_below(figure)


def ratios(table: pd.DataFrame) -> Figure:
    """A bar for each row, whose "diversity" and "error" are KOA4's divided by KOA's."""
    figure, axes = panels.titled(["diversity in the middle of the run", "final error"], 3.8)
    white = {"facecolor": "white", "linewidth": 0, "pad": 1}
    for ax, column in zip(axes, ["diversity", "error"]):
        values = table[column].fillna(1).clip(upper=1e8)  # 0/0 means that both are equal
        ax.bar_label(ax.barh(table.index, values, color=RED), fmt="%.2f", padding=4, bbox=white)
        ax.axvline(1, color=BLACK, linestyle="--", label="the same as KOA")
        ax.set(xlabel="KOA4 divided by KOA", xlim=(0, 1.2 * max(values.max(), 1)))
        ax.grid(False)
        ax.invert_yaxis()
    return panels.legend_below(figure)
