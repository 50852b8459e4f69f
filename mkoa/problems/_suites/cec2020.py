"""The final edition of CEC2020 (January 2020). minionpy has the edition of November 2019.

The two differ in F4, and in F6 at D = 5 and 15, so those are built here.
"""

import warnings

import numpy as np

from mkoa.problems._problem import Benchmark
from mkoa.problems._suites import cec2017, from_minionpy
from mkoa.problems._suites.cec import Basic, CecFunction, Component, official_part, read_data

_F6_EDGES = {5: (0, 1, 2, 3, 5), 15: (0, 2, 5, 10, 15)}  # where each of its parts starts and ends


def differs_from_minionpy(number: int, dim: int) -> bool:
    return number == 4 or (number == 6 and dim in _F6_EDGES)


def build(number: int, dim: int) -> Benchmark:
    problem = from_minionpy.build(2020, number, dim)
    if differs_from_minionpy(number, dim):
        problem.fun = CecFunction([_component(number, dim)], problem.optimum or 0)
    if (number, dim) == (7, 5):
        warnings.warn(
            "The final CEC2020 does not define F7 at D = 5, and its organisers leave it out. "
            "These are the values of an earlier edition, so do not publish them as CEC2020's",
            stacklevel=3,
        )
    return problem


def _component(number: int, dim: int) -> Component:
    file = {4: 7, 6: 16}[number]  # the organisers' files are numbered as in their earlier suites
    shift = read_data(2020, f"shift_data_{file}.txt")[0, :dim]
    matrix = read_data(2020, f"M_{file}_D{dim}.txt")
    parts = [official_part(Basic.GRIEWANK_ROSENBROCK, 0, dim)]
    if number == 6:
        matrix = matrix[read_data(2020, f"shuffle_data_16_D{dim}.txt").astype(int).ravel() - 1]
        kinds, edges = [kind for kind, _ in cec2017.HYBRID[16]], _F6_EDGES[dim]
        parts = list(map(official_part, kinds, edges, edges[1:]))
    even_rows = np.vstack([matrix, np.zeros((dim % 2, dim))])  # as `lanes.rotate` needs
    return Component(shift, even_rows, parts)
