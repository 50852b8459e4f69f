"""Lesson 7: pictures of normal clouds."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import norm

from mkoa.course import panels, sky
from mkoa.course.equations import certainty
from mkoa.course.tracer import Batch, Trace
from mkoa.methods import equations as eq
from mkoa.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from mkoa.problems.problem import Problem

FIGURE_5 = [(3, 0.5, 0.05), (3, 0.5, 0.1), (3, 1, 0.05)]  # Ex, En, He


def two_draws(en: float, he: float, seed: int) -> Figure:
    """Eq. 34: the widths, and the drops beside a plain normal distribution."""
    n1, n2 = np.random.default_rng(seed).standard_normal((2, 200_000))
    figure, (left, right) = panels.titled(["first draw: a width", "second draw: a drop"], 3.4)
    left.hist(en + he * n1, bins=40, density=True, color=GREY)
    left.set(xlabel="width En′", ylabel="density")
    x = np.linspace(-6 * en, 6 * en, 61)
    right.hist(eq.cloud_drop(0, en, he, n1, n2), x, density=True, color=PURPLE, label="cloud")
    right.plot(x, norm.pdf(x, 0, en), color=BLACK, label="normal distribution of width $En$")
    right.set(xlabel="$x - Ex$", ylabel="density (log scale)", yscale="log", ylim=(1e-4 / en, None))
    return sky.legend_below(figure)


def _cloud(ax: Axes, ex: float, en: float, he: float, seed: int) -> None:
    n1, n2 = np.random.default_rng(seed).standard_normal((2, 1500))
    drops, x = eq.cloud_drop(ex, en, he, n1, n2), np.linspace(-1, 7, 400)
    ax.scatter(drops, certainty(drops, ex, en + he * n1), 4, PURPLE, linewidths=0, label="drops")
    ax.plot(x, certainty(x, ex, en), color=BLACK, linewidth=0.7, label="the curve for $He = 0$")
    ax.set(xlim=(-1, 7), xlabel="drop $x$", ylabel="certainty $y$")
    ax.set_title(f"Ex = {ex:g}, En = {en:g}, He = {he:g}")


def paper_clouds(seed: int) -> Figure:
    """Fig. 5, on one scale."""
    figure, axes = panels.titled("abc", 3.2)
    for ax, letter, numbers in zip(axes, "abc", FIGURE_5):
        _cloud(ax, *numbers, seed)
        ax.set_title(f"({letter}) {ax.get_title()}")
    return sky.legend_below(figure)


def one_cloud(seed: int, En: float = 1.0, He: float = 0.25) -> Figure:
    """Eq. 33 for any En and He."""
    figure, ax = plt.subplots(figsize=(6.5, 3.4))
    _cloud(ax, 3, En, He, seed)
    return sky.legend_below(figure)


def _drops(problem: Problem, sun: np.ndarray, en: float, he: float, seed: int) -> np.ndarray:
    n1, n2 = np.random.default_rng(seed).standard_normal((2, 400, problem.dim))
    return eq.cloud_drop(sun, en, he, n1, n2).clip(*problem.bounds.T)


def around_sun(flat: Problem, batch: Batch, seed: int, En: float = 10, He: float = 1) -> Figure:
    """Eq. 35: many of the drops that one iteration might try."""
    drops = _drops(flat, batch.sun, En, He, seed)
    better = flat(drops) < batch.values.min()
    figure, (ax,) = panels.maps(flat, [f"{better.sum()} of {len(drops)} drops beat the Sun"], 4.8)
    corner = (batch.sun - 40).clip(flat.bounds[:, 0], flat.bounds[:, 1] - 80)
    ax.set(xlim=(corner[0], corner[0] + 80), ylim=(corner[1], corner[1] + 80))
    ax.images[0].set_interpolation("bicubic")
    ax.scatter(*drops[~better].T, 5, BLACK, linewidths=0, label="worse drops")
    ax.scatter(*drops[better].T, label="better drops", **(panels.CANDIDATE | {"s": 12}))
    ax.plot(*batch.sun, label="Sun", **sky.SUN)
    return sky.legend_below(figure)


def best_width(problem: Problem, run: Trace, seed: int) -> Figure:
    """What a drop achieves at each En, around the Sun of three moments of a run."""
    batches, widths = run.iteration_starts(), np.geomspace(1e-3, 100, 31)
    figure, (left, right) = panels.titled(["how often a drop wins", "how much it gains"], 3.6)
    for t, colour in zip([0, len(batches) // 3, len(batches) - 1], [BLUE, GREEN, RED]):
        drops = [_drops(problem, batches[t].sun, en, 0.1 * en, seed) for en in widths]
        gains = np.maximum(batches[t].values.min() - np.array(list(map(problem, drops))), 0)
        left.plot(widths, 100 * (gains > 0).mean(axis=1), color=colour, label=f"iteration {t}")
        right.plot(widths, gains.mean(axis=1) / (gains.mean(axis=1).max() or 1), color=colour)
    left.set(xscale="log", xlabel="$En$", ylabel="drops that beat the Sun (%)")
    right.set(xscale="log", xlabel="$En$", ylabel="mean gain, as a share of its peak")
    return sky.legend_below(figure)


def schedules(problem: Problem, run: Trace) -> Figure:
    """Three choices of En over a run."""
    spread = [batch.planets.std(axis=0).mean() for batch in run.iteration_starts()]
    decay = [eq.cloud_entropy(t / len(spread), *problem.bounds[0]) for t in range(len(spread))]
    figure, ax = plt.subplots(figsize=(7, 3.2))
    ax.semilogy(decay, color=PURPLE, label='en="decay" (the default)')
    ax.semilogy(spread, "-.", color=ORANGE, label='en="std" (mean over the coordinates)')
    ax.axhline(50, color=BLACK, linestyle=":", label="en=50")
    ax.set(xlabel="iteration $t$", ylabel="$En$", ylim=(1e-4, 200))
    ax.legend()
    return figure
