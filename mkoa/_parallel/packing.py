"""Send code to a worker, so that it sees what the caller sees or else says that it does not.

Pickle sends a module's function by name, and the worker may hold an older module of that name.
"""

import io
import os
import pickle
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any

import cloudpickle
import numpy as np

from mkoa._fingerprint.digest import GLOBAL_GENERATORS, Fingerprint

_SMALL = 1_000_000  # bytes; a worker loads its own copy of any larger variable in a module


class CannotUseWorkers(Exception):
    """Workers cannot do this work as the caller would. The text says why."""


def warn_runs_here(what: str, reason: CannotUseWorkers) -> None:
    warnings.warn(f"{reason}, so {what} runs in this process", stacklevel=5)


class PackedObject:
    """`thing`, pickled, with the variables that it reads in the user's modules, and its digest.

    A `local` worker also gets the caller's folder, import path and environment variables.
    """

    def __init__(self, thing: Any, local: bool = True) -> None:
        found = Fingerprint(thing)
        self.digest = found.digest
        loaded = {name for name, module in found.modules.items() if sys.modules.get(name) is module}
        self.modules = sorted(loaded - {"__main__"})
        own = [(module, name) for module, name in found.variables if module in self.modules]
        self.variables = [name for name in own if local and _is_small(found.variables[name])]
        self.pickled = self._pickle(thing)
        self.environment = _environment() if local else None
        self.numpy_errors: Any = np.geterr()
        self.caller_pid = os.getpid() if local else None
        self.id = os.urandom(16)

    def is_up_to_date(self, thing: Any) -> bool:
        return self.pickled == self._pickle(thing) and self.environment == _environment()

    def unpack(self) -> tuple[Any, list[Any]]:
        """In a worker: the thing, and the random generators that it holds."""
        in_caller = self.caller_pid == os.getpid()  # in another pool, joblib may start no worker
        try:
            if self.environment and not in_caller:
                _set_environment(*self.environment)
            for name in self.modules:
                with suppress(ImportError):  # its code may have come by value
                    import_module(name)
            thing, values = pickle.loads(self.pickled)
        except Exception as error:
            raise CannotUseWorkers(f"the workers cannot load the code ({error!r})") from None
        for (module, name), value in zip(self.variables, values):
            if module in sys.modules and not in_caller:
                setattr(sys.modules[module], name, value)
        found = Fingerprint(thing)
        if found.digest != self.digest:
            raise CannotUseWorkers("the workers see other code or data (edited since import?)")
        return thing, found.generators

    def _pickle(self, thing: Any) -> bytes:
        try:
            values = [getattr(sys.modules[module], name) for module, name in self.variables]
            return _dumps((thing, values))
        except Exception as error:
            raise CannotUseWorkers(
                f"the code cannot be pickled for the workers ({error})"
            ) from None


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        for index, generator in enumerate(GLOBAL_GENERATORS):
            if thing is generator:  # as in scipy.stats.norm: a copy would no longer be global
                return _global_generator, (index,)
        return super().reducer_override(thing)


def _global_generator(index: int) -> Any:
    return GLOBAL_GENERATORS[index]


def _dumps(thing: Any) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(thing)
    return file.getvalue()


def _is_small(value: Any) -> bool:
    with suppress(Exception):
        return len(_dumps(value)) < _SMALL
    return False


def _environment() -> tuple[str, list[str], dict[str, str]]:
    return os.getcwd(), list(sys.path), dict(os.environ)


def _set_environment(folder: str, path: list[str], variables: dict[str, str]) -> None:
    os.chdir(folder)
    sys.path[:] = path
    for name in set(os.environ) - set(variables):
        if not name.endswith("_THREADS"):  # joblib's limits
            del os.environ[name]
    os.environ.update(variables)
