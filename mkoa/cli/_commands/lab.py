"""`mkoa lab`: JupyterLab on the notebooks, with no need of `jupyter` on the PATH."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from mkoa._files import NOTEBOOKS
from mkoa.cli._commands.init import copy_notebooks

_START = "00_start_here.ipynb"


def lab(
    folder: Path | None, no_browser: bool, port: int | None, ip: str | None, allow_root: bool
) -> int:
    if port is not None and not 0 <= port <= 65535:
        raise ValueError(f"--port must be from 0 to 65535, got {port}")
    folder = _find_or_copy(folder)
    print(f"Opening {folder.resolve()} in JupyterLab. To stop it, press Ctrl-C twice.")
    # In the background, while the reader begins. A cell that needs a loop waits for that one only.
    quiet = subprocess.DEVNULL
    subprocess.Popen([sys.executable, "-m", "mkoa", "compile"], stdout=quiet, stderr=quiet)
    os.chdir(folder)
    # This Python's kernel and commands come before any others, even if it was never activated.
    _put_first("JUPYTER_PATH", os.path.join(sys.prefix, "share", "jupyter"))
    _put_first("PATH", sysconfig.get_path("scripts"))

    arguments = [_START if os.path.isfile(_START) else ".", f"--ServerApp.root_dir={os.getcwd()}"]
    if os.path.isfile(_START):  # where the printed address leads
        arguments.append(f"--LabApp.default_url=/lab/tree/{_START}")
    flags = {"--no-browser": no_browser, "--allow-root": allow_root}
    flags |= {f"--port={port}": port is not None, f"--ip={ip}": ip is not None}
    arguments += [flag for flag, wanted in flags.items() if wanted]

    from jupyterlab.labapp import LabApp  # only now, as it reads the environment

    LabApp.launch_instance(arguments)
    return 0


def _find_or_copy(folder: Path | None) -> Path:
    """Nothing is added to a copy that exists: a teacher may have chosen what is in it."""
    here = folder or Path()
    target = folder or Path("mkoa-notebooks")
    names = [path.name for path in NOTEBOOKS.glob("*.ipynb")]
    for candidate in (here, here / "notebooks", target):
        if any((candidate / name).is_file() for name in names):
            return candidate
    copy_notebooks(target, solutions=True)
    return target


def _put_first(variable: str, folder: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))
