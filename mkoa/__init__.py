"""The Kepler Optimization Algorithm, its multi-strategy version MKOA, and tools to test them.

A module, folder or other name with a leading underscore is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mkoa._retired import import_hook

if TYPE_CHECKING:
    from mkoa.analysis._comparison import compare, to_latex
    from mkoa.experiments._experiment import experiment
    from mkoa.experiments._store.files import read_store
    from mkoa.methods._registry import algorithms
    from mkoa.methods._wrapped import wrap_optimizer
    from mkoa.methods.planets import Planets
    from mkoa.problems._catalog import problem
    from mkoa.problems._problem import Problem
    from mkoa.readers._results.read_results import read_results
    from mkoa.running._ask_tell import Optimizer
    from mkoa.running._minimize import minimize
    from mkoa.watching._watch import watch

__version__ = "0.3.0"
__all__ = ["Optimizer", "Planets", "Problem", "algorithms", "compare", "experiment", "minimize"]
__all__ += ["problem", "read_results", "read_store", "to_latex", "watch", "wrap_optimizer"]
import_hook.install()  # the addresses of earlier releases keep working

# Loaded on first use, so that `import mkoa` and `mkoa --help` do not wait for numba and pandas.
_MODULE_OF = {
    "Optimizer": "running._ask_tell",
    "Planets": "methods.planets",
    "Problem": "problems._problem",
    "algorithms": "methods._registry",
    "compare": "analysis._comparison",
    "experiment": "experiments._experiment",
    "minimize": "running._minimize",
    "problem": "problems._catalog",
    "read_results": "readers._results.read_results",
    "read_store": "experiments._store.files",
    "to_latex": "analysis._comparison",
    "watch": "watching._watch",
    "wrap_optimizer": "methods._wrapped",
}


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(import_module(f"mkoa.{_MODULE_OF[name]}"), name)
    return import_hook.old_name("mkoa", name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
