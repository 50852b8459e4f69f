"""Let any library's optimiser compete under our count of evaluations."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mkoa.methods._competitors.library_adapter import Objective, evaluations_left
from mkoa.methods._counted_function import CountedFunction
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
        takes_budget = "max_evals" in inspect.signature(self.solve).parameters
        for left in evaluations_left(search):
            spent = search.nfev
            bounds = np.column_stack([search.low, search.high])
            seed = int(search.rng.integers(1, 2**31 - 1))
            budget = {"max_evals": left} if takes_budget else {}
            fun = CountedFunction(objective)
            with np.errstate(all="ignore"):  # a library may square an infeasible point's value
                fun._supervise(partial(self.solve, fun, bounds, seed, **budget, **options))
            if search.nfev == spent:
                raise ValueError(f"{self.__name__} returned without calling fun")
