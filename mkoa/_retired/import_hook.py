"""Make every old address in `moved_names.py` work."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from mkoa._retired.moved_names import MOVED


def _new_module(old: str) -> str:
    """The name of the module that answers at an old address."""
    return f"mkoa.{MOVED.get(old) or old}".removesuffix(".")


# The same rows, by the module that has to answer for them, and then by their old name in it.
_NAMES: dict[str, dict[str, str]] = defaultdict(dict)
_SUBMODULES: dict[str, dict[str, str]] = defaultdict(dict)
for _old, _new in MOVED.items():
    if ":" in _old:
        _module, _, _name = _old.partition(":")
        _NAMES[_new_module(_module)][_name] = f"mkoa.{_new}"
    else:
        _package, _, _name = _old.rpartition(".")
        _SUBMODULES[_new_module(_package)][_name] = _new_module(_old)


def install() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


def old_name(module: str, name: str) -> Any:
    """What a module used to have under this name. It is imported only now."""
    if name in _NAMES.get(module, ()):
        return resolve_name(_NAMES[module][name])
    if name in _SUBMODULES.get(module, ()):
        return import_module(_SUBMODULES[module][name])
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder:
    """Python asks this about every import, before it looks for a file."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name.startswith("mkoa.") and name.removeprefix("mkoa.") in MOVED:
            return ModuleSpec(name, _OldAddressLoader(name, ""), is_package=name in _SUBMODULES)
        if name in _NAMES or name in _SUBMODULES:
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin:
                spec.loader = _OldNamesLoader(name, spec.origin)
                return spec
        return None


class _OldAddressLoader(SourceFileLoader):
    """Gives the very module that has taken the place of an old one."""

    def exec_module(self, module: ModuleType) -> None:
        new = _new_module(self.name.removeprefix("mkoa."))
        if new == self.name:  # no one module took its place, so it holds only its old names
            _add_old_names(module)
        else:
            sys.modules[self.name] = import_module(new)


class _OldNamesLoader(SourceFileLoader):
    """Loads a module as usual, and lets it answer to its old names too."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


def _add_old_names(module: ModuleType) -> None:
    variables = vars(module)
    variables["__getattr__"] = partial(old_name, module.__name__)
    for name, address in _NAMES.get(module.__name__, {}).items():
        owner, _, method = name.partition(".")
        if method:
            setattr(getattr(module, owner), method, _OldMethod(address))
        else:  # `from module import *` must still give it
            public = [variable for variable in variables if not variable.startswith("_")]
            variables.setdefault("__all__", public).append(name)


class _OldMethod:
    """A method or a property under its old name."""

    def __init__(self, address: str) -> None:
        self.address = address

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return resolve_name(self.address).__get__(instance, owner)
