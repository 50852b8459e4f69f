"""Optimisers from other libraries, behind thin adapters, and random search as the floor.

An adapter hands its library the counted objective, which raises when the budget is spent. Each
library searches the unit cube of the free variables, and starts again if it stops early. They
ignore `pop_size`: each has its own default population, which the option `population` replaces.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np

from mkoa.checks import MAX_COORDINATES, MAX_POP_SIZE, whole_number
from mkoa.methods.minion import import_minionpy
from mkoa.methods.search import Search, Steps

Objective = Callable[[np.ndarray], np.ndarray]

_HUGE = 1e295  # stands in for infinity: above any infeasible score, and safe to add up


def random_search(search: Search) -> Steps:
    """Uniform points from the box, whatever has been found so far."""
    yield search.sample()
    for _ in search.iterations():
        yield search.sample()


def cmaes(search: Search, objective: Objective, *, population: int | None = None) -> None:
    """pycma's CMA-ES, restarted from a random point with twice the population (IPOP)."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns on import about what it needs only for plots
        import cma

    rng, cube = search.rng, _UnitCube(search, objective, least_dim=2)  # pycma needs D > 1
    size = cube.read_population(population) or 4 + int(3 * np.log(cube.dim))
    options = {
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": np.nan,  # leaves NumPy's global state alone
        "maxstd": 1 / 3,  # what pycma sets when it is given bounds
        "verbose": -10,  # prints nothing, and reads and writes no file
    }
    with cube:
        for restart in count():
            settings = options | {"popsize": size * 2 ** min(restart, 9)}
            strategy = cma.CMAEvolutionStrategy(rng.random(cube.dim), 0.25, settings)
            while not strategy.stop():
                points = strategy.ask()
                strategy.tell(points, cube.evaluate(_fold(np.array(points))).tolist())


def jso(search: Search, objective: Objective, *, population: int | None = None) -> None:
    """minionpy's jSO (Brest, Maučec and Bošković, 2017), the runner-up of CEC2017."""
    _run_minion(import_minionpy().jSO, search, objective, population)


def lsrtde(search: Search, objective: Objective, *, population: int | None = None) -> None:
    """minionpy's L-SRTDE (Stanovov and Semenkin, 2024)."""
    _run_minion(import_minionpy().LSRTDE, search, objective, population)


def scipy_de(search: Search, objective: Objective, *, population: int | None = None) -> None:
    """SciPy's `differential_evolution`, a generation at a time and without the final polish."""
    from scipy.optimize import differential_evolution
    from scipy.stats import qmc

    with _UnitCube(search, objective) as cube:
        size = cube.read_population(population) or 15 * cube.dim
        for left in _evaluations_left(search):
            differential_evolution(
                lambda columns: cube.evaluate(columns.T),
                [(0, 1)] * cube.dim,
                init=qmc.LatinHypercube(cube.dim, seed=search.rng).random(size),
                maxiter=left,
                tol=0,
                polish=False,
                updating="deferred",
                vectorized=True,
                seed=search.rng,
            )


def _run_minion(optimiser: Any, search: Search, objective: Objective, population: Any) -> None:
    with _UnitCube(search, objective, least_dim=2) as cube:  # jSO's population has a factor ln D
        options = {"population_size": cube.read_population(population) or 0, "x_tol": -1.0}
        for left in _evaluations_left(search):
            optimiser(
                lambda rows: cube.evaluate(np.array(rows)).tolist(),
                [(0.0, 1.0)] * cube.dim,
                maxevals=min(left, 2**31 - 1),
                seed=int(search.rng.integers(1, 2**31 - 1)),
                options=options,
            ).optimize()


class _UnitCube:
    """The objective on the unit cube of the free variables, padded with idle ones to `least_dim`.

    Inside `with`, the library's overflows are quiet, and an exception of the objective's comes
    through as itself: SciPy and minionpy would turn it into a RuntimeError.
    """

    def __init__(self, search: Search, objective: Objective, least_dim: int = 1) -> None:
        self.search, self.objective = search, objective
        self.free = np.flatnonzero(search.low < search.high)
        self.low, self.width = search.low[self.free], (search.high - search.low)[self.free]
        self.dim = max(len(self.free), least_dim)
        self.raised: BaseException | None = None

    def evaluate(self, shares: np.ndarray) -> np.ndarray:
        points = moved = self.low + shares[:, : len(self.free)] * self.width
        if len(self.free) < self.search.dim:
            points = np.tile(self.search.low, (len(shares), 1))
            points[:, self.free] = moved
        try:
            with np.errstate(**self.callers_settings):
                return self.objective(points).clip(-_HUGE, _HUGE)
        except BaseException as error:
            self.raised = error
            raise

    def read_population(self, population: Any) -> int | None:
        most = min(MAX_POP_SIZE, MAX_COORDINATES // self.dim)
        return None if population is None else whole_number("population", population, 6, most)

    def __enter__(self) -> "_UnitCube":
        self.callers_settings: Any = np.seterr(all="ignore")
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        np.seterr(**self.callers_settings)
        if self.raised is not None and self.raised is not error:
            raise self.raised from self.raised.__cause__


def _fold(points: np.ndarray, margin: float = 0.05) -> np.ndarray:
    """Map any points into the unit cube: mirror at its walls, and round the corners off.

    This is pycma's default way with bounds, BoundTransform, for a whole population at once.
    """
    span = 1 + 2 * margin
    x = span - np.abs((points + margin) % (2 * span) - span)  # from 0 to span
    lower, upper = x**2 / (4 * margin), 1 - (span - x) ** 2 / (4 * margin)
    return np.where(x < 2 * margin, lower, np.where(x > 1, upper, x - margin))


def _evaluations_left(search: Search) -> Iterator[int]:
    assert search.max_evals is not None
    while search.nfev < search.max_evals:
        yield search.max_evals - search.nfev
