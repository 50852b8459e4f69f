"""Which of the user's own code a notebook ran, however it was found, and whether it has changed."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

_STARTUP = Path(__file__).resolve().with_name("_startup")


def logging_to(log: Path) -> dict[str, str]:
    """The environment in which every Python process adds the files that it runs to `log`.

    That is a folder, with a file for each process, as on Windows two appends can collide.
    """
    log.mkdir()
    folders = filter(None, [str(_STARTUP), os.environ.get("PYTHONPATH")])
    return {"PYTHONPATH": os.pathsep.join(folders), "MKOA_CODE_LOG": str(log.resolve())}


def read_log(log: Path, folder: Path) -> dict[str, str]:
    """Each file's digest when it was first read, by its path from `folder`."""
    digests: dict[str, str] = {}
    lines = [line for file in log.iterdir() for line in file.read_bytes().splitlines()]
    for _, path, digest in sorted(map(json.loads, lines)):
        ours = Path(path).resolve().is_relative_to(_STARTUP.parents[1])
        if os.path.exists(path) and not ours:  # one that is gone was temporary
            with suppress(ValueError):  # on another drive, the path stays whole
                path = os.path.relpath(path, folder.resolve())
            digests.setdefault(path, digest)
    return dict(sorted(digests.items()))


def is_unchanged(digests: Any, folder: Path) -> bool:
    """Whether the files are as `read_log` found them."""
    try:
        return isinstance(digests, dict) and all(
            hashlib.sha256((folder / path).read_bytes()).hexdigest() == digest
            for path, digest in digests.items()
        )
    except (OSError, ValueError):
        return False
