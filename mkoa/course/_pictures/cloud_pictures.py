"""Lesson 7: pictures of normal clouds."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import norm

from mkoa.analysis.plots import _panels as panels
from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, PURPLE, RED
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

FIGURE_5 = [(3, 0.5, 0.05), (3, 0.5, 0.1), (3, 1, 0.05)]  # Ex, En, He


def two_draws(widths: np.ndarray, drops: np.ndarray) -> Figure:
    """Eq. 34 for Ex = 0: the widths, and the drops beside a plain normal distribution."""
    en = widths.mean()
    figure, (left, right) = panels.titled(["$z_1$ chooses a width", "$z_2$ chooses a drop"], 3.4)
    left.hist(widths, bins=40, density=True, color=GREY)
    left.set(xlabel="width En′", ylabel="density")
    x = np.linspace(-6 * en, 6 * en, 61)
    right.hist(drops, x, density=True, color=PURPLE, label="cloud")
    right.plot(x, norm.pdf(x, 0, en), color=BLACK, label="normal distribution of width $En$")
    right.set(xlabel="$x - Ex$", ylabel="density (log scale)", yscale="log", ylim=(1e-4 / en, None))
    return panels.legend_below(figure)


def _cloud(ax: Axes, ex: float, en: float, he: float, seed: int) -> None:
    n1, n2 = np.random.default_rng(seed).standard_normal((2, 1500))
    drops = eq.cloud_drop(ex, en, he, n1, n2)
    x = np.linspace(-1, 7, 400)
    ax.scatter(drops, eq.certainty(drops, ex, en + he * n1), 4, PURPLE, linewidths=0, label="drops")
    ax.plot(x, eq.certainty(x, ex, en), color=BLACK, linewidth=0.7, label="the curve for $He = 0$")
    ax.set(xlim=(-1, 7), xlabel="drop $x$", ylabel="certainty $y$")
    ax.set_title(f"Ex = {ex:g}, En = {en:g}, He = {he:g}")


def paper_clouds(seed: int) -> Figure:
    """Fig. 5, on one scale."""
    figure, axes = panels.titled("abc", 3.2)
    for ax, letter, numbers in zip(axes, "abc", FIGURE_5):
        _cloud(ax, *numbers, seed)
        ax.set_title(f"({letter}) {ax.get_title()}")
    return panels.legend_below(figure)


def around_sun(flat: Problem, sun: np.ndarray, drops: np.ndarray) -> Figure:
    """Eq. 35: many of the drops that one iteration might try."""
    better = flat(drops) < flat(sun)
    figure, (ax,) = panels.maps(flat, [f"{better.sum()} of {len(drops)} drops are better"], 4.8)
    corner = (sun - 40).clip(flat.bounds[:, 0], flat.bounds[:, 1] - 80)
    ax.set(xlim=(corner[0], corner[0] + 80), ylim=(corner[1], corner[1] + 80))
    ax.images[0].set_interpolation("bicubic")
    ax.scatter(*drops[~better].T, 5, BLACK, linewidths=0, label="worse drops")
    ax.scatter(*drops[better].T, label="better drops", **(marks.CANDIDATE | {"s": 12}))
    ax.plot(*sun, label="Sun", **(marks.SUN | {"zorder": 1, "alpha": 0.6}))
    return panels.legend_below(figure)


def best_width(widths: np.ndarray, gains: dict[int, np.ndarray]) -> Figure:
    """The improvements at three iterations: a row for each width, and a column for each drop."""
    figure, (left, right) = panels.titled(
        ["how often a drop is better", "how much it improves the Sun"], 3.6
    )
    for (t, rows), colour in zip(gains.items(), [BLUE, GREEN, RED]):
        left.plot(widths, 100 * (rows > 0).mean(axis=1), color=colour, label=f"iteration {t}")
        right.plot(widths, rows.mean(axis=1) / (rows.mean(axis=1).max() or 1), color=colour)
    left.set(xscale="log", xlabel="$En$", ylabel="drops better than the Sun (%)")
    right.set(xscale="log", xlabel="$En$", ylabel="mean improvement (maximum = 1)")
    return panels.legend_below(figure)


def error_by_width(results: pd.DataFrame, widths: list[float]) -> Figure:
    """The final errors of the first algorithm, which has no cloud, and of one for each width."""
    by_problem = results.groupby("problem", sort=False)
    figure, axes = panels.titled([str(problem) for problem, _ in by_problem], 3.6)
    percentages = 100 * np.array(widths)
    for ax, (_, runs) in zip(axes, by_problem):
        plain, *clouds = (errors for _, errors in runs.groupby("algorithm", sort=False)["error"])
        marks.band(ax, percentages, np.transpose([plain] * len(widths)), BLUE, "no cloud", "--")
        marks.band(ax, percentages, np.transpose(clouds), RED, "with a cloud", "o-")
        ax.set(xscale="log", xlabel="initial width (%)", ylabel="final error")
        ax.set_xticks(percentages, [f"{percentage:g}" for percentage in percentages])
        ax.set_ylim(bottom=0)
        ax.minorticks_off()
    figure.suptitle("Line: the median. Band: the middle half of the runs", fontsize="medium")
    return panels.legend_below(figure)
