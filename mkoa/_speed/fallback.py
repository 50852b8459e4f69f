"""Tell the user, once, that code runs as plain Python because the compiler failed."""

import multiprocessing
import sys

_reported: list[Exception] = []


def report_failure(error: Exception) -> None:
    """This is not a warning, since a filter could turn a warning into an error."""
    in_worker = multiprocessing.parent_process() is not None  # its caller has said it
    if not _reported and not in_worker and sys.stderr:
        cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
        print(f"mkoa: numba failed ({cause}), so runs go on more slowly.", file=sys.stderr)
        _reported.append(error)
