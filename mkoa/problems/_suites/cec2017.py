"""The CEC2017 suite (Awad, Ali, Suganthan, Liang and Qu, 2016), as tables of parts.

The organisers' C code is the standard, also where it departs from their technical report.
"""

import math

import numpy as np

from mkoa.problems._problem import Benchmark
from mkoa.problems._suites.cec import Basic as B
from mkoa.problems._suites.cec import CecFunction, Component, official_part, read_data

FUNCTIONS = (1, *range(3, 31))
DIMENSIONS = (2, 10, 30, 50, 100)

SIMPLE = {
    1: B.BENT_CIGAR,
    3: B.ZAKHAROV,
    4: B.ROSENBROCK,
    5: B.RASTRIGIN,
    6: B.SCHAFFER_F7,
    7: B.TWO_FUNNELS,  # with RIPPLES: the bi-Rastrigin function
    8: B.RASTRIGIN,  # the report's rounding step has no effect in the code
    9: B.LEVY,
    10: B.SCHWEFEL,
}

# fmt: off
# Each basic function with its share of the variables.
HYBRID = {
    11: [(B.ZAKHAROV, .2), (B.ROSENBROCK, .4), (B.RASTRIGIN, .4)],
    12: [(B.ELLIPTIC, .3), (B.SCHWEFEL, .3), (B.BENT_CIGAR, .4)],
    13: [(B.BENT_CIGAR, .3), (B.ROSENBROCK, .3), (B.TWO_FUNNELS, .4)],
    14: [(B.ELLIPTIC, .2), (B.ACKLEY, .2), (B.SCHAFFER_F7, .2), (B.RASTRIGIN, .4)],
    15: [(B.BENT_CIGAR, .2), (B.HGBAT, .2), (B.RASTRIGIN, .3), (B.ROSENBROCK, .3)],
    16: [(B.SCHAFFER_F6, .2), (B.HGBAT, .2), (B.ROSENBROCK, .3), (B.SCHWEFEL, .3)],
    17: [(B.KATSUURA, .1), (B.ACKLEY, .2), (B.GRIEWANK_ROSENBROCK, .2), (B.SCHWEFEL, .2),
         (B.RASTRIGIN, .3)],
    18: [(B.ELLIPTIC, .2), (B.ACKLEY, .2), (B.RASTRIGIN, .2), (B.HGBAT, .2), (B.DISCUS, .2)],
    19: [(B.BENT_CIGAR, .2), (B.RASTRIGIN, .2), (B.GRIEWANK_ROSENBROCK, .2), (B.WEIERSTRASS, .2),
         (B.SCHAFFER_F6, .2)],
    20: [(B.HGBAT, .1), (B.KATSUURA, .1), (B.ACKLEY, .2), (B.RASTRIGIN, .2), (B.SCHWEFEL, .2),
         (B.SCHAFFER_F7, .2)],
}

# Each basic function with its sigma and lambda.
COMPOSITION: dict[int, list[tuple[B, float, float]]] = {
    21: [(B.ROSENBROCK, 10, 1), (B.ELLIPTIC, 20, 1e-6), (B.RASTRIGIN, 30, 1)],
    22: [(B.RASTRIGIN, 10, 1), (B.GRIEWANK, 20, 10), (B.SCHWEFEL, 30, 1)],
    23: [(B.ROSENBROCK, 10, 1), (B.ACKLEY, 20, 10), (B.SCHWEFEL, 30, 1), (B.RASTRIGIN, 40, 1)],
    24: [(B.ACKLEY, 10, 10), (B.ELLIPTIC, 20, 1e-6), (B.GRIEWANK, 30, 10), (B.RASTRIGIN, 40, 1)],
    25: [(B.RASTRIGIN, 10, 10), (B.HAPPY_CAT, 20, 1), (B.ACKLEY, 30, 10), (B.DISCUS, 40, 1e-6),
         (B.ROSENBROCK, 50, 1)],
    26: [(B.SCHAFFER_F6, 10, 5e-4), (B.SCHWEFEL, 20, 1), (B.GRIEWANK, 20, 10),
         (B.ROSENBROCK, 30, 1), (B.RASTRIGIN, 40, 10)],
    27: [(B.HGBAT, 10, 10), (B.RASTRIGIN, 20, 10), (B.SCHWEFEL, 30, 2.5),
         (B.BENT_CIGAR, 40, 1e-26), (B.ELLIPTIC, 50, 1e-6), (B.SCHAFFER_F6, 60, 5e-4)],
    28: [(B.ACKLEY, 10, 10), (B.GRIEWANK, 20, 10), (B.DISCUS, 30, 1e-6), (B.ROSENBROCK, 40, 1),
         (B.HAPPY_CAT, 50, 1), (B.SCHAFFER_F6, 60, 5e-4)],
}
# fmt: on

# Each hybrid recipe with its sigma.
COMPOSITION_OF_HYBRIDS = {29: [(15, 10), (16, 30), (17, 50)], 30: [(15, 10), (18, 30), (19, 50)]}


def build(number: int, dim: int) -> Benchmark:
    if dim == 2 and (number in HYBRID or number in COMPOSITION_OF_HYBRIDS):
        raise ValueError(f"dim=2 is defined for CEC2017's F1 to F10 and F21 to F28, not F{number}")
    function = CecFunction(_components(number, dim), bias=100 * number)
    name = f"cec2017-F{number}-D{dim}"
    return Benchmark(function, [(-100, 100)] * dim, name, optimum=100 * number)


def _components(number: int, dim: int) -> list[Component]:
    shifts = read_data(2017, f"shift_data_{number}.txt")[:, :dim]
    matrices = read_data(2017, f"M_{number}_D{dim}.txt").reshape(-1, dim, dim)
    if number in SIMPLE:
        return [_simple(SIMPLE[number], shifts[0], matrices[0])]
    if number in COMPOSITION:
        return [
            Component(shift, matrix, [official_part(kind, 0, dim)], sigma, factor)
            for (kind, sigma, factor), shift, matrix in zip(COMPOSITION[number], shifts, matrices)
        ]
    shuffles = read_data(2017, f"shuffle_data_{number}_D{dim}.txt").astype(int).reshape(-1, dim) - 1
    recipes = COMPOSITION_OF_HYBRIDS.get(number, [(number, 1)])
    return [
        _hybrid(HYBRID[recipe], shift, matrix[shuffle], sigma)
        for (recipe, sigma), shift, matrix, shuffle in zip(recipes, shifts, matrices, shuffles)
    ]


def _simple(kind: B, shift: np.ndarray, matrix: np.ndarray) -> Component:
    dim = len(shift)
    parts = [official_part(kind, 0, dim)]
    if kind == B.SCHAFFER_F7:  # the code computes the rotation and then does not use it
        matrix = np.eye(dim)
    if kind == B.TWO_FUNNELS:  # the funnels are not rotated, the ripples are
        matrix = np.vstack([np.eye(dim), matrix]) * _signs(shift)
        parts.append(official_part(B.RIPPLES, dim, 2 * dim))
    return Component(shift, matrix, parts)


def _hybrid(
    recipe: list[tuple[B, float]], shift: np.ndarray, matrix: np.ndarray, sigma: float
) -> Component:
    sizes = [math.ceil(share * len(shift)) for _, share in recipe[:-1]]
    edges = [0, *np.cumsum(sizes), len(shift)]
    parts = []
    for (kind, _), start, stop in zip(recipe, edges, edges[1:]):
        if kind == B.SCHAFFER_F7:  # the code reads the first entries in place of the slice
            start, stop = 0, stop - start
        if kind == B.TWO_FUNNELS:
            matrix[start:stop] *= _signs(shift[: stop - start])[:, None]
            parts.append(official_part(B.RIPPLES, start, stop))
        parts.append(official_part(kind, start, stop))
    return Component(shift, matrix, parts, sigma)


def _signs(shift: np.ndarray) -> np.ndarray:
    return np.where(shift < 0, -1.0, 1.0)
