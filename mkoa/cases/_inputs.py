"""Read a scenario's numbers, as they come from a notebook, a command line or a file."""

import json
from typing import Any

import numpy as np


def numbers(name: str, value: Any, form: str, shape: tuple[int, ...]) -> np.ndarray:
    """Finite numbers in a shape where -1 is any length. Text is read as JSON: "[1, 2]"."""
    try:
        array = np.array(json.loads(value) if isinstance(value, str) else value, float, order="C")
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be {form}, got {value!r}") from None
    if array.size == 0 and shape[0] == -1:
        array = array.reshape(0, *np.abs(shape[1:]))
    if array.ndim != len(shape) or any(n not in (-1, m) for n, m in zip(shape, array.shape)):
        raise ValueError(f"{name} must be {form}, got shape {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} has missing or infinite values")
    return array


def positive(name: str, value: Any) -> float:
    number = float(numbers(name, value, "a number", ()))
    if number <= 0:
        raise ValueError(f"{name} must be more than 0, got {value!r}")
    return number
