"""What holds for every notebook: its form, its parameters and its output folder."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from notebook_tools import prose, shown_text, text_of
from papermill import PapermillExecutionError

import mkoa
from mkoa._files import NOTEBOOKS

ALL = sorted(NOTEBOOKS.glob("*.ipynb"))


@pytest.mark.parametrize("path", ALL, ids=lambda path: path.stem)
def test_a_notebook_is_committed_whole_and_linked(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert "parameters" in code[0].metadata.tags
    assert "quick = False" in code[0].source and notebook.metadata.kernelspec.name == "python3"
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any(output.output_type == "display_data" for output in outputs)
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert not re.search(r"site-packages|papermill\": |widget-view|[\" ]/(tmp|usr)/", text_of(path))

    following = ALL[(ALL.index(path) + 1) % len(ALL)]
    assert f"({following.name})" in notebook.cells[-1].source
    assert path == ALL[0] or f"({path.name})" in prose(ALL[0])
    tests = "".join(map(text_of, Path(__file__).parent.glob("test_*.py")))
    assert path.stem in tests


def test_the_tour_shows_three_players_and_solves_the_truss(run_notebook, real_pdfs):
    notebook, out = run_notebook("00_start_here")
    text = shown_text(notebook)
    assert text.count("<player: ") == 3 and "After 630 evaluations" in text
    assert "It needs 263.896 cm³" in text
    assert (out / "figures" / "start_opposition.pdf").stat().st_size > 1000


def test_a_misspelt_parameter_stops_a_notebook(run_notebook):
    with pytest.raises(PapermillExecutionError, match="did you mean 'runs'"):
        run_notebook("10_cec2017", run=5)


@pytest.mark.full
def test_two_jobs_can_share_one_folder(tmp_path):
    command = [sys.executable, "-m", "papermill", str(NOTEBOOKS / "10_cec2017.ipynb")]
    settings = shlex.split("-p quick true -p functions 5 -p runs 2 -p algorithms koa -p workers 1")
    jobs = [subprocess.Popen([*command, f"{k}.ipynb", *settings], cwd=tmp_path) for k in range(2)]
    assert [job.wait() for job in jobs] == [0, 0]
    assert len(mkoa.read_store(tmp_path / "results" / "store").query("algorithm == 'KOA'")) == 2
    assert not list(tmp_path.rglob("*.partial"))
