"""The official CEC2019 suite (Price, Awad, Ali and Suganthan, 2018). Every minimum is 1."""

import numpy as np

from mkoa._speed.jit import each, kernel
from mkoa.problems._problem import Benchmark
from mkoa.problems._suites.cec import Basic, CecFunction, Component, official_part, read_data

FUNCTIONS = tuple(range(1, 11))
ROTATED = {
    4: Basic.RASTRIGIN,
    5: Basic.GRIEWANK,
    6: Basic.WEIERSTRASS,
    7: Basic.SCHWEFEL,
    8: Basic.SCHAFFER_F6,
    9: Basic.HAPPY_CAT,
    10: Basic.ACKLEY,
}
SAMPLES = np.linspace(-1, 1, 289)
HILBERT = 1 / (np.arange(4)[:, None] + np.arange(4) + 1)
ATOM_PAIRS = np.triu_indices(6, k=1)
LOWEST_ENERGY = -12.7120622568  # of six Lennard-Jones atoms


def build(number: int) -> Benchmark:
    if number in ROTATED:
        part = official_part(ROTATED[number], 0, 10)
        rotated = CecFunction([Component(*shift_and_matrix(number), [part])], bias=1)
    function = {1: chebyshev, 2: inverse_hilbert, 3: lennard_jones}.get(number) or rotated
    return Benchmark(function, bounds(number), f"cec2019-F{number}", optimum=1)


def bounds(number: int) -> list[tuple[int, int]]:
    dim, reach = {1: (9, 8192), 2: (16, 16384), 3: (18, 4)}.get(number, (10, 100))
    return [(-reach, reach)] * dim


def shift_and_matrix(number: int) -> tuple[np.ndarray, np.ndarray]:
    shift = read_data(2019, f"shift_data_{number}.txt")[0, :10]
    return shift, read_data(2019, f"M_{number}_D10.txt")


@kernel()
def polynomial(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The polynomial with each row of x as coefficients, at each y: shape (len(x), len(y))."""
    total = np.zeros((len(x), len(y)))
    for i in range(len(x)):
        for coefficient in x[i]:
            for j in each(len(y)):
                total[i, j] = total[i, j] * y[j] + coefficient
    return total


def row_sums(terms: np.ndarray) -> np.ndarray:
    """Add up each point's terms, in an order that does not depend on the size of the batch."""
    return np.add.reduce(np.ascontiguousarray(terms), axis=tuple(range(1, terms.ndim)))


def chebyshev(x: np.ndarray) -> np.ndarray:
    overshoot = np.maximum(abs(polynomial(x, SAMPLES)) - 1, 0)
    edge = polynomial(x, np.array([1.2]))[:, 0]  # the C code tests +1.2 twice, and never -1.2
    return 1 + row_sums(overshoot**2) + np.where(edge < 72.66066688, 2 * edge**2, 0)  # T8(1.2)


def inverse_hilbert(x: np.ndarray) -> np.ndarray:
    product = sum(HILBERT[:, k, None] * x[:, None, 4 * k : 4 * k + 4] for k in range(4))
    return 1 + row_sums(abs(product - np.eye(4)))


def lennard_jones(x: np.ndarray) -> np.ndarray:
    first, second = ATOM_PAIRS
    squared = sum((x[:, 3 * first + k] - x[:, 3 * second + k]) ** 2 for k in range(3))
    u = np.maximum(squared * squared * squared, 1e-10)
    return 1 - LOWEST_ENERGY + row_sums(np.where(u <= 1e-10, 1e20, (1 / u - 2) / u))
