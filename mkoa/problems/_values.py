"""Read the numbers that an objective, a constraint or a person gives."""

from typing import Any

import numpy as np


def as_array(values: Any) -> np.ndarray:
    """`np.asarray`, with NaN for whatever is masked: the number under a mask means nothing."""
    if isinstance(values, list | tuple):
        nested = (list, tuple, np.ndarray)
        return np.array([as_array(v) if isinstance(v, nested) else v for v in values])
    if hasattr(values, "mask") and np.ma.isMaskedArray(values) and np.ma.is_masked(values):
        return np.where(values.mask, np.nan, values.data)
    return np.asarray(values)


def has_booleans(values: Any) -> bool:
    """Whether any value is True or False, which NumPy would turn into 1 and 0 among numbers."""
    if isinstance(values, list | tuple):
        return any(map(has_booleans, values))
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    return has_booleans(values.tolist()) if kind == "O" else kind == "b" or type(values) is bool


def read_values(values: Any, count: int, what: str) -> np.ndarray:
    """Return `count` real numbers as a new float array."""
    array = as_array(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be real numbers, or NaN for a failure; got {array.dtype}")
    if array.size != count or (array.ndim > 1 and max(array.shape) != count):
        raise ValueError(f"{what} must have shape ({count},), got shape {array.shape}")
    return array.astype(float).reshape(count)


def read_value(value: Any) -> float:
    array = as_array(value)
    if array.size != 1:
        raise ValueError(f"fun must return one number, got shape {array.shape}")
    if array.dtype.kind not in "cUS" and hasattr(array.item(), "__float__"):
        return float(array.item())
    raise TypeError(f"fun must return a real number, got {value!r}")
