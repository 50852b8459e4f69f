"""Pictures of landscapes, two simple searches, Fig. 1 and Kepler's laws."""

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import newton

from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots import landscape, legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from mkoa.course._pictures.marks import PLANET, SUN, band
from mkoa.problems import _catalog as catalog
from mkoa.problems._problem import Problem

_KINDS = {4: "a curved valley", 5: "a multimodal bowl", 10: "scattered minima", 22: "a mixture"}
_FAMILIES = {
    "Evolution": ["Genetic algorithm", "Differential evolution", "Coronavirus", "Love evolution"],
    "Swarms": ["Particle swarm", "Ant colony", "Dung beetle", "Nutcracker"],
    "Human activity": ["Teaching and learning", "Political", "Queuing search", "Volleyball league"],
    "Physics": ["Simulated annealing", "Gravitational search", "Energy valley", "Sine cosine"],
}
# The semi-major axis in astronomical units, and the period in years.
_SOLAR_SYSTEM = {
    "Mercury": (0.387, 0.241),
    "Earth": (1.0, 1.0),
    "Mars": (1.52, 1.88),
    "Jupiter": (5.20, 11.9),
    "Saturn": (9.54, 29.4),
    "Neptune": (30.1, 165.0),
}


def map_and_cut(problem: Problem) -> Figure:
    """The landscape from above, and from the side along a line through its lowest ground."""
    figure, (above, side) = side_by_side()
    x1, x2 = np.linspace(problem.bounds[:, 0], problem.bounds[:, 1], 401).T
    grid = np.stack(np.meshgrid(x1, x2), axis=-1)
    values = problem(grid.reshape(-1, 2)).reshape(grid.shape[:2])
    row, column = np.unravel_index(values.argmin(), values.shape)
    landscape(problem, above).set_title("From above: dark is low")
    above.axhline(x2[row], color=RED, linestyle="--")
    side.plot(x1, values[row], color=RED)
    above.plot(x1[column], x2[row], **PLANET)
    side.plot(x1[column], values[row, column], **PLANET, label="the lowest point on the map")
    side.set(xlabel="$x_1$", ylabel="fitness $f$", title="From the side, along the dashed line")
    return legend_below(figure)


def gallery() -> Figure:
    figure, axes = side_by_side(len(_KINDS), height=2.6, sharey=True)
    for ax, (number, kind) in zip(axes, _KINDS.items()):
        landscape(catalog.problem("cec2017", number, dim=2), ax).set_title(f"F{number}: {kind}")
        ax.label_outer()
    return figure


def guesses(problem: Problem, points: np.ndarray) -> Figure:
    """The points of a random search, and its convergence curve."""
    figure, (where, when) = side_by_side()
    errors = np.maximum(problem(points) - problem.optimum, ERROR_FLOOR)
    count = np.arange(1, len(points) + 1)
    landscape(problem, where).set_title("The evaluated points")
    where.plot(*points.T, ".", color=BLACK, ms=3)
    where.plot(*points[errors.argmin()], **PLANET, label="the best point")
    when.plot(count, errors, ".", color=BLACK, ms=3, label="one evaluation")
    when.step(count, np.minimum.accumulate(errors), where="post", color=RED, label="best so far")
    when.set(xlabel="evaluations", ylabel="error", yscale="log", title="Their errors, in order")
    return legend_below(figure)


def climbers(problem: Problem, paths: list[np.ndarray]) -> Figure:
    figure, (where, when) = side_by_side()
    landscape(problem, where).set_title("The path of each hill climber")
    for path in paths:
        where.plot(*path.T, color=RED, lw=1)
        where.plot(*path[0], ".", color=BLACK, label="start")
        where.plot(*path[-1], **PLANET, zorder=3, label="end")
        when.plot(np.maximum(problem(path) - problem.optimum, ERROR_FLOOR), color=RED, lw=0.8)
    when.set(
        xlabel="evaluations", ylabel="error", yscale="log", title="The error of each hill climber"
    )
    return legend_below(figure)


def race(errors: dict[str, np.ndarray]) -> Figure:
    """Each method's error after every evaluation, a row a run."""
    figure, ax = side_by_side(1)
    looks = ((GREY, ":"), (RED, "-"), (GREEN, "-."), (BLUE, "--"))
    for (name, rows), (colour, line) in zip(errors.items(), looks):
        band(ax, np.arange(1, rows.shape[1] + 1), np.maximum(rows, ERROR_FLOOR), colour, name, line)
    ax.set(xlabel="evaluations", ylabel="error of the best point so far", yscale="log")
    ax.set_title("Line: the median. Band: the middle half of the runs")
    return legend_below(figure)


def families() -> Figure:
    """Fig. 1, with KOA added."""
    figure, ax = side_by_side(1, height=3.0)

    def box(x: float, y: float, text: str, colour: str) -> None:
        frame = {"boxstyle": "round,pad=0.5", "fc": "white", "ec": colour, "lw": 2}
        ax.text(x, y, text, ha="center", va="center", weight="bold", bbox=frame)

    box(1.5, 7, "Metaheuristics, by what inspired them", BLACK)
    for x, (family, members) in enumerate(_FAMILIES.items()):
        ax.plot([1.5, 1.5, x, x], [7, 6, 6, 5], color=GREY, lw=1)
        box(x, 5, family, (GREEN, ORANGE, PURPLE, BLUE)[x])
        for row, member in enumerate(members):
            ax.text(x, 3.8 - 0.8 * row, member, ha="center", va="center")
    ax.text(3, 0.6, "Kepler (KOA)", ha="center", va="center", color=RED, weight="bold")
    ax.set(xlim=(-0.5, 3.5), ylim=(0, 7.7))
    ax.set_axis_off()
    return figure


def kepler_laws(eccentricity: float = 0.6) -> Figure:
    """The three laws, for a real orbit with a semi-major axis of 1."""
    figure, (first, second, third) = side_by_side(3, height=3.1)
    e = eccentricity
    time = np.linspace(0, 2 * np.pi, 12 * 40 + 1)
    angle = newton(lambda angle: angle - e * np.sin(angle) - time, np.full_like(time, np.pi))
    x = np.cos(angle)
    y = np.sqrt(1 - e**2) * np.sin(angle)
    for ax, title in ((first, "1. An ellipse"), (second, "2. Equal areas in equal times")):
        ax.plot(x, y, color=BLACK, lw=1)
        ax.plot(e, 0, **SUN)
        ax.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), title=title)
        ax.set_axis_off()
    first.plot([-1, 0], [0, 0], color=BLUE, marker="|")
    first.text(-0.5, -0.15, "$a$", color=BLUE, ha="center")
    first.plot([e, x[100]], [0, y[100]], color=RED)
    first.text((e + x[100]) / 2 + 0.05, y[100] / 2 + 0.05, "$R$", color=RED)
    first.plot(x[100], y[100], **PLANET)
    for start in range(0, 12 * 40, 80):
        part = slice(start, start + 41)
        second.fill([e, *x[part]], [0, *y[part]], color=SKY, alpha=0.6, lw=0)
    second.plot(x[::40], y[::40], **PLANET)

    third.loglog([0.3, 40], [0.3**1.5, 40**1.5], color=GREY, lw=1)
    for name, point in _SOLAR_SYSTEM.items():
        third.plot(*point, **PLANET)
        third.annotate(name, point, (7, -5), textcoords="offset points")
    third.set(xlabel="semi-major axis $a$ (Earth = 1)", ylabel="period $P$ (years)")
    third.set(title=r"3. $P^2$ grows as $a^3$", xlim=(0.2, 200))
    return figure
