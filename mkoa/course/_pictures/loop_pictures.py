"""Pictures of the distance move, elitism and whole runs: Eqs. 21 to 25."""

import numpy as np
from matplotlib.figure import Figure

from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots import legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from mkoa.course._pictures import marks
from mkoa.course._pictures.marks import History
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem


def three_masks(x: np.ndarray, sun: np.ndarray, a: np.ndarray, b: np.ndarray, h: float) -> Figure:
    """Eq. 21 for three masks."""
    figure, axes = side_by_side(3, height=3.4, sharey=True)
    centre = eq.centre(x, sun, a)
    for ax, u1 in zip(axes, ([0, 0], [1, 0], [0, 1])):
        marks.named_points(ax, sun, {"$X_i$": x, "$X_a$": a, "$X_b$": b})
        ax.fill(*np.transpose([x, sun, a]), color=SKY, alpha=0.4, lw=0)
        ax.plot(*np.transpose([b, centre]), ":", color=GREY)
        ax.plot(*centre, "s", color=BLUE, ms=5, label="centre $C$")
        marks.arrow(ax, centre, h * (centre - b), BLUE, "$h\\,(C - X_b)$")
        trial = eq.distance_move(x, centre, b, h, np.array(u1))
        ax.plot(*np.transpose([x, trial]), "--", color=RED, lw=1)
        ax.plot(*trial, "o", color=RED, label="trial $Y_i$", zorder=6)
        ax.set_title(f"$U_1$ = {tuple(u1)}")
        ax.label_outer()
    return legend_below(figure)


def reach_over_a_run(clock: np.ndarray, eta: np.ndarray, h: np.ndarray) -> Figure:
    """Eqs. 24, 23 and 22, at even steps through a run."""
    figure, (left, right) = side_by_side(height=3.3, sharex=True)
    progress = np.arange(len(h)) / len(h)
    left.plot(progress, eta, ".", color=SKY, ms=2, label=r"$\eta$ (Eq. 23)")
    left.plot(progress, clock, color=BLACK, label="$a_2$ (Eq. 24)")
    left.set(xlabel="progress $t/T$", ylabel=r"$a_2$ and $\eta$")
    right.semilogy(progress, h, ".", color=RED, ms=2, label="$h$ (Eq. 22)")
    right.set(xlabel="progress $t/T$", ylabel="distance factor $h$", ylim=(0.01, 100))
    return legend_below(figure)


def strays(rng: np.random.Generator) -> Figure:
    """The two repairs, for bounds of -10 and 10."""
    figure, axes = side_by_side(sharey=True)
    outside = np.array([[14.0, 3], [-4, 13], [-13, -14], [5, -12], [-15, 5]])
    for ax, redraw in zip(axes, (False, True)):
        inside = eq.back_in_box(outside, -10, 10, redraw, rng.random(outside.shape))
        ax.fill([-10, 10, 10, -10], [-10, -10, 10, 10], color=SKY, alpha=0.25, label="search space")
        ax.plot(*outside.T, "x", color=BLACK, label="trial outside the bounds")
        for start, end in zip(outside, inside):
            marks.arrow(ax, start, end - start, GREY, "")
        ax.plot(*inside.T, "o", color=RED, label="repaired trial")
        ax.set(xlabel="$x_1$", ylabel="$x_2$", aspect="equal", xlim=(-16, 16), ylim=(-16, 16))
        ax.set_title("Drawn again at random" if redraw else "Clipped")
    return legend_below(figure)


def snapshots(problem: Problem, history: History) -> Figure:
    """Four moments of a run."""
    figure, axes = side_by_side(4, height=2.9, sharey=True)
    for ax, share in zip(axes, (0, 0.1, 0.4, 1)):
        t = round(share * (len(history) - 1))
        marks.star_map(ax, problem, history[t][0], f"$t$ = {t}")
        ax.label_outer()
    return legend_below(figure)


def variants(errors: dict[str, list[np.ndarray]], spreads: dict[str, list[np.ndarray]]) -> Figure:
    """Each variant's error and diversity, a row a run and a column an iteration."""
    figure, axes = side_by_side(height=3.8)
    looks = ((BLUE, "-"), (RED, "--"), (ORANGE, "-."), (GREEN, ":"), (PURPLE, "--"))
    names = ("error of the best point so far", "diversity")
    for ax, curves, ylabel in zip(axes, (errors, spreads), names):
        for (name, rows), (colour, line) in zip(curves.items(), looks):
            marks.band(ax, range(len(rows[0])), np.maximum(rows, ERROR_FLOOR), colour, name, line)
        ax.set(xlabel="iteration $t$", ylabel=ylabel, yscale="log")
    figure.suptitle("Line: the median. Band: the middle half of the runs", fontsize="medium")
    return legend_below(figure)
