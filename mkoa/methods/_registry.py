"""The algorithms by name."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from mkoa._checks import one_of
from mkoa._optional_libraries import how_to_get, import_minionpy
from mkoa.methods._competitors.cmaes import cmaes
from mkoa.methods._competitors.dbo import dbo
from mkoa.methods._competitors.de import de
from mkoa.methods._competitors.ejaya import ejaya
from mkoa.methods._competitors.gto import gto
from mkoa.methods._competitors.gwo import gwo
from mkoa.methods._competitors.hho import hho
from mkoa.methods._competitors.jade import jade
from mkoa.methods._competitors.jso import jso
from mkoa.methods._competitors.lshade import lshade
from mkoa.methods._competitors.lsrtde import lsrtde
from mkoa.methods._competitors.pso import pso
from mkoa.methods._competitors.random_search import random_search
from mkoa.methods._competitors.scipy_de import scipy_de
from mkoa.methods._competitors.shade import shade
from mkoa.methods._competitors.sogwo import sogwo
from mkoa.methods._competitors.ssa import ssa
from mkoa.methods._competitors.vppso import vppso
from mkoa.methods._competitors.woa import woa
from mkoa.methods._wrapped import WrappedOptimizer
from mkoa.methods.koa import koa
from mkoa.methods.mkoa import mkoa
from mkoa.methods.mkoa_plus import mkoa_plus


class Method(NamedTuple):
    """An algorithm with its settings.

    `function(search, **options)` is a generator. An optimiser from another library, which `needs`
    names or a user has wrapped, is called as `function(search, objective, **options)`.
    """

    function: Callable[..., Any]
    options: Mapping[str, Any] = {}
    least_pop_size: int = 2
    needs: str | None = None

    @property
    def has_own_loop(self) -> bool:
        return bool(self.needs) or isinstance(self.function, WrappedOptimizer)

    @property
    def is_built_in(self) -> bool:
        return any(self.function is method.function for method in METHODS.values())

    @property
    def has_users_code(self) -> bool:
        return not self.is_built_in or bool(self.options.get("equations"))


STRATEGIES = ("good_point_set", "opposition", "cloud", "new_exploration")
_ALL_OFF = dict.fromkeys(STRATEGIES, False)
METHODS = {
    "mkoa": Method(mkoa),
    "koa": Method(koa),
    **{f"koa{k}": Method(mkoa, _ALL_OFF | {name: True}) for k, name in enumerate(STRATEGIES, 1)},
    "mkoa-fitted": Method(mkoa, {"en": "std"}),  # inferred from Table 2, in notebook 18
    "mkoa-inferred": Method(mkoa, {"en": "std", "opposition": "random-position"}),  # and Table 6
    "mkoa-plus": Method(mkoa_plus, least_pop_size=4),  # ours, not the paper's
    "hho": Method(hho),
    "dbo": Method(dbo, least_pop_size=4),
    "woa": Method(woa),
    "gwo": Method(gwo, least_pop_size=3),
    "ssa": Method(ssa, least_pop_size=3),
    "gto": Method(gto),
    "vppso": Method(vppso),
    "de": Method(de, least_pop_size=4),
    "jade": Method(jade, least_pop_size=4),
    "shade": Method(shade, least_pop_size=4),
    "lshade": Method(lshade, least_pop_size=4),
    "sogwo": Method(sogwo, least_pop_size=4),
    "ejaya": Method(ejaya),
    "pso": Method(pso),
    "cmaes": Method(cmaes, needs="cma"),
    "jso": Method(jso, needs="minionpy"),
    "lsrtde": Method(lsrtde, needs="minionpy"),
    "scipy-de": Method(scipy_de, needs="scipy"),
    "random": Method(random_search, least_pop_size=1),
}

_LABELS = {  # where it is not the name in capitals
    "mkoa-fitted": "MKOA-fitted",
    "mkoa-inferred": "MKOA-inferred",
    "mkoa-plus": "MKOA-plus",
    "lshade": "L-SHADE",
    "cmaes": "CMA-ES",
    "jso": "jSO",
    "lsrtde": "L-SRTDE",
    "scipy-de": "SciPy-DE",
    "random": "Random",
}


def algorithms() -> list[str]:
    """The names that `method` accepts. Those from other libraries are listed if installed.

    Examples
    --------
    >>> import mkoa
    >>> mkoa.algorithms()[:2]
    ['mkoa', 'koa']
    """
    return [name for name, method in METHODS.items() if is_installed(method)]


def method_name(name: str) -> str:
    """The registered spelling of a name: "L-SHADE" gives "lshade"."""
    spelling = name.strip().lower()
    without_hyphens = {known.replace("-", ""): known for known in METHODS}
    return without_hyphens.get(spelling.replace("-", "")) or one_of("method", spelling, METHODS)


def label(name: str) -> str:
    """How tables and legends write an algorithm: "lshade" gives "L-SHADE"."""
    name = method_name(name)
    return _LABELS.get(name, name.upper())


def find_method(method: Any, options: Mapping[str, Any] | None = None) -> Method:
    """`read_method`, for a method that is about to run."""
    found = read_method(method, options)
    check_installed(found, method)
    return found


def is_installed(method: Method) -> bool:
    return not method.needs or find_spec(method.needs) is not None


def load_library(method: Method) -> None:
    """Import the library that a method needs."""
    with warnings.catch_warnings(action="ignore"):  # pycma's, about what it needs only for plots
        import_minionpy() if method.needs == "minionpy" else import_module(str(method.needs))


def check_installed(method: Method, name: Any) -> None:
    if not is_installed(method):
        raise ValueError(f"method {name!r} needs another library: {how_to_get(str(method.needs))}")


def read_method(method: Any, options: Mapping[str, Any] | None = None) -> Method:
    """Look up a name, or accept a generator function, and add the checked options."""
    if isinstance(method, str):
        found = METHODS[method_name(method)]
    elif inspect.isgeneratorfunction(method) or isinstance(method, WrappedOptimizer):
        found = Method(method, least_pop_size=1)
    else:
        raise TypeError(
            f"method must be a name or a generator function, got {method!r}; "
            "for an optimiser with a loop of its own, see mkoa.wrap_optimizer"
        )

    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dict, got {options!r}")
    options = options or {}
    if found.function is koa and set(options) - set(inspect.signature(koa).parameters):
        found = Method(mkoa, _ALL_OFF)  # KOA with a strategy is MKOA without the others
    parameters = list(inspect.signature(found.function).parameters.values())
    if not parameters:
        raise TypeError("method must take the search as its first argument")
    if parameters[-1].kind is not inspect.Parameter.VAR_KEYWORD:
        for key in options:
            one_of("key in options", key, [p.name for p in parameters[1 + found.has_own_loop :]])
    return found._replace(options={**found.options, **options})
