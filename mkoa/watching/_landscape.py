"""The objective and the feasible region on a grid, for the background of a player's maps."""

import math
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from mkoa.running._evaluation import evaluate_batch
from mkoa.watching._recording import RecordedRun

FINEST = 150  # cells along each side
_COARSEST = 10
_SECONDS = 10  # a slow objective gets as many cells as it can evaluate in this time
_MARGIN_CELLS = 2


class Landscape(NamedTuple):
    """Two square arrays of numbers from 0 to 1. Row 0 is at the lower bound."""

    heights: np.ndarray  # the rank of the objective value, so that any scale shows
    margins: np.ndarray  # above 0.5 where a constraint is broken


def evaluate_landscape(run: RecordedRun) -> Landscape:
    """The two drawn variables cover their bounds. The others stay at the run's best point."""
    problem = run.problem
    affordable = math.sqrt(_SECONDS / max(run.seconds_per_evaluation or 0, 1e-9))
    size = int(np.clip(affordable, _COARSEST, FINEST))
    centres = (np.arange(size) + 0.5) / size
    low, high = run.search.low[run.columns], run.search.high[run.columns]
    values = np.empty((size, size))
    worst_g = np.full((size, size), -np.inf)
    for row, centre in enumerate(centres):
        points = np.tile(run.x, (size, 1))
        points[:, run.columns[1]] = low[1] + centre * (high[1] - low[1])
        points[:, run.columns[0]] = low[0] + centres * (high[0] - low[0])
        points = points if run._grid is None else run._grid.snap(points)
        values[row] = evaluate_batch(problem, points, map, run._noise_rng, {})
        for constraint in problem.constraints:
            g = constraint.as_g(constraint._values(points, problem.vectorized))
            worst_g[row] = np.maximum(worst_g[row], g.max(axis=1, initial=-np.inf))
    ranks = rankdata(np.where(np.isnan(values), np.inf, values)).reshape(size, size)
    return Landscape((ranks - 1) / (ranks.size - 1), _margins(worst_g))


@np.errstate(all="ignore")
def _margins(g: np.ndarray) -> np.ndarray:
    """The distance to the boundary g = 0, so that it stays smooth when the map is enlarged."""
    cells = g / np.hypot(*np.gradient(g))
    cells = np.where(np.isnan(cells), np.where(g <= 0, -np.inf, np.inf), cells)
    return 0.5 + cells.clip(-_MARGIN_CELLS, _MARGIN_CELLS) / (2 * _MARGIN_CELLS)
