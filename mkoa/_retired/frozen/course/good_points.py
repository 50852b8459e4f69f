"""Lesson 5: how evenly a set of points covers a box, in numbers and in pictures."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from mkoa.course import panels, sky
from mkoa.course.equations import discrepancy_bound
from mkoa.methods import equations as eq
from mkoa.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, RED
from mkoa.problems.problem import Problem

COLOURS = {"good point set": GREEN, "random": BLUE}


def designs(count: int, dim: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Four ways to place `count` points in the unit cube."""
    power = int(np.ceil(np.log2(count)))  # SciPy makes Sobol points in powers of two
    return {
        "good point set": eq.good_point_set(count, dim),
        "random": rng.random((count, dim)),
        "Latin hypercube": qmc.LatinHypercube(dim, seed=rng).random(count),
        "Sobol": qmc.Sobol(dim, seed=rng).random_base2(power)[:count],
    }


def worst_box(points: np.ndarray) -> tuple[float, np.ndarray]:
    """The exact star discrepancy of distinct points in the unit square, and its box's corner."""
    count = len(points)
    x, y = np.vstack([np.sort(points, axis=0), [1, 1]]).T
    inside = np.zeros((count + 2, count + 2))
    inside[*(points.argsort(axis=0).argsort(axis=0).T + 1)] = 1 / count
    inside, area = inside.cumsum(axis=0).cumsum(axis=1), np.outer(x, y)
    gaps = np.maximum(inside[1:, 1:] - area, area - inside[:-1, :-1])  # closed boxes, open boxes
    i, j = np.unravel_index(gaps.argmax(), gaps.shape)
    return float(gaps[i, j]), np.array([x[i], y[j]])


def evenness(sizes: list[tuple[int, int]], repeats: int, rng: np.random.Generator) -> pd.DataFrame:
    """For each (N, D) and design: the mean centred discrepancy, and distance to a random target."""
    rows = []
    for count, dim in dict.fromkeys(sizes):
        targets = rng.random((1000, dim))
        for _ in range(repeats):
            for name, points in designs(count, dim, rng).items():
                nearest = cdist(targets, points).min(axis=1).mean()
                rows.append((f"N = {count}, D = {dim}", name, qmc.discrepancy(points), nearest))
    table = pd.DataFrame(rows, columns=["size", "design", "discrepancy", "distance"])
    return table.groupby(["size", "design"], sort=False).mean().unstack(sort=False)


def _square(ax: Axes, points: np.ndarray, colour: str, size: float = 20) -> None:
    ax.scatter(points[:, 0], points[:, 1], size, colour, linewidths=0, zorder=3, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="$x_1$", ylabel="$x_2$", box_aspect=1)


def gaps(points: np.ndarray, cells: int = 5) -> Figure:
    """Random points on a grid, with the empty cells shaded."""
    counts = np.histogramdd(points, bins=cells, range=[(0, 1)] * 2)[0]
    title = f"{len(points)} random points miss {(counts == 0).sum()} of {cells**2} cells"
    figure, (ax,) = panels.titled([title], 3.6)
    for corner in np.argwhere(counts == 0) / cells:
        ax.add_patch(Rectangle(corner, 1 / cells, 1 / cells, color=ORANGE, alpha=0.35, linewidth=0))
    _square(ax, points, BLUE)
    return figure


def stride(r: float = 0.38, count: int = 13) -> Figure:
    """Eq. 26 in one dimension."""
    k = np.arange(1, count + 1)
    stops = np.round(k * r, 12) % 1
    widest = np.diff(np.sort(stops), append=stops.min() + 1).max()
    figure, ax = plt.subplots(figsize=(7, 3.2))
    ax.vlines(stops, 0, k, GREY, linewidth=0.6)
    ax.scatter(stops, k, color=GREEN, zorder=3, clip_on=False)
    ax.scatter(stops, 0 * k, 160, BLACK, marker="|", clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, count + 1), xlabel=r"position $\{kr\}$", ylabel="stride $k$")
    ax.locator_params(axis="y", integer=True)
    ax.set_title(f"r = {r:g}: the widest gap is {widest:.3f} (even spacing: {1 / count:.3f})")
    return figure


def recipe() -> Figure:
    """Eq. 28 for D = 2, and the first points that it gives."""
    figure, (left, right) = panels.titled(["Eq. 28: a circle cut in $p = 7$", "Eq. 26: the walk"])
    corners = 2 * np.exp(2j * np.pi * np.arange(8) / 7)
    left.add_patch(plt.Circle((0, 0), 2, fill=False, color=GREY))
    left.plot(corners.real, corners.imag, "o:", color=GREY)
    left.axhline(0, color=BLACK, linewidth=0.8)
    for j, r in enumerate(eq.good_point(2), start=1):
        left.plot([r, r], [corners[j].imag, 0], "o-", color=RED)
        left.text(r, -0.35, f"$r_{j}$ = {r:.3f}", ha="center")
    left.set(xlabel=r"$2\cos(2\pi j/p)$", ylabel=r"$2\sin(2\pi j/p)$", aspect=1)
    points, step = eq.good_point_set(12, 2), eq.good_point(2) % 1
    _square(right, points, GREEN, 40)
    for k, point in enumerate(points, start=1):
        right.annotate(str(k), point, (5, -10), textcoords="offset points")
    for point in points[:4]:  # a stride that crosses an edge is drawn leaving and arriving
        for start in ((point - step) % 1, point - step):
            right.plot(*np.array([start, start + step]).T, color=RED, linewidth=1)
    return figure


def starts(flat: Problem, count: int, rng: np.random.Generator) -> Figure:
    """Eq. 29: both starting populations on a landscape."""
    figure, axes = panels.maps(flat, ["good point set (MKOA)", "random (KOA)"])
    for ax, shares in zip(axes, designs(count, 2, rng).values()):
        planets = eq.position(flat.bounds[:, 0], flat.bounds[:, 1], shares)
        panels.draw_planets(ax, planets, flat(planets))
    return sky.legend_below(figure)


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
        ax.axhline(len(points) / 10, color=BLACK, linestyle="--", label="a fair share")
        ax.set(xlabel="$x_1$", ylabel="points in the interval")
    return sky.legend_below(figure)


def worst_boxes(good: np.ndarray, random: np.ndarray) -> Figure:
    """The box that each set represents worst."""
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
    c = (good / discrepancy_bound(n, 1, epsilon)).max()
    figure, ax = plt.subplots()
    ax.loglog(n, random, "s-", color=BLUE, label="random (mean of 5)")
    ax.loglog(n, good, "o-", color=GREEN, label="good point set")
    label = rf"Eq. 27 with $\varepsilon$ = {epsilon} and $C$ = {c:.2f}"
    ax.loglog(n, discrepancy_bound(n, c, epsilon), "--", color=BLACK, label=label)
    ax.set(xlabel="number of points $n$", ylabel="discrepancy at D = 2")
    ax.set_yticks([0.01, 0.03, 0.1, 0.3], ["0.01", "0.03", "0.1", "0.3"])
    ax.set_xticks([10, 30, 100, 300, 1000], ["10", "30", "100", "300", "1000"])
    ax.minorticks_off()
    ax.legend()
    return figure


def coordinates(count: int = 30, dim: int = 30, j: int = 2) -> Figure:
    """Every coordinate of a good point set, and its shadow on coordinates 1 and j."""
    points, j = eq.good_point_set(count, dim), min(j, dim)
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), width_ratios=[2, 1])
    columns = np.broadcast_to(np.arange(1, dim + 1), points.shape)
    left.scatter(columns, points, 9, np.where(np.isin(columns, [1, j]), RED, GREEN).ravel())
    left.set(xlabel="coordinate $j$", ylabel="value", title=f"{count} good points, D = {dim}")
    left.locator_params(axis="x", integer=True)
    _square(right, points[:, [0, j - 1]], RED)
    right.set(ylabel=f"$x_{{{j}}}$", title="the two red coordinates")
    return figure
