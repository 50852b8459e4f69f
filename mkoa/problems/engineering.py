"""The three design problems of the paper. A design is feasible where every constraint is <= 0."""

import math
from typing import Any

import numpy as np

from mkoa.problems._problem import Problem
from mkoa.problems._suites import classic_designs

ROOT2 = math.sqrt(2)
PLATE_STEP = 0.0625  # rolled steel comes in sixteenths of an inch


def truss_cost(x: np.ndarray) -> np.ndarray:
    """Eqs. 39 and 40: the volume of the bars, from their cross-sections A1 and A2."""
    a1, a2 = x
    return 100 * (2 * ROOT2 * a1 + a2)


@np.errstate(divide="ignore", invalid="ignore")  # a bar with no area has infinite stress
def truss_constraints(x: np.ndarray) -> np.ndarray:
    """Eq. 41: the stress in each bar, less the allowed stress."""
    a1, a2 = x
    stiffness = ROOT2 * a1**2 + 2 * a1 * a2
    return 2 * np.array([(ROOT2 * a1 + a2) / stiffness, a2 / stiffness, 1 / (ROOT2 * a2 + a1)]) - 2


def spring_cost(x: np.ndarray) -> np.ndarray:
    """Eqs. 42 and 43: the weight, from wire diameter d, coil diameter D and N active coils."""
    wire, coil, turns = x
    return (turns + 2) * coil * wire**2


@np.errstate(divide="ignore", invalid="ignore")  # the stress is infinite where D = d
def spring_constraints(x: np.ndarray) -> np.ndarray:
    """Eq. 44: deflection, shear stress, surge frequency and outer diameter."""
    wire, coil, turns = x
    shear = (4 * coil**2 - coil * wire) / (12566 * (coil * wire**3 - wire**4))
    return np.array(
        [
            1 - turns * coil**3 / (71785 * wire**4),
            shear + 1 / (5108 * wire**2) - 1,
            1 - 140.45 * wire / (turns * coil**2),
            (coil + wire) / 1.5 - 1,
        ]
    )


def vessel_cost(x: np.ndarray) -> np.ndarray:
    """Eqs. 45 and 46: the cost, from shell and head thickness Ts and Th, radius R and length L."""
    shell, head, radius, length = x
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return material + 3.1661 * shell**2 * length + 19.84 * shell**2 * radius


def vessel_constraints(x: np.ndarray) -> np.ndarray:
    """Eq. 47: shell thickness, head thickness, volume and length."""
    shell, head, radius, length = x
    volume = math.pi * radius**2 * length + 4 / 3 * math.pi * radius**3
    return np.array(
        [0.0193 * radius - shell, 0.00954 * radius - head, 1296000 - volume, length - 240]
    )


_VESSEL = (vessel_cost, vessel_constraints, [(0, 99), (0, 99), (10, 200), (10, 200)])
# Cost, constraints, bounds and the best known value.
DESIGNS = {
    "three_bar_truss": (truss_cost, truss_constraints, [(0, 1), (0, 1)], 263.8958433765),
    "spring": (spring_cost, spring_constraints, [(0.05, 2), (0.25, 1.3), (2, 15)], 0.012665232788),
    "pressure_vessel": (*_VESSEL, 5885.3327736),
    "pressure_vessel_discrete": (*_VESSEL, 6059.714335),
}
_ALL: dict[str, tuple[Any, ...]] = {**DESIGNS, **classic_designs.DESIGNS}
FUNCTIONS = tuple(_ALL)
_STEPS = {  # 0 for a continuous variable
    "pressure_vessel_discrete": [PLATE_STEP, PLATE_STEP, 0, 0],
    "speed_reducer": [0, 0, 1, 0, 0, 0, 0],
    "gear_train": [1, 1, 1, 1],
}
_VARIABLES = {
    "three_bar_truss": "outer bars A1, middle bar A2",
    "spring": "wire diameter d, coil diameter D, active coils N",
    "pressure_vessel": "shell thickness Ts, head thickness Th, radius R, length L",
    "welded_beam": "weld thickness h, weld length l, bar height t, bar breadth b",
    "speed_reducer": "face width b, module m, teeth z, shaft length l1, shaft length l2, "
    "shaft diameter d1, shaft diameter d2",
    "cantilever_beam": "width x1, width x2, width x3, width x4, width x5",
    "gear_train": "driving teeth x1, driving teeth x2, driven teeth x3, driven teeth x4",
}


def build(name: str) -> Problem:
    cost, constraints, bounds, best = _ALL[name]
    variables = _VARIABLES[name.removesuffix("_discrete")].split(", ")
    design = Problem(
        cost,
        bounds,
        name,
        constraints=constraints,
        vectorized=True,
        optimum=best,
        variables=variables,
    )
    if name in _STEPS:
        design.steps = np.array(_STEPS[name], dtype=float)
    return design
