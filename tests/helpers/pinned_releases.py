"""What `tools/pin_release.py` wrote down of each release."""

import json
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "releases"
RELEASES = ["705afe5", "4bd0939", "59ff9a2"]


def pinned(name):
    """The contents of NAME.json, by release, for the releases that have it."""
    paths = {release: FOLDER / release / f"{name}.json" for release in RELEASES}
    return {key: json.loads(path.read_bytes()) for key, path in paths.items() if path.exists()}


def entries(name):
    """A pair of a release and a key, for each entry of each NAME.json."""
    return [(release, key) for release, content in pinned(name).items() for key in content]
