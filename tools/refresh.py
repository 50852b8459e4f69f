"""Run notebooks at their defaults, and update their committed outputs, figures/ and data/runs/.

Usage: python tools/refresh.py [NUMBER ...], for example `01 03b 10`, or `0` for every lesson.
With no number, all of them.
"""

import base64
import gzip
import json
import os
import shutil
import sys
import time
from pathlib import Path

import nbformat
import pandas as pd

from mkoa._files import NOTEBOOKS, write_whole
from mkoa.cli._commands.compile import compile
from mkoa.cli._execute import execute
from mkoa.course._widgets import ALL_FRAMES

ROOT = NOTEBOOKS.parent
KEPT = {"figures/*.png": "figures", "figures/*.gif": "figures", "runs/*": "data/runs"}
# Nothing loads the tutorials' records, and those of mkoa-fitted were loaded from data/runs.
# The figures of notebook 36 are those of an example paper, and stand in the notebook.
NOT_KEPT = ("runs/your_*", "runs/idea_*", "runs/*_fitted.*", "figures/idea_*")
COMPRESSED = ["seeds_*", "which_test*", "which_clouds*", "which_factors*", "which_koa2*"]
COMPRESSED += ["strategy_map_*", "repeats_*", "which_screen*", "strategies.csv", "bias_*"]


def pick(number: str, folder: Path = NOTEBOOKS) -> list[Path]:
    """The notebook with this very number, or else all whose numbers start with it."""
    return sorted(folder.glob(f"{number}_*.ipynb")) or sorted(folder.glob(f"{number}*.ipynb"))


def refresh(path: Path, root: Path = ROOT) -> None:
    work = root / "build" / "refresh"
    # A lesson loads answers from the lessons beside it, as in a student's folder.
    for lesson in pick("0", path.parent):
        write_whole(work / lesson.name, lesson.read_bytes())
    for earlier in ("my_answers", "results/runs"):  # or the notebook would use them
        shutil.rmtree(work / earlier, ignore_errors=True)
    started = time.time()
    os.environ[ALL_FRAMES] = "1"
    try:
        execute(path, work / path.name, {}, cwd=work)
    finally:
        del os.environ[ALL_FRAMES]
    notebook = nbformat.read(work / path.name, as_version=4)
    move_frames(notebook, root / "figures" / "frames" / path.stem)
    copy_answer_to_top(notebook)
    write_whole(path, nbformat.writes(notebook) + "\n")
    for pattern, folder in KEPT.items():
        (root / folder).mkdir(parents=True, exist_ok=True)
        for made in (work / "results").glob(pattern):
            unwanted = any(map(made.match, (".*", *NOT_KEPT)))
            if not unwanted and made.stat().st_mtime >= started:
                keep(made, root / folder / made.name)
    print(f"{path.name}: {time.time() - started:.0f} s", flush=True)


def copy_answer_to_top(notebook: nbformat.NotebookNode) -> None:
    """The cell tagged `answer` repeats what the cells tagged `summary` say at the defaults."""
    tagged = [(cell, cell.metadata.get("tags", [])) for cell in notebook.cells]
    outputs = [o for cell, tags in tagged if "summary" in tags for o in cell.get("outputs", [])]
    said = [o.data["text/markdown"] for o in outputs if "text/markdown" in o.get("data", {})]
    for cell, tags in tagged:
        if "answer" in tags:
            heading = cell.source.partition("\n\n")[0]
            cell.source = "\n\n".join([heading, *said])


def keep(made: Path, copy: Path) -> None:
    """Copy a file. A record loses its run times, which would differ after every refresh."""
    if made.suffix != ".csv":
        shutil.copy(made, copy)
        return
    table = pd.read_csv(made, dtype=str, keep_default_na=False)
    table = table.drop(columns="seconds", errors="ignore")
    text = table.to_csv(index=False, lineterminator="\n")
    if any(map(made.match, COMPRESSED)):
        write_whole(copy.with_suffix(".csv.gz"), gzip.compress(text.encode(), mtime=0))
    else:
        write_whole(copy, text)


def move_frames(notebook: nbformat.NotebookNode, folder: Path) -> None:
    """Move the frames of the notebook's first picture with sliders to folder/1/, and so on."""
    if folder.exists():
        shutil.rmtree(folder)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    notes = [output.metadata for output in outputs if "frames" in output.get("metadata", {})]
    for number, note in enumerate(notes, start=1):
        write_whole(folder / str(number) / "sliders.json", json.dumps(note["sliders"]) + "\n")
        for k, frame in enumerate(note.pop("frames")):
            write_whole(folder / str(number) / f"{k}.png", base64.b64decode(frame))


if __name__ == "__main__":
    compile()  # or its notice would stand in a notebook's outputs
    for number in sys.argv[1:] or [""]:
        found = pick(number)
        if not found:
            sys.exit(f"no notebook starts with {number!r}")
        for path in found:
            refresh(path)
