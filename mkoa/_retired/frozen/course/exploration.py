"""Lesson 8: where a planet can go, with and without the guide Xm."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mkoa.course import panels, sky
from mkoa.course.tracer import Batch
from mkoa.methods import equations as eq
from mkoa.plots.style import BLACK, RED, SKY
from mkoa.problems.problem import Problem

_SECOND: dict[str, Any] = sky.SUN | {"marker": "P", "ms": 9}
_CHOSEN: dict[str, Any] = sky.PLANET | {"mfc": BLACK, "ms": 8, "zorder": 6}


def guides(batch: Batch) -> np.ndarray:
    """Xm of every planet."""
    return eq.centre(batch.planets, *batch.planets[batch.values.argsort(kind="stable")[:2]])


def _scene(ax: Axes, batch: Batch) -> None:
    panels.draw_planets(ax, batch.planets, batch.values)
    second = batch.planets[batch.values.argsort(kind="stable")[1]]
    ax.plot(*second, label="second best", **_SECOND)
    ax.set(xlabel="$x_1$", ylabel="$x_2$", box_aspect=1)


def _mark_planet(ax: Axes, x: np.ndarray) -> None:
    ax.plot(
        *x,
        label="planet $X_i$",
        clip_on=False,
        **_CHOSEN,
    )


def _arrows(ax: Axes, starts: np.ndarray, steps: np.ndarray, colour: str) -> None:
    tails = np.broadcast_to(starts, steps.shape)
    ax.quiver(*tails.T, *steps.T, color=colour, angles="xy", scale_units="xy", scale=1, width=0.005)


def _farthest(batch: Batch) -> int:
    return int(eq.distances(batch.planets, batch.sun).argmax())


def triangle(flat: Problem, batch: Batch) -> Figure:
    """Eq. 38 for one planet and for all."""
    figure, (left, right) = panels.maps(flat, ["one planet's guide", "every planet's guide"])
    i, centres = _farthest(batch), guides(batch)
    corners = batch.planets[[i, *batch.values.argsort(kind="stable")[:2]]]
    left.fill(*corners.T, facecolor="#ffffff88", edgecolor=BLACK)
    _arrows(right, batch.planets, centres - batch.planets, "#22222266")
    for ax, shown in ((left, centres[[i]]), (right, centres)):
        _scene(ax, batch)
        _mark_planet(ax, batch.planets[i])
        ax.scatter(*shown.T, label="guide $X_m$", **panels.CANDIDATE)
    return sky.legend_below(figure)


def velocities(batch: Batch) -> Figure:
    """Eqs. 12 and 36 without the kick: an arrow for each planet that might be drawn."""
    titles = ["far: $X_a - X_i$ becomes $X_m - X_i$", "near: $X_a - X_b$ becomes $X_m - X_b$"]
    figure, (left, right) = panels.titled(titles, 4.3)
    planets, centres, far = batch.planets, guides(batch), _farthest(batch)
    _arrows(left, planets[far], eq.far_velocity(planets[far], planets, 1, 1), SKY)
    _arrows(left, planets[far], eq.far_velocity(planets[far], centres[[far]], 1, 1), RED)
    left.scatter(*centres[far], **(panels.CANDIDATE | {"s": 60}))
    _scene(left, batch)
    _mark_planet(left, planets[far])
    near = eq.distances(planets, batch.sun).argsort()[1]
    pairs = (planets[:, None] - planets).reshape(-1, 2)[:: 1 + len(planets) ** 2 // 5000]
    right.scatter(*pairs.T, 8, SKY, linewidths=0, label="KOA")
    right.scatter(*(centres[near] - planets).T, label="new exploration", **panels.CANDIDATE)
    right.axhline(0, color=BLACK, linewidth=0.8)
    right.axvline(0, color=BLACK, linewidth=0.8)
    right.set(xlabel="difference in $x_1$", ylabel="difference in $x_2$")
    left.set_box_aspect(None)
    return sky.legend_below(figure, 6)


def landings(flat: Problem, batch: Batch, h: float = 0.5) -> Figure:
    """Eqs. 21 and 37: where the distance move can put one planet, if no coordinate is kept."""
    planets, i = batch.planets, _farthest(batch)
    centres = eq.centre(planets[i], batch.sun, planets[:50])[:, None], guides(batch)[i]
    figure, axes = panels.maps(flat, ["Eq. 21: any $X_a$, any $X_b$", "Eq. 37: $X_m$, any $X_b$"])
    for ax, centre, size in zip(axes, centres, (5, 22)):
        spots = eq.distance_move(planets[i], centre, planets, h, 0).reshape(-1, 2)
        ax.scatter(
            *spots.T, label="possible trials", **(panels.CANDIDATE | {"s": size, "zorder": 2})
        )
        _scene(ax, batch)
        _mark_planet(ax, planets[i])
    return sky.legend_below(figure)
