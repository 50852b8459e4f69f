"""The marks that the lessons' pictures share: planets, the Sun, arrows and bands."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from mkoa.analysis.plots import landscape
from mkoa.analysis.plots._style import BLACK, ORANGE, RED
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

History = list[tuple[np.ndarray, np.ndarray]]  # the planets and their values at each iteration

SUN: dict[str, Any] = {"marker": "*", "ms": 17, "mfc": ORANGE, "mec": BLACK, "ls": "", "zorder": 5}
PLANET: dict[str, Any] = {"marker": "o", "ms": 6, "mfc": "white", "mec": BLACK, "ls": ""}
CANDIDATE: dict[str, Any] = {"s": 22, "color": RED, "marker": "D", "linewidths": 0, "zorder": 4}


def draw_planets(ax: Axes, planets: np.ndarray, values: np.ndarray) -> None:
    ax.plot(*planets.T, label="planets", clip_on=False, **PLANET)
    ax.plot(*planets[values.argmin()], label="Sun", clip_on=False, **SUN)


def star_map(ax: Axes, problem: Problem, planets: np.ndarray, title: str, ink: float = 1) -> None:
    """The planets and their Sun on the landscape, which less `ink` makes paler."""
    landscape(problem, ax).set_title(title)
    ax.images[-1].set_alpha(ink)
    ax.plot(*planets.T, **PLANET, label="planet", clip_on=False)
    ax.plot(*planets[eq.sun_index(problem(planets))], **SUN, label="Sun", clip_on=False)


def named_points(ax: Axes, sun: np.ndarray, points: dict[str, np.ndarray]) -> None:
    """The plane of a worked example: the Sun, and planets with their names beside them."""
    ax.plot(*sun, **SUN)
    ax.plot(*np.transpose(list(points.values())), **PLANET, zorder=4)
    ax.annotate("$X_s$", tuple(sun), (0, -18), textcoords="offset points", ha="center")
    for name, point in points.items():
        offset = (6, -10) if point[0] > sun[0] else (-17, 3)
        ax.annotate(name, tuple(point), offset, textcoords="offset points")
    ax.set(xlabel="$x_1$", ylabel="$x_2$", aspect="equal", xlim=(-10, 10), ylim=(-10, 10))
    ax.set(xticks=range(-10, 11, 5), yticks=range(-10, 11, 5))


def arrow(ax: Axes, start: np.ndarray, step: np.ndarray, colour: str, label: str) -> np.ndarray:
    """Draw a step, and return where it ends."""
    end = start + step
    style = {"arrowstyle": "-|>", "color": colour, "lw": 1.8, "shrinkA": 0, "shrinkB": 0}
    drawn = ax.annotate("", tuple(end), tuple(start), arrowprops=style, annotation_clip=False)
    drawn.set_in_layout(False)
    if drawn.arrow_patch is not None:
        drawn.arrow_patch.set_clip_box(ax.bbox)
    ax.plot([], [], color=colour, lw=1.8, label=label)
    return end


def band(ax: Axes, x: Any, samples: np.ndarray, colour: str, label: str, line: str = "-") -> None:
    """The median of the rows of `samples`, with their middle half shaded."""
    lower, median, upper = np.percentile(samples, [25, 50, 75], axis=0)
    ax.fill_between(x, lower, upper, color=colour, alpha=0.18, linewidth=0)
    ax.plot(x, median, line, color=colour, label=label)
