"""Pictures for "Start here": what each strategy does, beside its measured effect."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mkoa.analysis.plots import landscape, legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, FIRST_TERM, GREY, RED, SECOND_TERM, SKY
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

_NEW: dict[str, Any] = {"marker": "o", "ms": 5.5, "mfc": RED, "mec": "white", "mew": 0.6, "ls": ""}
_SECOND: dict[str, Any] = marks.SUN | {"mfc": "white"}


def _panels(problem: Problem, titles: Any, counts: pd.Series) -> tuple[Figure, list[Axes]]:
    """Two pale maps, and bars for `counts`: KOA's wins, ties and losses against the strategy."""
    figure, (*maps, bars) = side_by_side(3, height=3.4, width_ratios=[1, 1, 0.85])
    for ax, title in zip(maps, titles):
        landscape(problem, ax).set(title=title, xticks=[], yticks=[])
        ax.images[-1].set_alpha(0.45)
    heights = counts[["losses", "ties", "wins"]].to_numpy(int)
    names = ["better", "no clear\ndifference", "worse"]
    bars.bar_label(bars.bar(names, heights, color=[BLUE, GREY, RED]), size=12, weight="bold")
    bars.set(title="With this strategy, KOA is", ylabel="number of test functions", box_aspect=1.18)
    bars.set(ylim=(0, 1.05 * heights.sum()), yticks=[])
    bars.grid(False)
    return figure, maps


def two_moves(
    named: Mapping[str, np.ndarray], orbit: Mapping[str, Any], distance: Mapping[str, Any]
) -> Figure:
    """Each move's steps, by their labels. `named` has the planet, the Sun and two random ones."""
    figure, (left, right) = side_by_side(height=3.6)
    planet, sun, first, second = named.values()
    right.fill(*np.transpose([planet, sun, first]), color=SKY, alpha=0.25, lw=0)
    right.plot(*np.transpose([second, (planet + sun + first) / 3]), ":", color=GREY)
    left.plot(*np.transpose([first, planet, sun]), ":", color=GREY)
    for ax, title, steps, count in ((left, "orbit", orbit, 3), (right, "distance", distance, 4)):
        for name, point in list(named.items())[:count]:
            ax.plot(*point, **(marks.SUN if point is sun else marks.PLANET))
            _name(ax, point, name, BLACK, (0, 8 if point is first else -19), "center")
        end = planet
        for (label, step), colour in zip(steps.items(), [FIRST_TERM, SECOND_TERM]):
            is_flat = abs(step[0]) > 3 * abs(step[1])
            place = ((0, -16), "center") if is_flat else ((-10, 5), "right")
            _name(ax, end + step / 2, label, colour, *place)
            end = marks.arrow(ax, end, step, colour, "")
        ax.plot(*end, **_NEW)
        _name(ax, end, "trial", RED, (0, 9), "center")
        ax.set(title=f"The {title} move", xlabel="$x_1$", ylabel="$x_2$", xticks=[], yticks=[])
        ax.set(aspect="equal", xlim=(-2.5, 12), ylim=(-1.8, 8.5))
    return figure


def _name(ax: Axes, at: np.ndarray, text: str, colour: str, offset: Any, side: str) -> None:
    ax.annotate(text, tuple(at), offset, textcoords="offset points", color=colour, ha=side)


def starts(problem: Problem, populations: Mapping[str, np.ndarray], counts: pd.Series) -> Figure:
    """Two initial populations, by their titles."""
    figure, maps = _panels(problem, populations, counts)
    for ax, planets in zip(maps, populations.values()):
        ax.plot(*planets.T, label="planet", clip_on=False, **marks.PLANET)
    return legend_below(figure)


def opposition(
    problem: Problem, planets: np.ndarray, opposites: np.ndarray, kept: np.ndarray, counts: Any
) -> Figure:
    """The planets with their opposites, and the points that are `kept`."""
    figure, (before, after) = _panels(problem, ["1. Mirror", "2. Keep the better half"], counts)
    least, most = eq.dynamic_bounds(planets)
    box: dict[str, Any] = {
        "fill": False,
        "ec": BLACK,
        "ls": "--",
        "label": "box around the planets",
    }
    before.add_patch(Rectangle(tuple(least), *(most - least), **box))
    for planet, opposite in zip(planets, opposites):
        before.plot(*np.transpose([planet, opposite]), color=BLACK, lw=0.5, alpha=0.6)
    for points, label, look in ((planets, "planet", marks.PLANET), (opposites, "opposite", _NEW)):
        is_kept = (points[:, None] == kept).all(axis=2).any(axis=1)
        before.plot(*points.T, label=label, clip_on=False, **look)
        after.plot(*points[is_kept].T, clip_on=False, **look)
        after.plot(*points[~is_kept].T, "x", color=BLACK, ms=4, alpha=0.6, label="not kept")
    return legend_below(figure)


def clouds(
    problem: Problem, sun: np.ndarray, drops: Mapping[str, np.ndarray], counts: pd.Series
) -> Figure:
    """Many of the points that the Sun might try, at two moments of a run."""
    figure, maps = _panels(problem, drops, counts)
    reach = 1.2 * max(abs(points - sun).max() for points in drops.values())
    for ax, points in zip(maps, drops.values()):
        ax.plot(*points.T, ".", color=RED, ms=4, alpha=0.7, label="a point that the Sun might try")
        ax.plot(*sun, label="Sun", **marks.SUN)
        ax.set(xlim=sun[0] + [-reach, reach], ylim=sun[1] + [-reach, reach])
    return legend_below(figure)


def centres(
    problem: Problem, planets: np.ndarray, choices: Mapping[str, np.ndarray], counts: pd.Series
) -> Figure:
    """Each planet's centre, for two ways to choose it."""
    figure, maps = _panels(problem, choices, counts)
    sun, second = planets[problem(planets).argsort()[:2]]
    for ax, points in zip(maps, choices.values()):
        for planet, centre in zip(planets, points):
            ax.plot(*np.transpose([planet, centre]), color=RED, lw=0.8, alpha=0.7)
        ax.plot(*planets.T, label="planet", clip_on=False, **marks.PLANET)
        ax.plot(*points.T, label="its centre", **_NEW)
        ax.plot(*sun, label="Sun", clip_on=False, **marks.SUN)
        ax.plot(*second, label="second best", clip_on=False, **_SECOND)
    return legend_below(figure)
