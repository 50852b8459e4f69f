"""Run `mkoa` in a process of its own, and read the pages that it writes."""

import os
import subprocess
import sys

from bs4 import BeautifulSoup

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def run(*arguments, cwd, **environment):
    command = [sys.executable, "-m", "mkoa", *arguments]
    return subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True)


def page(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")
