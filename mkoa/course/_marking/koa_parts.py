"""The exact checks of KOA's larger parts, which are given their random numbers."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from mkoa.course import _exercises as exercises
from mkoa.course._exercises import Answer, Hint, exercise
from mkoa.course._marking.random_cases import (
    Question,
    bowl,
    check_cost,
    leaves_alone,
    numbers,
    try_cases,
)
from mkoa.methods import equations as eq

Generator = np.random.Generator


def _tenths(rng: Generator, *shape: int) -> np.ndarray:
    return rng.integers(1, 10, shape) / 10


@exercise
def check_gravity(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 2)
        fitness = numbers(rng, 4)
        e, r_force = _tenths(rng, 2, 4, 1)
        r_mass = rng.choice(np.arange(1, 10), (4, 1), replace=False) / 10
        e[fitness.argmin()] = 0  # so that the Sun's own force does not depend on epsilon
        mu = float(rng.integers(1, 9))
        distance = eq.distances(planets, planets[eq.sun_index(fitness)])[:, None]
        mass = eq.masses(fitness)[:, None]

        def result(mass: np.ndarray = mass, r_bar: Any = None, scale: Answer = eq.normalise) -> Any:
            sun_mass = r_mass * mass.max()
            r_bar = eq.normalise(distance) if r_bar is None else r_bar
            force = eq.gravity(e, mu, scale(sun_mass), scale(mass), r_bar, r_force)
            return distance, sun_mass + mass, force

        wanted = result()
        squared_r_bar = eq.normalise(distance) ** 2 + eq.EPSILON
        mistakes = {
            "The masses are reversed. The planet with the lowest fitness is the heaviest.": result(
                mass=eq.masses(-fitness)[:, None]
            ),
            "Eq. 4 uses the normalised distance of Eq. 6.": result(r_bar=distance),
            "Eq. 4 uses normalised masses. Normalise both with Eq. 6.": result(scale=np.array),
            "Normalise the column of the Sun's masses too.": (
                *wanted[:2],
                r_force + e * mu * r_mass * mass.max() * eq.normalise(mass) / squared_r_bar,
            ),
            "The first term of Eq. 4 is missing from the force.": (*wanted[:2], r_force),
            "Add r_force to the force (Eq. 4).": (*wanted[:2], wanted[2] - r_force),
            "Return the distance itself, not the normalised distance.": (
                eq.normalise(distance),
                *wanted[1:],
            ),
            "The total mass is the Sun's mass plus the planet's mass.": (distance, mass, wanted[2]),
        }
        arguments = {"planets": planets, "fitness": fitness, "e": e, "mu": mu}
        return Question(arguments | {"r_mass": r_mass, "r_force": r_force}, wanted, mistakes)

    hint = "The results are the distance (Eq. 5), the total mass (Eqs. 7, 8) and F (Eq. 4)."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)
    arguments = case(exercises.new_rng()).arguments
    if not np.isfinite(answer(*(arguments | {"fitness": np.ones(4)}).values())).all():
        raise Hint(
            "The result is NaN when all planets have the same fitness, because Eq. 8 is then 0/0. "
            "This can happen late in a run. Divide by `total or 1` instead of by `total`."
        )


@exercise
def check_speed(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        distance = 0.1 + abs(numbers(rng, 3, 1))
        total_mass, periods, r = _tenths(rng, 3, 3, 1)
        mu = rng.integers(1, 10) / 10
        axis = eq.semi_major_axis(periods, mu, total_mass, r)
        wanted = eq.orbital_speed(mu, total_mass, distance, axis)
        mistakes = {
            "That is the square of the speed. Take the square root.": wanted**2,
            "Multiply the axis by r (Eq. 19).": eq.orbital_speed(
                mu, total_mass, distance, axis / r
            ),
            "Eq. 19 divides by all of 4 pi^2. Put it in brackets.": eq.orbital_speed(
                mu, total_mass, distance, axis * np.cbrt(np.pi**4)
            ),
            "Eq. 14 subtracts 1/a from 2/R.": eq.orbital_speed(mu, total_mass, distance, -axis),
            "Eq. 19 uses the square of the period.": eq.orbital_speed(
                mu, total_mass, distance, axis / np.cbrt(periods)
            ),
        }
        arguments = {"distance": distance, "total_mass": total_mass, "periods": periods}
        return Question(arguments | {"mu": mu, "r": r}, wanted, mistakes)

    hint = "Compute a with Eq. 19, and then the speed with Eq. 14. Check your brackets and powers."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)
    arguments = case(exercises.new_rng()).arguments
    if not np.isfinite(answer(*(arguments | {"distance": np.zeros((3, 1))}).values())).all():
        raise Hint("The Sun's distance is 0, and its speed is not finite. Add EPSILON to R.")


@exercise
def check_velocity(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        away, across, towards = numbers(rng, 3, 2, 2)
        r_bar = rng.permutation([[rng.integers(0, 5) / 10], [rng.integers(6, 10) / 10]])
        kappa, m, r_step, r_bound = _tenths(rng, 4, 2, 1)
        m_vector, r_kick = _tenths(rng, 2, 2, 2)
        u, u1 = rng.random((2, 2, 2)) < 0.5
        u2 = rng.random((2, 1)) < 0.5
        sigma = rng.choice([1, -1], (2, 1))
        low = -1.0 * rng.integers(1, 9, 2)
        high = 1.0 * rng.integers(1, 9, 2)

        def near_step(u: np.ndarray = u, m: Any = m, m_vector: Any = m_vector) -> np.ndarray:
            delta, delta2 = eq.step_sizes(1.0 * u, m, m_vector, kappa)
            return delta * away + delta2 * across

        def result(near: np.ndarray, kicks: Any = 1, is_near: np.ndarray = r_bar < 0.5) -> Any:
            near_kick = eq.near_kick(r_bar, sigma, u1, r_kick, low, high)
            far_kick = eq.far_kick(r_bar, sigma, u2, r_kick, r_bound, low, high)
            far = r_step * kappa * towards
            return np.where(is_near, near + kicks * near_kick, far + kicks * far_kick)

        step = near_step()
        far_kick_error = (r_bar >= 0.5) * (1 - r_bar) * sigma * u2 * r_kick * (1 - r_bound) * low
        mistakes = {
            "The two cases are swapped. A planet is near if r_bar is below 0.5.": result(
                step, is_near=r_bar >= 0.5
            ),
            "The steps are right. Now add the kicks.": result(step, kicks=0),
            "Multiply both kicks by random.sigma.": result(step, kicks=sigma),
            "Multiply both kicks by 1 - r_bar.": result(step, kicks=1 / (1 - r_bar)),
            "Where U is 1, use `away`. Where U is 0, use `across`.": result(near_step(u=~u)),
            "Multiply `away` by random.m, and `across` by random.m_vector.": result(
                near_step(m=1, m_vector=1)
            ),
            "Multiply `across` by random.m_vector, not by random.m.": result(near_step(m_vector=m)),
            "In the far kick, r multiplies only ub: r * ub - lb.": result(step) + far_kick_error,
            "Multiply the near step by the speed kappa.": result(step / kappa),
        }
        random = SimpleNamespace(u=u, u1=u1, u2=u2, sigma=sigma, m=m, m_vector=m_vector)
        vars(random).update(r_step=r_step, r_kick=r_kick, r_bound=r_bound)
        arguments = {"away": away, "across": across, "towards": towards, "r_bar": r_bar}
        arguments |= {"kappa": kappa, "low": low, "high": high, "random": random}
        return Question(arguments, result(step), mistakes)

    hint = "Find the row that differs. Its r_bar says which case of Eq. 12 to check: near or far."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_distance_move(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets, centre, xb = numbers(rng, 3, 2, 3)
        progress = rng.choice([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
        r = _tenths(rng, 2, 1)
        z = numbers(rng, 2, 1) / 10
        u1 = rng.random((2, 3)) < 0.5
        a2 = eq.cycle(progress)

        def result(a2: Any = a2, sign: int = 1, u1: Any = u1, z: Any = z) -> Any:
            h = eq.reach(eq.reach_exponent(a2, r), z)
            return eq.distance_move(planets, centre, xb, sign * h, 1.0 * u1)

        mistakes = {
            "The mask is reversed. Where u1 is True, keep the old coordinate.": result(u1=~u1),
            "Where u1 is True, the trial keeps the planet's own coordinate.": result(u1=0 * u1),
            "The step points away from Xb: C + h (C - Xb).": result(sign=-1),
            "Multiply C - Xb by the distance factor h.": result(z=0),
            "Check the sign in Eq. 22: h = 1 / exp(eta z).": result(z=-z),
            "a2 has three cycles in a run (Eq. 24): use (3 * progress) % 1.": result(-1 - progress),
        }
        arguments = {"planets": planets, "centre": centre, "xb": xb, "progress": progress}
        return Question(arguments | {"r": r, "z": z, "u1": u1}, result(), mistakes)

    hint = "Compute a2 (Eq. 24), eta (Eq. 23), h (Eq. 22), and then the trial (Eq. 21)."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_selection(answer: Answer) -> None:
    """The student looks for a bug, so the first hint gives only its symptom."""

    def case(rng: Generator) -> Question:
        planets = numbers(rng, 3, 2) / 2
        trials = numbers(rng, 3, 2)
        low, high = np.full(2, -5.0), np.full(2, 5.0)
        fitness = bowl(planets)
        inside = trials.clip(low, high)
        mistakes = {
            "Look at a trial that was outside the bounds. At which point was its fitness "
            "computed?": eq.elitism(planets, fitness, inside, bowl(trials)),
            "A planet is outside the bounds.": eq.elitism(planets, fitness, trials, bowl(trials)),
            "A planet moves only if its trial is better.": (inside, bowl(inside)),
        }
        arguments = {"f": bowl, "planets": planets, "fitness": fitness, "trials": trials}
        wanted = eq.elitism(planets, fitness, inside, bowl(inside))
        return Question(arguments | {"low": low, "high": high}, wanted, mistakes)

    hint = "Clip each trial to the bounds. It replaces its planet if it is better."
    for _ in range(3):  # a clipped trial that wins is a rare case
        try_cases(answer, case, hint, in_loop=True)
    check_cost(answer, case, 3, "evaluate each trial once")
