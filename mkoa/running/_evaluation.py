"""Call an objective on a batch, and keep every value that was computed, whatever goes wrong."""

import copy
import inspect
import traceback
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mkoa.problems._problem import Benchmark, Mapper, Problem
from mkoa.problems._values import read_value
from mkoa.running._stopping import StoppingRules, TimeIsUp

_MOST_ARGS = 255  # a longer array is data


class Stopped(Exception):
    """Stands for the objective's StopIteration, which any loop on its way out would swallow."""


class Failure(NamedTuple):
    """An exception in a worker, sent back as a value so that the rest of the batch arrives too."""

    error: Exception
    trace: str


class WithArgs:
    """`fun(x, *args)`. An array or None is one argument if `fun` can take it so. Otherwise, as in
    SciPy, the array holds the arguments and None means none."""

    def __init__(self, fun: Callable[..., Any], args: Any) -> None:
        self.__wrapped__ = fun
        self.args = tuple(args) if isinstance(args, tuple | list) else (args,)
        self.as_in_scipy: tuple[Any, ...] | None = () if args is None else None
        if isinstance(args, Collection) and not isinstance(args, tuple | list | str | Mapping):
            with suppress(TypeError):  # an array of no dimensions
                self.as_in_scipy = tuple(args) if len(args) <= _MOST_ARGS else None

    def __call__(self, x: np.ndarray, **named: Any) -> Any:
        unpacked = self.as_in_scipy
        if unpacked is None:
            return self.__wrapped__(x, *self.args, **named)
        try:
            value = self.__wrapped__(x.copy(), *self.args, **named)
            if x.ndim == 1:
                read_value(value)
        except (TypeError, ValueError, IndexError) as error:
            try:
                value = self.__wrapped__(x, *unpacked, **named)
            except TypeError:
                raise error from None
            self.args = unpacked
        self.as_in_scipy = None  # the first call settles it
        return value


def asks_for_rng(fun: Callable[..., Any]) -> bool:
    """Whether `fun` has a parameter `rng` that nothing else fills."""
    given = 1 + len(fun.args) if isinstance(fun, WithArgs) else 1
    with suppress(Exception):  # not everything that can be called has a signature
        parameters = inspect.signature(fun).parameters
        rng = parameters["rng"]
        filled = rng.kind is not rng.KEYWORD_ONLY and list(parameters).index("rng") < given
        return rng.default is rng.empty and not filled
    return False


def noise_generator(rng: np.random.Generator) -> np.random.Generator:
    """A generator for noise. It follows from `rng`, and leaves the algorithm's numbers alone."""
    return np.random.default_rng(copy.deepcopy(rng).integers(2**63, size=4))


def evaluate_batch(
    problem: Problem,
    points: np.ndarray,
    mapper: Mapper,
    rng: np.random.Generator | None,
    finished: dict[int, float],
    stopping_rules: StoppingRules | None = None,
) -> np.ndarray:
    """The values at the points. If it raises, `finished` has those that it got, by row.

    With `rng`, each call gets a generator of its own, so noise does not depend on the workers.
    Points that are evaluated in turn, in this process, stop when the time is up.
    """
    if problem.vectorized or isinstance(problem, Benchmark):
        if rng is not None:
            problem = copy.copy(problem)
            problem.fun = partial(problem.fun, rng=rng.spawn(1)[0])
        return problem._values(points)

    rows = points.copy()  # so the objective may change or keep its argument
    if mapper is map and rng is None:
        for i, x in enumerate(rows):
            value = problem.fun(x)
            finished[i] = value if isinstance(value, float) else read_value(value)
            if stopping_rules and stopping_rules.time_is_up():
                raise TimeIsUp
        return np.array(list(finished.values()))

    failures = []
    calls = rows if rng is None else list(zip(rows, rng.spawn(len(rows))))
    for i, result in enumerate(mapper(partial(_value_or_failure, problem.fun), calls)):
        if not isinstance(result, Failure):
            finished[i] = result
            if mapper is map and stopping_rules and stopping_rules.time_is_up():
                raise TimeIsUp
            continue
        failures.append(result)
        if mapper is map:
            break
    if failures:
        error, trace = failures[0]
        if error.__traceback__ is None:  # it was left behind in another process
            raise error from RuntimeError(f"in a worker:\n{trace}")
        raise error
    if len(finished) != len(points):
        raise ValueError(f"workers gave {len(finished)} values for {len(points)} points")
    return np.array(list(finished.values()))


def _value_or_failure(fun: Callable[..., Any], call: Any) -> float | Failure:
    try:
        return read_value(fun(call[0], rng=call[1]) if isinstance(call, tuple) else fun(call))
    except Exception as error:
        return Failure(error, traceback.format_exc())


def attach_result(error: BaseException, result: Any, note: str) -> None:
    """Let an exception carry what was finished before it, as `error.mkoa_result`."""
    with suppress(AttributeError):  # a frozen class of the user's
        vars(error)["mkoa_result"] = result
        error.add_note(f"{note} See this exception's attribute mkoa_result.")
