"""Write the files of one run of a notebook, and remove those that its earlier runs left.

Each run keeps a list of its own, so jobs that share a folder need no lock. docs/formats.md has
the format.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mkoa._files import write_whole

TRIAL_MARK = "Trial run."
TRIAL_FOLDER = "trial"
_LISTS = ".written"
_FORMAT = 1
_REMOVABLE = ("tables", "figures", "runs", "skeleton.tex")

Entry = tuple[str, str]  # a file's name within the folder, and the digest of what was written


class FileList(NamedTuple):
    notebook: str
    trial: bool
    files: set[Entry]


class RunFiles:
    """One run's files in one folder. Without a `notebook`, it keeps no list and removes nothing."""

    def __init__(self, folder: Path, notebook: str | None, trial: bool) -> None:
        self.folder = folder
        self.written: set[Entry] = set()
        self._notebook = notebook
        self._trial = trial
        self._list = folder / _LISTS / f"{os.urandom(8).hex()}.json"
        self._earlier = {
            path: listed
            for path, listed in _read_lists(folder).items()
            if listed.notebook == notebook and (listed.trial or not trial)
        }

    def write(self, name: str, content: str | bytes) -> None:
        """Write a file that a later run of the notebook may remove."""
        data = content.encode() if isinstance(content, str) else content
        self.remove_earlier()
        self._copy_if_edited(name)
        self._add_to_list(name, _digest(data))  # first, so that no other job sees it unlisted
        write_whole(self.folder / name, data)

    def add(self, name: str) -> None:
        """List a file that was written in another way."""
        self._add_to_list(name, _digest(_read(self.folder / name)))

    def remove_earlier(self) -> None:
        """Remove the earlier runs' files. It waits for a result, so a mere setup loses nothing."""
        earlier, self._earlier = self._earlier, {}
        if not earlier:
            return
        lists = _read_lists(self.folder)
        # A list that has grown since this run began is that of a job that runs at the same time.
        ended = [path for path in earlier if lists.get(path) == earlier[path]]
        old = {entry for path in ended for entry in lists.pop(path).files}
        in_use = {entry for listed in lists.values() for entry in listed.files}
        for name, digest in sorted(old):
            path = self.folder / name
            if not self._may_remove(name) or not path.is_file():
                continue
            if (entry := _entry(self.folder, path)) in in_use:
                continue
            if entry in old:
                with suppress(OSError):  # on Windows, another program may have it open
                    path.unlink()
            if path.exists():  # still listed, so that an edit is noticed before it is replaced
                self._add_to_list(name, digest)
        for path in ended:
            path.unlink(missing_ok=True)

    def _may_remove(self, name: str) -> bool:
        path = self.folder / name
        real_path, root = Path(os.path.realpath(path)), os.path.realpath(self.folder)
        if not any(real_path.is_relative_to(Path(root, place)) for place in _REMOVABLE):
            return False
        # A real run that keeps no list may have written the very same CSV file as a trial.
        is_protected = self._trial or real_path.is_relative_to(Path(root, "runs"))
        return not (is_protected and _is_trial(real_path) is False)

    def _copy_if_edited(self, name: str) -> None:
        path = self.folder / name
        if self._notebook is None or not (data := _read(path)):
            return
        lists = _read_lists(self.folder).values()
        ours = {digest for listed in lists for file, digest in listed.files if file == name}
        if ours and (digest := _digest(data)) not in ours:
            write_whole(self.folder / "edited" / f"{path.stem}-{digest[:8]}{path.suffix}", data)

    def _add_to_list(self, name: str, digest: str) -> None:
        self.written.add((name, digest))
        if self._notebook is not None:
            note = {"format": _FORMAT, "notebook": self._notebook, "trial": self._trial}
            write_whole(self._list, json.dumps(note | {"files": sorted(self.written)}) + "\n")


def holds_real_run(folder: Path, guess: bool = True) -> bool:
    """Whether the folder has a table, record or figure of a run that was no trial.

    A figure's mark is only drawn. So without `guess`, figures that are in no list do not count.
    """
    tables = [*folder.glob("tables/*.csv"), *folder.glob("runs/*.csv")]
    marks = {path: _is_trial(path) for path in tables}
    if False in marks.values():
        return True
    figures = [path for path in folder.glob("figures/*.png") if path.with_suffix(".pdf").exists()]
    entries = {_entry(folder, path) for path in figures if path.exists()}
    lists = _read_lists(folder).values()
    if any(entries & listed.files for listed in lists if not listed.trial):
        return True
    known = {entry for listed in lists for entry in listed.files}
    # Figures that are in no list count as a trial's if there is such a table or record.
    names = {folder / name for name, _ in known}
    unlisted_trial = any(mark for path, mark in marks.items() if path not in names)
    return guess and bool(entries - known) and not unlisted_trial


def _is_trial(path: Path) -> bool | None:
    """What a table's LaTeX file or a record's JSON file says, or None if there is no such file."""
    if path.parent.name == "tables" and (latex := _read(path.with_suffix(".tex"))):
        return latex.startswith(f"% {TRIAL_MARK}".encode())
    if path.parent.name == "runs" and (note := _read(path.with_suffix(".json"))):
        with suppress(ValueError, AttributeError):
            return bool(json.loads(note).get("trial"))
        return False
    return None


def _read_lists(folder: Path) -> dict[Path, FileList]:
    """A list that is damaged, or has a newer format, is passed over. So its files stay."""
    lists = {}
    for path in (folder / _LISTS).glob("*.json"):
        with suppress(ValueError, TypeError, KeyError):
            note = json.loads(_read(path))
            files = {(name, digest) for name, digest in note["files"]}
            is_text = all(text.isprintable() for entry in files for text in map(str.strip, entry))
            if note["format"] == _FORMAT and is_text:
                lists[path] = FileList(note["notebook"], note["trial"] is True, files)
    return lists


def _entry(folder: Path, path: Path) -> Entry:
    name = path.relative_to(folder) if path.is_relative_to(folder) else path
    return name.as_posix(), _digest(_read(path))


def _read(path: Path) -> bytes:
    """Empty if there is no such file: another job may remove it at any moment."""
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
