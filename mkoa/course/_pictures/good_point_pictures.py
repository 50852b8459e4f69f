"""Lesson 5: how evenly a set of points covers the search space."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mkoa.analysis.plots import _panels as panels
from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, ORANGE, RED
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

COLOURS = {"good point set": GREEN, "random": BLUE}


def worst_box(points: np.ndarray) -> tuple[float, np.ndarray]:
    """The exact star discrepancy of distinct points in the unit square, and its box's corner."""
    count = len(points)
    x, y = np.vstack([np.sort(points, axis=0), [1, 1]]).T
    inside = np.zeros((count + 2, count + 2))
    inside[*(points.argsort(axis=0).argsort(axis=0).T + 1)] = 1 / count
    inside = inside.cumsum(axis=0).cumsum(axis=1)
    area = np.outer(x, y)
    gaps = np.maximum(inside[1:, 1:] - area, area - inside[:-1, :-1])  # closed boxes, open boxes
    i, j = np.unravel_index(gaps.argmax(), gaps.shape)
    return float(gaps[i, j]), np.array([x[i], y[j]])


def _square(ax: Axes, points: np.ndarray, colour: str, size: float = 20) -> None:
    ax.scatter(points[:, 0], points[:, 1], size, colour, linewidths=0, zorder=3, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="$x_1$", ylabel="$x_2$", box_aspect=1)


def gaps(points: np.ndarray, cells: int = 5) -> Figure:
    """Random points on a grid, with the empty cells shaded."""
    counts = np.histogramdd(points, bins=cells, range=[(0, 1)] * 2)[0]
    title = f"{len(points)} random points: {(counts == 0).sum()} empty squares"
    figure, (ax,) = panels.titled([title], 3.6)
    for corner in np.argwhere(counts == 0) / cells:
        ax.add_patch(Rectangle(corner, 1 / cells, 1 / cells, color=ORANGE, alpha=0.35, linewidth=0))
    _square(ax, points, BLUE)
    return figure


def stride(s: float = 0.38, count: int = 13) -> Figure:
    """Eq. 26 in one dimension."""
    k = np.arange(1, count + 1)
    stops = np.round(k * s, 12) % 1
    widest = np.diff(np.sort(stops), append=stops.min() + 1).max()
    figure, ax = plt.subplots(figsize=(7, 3.2))
    ax.vlines(stops, 0, k, GREY, linewidth=0.6)
    ax.scatter(stops, k, color=GREEN, zorder=3, clip_on=False)
    ax.scatter(stops, 0 * k, 160, BLACK, marker="|", clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, count + 1), xlabel=r"position $\{ks\}$", ylabel="point number $k$")
    ax.locator_params(axis="y", integer=True)
    ax.set_title(f"s = {s:g}: the widest gap is {widest:.3f} (equal gaps would be {1 / count:.3f})")
    return figure


def recipe() -> Figure:
    """Eq. 28 for D = 2, and the first points that it gives."""
    figure, (left, right) = panels.titled(["Eq. 28 with $p = 7$", "Eq. 26: the first 12 points"])
    corners = 2 * np.exp(2j * np.pi * np.arange(8) / 7)
    left.add_patch(plt.Circle((0, 0), 2, fill=False, color=GREY))
    left.plot(corners.real, corners.imag, "o:", color=GREY)
    left.axhline(0, color=BLACK, linewidth=0.8)
    for j, r in enumerate(eq.good_point(2), start=1):
        left.plot([r, r], [corners[j].imag, 0], "o-", color=RED)
        left.text(r, -0.35, f"$s_{j}$ = {r:.3f}", ha="center")
    left.set(xlabel=r"$2\cos(2\pi j/p)$", ylabel=r"$2\sin(2\pi j/p)$", aspect=1)
    points = eq.good_point_set(12, 2)
    step = eq.good_point(2) % 1
    _square(right, points, GREEN, 40)
    for k, point in enumerate(points, start=1):
        right.annotate(str(k), point, (5, -10), textcoords="offset points")
    for point in points[:4]:  # a line that crosses an edge is drawn leaving and arriving
        for start in ((point - step) % 1, point - step):
            right.plot(*np.array([start, start + step]).T, color=RED, linewidth=1)
    return figure


def starts(flat: Problem, good: np.ndarray, random: np.ndarray) -> Figure:
    """Eq. 29: both initial populations on a landscape."""
    figure, axes = panels.maps(flat, ["good point set (MKOA)", "random (KOA)"])
    for ax, planets in zip(axes, (good, random)):
        marks.draw_planets(ax, planets, flat(planets))
    return panels.legend_below(figure)


def scatters(good: np.ndarray, random: np.ndarray) -> Figure:
    """Figs. 2 and 3."""
    figure, axes = panels.titled(["Fig. 2: good point set", "Fig. 3: random"])
    for ax, points, colour in zip(axes, (good, random), COLOURS.values()):
        _square(ax, points, colour, 10)
    return figure


def histograms(good: np.ndarray, random: np.ndarray) -> Figure:
    """Fig. 4, for the first coordinate."""
    figure, axes = panels.titled(["Fig. 4a: good point set", "Fig. 4b: random"], 2.8)
    axes[1].sharey(axes[0])
    for ax, points, colour in zip(axes, (good, random), COLOURS.values()):
        ax.hist(points[:, 0], bins=10, range=(0, 1), color=colour)
        ax.axhline(len(points) / 10, color=BLACK, linestyle="--", label="perfectly even")
        ax.set(xlabel="$x_1$", ylabel="points in the interval")
    return panels.legend_below(figure)


def worst_boxes(good: np.ndarray, random: np.ndarray) -> Figure:
    """The rectangle that gives each set its discrepancy."""
    figure, axes = panels.titled(list(COLOURS))
    for ax, points, (name, colour) in zip(axes, (good, random), COLOURS.items()):
        gap, corner = worst_box(points)
        ax.add_patch(Rectangle((0, 0), *corner, color=ORANGE, alpha=0.35))
        _square(ax, points, colour)
        ax.set_title(f"{name}: discrepancy {gap:.3f}")
    return figure


def decay(rng: np.random.Generator, epsilon: float = 0.2) -> Figure:
    """Eq. 27, with the least constant that keeps the measured discrepancies under it."""
    n = np.geomspace(10, 1000, 17).astype(int)
    good = np.array([worst_box(eq.good_point_set(k, 2))[0] for k in n])
    random = [np.mean([worst_box(rng.random((k, 2)))[0] for _ in range(5)]) for k in n]
    c = (good / eq.discrepancy_bound(n, 1, epsilon)).max()
    figure, ax = plt.subplots()
    ax.loglog(n, random, "s-", color=BLUE, label="random (mean of 5)")
    ax.loglog(n, good, "o-", color=GREEN, label="good point set")
    label = rf"Eq. 27 with $\varepsilon$ = {epsilon} and $C$ = {c:.2f}"
    ax.loglog(n, eq.discrepancy_bound(n, c, epsilon), "--", color=BLACK, label=label)
    ax.set(xlabel="number of points $N$", ylabel="discrepancy at D = 2")
    ax.set_yticks([0.01, 0.03, 0.1, 0.3], ["0.01", "0.03", "0.1", "0.3"])
    ax.set_xticks([10, 30, 100, 300, 1000], ["10", "30", "100", "300", "1000"])
    ax.minorticks_off()
    ax.legend()
    return figure


def coordinates(count: int = 30, dim: int = 30, j: int = 2) -> Figure:
    """Every coordinate of a good point set, and its projection on coordinates 1 and j."""
    points = eq.good_point_set(count, dim)
    j = min(j, dim)
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), width_ratios=[2, 1])
    columns = np.broadcast_to(np.arange(1, dim + 1), points.shape)
    left.scatter(columns, points, 9, np.where(np.isin(columns, [1, j]), RED, GREEN).ravel())
    left.set(xlabel="coordinate $j$", ylabel="value", title=f"{count} good points, D = {dim}")
    left.locator_params(axis="x", integer=True)
    _square(right, points[:, [0, j - 1]], RED)
    right.set(ylabel=f"$x_{{{j}}}$", title=f"coordinates 1 and {j}")
    return figure


def effect_over_a_run(effects: dict[int, dict[str, list[float]]]) -> Figure:
    """The effect size after each iteration: a panel for each dimension, a line for each problem."""
    figure, axes = panels.titled([f"{dim} variables" for dim in effects])
    for ax, lines in zip(axes, effects.values()):
        for k, line in enumerate(lines.values()):
            ax.plot(line, color=GREY, linewidth=0.9, label="" if k else "one function")
        ax.plot(np.mean(list(lines.values()), axis=0), color=GREEN, linewidth=3, label="mean")
        ax.axhline(0.5, color=BLACK, linestyle="--", label="no difference")
        ax.text(
            0.98, 0.97, "good point set is better", transform=ax.transAxes, ha="right", va="top"
        )
        ax.text(0.98, 0.03, "random is better", transform=ax.transAxes, ha="right")
        ax.set(xlabel="iteration $t$", ylabel="effect size", ylim=(-0.1, 1.1))
    return panels.legend_below(figure)
