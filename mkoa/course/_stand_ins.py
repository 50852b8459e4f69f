"""Let a lesson run on the student's function once it is correct, and on its own until then."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from mkoa.course import _exercises as exercises
from mkoa.course._exercises import Answer
from mkoa.course._saved_answers import saved_answer


def stand_in(name: str, saved_in: str | None = None) -> Callable[[Answer], Answer]:
    """Decorate the lesson's version of the student's function `name`, which is never replaced.

    Each call goes to the student's function if that is correct now, and a line says whose is used.
    If the notebook has no such function, it is taken from the notebook file `saved_in`.
    """

    def decorate(ours: Answer) -> Answer:
        choice = _Choice(name, ours, saved_in)
        choice.correct_answer()

        @functools.wraps(ours)
        def chosen(*arguments: Any, **keywords: Any) -> Any:
            return choice.call(arguments, keywords)

        chosen.stands_in_for = name  # type: ignore[attr-defined]
        return chosen

    return decorate


class _Choice:
    def __init__(self, name: str, ours: Answer, saved_in: str | None) -> None:
        self._name = name
        self._ours = ours
        self._signature = inspect.signature(ours)
        self._announced = ""
        self._saved: Answer | None = None
        self._place = f" in {saved_in}" if saved_in else ""
        self._why_absent = "is not defined"
        if saved_in:
            try:
                self._saved = saved_answer(saved_in, name)
            except LookupError as error:
                self._why_absent = str(error)

    def correct_answer(self) -> Answer | None:
        """The student's function, if it passed its latest check."""
        here = self._ours.__globals__.get(self._name)
        answer = here if callable(here) else self._saved
        yours = f"Your {self._name}{'' if callable(here) else self._place}"
        if answer is not None and exercises.passed_latest_check(answer):
            self._announce(f"{yours} is correct, so this lesson uses it.")
            return answer
        reason = self._why_absent if answer is None else "is not correct yet"
        self._announce(f"{yours} {reason}, so this lesson uses our version.")
        return None

    def call(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        answer = self.correct_answer()
        if answer is None:
            return self._ours(*arguments, **keywords)
        if keywords:  # the student may have renamed the parameters
            arguments = self._signature.bind(*arguments, **keywords).args
        try:
            return _call_as_checked(answer, arguments)
        except Exception as error:
            result = self._ours(*arguments)  # if this fails too, the fault is in the arguments
            exercises.LATEST_RESULTS[answer] = False
            print(f"Your {self._name} passed its check, but here it raised {error!r}.")
            return result

    def _announce(self, text: str) -> None:
        if text != self._announced:
            print(text)
            self._announced = text


def _call_as_checked(answer: Answer, arguments: tuple[Any, ...]) -> Any:
    """A check accepts answers that work on lists, return lists, or write into their arguments."""
    needs_lists = answer in exercises.NEEDS_LISTS

    def copy(array: np.ndarray) -> Any:
        return array.tolist() if needs_lists else array.copy()

    return _as_arrays(answer(*(copy(a) if isinstance(a, np.ndarray) else a for a in arguments)))


def _as_arrays(result: Any) -> Any:
    try:
        return np.array(result, dtype=float)[()]
    except (TypeError, ValueError):  # its parts have different shapes
        return [_as_arrays(part) for part in result]
