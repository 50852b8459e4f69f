"""Find and run the examples on a page of the manual."""

import re
import shlex
import subprocess
import sys

from papermill.cli import papermill

from mkoa._files import NOTEBOOKS
from mkoa.cli.main import main

ROOT = NOTEBOOKS.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples_on(page):
    text = page.read_text(encoding="utf-8")
    return {kind: re.findall(rf"```{kind}\n(.*?)```", text, re.S) for kind in ("python", "bash")}


def run_examples(examples):
    """In the working folder: the Python blocks as one program, and then the commands."""
    if examples["python"]:
        subprocess.run([sys.executable, "-c", "\n".join(examples["python"])], check=True)
    for line in "".join(examples["bash"]).splitlines():
        words = shlex.split(line, comments=True)
        if line.startswith("mkoa "):
            assert main(words[1:]) == 0, line
        elif line.startswith("papermill "):
            words = [str(ROOT / word) if word.startswith("notebooks/") else word for word in words]
            papermill.main(words[1:], standalone_mode=False)
