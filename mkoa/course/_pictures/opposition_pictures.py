"""Lesson 6: pictures of opposite points."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mkoa.analysis.plots import _panels as panels
from mkoa.analysis.plots import landscape
from mkoa.analysis.plots._style import BLACK, BLUE, GREY, ORANGE, RED
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem


def _box(ax: Axes, planets: np.ndarray, colour: str = BLACK, label: str = "dynamic bounds") -> None:
    a, b = eq.dynamic_bounds(planets)
    box = Rectangle(tuple(a), *(b - a), fill=False, color=colour, linewidth=1.6, label=label)
    ax.add_patch(box)


def _mirror(ax: Axes, planets: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    opposites = eq.opposite(planets, low, high)
    pairs = list(np.stack([planets, opposites], axis=1))
    ax.add_collection(LineCollection(pairs, colors=BLACK, linewidths=0.5, alpha=0.5))
    ax.plot(*planets.T, label="planets", **marks.PLANET)
    ax.scatter(*opposites.T, label="opposites", **marks.CANDIDATE)
    ax.plot(*(low + high) / 2, "+", ms=11, mew=1.5, color=BLACK, zorder=6, label="middle of bounds")


def plain_mirror(flat: Problem, planets: np.ndarray) -> Figure:
    """Eq. 30: a few planets and their opposites, on the map and by fitness."""
    figure, (left, right) = panels.titled(["Eq. 30 on the map", "the fitness of each pair"], 4.2)
    _mirror(landscape(flat, left), planets, *flat.bounds.T)
    numbers = np.arange(1, len(planets) + 1)
    backing = {"boxstyle": "round,pad=0.15", "color": "white"}  # readable on a dark map
    for number, planet in zip(numbers, planets):
        left.annotate(str(number), planet, (7, 6), textcoords="offset points", bbox=backing)
    own = flat(planets)
    mirrored = flat(eq.opposite(planets, *flat.bounds.T))
    right.vlines(numbers, own, mirrored, GREY)
    right.plot(numbers, own, **marks.PLANET)
    right.scatter(numbers, mirrored, **marks.CANDIDATE)
    right.set(xlabel="planet $i$", ylabel="fitness (lower is better)", xticks=numbers)
    return panels.legend_below(figure)


def shrinking_box(flat: Problem, history: marks.History) -> Figure:
    """Eq. 32 at three moments of a run."""
    moments = [0, len(history) // 3, len(history) - 1]
    figure, axes = panels.maps(flat, [f"iteration {t}" for t in moments], 3.3)
    for ax, t in zip(axes, moments):
        marks.draw_planets(ax, *history[t])
        _box(ax, history[t][0], RED)
    return panels.legend_below(figure)


def two_mirrors(flat: Problem, planets: np.ndarray) -> Figure:
    """The same planets under Eq. 30 and under Eq. 31."""
    figure, (left, right) = panels.maps(flat, ["fixed bounds (Eq. 30)", "dynamic bounds (Eq. 31)"])
    _mirror(left, planets, *flat.bounds.T)
    _mirror(right, planets, *eq.dynamic_bounds(planets))
    _box(right, planets)
    return panels.legend_below(figure)


def selection(own: np.ndarray, mirrored: np.ndarray) -> Figure:
    """Algorithm 2: the errors of the planets and their opposites in order, and the cut."""
    count = len(own)
    errors = np.concatenate([own, mirrored])
    ranks = errors.argsort(kind="stable").argsort() + 1
    figure, ax = plt.subplots(figsize=(7.5, 3.3))
    ax.axvspan(0, count + 0.5, color=ORANGE, alpha=0.15, label="kept")
    ax.plot(ranks[:count], errors[:count], label="planets", **marks.PLANET)
    ax.scatter(ranks[count:], errors[count:], label="opposites", **marks.CANDIDATE)
    ax.set(xlabel="rank among the $2N$ points", ylabel="error", xlim=(0, 2 * count + 1))
    ax.set_title(f"{(ranks[count:] <= count).sum()} of {count} opposites are kept")
    return panels.legend_below(figure)


def survival_curves(shares: dict[str, np.ndarray]) -> Figure:
    """The fraction of opposites kept in each iteration, by Eq. 31 and by Eq. 30."""
    figure, axes = panels.titled(list(shares), 3.3)
    for ax, (moving, fixed) in zip(axes, shares.values()):
        ax.plot(100 * moving, color=RED, label="dynamic bounds (Eq. 31)")
        ax.plot(100 * fixed, "--", color=BLUE, label="fixed bounds (Eq. 30)")
        ax.set(xlabel="iteration $t$", ylabel="opposites kept (%)", ylim=(-2, 100))
    return panels.legend_below(figure)


def two_comparisons(curves: dict[str, dict[str, np.ndarray]], n: int) -> Figure:
    """Each problem's error curves of "KOA", "equal iterations" and "equal evaluations"."""
    figure, axes = plt.subplots(2, len(curves), figsize=(8.6, 5.2), sharey="col", squeeze=False)
    for (top, bottom), (problem, errors) in zip(axes.T, curves.items()):
        looks = [("KOA", BLUE, "KOA", "-"), ("equal iterations", RED, "KOA with opposition", "--")]
        for name, *look in looks:
            marks.band(top, np.arange(errors[name].shape[1]), errors[name], *look)
        for name, cost, (_, *look) in zip(["KOA", "equal evaluations"], (n, 2 * n), looks):
            marks.band(bottom, n + cost * np.arange(errors[name].shape[1]), errors[name], *look)
        top.set(title=problem, xlabel="iterations", yscale="log")
        bottom.set(xlabel="evaluations")
    axes[0, 0].set_ylabel("error, at equal iterations")
    axes[1, 0].set_ylabel("error, at equal evaluations")
    figure.suptitle("Line: the median. Band: the middle half of the runs", fontsize="medium")
    return panels.legend_below(figure)
