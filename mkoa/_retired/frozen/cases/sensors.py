"""Place sensors to watch a field with buildings, and keep them connected. Lengths are in metres."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from mkoa import checks
from mkoa.cases.inputs import numbers, positive
from mkoa.problems.problem import Problem
from mkoa.speed.jit import jitable, kernel

SAMPLES = 10_000  # about this many spots of the field are what the optimiser sees
FINE = 10  # the check looks this many times more closely, both east and north


class Field:
    """A rectangle of `size` (east, north), with `obstacles` (west, south, east, north).

    Obstacles block the view but not the radio. Each sensor must reach the `base` (x, y), directly
    or through others. A point of the search is (x1, y1, x2, y2, ...).
    """

    def __init__(
        self,
        *,
        size: Any,
        obstacles: Any,
        base: Any,
        sensors: int,
        sensing_range: float,
        radio_range: float,
    ) -> None:
        self.size = numbers("size", size, "[east, north]", (2,))
        form = "a list of [west, south, east, north]"
        self.obstacles = numbers("obstacles", obstacles, form, (-1, 4))
        self.base = numbers("base", base, "[x, y]", (2,))
        self.sensors = checks.whole_number("sensors", sensors, 1, 1000)
        self.sensing_range = positive("sensing_range", sensing_range)
        self.radio_range = positive("radio_range", radio_range)
        positive("size", self.size.min())
        if (self.obstacles[:, :2] >= self.obstacles[:, 2:]).any():
            raise ValueError("obstacles: west must be less than east, and south less than north")
        if (self.base < 0).any() or (self.base > self.size).any():
            raise ValueError(f"base is outside the field, which measures {self.size} m")
        if not self.spots()[2].any():
            raise ValueError("the obstacles fill the whole field")

    def spots(self, fineness: int = 1) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The centres x and y of a grid's cells, and a mask (y, x) of those on open ground."""
        counts = np.ceil(self.size * np.sqrt(SAMPLES / self.size.prod())).astype(int) * fineness
        x, y = ((np.arange(n) + 0.5) * side / n for n, side in zip(counts, self.size))
        open_ground = np.ones((len(y), len(x)), dtype=bool)
        for west, south, east, north in self.obstacles:
            open_ground[np.ix_((south <= y) & (y <= north), (west <= x) & (x <= east))] = False
        return x, y, open_ground

    def depth(self, places: np.ndarray) -> np.ndarray:
        """How far each place is inside an obstacle; negative outside."""
        x, y, (west, south, east, north) = places[..., :1], places[..., 1:], self.obstacles.T
        inside = np.minimum(np.minimum(x - west, east - x), np.minimum(y - south, north - y))
        return inside.max(axis=-1, initial=-np.inf)

    def unwatched(self, layouts: np.ndarray, spots: tuple[np.ndarray, ...]) -> np.ndarray:
        """For layouts of shape (n, sensors, 2), masks of the open ground that no sensor sees."""
        x, y, open_ground = spots
        masks = np.tile(open_ground, (len(layouts), 1, 1))
        _clear_seen.compiled(masks, layouts.copy(), x, y, self.obstacles, self.sensing_range)
        return masks

    def links(self, layout: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The base and the sensors, and which pairs of them hear each other."""
        nodes = np.vstack([self.base, layout])
        return nodes, cdist(nodes, nodes) <= self.radio_range

    def problem(self) -> Problem:
        """Minimise the unwatched share, in per cent. It also takes layouts with fewer sensors."""
        spots = self.spots()
        per_cent = 100 / spots[2].sum()

        def unwatched_share(points: np.ndarray) -> np.ndarray:
            masks = self.unwatched(points.T.reshape(points.shape[1], -1, 2), spots)
            return per_cent * np.array([np.count_nonzero(mask) for mask in masks])

        def excess(points: np.ndarray) -> np.ndarray:
            layouts = points.T.reshape(points.shape[1], -1, 2).copy()
            gaps = _tree_edges.compiled(layouts, self.base) - self.radio_range
            return np.hstack([self.depth(layouts), gaps]).T + 1e-3  # a millimetre to spare

        bounds = [(0, side) for side in self.size] * self.sensors
        return Problem(unwatched_share, bounds, "coverage", constraints=excess, vectorized=True)

    def judge(self, point: np.ndarray) -> dict[str, Any]:
        """Measure a layout on the fine grid, and check its places and its network exactly."""
        layout, spots = point.reshape(-1, 2), self.spots(FINE)
        groups = connected_components(self.links(layout)[1], directed=False)[1]
        cut_off = int((groups != groups[0]).sum())
        outside = (layout != layout.clip(0, self.size)).any(axis=1)
        misplaced = int((outside | (self.depth(layout) > 0)).sum())
        share = self.unwatched(layout[None], spots).sum() / spots[2].sum()
        return {
            "coverage": 100 * (1 - share),
            "cut_off": cut_off,
            "misplaced": misplaced,
            "passes": cut_off == misplaced == 0,
        }


@kernel()
def _clear_seen(
    masks: np.ndarray,
    layouts: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    obstacles: np.ndarray,
    reach: float,
) -> None:
    """Each sensor sees a span of each row of spots, less one span of shadow for each obstacle."""
    shadows, near = np.empty((len(obstacles), 2)), np.empty((len(obstacles), 4))
    columns_a_metre, rows_a_metre = 0.5 / x[0], 0.5 / y[0]
    for i in range(len(layouts)):
        for s in range(layouts.shape[1]):
            sx, sy, nearby = layouts[i, s, 0], layouts[i, s, 1], 0
            for k in range(len(obstacles)):  # keep those in reach, as seen from the sensor
                for side in range(4):
                    near[nearby, side] = obstacles[k, side] - layouts[i, s, side % 2]
                box = near[nearby]
                if max(box[0], -box[2], 0.0) ** 2 + max(box[1], -box[3], 0.0) ** 2 < reach**2:
                    nearby += 1
            for row in range(*_span(sy, reach, rows_a_metre, len(y))):
                dy, count = y[row] - sy or 1e-12, 0
                for k in range(nearby):
                    # Rays to this row are level with the obstacle between these shares of the way.
                    a, b = near[k, 1] / dy, near[k, 3] / dy
                    enter, leave = max(min(a, b), 1e-12), min(max(a, b), 1.0)
                    if enter < leave:
                        shadows[count, 0] = sx + min(near[k, 0] / enter, near[k, 0] / leave)
                        shadows[count, 1] = sx + max(near[k, 2] / enter, near[k, 2] / leave)
                        count += 1
                first, stop = _span(
                    sx, np.sqrt(max(reach**2 - dy**2, 0.0)), columns_a_metre, len(x)
                )
                if count == 0:
                    masks[i, row, first:stop] = False
                    continue
                for column in range(first, stop):
                    hidden = False
                    for k in range(count):
                        hidden |= (shadows[k, 0] < x[column]) & (x[column] < shadows[k, 1])
                    masks[i, row, column] &= hidden


@jitable
def _span(centre: float, half: float, density: float, count: int) -> tuple[int, int]:
    """The range of the cells whose centres lie within `half` of `centre`."""
    first, stop = int((centre - half) * density + 0.5), int((centre + half) * density + 0.5)
    return max(first, 0), max(min(stop, count), 0)


@kernel()
def _tree_edges(layouts: np.ndarray, base: np.ndarray) -> np.ndarray:
    """Each sensor's link in the shortest tree that joins all to the base (Prim's algorithm)."""
    squares = np.full(layouts.shape[:2], np.inf)
    for i in range(len(layouts)):
        joined = np.zeros(layouts.shape[1], dtype=np.bool_)
        x, y = base[0], base[1]
        for _ in range(len(joined)):
            nearest = -1
            for s in range(len(joined)):
                if not joined[s]:
                    square = (layouts[i, s, 0] - x) ** 2 + (layouts[i, s, 1] - y) ** 2
                    squares[i, s] = min(squares[i, s], square)
                    if nearest < 0 or squares[i, s] < squares[i, nearest]:
                        nearest = s
            joined[nearest], x, y = True, layouts[i, nearest, 0], layouts[i, nearest, 1]
    return np.sqrt(squares)
