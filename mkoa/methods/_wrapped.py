"""Let any library's optimiser compete under our count of evaluations."""

import inspect
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from mkoa.methods._competitors.library_adapter import HUGE, Objective, evaluations_left
from mkoa.methods.search import Search


def wrap_optimizer(solve: Callable[..., Any]) -> "WrappedOptimizer":
    """A method for `minimize` and `experiment`, from an optimiser that runs its own loop.

    It is stopped when the budget is spent. If it ends earlier, it starts again with a new seed.
    The result is the best point that it evaluated, whatever `solve` returns.

    Parameters
    ----------
    solve
        Called as `solve(fun, bounds, seed)`. `fun` takes a point of shape (D,), or n points of
        shape (n, D). `bounds` has shape (D, 2), and `seed` is an integer. If it has a parameter
        `max_evals`, that gets the evaluations that are left. Its other parameters are its options.

    Examples
    --------
    >>> import mkoa
    >>> from scipy.optimize import dual_annealing
    >>> def annealing(fun, bounds, seed):
    ...     dual_annealing(fun, bounds, seed=seed)
    >>> method = mkoa.wrap_optimizer(annealing)
    >>> mkoa.minimize(lambda x: x @ x, [(-5, 5)] * 2, method=method, max_evals=200, seed=0).nfev
    200
    """
    return solve if isinstance(solve, WrappedOptimizer) else WrappedOptimizer(solve)


class _Stop(BaseException):
    """Ends a library's loop. An ordinary exception might be caught there, or changed."""


class WrappedOptimizer:
    """What `wrap_optimizer` returns."""

    def __init__(self, solve: Callable[..., Any]) -> None:
        try:
            inspect.signature(solve).bind_partial("fun", "bounds", "seed")
        except TypeError:
            raise TypeError(
                f"solve must be a function of (fun, bounds, seed), got {solve!r}"
            ) from None
        if list(inspect.signature(solve).parameters)[2:3] in (["args"], ["x0"], ["strategy"]):
            raise TypeError("the third parameter of solve must be the seed: write a small function")
        self.solve = solve
        self.__name__ = getattr(solve, "__name__", "wrapped")

    @property
    def __signature__(self) -> inspect.Signature:
        """That of a call: the search, the objective, and the options of `solve`."""
        options = list(inspect.signature(self.solve).parameters.values())[3:]
        kind = inspect.Parameter.POSITIONAL_ONLY
        first = [inspect.Parameter(name, kind) for name in ("_search", "_objective")]
        return inspect.Signature(first + [p for p in options if p.name != "max_evals"])

    def __call__(self, search: Search, objective: Objective, /, **options: Any) -> None:
        fun = _CountedFunction(objective)
        takes_budget = "max_evals" in inspect.signature(self.solve).parameters
        for left in evaluations_left(search):
            spent = search.nfev
            bounds = np.column_stack([search.low, search.high])
            seed = int(search.rng.integers(1, 2**31 - 1))
            budget = {"max_evals": left} if takes_budget else {}
            try:
                with np.errstate(all="ignore"):  # a library may square an infeasible point's value
                    self.solve(fun, bounds, seed, **budget, **options)
            except BaseException:
                if fun.raised is None:
                    raise
            if fun.raised is not None:
                raise fun.raised
            if search.nfev == spent:
                raise ValueError(f"{self.__name__} returned without calling fun")


class _CountedFunction:
    """The `fun` that `solve` gets."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.numpy_errors: Any = np.geterr()
        self.lock = threading.Lock()  # the library may call it from several threads
        self.raised: BaseException | None = None

    def __call__(self, x: Any) -> Any:
        points = np.asarray(x, float)
        with self.lock, np.errstate(**self.numpy_errors):
            if self.raised is None:
                try:
                    values = self.objective(np.atleast_2d(points)).clip(-HUGE, HUGE)
                    return values if points.ndim > 1 else float(values[0])
                except BaseException as error:
                    self.raised = error
        raise _Stop

    def __deepcopy__(self, memo: Any) -> "_CountedFunction":
        return self  # a library may copy its problem, and all the copies must be counted

    def __reduce__(self) -> Any:
        raise TypeError("evaluations in another process cannot be counted: use mkoa's workers")
