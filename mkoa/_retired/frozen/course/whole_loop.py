"""The pictures of lesson 4: Eqs. 21 to 25, and whole runs."""

import numpy as np
from matplotlib.figure import Figure

from mkoa.course import sky as marks
from mkoa.course.sky import PLANET, Sky, legend_below, side_by_side
from mkoa.methods import equations as eq
from mkoa.plots.results import ERROR_FLOOR
from mkoa.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from mkoa.problems.problem import Problem


def distance_move(x: np.ndarray, sun: np.ndarray, a: np.ndarray, b: np.ndarray, h: float) -> Figure:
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


def reach(tc: int = 3) -> Figure:
    """Eqs. 24, 23 and 22 over a run, with h in both readings."""
    figure, (exponent, *readings) = side_by_side(3, height=3.3, sharex=True)
    rng, progress = np.random.default_rng(0), np.arange(1500) / 1500
    a2 = eq.cycle(progress, tc)
    eta = eq.reach_exponent(a2, rng.random(a2.size))
    exponent.plot(progress, eta, ".", color=SKY, ms=2, label=r"$\eta$ (Eq. 23)")
    exponent.plot(progress, a2, color=BLACK, label="$a_2$ (Eq. 24)")
    exponent.set(xlabel="progress $t/T$", ylabel=r"$a_2$ and $\eta$", title=f"$T_c$ = {tc}")
    factors = {
        "Printed: uniform $r$": rng.random(a2.size),
        "Code: normal $r$": rng.standard_normal(a2.size),
    }
    for ax, (title, r) in zip(readings, factors.items()):
        ax.semilogy(progress, eq.reach(eta, r), ".", color=RED, ms=2, label="$h$ (Eq. 22)")
        ax.set(xlabel="progress $t/T$", ylabel="reach $h$", ylim=(0.01, 100), title=title)
    return legend_below(figure)


def strays(rng: np.random.Generator) -> Figure:
    """The two ways back into the box from -10 to 10."""
    figure, axes = side_by_side(sharey=True)
    outside = np.array([[14.0, 3], [-4, 13], [-13, -14], [5, -12], [-15, 5]])
    for ax, redraw in zip(axes, (False, True)):
        inside = eq.back_in_box(outside, -10, 10, redraw, rng.random(outside.shape))
        ax.fill([-10, 10, 10, -10], [-10, -10, 10, 10], color=SKY, alpha=0.25, label="the box")
        ax.plot(*outside.T, "x", color=BLACK, label="stray trial")
        for start, end in zip(outside, inside):
            marks.arrow(ax, start, end - start, GREY, "")
        ax.plot(*inside.T, "o", color=RED, label="repaired trial")
        ax.set(xlabel="$x_1$", ylabel="$x_2$", aspect="equal", xlim=(-16, 16), ylim=(-16, 16))
        ax.set_title("Drawn again" if redraw else "Clipped")
    return legend_below(figure)


def elitism(sky: Sky) -> Figure:
    """Eq. 25 in one iteration."""
    figure, axes = side_by_side(height=4.1, sharey=True)
    trials = sky.trials()
    after, _ = eq.elitism(sky.planets, sky.values, trials, sky.problem(trials))
    marks.star_map(axes[0], sky.problem, sky.planets, "Every planet makes a trial", ink=0.3)
    marks.star_map(axes[1], sky.problem, after, "Only those that improve move", ink=0.3)
    for planet, trial, kept in zip(sky.planets, trials, after):
        if (kept != planet).any():
            marks.arrow(axes[0], planet, trial - planet, RED, "accepted")
        else:
            path = np.transpose([planet, trial])
            axes[0].plot(*path, ":x", c=BLACK, lw=0.8, ms=4, markevery=[1], label="rejected")
    return legend_below(figure)


def same_run(mine: np.ndarray, package: np.ndarray) -> Figure:
    """The last values that two runs were given, one over the other."""
    figure, ax = side_by_side(1, height=3)
    last = np.arange(len(package))[-80:]
    ax.plot(last + 1, package[last], ".", color=BLUE, label="mkoa.minimize")
    ax.plot(last + 1, mine[last], **PLANET | {"ms": 8, "mfc": "none", "mec": RED}, label="my_koa")
    ax.set(xlabel="evaluation", ylabel="value", title=f"The last {len(last)} evaluations")
    return legend_below(figure)


def snapshots(problem: Problem, planets: np.ndarray) -> Figure:
    """Four moments of a run; `planets` has shape (T + 1, N, 2)."""
    figure, axes = side_by_side(4, height=2.9, sharey=True)
    for ax, share in zip(axes, (0, 0.1, 0.4, 1)):
        t = round(share * (len(planets) - 1))
        marks.star_map(ax, problem, planets[t], f"$t$ = {t}")
        ax.label_outer()
    return legend_below(figure)


def variants(errors: dict[str, np.ndarray], spreads: dict[str, np.ndarray]) -> Figure:
    """Each variant's error and spread, a row a run and a column an iteration."""
    figure, axes = side_by_side(height=3.8)
    looks = ((BLUE, "-"), (RED, "--"), (ORANGE, "-."), (GREEN, ":"), (PURPLE, "--"))
    names = ("error of the best point so far", "mean distance from the Sun")
    for ax, curves, ylabel in zip(axes, (errors, spreads), names):
        for (name, rows), (colour, line) in zip(curves.items(), looks):
            marks.band(ax, range(rows.shape[1]), np.maximum(rows, ERROR_FLOOR), colour, name, line)
        ax.set(xlabel="iteration $t$", ylabel=ylabel, yscale="log")
    figure.suptitle("The median, and the middle half of the runs", fontsize="medium")
    return legend_below(figure)
