"""The inner loop of Algorithms 1 and 3: one trial position for each planet."""

import numpy as np

from mkoa._speed.jit import each, kernel
from mkoa.methods import equations as eq
from mkoa.methods.draws import Draws


@kernel(eq)
def move_planets(
    planets: np.ndarray,
    values: np.ndarray,
    e: np.ndarray,
    periods: np.ndarray,
    best: int,
    second: int,
    mu: float,
    a2: float,
    low: np.ndarray,
    high: np.ndarray,
    d: Draws,
    printed: bool,
    new_exploration: bool,
) -> np.ndarray:
    """Move all planets from the same snapshot. `best` and `second` index the two best planets."""
    sun = planets[best]
    distance = eq.distances(planets, sun)  # Eq. 5
    r_bar = eq.normalise(distance)  # Eq. 6
    shares = eq.masses(values)  # Eq. 10
    sun_mass = d.r_sun_mass * shares[best]  # Eq. 7
    mass = d.r_mass * shares  # Eq. 8
    sun_mass_bar = eq.normalise(sun_mass)
    mass_bar = eq.normalise(mass)

    trials = np.empty(planets.shape)
    mu_in_kappa = mu
    for i in range(len(planets)):
        # Eq. 4, the Sun's pull
        force = eq.gravity(e[i], mu, sun_mass_bar[i], mass_bar[i], r_bar[i], d.r_gravity[i])
        axis = eq.semi_major_axis(periods[i], mu, sun_mass[i] + mass[i], d.r_axis[i])  # Eq. 19
        kappa = eq.orbital_speed(mu_in_kappa, sun_mass[i] + mass[i], distance[i], axis)  # Eq. 14
        m = eq.step_factor(d.r_m[i], d.r4[i])  # Eq. 15
        h = eq.reach(eq.reach_exponent(a2, d.r_eta[i]), d.r_reach[i])  # Eqs. 22 and 23
        near = r_bar[i] <= 0.5 if printed else r_bar[i] < 0.5
        orbits = d.orbits[i]
        sigma = d.sigma_kick[i]  # Eq. 17
        r4 = d.r_velocity[i]
        index_a, index_b, redraw = d.a[i], d.b[i], d.redraws[i]

        for j in each(len(sun)):
            x = planets[i, j]
            a = planets[index_a, j]
            b = planets[index_b, j]
            if new_exploration:  # Eqs. 36 to 38: Xm takes the place of the random planets
                centre = a = anchor = eq.centre(x, sun[j], planets[second, j])
            else:
                centre = eq.centre(x, sun[j], a)
                anchor = b

            if orbits:  # Eq. 12 gives the velocity, and Eq. 20 the move
                if near:
                    m_vector = eq.step_factor(d.r_m_vector[i], d.r5[i, j])  # Eq. 15
                    delta, delta2 = eq.step_sizes(d.u[i, j], m, m_vector, kappa)  # Eq. 13
                    v = eq.near_velocity(x, a, b, anchor, delta, delta2, r4)
                    v += eq.near_kick(r_bar[i], sigma, d.u1[i, j], d.r_kick[i, j], low[j], high[j])
                else:
                    v = eq.far_velocity(x, a, kappa, r4)
                    v += eq.far_kick(
                        r_bar[i], sigma, d.u2[i], d.r_kick[i, j], d.r_far[i], low[j], high[j]
                    )
                y = eq.orbit_move(x, sun[j], v, d.sigma_move[i], d.u[i, j], force, d.r_pull[i])
            else:
                y = eq.distance_move(x, centre, b, h, d.u1[i, j])  # Eq. 21
            trials[i, j] = eq.back_in_box(y, low[j], high[j], redraw, d.r_redraw[i, j])

        # The authors' code keeps mu and M in one variable, so M reaches later planets' kappa.
        if orbits and near and not printed:
            mu_in_kappa = m
    return trials
