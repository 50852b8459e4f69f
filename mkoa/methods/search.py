"""All that an algorithm knows: the box, a random generator and how far the run has come."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mkoa._speed.clipping import clip_rows
from mkoa.methods._messages import Messages
from mkoa.methods.equations import position

# An algorithm yields candidates of shape (n, D), and is sent their n values.
Steps = Generator[np.ndarray, np.ndarray, None]
# A point that breaks a constraint gets a value above this, which grows with the violation.
INFEASIBLE = 1e290


@dataclass(eq=False)
class Search:
    """The first argument of every algorithm.

    Attributes
    ----------
    low, high
        The box, each of shape (D,).
    pop_size
        The population size, N.
    rng
        The run's only source of random numbers.
    max_iter, max_evals
        The limits of the run; one of them may be None.
    nit, nfev
        The iterations finished and the points evaluated so far.

    Examples
    --------
    >>> import mkoa
    >>> def guess(search):
    ...     for progress in search.iterations():
    ...         yield search.sample(5)
    >>> mkoa.minimize(sum, [(0, 1)] * 2, method=guess, max_iter=4).nfev
    20
    """

    low: np.ndarray
    high: np.ndarray
    pop_size: int
    rng: np.random.Generator
    max_iter: int | None
    max_evals: int | None
    nit: int = 0
    nfev: int = 0
    _in_main_loop: bool = field(default=False, repr=False)
    _after_iteration: Callable[[], None] = field(default=lambda: None, repr=False)
    _watcher: Callable[..., None] | None = field(default=None, repr=False)  # see `Planets._report`
    _recorder: Any = field(default=None, repr=False)  # the run, under `mkoa.watch`
    _x0: np.ndarray | None = field(default=None, repr=False)  # for other libraries' optimisers
    _has_constraints: bool = field(default=False, repr=False)
    _messages: Messages = field(default_factory=Messages, repr=False)

    def __post_init__(self) -> None:
        self._clip_rows = clip_rows.current()

    @property
    def dim(self) -> int:
        """The number of variables, D."""
        return len(self.low)

    def progress(self, ahead: int = 0) -> float:
        """From 0 to 1: (t + ahead)/T, or the share of the evaluations spent if that is more."""
        by_iterations = (self.nit + ahead) / self.max_iter if self.max_iter else 0.0
        by_evaluations = self.nfev / self.max_evals if self.max_evals else 0.0
        return min(max(by_iterations, by_evaluations), 1.0)

    def iterations(self, start: int = 0) -> Iterator[float]:
        """The main loop: yields the progress t/T, for t = start, start + 1, ... until a limit."""
        self._in_main_loop = True
        self._after_iteration()
        while self.nit != self.max_iter and self.nfev != self.max_evals:
            yield self.progress(ahead=start)
            self.nit += 1
            self._after_iteration()
        self._in_main_loop = False

    def sample(self, count: int | None = None) -> np.ndarray:
        """Points drawn uniformly from the box: `count` of them, or a whole population."""
        shape = (self.pop_size if count is None else count, self.dim)
        return position(self.low, self.high, self.rng.random(shape))  # Eq. 1

    def clip(self, points: np.ndarray) -> np.ndarray:
        """A copy of (n, D) points, moved into the box. NaN goes to the lower bound."""
        return self._clip_rows(self._as_points(points), self.low, self.high)

    def _as_points(self, points: np.ndarray) -> np.ndarray:
        """Checked, since compiled code would read past the end of a short array."""
        points = np.ascontiguousarray(points, float)
        if points.shape[1:] != self.low.shape:
            raise ValueError(f"candidates must have shape (n, {self.dim}), got {points.shape}")
        return points
