"""A practitioner's flight plan: the shortest path on a grid, as it comes and made smooth."""

from contextlib import suppress
from math import gcd

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import dijkstra

from mkoa.cases.flight import Mission
from mkoa.running.driver import BudgetSpent

# 32 headings: with the usual 8, a straight leg can come out 8 % too long.
MOVES = [(i, j) for i in range(-3, 4) for j in range(-3, 4) if gcd(i, j) == 1]
BERTHS = (10.0, 20.0, 40.0, 80.0)  # metres kept beyond the limits on clearance and zones


def practitioners(mission: Mission, max_evals: int) -> dict[str, tuple[np.ndarray, int]]:
    """The grid's path, and the best smoothed one, each with the evaluations that it took.

    The grid may squeeze through a gap that no smooth path fits, so wider berths are tried too.
    The result is empty if the grid has no way through.
    """
    routes = [route for berth in BERTHS if (route := grid_path(mission, berth)) is not None]
    if not routes:
        return {}
    tries = [smoothed(mission, route, max(max_evals // len(routes), 1)) for route in routes]
    paths = [mission.path(point) for point, _ in tries]
    best = min(
        paths, key=lambda path: (not (found := mission.check(path))["passes"], found["length"])
    )
    return {"grid": (routes[0], 0), "grid + smoothing": (best, sum(spent for _, spent in tries))}


def grid_path(mission: Mission, berth: float) -> np.ndarray | None:
    """Dijkstra's shortest route between the terrain's grid points, flown at the altitudes of a
    string pulled tight over the ground. None if there is no way through."""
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
    room = np.minimum(
        mission.ceiling - mission.clearance - mission.ground(places), mission.zone_gap(places)
    )
    free = np.pad(room >= berth, 3 * parts)  # a closed border, as wide as the longest move
    sources, targets, lengths = [], [], []
    for i, j in MOVES:
        on_way = [free[3 * parts + i * k :, 3 * parts + j * k :] for k in range(parts + 1)]
        clear = np.all([view[::parts, ::parts][:rows, :columns] for view in on_way], axis=0)
        sources.append(np.flatnonzero(clear))
        targets.append(sources[-1] + i * columns + j)
        lengths.append(np.full(clear.sum(), np.hypot(*(mission.cell * (j, i)))))
    edges = np.concatenate(sources).astype(np.int32), np.concatenate(targets).astype(np.int32)
    return sparse.csr_array((np.concatenate(lengths), edges), shape=(rows * columns,) * 2)


def smoothed(mission: Mission, path: np.ndarray, max_evals: int) -> tuple[np.ndarray, int]:
    """Fit the optimisers' spline to a path, and improve it with SciPy's local solver SLSQP.

    Returns the best point evaluated and the evaluations made, finite differences included.
    """
    problem, (distance, ahead, left) = mission.problem(), mission.course
    plan = path[:, :2] - mission.start[:2]
    weights = mission.basis()((plan @ ahead / distance).clip(0, 1))
    ends = weights[:, [0, -1]] @ [mission.start[2], mission.goal[2]]
    fit = np.linalg.lstsq(weights[:, 1:-1], np.column_stack([plan @ left, path[:, 2] - ends]))[0]
    seen: dict[bytes, tuple[float, float, np.ndarray]] = {}

    def evaluate(kilometres: np.ndarray) -> tuple[float, float, np.ndarray]:
        point = (1000 * kilometres).clip(*problem.bounds.T)
        if (key := point.tobytes()) not in seen:
            if len(seen) == max_evals:
                raise BudgetSpent
            excess = problem.constraints[0].function(point[:, None])[:, 0]
            seen[key] = (excess.clip(0).sum(), problem(point), excess)
        return seen[key]

    with suppress(BudgetSpent):
        optimize.minimize(
            lambda x: evaluate(x)[1] / 1000,  # SLSQP expects numbers near 1
            fit.T.ravel().clip(*problem.bounds.T) / 1000,
            method="SLSQP",
            bounds=problem.bounds / 1000,
            # It ends a hair outside its constraints, so it is aimed a hair inside.
            constraints={"type": "ineq", "fun": lambda x: -evaluate(x)[2] - 1e-4},
            options={"maxiter": max_evals},
        )
    return np.frombuffer(min(seen, key=lambda key: seen[key][:2])), len(seen)
