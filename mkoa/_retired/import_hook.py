"""Make every old address in `moved_names.py` work, with a warning that names the new one."""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from mkoa._retired.moved_names import IN_RELEASED_NOTEBOOKS, MOVED


def _new_module(old: str) -> str:
    """The name of the module that answers at an old address."""
    return f"mkoa.{MOVED.get(old) or old}".removesuffix(".")


# The same rows, by the module that has to answer for them, and then by their old name in it.
_NAMES: dict[str, dict[str, str]] = defaultdict(dict)
_SUBMODULES: dict[str, dict[str, str]] = defaultdict(dict)
for _old, _new in MOVED.items():
    if ":" in _old:
        _module, _, _name = _old.partition(":")
        _NAMES[_new_module(_module)][_name] = _old
    else:
        _package, _, _name = _old.rpartition(".")
        _SUBMODULES[_new_module(_package)][_name] = _old


def install() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


def old_name(module: str, name: str) -> Any:
    """What a module used to have under this name. It is imported only now."""
    if old := _NAMES.get(module, {}).get(name):
        _warn(old)
        return resolve_name(f"mkoa.{MOVED[old]}")
    if old := _SUBMODULES.get(module, {}).get(name):
        if _new_module(old) != f"{module}.{name}":  # or this is its present address too
            _warn(old)
        return import_module(_new_module(old))
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _warn(old: str) -> None:
    """Warn at the user's line. Retired code uses old addresses too, and nobody can change that."""
    if old in IN_RELEASED_NOTEBOOKS or MOVED[old] is None:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith((__name__, "importlib")):
        level += "importlib._bootstrap" not in frame.f_code.co_filename  # `warn` skips those
        frame = frame.f_back
    if frame.f_code.co_name == "__getattr__" and frame.f_back:  # that of `mkoa` itself
        frame, level = frame.f_back, level + 1
    if not frame.f_globals.get("__name__", "").startswith("mkoa."):
        new = f"mkoa.{MOVED[old]}".replace(":", ".").removesuffix(".")
        message = f"mkoa.{old.replace(':', '.')} is an old address, and is now {new}."
        if "._" in new:
            message += " That one is private, so prefer the public names in docs/api.md."
        warnings.warn(f"{message} The old address keeps working.", DeprecationWarning, level)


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
        old = self.name.removeprefix("mkoa.")
        _warn(old)
        new = _new_module(old)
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
    for name, old in _NAMES.get(module.__name__, {}).items():
        owner, _, method = name.partition(".")
        if method:
            setattr(getattr(module, owner), method, _OldMethod(f"mkoa.{MOVED[old]}"))
        else:  # `from module import *` must still give it
            public = [variable for variable in variables if not variable.startswith("_")]
            variables.setdefault("__all__", public).append(name)


class _OldMethod:
    """A method or a property under its old name."""

    def __init__(self, address: str) -> None:
        self.address = address

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return resolve_name(self.address).__get__(instance, owner)
