"""The geometry of a drone's flight. Lengths are in metres; x is east and y is north."""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import map_coordinates

from mkoa import _checks as checks
from mkoa.cases._inputs import numbers, positive

STRETCHES = 3  # for each piece of the spline
SAMPLES_A_STRETCH = 20  # what the optimiser sees
FINE = 50  # the check looks this many times more closely


class Samples(NamedTuple):
    """A row a path and a column a sample. Derivatives are along the line from start to goal."""

    places: np.ndarray  # with a last axis for east and north
    altitude: np.ndarray
    rise: np.ndarray  # the altitude's derivative
    drift: np.ndarray  # the sideways offset's derivative
    bend: np.ndarray  # its second derivative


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
        self.start = self._read_end("start", start)
        self.goal = self._read_end("goal", goal)
        if (self.start[:2] == self.goal[:2]).all():
            raise ValueError("start and goal must be different places")
        self.scenario = list(vars(self).values())  # the numbers that it was built from

        distance, ahead, _ = self.course
        shares = self.shares()
        self.step = distance * shares[1]  # between samples, along the line
        rises = [np.abs(np.diff(self.heights, axis=axis)).max() for axis in (1, 0)]
        self.steepest = float(np.hypot(*(rises / self.cell)))  # no slope of the ground exceeds it
        self._line = self.start[:2] + np.outer(shares * distance, ahead)
        self._weights = [self.basis()(shares, order).T / distance**order for order in range(3)]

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
        cells = [points[..., 1] / self.cell[1], points[..., 0] / self.cell[0]]
        return map_coordinates(self.heights, cells, order=1, mode="nearest")  # bilinear

    def zone_gap(self, points: np.ndarray) -> np.ndarray:
        """The distance to the nearest no-fly zone; negative inside one."""
        gap = np.full(points.shape[:-1], np.inf)
        for x, y, radius in self.zones:
            apart = np.sqrt((points[..., 0] - x) ** 2 + (points[..., 1] - y) ** 2)
            gap = np.minimum(gap, apart - radius)
        return gap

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
        offsets, altitudes = np.split(point, 2)
        distance, ahead, left = self.course
        shares = self.shares(FINE)
        weights = self.basis()(shares)
        plan = np.outer(shares * distance, ahead) + np.outer(weights[:, 1:-1] @ offsets, left)
        z = weights @ np.r_[self.start[2], altitudes, self.goal[2]]
        return np.column_stack([self.start[:2] + plan, z])

    def nearest_point(self, path: np.ndarray) -> np.ndarray:
        """The point of the search whose spline fits any path best, by least squares."""
        distance, ahead, left = self.course
        plan = path[:, :2] - self.start[:2]
        weights = self.basis()((plan @ ahead / distance).clip(0, 1))
        ends = weights[:, [0, -1]] @ [self.start[2], self.goal[2]]
        wanted = np.column_stack([plan @ left, path[:, 2] - ends])
        return np.linalg.lstsq(weights[:, 1:-1], wanted)[0].T.ravel().clip(*self.bounds().T)

    @np.errstate(divide="ignore", invalid="ignore")
    def bounds(self) -> np.ndarray:
        """A spline stays among its control points, so this keeps it on the map and low enough."""
        distance, ahead, left = self.course
        knots = self.basis().t
        stations = np.convolve(knots[2:-2], np.ones(3) / 3, "valid")  # Greville's abscissae
        on_line = self.start[:2] + np.outer(stations * distance, ahead)
        to_edges = np.sort([-on_line / left, (self.size - on_line) / left], axis=0)[..., left != 0]
        offsets = np.column_stack([to_edges[0].max(axis=1), to_edges[1].min(axis=1)])
        altitudes = [self.heights.min() + self.clearance, self.ceiling]
        return np.vstack([offsets, np.tile(altitudes, (self.control_points, 1))])

    def sample(self, points: np.ndarray) -> Samples:
        """What the optimiser sees of the paths that the columns of `points` stand for."""
        offsets, altitudes = (np.pad(half.T, [(0, 0), (1, 1)]) for half in np.split(points, 2))
        altitudes[:, [0, -1]] = self.start[2], self.goal[2]
        value, slope, curve = self._weights
        places = self._line + (offsets @ value)[..., None] * self.course[2]
        return Samples(
            places, altitudes @ value, altitudes @ slope, offsets @ slope, offsets @ curve
        )

    def worst_by_stretch(self, breaches: list[np.ndarray]) -> np.ndarray:
        """The worst of each kind of breach on each stretch, with a column a path."""
        starts = np.arange(0, len(self._line) - 1, SAMPLES_A_STRETCH)
        worst = np.stack([np.maximum.reduceat(one, starts, axis=1) for one in breaches], axis=-1)
        return worst.reshape(len(worst), -1).T.clip(-1e3)  # with no zones, one would be -inf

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
