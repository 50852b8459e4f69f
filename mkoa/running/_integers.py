"""Let an algorithm for real numbers search variables that take only some."""

import numpy as np

from mkoa.problems._problem import Problem


class IntegerGrid:
    """Variables that take only multiples of a step."""

    def __init__(self, problem: Problem) -> None:
        self.columns = problem.steps.nonzero()[0]
        self.steps = problem.steps[self.columns]
        low, high = problem.bounds[self.columns].T / self.steps
        self.first = np.ceil(low)
        self.last = np.floor(high)
        # As in SciPy, the search reaches half a step further, so that each value has equal room.
        self.search_box = problem.bounds.copy()
        ends = np.column_stack([self.first - 0.5, self.last + 0.5])
        self.search_box[self.columns] = ends * self.steps[:, None]

    def snap(self, points: np.ndarray) -> np.ndarray:
        counts = np.rint(points[:, self.columns] / self.steps).clip(self.first, self.last)
        points[:, self.columns] = counts * self.steps + 0.0  # adding 0 turns -0 into 0
        return points
