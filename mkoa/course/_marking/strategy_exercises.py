"""The checks of lessons 5 to 9c."""

import numpy as np
from scipy.stats import ks_2samp, kurtosis

from mkoa.course import _exercises as exercises
from mkoa.course._exercises import Answer, Hint, close, exercise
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


@exercise
def check_good_start(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        n = int(rng.integers(2, 5))
        dim = int(rng.choice([2, 3, 4, 6, 11]))
        low = -1.0 * rng.integers(1, 9, dim)
        high = 1.0 * rng.integers(1, 9, dim)
        fractions = eq.good_point_set(n, dim)
        increments = eq.good_point(dim)
        unprimed = 2 * np.cos(2 * np.pi * np.arange(1, dim + 1) / (2 * dim + 3))
        k = np.arange(1, n + 1)[:, None]
        wrong_fractions = {
            "Count the planets from k = 1, not from 0.": (k - 1) * increments % 1,
            "Keep only the fractional part, with % 1.": k * increments,
            "2D + 3 need not be prime. Go up to the next prime.": k * unprimed % 1,
        }
        mistakes = {hint: eq.position(low, high, wrong) for hint, wrong in wrong_fractions.items()}
        mistakes["Those are between 0 and 1. Scale them to the bounds (Eq. 29)."] = fractions
        wanted = eq.position(low, high, fractions)
        return Question({"n": n, "low": low, "high": high}, wanted, mistakes)

    hint = "Planet k is low + ((k * increments) % 1) * (high - low)."
    try_cases(answer, case, hint, in_loop=True)


@exercise
def check_empty_cells(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        points = (rng.integers(100, size=(5, 2)) + 0.3) / 100
        cells = int(rng.integers(2, 5))
        taken = len(np.unique((points * cells).astype(int), axis=0))
        mistakes = {
            "That is the number of cells that hold a point. Count the others.": taken,
            "Several points may share a cell: count each cell once.": cells**2 - len(points),
        }
        return Question({"points": points, "cells": cells}, cells**2 - taken, mistakes)

    hint = "The grid covers the unit square. A point's cell is `(point * cells).astype(int)`."
    try_cases(answer, case, hint)


@exercise
def check_shifted_good_points(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        count = int(rng.integers(3, 6))
        shift = rng.integers(1, 10, rng.integers(2, 4)) / 10
        moved = eq.good_point_set(count, len(shift)) + shift
        mistakes = {
            "Some coordinates are above 1. Keep the fractional part, with `% 1`.": moved,
            "Clipping puts many points on the bound. Use `% 1` instead.": moved.clip(0, 1),
        }
        return Question({"count": count, "shift": shift}, moved % 1, mistakes)

    try_cases(answer, case, "Add the shift to the good point set, and keep the fractional part.")


@exercise
def check_oppose(answer: Answer) -> None:
    def in_order(*arguments: np.ndarray) -> object:
        """Any order of the survivors is right."""
        got = answer(*arguments)
        if isinstance(got, tuple) and [np.shape(part) for part in got] == [(4, 2), (4,)]:
            order = np.argsort(got[1], kind="stable")
            return tuple(part[order] if isinstance(part, np.ndarray) else part for part in got)
        return got

    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 2)
        values = bowl(planets)
        opposites = eq.opposite(planets, *eq.dynamic_bounds(planets))
        one_box = eq.opposite(planets, planets.min(), planets.max())
        wanted = eq.best_half(planets, values, opposites, bowl(opposites))
        pairwise, pairwise_values = eq.elitism(planets, values, opposites, bowl(opposites))
        order = pairwise_values.argsort()
        mistakes = {
            "Return two things: the planets, and their fitness.": wanted[0],
            "Sort all 2N points together. Do not compare them in pairs.": (
                pairwise[order],
                pairwise_values[order],
            ),
            "Each coordinate has bounds of its own: use `axis=0`.": (
                eq.best_half(planets, values, one_box, bowl(one_box))
            ),
        }
        return Question({"f": bowl, "planets": planets, "fitness": values}, wanted, mistakes)

    hint = "Compute the opposites (Eqs. 31, 32), evaluate them, and keep the best N of 2N."
    try_cases(in_order, case, hint, in_loop=True)
    check_cost(answer, case, 4, "evaluate only the opposites")


@exercise
def check_centroid_opposites(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 2)
        centroid = planets.mean(axis=0)
        mistakes = {
            "That is centroid - planet. Add it to the planet two times.": centroid - planets,
            "Each coordinate has a mean of its own: use `axis=0`.": 2 * planets.mean() - planets,
            "That is Eq. 31. Use the mean.": eq.opposite(planets, *eq.dynamic_bounds(planets)),
        }
        return Question({"planets": planets}, 2 * centroid - planets, mistakes)

    try_cases(answer, case, "The centroid must lie halfway between each planet and its opposite.")


@exercise
def check_surviving_opposites(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        values, opposite_values = numbers(rng, 2, 5)
        kept = (np.append(values, opposite_values).argsort()[:5] >= 5).sum()
        pairwise = (opposite_values < values).sum()
        mistakes = {
            "That is the number of planets that stay. Count the opposites.": 5 - kept,
            "An opposite competes with all 2N points, not only with its own planet.": pairwise,
        }
        return Question({"fitness": values, "opposite_fitness": opposite_values}, kept, mistakes)

    try_cases(answer, case, "Sort all 2N points, and count the opposites among the first N.")


@exercise
def check_cloud_generator(answer: Answer) -> None:
    rng = exercises.new_rng()
    count = 200_000
    ex, en = rng.integers(2, 6, 2).astype(float)
    he = en / 2
    drops = answer(ex, en, he, count, rng)
    if not close(drops, drops) or np.shape(drops) != (count,):
        raise Hint("Return an array of `count` drops.")
    right = eq.cloud_drop(ex, en, he, *rng.standard_normal((2, count)))
    given = f"\n  ex = {ex}, en = {en}, he = {he}"
    measures: list[tuple[Answer, str, float, str]] = [
        (np.mean, "mean", 0.05 * en, "The drops should be centred on Ex."),
        (
            np.std,
            "deviation",
            0.03 * en,
            "En' has mean En and deviation He; neither is a variance.",
        ),
        (kurtosis, "kurtosis", 0.7, "Draw a new width En' = En + He z1 for every drop."),
    ]
    if abs(kurtosis(drops)) < 0.3:  # one width for all, which also spoils the deviation
        measures.reverse()
    for measure, name, tolerance, hint in measures:
        if abs(measure(drops) - measure(right)) > tolerance:
            found = f"your drops' {name} is {measure(drops):.2f}, not {measure(right):.2f}"
            raise Hint(f"{hint}{given}: {found}")
    if ks_2samp(drops, right).statistic > 0.015:
        raise Hint(f"The cloud has the wrong shape. Both draws are normal, not uniform.{given}")


@exercise
def check_try_drop(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        high = 1.0 * rng.choice([2, 10], 2)
        low = -high
        planets = numbers(rng, 3, 2) * high / 10
        values = bowl(planets)
        en = 1.0 * rng.integers(1, 4, 2)
        z1, z2 = numbers(rng, 2, 2) / 5
        best = eq.sun_index(values)

        def after(drop: np.ndarray, always: bool = False) -> tuple[np.ndarray, np.ndarray]:
            rows = (np.arange(3) == best) & (always or bowl(drop) < values[best])
            return np.where(rows[:, None], drop, planets), np.where(rows, bowl(drop), values)

        drop = eq.cloud_drop(planets[best], en, 0.1 * en, z1, z2)
        swapped = eq.cloud_drop(planets[best], 0.1 * en, en, z1, z2)
        wanted = after(drop.clip(low, high))
        mistakes = {
            "The drop replaces the Sun only if it is better.": after(drop.clip(low, high), True),
            "When the Sun moves, update its fitness too.": (wanted[0], values),
            "Clip the drop to the bounds before you evaluate it.": after(drop),
            "The width is En + He z1, with He = 0.1 En.": after(swapped.clip(low, high)),
        }
        arguments = {"f": bowl, "planets": planets, "fitness": values, "en": en}
        arguments |= {"low": low, "high": high, "z1": z1, "z2": z2}
        return Question(arguments, wanted, mistakes)

    hint = "The drop is Sun + (en + 0.1 * en * z1) * z2. Return the planets and the fitness."
    for _ in range(3):  # a clipped drop that wins is a rare case
        try_cases(answer, case, hint, in_loop=True)
    check_cost(answer, case, 1, "evaluate the drop once, and keep its fitness")


@exercise
def check_linear_entropy(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        progress = rng.integers(101) / 100
        mistakes = {"That cloud grows. It should start wide and end narrow.": 10 * progress}
        return Question({"progress": progress}, 10 * (1 - progress), mistakes)

    try_cases(answer, case, "A straight line is at 10 when the progress is 0, and at 0 when 1.")


@exercise
def check_elite_guides(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 2)
        values = numbers(rng, 4)
        k = int(rng.integers(1, 4))
        best = planets[values.argsort()[:k]].sum(axis=0)
        worst = planets[values.argsort()[-k:]].sum(axis=0)
        mistakes = {
            "The planets are not sorted: use argsort.": (planets + planets[:k].sum(0)) / (k + 1),
            "We minimise: the best planets have the lowest fitness.": (planets + worst) / (k + 1),
            "Take one mean of k + 1 points, not a mean of two means.": (planets + best / k) / 2,
        }
        arguments = {"planets": planets, "fitness": values, "k": k}
        return Question(arguments, (planets + best) / (k + 1), mistakes)

    hint = "Add the k best planets to each planet, and divide by k + 1."
    try_cases(answer, case, hint, in_loop=True)
    leaves_alone(answer, case)


@exercise
def check_evaluations_needed(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        n, max_iter = rng.integers(3, 50, 2).tolist()
        opposition, cloud = (rng.random(2) < 0.5).tolist()
        wanted = n + max_iter * (n + n * opposition + cloud)
        mistakes = {
            "The initial population is evaluated too.": wanted - n,
            "The cloud tries one drop per iteration, not one per planet.": wanted
            + max_iter * (n - 1),
        }
        arguments = {"pop_size": n, "max_iter": max_iter, "opposition": opposition, "cloud": cloud}
        return Question(arguments, wanted, mistakes)

    try_cases(answer, case, "An iteration costs N, and N more with opposition, and 1 with a cloud.")


@exercise
def check_population_diversity(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        planets = numbers(rng, 4, 2)
        gaps = eq.distances(planets, planets.mean(axis=0))
        from_origin = np.linalg.norm(planets, axis=1).mean()
        mistakes = {
            "Those are squared distances. Take the square root before the mean.": (gaps**2).mean(),
            "Take each planet's distance first, and the mean last.": np.sqrt((gaps**2).mean()),
            "Measure from the centroid, not from the origin.": from_origin,
        }
        return Question({"planets": planets}, gaps.mean(), mistakes)

    hint = "Subtract `planets.mean(axis=0)`, take the length of each row, and average the lengths."
    try_cases(answer, case, hint)


@exercise
def check_de_trials(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        points, xa, xb, xc = numbers(rng, 4, 3, 2)
        weight = rng.integers(2, 10) / 10
        crosses = rng.random((3, 2)) < 0.5
        mutants = xa + weight * (xb - xc)
        from_self = points + weight * (xb - xc)
        mistakes = {
            "Where `crosses` is False, a trial keeps its point's coordinate.": mutants,
            "Where `crosses` is True, use the mutant.": np.where(crosses, points, mutants),
            "The mutant starts from Xa, not from the point.": np.where(crosses, from_self, points),
        }
        arguments = {"points": points, "xa": xa, "xb": xb, "xc": xc}
        arguments |= {"weight": weight, "crosses": crosses}
        return Question(arguments, np.where(crosses, mutants, points), mistakes)

    try_cases(answer, case, "The mutant is xa + weight * (xb - xc).", in_loop=True)
    leaves_alone(answer, case)
