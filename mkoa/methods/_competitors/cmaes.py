"""CMA-ES, from the library pycma."""

import warnings
from itertools import count

import numpy as np

from mkoa._checks import MAX_LIBRARY_COORDINATES
from mkoa.methods._competitors.library_adapter import Objective, UnitCube
from mkoa.methods.search import Search

_ORDINARY_SPREAD = 1e-2  # of the first values; above it, pycma's own tolerances are kept


def cmaes(search: Search, objective: Objective, *, population: int | None = None) -> None:
    """It restarts from a random point with twice the population (IPOP)."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns on import about what it needs only for plots
        import cma

    cube = UnitCube(search, objective, least_dim=2)  # pycma needs D > 1
    if cube.dim**2 > MAX_LIBRARY_COORDINATES:
        raise ValueError(
            f"cmaes keeps a matrix of D x D numbers, over the limit of {MAX_LIBRARY_COORDINATES:,}"
        )
    size = cube.read_population(population) or 4 + int(3 * np.log(cube.dim))
    options = {
        "randn": lambda *shape: search.rng.standard_normal(shape),
        "seed": np.nan,  # leaves NumPy's global state alone
        "maxstd": 1 / 3,  # what pycma sets when it is given bounds
        "verbose": -10,  # prints nothing, and reads and writes no file
    }
    with cube:
        for restart in count():
            settings = options | {"popsize": size * 2 ** min(restart, 9)}
            x0 = cube.take_x0()
            mean = search.rng.random(cube.dim) if x0 is None else _unfold(x0)
            strategy = cma.CMAEvolutionStrategy(mean, 0.25, settings)
            spread = 0.0
            while not strategy.stop():
                points = strategy.ask()
                values = cube.evaluate(_fold(np.array(points)))
                strategy.tell(points, values.tolist())
                if spread == 0 and (spread := _spread(values)) and spread < _ORDINARY_SPREAD:
                    # pycma stops when values differ by 1e-11, in whatever unit they are.
                    strategy.opts["tolfun"] *= spread
                    strategy.opts["tolfunhist"] *= spread


def _spread(values: np.ndarray) -> float:
    """The range of the values that are neither failed nor infeasible, or 0."""
    real = values[abs(values) < 1e290]
    return float(np.ptp(real)) if real.size else 0.0


def _unfold(shares: np.ndarray, margin: float = 0.05) -> np.ndarray:
    """A point that `_fold` takes to `shares`."""
    lower = np.sqrt(4 * margin * shares) - margin
    upper = 1 + margin - np.sqrt(4 * margin * (1 - shares))
    return np.where(shares < margin, lower, np.where(shares > 1 - margin, upper, shares))


def _fold(points: np.ndarray, margin: float = 0.05) -> np.ndarray:
    """Map any points into the unit cube: mirror at its faces, and round the corners off.

    This is pycma's default way with bounds, BoundTransform, for a whole population at once.
    """
    span = 1 + 2 * margin
    x = span - np.abs((points + margin) % (2 * span) - span)  # from 0 to span
    lower = x**2 / (4 * margin)
    upper = 1 - (span - x) ** 2 / (4 * margin)
    return np.where(x < 2 * margin, lower, np.where(x > 1, upper, x - margin))
