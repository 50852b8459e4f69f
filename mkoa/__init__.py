"""The Kepler Optimization Algorithm, its multi-strategy version MKOA, and tools to test them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mkoa.files import RETIRED

if TYPE_CHECKING:
    from mkoa.comparison import compare, to_latex
    from mkoa.methods.planets import Planets
    from mkoa.methods.registry import algorithms
    from mkoa.problems.catalog import problem
    from mkoa.problems.problem import Problem
    from mkoa.readers.runs import read_results
    from mkoa.running.ask_tell import Optimizer
    from mkoa.running.experiment import experiment
    from mkoa.running.minimize import minimize
    from mkoa.running.store import read_store

__version__ = "0.2.0"
__all__ = ["Optimizer", "Planets", "Problem", "algorithms", "compare", "experiment", "minimize"]
__all__ += ["problem", "read_results", "read_store", "to_latex"]
__path__.append(str(RETIRED))

# Loaded on first use, so that `import mkoa` and `mkoa --help` do not wait for numba and pandas.
_HOMES = {
    "Optimizer": "running.ask_tell",
    "Planets": "methods.planets",
    "Problem": "problems.problem",
    "algorithms": "methods.registry",
    "compare": "comparison",
    "experiment": "running.experiment",
    "minimize": "running.minimize",
    "problem": "problems.catalog",
    "read_results": "readers.runs",
    "read_store": "running.store",
    "to_latex": "comparison",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mkoa' has no attribute {name!r}")
    return getattr(import_module(f"mkoa.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
