"""Where the notebooks and data are, and how files are written."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
NOTEBOOKS = _ROOT / "notebooks"
DATA = _ROOT / "data"


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user gives it, where `~` is the home folder, unless only a literal `~` has it."""
    literal, expanded = Path(path), Path(os.path.expanduser(path))
    return literal if os.path.exists(literal) and not os.path.exists(expanded) else expanded


def write_whole(path: Path, content: str | bytes) -> None:
    """Write and then rename, so that a crash or a second job never leaves half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.urandom(4).hex()}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
