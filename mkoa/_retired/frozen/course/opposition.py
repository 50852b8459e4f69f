"""Lesson 6: pictures of opposite points."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mkoa.course import panels, sky
from mkoa.course.tracer import Batch, Trace
from mkoa.methods import equations as eq
from mkoa.plots.landscape import landscape
from mkoa.plots.style import BLACK, BLUE, GREY, ORANGE, RED
from mkoa.problems.problem import Problem


def _box(ax: Axes, planets: np.ndarray, colour: str = BLACK, label: str = "Eq. 32's box") -> None:
    a, b = eq.dynamic_bounds(planets)
    ax.add_patch(
        Rectangle(tuple(a), *(b - a), fill=False, color=colour, linewidth=1.6, label=label)
    )


def _mirror(ax: Axes, planets: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    opposites = eq.opposite(planets, low, high)
    pairs = list(np.stack([planets, opposites], axis=1))
    ax.add_collection(LineCollection(pairs, colors=BLACK, linewidths=0.5, alpha=0.5))
    ax.plot(*planets.T, label="planets", **sky.PLANET)
    ax.scatter(*opposites.T, label="opposites", **panels.CANDIDATE)
    ax.plot(*(low + high) / 2, "+", ms=11, mew=1.5, color=BLACK, zorder=6, label="the mirror")


def plain_mirror(flat: Problem, planets: np.ndarray) -> Figure:
    """Eq. 30: a few planets and their opposites, on the map and by value."""
    figure, (left, right) = panels.titled(["Eq. 30 on the map", "the values of each pair"], 4.2)
    _mirror(landscape(flat, left), planets, *flat.bounds.T)
    numbers = np.arange(1, len(planets) + 1)
    for number, planet in zip(numbers, planets):
        left.annotate(str(number), planet, (5, 5), textcoords="offset points")
    own, mirrored = flat(planets), flat(eq.opposite(planets, *flat.bounds.T))
    right.vlines(numbers, own, mirrored, GREY)
    right.plot(numbers, own, **sky.PLANET)
    right.scatter(numbers, mirrored, **panels.CANDIDATE)
    right.set(xlabel="planet $i$", ylabel="value (lower is better)", xticks=numbers)
    return sky.legend_below(figure)


def shrinking_box(flat: Problem, run: Trace) -> Figure:
    """Eq. 32 at three moments of a run."""
    batches = run.iteration_starts()
    moments = [0, len(batches) // 3, len(batches) - 1]
    figure, axes = panels.maps(flat, [f"iteration {t}" for t in moments], 3.3)
    for ax, t in zip(axes, moments):
        panels.draw_planets(ax, batches[t].planets, batches[t].values)
        _box(ax, batches[t].planets, RED)
    return sky.legend_below(figure)


def two_mirrors(flat: Problem, batch: Batch) -> Figure:
    """The same planets under Eq. 30 and under Eq. 31."""
    figure, (left, right) = panels.maps(flat, ["Eq. 30: a fixed mirror", "Eq. 31: a moving mirror"])
    _mirror(left, batch.planets, *flat.bounds.T)
    _mirror(right, batch.planets, *eq.dynamic_bounds(batch.planets))
    _box(right, batch.planets)
    return sky.legend_below(figure)


def selection(batch: Batch, optimum: float) -> Figure:
    """Algorithm 2: the 2N values in order, and the cut."""
    count = len(batch.values)
    errors = np.concatenate([batch.values, batch.candidate_values]) - optimum
    ranks = errors.argsort(kind="stable").argsort() + 1
    figure, ax = plt.subplots(figsize=(7.5, 3.3))
    ax.axvspan(0, count + 0.5, color=ORANGE, alpha=0.15, label="kept")
    ax.plot(ranks[:count], errors[:count], label="planets", **sky.PLANET)
    ax.scatter(ranks[count:], errors[count:], label="opposites", **panels.CANDIDATE)
    ax.set(xlabel="rank among the $2N$ points", ylabel="error", xlim=(0, 2 * count + 1))
    ax.set_title(f"Iteration {batch.iteration}: {batch.kept.sum()} of {count} opposites are kept")
    return sky.legend_below(figure)


def survival(problem: Problem, runs: list[Trace]) -> np.ndarray:
    """The share of opposites kept in each iteration: row 0 by Eq. 31, row 1 had it been Eq. 30."""

    def shares(batch: Batch) -> tuple[float, float]:
        fixed = problem(eq.opposite(batch.planets, *problem.bounds.T))
        return batch.kept.mean(), batch._replace(candidate_values=fixed).kept.mean()

    return np.mean([list(map(shares, run.stage("opposition"))) for run in runs], axis=0).T


def survival_curves(shares: dict[str, np.ndarray]) -> Figure:
    """The results of `survival`, a panel a problem."""
    figure, axes = panels.titled(list(shares), 3.3)
    for ax, (moving, fixed) in zip(axes, shares.values()):
        ax.plot(100 * moving, color=RED, label="Eq. 31: a moving mirror")
        ax.plot(100 * fixed, "--", color=BLUE, label="Eq. 30: a fixed mirror")
        ax.set(xlabel="iteration $t$", ylabel="opposites kept (%)", ylim=(-2, 100))
    return sky.legend_below(figure)


def random_factor(seed: int, centre: int = 60) -> Figure:
    """A tight population around (centre, centre), and its opposites without and with the factor."""
    rng = np.random.default_rng(seed)
    planets = centre + rng.uniform(-10, 10, (30, 2))
    figure, axes = panels.titled(["Eq. 31 as printed", "with a random factor"], 4.1)
    for ax, r in zip(axes, (1.0, rng.random(planets.shape))):
        opposites = eq.opposite(planets, *eq.dynamic_bounds(planets), r)
        ax.plot(*planets.T, label="planets", **sky.PLANET)
        ax.scatter(*opposites.T, label="opposites", **panels.CANDIDATE)
        ax.scatter(0, 0, 130, BLUE, marker="x", zorder=6, label="the origin")
        ax.set(xlim=(-100, 100), ylim=(-100, 100), xlabel="$x_1$", ylabel="$x_2$", box_aspect=1)
    return sky.legend_below(figure)
