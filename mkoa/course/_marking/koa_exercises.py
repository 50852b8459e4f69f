"""The checks of lessons 1 to 4c."""

import numpy as np

from mkoa.course._exercises import Answer, exercise
from mkoa.course._marking.random_cases import Question, leaves_alone, numbers, try_cases
from mkoa.methods import equations as eq

Generator = np.random.Generator


@exercise
def check_best_so_far(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        values = numbers(rng, 7)
        before = np.append(values[0], values[:-1])
        mistakes = {
            "That is only the final best. Return the best so far after each one.": values.min(),
            "We are minimising: the best fitness is the lowest.": np.maximum.accumulate(values),
            "Compare with the best so far, not with the value before it.": np.minimum(
                values, before
            ),
        }
        return Question({"fitness": values}, np.minimum.accumulate(values), mistakes)

    try_cases(answer, case, "Entry k is the lowest fitness among entries 0 to k.")


@exercise
def check_shrinking_steps(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        first = float(rng.integers(8, 100))
        last = rng.integers(1, 20) / 10
        count = int(rng.integers(3, 7))
        even = np.linspace(first, last, count)
        short = np.geomspace(first, last, count, endpoint=False)
        mistakes = {
            "These shrink by equal amounts. Make them shrink by equal factors.": even,
            "The final step should be `last`: `count` steps have count - 1 gaps.": short,
        }
        arguments = {"first": first, "last": last, "count": count}
        return Question(arguments, np.geomspace(first, last, count), mistakes)

    try_cases(answer, case, "Each step is the one before times the same factor.")


@exercise
def check_keep_better(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets, trials = numbers(rng, 2, 3, rng.integers(2, 4))
        values, trial_values = numbers(rng, 2, 3)
        kept, kept_values = eq.elitism(planets, values, trials, trial_values)
        pooled = eq.best_half(planets, values, trials, trial_values)
        worse = eq.elitism(planets, -values, trials, -trial_values)[0]
        mistakes = {
            "Return two things: the planets, and their fitness.": kept,
            "A planet that moves needs its new fitness too.": (kept, values),
            "A planet moves only if its trial is better.": (trials, trial_values),
            "We are minimising: a lower fitness is better.": (
                worse,
                np.maximum(values, trial_values),
            ),
            "A trial competes only with its own planet, and the rows keep their order.": pooled,
        }
        arguments = {"planets": planets, "fitness": values}
        arguments |= {"trials": trials, "trial_fitness": trial_values}
        return Question(arguments, (kept, kept_values), mistakes)

    hint = "If trial_fitness[i] < fitness[i], take both row i and its fitness from the trial."
    try_cases(answer, case, hint, in_loop=True)


@exercise
def check_rank_masses(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        values = numbers(rng, rng.integers(4, 7))
        beaten = (-values).argsort().argsort()
        total = beaten.sum()
        mistakes = {
            "The counts are right. Now divide by their sum.": beaten,
            "The lowest fitness is the best, and should be the heaviest.": (
                values.argsort().argsort() / total
            ),
            "argsort tells which planet has each rank. You need each planet's rank.": (
                (-values).argsort() / total
            ),
        }
        return Question({"fitness": values}, beaten / total, mistakes)

    try_cases(answer, case, "Count the planets that each one beats, and divide by the total.")


@exercise
def check_half_life(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        gamma = float(rng.integers(2, 30))
        max_iter = int(rng.integers(50, 1000))
        wanted = max_iter * np.log(2) / gamma
        mistakes = {
            "That is the progress t/T. The answer should be in iterations.": wanted / max_iter,
            "Check the sign: the logarithm of 1/2 is negative.": -wanted,
        }
        return Question({"gamma": gamma, "max_iter": max_iter}, wanted, mistakes)

    hint = "Solve exp(-gamma t / T) = 1/2 for t, with the natural logarithm; do not round."
    try_cases(answer, case, hint)


@exercise
def check_pull_all(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        # With N = D, strengths along the wrong axis raise no error, but give a wrong result.
        planets = numbers(rng, 3, rng.integers(2, 4))
        sun = numbers(rng, planets.shape[1])
        u = rng.integers(2, size=planets.shape).astype(float)
        strength = abs(numbers(rng, 3)) / 4
        whole_pull = strength[:, None] * (sun - planets)
        mistakes = {
            "Coordinates where u is 0 should stay as they are.": planets + whole_pull,
            "That is the pull alone. Add it to the planets.": u * whole_pull,
            "The pull points to the Sun: sun - planets.": planets - u * whole_pull,
        }
        arguments = {"planets": planets, "sun": sun, "u": u, "strength": strength}
        return Question(arguments, planets + u * whole_pull, mistakes)

    hint = "Where u is 1, planet i moves the fraction strength[i] of the way to the Sun."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_orbit_period(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        axis, mu, total_mass = rng.integers(1, 50, 3) / 10
        wanted = 2 * np.pi * np.sqrt(axis**3 / (mu * total_mass))
        arguments = {"axis": axis, "mu": mu, "total_mass": total_mass}
        return Question(arguments, wanted, {"That is the square of the period.": wanted**2})

    try_cases(answer, case, "Cube both sides of Eq. 19, with r = 1, and then solve for P.")


@exercise
def check_orbit_move(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets, v = numbers(rng, 2, 3, 2)
        sun = numbers(rng, 2)
        sigma = rng.choice([1, -1], (3, 1))
        u = rng.random((3, 2)) < 0.5
        strength = abs(numbers(rng, 3, 1)) / 4
        wanted = eq.orbit_move(planets, sun, v, sigma, u, strength, 0)
        drifted = planets + sigma * v
        pull = wanted - drifted
        mistakes = {
            "Multiply the velocity by sigma.": planets + v + pull,
            "Sigma multiplies only the velocity, not the pull.": drifted + sigma * pull,
            "The mask U applies only to the pull.": planets + u * sigma * v + pull,
            "The pull points to the Sun: sun - planets.": drifted - pull,
            "Measure the pull from the old position.": drifted + u * strength * (sun - drifted),
        }
        arguments = {"planets": planets, "sun": sun, "v": v}
        arguments |= {"sigma": sigma, "u": u, "strength": strength}
        return Question(arguments, wanted, mistakes)

    try_cases(answer, case, "Add the three terms of Eq. 20.", in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_near_step(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        away, across = numbers(rng, 2, 3, 2)
        kappa, m = rng.integers(1, 10, (2, 3, 1)) / 10
        m_vector = rng.integers(1, 10, (3, 2)) / 10
        u = rng.random((3, 2)) < 0.5
        first = m * away
        second = m_vector * across
        wanted = kappa * np.where(u, first, second)
        mistakes = {
            "U = 1 picks `away`, and U = 0 `across`.": kappa * np.where(u, second, first),
            "A coordinate takes one of the two directions, not both.": kappa * (first + second),
            "Multiply both steps by the speed kappa.": wanted / kappa,
            "`across` is scaled by m_vector, not by m.": kappa * m * np.where(u, away, across),
        }
        arguments = {"away": away, "across": across, "kappa": kappa, "u": u}
        return Question(arguments | {"m": m, "m_vector": m_vector}, wanted, mistakes)

    hint = "`away` is scaled by U M kappa, and `across` by (1 - U) times m_vector times kappa."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_back_in_box(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        trials = numbers(rng, 4, 2)
        low = -1.0 * rng.integers(2, 7, 2)
        high = 1.0 * rng.integers(2, 7, 2)
        redraws = rng.random((4, 1)) < 0.5
        fresh = numbers(rng, 4, 2) / 5
        clipped = trials.clip(low, high)
        outside = clipped != trials
        mistakes = {
            "Where `redraws` is True, replace an outside coordinate from `fresh`.": clipped,
            "A coordinate inside the bounds stays as it is.": np.where(redraws, fresh, clipped),
            "Where `redraws` is False, clip.": np.where(outside, fresh, trials),
            "If `redraws` is True, use `fresh`. If it is False, clip.": np.where(
                outside & ~redraws, fresh, clipped
            ),
        }
        arguments = {"trials": trials, "low": low, "high": high, "redraws": redraws, "fresh": fresh}
        return Question(arguments, np.where(outside & redraws, fresh, clipped), mistakes)

    hint = "Repair only the coordinates that are below `low` or above `high`."
    try_cases(answer, case, hint, in_loop=True)


@exercise
def check_reflect_into_box(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        x = numbers(rng, 4) * rng.choice([1, 10])
        low = -float(rng.integers(1, 6))
        high = float(rng.integers(3, 9))
        width = high - low
        clipped = x.clip(low, high)
        mistakes = {
            "That is clipping. A point 2 outside a bound should end 2 inside it.": clipped,
            "A long jump is reflected many times.": 2 * clipped - x,
            "That wraps round to the other bound. Reflect it instead.": low + (x - low) % width,
        }
        wanted = high - abs((x - low) % (2 * width) - width)
        return Question({"x": x, "low": low, "high": high}, wanted, mistakes)

    try_cases(answer, case, "From 0 to 10, a coordinate of 23 goes to -3 and then to 3.")


@exercise
def check_distance_trial(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 3)
        values = numbers(rng, 4)
        i, a, b = rng.permutation(4)[:3].tolist()
        h = rng.integers(2, 30) / 10
        u1 = rng.integers(2, size=3).astype(float)

        def trial(sun: int, h: float, u1: np.ndarray) -> np.ndarray:
            centre = eq.centre(planets[i], planets[sun], planets[a])
            return eq.distance_move(planets[i], centre, planets[b], h, u1)

        best = eq.sun_index(values)
        mistakes = {
            "The mask is reversed: a 1 keeps the old coordinate.": trial(best, h, 1 - u1),
            "Where u1 is 1, the trial keeps planet i's own coordinate.": trial(best, h, 0 * u1),
            "The Sun is the planet with the lowest fitness.": trial(eq.sun_index(-values), h, u1),
            "The step leads away from planet b: C + h (C - Xb).": trial(best, -h, u1),
            "Multiply C - Xb by the distance factor h.": trial(best, 1, u1),
        }
        arguments = {
            "planets": planets,
            "fitness": values,
            "i": i,
            "a": a,
            "b": b,
            "h": h,
            "u1": u1,
        }
        return Question(arguments, trial(best, h, u1), mistakes)

    hint = "C is the mean of planet i, the Sun and planet a; the target is C + h (C - Xb)."
    try_cases(answer, case, hint)


@exercise
def check_chance_of_winning(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        ours = 1.0 * rng.integers(1, 9, 4)
        theirs = 1.0 * rng.integers(1, 9, rng.integers(3, 6))
        wins = (ours[:, None] < theirs).mean()
        wanted = wins + (ours[:, None] == theirs).mean() / 2
        mistakes = {
            "A tie counts as half a win.": wins,
            "We win when our error is the lower one.": 1 - wanted,
            "Divide by the number of pairs.": wanted * ours.size * theirs.size,
        }
        return Question({"ours": ours, "theirs": theirs}, wanted, mistakes)

    try_cases(answer, case, "Compare each of our runs with every one of theirs.")


@exercise
def check_iterations_within(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        budget = int(rng.integers(200, 2000))
        n = int(rng.integers(10, 40))
        cost = int(rng.choice([n, n + 1, 2 * n]))
        wanted = (budget - n) // cost
        mistakes = {
            "Subtract the initial population first.": budget // cost,
            "Only whole iterations count. Try //.": (budget - n) / cost,
            "That would exceed the budget. Round down.": wanted + 1,
        }
        return Question({"budget": budget, "n": n, "cost": cost}, wanted, mistakes)

    try_cases(answer, case, "The initial population costs n, and each iteration `cost`.")
