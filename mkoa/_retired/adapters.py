"""Released functions and classes whose successors take other arguments."""

import inspect
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mkoa.course._marking import random_cases, readings, trial_measures
from mkoa.experiments import _arguments, _dispatch, _experiment, _pairing, _tasks
from mkoa.experiments._store import files, reuse, spot_checks
from mkoa.methods import draws, moves
from mkoa.running._evaluation import evaluate_batch
from mkoa.study import _shipped_runs

RETIRED = Path(__file__).resolve().with_name("frozen")
Letter = tuple[Any, ...]


def _with_old_arguments(function: Callable[..., Any], **new_names: str) -> Callable[..., Any]:
    """`function`, with some arguments under their old names. Give each as old="new"."""
    old_names = {new: old for old, new in new_names.items()}
    signature = inspect.signature(function)
    parameters = [p.replace(name=old_names.get(n, n)) for n, p in signature.parameters.items()]

    @wraps(function)
    def adapted(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{new_names.get(name, name): named[name] for name in named})

    vars(adapted)["__signature__"] = signature.replace(parameters=parameters)
    return adapted


evaluate = _with_old_arguments(evaluate_batch, paid="finished", goal="stopping_rules")
run_cells = _with_old_arguments(_experiment.run_pairings, cells="pairings")
testify = _with_old_arguments(spot_checks.make_spot_check, noise="seeder")
confirms = _with_old_arguments(spot_checks.passes_spot_check, noise="seeder", witness="spot_check")
find = _with_old_arguments(_shipped_runs.find_runs, cells="pairings")
joined = _with_old_arguments(_shipped_runs.join_runs, cells="pairings")
choice_of_move = _with_old_arguments(trial_measures.measure_choice_of_move, skies="before")
distance_move = _with_old_arguments(trial_measures.measure_distance_move, skies="before")
repair = _with_old_arguments(trial_measures.measure_repair, skies="before")
orbit_move = _with_old_arguments(trial_measures.measure_orbit_move, skies="before")


class Case(random_cases.Question):
    def __new__(cls, arguments: dict[str, Any], wanted: Any, slips: dict[str, Any]) -> "Case":
        return super().__new__(cls, arguments, wanted, slips)

    slips = property(lambda self: self.mistakes)


class Reading(readings.MoveReading):
    def __new__(cls, draw: Callable[..., draws.Draws], keeps_mu: bool) -> "Reading":
        return super().__new__(cls, draw, keeps_mu)

    keeps_mu = property(lambda self: self.printed)


def moves_as_coded(sky: tuple[Any, ...], numbers: draws.Numbers, new: bool) -> np.ndarray:
    return moves.move_planets(*sky, draws.as_coded(*numbers), False, new)


def moves_as_printed(sky: tuple[Any, ...], numbers: draws.Numbers, new: bool) -> np.ndarray:
    return moves.move_planets(*sky, draws.as_printed(*numbers), True, new)


class Cell(_pairing.Pairing):
    noise = property(lambda self: self.seeder)


def read_cells(
    algorithms: Any, problems: Any, runs: int, pop_size: Any, *limits: Any
) -> list[Cell]:
    max_iter, max_evals = limits
    found = _arguments.read_pairings(
        algorithms, problems, runs, pop_size, max_iter, max_evals, False
    )
    return [Cell(one.label, one.method, one.problem, one.budget) for one in found]


@dataclass
class Task:
    cell_index: int
    cell: Cell
    seeds: dict[int, int]
    key: str | None = None  # if it is given, and is not the cell's, the task is declined
    stored: bool = False


class Outcome(NamedTuple):
    cell_index: int
    rows: list[dict[str, Any]]
    declined: dict[int, int] = {}
    failure: str | None = None
    witness: spot_checks.SpotCheck | None = None
    own_generator: bool = False


def perform(task: Task) -> Outcome:
    return next(outcomes_of([task], workers=1))


def outcomes_of(tasks: list[Task], workers: int | str) -> Generator[Outcome, None, None]:
    accepted = []
    for index, task in enumerate(tasks):
        if task.key is None or task.key == task.cell.key():
            accepted.append(_tasks.Task(index, task.seeds, task.stored))
        else:
            yield Outcome(task.cell_index, [], declined=task.seeds)
    for index, rows, *rest in _dispatch.run_tasks(accepted, [t.cell for t in tasks], workers):
        yield Outcome._make([tasks[index].cell_index, rows, {}, *rest[:-1]])


class Shelf(reuse.StoredRuns):
    def __init__(self, folder: Any, cells: list[Any], seeds: dict[int, int]) -> None:
        super().__init__(folder, cells, seeds)
        self.found = self.reusable

    def keep(self, outcome: Outcome) -> None:
        index, rows, _, *rest = outcome
        self.save(_tasks.TaskResult._make([index, rows, *rest, None]))


class Store(files.Store):
    def load(self, key: str) -> list[files.Row]:
        return [row for rows, _ in self.load_files(key) for row in rows]

    def save(self, key: str, settings: str, rows: list[files.Row], witness: Any = None) -> None:
        self.write_file(key, settings, rows, witness)
