"""Compile loops with numba, and never run a stale copy.

An equation marked `@jitable` stays a plain Python function. A lesson calls it with NumPy arrays;
a `@kernel` loop calls the same source, compiled, one number at a time. Without numba, or under
NUMBA_DISABLE_JIT=1, or if numba fails, the loops are plain Python too.
"""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from time import monotonic
from types import FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from mkoa._speed.fallback import report_failure

try:
    import numba
    from numba.extending import overload, register_jitable

    from mkoa._speed.compiler import OPTIONS, TARGET, compile_when_called, is_cached

    COMPILING = not numba.config.DISABLE_JIT
    if COMPILING:  # try the private names that we use, since a later numba may move them
        trial = compile_when_called(lambda: 0)
        _ = trial._numba_type_, trial.overloads, trial.stats.cache_misses, is_cached(trial)
except Exception as error:
    COMPILING = False
    if not (isinstance(error, ModuleNotFoundError) and error.name == "numba"):
        report_failure(error)

Function = TypeVar("Function", bound=Callable[..., Any])
_OWN_SOURCE = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))
_compiled: list[Any] = []  # this also keeps alive those that are called by address


def jitable(function: Function) -> Function:
    """Let kernels call `function`, which itself is left as it is."""
    if COMPILING:
        register_jitable(forceinline=True, **OPTIONS)(function)
    return function


def in_kernels(plain: Callable[..., Any]) -> Callable[[Function], Function]:
    """Mark the function that compiled code calls in the place of `plain`."""

    def register(compiled: Function) -> Function:
        if COMPILING:
            options = {"forceinline": True, **OPTIONS}
            overload(plain, strict=False, jit_options=options)(lambda *kinds: compiled)
        return compiled

    return register


def each(count: int) -> Any:
    """`range`, for a loop whose turns are independent. Without a compiler, one slice for all."""
    return range(count) if COMPILING else [slice(count)]


def choose(condition: Any, yes: Any, no: Any) -> Any:
    """`np.where`, but quick to compile. In a kernel it takes single numbers as they are."""
    return np.where(condition, yes, no)


in_kernels(each)(lambda count: range(count))
if COMPILING:

    @overload(choose, jit_options=OPTIONS)
    def _choose(condition, yes, no):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if isinstance(condition, numba.types.Boolean):
            return lambda condition, yes, no: yes if condition else no
        if isinstance(condition, numba.types.Array):
            each_one = numba.vectorize(lambda condition, yes, no: yes if condition else no)
            return lambda condition, yes, no: each_one(condition, yes, no)


class Kernel:
    """A loop, compiled at its first call and cached on disk, that calls into `modules`."""

    def __init__(self, function: Any, modules: tuple[ModuleType, ...], **options: Any) -> None:
        self.__wrapped__ = self.compiled = function
        self._at_import = [
            (vars(module), name, value, getattr(value, "__code__", None))
            for module in modules
            for name, value in vars(module).items()
            if not name.startswith("__")
        ]
        if COMPILING:
            # numba names its cache after the function and watches only that function's own file.
            # With all the sources in the name, an edit to any of them makes a new cache.
            # So does another processor.
            sources = (Path(inspect.getfile(part)).read_bytes() for part in (function, *modules))
            digest = hashlib.sha256(TARGET + _OWN_SOURCE + b"".join(sources)).hexdigest()
            renamed = FunctionType(
                function.__code__, function.__globals__, closure=function.__closure__
            )
            renamed.__defaults__ = function.__defaults__
            renamed.__qualname__ += "_" + digest[:12]
            self.compiled = compile_when_called(renamed, **options)
            _compiled.append(self.compiled)
            self._numba_type_ = self.compiled._numba_type_  # so that compiled code can call it

    def current(self) -> Callable[..., Any]:
        """The compiled loop, or the plain one if a function it calls was replaced since import."""
        for scope, name, value, code in self._at_import:
            if scope.get(name) is not value or (code and scope[name].__code__ is not code):
                return self.__wrapped__
        return self.compiled

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.current()(*arguments, **named)


class Shortcut(Kernel):
    """NumPy code that is quicker compiled, but that one short run should not wait for.

    Either way it must give the same bits. So it has no power or exp, and adds in NumPy's order.
    """

    wanted = False  # true while `running._warm_up` compiles them
    _in_use = False
    _next_cache_check = 0.0

    def current(self) -> Callable[..., Any]:
        """The compiled code if some process has made it, and otherwise the NumPy code."""
        if Shortcut.wanted:
            self._next_cache_check = 0.0
            return super().current()
        if not self._in_use and COMPILING and monotonic() > self._next_cache_check:
            self._in_use = bool(self.compiled.overloads) or is_cached(self.compiled)
            self._next_cache_check = monotonic() + 1
        return super().current() if self._in_use else self.__wrapped__


def all_are_cached() -> bool:
    """Whether every kernel of the modules that are loaded is in the cache, if it can have one."""
    return all(is_cached(loop) for loop in _compiled if loop.stats.cache_path)


def kernel(*modules: ModuleType) -> Callable[[Callable[..., Any]], Kernel]:
    """Mark a loop for compiling; `modules` are those whose functions it calls."""
    return lambda function: Kernel(function, modules)


def shortcut(*modules: ModuleType) -> Callable[[Callable[..., Any]], Shortcut]:
    """Mark a `Shortcut`, likewise."""
    return lambda function: Shortcut(function, modules)
