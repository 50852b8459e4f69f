"""A drone's shortest smooth path over terrain. Lengths are in metres; x is east and y is north."""

from typing import Any

import numpy as np
from matplotlib import cbook
from scipy.interpolate import BSpline, RegularGridInterpolator

from mkoa import checks
from mkoa.cases.inputs import numbers, positive
from mkoa.problems.problem import Problem
from mkoa.speed.jit import kernel

STRETCHES, SAMPLES_A_STRETCH = 3, 20  # for each piece of the spline: what the optimiser sees
FINE = 50  # the check looks this many times more closely
SLACK = 0.99  # the share of the climb and turn limits that the optimiser may use


def read_terrain(file: str = "") -> np.ndarray:
    """Heights from a CSV file laid out like a map, or else part of matplotlib's sample."""
    if not file:
        with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as sample:
            return sample["elevation"][24:154, 30:250].astype(float)
    try:
        return np.loadtxt(file, delimiter=",", ndmin=2, encoding="utf-8-sig")
    except ValueError as error:
        raise ValueError(f"{file} must hold only heights, between commas: {error}") from None


class Mission:
    """The terrain and the limits of a flight.

    `heights` has north in its first row, and `cell` is its spacing (east, north). `start` and
    `goal` are (x, y, height above ground) from the south-west corner; `zones` are (x, y, radius).
    A point of the search holds the sideways offsets of the control points, then their altitudes.
    """

    def __init__(
        self,
        heights: Any,
        *,
        cell: Any,
        start: Any,
        goal: Any,
        zones: Any,
        clearance: float,
        ceiling: float,
        max_climb: float,
        turn_radius: float,
        control_points: int,
    ) -> None:
        self.heights = numbers("heights", heights, "a table of numbers", (-1, -1))[::-1].copy()
        self.cell = numbers("cell", cell, "[east, north]", (2,))
        self.zones = numbers("zones", zones, "a list of [x, y, radius]", (-1, 3))
        if min(self.heights.shape) < 2 or self.cell.min() <= 0 or (self.zones[:, 2] <= 0).any():
            raise ValueError("heights needs 2 rows and 2 columns; cell and radii must exceed 0")
        self.clearance = checks.real_number("clearance", clearance, least=0)
        self.ceiling = checks.real_number("ceiling", ceiling)
        self.max_climb = checks.real_number("max_climb", max_climb, 0.1, 80)
        self.turn_radius = positive("turn_radius", turn_radius)
        self.control_points = checks.whole_number("control_points", control_points, 2, 100)
        self.start, self.goal = self._read_end("start", start), self._read_end("goal", goal)
        if (self.start[:2] == self.goal[:2]).all():
            raise ValueError("start and goal must be different places")

    def _read_end(self, name: str, value: Any) -> np.ndarray:
        point = numbers(name, value, "[x, y, height above ground]", (3,))
        if (point[:2] < 0).any() or (point[:2] > self.size).any():
            raise ValueError(f"{name} is off the map, which measures {self.size.round()} m")
        if self.zone_gap(point) <= 0:
            raise ValueError(f"{name} is in a no-fly zone")
        if point[2] <= self.clearance:
            raise ValueError(f"{name} must be higher above the ground than the clearance")
        point[2] += self.ground(point[None])[0]
        if point[2] > self.ceiling:
            raise ValueError(f"{name} is at {point[2]:.0f} m, above the ceiling")
        return point

    @property
    def size(self) -> np.ndarray:
        return (np.array(self.heights.shape[::-1]) - 1) * self.cell

    @property
    def axes(self) -> list[np.ndarray]:
        """The x of the terrain's columns, and the y of its rows."""
        return [np.arange(count) * step for count, step in zip(self.heights.shape[::-1], self.cell)]

    @property
    def course(self) -> tuple[float, np.ndarray, np.ndarray]:
        """The map distance from start to goal, and unit vectors along that line and to its left."""
        line = (self.goal - self.start)[:2]
        distance = float(np.hypot(*line))
        return distance, line / distance, np.array([-line[1], line[0]]) / distance

    def ground(self, points: np.ndarray) -> np.ndarray:
        surface = RegularGridInterpolator(self.axes, self.heights.T)
        return surface(points[..., :2].clip(0, self.size))

    def zone_gap(self, points: np.ndarray) -> np.ndarray:
        """The distance to the nearest no-fly zone; negative inside one."""
        apart = np.linalg.norm(points[..., None, :2] - self.zones[:, :2], axis=-1)
        return (apart - self.zones[:, 2]).min(axis=-1, initial=np.inf)

    def basis(self) -> BSpline:
        """The weight of each control point, ends included, from the start (0) to the goal (1)."""
        knots = np.pad(np.linspace(0, 1, self.control_points), 3, mode="edge")
        return BSpline(knots, np.eye(self.control_points + 2), 3)

    def shares(self, fineness: int = 1) -> np.ndarray:
        """Where a path is sampled. The knots, where it bends most, are among these."""
        steps = (self.control_points - 1) * STRETCHES * SAMPLES_A_STRETCH * fineness
        return np.linspace(0, 1, steps + 1)

    def path(self, point: np.ndarray) -> np.ndarray:
        """The path that a point of the search stands for, as finely spaced rows (x, y, z)."""
        shares, (offsets, altitudes) = self.shares(FINE), np.split(point, 2)
        weights, (distance, ahead, left) = self.basis()(shares), self.course
        plan = np.outer(shares * distance, ahead) + np.outer(weights[:, 1:-1] @ offsets, left)
        z = weights @ np.r_[self.start[2], altitudes, self.goal[2]]
        return np.column_stack([self.start[:2] + plan, z])

    @np.errstate(divide="ignore", invalid="ignore")
    def bounds(self) -> np.ndarray:
        """A spline stays among its control points, so this keeps it on the map and low enough."""
        (distance, ahead, left), knots = self.course, self.basis().t
        stations = np.convolve(knots[2:-2], np.ones(3) / 3, "valid")  # Greville's abscissae
        on_line = self.start[:2] + np.outer(stations * distance, ahead)
        to_edges = np.sort([-on_line / left, (self.size - on_line) / left], axis=0)[..., left != 0]
        offsets = np.column_stack([to_edges[0].max(axis=1), to_edges[1].min(axis=1)])
        altitudes = [self.heights.min() + self.clearance, self.ceiling]
        return np.vstack([offsets, np.tile(altitudes, (self.control_points, 1))])

    def problem(self) -> Problem:
        view = _CoarseView(self)
        return Problem(view.length, self.bounds(), "path", constraints=view.excess, vectorized=True)

    @np.errstate(divide="ignore")
    def check(self, path: np.ndarray) -> dict[str, Any]:
        """Measure a finely spaced path from its points alone, against the limits themselves."""
        steps = np.diff(path, axis=0)
        level = np.hypot(steps[:, 0], steps[:, 1])
        turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
        found = {
            "length": np.linalg.norm(steps, axis=1).sum(),
            "clearance": (path[:, 2] - self.ground(path)).min(),
            "zone_gap": self.zone_gap(path).min(),
            "altitude": path[:, 2].max(),
            "climb": np.degrees(np.arctan2(np.abs(steps[:, 2]), level)).max(),
            "turn_radius": ((level[1:] + level[:-1]) / 2 / turns).min(),
        }
        rounding = 1e-6  # a path may run along the ceiling or the edge
        kept = {
            "clearance": found["clearance"] >= self.clearance,
            "zones": found["zone_gap"] >= 0,
            "ceiling": found["altitude"] <= self.ceiling + rounding,
            "climb": found["climb"] <= self.max_climb,
            "turn": found["turn_radius"] >= self.turn_radius,
            "map": np.abs(path[:, :2].clip(0, self.size) - path[:, :2]).max() <= rounding,
        }
        broken = [limit for limit, holds in kept.items() if not holds]
        return found | {"passes": not broken, "breaks": ", ".join(broken) or "nothing"}

    def judge(self, point: np.ndarray) -> dict[str, Any]:
        return self.check(self.path(point))


class _CoarseView:
    """What the optimiser sees: samples of the path, with margins for what lies between them."""

    def __init__(self, mission: Mission) -> None:
        self.mission, shares, basis = mission, mission.shares(), mission.basis()
        distance, ahead, left = mission.course
        self.step, self.left = distance * shares[1], left
        self.line = mission.start[:2] + np.outer(shares * distance, ahead)
        self.weights = [basis(shares, order).T / distance**order for order in range(3)]
        rises = [np.abs(np.diff(mission.heights, axis=axis)).max() for axis in (1, 0)]
        self.steepest = float(np.hypot(*(rises / mission.cell)))

    def _curves(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        controls = np.zeros((2, points.shape[1], self.mission.control_points + 2))
        controls[:, :, 1:-1] = points.reshape(2, self.mission.control_points, -1).swapaxes(1, 2)
        controls[1, :, 0], controls[1, :, -1] = self.mission.start[2], self.mission.goal[2]
        return controls[0], controls[1]

    def length(self, points: np.ndarray) -> np.ndarray:
        aside, up = (curve @ self.weights[1] for curve in self._curves(points))
        return np.trapezoid(np.sqrt(1 + aside**2 + up**2), dx=self.step)

    def excess(self, points: np.ndarray) -> np.ndarray:
        m, (offsets, altitudes) = self.mission, self._curves(points)
        curves = [offsets @ w for w in self.weights] + [altitudes @ w for w in self.weights[:2]]
        limits = (m.clearance, np.tan(np.radians(m.max_climb)), m.turn_radius)
        terrain = (m.heights, m.cell, self.steepest)
        found = _excess.compiled(*curves, self.line, self.left, self.step, terrain, m.zones, limits)
        return found.reshape(len(found), -1).T


@kernel()
def _excess(
    offset: np.ndarray,
    drift: np.ndarray,
    bend: np.ndarray,
    altitude: np.ndarray,
    rise: np.ndarray,
    line: np.ndarray,
    left: np.ndarray,
    step: float,
    terrain: tuple[np.ndarray, np.ndarray, float],
    zones: np.ndarray,
    limits: tuple[float, float, float],
) -> np.ndarray:
    """For each path and stretch, the worst breach of clearance, zones, climb and turn.

    Drift and bend are the first two derivatives of the offset along the line, and rise is that of
    the altitude. Breaches count in units of 100 m, or of the limit, so that they can be added.
    """
    (heights, cell, steepest), (clearance, max_slope, turn_radius) = terrain, limits
    stretches = (len(line) - 1) // SAMPLES_A_STRETCH
    worst = np.full((len(offset), stretches, 4), -1e3)
    for i in range(len(offset)):
        for k in range(len(line)):
            x, y = line[k, 0] + offset[i, k] * left[0], line[k, 1] + offset[i, k] * left[1]
            column = min(max(int(x / cell[0]), 0), heights.shape[1] - 2)
            row = min(max(int(y / cell[1]), 0), heights.shape[0] - 2)
            u, v = x / cell[0] - column, y / cell[1] - row
            south = (1 - u) * heights[row, column] + u * heights[row, column + 1]
            north = (1 - u) * heights[row + 1, column] + u * heights[row + 1, column + 1]
            pace = np.sqrt(1 + drift[i, k] ** 2)  # metres over the ground for one along the line
            unseen = pace * step / 2  # the path within this distance has no nearer sample
            floor = (1 - v) * south + v * north + clearance + unseen * (steepest + max_slope)
            s = min(k // SAMPLES_A_STRETCH, stretches - 1)
            worst[i, s, 0] = max(worst[i, s, 0], (floor - altitude[i, k]) / 100)
            for z in range(len(zones)):
                apart = np.sqrt((x - zones[z, 0]) ** 2 + (y - zones[z, 1]) ** 2)
                worst[i, s, 1] = max(worst[i, s, 1], (zones[z, 2] + unseen - apart) / 100)
            worst[i, s, 2] = max(worst[i, s, 2], abs(rise[i, k]) / (pace * max_slope) - SLACK)
            worst[i, s, 3] = max(worst[i, s, 3], abs(bend[i, k]) * turn_radius / pace**3 - SLACK)
    return worst
