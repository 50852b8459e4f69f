"""The shortest flight between the terrain's grid points."""

from math import gcd

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import dijkstra

from mkoa.cases._airspace import Mission

# 32 headings: with the usual 8, a straight leg can come out 8 % too long.
MOVES = [(i, j) for i in range(-3, 4) for j in range(-3, 4) if gcd(i, j) == 1]


def grid_path(mission: Mission, berth: float) -> np.ndarray | None:
    """Dijkstra's shortest route between the terrain's grid points, flown at the altitudes of a
    string pulled tight over the ground. It keeps `berth` metres beyond the limits on clearance
    and zones. None if there is no way through."""
    nodes = np.stack(np.meshgrid(*mission.axes), axis=-1).reshape(-1, 2)
    ends = [np.hypot(*(nodes - end[:2]).T).argmin() for end in (mission.start, mission.goal)]
    _, previous = dijkstra(_open_moves(mission, berth), indices=ends[1], return_predecessors=True)
    route = [ends[0]]
    while route[-1] != ends[1]:
        route.append(previous[route[-1]])
        if route[-1] < 0:
            return None
    corners = np.vstack([mission.start[:2], nodes[route[1:-1]], mission.goal[:2]])
    passed = np.r_[0, np.hypot(*np.diff(corners, axis=0).T).cumsum()]
    flown = mission.shares(10) * passed[-1]
    plan = np.column_stack([np.interp(flown, passed, column) for column in corners.T])
    floor = np.minimum(mission.ground(plan) + mission.clearance + berth, mission.ceiling)
    floor[[0, -1]] = mission.start[2], mission.goal[2]
    # A tight string is the least concave curve over the floor: its slopes never increase.
    rises = optimize.isotonic_regression(np.diff(floor), increasing=False).x
    return np.column_stack([plan, floor[0] + np.r_[0, rises.cumsum()]])


def _open_moves(mission: Mission, berth: float, parts: int = 6) -> sparse.csr_array:
    """The graph of the moves that stay out of the zones and can clear the ground."""
    rows, columns = mission.heights.shape
    finer = [np.linspace(0, axis[-1], parts * (len(axis) - 1) + 1) for axis in mission.axes]
    places = np.stack(np.meshgrid(*finer), axis=-1)
    headroom = mission.ceiling - mission.clearance - mission.ground(places)
    room = np.minimum(headroom, mission.zone_gap(places))
    free = np.pad(room >= berth, 3 * parts)  # a closed border, as wide as the longest move
    sources = []
    targets = []
    lengths = []
    for i, j in MOVES:
        on_way = [free[3 * parts + i * k :, 3 * parts + j * k :] for k in range(parts + 1)]
        clear = np.all([view[::parts, ::parts][:rows, :columns] for view in on_way], axis=0)
        sources.append(np.flatnonzero(clear))
        targets.append(sources[-1] + i * columns + j)
        lengths.append(np.full(clear.sum(), np.hypot(*(mission.cell * (j, i)))))
    edges = np.concatenate(sources).astype(np.int32), np.concatenate(targets).astype(np.int32)
    return sparse.csr_array((np.concatenate(lengths), edges), shape=(rows * columns,) * 2)
