"""Which outer variables, attributes and modules a function's code names."""

import dis
import re
from collections.abc import Set
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple

_VARIABLES = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")
_READ_TEXT = {"eval", "exec", "getattr", "globals", "query", "vars", "__dict__"}


class Names(NamedTuple):
    read: list[str]
    attributes: set[str]
    imports: list[tuple[str, Any, int]]  # the module, the names taken from it, and the dots
    appended_to: Set[str] = frozenset()  # of those read, the ones used only as `name.append`


@lru_cache(maxsize=4096)
def names_used(code: CodeType) -> Names:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    read, appended_to, attributes, imports = set[str](), set[str](), set(), []
    for i, step in enumerate(steps):
        if step.opname == "IMPORT_NAME":
            imports.append((step.argval, steps[i - 1].argval, steps[i - 2].argval))
        elif step.opname in _VARIABLES and not _only_counts(step.argval, steps[i + 1 : i + 4]):
            appends = steps[i + 1].opname in _ATTRIBUTES and steps[i + 1].argval == "append"
            (appended_to if appends else read).add(step.argval)
        elif step.opname in _ATTRIBUTES:
            attributes.add(step.argval)
    if _READ_TEXT.intersection(code.co_names):  # as in df.query("a > @limit")
        words = re.findall(r"\w+", " ".join(c for c in code.co_consts if isinstance(c, str)))
        read.update(words)
        attributes.update(words)
    for inner in (names_used(c) for c in code.co_consts if isinstance(c, CodeType)):
        read.update(set(inner.read) - inner.appended_to)
        appended_to.update(inner.appended_to)
        attributes.update(inner.attributes)
        imports += inner.imports
    return Names(sorted(read | appended_to), attributes, imports, appended_to - read)


def _only_counts(name: str, after: list[dis.Instruction]) -> bool:
    """True for `name += 1` and `name[0] += 1`: such a counter cannot alter a value."""
    if len(after) < 3 or after[0].opname not in ("LOAD_CONST", "LOAD_SMALL_INT"):
        return False
    counts = after[1].argrepr == "+=" and after[2].opname.startswith("STORE")
    return (counts and after[2].argval == name) or after[1].opname == after[2].opname == "COPY"
