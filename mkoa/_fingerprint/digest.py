"""A digest of code and data, which changes when they do.

It follows a function into the globals, closures, objects and modules that it uses, and reads each
object once. It stops at installed libraries, which count by name and version. It cannot see files.
"""

import copyreg
import hashlib
import inspect
import random
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from enum import Enum, EnumType
from functools import cached_property, partial
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

import mkoa
from mkoa import methods
from mkoa._fingerprint.bytecode import names_used
from mkoa._speed import lanes
from mkoa._speed.jit import Kernel

GLOBAL_GENERATORS = (np.random.mtrand._rand, vars(random)["_inst"])
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
_PLAIN = {type(None), bool, int, float, complex, str, range, slice, type(...)}
_MAX_DEPTH = 1_000_000  # an object may describe itself by ever new objects
# `mkoa.minimize` and the like fill caches as they run, so mkoa's version has to stand for them.
_NOT_FOLLOWED = set(mkoa.__all__) - set(methods.__all__)


def fingerprint(thing: Any) -> str | None:
    """The digest, or None if `thing` holds something opaque, such as an open file."""
    found = Fingerprint(thing)
    return None if found.opaque else found.digest


class Fingerprint:
    """The digest of everything that `thing` uses, and what was found on the way.

    Attributes
    ----------
    digest, opaque
        The digest, and a description of the first object that it could not read, if any.
    generators
        The random generators that it holds, apart from NumPy's and Python's global ones.
    modules, variables
        The user's modules that it reaches, and what it reads in them, by module and name.
    """

    def __init__(self, thing: Any) -> None:
        self.opaque = ""
        self.generators: list[Any] = []
        self.modules: dict[str, ModuleType] = {}
        self.variables: dict[tuple[str, str], Any] = {}
        self._module_objects: dict[str, ModuleType] = {}  # those that the code holds as objects
        self._attributes: set[str] = set()
        self._seen: dict[int, tuple[Any, bytes]] = {}  # it keeps each object, so no id is reused
        self._variable_names: dict[int, str] = {}  # by the id of the value
        self._libraries: dict[str, str | None] = {}

        digests = [self._digest_of(thing)]
        # A module can be passed anywhere, so whichever attribute any of the code names counts.
        followed: set[tuple[str, str]] = set()
        while members := {
            (module_name, name): vars(module)[name]
            for module_name, module in sorted(self._module_objects.items())
            for name in sorted(self._attributes & vars(module).keys())
            if (module_name, name) not in followed
        }:
            followed.update(members)
            self.variables |= members
            digests.append(self._digest_of(members))
        self.digest = hashlib.sha256(b"".join(digests)).hexdigest()

    def _digest_of(self, root: Any) -> bytes:
        """An object's digest is that of its parts' digests.

        Data can be nested too deeply for recursion, so a stack holds the unfinished objects.
        """
        stack: list[tuple[Any, Iterator[Any], list[bytes]]] = [(None, iter([root]), [])]
        while True:
            thing, parts, digests = stack[-1]
            for part in parts:
                if type(part) is bytes:
                    digests.append(hashlib.sha256(part).digest())
                elif type(part) in _PLAIN:
                    digests.append(f"{hex(part) if type(part) is int else part!r},".encode())
                elif id(part) in self._seen:
                    digests.append(self._seen[id(part)][1])
                else:
                    # If the part contains itself, its depth stands for it there.
                    self._seen[id(part)] = part, b"<up to %d>" % len(stack)
                    stack.append((part, iter(self._readable_parts(part, stack)), []))
                    break
            else:  # all the parts of `thing` are done
                stack.pop()
                if not stack:
                    return digests[0]
                if type(thing) in (set, frozenset):
                    digests.sort()
                self._seen[id(thing)] = thing, hashlib.sha256(b"".join(digests)).digest()
                stack[-1][2].append(self._seen[id(thing)][1])

    def _readable_parts(self, thing: Any, stack: list[Any]) -> list[Any]:
        with suppress(Exception):  # an object may refuse in any way it likes
            if len(stack) < _MAX_DEPTH:
                return self._parts(thing)
        owners = [thing, *(owner for owner, _, _ in reversed(stack))]
        name = next(filter(None, map(self._variable_names.get, map(id, owners))), None)
        where = f" (in {name!r})" if name else ""
        self.opaque = self.opaque or f"an object of type {type(thing).__name__}{where}"
        return [type(thing).__name__]

    def _parts(self, thing: Any) -> list[Any]:
        """What `thing` is made of."""
        kind = type(thing)
        if kind in (list, tuple, set, frozenset):
            return [kind.__name__, *thing]
        if kind in (dict, MappingProxyType):
            return ["dict", *(part for item in thing.items() for part in item)]
        if issubclass(kind, np.ndarray | np.generic):
            data = thing.tolist() if thing.dtype.hasobject else thing.tobytes()
            return [repr((thing.dtype.descr, thing.shape)), data, getattr(thing, "mask", None)]
        if kind is CodeType:
            return [thing.co_code, repr((thing.co_names, thing.co_varnames)), *thing.co_consts]
        if kind is FunctionType:
            return self._function_parts(thing)
        if kind is MethodType:
            return [thing.__func__, thing.__self__]
        if issubclass(kind, ModuleType):
            if self._is_users(thing.__name__):
                self.modules[thing.__name__] = self._module_objects[thing.__name__] = thing
            return [thing.__name__, self._library(thing.__name__)]
        if issubclass(kind, property | cached_property):
            return [thing.fget if isinstance(thing, property) else thing.func]
        if issubclass(kind, Enum):
            return [kind.__name__, thing.name, thing.value]
        if issubclass(kind, type):
            return list(thing) if isinstance(thing, EnumType) else self._class_parts(thing)
        return self._object_parts(thing)

    def _object_parts(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if any(thing is shared for shared in (*GLOBAL_GENERATORS, sys.stdout, sys.stderr)):
            return ["shared"]
        if issubclass(kind, _GENERATORS):
            self.generators.append(thing)
        # What numba, functools and our kernels put around a function is no part of its meaning.
        wraps = inspect.getattr_static(thing, "__wrapped__", None) is not None
        is_library_type = issubclass(kind, Kernel) or self._library(kind.__module__)
        if wraps and is_library_type and not issubclass(kind, partial):
            return [thing.__wrapped__]
        try:
            reducer = copyreg.dispatch_table.get(kind)
            recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
        except KeyError:  # a dict whose keys are its attributes
            recipe = (dict(thing),)
        if isinstance(recipe, str):
            return [recipe]
        parts = [list(part) if isinstance(part, Iterator) else part for part in recipe]
        if len(parts) > 2 and type(parts[2]) is dict and self._library(kind.__module__):
            parts[2] = _by_name(parts[2])  # a copy may hold its attributes in another order
        return [kind, *parts]

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code, module_name = function.__code__, function.__globals__.get("__name__", "__main__")
        closure = dict(zip(code.co_freevars, map(_contents, function.__closure__ or ())))
        if library := self._library(module_name):
            wrapped = vars(function).get("__wrapped__", closure)
            return [library, function.__qualname__, code, wrapped]

        names = names_used(code)
        scope = function.__globals__ | closure
        logs = {n for n in names.appended_to if type(scope.get(n)) in (list, deque)}
        variables = {n: scope[n] for n in names.read if n in scope and n not in logs}
        outer = {n: value for n, value in variables.items() if n not in closure}
        self._variable_names |= {id(value): name for name, value in variables.items()}
        used = list(variables.values())
        if self._is_users(module_name):
            self._attributes |= names.attributes
            used += _imported(names.imports, function.__globals__)
            if vars(sys.modules.get(module_name, sys)) is function.__globals__:
                self.modules[module_name] = sys.modules[module_name]
                self.variables |= {(module_name, name): value for name, value in outer.items()}
        for module in used:  # the list grows, and submodules turn up in it
            if type(module) is ModuleType and _is_ours(module.__name__):
                wanted = names.attributes - _NOT_FOLLOWED if module is mkoa else names.attributes
                if "vars" in names.read and module is not mkoa:  # it may call any of the functions
                    wanted = wanted | _functions_of(module)
                members = [getattr(module, n) for n in sorted(wanted) if hasattr(module, n)]
                used += [member for member in members if all(member is not u for u in used)]
        defaults = (function.__defaults__, function.__kwdefaults__)
        return [code, defaults, _by_name(vars(function)), *used]

    def _class_parts(self, kind: type) -> list[Any]:
        if library := self._library(kind.__module__):
            return [library, kind.__qualname__]
        # From Python 3.14 a class keeps its annotations as a function, which changes no result.
        members = {
            name: member
            for name, member in vars(kind).items()
            if (isinstance(member, FunctionType | property) and not name.startswith("__annotate"))
            or not (name.startswith(("__", "_abc_")) or inspect.isdatadescriptor(member))
        }
        return [kind.__name__, kind.__bases__, _by_name(members)]

    def _is_users(self, module_name: str) -> bool:
        return not _is_ours(module_name) and not self._library(module_name)

    def _library(self, module_name: str | None) -> str | None:
        if module_name in lanes.OWN_MODULES:  # numba gives their types new serial numbers each time
            return module_name
        top = (module_name or "__main__").partition(".")[0]
        if top not in self._libraries:
            self._libraries[top] = _library(top)
        return self._libraries[top]


def _is_ours(module_name: str) -> bool:
    return module_name.partition(".")[0] == mkoa.__name__


def _functions_of(module: ModuleType) -> set[str]:
    """The functions in one of our modules, apart from those that it imports from the others."""
    homes = {n: m.__module__ or "" for n, m in vars(module).items() if type(m) is FunctionType}
    return {name for name, home in homes.items() if home == module.__name__ or not _is_ours(home)}


def _library(name: str) -> str | None:
    """The name and version of an installed library; None for mkoa and the user's own code."""
    if name == "__main__" or _is_ours(name):
        return None
    if name in sys.stdlib_module_names:
        return name
    module = sys.modules.get(name)
    folders = Path(getattr(module, "__file__", None) or "").parts
    if "site-packages" in folders or "dist-packages" in folders:
        return f"{name} {version(name)}"
    return None


def version(name: str) -> str:
    """What a loaded library says that its version is, and what pip says."""
    installed = ""
    with suppress(metadata.PackageNotFoundError):
        installed = metadata.version(name)
    return f"{vars(sys.modules.get(name, sys)).get('__version__', '')} {installed}"


def _imported(imports: Iterable[Any], scope: dict[str, Any]) -> Iterator[ModuleType]:
    """The modules that a function imports inside its body. Its first call would load them too."""
    for name, taken, level in imports:
        with suppress(Exception):  # it may be meant to fail, inside a `try`
            yield __import__(name, scope, None, taken, level)


def _by_name(members: Mapping[str, Any]) -> dict[str, Any]:
    return {name: members[name] for name in sorted(members, key=str)}


def _contents(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None
