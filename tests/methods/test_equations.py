"""Each equation against a calculation by hand, or a property that it must have."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mkoa.methods import draws
from mkoa.methods import equations as eq
from mkoa.methods.equations import certainty, discrepancy_bound

A = np.array

BY_HAND = {
    "1, 29": (eq.position, (-10, 30, 0.25), 0),
    "2": (eq.eccentricity, (0.3,), 0.3),
    "3": (eq.period, (-1.5,), 1.5),
    "4": (eq.gravity, (0.5, 0.1, 0.8, 0.5, 0.2, 0.25), 0.75),
    "5": (eq.distances, (A([[4, 5], [1, 1]]), A([1, 1])), [5, 0]),
    "6": (eq.normalise, (A([2, 4, 10]),), [0, 0.25, 1]),
    "6, all equal": (eq.normalise, (A([3, 3]),), [0, 0]),
    "7, 8, 10": (eq.masses, (A([1, 3, 4]),), [0.75, 0.25, 0]),
    "8, all equal": (eq.masses, (A([2, 2]),), [0.5, 0.5]),
    "8, not finite": (eq.masses, (A([1, np.inf, 4, np.nan]),), [1, 0, 0, 0]),
    "8, none finite": (eq.masses, (A([np.inf, np.inf]),), [0.5, 0.5]),
    "9": (eq.sun_index, (A([3, 1, 2]),), 1),
    "11": (eq.gravitational_parameter, (0.2,), 0.1 / math.e**3),
    "12, 36, near": (eq.near_velocity, (3, 7, 2, 1, 0.5, 0.1, 0.5), 1.5),
    "12, 36, far": (eq.far_velocity, (3, 7, 0.5, 0.25), 0.5),
    "12, near kick": (eq.near_kick, (0.25, -1, 1, 0.5, -4, 4), -3),
    "12, far kick": (eq.far_kick, (0.75, 1, 1, 0.5, 0.5, -4, 4), 0.75),
    "13": (eq.step_sizes, (A([1, 0]), 0.5, A([0.7, 0.9]), 2), [[1, 0], [0, 1.8]]),
    "14": (eq.orbital_speed, (0.5, 4, 0.5, 1 / 12), 4),
    "15": (eq.step_factor, (0.5, 0.2), 0.6),
    "16, 18": (eq.mask, (A([0.2, 0.5, 0.8]), 0.5), [0, 0, 1]),
    "17": (eq.direction, (A([0.1, 0.5, 0.9]),), [1, 1, -1]),
    "19": (eq.semi_major_axis, (4 * math.pi, 0.5, 4, 0.25), 0.5),
    "20": (eq.orbit_move, (1, 5, 2, -1, A([0, 1]), 0.25, -0.5), [-1, 2]),
    "21, 37": (eq.distance_move, (1, 4, 2, 0.5, A([1, 0])), [1, 5]),
    "22": (eq.reach, (-2, 0.5), math.e),
    "23": (eq.reach_exponent, (-2, A([0, 0.5, 1])), [1, -0.5, -2]),
    "24": (eq.cycle, (A([0, 0.25, 0.5]),), [-1, -1.75, -1.5]),
    "26": (eq.good_point_set, (2, 2), [[0.2469796, 0.5549581], [0.4939592, 0.1099163]]),
    "28, p = 11": (eq.good_point, (3,), [1.6825071, 0.8308300, -0.2846297]),
    "30, 31": (eq.opposite, (3, 2, 10), 9),
    "31, with a factor": (eq.opposite, (3, 2, 10, 0.5), 3),
    "32": (eq.dynamic_bounds, (A([[1, 9], [4, 2]]),), [[1, 2], [4, 9]]),
    "34, 35": (eq.cloud_drop, (3, 0.5, 0.1, -1, 2), 3.8),
    "default En": (eq.cloud_entropy, (0.5, -80, 80), 0.5),
    "38": (eq.centre, (1, 2, 6), 3),
    "clip": (eq.back_in_box, (A([-3, 1, 9, np.nan]), 0, 4, False, 0.5), [0, 1, 4, 0]),
    "redraw": (eq.back_in_box, (A([-3, 1, 9, np.nan]), 0, 4, True, 0.5), [2, 1, 2, 2]),
}


@pytest.mark.parametrize("equation", BY_HAND)
def test_by_hand(equation):
    function, arguments, expected = BY_HAND[equation]
    assert_allclose(function(*arguments), expected, atol=1e-7)


@pytest.mark.parametrize(("ties", "kept"), [(False, [10, 2, 3]), (True, [10, 20, 3])])
def test_elitism(ties, kept):
    old, new = A([[1], [2], [3]]), A([[10], [20], [30]])
    planets, values = eq.elitism(old, A([5, 5, 5]), new, A([4, 5, 6]), ties)
    assert planets.ravel().tolist() == kept and values.tolist() == [4, 5, 5]


def test_opposition_keeps_the_best_half_in_order():
    planets, values = eq.best_half(A([[1], [2]]), A([7, 5]), A([[3], [4]]), A([9, 2]))
    assert planets.ravel().tolist() == [4, 2] and values.tolist() == [2, 5]


def test_a_cloud_has_the_variance_en_squared_plus_he_squared():
    drops = eq.cloud_drop(3, 1, 0.5, *np.random.default_rng(0).standard_normal((2, 200_000)))
    assert drops.var() == pytest.approx(1.25, rel=0.03)


def test_the_printed_reading_shares_its_random_numbers_and_the_code_does_not():
    printed = draws.draw_as_printed(np.random.default_rng(0), 500, 4)
    assert (printed.sigma_move == np.where(printed.r4 <= 0.5, 1, -1)).all()
    assert (printed.u1 == (printed.r5 > printed.r4[:, None])).all()
    assert (printed.u2 == (printed.r_axis > printed.r_eta)).all()
    assert printed.r_reach.min() >= 0 and (printed.r_sun_mass == 1).all()

    coded = draws.draw_as_coded(np.random.default_rng(0), 500, 4)
    assert (coded.u1 == (coded.r5 < coded.r4[:, None])).all()
    assert coded.r_reach.min() < 0 and (coded.r_mass == 1).all()
    varying = [v for v in coded if v.ndim == 1 and v.std() > 0]
    assert abs(np.corrcoef(varying) - np.eye(len(varying))).max() < 0.2


def test_eq_27_by_hand():
    assert discrepancy_bound(16, c=2, epsilon=0.25) == pytest.approx(2 / 8)
    assert discrepancy_bound(np.array([1, 100]), c=3, epsilon=0.5) == pytest.approx([3, 0.3])


def test_eq_33_by_hand():
    assert certainty(3, ex=3, width=0.5) == 1
    assert certainty(1.8, ex=3, width=0.6) == pytest.approx(math.exp(-2))
    assert certainty(4, ex=3, width=-1) == pytest.approx(math.exp(-0.5))
