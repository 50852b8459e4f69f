"""The three designs, drawn to scale (the paper's Figures 9, 11 and 13), and their feasible sets."""

from collections.abc import Sequence
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon, Rectangle, Wedge

from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from mkoa.problems import engineering
from mkoa.problems._problem import Problem

_CONSTRAINTS = {
    "three_bar_truss": ["stress in bar 1", "stress in bar 3", "stress in bar 2"],
    "spring": ["deflection", "shear stress", "surge frequency", "outer diameter"],
    "pressure_vessel": ["shell thickness", "head thickness", "volume", "length"],
}

Point = tuple[float, float]


def truss(x: np.ndarray, load: float | None = 2) -> Figure:
    """The truss with round bars of the areas x, and their cross-sections. `load` is in kN."""
    zoom = np.sqrt(max(1, *x))  # thick bars need more room
    figure, (ax, cut) = plt.subplots(1, 2, figsize=(10, 4.2), width_ratios=[2, 1])
    ax.add_patch(Rectangle((-112, 0), 224, 6, hatch="////", facecolor="white", edgecolor=GREY))
    for k, (area, colour) in enumerate(zip(x[[0, 1, 0]], [BLUE, RED, BLUE])):
        top = 100.0 * (k - 1)
        radius = np.sqrt(area / np.pi)
        _rod(ax, (top, 0), (0, -100), radius, colour)
        ax.text(top * 0.6 + [-22, 3, 4][k], -45, f"bar {k + 1}", color=colour)
        cut.add_patch(Circle((0, -1.3 * k * zoom), radius, color=colour))
        label = f"bar {k + 1}\n$A_{k % 2 + 1}$ = {area:.4f} cm²"
        cut.text(0.7 * zoom, -1.3 * k * zoom, label, va="center")
    arrow = {"arrowstyle": "-|>", "color": BLACK, "lw": 2}
    ax.annotate("", (22, -122), (0, -100), arrowprops=arrow)
    ax.text(25, -122, "load, $Q$" if load is None else f"load, {load:g} kN")
    _dimension(ax, (-100, 13), (0, 13), "100 cm")
    _dimension(ax, (0, 13), (100, 13), "100 cm")
    _dimension(ax, (-120, -100), (-120, 0), "100 cm")
    _frame(ax, (-135, 120), (-130, 25), "cm", "The truss")
    _frame(cut, (-0.8 * zoom, 2.4 * zoom), (-3.4 * zoom, 0.8 * zoom), "cm", "Cross-sections")
    return figure


def spring(x: np.ndarray) -> Figure:
    """The spring from the side. The problem does not fix the pitch; it is drawn as 2 d."""
    wire, coil, turns = x
    figure, ax = plt.subplots(figsize=(9, 4.2))
    pitch = 2 * wire
    halves = np.arange(0, turns + 2, 0.5)
    for start in [*halves[1::2], *halves[::2]]:  # the far halves first
        turn = np.linspace(start, min(start + 0.5, turns + 2), 12)
        path = list(zip(pitch * turn, -coil / 2 * np.cos(2 * np.pi * turn)))
        for a, b in zip(path, path[1:]):
            _rod(ax, a, b, wire / 2, SKY if start % 1 else BLUE)
    length = pitch * (turns + 2)
    edge = coil / 2 + wire
    _dimension(ax, (-2 * wire, -coil / 2), (-2 * wire, coil / 2), f"$D$ = {coil:.4f} in")
    active = f"$N$ = {turns:.2f} active coils, and one more at each end"
    _dimension(ax, (pitch, edge), (length - pitch, edge), active)
    ax.add_patch(Circle((0, -coil / 2), wire / 2, color=RED, zorder=3))
    _pointer(ax, (0, -coil / 2), f"wire, $d$ = {wire:.4f} in", (25, -28))
    _frame(ax, (-4.5 * wire, length + 2 * wire), (-1.5 * edge, 1.4 * edge), "in", "The spring")
    return figure


def vessel(x: np.ndarray) -> Figure:
    """A section through the vessel, and a close view of the joint of head and shell."""
    shell, head, radius, length = x
    figure, (ax, joint) = plt.subplots(1, 2, figsize=(10, 3.4), width_ratios=[2.6, 1])
    for axes in (ax, joint):
        for y in (radius, -radius - shell):
            axes.add_patch(Rectangle((0, y), length, shell, color=BLUE, linewidth=0))
        for centre, angle in [(0, 90), (length, -90)]:
            cap = Wedge((centre, 0), radius + head, angle, angle + 180, width=head)
            axes.add_patch(cap).set(color=RED, linewidth=0)
    outer = radius + max(shell, head)
    near = 3 * max(shell, head, radius / 1000)
    _dimension(ax, (0, 1.15 * outer), (length, 1.15 * outer), f"$L$ = {length:.2f} in")
    _dimension(ax, (length / 2, 0), (length / 2, radius), "$R$")
    ax.text(length / 2 + radius / 10, radius / 2, f"{radius:.2f} in", va="center")
    ax.axhline(0, color=GREY, linewidth=0.8, linestyle="-.")
    margin = 1.2 * outer
    _frame(ax, (-margin, length + margin), (-margin, 1.5 * outer), "in", "The vessel")
    _pointer(joint, (near / 2, radius + shell), f"shell\n$T_s$ = {shell:.4f} in", (-35, 22))
    _pointer(joint, (-near / 4, radius), f"head\n$T_h$ = {head:.4f} in", (-30, -45))
    _frame(joint, (-near, near), (radius - near, radius + near), "in", "The joint")
    return figure


# The two variables drawn, how far their axes reach, and their labels.
_PLANES: dict[str, tuple[list[int], Point, list[str]]] = {
    "three_bar_truss": ([0, 1], (1, 1), ["$A_1$ (cm²)", "$A_2$ (cm²)"]),
    "spring": ([0, 1], (0.075, 0.9), ["wire, $d$ (in)", "coil, $D$ (in)"]),
    "pressure_vessel": ([2, 3], (100, 200), ["radius, $R$ (in)", "length, $L$ (in)"]),
}


def feasible_region(
    name: str, x: np.ndarray, problem: Problem | None = None, meanings: Sequence[str] = ()
) -> Figure:
    """A plane through the design x. In the vessel's, the walls are as thin as each R allows.

    `problem` is your own version of the design `name`, and `meanings` names its constraints.
    The walls of your vessel keep the ratio to R that they have at x, within their bounds.
    """
    own = problem or engineering.build(name)
    drawn, reach, labels = _PLANES[name]
    u, v = np.meshgrid(*map(_axis, own.bounds[drawn], reach, x[drawn]))
    points = np.tile(x.astype(float), (u.size, 1))
    points[:, drawn] = np.column_stack([u.ravel(), v.ravel()])
    if name == "pressure_vessel":
        # A little thicker, so that rounding does not decide whether a point is feasible.
        ratios = x[:2] / x[2] * (1 + 1e-9) if problem else [0.0193, 0.00954]
        points[:, :2] = np.outer(u, ratios).clip(*own.bounds[:2].T)
    parts = [c.as_g(c._values(points, own.vectorized)) for c in own.constraints]
    g = np.hstack(parts).T.reshape(-1, *u.shape)

    figure, ax = plt.subplots(figsize=(7.5, 4.4))
    feasible = (g <= 0).all(axis=0)
    ax.contourf(u, v, feasible, [0.5, 1.5], colors=[GREEN], alpha=0.25)
    costs = own(points).reshape(u.shape)
    ax.clabel(ax.contour(u, v, costs, 8, colors=GREY, linewidths=0.6), fontsize=8)
    key = {
        "feasible" if feasible.any() else "feasible (none seen)": Patch(color=GREEN, alpha=0.25),
        "equal cost": Line2D([], [], c=GREY, lw=0.6),
    }
    looks = zip(cycle([BLUE, ORANGE, PURPLE, BLACK, SKY]), cycle(["-", "--", "-.", ":"]))
    named = dict(enumerate(meanings if problem else _CONSTRAINTS[name]))
    for k, (values, (colour, line)) in enumerate(zip(g, looks)):
        if (values < 0).any() and (values > 0).any():
            ax.contour(u, v, values, [0], colors=colour, linestyles=line)
            label = f"$g_{{{k + 1}}}$ = 0" + (f": {named[k]}" if k in named else "")
            key[label] = ax.plot([], [], line, color=colour)[0]
    is_violated = problem and not (own.constraint_values(x) <= 0).all()
    star = "lowest violation found" if is_violated else "best design found"
    (key[star],) = ax.plot(*x[drawn], "*", c=RED, ms=14, clip_on=False, zorder=5)
    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.grid(False)
    figure.legend(key.values(), key.keys(), loc="outside right upper")
    return figure


def _axis(bounds: np.ndarray, reach: float, value: float) -> np.ndarray:
    """From the lower bound to `reach` or well beyond the value, but not beyond the upper bound."""
    low = min(bounds[0] or 0.001, value)  # the formulas divide by the variables
    high = max(min(bounds[1], max(reach, 1.4 * value)), value)
    return np.linspace(low, max(high, low + 1e-6), 400)


def _rod(ax: Axes, start: Point, end: Point, radius: float, colour: str) -> None:
    """A round-ended bar whose width is in the units of the axes."""
    heading = np.arctan2(end[1] - start[1], end[0] - start[0])
    angles = heading + np.linspace(-np.pi / 2, np.pi / 2, 12)
    cap = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    ax.add_patch(Polygon(np.vstack([end + cap, start - cap]), color=colour, linewidth=0))


def _dimension(ax: Axes, start: Point, end: Point, text: str) -> None:
    arrow = {"arrowstyle": "<->", "color": BLACK, "shrinkA": 0, "shrinkB": 0, "lw": 0.8}
    ax.annotate("", end, start, arrowprops=arrow)
    middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    offset, turn = ((-8, 0), 90) if start[0] == end[0] else ((0, 7), 0)
    ax.annotate(
        text, middle, offset, textcoords="offset points", rotation=turn, ha="center", va="center"
    )


def _pointer(ax: Axes, at: Point, text: str, offset: Point) -> None:
    arrow = {"arrowstyle": "->", "color": BLACK, "lw": 0.8}
    ax.annotate(text, at, offset, textcoords="offset points", arrowprops=arrow)


def _frame(ax: Axes, xlim: Point, ylim: Point, unit: str, title: str) -> None:
    ax.set(xlim=xlim, ylim=ylim, xlabel=f"x ({unit})", ylabel=f"y ({unit})", title=title)
    ax.set_aspect("equal")
    ax.grid(False)
