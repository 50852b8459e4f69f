"""Import minionpy without breaking matplotlib, and say where it cannot be had."""

import platform
import sys
from types import ModuleType


def how_to_get(library: str) -> str:
    """The command that installs a missing library, or why none will; see pyproject.toml."""
    if library == "minionpy":
        if sys.platform == "linux" and platform.machine() != "x86_64":
            return f"minionpy 1.9 has no build for Linux on {platform.machine()}"
        if sys.version_info >= (3, 15):
            return "minionpy 1.9 has no build for Python 3.15 or newer; use Python 3.14"
    return f"pip install {library}"


def import_minionpy() -> ModuleType:
    """Once imported, minionpy 1.9 turns the errors of C++ modules built like it into RuntimeError.

    conda-forge's matplotlib is built like it, and cannot load a backend unless its font module
    answers the question for `__path__` with an AttributeError.
    """
    if "minionpy" in sys.modules and "matplotlib.ft2font" not in sys.modules:
        return sys.modules["minionpy"]  # too late to help: matplotlib itself may not import
    from matplotlib import ft2font  # noqa: I001 (this one must come first)
    import minionpy

    try:
        hasattr(ft2font, "__path__")
    except RuntimeError:
        vars(ft2font).pop("__getattr__", None)  # it serves only deprecated constants
    return minionpy
