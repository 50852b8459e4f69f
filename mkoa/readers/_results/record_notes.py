"""The dimensions of the runs in one of our own records, from the JSON note beside it."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from mkoa.readers._results.table_runs import Part


def with_noted_dims(part: Part, path: Path) -> Part:
    """The part as it is, if it has dimensions already, or if no such note lies beside its file."""
    if "dim" not in part.reading:
        # The file may be anybody's, and hold anything.
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            note = json.loads(path.with_suffix(".json").read_bytes())
            if note["format"] == 1 and "mkoa" in note["versions"]:
                dims = {name: _dim_of(name, note) for name in part.runs["problem"].unique()}
                return part._replace(runs=part.runs.assign(dim=part.runs["problem"].map(dims)))
    return part


def _dim_of(problem: str, note: dict[str, Any]) -> str:
    settings = note["settings"]
    addresses = {n["problem"]: n.get("address") for n in settings.get("experiments", [])}
    in_address = addresses[problem][2] if addresses.get(problem) else None
    in_settings = settings.get("protocol", settings).get("dim")
    dim = note.get("dims", {}).get(problem) or in_address or in_settings
    return str(dim) if isinstance(dim, int) else ""
