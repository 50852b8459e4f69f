import gc
import os
import sys
from contextlib import closing
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from forked_kernels import FIGURES, LAUNCH_KERNEL, Template, draw_less
from hypothesis import settings

import mkoa

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

HIDDEN = str(Path(__file__).parent / "data" / "hidden")
SLOWEST = ["system", "notebooks", "cli", "paper", "releases", "course"]


def pytest_addoption(parser):
    meaning = "also run the released notebooks and examples that are the same as today's"
    parser.addoption("--all-released", action="store_true", help=meaning)


def pytest_configure():
    draw_less(default="png")
    sys.path.insert(0, HIDDEN)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), HIDDEN]))


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as tests often wait for a kernel or a browser."""
    return (yield) + 1


def pytest_collection_modifyitems(items):
    """The slowest go first, so that no core waits for them at the end."""
    places = {folder: place for place, folder in enumerate(SLOWEST)}
    items.sort(key=lambda item: places.get(item.path.parent.name, len(places)))
    gc.freeze()  # what is loaded by now need not be searched for garbage again and again
    gc.set_threshold(50_000)  # collect garbage less often, to save time


@pytest.fixture
def seeded_checks(monkeypatch):
    """The exercises' checks ask the same questions every time."""
    monkeypatch.setattr("mkoa.course._exercises.new_rng", lambda: np.random.default_rng(0))


@pytest.fixture
def counted():
    """A problem, and a list that grows with each call of its objective."""
    calls = []

    def bowl(x):
        calls.append(1)
        return x @ x

    return mkoa.Problem(bowl, [(-5, 5)] * 2), calls


@pytest.fixture
def page():
    from chromium_page import new_page, open_browser

    with open_browser() as browser:
        yield new_page(browser)


@pytest.fixture
def one_core(monkeypatch):
    """The tests already fill every core, so `workers=-1` would only spend time starting workers."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")


@pytest.fixture(scope="session")
def kernel_template():
    with closing(Template(with_mkoa=True)) as template:
        yield template


@pytest.fixture
def forked_kernels(request, monkeypatch):
    if sys.platform == "linux":  # elsewhere a fork is not safe
        launch = request.getfixturevalue("kernel_template").launch_kernel
        monkeypatch.setattr(LAUNCH_KERNEL, launch)


@pytest.fixture
def real_pdfs(monkeypatch):
    """Without this, the PDF of a figure is an empty file, here and in forked kernels."""
    monkeypatch.setenv(FIGURES, "pdf")


@pytest.fixture
def real_pngs(monkeypatch):
    """Without this, a forked kernel draws a figure with few pixels, and does not lay it out."""
    monkeypatch.setenv(FIGURES, "png")


@pytest.fixture
def no_figures(monkeypatch):
    """Figures are built, but not drawn. Another test must draw those of the same notebook."""
    monkeypatch.setenv(FIGURES, "none")


@pytest.fixture
def run_notebook(tmp_path, forked_kernels, one_core):
    """Run a notebook, given by name or path, in a fresh kernel; return it and its output folder."""
    import papermill

    from mkoa._files import NOTEBOOKS

    def run(name, /, **parameters):
        source = NOTEBOOKS / f"{name}.ipynb" if isinstance(name, str) else name
        out = tmp_path / "out"
        parameters = {"quick": True, "out": str(out), **parameters}
        if "workers" in papermill.inspect_notebook(source):
            parameters.setdefault("workers", 1)
        notebook = papermill.execute_notebook(
            source,
            tmp_path / f"executed_{source.name}",
            parameters,
            cwd=os.fspath(tmp_path),
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
        return notebook, out

    return run
