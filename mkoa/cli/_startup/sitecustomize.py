"""Log the code that this process runs, apart from libraries. See `_code_changes.py`.

Python imports this file as it starts, since its folder is on PYTHONPATH. So do the workers and
scripts that a notebook starts, and they may have no mkoa to import.
"""

import hashlib
import json
import os
import sys
import time
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from importlib.util import module_from_spec
from typing import Any

_LOG = os.environ.get("MKOA_CODE_LOG")
_CODE = (".py", ".ipy", ".ipynb", *EXTENSION_SUFFIXES)
_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
_seen: set[str] = set()


def _audit(event: str, arguments: Any) -> None:
    if event == "exec":  # also an import from cached bytecode, which opens no source
        _note(getattr(arguments[0], "co_filename", None))
    elif event == "import":  # it names a file only for a compiled extension
        _note(arguments[1])
    elif event == "open":
        _note(arguments[0], writing=bool(arguments[2] & (os.O_WRONLY | os.O_RDWR)))


def _note(file: Any, writing: bool = False) -> None:
    """Take the digest now, so that an edit during the run counts as an edit."""
    if not (_LOG and str(file).endswith(_CODE)):
        return
    with suppress(OSError):
        path = os.path.abspath(file)
        installed = "site-packages" in path or "dist-packages" in path
        if installed or path.startswith(_STANDARD_LIBRARY) or path in _seen:
            return
        _seen.add(path)
        if not writing:  # what a run writes before it reads is its result
            with open(path, "rb") as code:
                line = [time.time(), path, hashlib.sha256(code.read()).hexdigest()]
            with open(os.path.join(_LOG, str(os.getpid())), "a", encoding="ascii") as log:
                log.write(json.dumps(line) + "\n")


def _run_other_sitecustomize() -> None:
    """Leave the path, and run the `sitecustomize` that this one hid."""
    sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]
    spec = PathFinder.find_spec("sitecustomize")
    if spec and spec.loader:
        sys.modules["sitecustomize"] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules["sitecustomize"])


if __name__ == "sitecustomize":
    sys.addaudithook(_audit)
    _run_other_sitecustomize()
