"""The pictures of lesson 2: Eqs. 1 to 11."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from mkoa.analysis.plots import landscape, legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, GREY, RED, SKY
from mkoa.course._pictures.marks import PLANET, SUN, star_map
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem


def start(problem: Problem, shares: np.ndarray, planets: np.ndarray) -> Figure:
    """Eq. 1."""
    figure, (unit, box) = side_by_side()
    unit.set(xlim=(0, 1), ylim=(0, 1), box_aspect=1, title="Random numbers from 0 to 1")
    unit.set(xlabel="$r$ for variable 1", ylabel="$r$ for variable 2")
    landscape(problem, box).set_title("The same pattern, scaled to the bounds")
    for ax, points in ((unit, shares), (box, planets)):
        ax.plot(*points.T, **PLANET, clip_on=False)
        ax.plot(*points[0], **PLANET | {"mfc": RED}, label="the first planet", clip_on=False)
    return legend_below(figure)


def distance_map(problem: Problem, planets: np.ndarray) -> Figure:
    """Eqs. 5 and 6, for the planets and for a copy a tenth of the size."""
    figure, (where, scale) = side_by_side()
    sun = planets[eq.sun_index(problem(planets))]
    for planet in planets:
        where.plot(*np.transpose([sun, planet]), color=BLACK, lw=0.5)
    star_map(where, problem, planets, "Eq. 5: the length of each line")
    for shrink, colour, name in ((1, BLUE, "these planets"), (10, RED, "ten times closer")):
        distance = np.sort(eq.distances(sun + (planets - sun) / shrink, sun))
        scale.plot(distance, eq.normalise(distance), "o-", color=colour, ms=4, lw=1, label=name)
    scale.set(xlabel="distance $R_i$", ylabel=r"normalised distance $\bar R_i$")
    scale.set_title("Eq. 6: always from 0 to 1")
    return legend_below(figure)


def mass_map(problem: Problem, planets: np.ndarray) -> Figure:
    """Eqs. 7 and 8, without their random factor."""
    figure, (where, line) = side_by_side()
    values = problem(planets)
    mass = eq.masses(values)
    best = eq.sun_index(values)
    landscape(problem, where).set_title("A disc's area shows its mass")
    where.scatter(*planets.T, s=1 + 200 * mass / mass.max(), c="white", ec=BLACK, clip_on=False)
    where.plot(*planets[best], **SUN | {"ms": 11}, label="Sun", clip_on=False)
    line.plot(values, mass, **PLANET, label="planet")
    line.plot(values[best], mass[best], **SUN)
    line.set(xlabel="fitness $f_i$", ylabel="mass $m_i$", title="A better planet is heavier")
    return legend_below(figure)


def fading(mu0: float = 0.1, gamma: float = 15.0) -> Figure:
    """Eq. 11."""
    figure, axes = side_by_side(height=3.1)
    progress = np.linspace(0, 1, 200)
    chosen = rf"$\mu_0$ = {mu0:.3g}, $\gamma$ = {gamma:.3g}"
    for ax, scale in zip(axes, ("linear", "log")):
        ax.plot(progress, eq.gravitational_parameter(progress, mu0, gamma), c=RED, label=chosen)
        ax.plot(
            progress,
            eq.gravitational_parameter(progress),
            ":",
            c=BLACK,
            label="the paper's settings",
        )
        ax.set(xlabel="progress $t/T$", ylabel=r"$\mu$", yscale=scale)
    axes[0].set_title("On a linear scale")
    axes[1].set(ylim=(1e-14, 2), title="On a logarithmic scale")
    return legend_below(figure)


def pull(progress: float = 0.0, mu0: float = 0.1, gamma: float = 15.0) -> Figure:
    """Eq. 4, for a planet whose e and normalised masses are all 0.5."""
    figure, ax = plt.subplots(figsize=(7, 3.4))
    r_bar = np.linspace(0.005, 1, 400)
    mu = eq.gravitational_parameter(progress, mu0, gamma)
    newton = eq.gravity(0.5, mu, 0.5, 0.5, r_bar, r1=0)
    ax.fill_between(r_bar, newton, newton + 1, color=SKY, alpha=0.4, label="$F$, with $r$ added")
    ax.plot(r_bar, newton, color=RED, lw=2, label="Newton's term alone")
    ax.set(xlabel=r"normalised distance $\bar R$", ylabel="force $F$", ylim=(-0.1, 4))
    ax.set_title(rf"$\mu$ = {mu:.2g}, with $e$ and both normalised masses at 0.5")
    return legend_below(figure)


def pull_over_a_run(newton: np.ndarray) -> Figure:
    """Newton's term of Eq. 4, a row an iteration and a column a planet."""
    figure, ax = plt.subplots()
    newton = np.maximum(newton, 1e-16)  # the worst planet's term is 0
    ax.plot(newton.max(axis=1), color=RED, lw=0.8, label="Newton's term: the largest")
    ax.plot(np.median(newton, axis=1), color=BLUE, lw=0.8, label="Newton's term: the median")
    ax.axhline(0.5, color=GREY, linestyle="--", label="the average $r$")
    ax.set(xlabel="iteration $t$", ylabel="part of the force $F$", yscale="log")
    return legend_below(figure)
