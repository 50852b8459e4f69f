"""CEC2019 as the paper ran it: a widely copied MATLAB port, which is not the official suite.

The port is `Select_Functions.m` in github.com/Jaza-Abdullah/FDO. Its oddities are kept on purpose.
"""

import numpy as np

from mkoa._speed.jit import each, kernel
from mkoa.problems._problem import Benchmark
from mkoa.problems._suites import cec2019
from mkoa.problems._suites.cec import Basic, CecFunction, Component, Part
from mkoa.problems._suites.cec2019 import polynomial, row_sums

FUNCTIONS = cec2019.FUNCTIONS
# Each basic function, and the constant that the port adds to it.
ROTATED = {
    4: (Basic.RASTRIGIN, 0),
    5: (Basic.GRIEWANK, 1),
    6: (Basic.WEIERSTRASS, 1),
    7: (Basic.PORT_SCHWEFEL, 0),
    8: (Basic.PORT_SCHAFFER_F6, 1),
    9: (Basic.PORT_HAPPY_CAT, 0),
    10: (Basic.ACKLEY, 0),
}
# Given only where the least value is known exactly.
OPTIMA = {2: 607 / 35, 4: 0, 5: 1, 6: 1, 8: 1, 10: 0}
_OFFSETS = np.array([0.0, 4.0, 8.0, 12.0])
_IDENTITY = np.eye(4)
_Y_OF_PAIRS = [3 * atoms + 1 for atoms in cec2019.ATOM_PAIRS]  # the only coordinate that it reads


def build(number: int) -> Benchmark:
    function = {1: chebyshev, 2: inverse_hilbert, 3: lennard_jones}.get(number) or _rotated(number)
    name = f"cec2019-port-F{number}"
    return Benchmark(function, cec2019.bounds(number), name, optimum=OPTIMA.get(number))


def _rotated(number: int) -> CecFunction:
    shift, matrix = cec2019.shift_and_matrix(number)
    if number == 4:
        matrix[0, 7] = -2.0660353462835387  # ten times the official entry
    kind, bias = ROTATED[number]
    return CecFunction([Component(shift, matrix.T, [Part(kind, 0, 10, scale=1.0)])], bias)


def chebyshev(x: np.ndarray) -> np.ndarray:
    level = 72.661
    edges = np.minimum(polynomial(x, np.array([1.2, -1.2])) - level, 0)
    gaps = _gaps_of_running_sums(polynomial(x, cec2019.SAMPLES), level)
    return row_sums(edges**2) + row_sums(gaps**2)


@kernel()
def _gaps_of_running_sums(values: np.ndarray, level: float) -> np.ndarray:
    """The port never resets its sum, so each sample's value includes all the earlier ones."""
    running = np.zeros(len(values))
    gaps = np.empty(values.shape)
    for j in range(values.shape[1]):
        for i in each(len(values)):
            running[i] += values[i, j]
            gaps[i, j] = running[i] - level * np.sign(running[i] - level)
    return gaps


def inverse_hilbert(x: np.ndarray) -> np.ndarray:
    return row_sums(abs((x[:, :4, None] + _OFFSETS) * cec2019.HILBERT - _IDENTITY))


def lennard_jones(x: np.ndarray) -> np.ndarray:
    first, second = _Y_OF_PAIRS
    gap = x.take(first, axis=1) - x.take(second, axis=1)
    squared = (gap - 4) ** 2 + (gap - 2) ** 2 + gap**2
    running = (squared * squared * squared).cumsum(axis=1)
    return row_sums(1 / running**2 - 2 / running) - cec2019.LOWEST_ENERGY
