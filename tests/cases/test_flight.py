"""The flight study's geometry and its baselines."""

import numpy as np
import pytest
from notebook_tools import definitions

import mkoa
from mkoa.cases import Mission, grid_path
from mkoa.cases import flight as released
from mkoa.readers import read_terrain

LEVEL = np.zeros((21, 41))  # 4 km by 2 km


def mission(heights=LEVEL, kind=Mission, **changes):
    settings = {"cell": [100, 100], "start": [0, 1000, 100], "goal": [4000, 1000, 100], "zones": []}
    limits = {"clearance": 50, "ceiling": 400, "max_climb": 10, "turn_radius": 200}
    return kind(heights, **(settings | limits | {"control_points": 6} | changes))


def problem_of(trip):
    cells = definitions("33_uav_path", mission=trip)
    return mkoa.Problem(cells.length, trip.bounds(), constraints=cells.breaches, vectorized=True)


def judge(trip, point):
    return trip.check(trip.path(point))


@pytest.mark.parametrize("zones", [[], [[2000, 1000, 300], [900, 500, 100]]])
def test_the_notebooks_model_is_the_one_that_made_the_stored_runs(zones):
    rng = np.random.default_rng(0)
    scenario = {"heights": rng.uniform(0, 150, LEVEL.shape), "zones": zones, "start": [50, 300, 99]}
    ours = problem_of(mission(**scenario))
    theirs = mission(kind=released.Mission, **scenario).problem()
    points = rng.uniform(*ours.bounds.T, (20, ours.dim))
    assert ours(points) == pytest.approx(theirs(points), rel=1e-12)
    breaches = [problem.constraints[0].function(points.T) for problem in (ours, theirs)]
    np.testing.assert_allclose(*breaches, atol=1e-9)


def test_a_straight_climb_has_the_length_and_angle_of_its_triangle():
    ramp = mission(goal=[4000, 1000, 400])
    stations = np.array([1, 3, 6, 9, 12, 14]) / 15  # means of three neighbouring knots
    point = np.r_[np.zeros(6), 100 + 300 * stations]
    found = judge(ramp, point)
    assert found["length"] == pytest.approx(np.hypot(4000, 300))
    assert problem_of(ramp)(point) == pytest.approx(np.hypot(4000, 300))
    assert found["climb"] == pytest.approx(np.degrees(np.arctan(300 / 4000)))
    assert found["passes"]


def test_the_check_measures_a_helix_and_names_each_broken_limit():
    angle = np.linspace(0, np.pi, 5000)
    helix = np.column_stack([2000 + 150 * np.cos(angle), 100 - 150 * np.sin(angle), 150 * angle])
    found = mission(zones=[[2000, 100, 160]]).check(helix)
    assert found["turn_radius"] == pytest.approx(150)
    assert found["climb"] == pytest.approx(45)
    assert found["zone_gap"] == pytest.approx(-10)
    assert found["breaks"] == "clearance, zones, ceiling, climb, turn, map"
    assert not found["passes"]


def test_the_first_row_of_the_heights_is_north():
    heights = LEVEL.copy()
    heights[0, -1] = 80
    places = np.array([[4000, 2000], [4000, 0], [3950, 1950]])
    assert mission(heights).ground(places) == pytest.approx([80, 0, 20])


@pytest.mark.parametrize("place", np.linspace(2000, 2012, 5))
def test_a_tiny_zone_cannot_hide_between_samples(place):
    narrow, straight = mission(zones=[[place, 1000, 1]]), np.r_[np.zeros(6), np.full(6, 100)]
    assert problem_of(narrow).constraints[0].function(straight[:, None]).max() > 0
    assert judge(narrow, straight)["breaks"] == "zones"


@pytest.mark.parametrize("seed", range(3))
def test_what_the_optimiser_accepts_passes_the_fine_check_on_rough_ground(seed):
    rough = np.random.default_rng(seed).uniform(0, 150, LEVEL.shape)
    trip = mission(rough, start=[100, 300, 200], goal=[3900, 1700, 200], zones=[[2000, 1000, 300]])
    result = mkoa.minimize(problem_of(trip), method="lshade", max_evals=4000, seed=seed)
    found = judge(trip, result.x)
    assert result.success and found["passes"]
    assert found["length"] == pytest.approx(result.fun, rel=1e-4)


def test_every_path_in_the_box_stays_on_the_map():
    trip = mission(start=[3900, 100, 100], goal=[200, 1900, 100])
    for corner in trip.bounds().T:
        assert not {"map", "ceiling"} & set(judge(trip, corner)["breaks"].split(", "))


def test_the_baselines_come_close_to_the_known_way_round_a_circle():
    trip = mission(zones=[[2000, 1000, 500]])
    shortest = 2 * np.sqrt(2000**2 - 500**2) + 2 * 500 * np.arcsin(500 / 2000)
    route = grid_path(trip, berth=10)
    smooth = definitions("33_uav_path", mission=trip, problem=problem_of(trip)).smooth
    grid, smoothed = trip.check(route), judge(trip, smooth(trip.nearest_point(route), 2000)[0])
    assert grid["breaks"] == "turn" and shortest < grid["length"] < 1.02 * shortest
    assert smoothed["passes"] and shortest < smoothed["length"] < 1.005 * shortest
    assert smooth(trip.nearest_point(route), 10)[1] == 10


def test_the_grid_climbs_a_wall_that_it_can_and_gives_up_at_one_that_it_cannot():
    heights = LEVEL.copy()
    heights[:, 20] = 240
    path = grid_path(mission(heights), berth=10)
    assert mission(heights).check(path)["length"] == pytest.approx(2 * np.hypot(2000, 200))
    assert grid_path(mission(2 * heights), berth=10) is None


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"start": [-1, 0, 100]}, "start is off the map"),
        ({"goal": [4000, 0, 20]}, "goal must be higher"),
        ({"goal": [4000, 0, 900]}, "above the ceiling"),
        ({"goal": [0, 1000, 200]}, "different places"),
        ({"zones": "[[0, 1000, 50]]"}, "start is in a no-fly zone"),
        ({"zones": [1, 2, 3]}, "zones must be a list of"),
        ({"cell": "wide"}, "cell must be"),
        ({"heights": LEVEL + np.nan}, "heights has missing"),
        ({"turn_radius": 0}, "turn_radius must be more than 0"),
    ],
)
def test_a_bad_mission_is_refused_with_its_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        mission(**changes)


def test_a_terrain_file_with_a_header_is_refused(tmp_path):
    (tmp_path / "hills.csv").write_text("a,b\n1,2\n", encoding="utf-8")
    with pytest.raises(ValueError, match="must hold only heights"):
        read_terrain(str(tmp_path / "hills.csv"))
