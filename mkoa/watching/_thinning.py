"""Keep an even sample of a run whose length is not known in advance."""

from typing import Generic, Protocol, TypeVar

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_FEWEST_PARTS = 20  # that fit into the room; a longer iteration is split


class _Sized(Protocol):
    @property
    def marks(self) -> int: ...


Step = TypeVar("Step", bound=_Sized)


def is_sampled(number: int, share: float) -> bool:
    """True for 0, and for this share of all numbers. They are evenly spread, but have no period.

    Every second step, say, would hide a kind of step that also comes every second time.
    """
    return number * _GOLDEN_RATIO % 1 < share


class ThinnedParts(Generic[Step]):
    """Parts of a run, each a list of steps. It has the first, the latest, and one in `stride`."""

    def __init__(self, most_marks: int) -> None:
        self.stride = 1
        self.latest: list[Step] = []
        self._most_marks = most_marks
        self._kept: dict[int, list[Step]] = {}  # by number
        self._number = 0  # of the latest
        self._marks = 0

    def steps(self) -> list[Step]:
        return [step for part in [*self._kept.values(), self.latest] for step in part]

    def has_room(self) -> bool:
        """Whether the latest part may take another step."""
        return _marks(self.latest) < self._most_marks / _FEWEST_PARTS

    def begin(self, step: Step) -> None:
        """End the latest part, and begin a new one."""
        if self.latest and is_sampled(self._number, 1 / self.stride):
            self._kept[self._number] = self.latest
            self._marks += _marks(self.latest)
        if self._marks > self._most_marks:
            self.stride *= 2
            share = 1 / self.stride
            self._kept = {k: part for k, part in self._kept.items() if is_sampled(k, share)}
            self._marks = sum(map(_marks, self._kept.values()))
        self._number += bool(self.latest)
        self.latest = [step]


def _marks(part: list[Step]) -> int:
    return sum(step.marks for step in part)
