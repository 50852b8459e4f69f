"""SLSQP on a design problem, and the reference optimum that it gives."""

import warnings
from collections.abc import Iterable
from itertools import product

import numpy as np
from scipy import optimize

from mkoa.problems._problem import Problem

_MARGIN = 1e-9  # SLSQP meets a constraint only to a tolerance
_ALMOST_ZERO = 1e-9  # the formulas divide by the variables
_NEARBY_STEPS = (-1, 0, 1, 2)


def feasible_cost(problem: Problem, x: np.ndarray) -> float:
    """The cost of x, or inf if it breaks a bound or a constraint."""
    low, high = problem.bounds.T
    is_feasible = np.all((low <= x) & (x <= high)) and np.all(problem.constraint_values(x) <= 0)
    return problem(x) if is_feasible and np.isfinite(problem(x)) else np.inf


def slsqp(
    problem: Problem, start: np.ndarray, scales: np.ndarray, fixed: np.ndarray | bool = False
) -> optimize.OptimizeResult:
    """One run. The constraints are divided by `scales`, and `fixed` variables do not move."""
    bounds = np.where(problem.bounds == 0, [_ALMOST_ZERO, 0], problem.bounds)
    bounds = np.where(np.reshape(fixed, (-1, 1)), start[:, None], np.sort(bounds))

    def objective(x: np.ndarray) -> float:
        """About the logarithm, so that the tolerance is relative; but a cost may be negative."""
        return np.arcsinh(problem(x) / _ALMOST_ZERO)

    def slack(x: np.ndarray) -> np.ndarray:
        return -problem.constraint_values(x) / scales - _MARGIN

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a start that fails is counted as failed
        return optimize.minimize(
            objective,
            start,
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": 1e-10, "maxiter": 200},
        )


def best_design(
    problem: Problem, starts: Iterable[np.ndarray], scales: np.ndarray
) -> np.ndarray | None:
    """The best feasible design among the starts and SLSQP's ends, or None if there is none."""
    points = list(starts)
    points += [slsqp(problem, start, scales, problem.steps > 0).x for start in points]
    best = min(points, key=lambda x: feasible_cost(problem, x))
    return best if feasible_cost(problem, best) < np.inf else None


def nearby_on_grid(problem: Problem, x: np.ndarray) -> list[np.ndarray]:
    """Designs near x whose discrete variables are multiples of their steps."""
    choices = [
        step * (np.ceil(value / step) + np.array(_NEARBY_STEPS)) if step else [value]
        for value, step in zip(x, problem.steps)
    ]
    return [np.array(point) for point in product(*choices)]
