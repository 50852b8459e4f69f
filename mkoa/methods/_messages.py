"""What a run has to tell its user. It may run in a worker, so the caller shows it afterwards."""

import sys
import warnings
from functools import cache


class Messages:
    """Each text is shown once."""

    def __init__(self) -> None:
        self.is_warning: dict[str, bool] = {}  # by text
        self.shown: set[str] = set()

    def warn(self, text: str) -> None:
        """For something that may make a result wrong."""
        self.is_warning[text] = True

    def notify(self, text: str) -> None:
        """For something that only costs time. It is printed once in a process."""
        self.is_warning[text] = False

    def add(self, other: "Messages") -> None:
        self.is_warning |= other.is_warning

    def show(self, stacklevel: int = 3) -> None:
        for text in [text for text in self.is_warning if text not in self.shown]:
            self.shown.add(text)
            if self.is_warning[text]:
                warnings.warn(text, stacklevel=stacklevel)
            else:
                _print_once(text)


@cache
def _print_once(text: str) -> None:
    if sys.stderr:
        print(text, file=sys.stderr, flush=True)
