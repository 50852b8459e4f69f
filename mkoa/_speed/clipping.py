"""Move points into a box, which every batch of every run needs."""

import numpy as np

from mkoa._speed.jit import in_kernels, shortcut


def clipped(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """A copy of (n, D) points in the box. Unlike in `np.clip`, NaN goes to `low`."""
    raised = np.where(points > low, points, low)
    return np.where(raised < high, raised, high)


@in_kernels(clipped)
def _clipped(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    if points.shape[1] != len(low):
        raise ValueError("a point must have one number for each variable")
    inside = np.empty(points.shape)
    for i in range(points.shape[0]):
        for j in range(points.shape[1]):
            raised = points[i, j] if points[i, j] > low[j] else low[j]
            inside[i, j] = raised if raised < high[j] else high[j]
    return inside


@shortcut()
def clip_rows(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return clipped(points, low, high)


def _may_be_outside(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    return True  # in NumPy, looking costs as much as clipping


@in_kernels(_may_be_outside)
def _is_any_outside(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    inside = True
    for i in range(points.shape[0]):
        for j in range(points.shape[1]):
            x = points[i, j]
            inside &= (low[j] <= x) & (x <= high[j]) & (x != 0)  # clipping can change a zero's sign
    return not inside


@shortcut()
def needs_clipping(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    """False only if `clip_rows` would change nothing."""
    return _may_be_outside(points, low, high)
