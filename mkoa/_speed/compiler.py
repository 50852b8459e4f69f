"""What happens around numba's compiling: a check of its cache, a notice, and failures."""

import gc
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from llvmlite import binding
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from mkoa._speed.fallback import report_failure

# Division by zero gives inf or NaN, as in NumPy. No fastmath: it mishandles subnormal numbers.
OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
NOTICE = "mkoa: compiling its inner loops, which takes some seconds. Later runs will not wait."
_PYTHON = "py{}{}".format(*sys.version_info)
# Machine code fits only the numba that made it, and the processor that it was made for.
_CHOICES = (numba.config.CPU_NAME, numba.config.CPU_FEATURES, bool(numba.config.ENABLE_AVX))
_PROCESSOR = (binding.get_host_cpu_name(), numba.core.codegen.get_host_cpu_features())
TARGET = repr((numba.__version__, _CHOICES, _PROCESSOR)).encode()
_LOCK_TIMEOUT = 120  # seconds to wait for another process that is compiling the same function


class _Notice(event.Listener):
    """Prints once in a process, and only if the cache did not have what was asked for."""

    given = False

    def on_start(self, _: Any) -> None:
        if not self.given and sys.stderr:
            print(NOTICE, file=sys.stderr, flush=True)
        self.given = True

    def on_end(self, _: Any) -> None:
        pass


notice = _Notice()


def compile_when_called(function: Callable[..., Any], **options: Any) -> Any:
    """numba's wrapper for a function that writes to no argument which could be read-only.

    If the function cannot be compiled, the wrapper calls it as plain Python.
    """
    try:
        wrapper = numba.njit(cache=True, **OPTIONS | options)(function)
    except RuntimeError:  # no folder is writable: compile in each process
        wrapper = numba.njit(**OPTIONS | options)(function)
    load_or_compile, code_for_arguments = wrapper.compile, wrapper._compile_for_args
    failed: set[tuple[Any, ...]] = set()

    def compile_for(types: tuple[Any, ...]) -> Any:
        types = tuple(map(_writable, types))  # or a read-only array would need its own machine code
        with ExitStack() as cleanup:
            if types not in wrapper.overloads:
                cleanup.enter_context(global_compiler_lock)  # before any file's, in every thread
                cleanup.enter_context(event.install_listener("numba:compile", notice))
                if gc.isenabled():  # the compiler makes so many objects that collecting slows it
                    cleanup.callback(gc.enable)
                    gc.disable()
                if wrapper.stats.cache_path:
                    cleanup.enter_context(_checked_cache(wrapper))
            with suppress(OSError):  # on a full disk, the code is compiled but cannot be saved
                return load_or_compile(types)
        return wrapper.overloads[types].entry_point

    def compiled_or_plain(*arguments: Any) -> Any:
        types = tuple(map(wrapper.typeof_pyval, arguments))
        if types not in failed:
            try:
                return code_for_arguments(*arguments)
            except Exception as error:
                failed.add(types)
                report_failure(error)
        return function

    wrapper.compile, wrapper._compile_for_args = compile_for, compiled_or_plain
    return wrapper


def is_cached(wrapper: Any) -> bool:
    """Whether some process has compiled the function before."""
    return bool(wrapper.stats.cache_path and _checksum_file(wrapper).exists())


def _writable(kind: Any) -> Any:
    if type(kind) in (numba.types.Tuple, numba.types.UniTuple):
        return numba.types.Tuple([_writable(part) for part in kind])
    return kind.copy(readonly=False) if isinstance(kind, numba.types.Array) else kind


def _checksum_file(wrapper: Any) -> Path:
    return Path(wrapper.stats.cache_path) / f"{wrapper.py_func.__qualname__}.{_PYTHON}.sha256"


@contextmanager
def _checked_cache(wrapper: Any) -> Iterator[None]:
    """numba runs whatever its files hold. So keep a checksum, and drop files that do not fit it."""
    checksum_file = _checksum_file(wrapper)

    def files() -> list[Path]:
        pattern = f"*.{wrapper.py_func.__qualname__}-*.{_PYTHON}*.nb[ic]"
        return sorted(checksum_file.parent.glob(pattern))

    def checksum() -> bytes:
        return hashlib.sha256(b"".join(map(Path.read_bytes, files()))).digest()

    with ExitStack() as locks:
        # One process compiles, and the others wait.
        with suppress(OSError, NotImplementedError):  # the wait has ended, or the disk has no locks
            locks.enter_context(FileLock(checksum_file.with_suffix(".lock"), _LOCK_TIMEOUT))
        with suppress(OSError):
            if not checksum_file.exists() or checksum_file.read_bytes() != checksum():
                for file in files():
                    file.unlink()
        misses = wrapper.stats.cache_misses.total()
        yield
        if wrapper.stats.cache_misses.total() > misses:
            with suppress(OSError):
                checksum_file.write_bytes(checksum())
