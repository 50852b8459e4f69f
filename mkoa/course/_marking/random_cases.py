"""Try an answer on random cases, and name the mistake that explains a wrong result."""

from collections.abc import Callable
from copy import deepcopy
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from mkoa.course import _exercises as exercises
from mkoa.course._exercises import Answer, Hint, close

_CASES = 25
_MINIMUM = np.array([1, np.pi])  # irrational, so that two points almost never tie


class Question(NamedTuple):
    arguments: dict[str, Any]
    wanted: Any
    mistakes: dict[str, Any]  # a hint, and the result that earns it


Maker = Callable[[np.random.Generator], Question]


def numbers(rng: np.random.Generator, *shape: int | np.integer) -> np.ndarray:
    """Different numbers from -10 to 10 that are short enough to follow by hand."""
    return rng.choice(np.arange(-100, 101), tuple(map(int, shape)), replace=False) / 10


def bowl(points: np.ndarray) -> np.ndarray:
    """The objective function of the small exercises, in two variables."""
    return ((np.asarray(points) - _MINIMUM) ** 2).sum(axis=-1)


def try_cases(answer: Answer, make: Maker, otherwise: str, *, in_loop: bool = False) -> None:
    """Raise a hint, with the first case that goes wrong.

    An answer that goes `in_loop` must take and return arrays. Any other may work on lists instead.
    """
    rng = exercises.new_rng()
    cases = [make(rng) for _ in range(_CASES)]
    try:
        _try(answer, cases, otherwise, in_loop)
    except Exception:
        if in_loop or not all(_passes_with_lists(answer, case) for case in cases):
            raise
        exercises.NEEDS_LISTS.add(answer)


def leaves_alone(answer: Answer, make: Maker) -> None:
    """Refuse an answer that writes into its arguments, which the loop still needs."""
    rng = exercises.new_rng()
    for _ in range(_CASES):
        before = make(rng).arguments
        after = deepcopy(before)
        answer(*after.values())
        before, after = _flattened(before), _flattened(after)
        if changed := [name for name in before if not np.array_equal(before[name], after[name])]:
            raise Hint(
                f"The result is right, but your function changed its argument `{changed[0]}`, "
                "which the loop still needs. Write `x = x + ...` instead of `x += ...`."
            )


def check_cost(answer: Answer, make: Maker, wanted: int, hint: str) -> None:
    """Count the points at which an answer evaluates its first argument."""
    counts = []

    def counting(points: np.ndarray) -> np.ndarray:
        counts.append(len(np.atleast_2d(points)))
        return bowl(points)

    rng = exercises.new_rng()
    for _ in range(10):
        counts.clear()
        answer(*(make(rng).arguments | {"f": counting}).values())
        if sum(counts) != wanted:
            raise Hint(
                f"The result is right, but it used {sum(counts)} evaluations, not {wanted}: {hint}."
            )


def _try(answer: Answer, cases: list[Question], otherwise: str, in_loop: bool) -> None:
    results = [answer(*deepcopy(case.arguments).values()) for case in cases]
    if wrong := [(case, got) for case, got in zip(cases, results) if not close(got, case.wanted)]:
        case, got = wrong[0]
        # A mistake is named only if it explains every wrong result, since one may agree by chance.
        hints = [
            hint
            for hint in case.mistakes
            if all(close(result, one.mistakes[hint]) for one, result in wrong)
        ]
        hints += _shape_hints(got, case.wanted)
        given = _flattened(case.arguments)
        shown = [*given.items(), ("yours", got), ("expected", case.wanted)]
        hint = hints[0] if hints else _which_is_wrong(got, case.wanted) + otherwise
        raise Hint("\n".join([hint, *(_line(*item) for item in shown)]))
    parts = results[0] if isinstance(cases[0].wanted, tuple) else results[:1]
    if in_loop and not all(isinstance(part, np.ndarray) for part in parts):
        raise Hint("The numbers are right, but the loop needs arrays. Use np.array(your_list).")


def _which_is_wrong(got: Any, wanted: Any) -> str:
    pairs = list(zip(got, wanted)) if isinstance(wanted, tuple) else []
    wrong = [k for k, pair in enumerate(pairs, start=1) if not close(*pair)]
    return f"Only result {wrong[0]} of {len(pairs)} is wrong. " if len(wrong) == 1 else ""


def _shape_hints(got: Any, wanted: Any) -> list[str]:
    parts = {"The result": (got, wanted)}
    if isinstance(wanted, tuple):
        if not isinstance(got, tuple | list) or len(got) != len(wanted):
            return [f"Return {len(wanted)} arrays, separated by commas."]
        parts = {f"Result {k}": pair for k, pair in enumerate(zip(got, wanted), start=1)}
    return [
        f"{what} has shape {_shape(yours)}, but it should have shape {np.shape(right)}."
        for what, (yours, right) in parts.items()
        if _shape(yours) != np.shape(right)
    ]


def _flattened(arguments: dict[str, Any]) -> dict[str, Any]:
    """The numbers among the arguments, with a namespace's fields as `name.field`."""
    flat: dict[str, Any] = {}
    for name, value in arguments.items():
        if isinstance(value, SimpleNamespace):
            flat |= {f"{name}.{field}": part for field, part in vars(value).items()}
        elif not callable(value):
            flat[name] = value
    return flat


def _passes_with_lists(answer: Answer, case: Question) -> bool:
    lists = [np.asarray(value).tolist() for value in case.arguments.values()]
    try:
        return close(answer(*lists), case.wanted)
    except Exception:
        return False


def _shape(value: Any) -> tuple[int, ...]:
    return np.shape(np.array(value, dtype=object))


def _line(name: str, value: Any) -> str:
    start = f"  {name} = "
    if isinstance(value, tuple):
        return "\n".join(_line(f"{name}, result {k}", part) for k, part in enumerate(value, 1))
    if isinstance(value, list):
        try:
            value = np.array(value)
        except ValueError:  # its parts have different lengths
            return "\n".join(_line(f"{name}[{k}]", part) for k, part in enumerate(value))
    if isinstance(value, np.ndarray):
        return start + np.array2string(value, 80, 4, True, ", ", start, threshold=100)
    return start + (f"{value:.6g}" if isinstance(value, float) else str(value))
