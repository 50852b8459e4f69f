"""Watch a run of KOA, MKOA or a variant, batch by batch, without changing it."""

from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import OptimizeResult

from mkoa.methods import draws
from mkoa.methods.planets import Planets
from mkoa.methods.registry import find_method
from mkoa.methods.search import Search, Steps
from mkoa.problems.problem import Problem
from mkoa.running.minimize import minimize

MOVES = ("opposition", "orbit move", "distance move", "cloud")
PHASES = ("early", "middle", "late")


class Batch(NamedTuple):
    """Candidates that were evaluated together, and the population that proposed them."""

    stage: str  # "start", "opposition", "moves", "cloud" or "attempt"
    iteration: int
    planets: np.ndarray
    values: np.ndarray
    candidates: np.ndarray
    candidate_values: np.ndarray
    moves: np.ndarray  # the name of the move behind each candidate
    who: np.ndarray | None = None  # the planets that made an attempt

    @property
    def sun(self) -> np.ndarray:
        return self.planets[self.values.argmin()]

    @property
    def kept(self) -> np.ndarray:
        """True for each candidate that earned a place in the population."""
        count = len(self.values)
        if self.stage == "opposition":
            pooled = np.concatenate([self.values, self.candidate_values])
            return pooled.argsort(kind="stable").argsort()[count:] < count
        if self.who is not None:
            return self.candidate_values < self.values[self.who]
        rival = {"start": np.inf, "moves": self.values, "cloud": self.values.min()}[self.stage]
        return self.candidate_values < rival


class Trace(NamedTuple):
    result: OptimizeResult
    batches: list[Batch]

    def stage(self, name: str) -> list[Batch]:
        """The batches of one stage: entry t belongs to iteration t."""
        return [batch for batch in self.batches if batch.stage == name]

    def iteration_starts(self) -> list[Batch]:
        """The first batch of each iteration, which holds the population as the iteration began."""
        return [next(own) for _, own in groupby(self.batches[1:], lambda batch: batch.iteration)]


def watch(problem: Problem, method: Any, watcher: Callable[..., None], **settings: Any) -> Any:
    """`minimize`, while the method's `Planets` show each evaluated batch to the watcher."""
    found = find_method(method)

    def watched(search: Search) -> Steps:
        search._watcher = watcher
        yield from found.function(search, **found.options)

    return None if found.needs else minimize(problem, method=watched, **settings)


def trace(problem: Problem, method: Any, *, seed: int, pop_size: int, max_iter: int) -> Trace:
    """Run KOA, MKOA or any other method that is written with `Planets`, and keep every batch."""
    batches = []

    def keep(planets: Planets, stage: str, points: Any, values: Any, detail: Any) -> None:
        moves = np.full(len(points), stage)
        if stage == "moves":
            orbits = (draws.as_printed if planets._printed else draws.as_coded)(*detail).orbits
            moves = np.where(orbits, "orbit move", "distance move")
        # Copies, because some steps write into the population.
        arrays = map(np.copy, (planets.positions, planets.values, points, values))
        who = detail if stage == "attempt" else None
        batches.append(Batch._make([stage, planets._search.nit, *arrays, moves, who]))

    result = watch(problem, method, keep, seed=seed, pop_size=pop_size, max_iter=max_iter)
    if not batches:
        raise ValueError(f"only methods written with Planets can be traced, not {method!r}")
    return Trace(result, batches)


def diversity(run: Trace) -> np.ndarray:
    """The planets' mean distance from their centroid, as each iteration begins."""
    planets = np.array([batch.planets for batch in run.iteration_starts()])
    return np.linalg.norm(planets - planets.mean(axis=1, keepdims=True), axis=2).mean(axis=1)


def credit(runs: list[Trace]) -> pd.DataFrame:
    """For each third of the runs and each move: evaluations, candidates kept, records and fall.

    A record is a batch's best candidate, if it beats the Sun. Its fall is by how much.
    """
    totals = np.zeros((len(PHASES), len(MOVES), 4))
    for run in runs:
        for batch in run.batches[1:]:
            row = totals[len(PHASES) * batch.iteration // run.result.nit]
            made = batch.moves == np.array(MOVES)[:, None]
            row[:, 0] += made.sum(axis=1)
            row[:, 1] += (made & batch.kept).sum(axis=1)
            if (fall := batch.values.min() - batch.candidate_values.min()) > 0:
                row[made[:, batch.candidate_values.argmin()], 2:] += 1, fall
    index = pd.MultiIndex.from_product([PHASES, MOVES], names=["phase", "move"])
    table = pd.DataFrame(totals.reshape(-1, 4), index, ["evaluations", "kept", "records", "fall"])
    return table.astype({"evaluations": int, "kept": int, "records": int})
