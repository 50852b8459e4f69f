"""A KOA run stopped between iterations, and the marks that lessons 1 to 4 draw it with."""

from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkoa import checks
from mkoa.methods import equations as eq
from mkoa.methods.draws import Draws, draw_as_coded
from mkoa.methods.moves import move_planets
from mkoa.plots.landscape import landscape
from mkoa.plots.style import BLACK, ORANGE
from mkoa.problems import catalog, cec2017
from mkoa.problems.problem import Problem
from mkoa.study.output import say

SUN: dict[str, Any] = {"marker": "*", "ms": 17, "mfc": ORANGE, "mec": BLACK, "ls": "", "zorder": 5}
PLANET: dict[str, Any] = {"marker": "o", "ms": 6, "mfc": "white", "mec": BLACK, "ls": ""}


class Sky(NamedTuple):
    """The state of KOA as an iteration begins, with that iteration's random numbers."""

    problem: Problem
    planets: np.ndarray
    values: np.ndarray
    e: np.ndarray
    periods: np.ndarray
    progress: float
    draws: Draws

    @property
    def sun(self) -> np.ndarray:
        return self.planets[eq.sun_index(self.values)]

    @property
    def r_bar(self) -> np.ndarray:
        return eq.normalise(eq.distances(self.planets, self.sun))

    def trials(self) -> np.ndarray:
        """Where the package's own loop sends the planets."""
        mu, a2 = eq.gravitational_parameter(self.progress), eq.cycle(self.progress)
        best, (low, high) = eq.sun_index(self.values), self.problem.bounds.T.copy()
        return move_planets.current()(
            self.planets, self.values, self.e, self.periods, best, best, mu, a2, low, high,
            self.draws, False, False,
        )  # fmt: skip


def follow(problem: Problem, seed: int, pop_size: int, max_iter: int) -> list[Sky]:
    """Run KOA, and keep the sky of every iteration."""
    n = checks.whole_number("pop_size", pop_size, 2, checks.MAX_POP_SIZE)
    rng, (low, high) = np.random.default_rng(seed), problem.bounds.T
    planets = eq.position(low, high, rng.random((n, problem.dim)))
    e, periods = eq.eccentricity(rng.random(n)), eq.period(rng.standard_normal(n))
    values, skies = problem(planets), []
    for t in range(max_iter):
        draws = draw_as_coded(rng, n, problem.dim)
        skies.append(Sky(problem, planets, values, e, periods, t / max_iter, draws))
        trials = skies[-1].trials()
        planets, values = eq.elitism(planets, values, trials, problem(trials))
    return skies


def flat_problem(function: int) -> Problem:
    """A CEC2017 function with two variables, or F5 in place of one that has no such form."""
    if function not in cec2017.SIMPLE and function not in cec2017.COMPOSITION:
        say(f"*F{function} is not defined for two variables, so the maps show F5.*")
        function = 5
    return catalog.problem("cec2017", function, dim=2)


def side_by_side(count: int = 2, height: float = 3.7, **options: Any) -> tuple[Figure, Any]:
    """A row of panels as wide as the page."""
    return plt.subplots(1, count, figsize=(8.6, height), **options)


def legend_below(figure: Figure, columns: int = 5) -> Figure:
    """One legend for all panels, with each label once."""
    found = [pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels())]
    handles = {label: handle for handle, label in found}
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)
    return figure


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
