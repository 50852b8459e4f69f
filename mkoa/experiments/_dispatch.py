"""Give an experiment's tasks to the workers.

What they cannot do as the caller would goes to new workers. If those cannot do it either, the
caller does it, with a warning.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from mkoa._parallel.packing import CannotUseWorkers, PackedObject, warn_runs_here
from mkoa._parallel.pools import as_finished, restart_if_reloaded, restart_workers
from mkoa._parallel.seeding import Seeder
from mkoa.experiments._pairing import Pairing
from mkoa.experiments._tasks import Task, TaskResult, run_task
from mkoa.methods._registry import Method
from mkoa.running._driver import Budget
from mkoa.running._polish import Polish

_last_method: dict[bytes, Method] = {}  # in a worker, by the id of its PackedObject


class _PackedTask(NamedTuple):
    """A task with the fields of its pairing, of which only two can hold the user's code."""

    number: int
    task: Task
    label: str
    method: PackedObject
    problem: PackedObject
    budget: Budget
    polish: Polish


def run_tasks(
    tasks: list[Task], pairings: list[Pairing], workers: int | str
) -> Generator[TaskResult, None, None]:
    """The results of the tasks, in the order in which they finish."""
    local = not isinstance(workers, str)
    unfinished = dict(enumerate(tasks))
    if not local or (workers != 1 and len(tasks) > 1):
        packed, refusals = _pack(tasks, pairings, local)
        for attempt in range(2 if local else 1):  # a cluster's workers are not ours to restart
            packed = [one for one in packed if one.number in unfinished]
            if packed and attempt > 0:
                restart_workers()
            for number, answer in as_finished(_run_in_worker, packed, workers):
                if isinstance(answer, TaskResult):
                    del unfinished[number]
                    yield answer
                else:
                    refusals[number] = answer
        if unfinished:
            first = min(unfinished)
            pairing = pairings[tasks[first].pairing_index]
            warn_runs_here(f"{pairing.label!r} on {pairing.problem.name!r}", refusals[first])
    for task in unfinished.values():
        yield run_task(task, pairings[task.pairing_index])


def _pack(
    tasks: list[Task], pairings: list[Pairing], local: bool
) -> tuple[list[_PackedTask], dict[int, CannotUseWorkers]]:
    """The tasks that can be sent to a worker, and for each of the others the reason why not."""
    by_id: dict[int, PackedObject] = {}  # many tasks share a method or a problem
    packed, refusals = [], {}
    for number, task in enumerate(tasks):
        pairing = pairings[task.pairing_index]
        try:
            for part in (pairing.method, pairing.problem):
                by_id[id(part)] = by_id.get(id(part)) or PackedObject(part, local)
        except CannotUseWorkers as reason:
            refusals[number] = reason
            continue
        method, problem = by_id[id(pairing.method)], by_id[id(pairing.problem)]
        fields = (pairing.label, method, problem, pairing.budget, pairing.polish)
        packed.append(_PackedTask(number, task, *fields))
    if local:
        restart_if_reloaded(name for part in by_id.values() for name in part.modules)
    return packed, refusals


def _unpack_method(packed: PackedObject) -> tuple[Method, list[Any]]:
    """Checking the code can take longer than a run, so a built-in method is unpacked once."""
    if packed.id in _last_method:
        return _last_method[packed.id], []
    method, generators = packed.unpack()
    has_plain_options = all(isinstance(v, str | int | float) for v in method.options.values())
    if method.is_built_in and has_plain_options:
        _last_method.clear()
        _last_method[packed.id] = method
    return method, generators


def _run_in_worker(packed: _PackedTask) -> tuple[int, TaskResult | CannotUseWorkers]:
    try:
        method, method_generators = _unpack_method(packed.method)
        problem, problem_generators = packed.problem.unpack()
    except CannotUseWorkers as reason:
        return packed.number, reason
    pairing = Pairing(packed.label, method, problem, packed.budget, packed.polish)
    pairing.seeder = Seeder(method_generators + problem_generators)
    with np.errstate(**packed.problem.numpy_errors):
        return packed.number, run_task(packed.task, pairing)
