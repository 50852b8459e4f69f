"""The package works once installed: with the newest libraries, the oldest allowed, and Colab's."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pandas as pd
import papermill
import pytest
from forked_kernels import LAUNCH_KERNEL, Template
from lab_server import assert_lab_serves
from packaging.requirements import Requirement
from packaging.version import Version
from uv import find_uv_bin

from mkoa import _optional_libraries as minion

pytestmark = pytest.mark.full

ROOT = Path(__file__).resolve().parents[2]
# Nothing may lead back to the checkout or to its pinned versions, or rely on a UTF-8 locale.
OF_THE_CHECKOUT = ("PYTHONPATH", "PIP_CONSTRAINT", "NPY_DISABLE_CPU_FEATURES")
INHERITED = {name: value for name, value in os.environ.items() if name not in OF_THE_CHECKOUT}
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
UV_PIP = [find_uv_bin(), "--no-python-downloads", "pip"]
EXTRAS = ["rivals", "cases", "cluster"]
NEWEST_PYTHON = "3.14"
# Colab's versions of the packages that could clash, from github.com/googlecolab/backend-info.
COLAB = """ipykernel==6.17.1
jupyter-client==7.4.9
ipywidgets==7.7.1
ipython==7.34.0
jupyter-server==2.20.0
notebook==6.5.7
traitlets==5.7.1
setuptools==80.10.2
psutil==5.9.5
matplotlib==3.10.0
scipy==1.16.3
numba==0.61.2
numpy==2.1.3
pandas==2.2.3"""
REQUIREMENTS = [ROOT / "pyproject.toml", *(f"--extra={extra}" for extra in EXTRAS)]


def run(*command, cwd=None, **environment):
    done = subprocess.run(command, cwd=cwd, env=INHERITED | environment, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-4000:]
    return done.stdout.decode().strip()


def find_python(version):
    candidates = [sys.executable, shutil.which(f"python{version}")]
    if pyenv := shutil.which("pyenv"):
        candidates += Path(run(pyenv, "root")).glob(f"versions/{version}.*/bin/python")
    for candidate in filter(None, candidates):
        answer = subprocess.run([candidate, "--version"], capture_output=True).stdout
        if answer.startswith(f"Python {version}.".encode()):
            return candidate
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    give_up(f"Python {version} is neither on PATH nor in pyenv")


def make_environment(version, home):
    """Return its folder of commands."""
    run(find_python(version), "-m", "venv", home)
    return home / ("Scripts" if os.name == "nt" else "bin")


def build_wheel(folder):
    run(sys.executable, "-m", "build", "--installer", "uv", "--wheel", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture
def home(tmp_path):
    yield tmp_path / "environment"
    shutil.rmtree(tmp_path / "environment", ignore_errors=True)  # about a gigabyte


def installed_files(home):
    (site,) = home.glob("[lL]ib/**/site-packages")
    paths = [*site.glob("mkoa/**/*"), *site.glob("mkoa-*/METADATA"), *site.glob("mkoa-*/entry_*")]
    files = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
    return {path.relative_to(site).as_posix(): path.read_bytes() for path in files}


# uv is much faster, but on 3.13 only pip heeds that the newest opfunu excludes that Python.
@pytest.mark.parametrize(("version", "libraries"), [("3.13", "newest"), ("3.11", "oldest")])
def test_a_fresh_install_from_a_wheel_and_from_git_works(version, libraries, home, tmp_path):
    scripts = make_environment(version, home)
    pip = [scripts / "python", "-m", "pip"]
    install = [*pip, "install", "--no-compile"]
    if libraries == "oldest":
        run(*pip, "uninstall", "--yes", "setuptools", cwd=tmp_path)  # venv's own may be newer
        install = [*UV_PIP, "install", "--python", scripts / "python"]
        oldest = [*install, "--resolution=lowest-direct", "--only-binary=:all:", "-r"]
        run(*oldest, ROOT / "pyproject.toml", cwd=tmp_path)

    run(*install, build_wheel(tmp_path), cwd=tmp_path)
    assert_it_reproduces_and_copies_the_course(scripts / "mkoa", version, tmp_path / "wheel")
    tried = installed_files(home)
    assert "mkoa/cli/_startup/sitecustomize.py" in tried
    if libraries == "oldest":
        run(*oldest, *REQUIREMENTS, cwd=tmp_path)
        assert_each_library_is_at_its_bound(scripts / "python")
        run(scripts / "python", Path(__file__).with_name("use_each_dependency.py"), cwd=tmp_path)
        assert_lab_serves(scripts / "python", tmp_path)

    run(*pip, "uninstall", "--yes", "mkoa", cwd=tmp_path)
    run(*install, f"mkoa @ git+{ROOT.as_uri()}", cwd=tmp_path)  # the last commit
    run(scripts / "mkoa", "--version", cwd=tmp_path)
    if installed_files(home) != tried:
        assert_it_reproduces_and_copies_the_course(scripts / "mkoa", version, tmp_path / "git")


def test_the_newest_python_passes_the_tests_that_depend_on_its_internals(home, tmp_path):
    scripts = make_environment(NEWEST_PYTHON, home)
    install = [scripts / "python", "-m", "pip", "install", "--no-compile"]
    run(*install, f"{build_wheel(tmp_path)}[rivals,cases]", "pytest", "hypothesis", cwd=tmp_path)
    assert_it_reproduces_and_copies_the_course(scripts / "mkoa", NEWEST_PYTHON, tmp_path / "wheel")
    tests = [
        "experiments",
        "fingerprint",
        "parallel/test_workers.py",
        "study/test_load_or_compute.py",
    ]
    options = ["-q", "-p", "no:cacheprovider", "-k", "not test_every_record_is_found"]
    run(scripts / "pytest", *options, *(ROOT / "tests" / name for name in tests), cwd=tmp_path)


def test_colabs_packages_stay_as_they_are_and_the_lessons_run(home, tmp_path, monkeypatch):
    scripts = make_environment("3.13", home)
    run(*UV_PIP, "install", "--python", scripts / "python", *COLAB.split(), cwd=tmp_path)
    before = versions(run(*UV_PIP, "freeze", "--python", scripts / "python"))
    run("git", "archive", "--prefix=mkoa-main/", "-o", tmp_path / "mkoa.zip", "HEAD", cwd=ROOT)
    run(scripts / "python", "-m", "pip", "install", "--no-compile", "./mkoa.zip", cwd=tmp_path)
    after = versions(run(*UV_PIP, "freeze", "--python", scripts / "python"))
    assert versions(COLAB).items() <= before.items() <= after.items()

    lessons = sorted((ROOT / "notebooks").glob("0*.ipynb"))
    assert len(lessons) > 5
    path = os.pathsep.join([str(scripts), INHERITED["PATH"]])
    for lesson in lessons[:1] if sys.platform == "linux" else lessons:
        small = ["-p", "quick", "True", "-p", "max_iter", "5"]
        run(scripts / "papermill", lesson, lesson.name, *small, cwd=tmp_path, PATH=path)
    if sys.platform == "linux":
        run_in_forked_kernels(lessons[1:], scripts / "python", tmp_path, monkeypatch)
    for lesson in lessons:
        assert b"numba failed" not in (tmp_path / lesson.name).read_bytes()


def run_in_forked_kernels(lessons, python, folder, monkeypatch):
    """The kernels are those of another environment, whose libraries are loaded only once."""
    probe = nbformat.read(lessons[0], 4)
    probe.cells = [nbformat.v4.new_code_cell("import mkoa; print(mkoa.__file__)")]
    nbformat.write(probe, folder / "probe.ipynb")
    options = {"cwd": folder, "progress_bar": False, "request_save_on_cell_execute": False}
    with closing(Template(python, INHERITED)) as template:
        monkeypatch.setattr(LAUNCH_KERNEL, template.launch_kernel)
        (cell,) = papermill.execute_notebook(folder / "probe.ipynb", None, **options).cells
        assert Path(cell.outputs[-1].text.strip()).is_relative_to(python.parents[1])
        for lesson in lessons:
            small = {"quick": True, "max_iter": 5}
            papermill.execute_notebook(lesson, folder / lesson.name, small, **options)


def assert_each_library_is_at_its_bound(python):
    """A bound that the other libraries rule out would never be tried."""
    installed = versions(run(*UV_PIP, "freeze", "--python", python))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
    for wanted in map(Requirement, project["dependencies"] + extras):
        if not wanted.marker or wanted.marker.evaluate({"python_version": "3.11"}):
            bounds = [Version(part.version) for part in wanted.specifier if part.operator == ">="]
            assert [installed[wanted.name]] == bounds, wanted


def versions(pins):
    return {name: Version(number) for name, number in re.findall(r"(?m)^(\S+)==(\S+)", pins)}


def assert_it_reproduces_and_copies_the_course(command, version, folder):
    folder.mkdir()
    run(command, "reproduce", "--quick", cwd=folder, **ASCII)
    run(command, "init", "course", cwd=folder, NUMBA_DISABLE_JIT="1", **ASCII)  # or it compiles
    runs = pd.read_csv(folder / "results" / "runs" / "cec2017.csv")
    assert set(runs["algorithm"]) == {"MKOA", "KOA"} and (runs["error"] > 0).all()
    note = (folder / "results" / "runs" / "cec2017.json").read_text(encoding="utf-8")
    assert f'"python": "{version}.' in note  # the kernel was the new environment's
    assert b"data:image/png" in (folder / "results" / "report.html").read_bytes()
    copied = set(os.listdir(folder / "course"))
    assert {"10_cec2017.ipynb", "32_sweeps.ipynb", "sweep.yaml"} <= copied
    assert b"```python" not in (folder / "course" / "solutions" / "01_black_box.md").read_bytes()


@pytest.mark.parametrize(
    ("target", "system", "machine"),
    [
        ("x86_64-pc-windows-msvc", "win32", "AMD64"),
        ("aarch64-apple-darwin", "darwin", "arm64"),
        ("x86_64-apple-darwin", "darwin", "x86_64"),
        ("aarch64-manylinux_2_28", "linux", "aarch64"),
        ("x86_64-manylinux_2_28", "linux", "x86_64"),
    ],
)
def test_other_platforms_have_wheels_of_all_that_they_need(target, system, machine, monkeypatch):
    monkeypatch.setattr(minion, "platform", SimpleNamespace(machine=lambda: machine))
    for minor in range(11, 16):
        monkeypatch.setattr(
            minion, "sys", SimpleNamespace(platform=system, version_info=(3, minor))
        )
        for constraints in (["--constraint", ROOT / "constraints.txt"], []):
            found = resolve(
                f"--python-platform={target}", f"--python-version=3.{minor}", *constraints
            )
            assert ("numba" in found) == (target != "x86_64-apple-darwin" or minor < 14)
            assert ("minionpy" in found) == (
                minion.how_to_get("minionpy") == "pip install minionpy"
            )
            assert not [name for name, version in found.items() if version.is_prerelease]


def resolve(*options):
    command = [*UV_PIP, "compile", *REQUIREMENTS, "--python", sys.executable, "--only-binary=:all:"]
    try:  # asking the index about every library again would take most of the time
        return versions(run(*command, *options, "--offline"))
    except AssertionError:
        return versions(run(*command, *options))
