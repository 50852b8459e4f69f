"""A user's own folders and settings: `~`, letters outside ASCII, a backend and a font."""

import os
from pathlib import Path

import matplotlib
import nbformat
import pandas as pd
import pytest
from command_tools import ASCII, run
from small_experiments import BOX, small

import mkoa
from mkoa.cli.main import main
from mkoa.study import Output, records


@pytest.mark.full
def test_the_main_job_runs_in_a_home_with_spaces_and_chinese_letters(tmp_path):
    home = tmp_path / "张 三 é"
    (home / "Temp").mkdir(parents=True)
    folders = dict.fromkeys(["HOME", "USERPROFILE"], home)
    folders |= dict.fromkeys(["TMPDIR", "TEMP", "JOBLIB_TEMP_FOLDER"], home / "Temp")
    folders |= dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], home / "cache")
    environment = ASCII | {name: str(folder) for name, folder in folders.items()}
    flags = ["--quick", "--out", "~/results"]
    done = run("reproduce", *flags, cwd=home, **environment)
    assert done.returncode == 0 and b"Unicode" not in done.stderr, done.stderr
    assert b"data:image/png" in (home / "results" / "report.html").read_bytes()
    assert set(mkoa.read_store(home / "results" / "store")["algorithm"]) >= {"MKOA", "KOA"}
    assert list((home / "cache").rglob("*.nbc"))


@pytest.fixture
def home(tmp_path, monkeypatch):
    for folder in ("home", "work"):
        (tmp_path / folder).mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "home"


def test_a_tilde_is_the_home_folder_wherever_a_path_is_taken(home):
    runs = small(mkoa.Problem(sum, BOX, name="slope"), ["koa", "pso"], store="~/kept")
    assert len(mkoa.read_store("~/kept")) == len(mkoa.read_store(home / "kept")) == 6
    assert Output("~/out").folder == home / "out"
    records.write_record(Path("~"), "runs", runs, {})
    assert len(records.read_record("runs", Path("~"))[0]) == 6
    assert len(mkoa.read_results("~/runs.csv")) == 6
    assert main(["compare", "~/runs.csv", "--out=~/compared"]) == 0
    assert (home / "compared" / "tables").is_dir() and not os.listdir()


def test_a_store_in_a_folder_called_tilde_still_opens(home):
    small(mkoa.Problem(sum, BOX), store=Path("~/kept").absolute())
    assert len(mkoa.read_store("~/kept")) == 3 and not os.listdir(home)


@pytest.mark.full
def test_a_sweep_has_its_figures_whatever_the_users_backend(home):
    cells = ["n = 1", "import matplotlib.pyplot as plt\nplt.plot([0, n]);"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.cells[0].metadata["tags"] = ["parameters"]
    notebook.metadata["kernelspec"] = {"name": "python3", "language": "python", "display_name": ""}
    nbformat.write(notebook, home / "own.ipynb")
    Path("sweep.yaml").write_text("notebook: ~/own.ipynb\ngrid:\n  n: [2]\n")
    assert run("sweep", "sweep.yaml", "--out", "out", cwd=".", MPLBACKEND="Agg").returncode == 0
    pages = [page.read_bytes() for page in Path("out").rglob("*.html")]
    assert any(b"data:image/png" in page for page in pages)


@pytest.mark.parametrize(
    "setting", [{"font.family": ["STIXGeneral"]}, {"font.sans-serif": ["STIXGeneral"]}]
)
def test_the_users_font_is_kept(setting, home, monkeypatch):
    def font_of(figure):
        return figure.axes[0].xaxis.label.get_fontname()

    runs = pd.DataFrame({"algorithm": ["A", "B"], "problem": "F1", "best": [1.0, 2.0]})
    runs.to_csv("runs.csv", index=False)
    fonts = []
    monkeypatch.setattr(
        "mkoa.cli._commands.compare._Report.figure",
        lambda _, *arguments: fonts.extend(font_of(a) for a in arguments if hasattr(a, "axes")),
    )
    with matplotlib.rc_context(setting):
        Output("out")
        assert font_of(mkoa.compare(runs).plot_ranks()) == "STIXGeneral"
        assert main(["compare", "runs.csv"]) == 0
    assert set(fonts) == {"STIXGeneral"}
