"""The lessons' problems, and what their pictures measure."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from mkoa.course import flat_problem, onions
from mkoa.course._pictures.good_point_pictures import worst_box


def test_worst_box_agrees_with_counting_every_box():
    assert worst_box(np.array([[0.5, 0.5]]))[0] == 0.75
    for points in np.random.default_rng(0).random((10, 9, 2)):
        gaps = [
            abs(inside(points, corner).all(axis=1).mean() - corner[0] * corner[1])
            for corner in itertools.product([*points[:, 0], 1], [*points[:, 1], 1])
            for inside in (np.less, np.less_equal)
        ]
        assert worst_box(points)[0] == pytest.approx(max(gaps))


@pytest.mark.parametrize(("asked", "drawn"), [(10, 10), (28, 28), (11, 5), (29, 5)])
def test_maps_fall_back_only_where_they_must_and_say_so(asked, drawn, capsys):
    assert flat_problem(asked).optimum == 100 * drawn
    assert ("the maps show F5" in capsys.readouterr().out) == (asked != drawn)


def test_the_onions_have_nists_certified_fit():
    certified = [699.64151270, 5.2771253025, 0.75962938329, 1.2792483859]
    assert onions(certified) == pytest.approx(onions.optimum, rel=1e-10)
    found = minimize(onions, [700, 5, 0.75, 1.3], method="Nelder-Mead", tol=1e-9)
    assert found.x == pytest.approx(certified, rel=1e-5)
