"""A practitioner's sensor layouts. Each gives a point and the evaluations that it spent."""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from mkoa.cases.sensors import Field
from mkoa.problems.problem import Problem

Layout = tuple[np.ndarray, int]
_COMPASS = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j])


def practitioners(field: Field, max_evals: int) -> dict[str, Layout]:
    """Each method with the whole budget, and again with half of it kept for nudging."""
    found = {}
    for name, method in {"hexagonal": hexagonal, "greedy": greedy}.items():
        found[name] = method(field, max_evals)
        point, spent = method(field, max_evals // 2)
        point, more = nudged(field, point, max_evals - spent)
        found[f"{name} + nudging"] = point, spent + more
    return found


def hexagonal(field: Field, max_evals: int) -> Layout:
    """The best of many hexagonal grids, over their spacing, angle and offset.

    The sensors take the grid's points that are furthest from the fence and from obstacles.
    """
    even = np.sqrt(field.size.prod() / field.sensors / np.sin(np.pi / 3))  # just fills the field
    widest = min(even * 1.1, field.radio_range)
    rings = int(np.hypot(*field.size) / even + np.sqrt(field.sensors)) + 1
    steps = np.arange(-rings, rings + 1)
    lattice = (steps[:, None] + steps * np.exp(1j * np.pi / 3)).ravel()  # as complex numbers
    lattice = lattice[np.abs(lattice) <= rings * np.sin(np.pi / 3)]
    problem, winners, count = field.problem(), [], max(max_evals, 1)
    trials = qmc.Halton(4, scramble=False).random(count)
    for batch in np.array_split(trials, -(-count // 100)):
        spacing, angle, east, north = batch.T[..., None]
        turn = widest * (0.7 + 0.3 * spacing) * np.exp(1j * angle * np.pi / 3)
        grids = (lattice + east - 0.5 + 1j * (north - 0.5)) * turn
        places = np.stack([grids.real, grids.imag], axis=-1) + field.size / 2
        room = np.minimum(*np.minimum(places, field.size - places).T).T
        inside = room > 0
        room[inside] = np.minimum(room[inside], -field.depth(places[inside]))
        chosen = np.argsort(-room, axis=1)[:, : field.sensors, None]
        layouts = np.take_along_axis(places, chosen, axis=1).clip(0, field.size)
        winners.append(_best(problem, layouts))
    return min(winners, key=lambda winner: winner[0])[1].ravel(), count


def greedy(field: Field, max_evals: int) -> Layout:
    """Add one sensor at a time, where it sees most new ground and can reach the network."""
    sites = qmc.Halton(2, scramble=False).random(20_000) * field.size  # evenly spread in any prefix
    sites = sites[field.depth(sites) < -0.01]
    problem, nodes, spent = field.problem(), field.base[None], 0
    for _ in range(field.sensors):
        reachable = sites[cdist(sites, nodes).min(axis=1) < field.radio_range - 0.01]
        tried = reachable[: max(max_evals // field.sensors, 1)]
        if not len(tried):
            raise ValueError("no open ground is within radio_range of the base")
        points = np.hstack([np.tile(nodes[1:].ravel(), (len(tried), 1)), tried])
        nodes = np.vstack([nodes, tried[problem.fun(points.T).argmin()]])
        spent += len(tried)
    return nodes[1:].ravel(), spent


def nudged(field: Field, point: np.ndarray, max_evals: int) -> Layout:
    """Move one sensor at a time in 8 directions while that helps, then halve the step."""
    problem, layout, step, spent = field.problem(), point.reshape(-1, 2), field.sensing_range, 0
    standing = (np.inf, np.inf)
    while step > field.sensing_range / 100:
        before = standing
        for sensor in range(field.sensors):
            # The first batch also holds the layout as it stands.
            moves = _COMPASS if spent else np.vstack([(0, 0), _COMPASS])
            if spent + len(moves) > max_evals:
                return layout.ravel(), spent
            layouts = np.tile(layout, (len(moves), 1, 1))
            layouts[:, sensor] = (layout[sensor] + step * moves).clip(0, field.size)
            score, best = _best(problem, layouts)
            spent += len(moves)
            if score < standing:
                standing, layout = score, best
        if standing == before:
            step /= 2
    return layout.ravel(), spent


def _best(problem: Problem, layouts: np.ndarray) -> tuple[tuple[float, float], np.ndarray]:
    """The layout with the least violation and then the least value, with those two numbers."""
    points = layouts.reshape(len(layouts), -1)
    violations = problem.constraints[0].function(points.T).clip(0).sum(axis=0)
    values = problem(points)
    best = np.lexsort([values, violations])[0]
    return (violations[best], values[best]), layouts[best]
