"""Spread calls over local processes or over a Dask cluster."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from mkoa._checks import whole_number
from mkoa.problems._problem import Mapper

MAX_WORKERS = 1024
_sent_specs: dict[str, Any] = {}  # a module gets a new spec each time it is loaded


def read_workers(workers: Any) -> int:
    """The number of local processes that `workers` asks for; -1 is one a core."""
    count = whole_number("workers", workers, -1, MAX_WORKERS)
    if count == 0:
        raise ValueError("workers must be -1 (one a core) or at least 1, got 0")
    if count == -1:
        from joblib import cpu_count  # joblib is slow to import, and a single run needs none

        return cpu_count()
    return count


def restart_workers() -> None:
    """joblib keeps its processes between calls, and with them whatever they have imported."""
    from joblib.externals.loky import get_reusable_executor

    get_reusable_executor(reuse=True).shutdown(wait=True)


def restart_if_reloaded(modules: Iterable[str]) -> None:
    """Restart the workers if the caller has reloaded one of these since they were last sent."""
    specs = {name: sys.modules[name].__spec__ for name in modules if name in sys.modules}
    if any(_sent_specs.get(name, spec) is not spec for name, spec in specs.items()):
        restart_workers()
    _sent_specs.update(specs)


@contextmanager
def process_map(workers: int) -> Iterator[Mapper]:
    """A `map` on local processes that also takes lambdas and functions from notebook cells."""
    from joblib import Parallel, delayed

    with Parallel(workers, max_nbytes=None, return_as="generator") as parallel:
        yield lambda function, items: parallel(delayed(function)(item) for item in items)


def as_finished(
    function: Callable[[Any], Any], tasks: Sequence[Any], workers: int | str
) -> Iterator[Any]:
    """Yield `function(task)` for each task as it finishes. A string is a scheduler's address."""
    if isinstance(workers, str):
        yield from _on_cluster(function, tasks, workers)
    elif workers == 1 or len(tasks) <= 1:
        yield from map(function, tasks)
    else:
        from joblib import Parallel, delayed

        # One task a batch, so that no finished task waits for another before it is stored.
        parallel = Parallel(workers, batch_size=1, max_nbytes=None, return_as="generator_unordered")
        yield from parallel(delayed(function)(task) for task in tasks)


def _on_cluster(
    function: Callable[[Any], Any], tasks: Sequence[Any], address: str
) -> Iterator[Any]:
    try:
        from distributed import Client, as_completed
    except ModuleNotFoundError:
        raise ValueError('workers: a cluster needs Dask: pip install "dask[distributed]"') from None
    if not tasks:
        return
    try:
        client = Client(address, set_as_default=False)
    except OSError as error:
        raise ValueError(f"workers: no Dask scheduler answers at {address}") from error
    with client:
        prefix = f"mkoa-{os.urandom(8).hex()}"
        futures = as_completed(
            [client.submit(function, task, key=f"{prefix}-{i}") for i, task in enumerate(tasks)],
            loop=client.loop,
        )
        for future in futures:  # the scheduler gives a lost worker's tasks to the others
            yield future.result()
