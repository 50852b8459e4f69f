"""Check the answer to a coding exercise, and give a hint. A check never stops a notebook."""

import pkgutil
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np

from mkoa.course import _marking

Answer = Callable[..., Any]
Check = Callable[[Answer], Iterator[str] | None]  # a check in stages yields each stage's name
_CHECKS: dict[str, Check] = {}
# The lessons' names for exercises whose checks have another. Both names work.
_OTHER_NAMES = {
    "repair_bounds": "back_in_box",
    "effect_size": "chance_of_winning",
    "good_point_population": "good_start",
    "elite_centres": "elite_guides",
}
LATEST_RESULTS: WeakKeyDictionary[Answer, bool] = WeakKeyDictionary()
NEEDS_LISTS: WeakSet[Answer] = WeakSet()  # answers that are right for lists, and not for arrays


class Hint(Exception):
    """What a check raises when an answer is wrong."""


def exercise(function: Check) -> Check:
    """Register `check_NAME` as the check of the student's function my_NAME, or NAME."""
    _CHECKS[function.__name__.removeprefix("check_")] = function
    return function


def all_checks() -> dict[str, Check]:
    for module in pkgutil.iter_modules(_marking.__path__):
        import_module(f"{_marking.__name__}.{module.name}")
    return _CHECKS


def new_rng() -> np.random.Generator:
    """Unseeded, so that every check asks new questions."""
    return np.random.default_rng()


def close(got: Any, wanted: Any, tolerance: float = 1e-9) -> bool:
    """True if `got` has the shape and the values of `wanted`, or of each part of a tuple."""
    if got is None:
        raise Hint("Your function returned None. Does it end with `return`?")
    if isinstance(wanted, tuple):
        paired = isinstance(got, tuple | list) and len(got) == len(wanted)
        return paired and all(close(*pair, tolerance) for pair in zip(got, wanted))
    try:
        numbers = np.asarray(got, dtype=float)
    except (TypeError, ValueError):
        return False
    same_shape = numbers.shape == np.shape(wanted)
    return same_shape and bool(np.allclose(numbers, wanted, rtol=tolerance, atol=tolerance))


def verdict(answer: Answer) -> str:
    name = getattr(answer, "__name__", "")
    if yours := getattr(answer, "stands_in_for", None):
        return f"{name} is the lesson's function. To check yours, run check({yours})."
    short = name.removeprefix("my_")
    found = all_checks().get(name) or _CHECKS.get(_OTHER_NAMES.get(short, short))
    if not found:
        return f"No exercise is called {name!r}. Keep the name that the exercise gave the function."
    text = _run_check(found, answer, name)
    with suppress(TypeError):  # not every callable can be remembered
        LATEST_RESULTS[answer] = text.startswith("Correct.")
    return text


def _run_check(check: Check, answer: Answer, name: str) -> str:
    stages = []
    try:
        with np.errstate(all="ignore"):
            for stage in check(answer) or ():
                stages.append(stage)
    except NotImplementedError:
        return f"Not solved yet: write the body of {name}, and run this cell again."
    except Hint as hint:
        fault = str(hint)
    except Exception as error:
        fault = _raised(error, answer)
    else:
        return "\n".join(["Correct.", *(f"  passed: {stage}" for stage in stages)])
    if not stages:
        return f"Not yet. {fault}"
    passed = [f"  passed: {stage}" for stage in stages[:-1]]
    return "\n".join(["Not yet.", *passed, f"  FAILED: {stages[-1]}", fault])


def _raised(error: Exception, answer: Answer) -> str:
    """The error, with the last of the student's own lines that it came through."""
    text = f"Your function raised {type(error).__name__}: {error}"
    if "could not be broadcast" in text:
        text += "\n  One number for each planet must be a column, of shape (N, 1). Try [:, None]."
    if "truth value of an array" in text:
        text += "\n  To combine masks, write `|` instead of `or`, and `&` instead of `and`."
        text += "\n  To choose with a mask, write np.where instead of `if`."
    frames = zip(traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__))
    student_globals = getattr(answer, "__globals__", None)
    if own := [place for (frame, _), place in frames if frame.f_globals is student_globals]:
        text += f"\n  in {own[-1].name}, line {own[-1].lineno} of its cell: {own[-1].line}"
    return text


def check(answer: Answer) -> None:
    """Print whether a function solves its exercise, with a hint if it does not."""
    print(verdict(answer))


def solved(answer: Answer) -> bool:
    """Whether `check` would say "Correct"."""
    return verdict(answer).startswith("Correct.")


def passed_latest_check(answer: Answer) -> bool:
    """As `solved`, but an answer that has been checked is not checked again."""
    with suppress(KeyError, TypeError):
        return LATEST_RESULTS[answer]
    return solved(answer)
