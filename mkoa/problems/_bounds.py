"""Read bounds and integrality in the forms that SciPy accepts."""

import warnings
from typing import Any

import numpy as np

from mkoa._checks import MAX_DIM
from mkoa.problems._values import as_array

_ADVICE = "If you meant (lower, upper), give a (low, high) pair a variable: list(zip(lower, upper))"


def read_bounds(bounds: Any) -> np.ndarray:
    """Return a checked (D, 2) array from (low, high) pairs or a `scipy.optimize.Bounds`."""
    if bounds is None:
        raise ValueError("bounds are needed: one (low, high) pair for each variable")
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        _check_dim(max(np.size(bounds.lb), np.size(bounds.ub)))
        return _read_pairs(
            np.column_stack(np.broadcast_arrays(np.atleast_1d(bounds.lb), bounds.ub))
        )
    box = _read_pairs(bounds)
    # With two variables, (lower, upper) has the shape of two pairs.
    as_in_scipy = isinstance(bounds, tuple | list) and not isinstance(bounds[0], tuple)
    if _may_be_lower_and_upper(box) and (as_in_scipy or (box[:, 0] == box[:, 1]).any()):
        ranges = "x[0] from {:g} to {:g}, and x[1] from {:g} to {:g}".format(*box.flat)
        warnings.warn(f"bounds give {ranges}. {_ADVICE}", stacklevel=4)
    return box


def _may_be_lower_and_upper(box: np.ndarray) -> bool:
    return box.ndim == 2 and len(box) == 2 and bool((box[0] < box[1]).all())


def _read_pairs(bounds: Any) -> np.ndarray:
    try:
        bounds = bounds if hasattr(bounds, "__len__") else list(bounds)
        count = len(bounds)
    except TypeError:
        raise TypeError(f"bounds must be (low, high) pairs, got {bounds!r}") from None
    _check_dim(count)
    try:
        box = np.array(as_array(bounds), dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"bounds must be (low, high) pairs of numbers: {error}") from None
    hint = f". {_ADVICE}" if _may_be_lower_and_upper(box) else ""
    if box.ndim != 2 or box.shape[1] != 2:
        raise ValueError(f"bounds must have shape (D, 2), a pair a variable; got {box.shape}{hint}")

    with np.errstate(over="ignore", invalid="ignore"):
        width = box[:, 1] - box[:, 0]
    _refuse(box, ~np.isfinite(box).all(axis=1), "both bounds must be finite numbers")
    _refuse(box, width < 0, f"low is greater than high{hint}")
    _refuse(box, ~np.isfinite(width), "high - low is too large for a float")
    return box


def read_integrality(integrality: Any, box: np.ndarray) -> np.ndarray:
    """Return each variable's step: 1 for an integer variable and 0 for a continuous one."""
    flags = np.asarray(False if integrality is None else integrality)
    if flags.dtype.kind not in "biuf" or flags.shape not in ((), (1,), (len(box),)):
        raise ValueError(f"integrality must be {len(box)} booleans, got {integrality!r}")
    advice = f"integrality takes a boolean for each variable, not indices; got {integrality!r}"
    lone_number = flags.shape == (1,) and flags.dtype.kind != "b" and len(box) > 1
    if not np.isin(flags, (0, 1)).all() or (lone_number and flags[0] == 0):
        raise ValueError(advice)
    if lone_number:
        warnings.warn(f"{advice}, which makes all {len(box)} whole", stacklevel=4)
    integer = np.broadcast_to(flags != 0, len(box))
    empty = integer & (np.ceil(box[:, 0]) > np.floor(box[:, 1]))
    _refuse(box, empty, "integrality needs a whole number between them")
    return integer.astype(float)


def _check_dim(dim: int) -> None:
    if dim == 0:
        raise ValueError("bounds are empty: give one (low, high) pair for each variable")
    if dim > MAX_DIM:
        raise ValueError(f"bounds give dimension {dim:,}, over the limit of {MAX_DIM:,}")


def _refuse(box: np.ndarray, faulty: np.ndarray, cause: str) -> None:
    if faulty.any():
        j = int(faulty.argmax())
        raise ValueError(f"bounds[{j}] = ({box[j, 0]:g}, {box[j, 1]:g}), variable {j}: {cause}")
