"""The objective and the feasible region on a grid, for the background of a player's maps."""

import math
import timeit
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from mkoa.running._evaluation import evaluate_batch
from mkoa.watching._recording import RecordedRun

FINEST = 150  # cells along each side
_COARSEST = 10
_SECONDS = 10  # a slow objective gets as many cells as it can evaluate in this time
_MARGIN_CELLS = 2
_BAND_CELLS = 0.8  # an equality holds only on a line, which is drawn this wide on each side


class Landscape(NamedTuple):
    """Two square arrays of numbers from 0 to 1. Row 0 is at the lower bound."""

    heights: np.ndarray  # the rank of the objective value, so that any scale shows
    margins: np.ndarray  # above 0.5 where a constraint is broken


def evaluate_landscape(run: RecordedRun) -> Landscape:
    """The two drawn variables cover their bounds. The others stay at the run's best point."""
    seconds = min(timeit.repeat(lambda: _evaluate(run, run.x[None].copy()), number=1, repeat=3))
    size = int(np.clip(math.sqrt(_SECONDS / max(seconds, 1e-9)), _COARSEST, FINEST))
    centres = (np.arange(size) + 0.5) / size
    low, high = run.search.low[run.columns], run.search.high[run.columns]
    rows = []
    for centre in centres:
        points = np.tile(run.x, (size, 1))
        points[:, run.columns[1]] = low[1] + centre * (high[1] - low[1])
        points[:, run.columns[0]] = low[0] + centres * (high[0] - low[0])
        rows.append(_evaluate(run, points if run._grid is None else run._grid.snap(points)))
    values, worst_g, *equalities = np.moveaxis(np.array(rows), 1, 0)
    ranks = rankdata(np.where(np.isnan(values), np.inf, values)).reshape(size, size)
    cells = [_in_cells(worst_g), *(abs(_in_cells(h)) - _BAND_CELLS for h in equalities)]
    margins = np.max(cells, axis=0).clip(-_MARGIN_CELLS, _MARGIN_CELLS)
    return Landscape((ranks - 1) / (ranks.size - 1), 0.5 + margins / (2 * _MARGIN_CELLS))


def _evaluate(run: RecordedRun, points: np.ndarray) -> list[np.ndarray]:
    """The values, the largest g of the inequalities g <= 0, and each h of the equalities h = 0."""
    problem = run.problem
    values = evaluate_batch(problem, points, map, run._noise_rng, {})
    worst_g = np.full(len(points), -np.inf)
    equalities: list[np.ndarray] = []
    for constraint in problem.constraints:
        found = constraint._values(points, problem.vectorized)
        is_equality = np.broadcast_to(constraint.low == constraint.high, found.shape[1])
        g = constraint.as_g(found)[:, ~is_equality]
        worst_g = np.maximum(worst_g, g.max(axis=1, initial=-np.inf))
        targets = np.broadcast_to(constraint.low, found.shape[1])[is_equality]
        equalities += list((found[:, is_equality] - targets).T)
    return [values, worst_g, *equalities]


@np.errstate(all="ignore")
def _in_cells(g: np.ndarray) -> np.ndarray:
    """The signed distance to g = 0, so that a boundary stays smooth when the map is enlarged."""
    cells = g / np.hypot(*np.gradient(g))
    return np.where(np.isnan(cells), np.where(g <= 0, -np.inf, np.inf), cells)
