"""Four designs that the paper does not have, in the forms that most papers use.

Other forms circulate under the same names, with other optima. Constraints are met where <= 0.
"""

import math

import numpy as np


def welded_beam_cost(x: np.ndarray) -> np.ndarray:
    """From the weld's thickness h and length l, and the bar's height t and breadth b."""
    weld, length, height, breadth = x
    return 1.10471 * weld**2 * length + 0.04811 * height * breadth * (14 + length)


def welded_beam_constraints(x: np.ndarray) -> np.ndarray:
    weld, length, height, breadth = x
    load = 6000  # P, pounds
    overhang = 14  # L, inches
    young = 30e6  # E, psi
    rigidity = 12e6  # G, psi

    arm = (weld + height) / 2
    radius = np.sqrt(length**2 / 4 + arm**2)
    inertia = 2 * math.sqrt(2) * weld * length * (length**2 / 12 + arm**2)
    direct = load / (math.sqrt(2) * weld * length)
    torsion = load * (overhang + length / 2) * radius / inertia
    shear = np.sqrt(direct**2 + direct * torsion * length / radius + torsion**2)
    twisting = 1 - height / (2 * overhang) * math.sqrt(young / (4 * rigidity))
    buckling = 4.013 * young * height * breadth**3 / (6 * overhang**2) * twisting
    return np.array(
        [
            shear - 13600,
            6 * load * overhang / (breadth * height**2) - 30000,  # bending stress
            weld - breadth,
            0.10471 * weld**2 + 0.04811 * height * breadth * (14 + length) - 5,
            0.125 - weld,
            4 * load * overhang**3 / (young * height**3 * breadth) - 0.25,  # deflection
            load - buckling,
        ]
    )


def speed_reducer_cost(x: np.ndarray) -> np.ndarray:
    """From face width b, module m, z teeth, and the shafts' lengths l and diameters d."""
    b, m, z, l1, l2, d1, d2 = x
    gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934)
    bores = 1.508 * b * (d1**2 + d2**2)
    shafts = 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)
    return gears - bores + shafts


def speed_reducer_constraints(x: np.ndarray) -> np.ndarray:
    b, m, z, l1, l2, d1, d2 = x
    shares_of_limits = [
        27 / (b * m**2 * z),  # bending of the teeth
        397.5 / (b * m**2 * z**2),  # their surface stress
        1.93 * l1**3 / (m * z * d1**4),  # deflection of each shaft
        1.93 * l2**3 / (m * z * d2**4),
        np.sqrt((745 * l1 / (m * z)) ** 2 + 16.9e6) / (110 * d1**3),  # stress in each
        np.sqrt((745 * l2 / (m * z)) ** 2 + 157.5e6) / (85 * d2**3),
        m * z / 40,  # the rest are proportions
        5 * m / b,
        b / (12 * m),
        (1.5 * d1 + 1.9) / l1,
        (1.1 * d2 + 1.9) / l2,
    ]
    return np.array(shares_of_limits) - 1


def cantilever_cost(x: np.ndarray) -> np.ndarray:
    """The weight, from the widths of five hollow square sections."""
    return 0.0624 * x.sum(axis=0)


def cantilever_constraints(x: np.ndarray) -> np.ndarray:
    """The deflection of the free end."""
    return 61 / x[0] ** 3 + 37 / x[1] ** 3 + 19 / x[2] ** 3 + 7 / x[3] ** 3 + 1 / x[4] ** 3 - 1


def gear_train_cost(x: np.ndarray) -> np.ndarray:
    """The squared error of the gear ratio, from four numbers of teeth."""
    return (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2


# Cost, constraints, bounds and the best known value.
DESIGNS = {
    "welded_beam": (
        welded_beam_cost,
        welded_beam_constraints,
        [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
        1.7248523086,
    ),
    "speed_reducer": (
        speed_reducer_cost,
        speed_reducer_constraints,
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
        2994.4710661,
    ),
    "cantilever_beam": (cantilever_cost, cantilever_constraints, [(0.01, 100)] * 5, 1.3399563606),
    "gear_train": (gear_train_cost, (), [(12, 60)] * 4, 2.7008571489e-12),
}
