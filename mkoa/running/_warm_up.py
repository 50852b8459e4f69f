"""Compile before the runs start, so that the time of no run includes the compiling."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from mkoa._speed.jit import COMPILING, Shortcut
from mkoa.methods._registry import METHODS, Method, load_library
from mkoa.problems._problem import Benchmark, Problem
from mkoa.problems._suites import cec2019, cec2019_port
from mkoa.problems._suites.cec import CecFunction
from mkoa.running._driver import Budget, Run

WORTH_SHORTCUTS = 2_000_000  # evaluations by one method in this process
_BOWL = Benchmark(lambda x: (x**2).sum(axis=1), [(-1, 2)] * 3)
_WITH_POLYNOMIALS = (cec2019.chebyshev, cec2019_port.chebyshev)
_planned_evaluations: Counter[Callable[..., Any]] = Counter()


def compile_if_worthwhile(method: Method, budget: Budget, runs: int = 1) -> None:
    """Note work to come, and compile the method's shortcuts once there is enough of it."""
    if name := _registered_name(method):
        by_iterations = budget.pop_size * budget.max_iter if budget.max_iter else float("inf")
        evaluations = int(min(by_iterations, budget.max_evals or 1e18))
        _planned_evaluations[method.function] += runs * evaluations
        if _planned_evaluations[method.function] >= WORTH_SHORTCUTS:
            run_briefly(name, shortcuts=True)


def warm_up(method: Method, problem: Problem) -> None:
    """Compile or load what a run cannot do without. A user's own code is not called."""
    if method.needs:
        load_library(method)
    if name := _registered_name(method):
        run_briefly(name, shortcuts=False)
    if isinstance(problem.fun, CecFunction) or any(problem.fun is f for f in _WITH_POLYNOMIALS):
        problem.fun(problem.bounds.T.copy())


@cache
def run_briefly(name: str, shortcuts: bool, **options: Any) -> None:
    """A run just long enough to call each of a method's loops."""
    if not COMPILING:
        return
    method = METHODS[name]._replace(options={**METHODS[name].options, **options})
    Shortcut.wanted = shortcuts
    try:
        with suppress(Exception):  # an equation may have been replaced; the real run will tell
            Run(_BOWL, method, Budget(30, 5, None), seed=0).finish()
    finally:
        Shortcut.wanted = False


def _registered_name(method: Method) -> str | None:
    """The name of a built-in method that calls the same loops."""
    alike = [name for name, m in METHODS.items() if m.function is method.function and not m.needs]
    if method.options.get("opposition") == "random-position" and alike:
        return "mkoa-inferred"  # it has a loop of its own
    return next(iter(alike), None)
