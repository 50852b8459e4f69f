"""The basic functions from which the CEC suites are built, as the organisers' C code has them.

Each takes one point z, already shifted, rotated and scaled. See `mkoa.speed.lanes` for how the
same source comes to evaluate eight points at once.
"""

import math
from math import pi
from typing import Any

from mkoa._speed.jit import choose, jitable
from mkoa._speed.lanes import cos, exp, floor, fmod, sin, sqrt

SCHWEFEL_SHIFT = 420.9687462275036


@jitable
def sums(z: Any, shift: float) -> tuple[Any, Any]:
    """The sum of z + shift, and the sum of its squares."""
    total = 0.0
    squares = 0.0
    for i in range(len(z)):
        total += z[i] + shift
        squares += (z[i] + shift) ** 2
    return total, squares


@jitable
def bent_cigar(z: Any) -> Any:
    return z[0] ** 2 + 1e6 * sums(z[1:], 0.0)[1]


@jitable
def discus(z: Any) -> Any:
    return 1e6 * z[0] ** 2 + sums(z[1:], 0.0)[1]


@jitable
def elliptic(z: Any) -> Any:
    total = 0.0
    weight = 1.0
    growth = 10.0 ** (6 / (len(z) - 1))
    for i in range(len(z)):
        total += weight * z[i] ** 2
        weight *= growth
    return total


@jitable
def zakharov(z: Any) -> Any:
    weighted = 0.0
    for i in range(len(z)):
        weighted += 0.5 * (i + 1) * z[i]
    return sums(z, 0.0)[1] + weighted**2 + (weighted**2) ** 2


@jitable
def valley(a: Any, b: Any) -> Any:
    """One term of Rosenbrock's function, with its minimum moved to a = b = 0."""
    return 100 * ((a + 1) ** 2 - (b + 1)) ** 2 + a**2


@jitable
def rosenbrock(z: Any) -> Any:
    total = 0.0
    for i in range(len(z) - 1):
        total += valley(z[i], z[i + 1])
    return total


@jitable
def ripples(z: Any) -> Any:
    """The cosine part of Rastrigin's and of the bi-Rastrigin function."""
    total = 0.0
    for i in range(len(z)):
        total += 10 - 10 * cos(2 * pi * z[i])
    return total


@jitable
def rastrigin(z: Any) -> Any:
    return sums(z, 0.0)[1] + ripples(z)


@jitable
def two_funnels(z: Any) -> Any:
    """The smooth part of the bi-Rastrigin function."""
    depth = 1 - 1 / (2 * math.sqrt(len(z) + 20) - 8.2)
    gap = 2.5 + math.sqrt((2.5**2 - 1) / depth)
    first = sums(z, 0.0)[1]
    second = len(z) + depth * sums(z, gap)[1]
    return choose(first < second, first, second)


@jitable
def schaffer_f7(z: Any) -> Any:
    total = 0.0
    for i in range(len(z) - 1):
        radius = sqrt(z[i] ** 2 + z[i + 1] ** 2)
        total += sqrt(radius) * (1 + sin(50 * radius**0.2) ** 2)
    return (total / (len(z) - 1)) ** 2


@jitable
def levy(z: Any) -> Any:
    first = 1 + (z[0] - 1) / 4
    last = 1 + (z[-1] - 1) / 4
    total = sin(pi * first) ** 2 + (last - 1) ** 2 * (1 + sin(2 * pi * last) ** 2)
    for i in range(len(z) - 1):
        w = 1 + (z[i] - 1) / 4
        total += (w - 1) ** 2 * (1 + 10 * sin(pi * w + 1) ** 2)
    return total


@jitable
def schwefel(z: Any) -> Any:
    total = 0.0
    for i in range(len(z)):
        y = z[i] + SCHWEFEL_SHIFT
        inside = abs(y) <= 500
        folded = choose(inside, abs(y), 500 - fmod(abs(y), 500.0))
        total -= choose(y < 0, -folded, folded) * sin(sqrt(folded))
        total += choose(inside, 0.0, (abs(y) - 500) ** 2 * (1e-4 / len(z)))
    return total + 418.9828872724338 * len(z)


@jitable
def ackley(z: Any) -> Any:
    mean_square = sums(z, 0.0)[1] / len(z)
    mean_cosine = 1 - ripples(z) / (10 * len(z))
    return math.e - 20 * exp(-0.2 * sqrt(mean_square)) - exp(mean_cosine) + 20


@jitable
def weierstrass(z: Any) -> Any:
    total = 0.0
    height = 1.0
    frequency = 1.0
    for _ in range(21):
        for i in range(len(z)):
            total += height * (cos(2 * pi * frequency * (z[i] + 0.5)) + 1)  # cos(pi 3^k) is -1
        height = height / 2
        frequency = frequency * 3
    return total


@jitable
def griewank(z: Any) -> Any:
    product = 1.0
    for i in range(len(z)):
        product *= cos(z[i] * (1 / math.sqrt(i + 1)))
    return 1 + sums(z, 0.0)[1] / 4000 - product


@jitable
def katsuura(z: Any) -> Any:
    product = 1.0
    for i in range(len(z)):
        roughness = 0.0
        power = 2.0
        inverse = 0.5
        for _ in range(32):
            roughness += abs(power * z[i] - floor(power * z[i] + 0.5)) * inverse
            power = power * 2
            inverse = inverse / 2
        product *= 1 + (i + 1) * roughness
    return 10 / len(z) ** 2 * (product ** (10 / len(z) ** 1.2) - 1)


@jitable
def happy_cat(z: Any) -> Any:
    total, squares = sums(z, -1.0)
    return sqrt(sqrt(abs(squares - len(z)))) + (0.5 * squares + total) / len(z) + 0.5


@jitable
def hgbat(z: Any) -> Any:
    total, squares = sums(z, -1.0)
    return sqrt(abs(squares**2 - total**2)) + (0.5 * squares + total) / len(z) + 0.5


@jitable
def griewank_rosenbrock(z: Any) -> Any:
    total = 0.0
    for i in range(len(z)):
        t = valley(z[i - 1], z[i])
        total += t**2 / 4000 - cos(t) + 1
    return total


@jitable
def schaffer_f6(z: Any) -> Any:
    total = 0.0
    for i in range(len(z)):
        q = z[i - 1] ** 2 + z[i] ** 2
        total += 0.5 + (sin(sqrt(q)) ** 2 - 0.5) / (1 + 0.001 * q) ** 2
    return total


# The MATLAB port of CEC2019 has its own forms of three of them. Their oddities are the port's.


@jitable
def port_schwefel(z: Any) -> Any:
    total = 0.0
    for i in range(len(z)):
        y = z[i] + SCHWEFEL_SHIFT
        rest = fmod(abs(y), 500.0)
        gap = choose(y < 0, choose(rest <= 0, 500.0, rest), 500 - rest)  # 500 - (y mod 500)
        outside = choose(y < 0, rest - 500, gap) * sin(sqrt(gap)) - (y - 500) ** 2 / 1e5
        total += choose(abs(y) <= 500, y * sin(abs(y) / 2), outside)
    return 4189.829 - total


@jitable
def port_schaffer_f6(z: Any) -> Any:
    total = 0.0
    for i in range(len(z)):
        q = z[i] ** 2 + z[i + 1] ** 2 if i < len(z) - 1 else z[i - 1] ** 2 + z[0] ** 2
        total += 0.5 + sin(sqrt(q)) ** 2 - 0.5 / (1 + 0.001 * q) ** 2
    return total


@jitable
def port_happy_cat(z: Any) -> Any:
    total, squares = sums(z, 0.0)
    return abs(squares - 100) / 4 + (0.5 * squares + total) / 10 + 0.5
