"""Check the numbers that a user gives to one move, in place of KOA's own."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mkoa._checks import one_of
from mkoa.methods.draws import Draws

_INDICES = ("a", "b")
_CHOICES = ("orbits", "redraws")
_BY_COORDINATE = Draws._fields[Draws._fields.index("u") :]
# The random numbers that an equation makes.
MADE_BY = {"direction": ("sigma_kick", "sigma_move"), "mask": ("u", "u1", "u2")}


def with_given(
    drawn: Draws, given: Mapping[str, Any], replaced: Mapping[str, Any], shape: tuple[int, ...]
) -> Draws:
    """The draws for planets of this shape, with the types that the compiled loop needs."""
    own = {name: getattr(drawn, name) for f in replaced for name in MADE_BY.get(f, ())}
    own |= given
    return drawn._replace(**{name: _read(name, own[name], shape) for name in own}) if own else drawn


def _read(name: str, value: Any, shape: tuple[int, ...]) -> np.ndarray:
    if name not in Draws._fields:
        one_of("quantity of a move", name, ["mu", "a2", *Draws._fields])
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a number or an array of numbers, got {value!r}")
    each = "coordinate of each planet" if name in _BY_COORDINATE else "planet"
    if name in _BY_COORDINATE and numbers.shape == shape[:1] == shape[1:]:
        raise ValueError(
            f"{name} has {shape[0]} numbers, and there are as many planets as variables. For one "
            "number a planet, give the shape (N, 1). For one a variable, give the shape (1, D)"
        )
    filled = np.empty(shape if name in _BY_COORDINATE else (shape[0], 1))
    try:
        filled[:] = numbers[:, None] if each == "planet" and numbers.ndim == 1 else numbers
    except ValueError:
        wanted = shape if name in _BY_COORDINATE else shape[:1]
        raise ValueError(
            f"{name} must be one number, or one for each {each}: shape {wanted}, "
            f"not {numbers.shape}"
        ) from None
    if np.isnan(filled).any():
        raise ValueError(f"{name} holds NaN")
    if name in _BY_COORDINATE:
        return filled
    filled = filled.ravel()
    if name in _INDICES + _CHOICES:
        count = shape[0] if name in _INDICES else 2
        if (filled % 1).any() or filled.min() < 0 or filled.max() >= count:
            kind = f"indices of planets, 0 to {count - 1}" if name in _INDICES else "True or False"
            raise ValueError(f"{name} must hold {kind}")
        return filled.astype(np.intp if name in _INDICES else bool)
    return filled
