"""Turn a notebook's pictures into HTML, with alt texts, and sliders that need no kernel."""

import ast
import base64
import json
import math
import re
from contextlib import suppress
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from mkoa._files import write_whole
from mkoa.course._widgets import STILL, stop_label

FOLDER = "_pictures"


class Pictures:
    """One notebook's pictures. Their files go to `site`, and `frames` has those of its sliders."""

    def __init__(self, stem: str, frames: Path, site: Path) -> None:
        self.stem = stem
        self.frames = frames / stem
        self.site = site
        self._files = count(1)
        self._sliders = count(1)

    def describe(self, cell: NotebookNode) -> None:
        """Replace each picture among the cell's outputs."""
        shown = [output for output in cell.outputs if _is_picture(output)]
        texts = cell.metadata.get("alt_texts", [])
        if not isinstance(texts, list) or not all(isinstance(t, str) and t.strip() for t in texts):
            raise ValueError("its metadata `alt_texts` must be a list of texts, none empty")
        if len(texts) != len(shown):
            raise ValueError(f"it shows {len(shown)} picture(s), but has {len(texts)} `alt_texts`")
        drawn = [slider for output in shown for slider in output.metadata.get("sliders", [])]
        if drawn and any(stops not in [s["stops"] for s in drawn] for stops in _stops(cell.source)):
            raise ValueError("its slider's frames are of other stops: refresh the notebook")
        for output, text in zip(shown, texts):
            output.data = {"text/html": self._html(output, escape(text))}
            output.metadata = {}

    def _html(self, output: NotebookNode, alt: str) -> str:
        if "image/png" not in output.data:
            raise ValueError("the book takes pictures only as PNG")
        still = base64.b64decode(output.data["image/png"])
        if output.data.get("text/plain") == STILL:
            return self._slider(output.metadata.get("sliders"), still, alt)
        address = self._save(still)
        if output.data.get("text/plain", "").startswith("<player"):
            picture = f'<img src="{address}" alt="{alt}">'
            return re.sub("<img [^>]*>", lambda _: picture, output.data["text/html"], count=1)
        width = output.metadata.get("image/png", {}).get("width")
        size = f' width="{int(width)}"' if width else ""
        return f'<img src="{address}"{size} alt="{alt}">'

    def _slider(self, sliders: list[dict[str, Any]] | None, still: bytes, alt: str) -> str:
        if not sliders:
            raise ValueError("its slider has no frames: give it a list of stops, and refresh it")
        frames = self._read_frames(sliders)
        start = 0
        for slider in sliders:
            start = start * len(slider["stops"]) + slider["start"]
        if frames[start] != still:
            raise ValueError(
                "its slider's frames do not match its picture: refresh the notebook, "
                "and draw with a seed so that a stop always gives the same picture"
            )
        addresses = [self._save(frame) for frame in frames]
        return (
            f'<div class="slider" data-frames="{escape(json.dumps(addresses))}">'
            + "".join(map(_control, sliders))
            + f'<img src="{addresses[start]}" alt="{alt}"></div>'
        )

    def _read_frames(self, sliders: list[dict[str, Any]]) -> list[bytes]:
        folder = self.frames / str(next(self._sliders))
        total = math.prod(len(slider["stops"]) for slider in sliders)
        try:
            if json.loads((folder / "sliders.json").read_bytes()) != sliders:
                raise ValueError("its slider's frames are of other stops: refresh the notebook")
            return [(folder / f"{k}.png").read_bytes() for k in range(total)]
        except FileNotFoundError:
            raise ValueError("its slider has no frames: refresh the notebook") from None

    def _save(self, png: bytes) -> str:
        name = f"{FOLDER}/{self.stem}/{next(self._files)}.png"
        write_whole(self.site / name, png)
        return f"../{name}"


def _is_picture(output: NotebookNode) -> bool:
    return any(kind.startswith("image/") for kind in output.get("data", {}))


def _stops(source: str) -> list[list[str]]:
    """The lists that are written out in a cell's calls of `slider`."""
    found = []
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "slider":
            for keyword in call.keywords:
                with suppress(ValueError):  # a computed list
                    found.append(list(map(stop_label, ast.literal_eval(keyword.value))))
    return found


def _control(slider: dict[str, Any]) -> str:
    stops = slider["stops"]
    name = escape(slider["name"])
    value = escape(stops[slider["start"]])
    return (
        f'<label><span>{name}</span><input type="range" autocomplete="off" min="0" '
        f'max="{len(stops) - 1}" value="{slider["start"]}" aria-label="{name}" '
        f'aria-valuetext="{value}" data-stops="{escape(json.dumps(stops))}">'
        f"<output>{value}</output></label>"
    )
