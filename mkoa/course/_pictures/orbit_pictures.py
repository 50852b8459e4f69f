"""The pictures of lessons 3 and 3b: Eqs. 12 to 20."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mkoa.analysis.plots import legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from mkoa.course._pictures.marks import PLANET, arrow, named_points, star_map
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem

Example = tuple[dict[str, np.ndarray], np.ndarray, np.ndarray]  # named planets, step and kick


def switches(u: np.ndarray, u1: np.ndarray, u2: np.ndarray, sigma: np.ndarray) -> Figure:
    """Eqs. 16 to 18, a row a planet."""
    dim = u.shape[1]
    figure, axes = side_by_side(4, height=3.5, sharey=True, width_ratios=[dim, dim, 1.2, 1.2])
    shown = {"$U$": u, "$U_1$": u1, "$U_2$": u2, r"$\sigma$": sigma}
    colours = {"−1": ORANGE, "0": "#e8e8e8", "1": BLUE}
    palette = ListedColormap(list(colours.values()))
    for ax, (name, cells) in zip(axes, shown.items()):
        edges = [np.arange(size + 1) - 0.5 for size in cells.shape[::-1]]
        ax.pcolormesh(*edges, 1 * cells, cmap=palette, vmin=-1, vmax=1, ec="white", lw=1)
        ax.set(title=name, xticks=[])
    for ax in axes[:2]:
        ax.set(xlabel="coordinate $j$", xticks=range(dim))
    axes[0].set(ylabel="planet $i$", ylim=(len(u) - 0.5, -0.5))
    keys = [Patch(color=colour) for colour in colours.values()]
    figure.legend(keys, list(colours), loc="outside lower center", ncols=3)
    return figure


def step_factor_histogram(r3: np.ndarray, r4: np.ndarray) -> Figure:
    """Eq. 15."""
    figure, (cloud, counts) = side_by_side(height=3)
    m = eq.step_factor(r3, r4)
    cloud.plot(r4[:600], m[:600], ".", color=BLUE, ms=3)
    cloud.set(xlabel="r′", ylabel="$M$", title="$M$ is never below r′")
    counts.hist(m, bins=20, range=(0, 1), color=SKY)
    counts.set(xlabel="$M$", ylabel="draws", title="So $M$ is often close to 1")
    return figure


def axis(total_mass: float) -> Figure:
    """Eq. 19, with r3 = 1."""
    figure, ax = plt.subplots(figsize=(7, 3.1))
    periods = np.linspace(0, 3, 200)
    for progress, line in ((0, "-"), (0.2, "--"), (0.5, ":")):
        a = eq.semi_major_axis(periods, eq.gravitational_parameter(progress), total_mass, 1)
        ax.plot(periods, a, line, color=BLUE, label=f"$t/T$ = {progress}")
    ax.set(xlabel="period $P$", ylabel="semi-major axis $a$")
    ax.set_title(f"The largest axis ($r$ = 1) for $M_s + m_i$ = {total_mass:g}")
    return legend_below(figure)


def speed(mu: float, total_mass: float, a: float) -> Figure:
    """Eq. 14, inside and beyond the distances that a real orbit reaches."""
    figure, ax = plt.subplots(figsize=(7, 3.4))
    distance = np.geomspace(a / 100, 300, 2000)
    ax.semilogx(distance, eq.orbital_speed(mu, total_mass, distance, a), color=BLUE, lw=2)
    ax.axvspan(distance[0], 2 * a, color=GREEN, alpha=0.15, label="a real orbit stays within $2a$")
    ax.axhline(np.sqrt(mu * total_mass / a), c=RED, ls="--", label="the speed far from the Sun")
    ax.set(xlabel="distance $R$", ylabel=r"speed $\kappa$", xlim=distance[[0, -1]])
    ax.set_title(rf"$\mu$ = {mu:g}, $M_s + m_i$ = {total_mass:g}, $a$ = {a:.2g}")
    return legend_below(figure)


def leak(mu: float, used: np.ndarray, near_orbit: np.ndarray) -> Figure:
    """What Eq. 14 gets for mu in the code reading, planet by planet."""
    figure, ax = plt.subplots(figsize=(7, 3.2))
    ax.plot(used, "o-", color=GREY, mfc="white", mec=BLACK, drawstyle="steps-post", label="planet")
    marked = near_orbit.nonzero()[0]
    ax.plot(marked, used[marked], "o", mfc=RED, mec=BLACK, label="planet that overwrites μ")
    ax.axhline(mu, color=BLUE, linestyle="--", label="μ of Eq. 11")
    ax.set(xlabel="planet $i$, in the order of the loop", ylabel="the number used in Eq. 14")
    ax.set(yscale="log", ylim=(mu / 4, 3))
    return legend_below(figure)


def velocities(sun: np.ndarray, far: Example, near: Example) -> Figure:
    """Both cases of Eq. 12."""
    figure, axes = side_by_side(height=4.2)
    for ax, (points, step, kick), name in zip(axes, (far, near), ("far", "near")):
        x = points["$X_i$"]
        named_points(ax, sun, points)
        arrow(ax, arrow(ax, x, step, BLUE, "step"), kick, PURPLE, "kick")
        arrow(ax, x, step + kick, BLACK, "their sum, the velocity $V_i$")
        ax.set_title(f"A {name} planet")
    return legend_below(figure)


def move(x: np.ndarray, sun: np.ndarray, v: np.ndarray, strength: float) -> Figure:
    """Eq. 20 with sigma = 1 for three masks; `strength` is F + |r|."""
    figure, axes = side_by_side(3, height=3.4, sharey=True)
    for ax, u in zip(axes, ([1, 1], [1, 0], [0, 1])):
        named_points(ax, sun, {"$X_i$": x})
        trial = eq.orbit_move(x, sun, v, 1, np.array(u), strength, 0)
        drifted = arrow(ax, x, v, BLACK, r"velocity $\sigma V$")
        arrow(ax, drifted, trial - drifted, GREEN, "pull")
        ax.plot(*trial, "o", color=RED, ms=5, zorder=6, label="trial $Y_i$")
        ax.set_title(f"$U$ = {tuple(u)}")
        ax.label_outer()
    return legend_below(figure)


def possible_trials(problem: Problem, planets: np.ndarray, trials: np.ndarray) -> Figure:
    """Where the Sun, an inner planet and an outer one may go. `trials` has shape (tries, N, 2)."""
    figure, axes = side_by_side(3, height=3.5, sharey=True)
    r_bar = eq.normalise(eq.distances(planets, planets[eq.sun_index(problem(planets))]))
    for ax, name, wanted in zip(axes, ("The Sun", "Near", "Far"), (0, 0.25, 0.75)):
        i = abs(r_bar - wanted).argmin()
        star_map(ax, problem, planets, rf"{name}: $\bar R$ = {r_bar[i]:.2f}", ink=0.3)
        ax.plot(*trials[:, i].T, ".", c=RED, ms=3 if wanted else 12, label="a trial", clip_on=False)
        ring = PLANET | {"ms": 15, "mfc": "none", "mew": 2, "zorder": 6}
        ax.plot(*planets[i], **ring, label="the planet that moves", clip_on=False)
        ax.label_outer()
    return legend_below(figure)
