"""Share the points of one run's batches among local workers."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np

from mkoa._fingerprint.digest import Fingerprint
from mkoa._parallel.packing import CannotUseWorkers, PackedObject, warn_runs_here
from mkoa._parallel.pools import process_map, restart_if_reloaded, restart_workers
from mkoa._parallel.seeding import ADVICE, Seeder, warn_of_own_generator

_unpacked: dict[bytes, tuple[Any, Seeder]] = {}  # in a worker: the latest objective, by its id


class SharedBatches:
    """The `map` of `minimize`, on local processes. `rng` seeds the noise of each evaluation.

    If the workers cannot do the work, new ones get one more try, and then the caller does it.
    """

    def __init__(self, workers: int, rng: np.random.Generator) -> None:
        self.workers = workers
        self.rng = rng
        self.packed: PackedObject | None = None
        self.pool = ExitStack()
        self.map: Callable[..., Iterable[Any]] | None = None
        self.restarted = self.runs_here = self.warned = False

    def __call__(self, function: Callable[..., Any], items: Iterable[Any]) -> Iterator[Any]:
        items = list(items)
        seeds = self.rng.integers(2**63, size=len(items)).tolist()
        done = 0
        while done < len(items) and not self.runs_here:
            try:
                for result in self._send(function, list(zip(items, seeds))[done:]):
                    done += 1
                    yield result
            except CannotUseWorkers as reason:
                self.close()
                if self.restarted or self.packed is None:
                    self.runs_here = True
                    warn_runs_here("fun", reason)
                else:
                    self.restarted = True
                    restart_workers()
        yield from map(function, items[done:])

    def close(self) -> None:
        self.map = None
        self.pool.close()

    def _send(self, function: Callable[..., Any], calls: list[Any]) -> Iterator[Any]:
        if not (self.packed and self.packed.is_up_to_date(function)):  # a callback may change it
            self.close()
            self.packed = PackedObject(function)
            restart_if_reloaded(self.packed.modules)
        self.map = self.map or self.pool.enter_context(process_map(self.workers))
        refusal = None
        for answer in self.map(partial(_evaluate_in_worker, self.packed), calls):
            if refusal or isinstance(answer, CannotUseWorkers):
                refusal = refusal or answer  # the pool must still finish the batch
                continue
            result, uses_own_generator = answer
            if uses_own_generator and not self.warned:
                self.warned = True
                warn_of_own_generator("fun", "evaluation")
            yield result
        if refusal:
            raise refusal


def _evaluate_in_worker(packed: PackedObject, call: tuple[Any, int]) -> Any:
    item, seed = call
    if not (unpacked := _unpacked.get(packed.id)):
        try:
            function, generators = packed.unpack()
        except CannotUseWorkers as reason:
            return reason
        _unpacked.clear()
        unpacked = _unpacked[packed.id] = function, Seeder(generators)
    function, seeder = unpacked
    with np.errstate(**packed.numpy_errors):
        result, _ = seeder.call(lambda: function(deepcopy(item)), seed)  # it may be called twice
    return result, seeder.uses_own_generator


def warn_if_copies_repeat(fun: Callable[..., Any]) -> None:
    """The workers of a user's own `map` cannot be seeded, so a warning is all that we can give."""
    if Fingerprint(fun).generators:
        warnings.warn(
            "fun holds a random generator. If it draws from it, each worker's copy repeats the "
            f"same noise. {ADVICE}",
            stacklevel=4,
        )
