"""Run an MKOA that is written as a generator, and work out the history that it does not return."""

from contextlib import suppress
from copy import deepcopy

import numpy as np

from mkoa.course._exercises import Answer, Hint
from mkoa.course._marking.recording import Population
from mkoa.methods import equations as eq
from mkoa.methods.search import Search


def as_optimiser(
    steps: Answer,
    f: Answer,
    low: np.ndarray,
    high: np.ndarray,
    n: int,
    max_iter: int,
    rng: np.random.Generator,
) -> list[Population]:
    """The history is what Algorithm 3 would keep of the points that were asked about.

    A generator that keeps other points is found out when it next computes their opposites.
    """
    search = Search(low, high, n, rng, max_iter, None)
    generator = steps(search)
    batches: list[Population] = []
    with suppress(StopIteration):
        points = next(generator)
        while True:
            if np.ndim(points) != 2:
                raise Hint("Yield a table of points, of shape (k, D). One point is `point[None]`.")
            batches.append(Population(np.array(points), f(points)))
            points = generator.send(batches[-1].values.copy())
    if search.nit != max_iter:
        raise Hint("Loop with `for progress in search.iterations()`, so that a budget can stop it.")

    asked, answers = (np.concatenate(part) for part in zip(*batches))
    history = [Population(asked[:n], answers[:n])]
    if len(asked) != n + max_iter * (2 * n + 1):
        # A later stage says what is missing.
        return [deepcopy(history[0]) for _ in range(max_iter + 1)]
    for start in range(n, len(asked), 2 * n + 1):
        opposed = slice(start, start + n)
        moved = slice(start + n, start + 2 * n)
        planets, values = eq.best_half(*history[-1], asked[opposed], answers[opposed])
        planets, values = eq.elitism(planets, values, asked[moved], answers[moved])
        best = eq.sun_index(values)
        if answers[moved.stop] < values[best]:
            planets[best] = asked[moved.stop]
            values[best] = answers[moved.stop]
        history.append(Population(planets, values))
    return history
