"""An experiment's progress bar, which leaves nothing behind in a terminal or a saved notebook."""

import os
import sys
import time
from typing import Any

from tqdm import tqdm


class _CellLine:
    """A file for tqdm: one line under a notebook's cell. A widget would fail once it was saved."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        shown = {"text/plain": text.strip()} if text.strip() else {}
        if self._handle:
            self._handle.update(shown, raw=True)
        elif shown:
            self._handle = display(shown, raw=True, display_id=True)

    def flush(self) -> None:
        pass


def progress_bar(total: int, finished: int, shown: bool) -> tqdm:
    look: dict[str, Any] = {"unit": "run", "leave": False, "delay": 1, "smoothing": 0.05}
    if not shown:
        look["disable"] = True  # left unset, TQDM_DISABLE=1 can hide it too
    # `mkoa reproduce` sets this variable, and passes the kernel's stderr on to its terminal.
    if _in_kernel() and not os.environ.get("MKOA_PLAIN_PROGRESS"):
        look |= {"file": _CellLine(), "ncols": 80}
    return tqdm(total=total, initial=finished, **look)


def advance(bar: tqdm, runs: int, first: bool) -> None:
    """The first runs also waited for the workers to start, so the estimate begins after them."""
    if first and not bar.disable:
        bar.n = bar.last_print_n = bar.initial = bar.n + runs
        bar.last_print_t = time.time()
        if bar.last_print_t > bar.start_t + bar.delay:
            bar.refresh()
    else:
        bar.update(runs)


def _in_kernel() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
