"""The equations of KOA and MKOA, numbered as in Qian et al., Mathematics 2025, 13, 405.

Random numbers are arguments: r is uniform on [0, 1) and n is standard normal. Unless its docstring
gives shapes, a function works on single numbers and on arrays alike.

>>> import numpy as np
>>> from mkoa.methods import equations as eq
>>> eq.masses(np.array([1.0, 3.0, 4.0]))
array([0.75, 0.25, 0.  ])
"""

from math import pi
from typing import Any

import numpy as np

from mkoa._speed import arrays
from mkoa._speed.jit import choose, jitable

EPSILON = 2.0**-52

Numbers = Any  # a number, or an array of them


# Planets, masses and gravity


@jitable
def position(low: Numbers, high: Numbers, r: Numbers) -> Numbers:
    """Eqs. 1 and 29: the point that lies the share r of the way from low to high."""
    return low + r * (high - low)


def eccentricity(r: Numbers) -> Numbers:
    """Eq. 2: an orbit's eccentricity e is a uniform number."""
    return r


def period(n: Numbers) -> Numbers:
    """Eq. 3: an orbit's period is the size of a normal number."""
    return abs(n)


@jitable
def gravity(
    e: Numbers, mu: Numbers, sun_mass: Numbers, mass: Numbers, distance: Numbers, r1: Numbers
) -> Numbers:
    """Eq. 4: the Sun's pull F, from the normalised masses and the normalised distance."""
    return e * mu * sun_mass * mass / (distance**2 + EPSILON) + r1


@jitable
def distances(planets: np.ndarray, sun: np.ndarray) -> np.ndarray:
    """Eq. 5: the distance R from the Sun (D,) to each of the planets (N, D)."""
    return arrays.lengths_from(sun, planets)


@jitable
def normalise(values: np.ndarray) -> np.ndarray:
    """Eq. 6: stretch N numbers to span 0 to 1; all 0 if they are equal."""
    least, most = arrays.extremes(values)
    return (values - least) / (most - least if most > least else 1.0)


@jitable
def masses(values: np.ndarray) -> np.ndarray:
    """Eqs. 7, 8 and 10: each planet's share of the total lead over the worst of N values."""
    lead = arrays.below_worst(values)  # a value that is not finite counts as the worst
    total = arrays.total(lead)
    return lead / total if total > 0 else np.full(len(values), 1 / len(values))


def sun_index(values: np.ndarray) -> int:
    """Eq. 9: the Sun is the planet with the least value."""
    return int(values.argmin())


def gravitational_parameter(progress: Numbers, mu0: float = 0.1, gamma: float = 15) -> Numbers:
    """Eq. 11: mu fades as the progress t/T goes from 0 to 1."""
    return mu0 * np.exp(-gamma * progress)


# Velocity and the orbit move


@jitable
def near_velocity(
    x: Numbers,
    a: Numbers,
    b: Numbers,
    anchor: Numbers,
    delta: Numbers,
    delta2: Numbers,
    r4: Numbers,
) -> Numbers:
    """Eqs. 12 and 36, near the Sun, without the kick. The anchor is Xb in KOA and Xm in MKOA."""
    return delta * (2 * r4 * x - anchor) + delta2 * (a - b)


@jitable
def far_velocity(x: Numbers, a: Numbers, kappa: Numbers, r4: Numbers) -> Numbers:
    """Eqs. 12 and 36, far from the Sun, without the kick: a step towards a."""
    return r4 * kappa * (a - x)


@jitable
def near_kick(
    distance: Numbers, sigma: Numbers, u1: Numbers, r5: Numbers, low: Numbers, high: Numbers
) -> Numbers:
    """Eqs. 12 and 36, near the Sun, last term: a jump on the scale of the box."""
    return (1 - distance) * sigma * u1 * r5 * (high - low)


@jitable
def far_kick(
    distance: Numbers,
    sigma: Numbers,
    u2: Numbers,
    r5: Numbers,
    r3: Numbers,
    low: Numbers,
    high: Numbers,
) -> Numbers:
    """Eqs. 12 and 36, far from the Sun, last term."""
    return (1 - distance) * sigma * u2 * r5 * (r3 * high - low)


@jitable
def step_sizes(u: Numbers, m: Numbers, m_vector: Numbers, kappa: Numbers) -> tuple[Any, Any]:
    """Eq. 13: the mask U gives each coordinate to one of the near velocity's two terms."""
    return u * m * kappa, (1 - u) * m_vector * kappa


@jitable
def orbital_speed(mu: Numbers, total_mass: Numbers, distance: Numbers, axis: Numbers) -> Numbers:
    """Eq. 14: kappa, by the vis-viva equation, from the plain distance R and the axis a."""
    return np.sqrt(mu * total_mass * abs(2 / (distance + EPSILON) - 1 / (axis + EPSILON)))


@jitable
def step_factor(r3: Numbers, r: Numbers) -> Numbers:
    """Eq. 15: M, a random number between r and 1."""
    return r3 * (1 - r) + r


@jitable
def mask(first: Numbers, second: Numbers) -> Numbers:
    """Eqs. 16 and 18: U, U1 and U2 are 1 where one random number exceeds another, else 0."""
    return 1.0 * (first > second)


@jitable
def direction(r4: Numbers) -> Numbers:
    """Eq. 17: sigma, +1 or -1 with equal odds."""
    return 1.0 - 2.0 * (r4 > 0.5)


@jitable
def semi_major_axis(period: Numbers, mu: Numbers, total_mass: Numbers, r3: Numbers) -> Numbers:
    """Eq. 19: the axis a, by Kepler's third law."""
    return r3 * (period**2 * mu * total_mass / (4 * pi**2)) ** (1 / 3)


@jitable
def orbit_move(
    x: Numbers, sun: Numbers, velocity: Numbers, sigma: Numbers, u: Numbers, f: Numbers, r: Numbers
) -> Numbers:
    """Eq. 20: follow the velocity, and fall towards the Sun in the coordinates that U picks."""
    return x + sigma * velocity + u * (f + abs(r)) * (sun - x)


# The distance move and elitism


@jitable
def distance_move(x: Numbers, centre: Numbers, b: Numbers, h: Numbers, u1: Numbers) -> Numbers:
    """Eqs. 21 and 37: keep the coordinates that U1 picks; the others go past the centre.

    The centre is the mean of x, the Sun and a third planet. b is a random planet, and h is Eq. 22.
    """
    return u1 * x + (1 - u1) * (centre + h * (centre - b))


@jitable
def centre(x: Numbers, sun: Numbers, third: Numbers) -> Numbers:
    """Eqs. 21 and 38: the third planet is a random one in KOA, and the second best for Xm."""
    return (x + sun + third) / 3


@jitable
def reach(eta: Numbers, r: Numbers) -> Numbers:
    """Eq. 22: h, how far past the centre the distance move goes."""
    return np.exp(-eta * r)


@jitable
def reach_exponent(a2: Numbers, r4: Numbers) -> Numbers:
    """Eq. 23: eta, a random number between a2 and 1."""
    return (a2 - 1) * r4 + 1


def cycle(progress: Numbers, tc: float = 3) -> Numbers:
    """Eq. 24: a2 falls from -1 to -2, tc times in a run."""
    return -1 - (tc * progress) % 1


@jitable
def back_in_box(x: Numbers, low: Numbers, high: Numbers, redraw: Numbers, r: Numbers) -> Numbers:
    """A coordinate that left the box is drawn again or clipped. From KOA's code; not printed."""
    clipped = choose(x > low, choose(x < high, x, high), low)
    return choose(redraw & (clipped != x), position(low, high, r), clipped)


@jitable
def elitism(
    planets: np.ndarray,
    values: np.ndarray,
    trials: np.ndarray,
    trial_values: np.ndarray,
    ties: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 25: each of N planets moves to its trial only if that is better (or ties, as printed)."""
    better = trial_values <= values if ties else trial_values < values
    kept = arrays.choose_rows(better, trials, planets)
    return kept, arrays.choose_rows(better, trial_values, values)


# MKOA's strategies


def good_point_set(count: int, dim: int) -> np.ndarray:
    """Eq. 26: `count` points of the unit cube, the fractional parts of the multiples of r."""
    return np.outer(np.arange(1, count + 1), good_point(dim)) % 1


def discrepancy_bound(n: Numbers, c: float, epsilon: float) -> Numbers:
    """Eq. 27: the most that the discrepancy of n good points can be; c stands for C(r, epsilon)."""
    return c * n ** (-1.0 + epsilon)


def good_point(dim: int) -> np.ndarray:
    """Eq. 28: r, from the least prime p >= 2D + 3."""
    p = 2 * dim + 3
    while any(p % k == 0 for k in range(2, int(p**0.5) + 1)):
        p += 1
    return 2 * np.cos(2 * pi * np.arange(1, dim + 1) / p)


@jitable
def opposite(x: Numbers, low: Numbers, high: Numbers, r: Numbers = 1.0) -> Numbers:
    """Eqs. 30 and 31: x mirrored in the middle of a box. The factor r is not in the paper."""
    return r * (low + high) - x


@jitable
def dynamic_bounds(planets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 32: the smallest box around the planets (N, D)."""
    return arrays.column_extremes(planets)


@jitable
def best_half(
    planets: np.ndarray, values: np.ndarray, opposites: np.ndarray, opposite_values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Algorithm 2: the best N of the planets and their opposites, in order of value."""
    kept = np.argsort(np.concatenate((values, opposite_values)), kind="mergesort")[: len(planets)]
    return arrays.pick(kept, planets, opposites), arrays.pick(kept, values, opposite_values)


def certainty(x: Numbers, ex: Numbers, width: Numbers) -> Numbers:
    """Eq. 33: how typical of its cloud the drop x is, from 0 to 1. Its own En' is the width."""
    return np.exp(-((x - ex) ** 2) / (2 * width**2))


@jitable
def cloud_drop(ex: Numbers, en: Numbers, he: Numbers, n1: Numbers, n2: Numbers) -> Numbers:
    """Eqs. 34 and 35: a normal number around Ex, whose width En' = En + He n1 is itself random."""
    return ex + (en + he * n1) * n2


def cloud_entropy(progress: float, low: Numbers, high: Numbers) -> Numbers:
    """Our default En, which the paper leaves open: 5% of the box at first, 0 at the end."""
    return 0.05 * (1 - progress) ** 4 * (high - low)
