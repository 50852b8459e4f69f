"""Small array operations that equations use, each as NumPy and as a loop for compiled code.

numba's own `where`, `sum`, `min` and `max` take seconds to compile, and some run slowly.
"""

import numpy as np

from mkoa._speed.jit import in_kernels, jitable


def total(values: np.ndarray) -> float:
    return values.sum()


@in_kernels(total)
def _total(values: np.ndarray) -> float:
    found = 0.0
    for value in values:
        found += value
    return found


def extremes(values: np.ndarray) -> tuple[float, float]:
    """The least and the greatest."""
    return values.min(), values.max()


@in_kernels(extremes)
def _extremes(values: np.ndarray) -> tuple[float, float]:
    least = most = values[0]
    for value in values:
        least = least if least <= value or least != least else value  # NaN stays, as in NumPy
        most = most if most >= value or most != most else value
    return least, most


def column_extremes(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return rows.min(axis=0), rows.max(axis=0)


@in_kernels(column_extremes)
def _column_extremes(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    least = rows[0].copy()
    most = rows[0].copy()
    for i in range(len(rows)):
        for j in range(len(least)):
            least[j] = np.minimum(least[j], rows[i, j])
            most[j] = np.maximum(most[j], rows[i, j])
    return least, most


def lengths_from(centre: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The Euclidean length of each row less the centre."""
    return np.sqrt(((rows - centre) ** 2).sum(axis=1))


@in_kernels(lengths_from)
def _lengths_from(centre: np.ndarray, rows: np.ndarray) -> np.ndarray:
    lengths = np.empty(len(rows))
    for i in range(len(rows)):
        square = 0.0
        for j in range(len(centre)):
            square += (rows[i, j] - centre[j]) ** 2
        lengths[i] = np.sqrt(square)
    return lengths


def below_worst(values: np.ndarray) -> np.ndarray:
    """How far each value lies below the greatest finite one; 0 if it is not finite itself."""
    finite = np.isfinite(values)
    return np.where(finite, np.where(finite, values, -np.inf).max() - values, 0.0)


@in_kernels(below_worst)
def _below_worst(values: np.ndarray) -> np.ndarray:
    worst = -np.inf
    for value in values:
        worst = value if worst < value < np.inf else worst
    gaps = np.empty(len(values))
    for i in range(len(values)):
        gaps[i] = worst - values[i] if -np.inf < values[i] < np.inf else 0.0
    return gaps


def choose_rows(flags: np.ndarray, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
    """For each flag, the row of `yes` or that of `no`. A row may be a single number."""
    return np.where(flags[:, None] if max(np.ndim(yes), np.ndim(no)) > 1 else flags, yes, no)


@in_kernels(choose_rows)
def _choose_rows(flags: np.ndarray, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
    chosen = np.empty(no.shape)
    for i in range(len(flags)):
        if flags[i]:
            _copy_row(yes, i, chosen, i)
        else:
            _copy_row(no, i, chosen, i)
    return chosen


def pick(rows: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """These rows of the two arrays stacked. `first` has as many rows as are picked."""
    return np.concatenate([first, second]).take(rows, axis=0)


@in_kernels(pick)
def _pick(rows: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    picked = np.empty(first.shape)
    for i in range(len(rows)):
        if rows[i] < len(first):
            _copy_row(first, rows[i], picked, i)
        else:
            _copy_row(second, rows[i] - len(first), picked, i)
    return picked


@jitable
def _copy_row(source: np.ndarray, row: int, target: np.ndarray, place: int) -> None:
    if source.ndim == 1:
        target[place] = source[row]
    else:
        for j in range(source.shape[1]):
            target[place, j] = source[row, j]
