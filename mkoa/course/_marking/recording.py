"""Run a student's optimiser on an objective that records every point, and can make it lose."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mkoa.course._exercises import Answer, Hint
from mkoa.problems._problem import Problem

# Uneven bounds, and a minimum away from the origin, so that no symmetry hides a mistake.
LOW = np.array([-60.0, -100, -20, -80, -40, -150, -10, -70])
HIGH = np.array([140.0, 60, 100, 120, 50, 90, 160, 80])
BOTTOM = LOW + (HIGH - LOW) * np.array([0.6, 0.3, 0.55, 0.7, 0.35, 0.4, 0.45, 0.65])
REFUSAL = 1e9  # added to a value, it makes the point worse than every planet
_HANDICAP = 1e7  # far above any value of the bowl, and far below a refusal

Refuses = Callable[[int, str], bool]  # of an iteration and a step


class Population(NamedTuple):
    planets: np.ndarray
    values: np.ndarray


class Iteration(NamedTuple):
    t: int
    before: Population
    asked: dict[str, np.ndarray]  # the points of each step
    after: Population


def bowl(points: np.ndarray) -> np.ndarray:
    return ((points - BOTTOM[: points.shape[-1]]) ** 2).sum(axis=-1)


def step_costs(n: int, strategies: bool) -> dict[str, int]:
    """The evaluations of an iteration, in their order."""
    return {"opposition": n, "moves": n, "cloud": 1} if strategies else {"moves": n}


class RecordedRun:
    """One run. While a step is refused, its points are rejected, so the planets stand still.

    With `two_levels`, every second planet of the initial population gets a very bad fitness.
    """

    def __init__(
        self,
        answer: Answer,
        strategies: bool,
        size: tuple[int, int, int],
        rng: np.random.Generator,
        refuses: Refuses = lambda t, step: False,
        two_levels: bool = False,
    ) -> None:
        self.n, self.max_iter, dim = size
        self.low = LOW[:dim]
        self.high = HIGH[:dim]
        self.costs = step_costs(self.n, strategies)
        self._steps = [step for step, cost in self.costs.items() for _ in range(cost)]
        self.refuses = refuses
        self._two_levels = two_levels
        self._asked: list[np.ndarray] = []
        f = Problem(self._answer, np.column_stack([self.low, self.high]), vectorized=True)
        low, high = self.low.copy(), self.high.copy()
        self.history = self._read(answer(f, low, high, self.n, self.max_iter, rng))
        self.changes_bounds = not np.array_equal([low, high], [self.low, self.high])
        self.points = np.reshape(self._asked, (-1, dim))

    def iterations(self) -> list[Iteration]:
        """For a run that made the right number of evaluations."""
        rounds = self.points[self.n :].reshape(self.max_iter, len(self._steps), -1)
        steps = np.array(self._steps)
        return [
            Iteration(t, before, {step: rounds[t, steps == step] for step in self.costs}, after)
            for t, (before, after) in enumerate(pairwise(self.history))
        ]

    def _answer(self, columns: np.ndarray) -> np.ndarray:
        values = bowl(columns.T)
        for k, point in enumerate(columns.T):
            t, place = divmod(len(self._asked) - self.n, len(self._steps))
            if t > 100 * self.max_iter:
                raise Hint("Your loop does not end. Stop after `max_iter` iterations.")
            if t >= 0 and self.refuses(t, self._steps[place]):
                values[k] += REFUSAL
            if t < 0 and self._two_levels and len(self._asked) % 2:
                values[k] += _HANDICAP
            self._asked.append(point)
        return values

    def _read(self, returned: Any) -> list[Population]:
        shapes = [(self.n, len(self.low)), (self.n,)]
        try:
            pairs = [tuple(pair) for pair in returned] if isinstance(returned, list) else []
            history = [Population(*(np.array(a, dtype=float) for a in pair)) for pair in returned]
        except (TypeError, ValueError):
            history = []
        if not history or any([part.shape for part in pair] != shapes for pair in history):
            raise Hint(
                "Return the history: a list of pairs (planets, fitness). "
                f"In this run their shapes should be {shapes[0]} and {shapes[1]}."
            )
        if len(history) != self.max_iter + 1:
            raise Hint(
                f"With max_iter = {self.max_iter} the history has {len(history)} entries. "
                "It needs one for the initial population, and one for each iteration."
            )
        # Whether the later entries are all one array, which a loop has changed in place.
        columns = zip(*pairs[1:])
        self.lacks_copies = any(all(np.shares_memory(a, c[-1]) for a in c) for c in columns)
        return history
