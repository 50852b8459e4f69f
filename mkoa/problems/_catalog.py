"""Find a benchmark problem by its suite and its number or name."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from mkoa._checks import MAX_DIM, one_of, whole_number
from mkoa.problems import engineering
from mkoa.problems._problem import Problem
from mkoa.problems._suites import (
    bbob,
    bias,
    cec2017,
    cec2019,
    cec2019_port,
    cec2020,
    from_minionpy,
    photovoltaic,
)


class Suite(NamedTuple):
    functions: tuple[Any, ...]
    build: Callable[..., Problem]
    default_dim: int | None = None  # None where each function has its own
    dimensions: Sequence[int] = ()


def _minionpy_suite(year: int, default_dim: int, dimensions: Sequence[int]) -> Suite:
    numbers = tuple(range(1, len(from_minionpy.OPTIMA[year]) + 1))
    return Suite(numbers, partial(from_minionpy.build, year), default_dim, dimensions)


_SUITES = {
    "cec2014": _minionpy_suite(2014, 30, (10, 20, 30, 50, 100)),
    "cec2017": Suite(cec2017.FUNCTIONS, cec2017.build, 30, cec2017.DIMENSIONS),
    "cec2019": Suite(cec2019.FUNCTIONS, cec2019.build),
    "cec2019-port": Suite(cec2019_port.FUNCTIONS, cec2019_port.build),
    "cec2020": _minionpy_suite(2020, 10, (5, 10, 15, 20))._replace(build=cec2020.build),
    "cec2022": _minionpy_suite(2022, 10, (10, 20)),
    "bbob": Suite(bbob.FUNCTIONS, bbob.build, 10, bbob.DIMENSIONS),
    "engineering": Suite(engineering.FUNCTIONS, engineering.build),
    "photovoltaic": Suite(photovoltaic.FUNCTIONS, photovoltaic.build),
    "bias": Suite(bias.FUNCTIONS, bias.build, 30, range(1, MAX_DIM + 1)),
}
SUITES = {name: suite.functions for name, suite in _SUITES.items()}


def problem(suite: str, function: int | str, dim: int | None = None, instance: int = 1) -> Problem:
    """Return a benchmark problem.

    Parameters
    ----------
    suite
        "cec2014", "cec2017", "cec2019", "cec2019-port" (the MATLAB port that the paper ran),
        "cec2020", "cec2022", "bbob", "engineering", "photovoltaic" or "bias".
    function
        A number such as 5 or "F5". For "engineering": "three_bar_truss", "spring",
        "pressure_vessel", "pressure_vessel_discrete", "welded_beam", "speed_reducer",
        "cantilever_beam" or "gear_train". For "photovoltaic": "single_diode". For "bias": such as
        "Ackley/shifted".
    dim
        By default 30 in CEC2014, CEC2017 and "bias", and 10 in CEC2020, CEC2022 and BBOB.
        Elsewhere it is fixed.
    instance
        Which of a BBOB function's shifted and rotated copies, from 1.

    Examples
    --------
    >>> import mkoa
    >>> rastrigin = mkoa.problem("cec2017", 5, dim=10)
    >>> rastrigin.dim, rastrigin.optimum
    (10, 500.0)
    """
    where = address(suite, function, dim, instance)
    found = _SUITES[where[0]].build(*(part for part in where[1:] if part is not None))
    if dim not in (None, found.dim):
        raise ValueError(f"dim={dim}: {found.name} has the fixed dimension {found.dim}")
    found._address = where
    return found


def address(suite: str, function: int | str, dim: int | None, instance: int = 1) -> tuple[Any, ...]:
    """The arguments of `problem`, checked and in one spelling.

    A fixed dimension is None, and the instance is left out if it is 1.
    """
    suite = one_of("suite", str(suite).strip().lower(), SUITES)
    dim = _read_dim(suite, dim)
    if isinstance(SUITES[suite][0], int):
        function = function_number(suite, function)
    else:
        spelled = {name.lower(): name for name in SUITES[suite]}
        function = spelled.get(str(function).strip().lower(), function)
        one_of("design problem" if suite == "engineering" else "function", function, SUITES[suite])
    instance = whole_number("instance", instance, 1, bbob.MAX_INSTANCE)
    if instance == 1:
        return suite, function, dim
    if suite != "bbob":
        raise ValueError(f"instance={instance}: only bbob has instances, and {suite} has none")
    return suite, function, dim, instance


def _read_dim(suite: str, dim: int | None) -> int | None:
    default, allowed = _SUITES[suite][2:]
    if dim is None:
        return default
    dim = whole_number("dim", dim, 1, MAX_DIM)
    if default is None:
        return None
    if dim in allowed:
        return dim
    if isinstance(allowed, range):
        listed = f"{allowed[0]} to {allowed[-1]}"
    elif suite == "cec2017":
        listed = "10, 30, 50 and 100, and 2 to plot"
    else:
        listed = f"{', '.join(map(str, allowed[:-1]))} and {allowed[-1]}"
    raise ValueError(f"dim={dim}: {suite.upper()} has dimensions {listed}")


def function_number(suite: str, function: int | str) -> int:
    """Read 5, "5" or "F5", and check that the suite has it."""
    match = re.fullmatch(r"\s*[fF]?(\d{1,9})(\.0*)?\s*", str(function))
    number = int(match[1]) if match else None
    if suite == "cec2017" and number == 2:
        raise ValueError("function F2 was withdrawn from CEC2017; use F1 and F3 to F30")
    if number is None or number not in SUITES[suite]:
        raise ValueError(f"unknown function {function!r}: {suite} has F1 to F{SUITES[suite][-1]}")
    return number
