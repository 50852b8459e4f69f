"""The random numbers of one KOA iteration, in both readings of the algorithm.

The paper prints a few random numbers that its equations share. The code of KOA's authors draws
most of them afresh at each use. Nearly all that separates the two readings is in this file.
"""

from typing import NamedTuple

import numpy as np

from mkoa._speed.jit import jitable
from mkoa.methods import equations as eq

Numbers = tuple[np.ndarray, np.ndarray, np.ndarray]


class Draws(NamedTuple):
    """One entry a planet, shape (N,), or from `u` on one a coordinate, shape (N, D)."""

    a: np.ndarray  # the index of the planet Xa
    b: np.ndarray  # the index of the planet Xb
    orbits: np.ndarray  # True for the orbit move, False for the distance move
    redraws: np.ndarray  # True to draw a coordinate outside the bounds again, False to clip it
    r_gravity: np.ndarray  # Eq. 4
    r_sun_mass: np.ndarray  # Eq. 7
    r_mass: np.ndarray  # Eq. 8
    r_velocity: np.ndarray  # Eq. 12: r4
    r_far: np.ndarray  # Eq. 12: r3
    r_m: np.ndarray  # Eq. 15: r3 in M
    r_m_vector: np.ndarray  # Eq. 15: r3 in the vector M
    r4: np.ndarray  # Eq. 15
    sigma_kick: np.ndarray  # Eq. 17, for Eq. 12
    sigma_move: np.ndarray  # Eq. 17, for Eq. 20
    u2: np.ndarray  # Eq. 18
    r_axis: np.ndarray  # Eq. 19
    r_pull: np.ndarray  # Eq. 20
    r_reach: np.ndarray  # Eq. 22
    r_eta: np.ndarray  # Eq. 23
    u: np.ndarray  # Eq. 16
    u1: np.ndarray  # Eq. 18
    r5: np.ndarray  # Eq. 15
    r_kick: np.ndarray  # Eq. 12: r5
    r_redraw: np.ndarray  # Eq. 1, for a coordinate that left the box


def roll(rng: np.random.Generator, count: int, dim: int, printed: bool) -> Numbers:
    """A reading's numbers, not yet named: uniform and normal ones a planet, and a coordinate's."""
    uniform, normal, blocks = (10, 0, 3) if printed else (17, 2, 4)
    r = rng.random((uniform, count))
    n = rng.standard_normal((normal, count))
    return r, n, rng.random((blocks, count, dim))


def draw_as_coded(rng: np.random.Generator, count: int, dim: int) -> Draws:
    return as_coded(*roll(rng, count, dim, printed=False))


def draw_as_printed(rng: np.random.Generator, count: int, dim: int) -> Draws:
    return as_printed(*roll(rng, count, dim, printed=True))


@jitable
def as_coded(r: np.ndarray, n: np.ndarray, blocks: np.ndarray) -> Draws:
    """The "code" reading: fresh numbers at each use, and normal ones in Eqs. 20 and 22."""
    count = r.shape[1]
    r5, r6, r_kick, r_redraw = blocks[0], blocks[1], blocks[2], blocks[3]
    partners = (r[:2] * count).astype(np.intp)
    coins = r[2:4] < 0.5
    sigma = eq.direction(r[4:6])
    return Draws(
        a=partners[0],
        b=partners[1],
        orbits=coins[0],
        redraws=coins[1],
        r_gravity=r[6],
        r_sun_mass=r[7],
        r_mass=np.ones(count),
        r_velocity=r[8],
        r_far=r[9],
        r_m=r[10],
        r_m_vector=r[11],
        r4=r[12],
        sigma_kick=sigma[0],
        sigma_move=sigma[1],
        u2=eq.mask(r[13], r[14]),
        r_axis=r[15],
        r_pull=n[0],
        r_reach=n[1],
        r_eta=r[16],
        u=eq.mask(r5, r6),
        u1=eq.mask(r[12].reshape(count, 1), r5),
        r5=r5,
        r_kick=r_kick,
        r_redraw=r_redraw,
    )


def as_printed(r: np.ndarray, n: np.ndarray, blocks: np.ndarray) -> Draws:
    """The "printed" reading: r3, r4, r5 and r6 are drawn once a planet and shared."""
    count = r.shape[1]
    r5, r6, r_redraw = blocks
    partners = (r[:2] * count).astype(np.intp)
    coins = r[2:4] < 0.5
    r1, r2, r3, r4 = r[4:8]
    sigma = eq.direction(r4)
    return Draws(
        a=partners[0],
        b=partners[1],
        orbits=coins[0],
        redraws=coins[1],
        r_gravity=r1,
        r_sun_mass=np.ones(count),
        r_mass=r2,
        r_velocity=r4,
        r_far=r3,
        r_m=r3,
        r_m_vector=r3,
        r4=r4,
        sigma_kick=sigma,
        sigma_move=sigma,
        u2=eq.mask(r3, r4),
        r_axis=r3,
        r_pull=r[8],
        r_reach=r[9],
        r_eta=r4,
        u=eq.mask(r5, r6),
        u1=eq.mask(r5, r4[:, None]),
        r5=r5,
        r_kick=r5,
        r_redraw=r_redraw,
    )
