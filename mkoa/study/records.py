"""Final values of runs as CSV, each with a JSON note of the settings and versions behind it."""

import json
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mkoa import __version__
from mkoa._files import DATA, user_path, write_whole
from mkoa.analysis._tables import to_csv

SHIPPED = DATA / "runs"
_NOT_KEPT = ["x", "curve", "curve_nfev", "reached", "reached_nfev", "source"]
_FORMULA_GUARD = re.compile(r"^'(?=\s*[-=+@])")  # the apostrophe that `to_csv` adds
_LIBRARIES = ("numpy", "scipy", "numba", "opfunu", "cma", "minionpy", "ioh", "scikit-learn")


def write_record(
    folder: Path, name: str, table: pd.DataFrame, settings: dict[str, Any], trial: bool = False
) -> None:
    """Write NAME.csv and NAME.json. The best points and the curves are left out."""
    plain = table.drop(columns=_NOT_KEPT, errors="ignore")
    texts = [name for name, cells in plain.items() if any(isinstance(c, str) for c in cells)]
    note = {"format": 1, "settings": settings, "versions": versions(), "text_columns": texts}
    if trial:
        note["trial"] = True
    if {"problem", "x"} <= set(table):
        points = zip(table["problem"], table["x"])
        note["dims"] = {str(problem): len(x) for problem, x in points if isinstance(x, np.ndarray)}
    write_whole(user_path(folder) / f"{name}.csv", to_csv(plain, index=False))
    write_whole(user_path(folder) / f"{name}.json", json.dumps(note, indent=1) + "\n")


def read_record(name: str, folder: Path = SHIPPED) -> tuple[pd.DataFrame, dict[str, Any]]:
    """A record's table and its note. A label such as 007 or NA comes back as it was."""
    folder = user_path(folder)
    note = json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))
    path = _table_file(name, folder)
    table = pd.read_csv(path)
    written = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
    for column in written.filter(note.get("text_columns", ["algorithm", "problem"])):
        table[column] = written[column].str.replace(_FORMULA_GUARD, "", regex=True)
    return table, note


def _table_file(name: str, folder: Path = SHIPPED) -> Path:
    """NAME.csv, or NAME.csv.gz: some large records in `data/runs` are compressed."""
    plain, compressed = folder / f"{name}.csv", folder / f"{name}.csv.gz"
    return compressed if compressed.exists() and not plain.exists() else plain


def own_or_shipped(name: str, folder: Path) -> tuple[pd.DataFrame, str]:
    """A record and where it was read: `folder` if it has the shipped protocol, with any seed."""
    table, note = read_record(name)
    if has_record(name, folder):
        own, own_note = read_record(name, folder)
        protocols = [n["settings"].get("protocol", {}) | {"seed": 0} for n in (note, own_note)]
        if protocols[0] == protocols[1]:
            return own, "output folder"
    return table, "data/runs"


def has_record(name: str, folder: Path = SHIPPED) -> bool:
    return (user_path(folder) / f"{name}.json").is_file()


def versions() -> dict[str, str]:
    found = {"mkoa": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        for distribution in metadata.distributions(name=library):
            found[library] = distribution.version
    return found
