"""The sensor study's geometry and its baselines."""

import numpy as np
import pytest
from notebook_tools import definitions

from mkoa.cases import Field

BOXES = [
    [10, 10.1, 20, 14.1],
    [28, 18.1, 32, 35],
    [18, 12, 24, 22.1],
]  # no wall runs through a spot


def field(**changes):
    settings = {"size": [50, 40], "obstacles": [], "base": [25, 20], "sensors": 1}
    return Field(**(settings | {"sensing_range": 10, "radio_range": 15} | changes))


def cells(site):
    return definitions("34_sensor_coverage", site=site, spots=site.spots())


@pytest.mark.parametrize(
    "layout, area",
    [
        ([25, 20], 100 * np.pi),
        ([0, 0], 25 * np.pi),
        ([20, 20, 30, 20], 200 * np.pi - 100 * (2 * np.pi / 3 - np.sqrt(3) / 2)),  # less the lens
    ],
)
def test_coverage_is_the_area_of_the_discs(layout, area):
    assert field().judge(np.array(layout, float))["coverage"] == pytest.approx(area / 20, rel=1e-3)
    unwatched = cells(field()).unwatched_share(np.c_[layout] * 1.0)
    assert 100 - unwatched == pytest.approx(area / 20, rel=0.02)


def test_a_wall_hides_a_quarter_of_the_disc_less_the_triangle_in_front():
    found = field(obstacles=[[28, 17, 29, 23]]).judge(np.array([25.0, 20.0]))
    assert found["coverage"] == pytest.approx(100 * (75 * np.pi + 9) / (2000 - 6), rel=2e-3)


def test_shadows_agree_with_a_separating_axis_test_of_each_ray():
    site = field(obstacles=BOXES, base=[0, 0])
    x, y, open_ground = spots = site.spots()
    targets = np.stack(np.meshgrid(x, y), axis=-1)
    for sensor in np.random.default_rng(0).uniform(0, site.size, (40, 2)):
        rays = targets - sensor
        seen = np.linalg.norm(rays, axis=-1) <= 10
        for west, south, east, north in site.obstacles - np.tile(sensor, 2):
            sides = [rays @ (-b, a) for a in (west, east) for b in (south, north)]
            beside = (np.min(sides, axis=0) > 0) | (np.max(sides, axis=0) < 0)
            short = (rays.clip(0) < (west, south)) | (rays.clip(None, 0) > (east, north))
            seen &= beside | short.any(axis=-1)
        assert (site.unwatched(sensor[None, None], spots)[0] == open_ground & ~seen).all()


def test_the_constraints_and_the_check_agree_on_random_layouts():
    site = field(obstacles=BOXES, base=[25, 25], sensors=4, radio_range=20)
    points = np.random.default_rng(1).uniform(0, np.tile(site.size, 4), (60, 8))
    feasible = cells(site).breaches(points.T).max(axis=0) <= 0
    assert 5 < feasible.sum() < 55
    assert [site.judge(point)["passes"] for point in points] == list(feasible)


def test_the_check_counts_sensors_that_are_cut_off_or_misplaced():
    found = field(obstacles=BOXES, base=[0, 0]).judge(np.array([9, 9, 15, 12, 45, 5, 45, 9.0]))
    assert (found["cut_off"], found["misplaced"], found["passes"]) == (2, 1, False)


def test_the_baselines_keep_the_budget_and_find_room_for_three_whole_discs():
    site = field(sensors=3, sensing_range=8, radio_range=20)
    own = cells(site)
    placed = [own.hexagonal(900), own.greedy(900), own.nudged(own.greedy(450)[0], 450)]
    for name, (point, spent) in enumerate(placed):
        found = site.judge(point)
        assert found["passes"] and spent <= 900, name
        assert found["coverage"] == pytest.approx(3 * 64 * np.pi / 20, rel=0.02), name


def test_nudging_pulls_a_sensor_out_of_a_corner():
    site = field(radio_range=100)
    point, _ = cells(site).nudged(np.zeros((1, 2)), 500)
    assert site.judge(point)["coverage"] == pytest.approx(100 * np.pi / 20, rel=0.01)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"obstacles": [[5, 5, 1, 9]]}, "west must be less than east"),
        ({"obstacles": [[0, 0, 50, 40]]}, "fill the whole field"),
        ({"base": [60, 0]}, "base is outside"),
        ({"size": [0, 10]}, "size must be more than 0"),
        ({"sensors": 0}, "sensors must be at least 1"),
    ],
)
def test_a_bad_field_is_refused_with_its_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        field(**changes)
