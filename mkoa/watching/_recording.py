"""A run that keeps its batches, so that they can be drawn afterwards."""

from collections import Counter, deque
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mkoa.methods.planets import Planets
from mkoa.methods.search import INFEASIBLE
from mkoa.problems._problem import Mapper, Problem
from mkoa.running._driver import Run
from mkoa.watching._arrows import Move
from mkoa.watching._thinning import ThinnedParts

MOST_POINTS = 200  # of one batch, or one population
MOST_COORDINATES = 10_000  # N times D, for the arrows: they need every variable
MOST_MARKS = 90_000  # in one player; a mark takes about 15 bytes


@dataclass
class Population:
    """The planets before a step. Positions have only the two drawn variables."""

    planets: np.ndarray
    sun: np.ndarray


@dataclass
class Selection:
    """What a step of `Planets` did with its points."""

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
    population: Population | None = None
    selection: Selection | None = None
    move: Move | None = None

    @property
    def marks(self) -> int:
        """About how much room the step takes: in the player, or in memory until then."""
        planets = len(self.population.planets) if self.population else 0
        arrows = max(3 * len(self.points), self.move.trials.size // 10) if self.move else 0
        return 15 + len(self.points) + planets + arrows


def drawn_variables(problem: Problem) -> list[int]:
    """The first two variables that are not fixed. A problem with one variable has it twice."""
    is_fixed = problem.bounds[:, 0] == problem.bounds[:, 1]
    return (is_fixed.argsort(kind="stable").tolist() * 2)[:2]


class RecordedRun(Run):
    """It changes nothing in the run. `Planets` calls its methods that begin with `note`."""

    def __init__(self, *arguments: Any, most_marks: int) -> None:
        self.parts: ThinnedParts[Step] = ThinnedParts(most_marks)  # usually, the iterations
        self.improvements: list[tuple[int, float]] = []  # the evaluations, and the best value
        self.is_too_large_for_arrows = False
        self.own_equations: list[str] = []
        self._is_polishing = False
        self._planets: Planets | None = None  # those of the latest step
        self._before_selection: tuple[list[bytes], list[bytes]] = ([], [])  # planets, and trials
        self._moves: deque[Move] = deque(maxlen=4)  # the latest ones
        self._new_moves = 0  # since the latest step
        self._latest_sun = 0  # the Sun's row in the latest move
        super().__init__(*arguments)
        self.columns = drawn_variables(self.problem)
        self.search._watcher = self.note_step
        self.search._recorder = self

    @property
    def steps(self) -> list[Step]:
        return self.parts.steps()

    def _finish_polish(self, mapper: Mapper) -> None:
        self._is_polishing = True
        super()._finish_polish(mapper)

    def _record(
        self, points: np.ndarray, values: np.ndarray, excess: np.ndarray | None
    ) -> np.ndarray:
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
        elif len(points) < self._batch_size:  # the algorithm will not be told these values
            step.stage = "cut"
            if self._planets is not None:
                step.population = self._population(self._planets)
        if not self.improvements or step.best_value < self.improvements[-1][1]:
            self.improvements.append((step.nfev, step.best_value))
        self._add(step)
        return scores

    def _add(self, step: Step) -> None:
        part = self.parts.latest
        is_same_iteration = bool(part) and part[-1].iteration == step.iteration
        if is_same_iteration and self._can_be_joined(part[-1], step):
            part[-1] = _joined(part[-1], step)
        elif is_same_iteration and step.iteration and self.parts.has_room():
            part.append(step)
        else:
            self.parts.begin(step)

    def _can_be_joined(self, first: Step, second: Step) -> bool:
        """Many optimisers evaluate one point at a time. Their points are shown in batches of N."""
        has_no_names = self._planets is None or self._is_polishing
        fits = first.count + second.count <= self.search.pop_size
        return has_no_names and fits and first.stage == second.stage

    def _population(self, planets: Planets, sun: int | None = None) -> Population:
        positions = np.asarray(planets.positions, float)[:, self.columns]
        row = np.argmin(planets.values) if sun is None else sun
        return Population(positions[:MOST_POINTS].copy(), positions[row].copy())

    def note_move(self, calls: Any, given: Any, arguments: Any, trials: np.ndarray) -> None:
        """The parts of a `Move`, as soon as its trials are computed."""
        self._new_moves += 1
        self._latest_sun = arguments["best"]
        if len(trials) > MOST_POINTS or trials.size > MOST_COORDINATES:
            self.is_too_large_for_arrows = True
            self._moves.clear()
        else:
            given, arguments, trials = deepcopy((given, arguments, trials))
            self._moves.append(Move(calls, given, arguments, trials, trials))

    def note_step(
        self, planets: Planets, stage: str, points: np.ndarray, values: np.ndarray, detail: Any
    ) -> None:
        """After a step's evaluations, and before its selection."""
        step = self.parts.latest[-1]
        positions = np.array(planets.positions, float)
        sun = self._latest_sun if stage == "moves" else detail if stage == "cloud" else None
        owners = np.array({"cloud": [sun], "attempt": detail}.get(stage, range(len(points))))
        step.stage = stage
        step.population = self._population(planets, sun)
        step.selection = Selection(owners[:MOST_POINTS], np.ones(0, bool), np.ones(0, bool))
        if stage == "moves" and self._moves:
            step.move = self._moves[-1]
        elif stage == "attempt":
            step.move = self._move_behind(points, owners, positions)
        self._planets = planets
        self._before_selection = _keys(positions, planets.values), _keys(points, values)
        self._new_moves = 0
        self.own_equations = list(planets.equations or ())

    def _move_behind(self, points: np.ndarray, rows: np.ndarray, now: np.ndarray) -> Move | None:
        """The move whose trials are attempted: unchanged, or changed if there is only one."""
        for move in reversed(self._moves):
            then = move.arguments["planets"]
            if then.shape == now.shape and np.array_equal(then[rows], now[rows]):
                is_only_one = self._new_moves == 1 and move is self._moves[-1]
                if is_only_one or np.array_equal(move.trials[rows], points):
                    attempted = move.trials.copy()
                    attempted[rows] = points
                    return move._replace(attempted=attempted)
        return None

    def note_selection(self, planets: Planets) -> None:
        """See which points the step has kept. The rule may be a user's, so it is not repeated."""
        before, points = self._before_selection
        selection = self.parts.latest[-1].selection
        assert selection is not None
        remaining = Counter(_keys(planets.positions, planets.values))
        selection.stays = _take(before, remaining)
        selection.kept = _take(points, remaining)


def _keys(points: np.ndarray, values: np.ndarray) -> list[bytes]:
    return [row.tobytes() for row in np.column_stack([points, values]).astype(float)]


def _take(keys: list[bytes], remaining: Counter[bytes]) -> np.ndarray:
    """Which keys are among the remaining ones. Each of those is used once."""
    found = np.zeros(len(keys), bool)
    for i, key in enumerate(keys):
        found[i] = remaining[key] > 0
        remaining[key] -= 1
    return found


def _joined(first: Step, second: Step) -> Step:
    points = np.concatenate([first.points, second.points])[:MOST_POINTS]
    feasible = np.concatenate([first.feasible, second.feasible])[:MOST_POINTS]
    return replace(second, count=first.count + second.count, points=points, feasible=feasible)
