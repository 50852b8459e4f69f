"""The rules that end a run before its budget does: a value that is good enough, or the clock."""

import math
import time
from typing import Any

from mkoa._checks import real_number


class TimeIsUp(Exception):
    """Raised between two evaluations of a batch."""


class StoppingRules:
    """`target` and `max_time` of `minimize`. The clock starts when this is made."""

    def __init__(self, target: Any, max_time: Any) -> None:
        self.target = None if target is None else real_number("target", target)
        self.max_time = math.inf
        if max_time is not None:
            self.max_time = real_number("max_time", max_time)
            if self.max_time <= 0:
                raise ValueError(f"max_time must be a number of seconds above 0, got {max_time!r}")
        self._deadline = time.perf_counter() + self.max_time

    def target_is_reached(self, value: float) -> bool:
        return self.target is not None and value <= self.target

    def time_is_up(self) -> bool:
        return time.perf_counter() >= self._deadline

    def reason_to_end(self, value: float) -> str | None:
        """The driver asks this after every batch. `value` is the best feasible one so far."""
        if self.target_is_reached(value):
            return f"Reached the target, {self.target}."
        return f"Reached max_time, {self.max_time:g} s." if self.time_is_up() else None
