"""What lets one formula evaluate eight points at once.

The benchmark functions are written for a single point. Compiled with `vectors.Lanes` as their
number type, each operation becomes one vector instruction. Without a compiler, each number is a
NumPy array. Lanes never mix, so a point's value does not depend on its batch.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mkoa._speed.fallback import report_failure
from mkoa._speed.jit import COMPILING, choose, in_kernels, jitable

WIDTH = 32
OWN_MODULES = [__name__]
_vectors: Any = None
_by_address: dict[int, Callable[..., Any]] = {}


def as_lanes(block: np.ndarray) -> np.ndarray:
    return block


def call(function: Any, point: np.ndarray) -> Any:
    """The value at a point of the function behind an `entry_point`."""
    return _by_address.get(function, function)(point)


def entry_point(function: Callable[..., Any], *modules: Any) -> Any:
    """The address of a function of one point, compiled on its own; or else the function itself."""
    try:
        if _vectors:
            address = _vectors.entry_point(function, *modules)
            _by_address[address] = function
            return address
    except Exception as error:
        report_failure(error)
    return function


if COMPILING:
    try:
        from mkoa._speed import vectors
    except Exception as error:
        report_failure(error)
    else:
        _vectors, WIDTH = vectors, vectors.WIDTH
        OWN_MODULES.append(vectors.__name__)
        in_kernels(as_lanes)(lambda block: vectors.as_lanes(block))
        in_kernels(call)(lambda function, point: vectors.call(function, point))


def _instruction(plain: Callable[..., Any], name: str) -> Callable[..., Any]:
    """A new function that is `plain` in Python, and the named instruction on Lanes."""

    def function(*operands: Any) -> Any:
        return plain(*operands)

    if _vectors:
        _vectors.teach(function, name)
    return function


sqrt = _instruction(np.sqrt, "sqrt")
exp = _instruction(np.exp, "exp")
floor = _instruction(np.floor, "floor")
multiply_add = _instruction(lambda a, b, c: a * b + c, "fma")  # rounds once
_everywhere = _instruction(np.all, "all")
_library_cos = _instruction(np.cos, "cos")
_library_sin = _instruction(np.sin, "sin")
_library_fmod = _instruction(np.fmod, "fmod")


def rotate(matrix: np.ndarray, x: Any, y: Any) -> None:
    """y = matrix @ x, for an even number of rows. With BLAS, last bits would depend on the lane."""
    np.einsum("ij,jk->ik", matrix, x, out=y[: len(matrix)])


@in_kernels(rotate)
def _rotate(matrix: np.ndarray, x: Any, y: Any) -> None:
    last = len(matrix) - 2
    for pair in range(0, len(matrix), 4):  # four sums at once keep the processor busy
        other = pair + 2 if pair < last else last
        a = b = c = d = 0.0
        for j in range(len(x)):
            a = multiply_add(matrix[pair, j], x[j], a)
            b = multiply_add(matrix[pair + 1, j], x[j], b)
            c = multiply_add(matrix[other, j], x[j], c)
            d = multiply_add(matrix[other + 1, j], x[j], d)
        y[pair], y[pair + 1], y[other], y[other + 1] = a, b, c, d


# The C library's cos, sin and fmod take one number at a time. These take eight, and hand any
# lane that is out of their range back to the library.

_PI_REST = 1.2246467991473532e-16  # the part of pi that a float cannot hold
_LARGEST_ANGLE = 1e14  # up to here, removing multiples of pi leaves an error near 1e-16
_COS_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1))
_SIN_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1))


def cos(x: Any) -> Any:
    return np.cos(x)


def sin(x: Any) -> Any:
    return np.sin(x)


def fmod(x: Any, divisor: Any) -> Any:
    """The remainder of x >= 0 after division."""
    return np.fmod(x, divisor)


@jitable
def _half_turns_off(x: Any) -> tuple[Any, Any]:
    """Write x as k pi + r with r near [-pi/2, pi/2]; return r and (-1)^k."""
    k = floor(x * (1 / math.pi) + 0.5)
    r = multiply_add(k, -_PI_REST, multiply_add(k, -math.pi, x))
    return r, 1 - 2 * (k - 2 * floor(0.5 * k))


@jitable
def _series(coefficients: tuple[float, ...], square: Any) -> Any:
    total = coefficients[0]
    for k in range(1, len(coefficients)):
        total = multiply_add(total, square, coefficients[k])
    return total


@in_kernels(cos)
def _cos(x: Any) -> Any:
    r, sign = _half_turns_off(x)
    value = sign * _series(_COS_SERIES, r * r)
    valid = abs(x) < _LARGEST_ANGLE
    return value if _everywhere(valid) else choose(valid, value, _library_cos(x))


@in_kernels(sin)
def _sin(x: Any) -> Any:
    r, sign = _half_turns_off(x)
    value = sign * r * _series(_SIN_SERIES, r * r)
    valid = abs(x) < _LARGEST_ANGLE
    return value if _everywhere(valid) else choose(valid, value, _library_sin(x))


@in_kernels(fmod)
def _fmod(x: Any, divisor: Any) -> Any:
    rest = multiply_add(floor(x / divisor), -divisor, x)  # exact whenever it lies in range
    exact = _everywhere(rest < divisor) and _everywhere(-rest <= 0)
    return rest if exact else _library_fmod(x, divisor)
