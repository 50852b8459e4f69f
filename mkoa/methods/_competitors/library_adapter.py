"""What the optimisers from other libraries share.

An adapter hands its library the counted objective, which raises when the budget is spent. Each
library searches the unit cube of the free variables, and starts again if it stops early. They
ignore `pop_size`: each has its own default population, which the option `population` replaces.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mkoa._checks import MAX_COORDINATES, MAX_LIBRARY_COORDINATES, MAX_POP_SIZE, whole_number
from mkoa.methods.search import Search

Objective = Callable[[np.ndarray], np.ndarray]

HUGE = 1e295  # stands in for infinity: above any infeasible score, and safe to add up


class UnitCube:
    """The objective on the unit cube of the free variables, padded with idle ones to `least_dim`.

    Inside `with`, the library's overflows are quiet, and an exception of the objective's comes
    through as itself: SciPy and minionpy would turn it into a RuntimeError.
    """

    def __init__(self, search: Search, objective: Objective, least_dim: int = 1) -> None:
        self.search = search
        self.objective = objective
        self.free = np.flatnonzero(search.low < search.high)
        self.low = search.low[self.free]
        self.width = (search.high - search.low)[self.free]
        self.dim = max(len(self.free), least_dim)
        self.raised: BaseException | None = None

    def evaluate(self, shares: np.ndarray) -> np.ndarray:
        points = moved = self.low + shares[:, : len(self.free)] * self.width
        if len(self.free) < self.search.dim:
            points = np.tile(self.search.low, (len(shares), 1))
            points[:, self.free] = moved
        try:
            with np.errstate(**self.callers_settings):
                return self.objective(points).clip(-HUGE, HUGE)
        except BaseException as error:
            self.raised = error
            raise

    def read_population(self, population: Any, default: float = 0) -> int | None:
        """The option `population`, checked. Without it, the library's `default` must fit."""
        most = min(MAX_POP_SIZE, MAX_COORDINATES // self.dim)
        if population is not None:
            return whole_number("population", population, 6, most)
        if default * self.dim > MAX_LIBRARY_COORDINATES:
            raise ValueError(
                f"the default population of {default:,.0f} times the dimension is over the limit "
                f"of {MAX_LIBRARY_COORDINATES:,}; set options={{'population': {most}}} or less"
            )
        return None

    def take_x0(self) -> np.ndarray | None:
        """The first guess as a point of the cube. Only the first start gets it."""
        x0, self.search._x0 = self.search._x0, None
        if x0 is None:
            return None
        shares = np.full(self.dim, 0.5)
        shares[: len(self.free)] = (x0[self.free] - self.low) / self.width
        return shares

    def __enter__(self) -> "UnitCube":
        self.callers_settings: Any = np.seterr(all="ignore")
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        np.seterr(**self.callers_settings)
        if self.raised is not None and self.raised is not error:
            raise self.raised from self.raised.__cause__


def evaluations_left(search: Search) -> Iterator[int]:
    """One turn for each start of a library, until the budget is spent."""
    assert search.max_evals is not None
    while search.nfev < search.max_evals:
        yield search.max_evals - search.nfev


def run_minion(
    optimiser: Any, search: Search, objective: Objective, population: Any, default: float = 0
) -> None:
    """Run one of minionpy's classes, whose own population would be `default`."""
    with UnitCube(search, objective, least_dim=2) as cube:  # jSO's population has a factor ln D
        options = {"population_size": cube.read_population(population, default) or 0, "x_tol": -1.0}
        for left in evaluations_left(search):
            x0 = cube.take_x0()
            optimiser(
                lambda rows: cube.evaluate(np.array(rows)).tolist(),
                [(0.0, 1.0)] * cube.dim,
                x0=None if x0 is None else [x0.tolist()],
                maxevals=min(left, 2**31 - 1),
                seed=int(search.rng.integers(1, 2**31 - 1)),
                options=options,
            ).optimize()
