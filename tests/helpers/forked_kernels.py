"""Start each test's kernel as a copy of one process that has loaded the libraries.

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
FIGURES = "MKOA_TESTS_FIGURES"  # how much of a figure is drawn; see `draw_less`
ROUGH_DPI = 40


class Template:
    """The process that is copied. It runs one kernel at a time."""

    def __init__(self, python=sys.executable, environment=os.environ, with_mkoa=False):
        environment = environment | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        command = [python, "-P", __file__, *(["--with-mkoa"] if with_mkoa else [])]
        self.process = subprocess.Popen(command, env=environment, **pipes)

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


def load_mkoa():
    """Its modules, and the compiled loops that nearly every notebook calls."""
    import mkoa

    for name in ("cases", "course", "paper", "study"):
        import_module(f"mkoa.{name}")
    problems = [mkoa.problem("cec2017", number, 10) for number in (1, 5)]
    mkoa.experiment(["mkoa", "koa"], problems, runs=1, max_iter=2, workers=1, progress=False)


def draw_less(default):
    """Drawing is most of a notebook's time, so the variable FIGURES says how much a test needs.

    "pdf" draws everything, and "png" leaves the PDF empty. "rough" also draws the PNG with few
    pixels, and does not arrange its panels. With "none", the PNG is one pixel.
    """
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from PIL import Image

    save, lay_out = Figure.savefig, Figure.draw_without_rendering

    def save_less(figure, target, **options):
        level = os.environ.get(FIGURES, default)
        is_pdf = options.get("format") == "pdf"
        if level == "pdf" or (level == "png" and not is_pdf):
            save(figure, target, **options)
        elif level == "rough" and not is_pdf:
            with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)  # with the engine "none", it would be drawn twice
                save(figure, target, **options | {"dpi": ROUGH_DPI})
        elif not is_pdf:
            Image.new("RGB", (1, 1)).save(target, "png")

    def lay_out_if_wanted(figure):
        if os.environ.get(FIGURES, default) in ("pdf", "png"):
            lay_out(figure)

    Figure.savefig, Figure.draw_without_rendering = save_less, lay_out_if_wanted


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
    draw_less(default="rough")
    np.random.seed()  # noqa: NPY002
    launch_new_instance([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])


if __name__ == "__main__":
    load_libraries()
    if "--with-mkoa" in sys.argv:
        load_mkoa()
    gc.freeze()
    gc.set_threshold(50_000)
    for line in sys.stdin:
        if not (pid := os.fork()):
            sys.exit(become_kernel(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), flush=True)
