"""Start each test's kernel as a copy of one process that has loaded the libraries, but not mkoa.

Loading them takes longer than many a notebook. Kernels still share nothing with each other.
Tests without the fixture `forked_kernels` start theirs in the usual way.
"""

import gc
import io
import json
import os
import select
import subprocess
import sys
from importlib import import_module

LIBRARIES = "ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot seaborn scipy.stats "
LIBRARIES += "scipy.optimize pandas.io.formats.style pyarrow.parquet joblib"
LAUNCH_KERNEL = "jupyter_client.provisioning.local_provisioner.launch_kernel"
REAL_PDFS = "MKOA_TESTS_REAL_PDFS"
NO_LAYOUT = "MKOA_TESTS_NO_LAYOUT"


class Template:
    """The process that is copied. It runs one kernel at a time."""

    def __init__(self, python=sys.executable, environment=os.environ):
        environment = environment | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        self.process = subprocess.Popen([python, "-P", __file__], env=environment, **pipes)

    def launch_kernel(self, command, env, cwd=None, **_):
        """As jupyter_client's function of this name."""
        request = [command[command.index("-f") :], os.fspath(cwd or os.getcwd()), dict(env)]
        self.process.stdin.write(json.dumps(request).encode() + b"\n")
        return Kernel(self.process.stdout)

    def close(self):
        self.process.communicate()


class Kernel:
    """What jupyter_client needs of a Popen. The template reports a process ID, then a status."""

    stdin = stdout = stderr = status = None

    def __init__(self, reports):
        self.reports = reports
        self.pid = int(reports.readline())

    def poll(self):
        ended = select.select([self.reports], [], [], 0)[0]
        return self.wait() if ended else self.status

    def wait(self):
        if self.status is None:
            self.status = int(self.reports.readline())
        return self.status

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def load_libraries():
    for name in LIBRARIES.split():
        import_module(name)
    import numba
    import pandas as pd
    from fontTools.subset import Options
    from matplotlib.figure import Figure

    pd.set_option("display.max_columns", 20)  # as when it is imported in a kernel
    Options._drop_tables_default += ["GPOS", "GSUB", "MATH"]  # slow to embed, and no PDF uses them
    # Both set much up at their first use.
    numba.njit(lambda: 0)()
    figure = Figure()
    figure.suptitle("$x^2$")
    for kind in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)
    gc.freeze()
    gc.set_threshold(50_000)


def leave_pdfs_empty():
    """A PDF would only repeat the PNG's drawing, so it is drawn only for tests that read it."""
    from matplotlib.figure import Figure

    save = Figure.savefig

    def save_unless_pdf(figure, target, **options):
        if options.get("format") != "pdf" or REAL_PDFS in os.environ:
            save(figure, target, **options)

    Figure.savefig = save_unless_pdf


def skip_layout():
    """Each figure is still drawn, but once, and with its panels where they first stood."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    save = Figure.savefig

    def save_without_layout(figure, target, **options):
        with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)  # with the engine "none", it would still be drawn twice
            save(figure, target, **options)

    Figure.draw_without_rendering = lambda figure: None
    Figure.savefig = save_without_layout


def become_kernel(arguments, cwd, environment):
    import numpy as np
    from ipykernel.kernelapp import launch_new_instance

    os.setsid()
    os.write(1, b"%d\n" % os.getpid())
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    leave_pdfs_empty()
    if NO_LAYOUT in environment:
        skip_layout()
    np.random.seed()  # noqa: NPY002
    launch_new_instance([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])


if __name__ == "__main__":
    load_libraries()
    for line in sys.stdin:
        if not (pid := os.fork()):
            sys.exit(become_kernel(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), flush=True)
