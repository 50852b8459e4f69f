"""Test a stored run against today's objective and constraints.

A run's spot check holds its first point and its best one, with their values. The first is a random
point, so it shows a change of scale or a loosened constraint that the best one would hide.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from mkoa._parallel.seeding import Seeder
from mkoa.problems._problem import Problem
from mkoa.running._driver import Run
from mkoa.running._evaluation import asks_for_rng, evaluate_batch, noise_generator

SpotCheck = dict[str, Any]  # docs/formats.md lists its entries

_FIRST, _BEST = 0, 1  # the two points
_SAMPLES = 5  # the most evaluations at one point
_DEVIATIONS = {_FIRST: 10, _BEST: 1000}  # the best value is the luckiest of many: allow it more


def make_spot_check(
    problem: Problem, run: Run, seeder: Seeder, seed: int, repeatable: bool
) -> SpotCheck:
    """The spot check of a finished run. It costs no evaluation of the objective."""
    first_x, first_value = run.first
    points = [first_x, run.x]
    constraints = [seeder.call(partial(_constraints, problem, x), seed)[0] for x in points]
    return {
        "seed": seed,
        "repeatable": repeatable,
        "points": [x.tolist() for x in points],
        "values": [[first_value], [run.fun]],
        "constraints": [values.tolist() for values in constraints],
    }


def passes_spot_check(problem: Problem, seeder: Seeder, spot_check: SpotCheck) -> bool:
    """Whether the problem still gives the stored values, to within rounding or its own noise."""
    with suppress(Exception):  # if it now fails there, the new runs will say how
        return all(
            _agrees(problem, seeder, spot_check, entry, point)
            for point in (_FIRST, _BEST)
            for entry in ("values", "constraints")
        )
    return False


def _agrees(problem: Problem, seeder: Seeder, check: SpotCheck, entry: str, point: int) -> bool:
    stored = np.array(check[entry][point])
    x = np.array(check["points"][point])
    # A value near 0 may be all rounding error, so the first point gives the scale of that error.
    typical = np.nan_to_num(np.abs(check[entry][_FIRST]), posinf=0)
    # Noise that we seed is drawn again exactly, so that it cannot hide even a small change.
    same_noise = entry == "constraints" or (point == _FIRST and check["repeatable"])
    samples = []
    for count in range(_SAMPLES):
        seed = check["seed"] + (0 if same_noise else count)
        measure: Callable[[], np.ndarray] = partial(_constraints, problem, x)
        if entry == "values":
            measure = partial(_objective, problem, x, seed)
        values, has_drawn = seeder.call(measure, seed)
        if values.shape != stored.shape:
            return False
        if point == _BEST and not same_noise and (has_drawn or asks_for_rng(problem.fun)):
            return True  # the best value's own noise cannot be drawn again
        samples.append(values)
        with np.errstate(all="ignore"):
            spread = np.nan_to_num(np.std(samples, axis=0, ddof=1), posinf=0) if count else 0
            tolerance = 1e-13 * typical + _DEVIATIONS[point] * spread
            if np.isclose(values, stored, rtol=1e-11, atol=tolerance, equal_nan=True).all():
                return True
    return False


def _objective(problem: Problem, x: np.ndarray, seed: int) -> np.ndarray:
    rng = noise_generator(np.random.default_rng(seed)) if asks_for_rng(problem.fun) else None
    return evaluate_batch(problem, x[None], map, rng, {})


def _constraints(problem: Problem, x: np.ndarray) -> np.ndarray:
    values = [c._values(x[None], problem.vectorized)[0] for c in problem.constraints]
    return np.hstack([[], *values])
