"""A run that keeps its batches, so that they can be drawn afterwards."""

import time
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mkoa.methods.planets import Planets
from mkoa.methods.search import INFEASIBLE
from mkoa.problems._problem import Mapper, Problem
from mkoa.running._driver import Run
from mkoa.watching._arrows import Move

MOST_POINTS = 200  # of one batch, or one population
MOST_COORDINATES = 10_000  # N times D, for the arrows: they need every variable
MOST_MARKS = 100_000  # in one player; a mark takes about 15 bytes
_MOST_STEPS_TOGETHER = 8  # an iteration with more steps is thinned in parts


@dataclass
class Selection:
    """What a step of `Planets` did with its points. Positions have only the two drawn variables."""

    planets: np.ndarray  # before the step
    sun: np.ndarray
    owners: np.ndarray  # for each point, the row of the planet that tried it
    kept: np.ndarray  # for each point
    stays: np.ndarray  # for each planet


@dataclass
class Step:
    """One batch of evaluations."""

    nfev: int  # after the batch
    iteration: int  # from 1, or 0 outside the main loop
    count: int
    points: np.ndarray
    feasible: np.ndarray
    best: np.ndarray
    best_value: float  # inf if no point was feasible so far
    stage: str = "batch"
    selection: Selection | None = None
    move: Move | None = None

    @property
    def marks(self) -> int:
        """About how much room the step takes in a player."""
        planets = len(self.selection.planets) if self.selection else 0
        return 10 + len(self.points) * (4 if self.move else 1) + planets


def drawn_variables(problem: Problem) -> list[int]:
    """The first two variables that are not fixed. A problem with one variable has it twice."""
    is_fixed = problem.bounds[:, 0] == problem.bounds[:, 1]
    return (is_fixed.argsort(kind="stable").tolist() * 2)[:2]


class RecordedRun(Run):
    """It changes nothing in the run. Of a long run, it keeps one iteration in every `stride`."""

    def __init__(self, *arguments: Any, most_marks: int) -> None:
        self.stride = 1
        self.improvements: list[tuple[int, float]] = []  # the evaluations, and the best value
        self.seconds_per_evaluation: float | None = None  # not timed for a benchmark
        self._most_marks = most_marks
        self._groups: list[list[Step]] = []  # the iterations that are kept, and the latest one
        self._group_number = -1
        self._marks = 0
        self._is_polishing = False
        self._reported: tuple[Planets, np.ndarray, np.ndarray] | None = None
        super().__init__(*arguments)
        self.columns = drawn_variables(self.problem)
        self.search._watcher = self._name_step

    @property
    def steps(self) -> list[Step]:
        return [step for group in self._groups for step in group]

    def close(self) -> None:
        self._note_selection()
        super().close()

    def _finish_polish(self, mapper: Mapper) -> None:
        self._is_polishing = True
        super()._finish_polish(mapper)

    def _evaluate(self, points: np.ndarray, *arguments: Any) -> Any:  # type: ignore[override]
        started = time.perf_counter()
        found = super()._evaluate(points, *arguments)
        seconds = (time.perf_counter() - started) / len(points)
        self.seconds_per_evaluation = min(self.seconds_per_evaluation or seconds, seconds)
        return found

    def _record(
        self, points: np.ndarray, values: np.ndarray, excess: np.ndarray | None
    ) -> np.ndarray:
        self._note_selection()
        scores = super()._record(points, values, excess)
        step = Step(
            nfev=self.search.nfev,
            iteration=self.search.nit + 1 if self.search._in_main_loop else 0,
            count=len(points),
            points=points[:MOST_POINTS, self.columns],
            feasible=scores[:MOST_POINTS] <= INFEASIBLE,
            best=self.x[self.columns],
            best_value=self._best_value(),
        )
        if self._is_polishing:
            step.stage, step.iteration = "polish", 0
        elif len(points) < self._batch_size:
            step.stage = "cut"
        if not self.improvements or step.best_value < self.improvements[-1][1]:
            self.improvements.append((step.nfev, step.best_value))
        self._add(step)
        return scores

    def _add(self, step: Step) -> None:
        group = self._groups[-1] if self._groups else []
        has_no_iterations = self.method.has_own_loop or self._is_polishing
        if group and has_no_iterations and self._fit_one_population(group[-1], step):
            group[-1] = _joined(group[-1], step)
        elif group and not has_no_iterations and _continues(group, step):
            group.append(step)
        else:
            self._end_group()
            self._groups.append([step])
            self._group_number += 1

    def _fit_one_population(self, first: Step, second: Step) -> bool:
        """Other libraries evaluate one point at a time, so these are shown in batches of N."""
        return first.stage == second.stage and first.count + second.count <= self.search.pop_size

    def _end_group(self) -> None:
        if self._groups and self._group_number % self.stride:
            self._groups.pop()
        elif self._groups:
            self._marks += sum(step.marks for step in self._groups[-1])
        if self._marks > self._most_marks:
            self.stride *= 2
            self._groups = self._groups[::2]
            self._marks = sum(step.marks for step in self.steps)

    def _name_step(
        self, planets: Planets, stage: str, points: np.ndarray, values: np.ndarray, detail: Any
    ) -> None:
        """Called by `Planets._report`: after the evaluations, and before the selection."""
        step = self._groups[-1][-1]
        positions = np.array(planets.positions, float)
        sun = int(np.argmin(planets.values))
        owners = {"cloud": [sun], "attempt": detail}.get(stage, range(len(points)))
        step.stage = stage
        step.selection = Selection(
            planets=positions[:MOST_POINTS, self.columns],
            sun=positions[sun, self.columns],
            owners=np.array(owners)[:MOST_POINTS],
            kept=np.ones(len(points), bool),
            stays=np.ones(len(positions), bool),
        )
        if stage != "start":
            self._reported = planets, positions, points.copy()
        is_proposed = stage == "attempt" and planets._has_proposed
        is_small = len(positions) <= MOST_POINTS and positions.size <= MOST_COORDINATES
        if is_small and (stage == "moves" or is_proposed):
            given, arguments, trials = planets._last_move
            if np.array_equal(arguments["planets"], positions):
                attempted = points.copy() if is_proposed else trials
                step.move = Move(planets._calls, given, arguments, trials, attempted)

    def _note_selection(self) -> None:
        """See which points the last step kept. The rule may be a user's, so it is not repeated."""
        if self._reported is None:
            return
        planets, before, points = self._reported
        self._reported = None
        selection = self._groups[-1][-1].selection
        assert selection is not None
        remaining = Counter(row.tobytes() for row in np.asarray(planets.positions, float))
        selection.stays = _take(before, remaining)
        selection.kept = _take(points, remaining)


def _take(rows: np.ndarray, remaining: Counter[bytes]) -> np.ndarray:
    """Which rows are among the remaining ones. Each of those is used once."""
    found = np.zeros(len(rows), bool)
    for i, row in enumerate(rows):
        found[i] = remaining[row.tobytes()] > 0
        remaining[row.tobytes()] -= 1
    return found


def _continues(group: list[Step], step: Step) -> bool:
    return group[-1].iteration == step.iteration and len(group) < _MOST_STEPS_TOGETHER


def _joined(first: Step, second: Step) -> Step:
    points = np.concatenate([first.points, second.points])[:MOST_POINTS]
    feasible = np.concatenate([first.feasible, second.feasible])[:MOST_POINTS]
    return replace(second, count=first.count + second.count, points=points, feasible=feasible)
