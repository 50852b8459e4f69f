"""What was written against mkoa 0.1.0 keeps working."""

import ast
import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import nbformat
import numpy as np
import pytest
from notebook_tools import shown_text

import mkoa
from mkoa.course.exercises import verdict
from mkoa.files import NOTEBOOKS

RELEASE = Path(__file__).parent / "releases" / "705afe5"
CELLS, SIGNATURES, SHORT_RUNS, SOLUTIONS = (
    json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("notebooks", "signatures", "short_runs", "solutions")
)


def resolve_names(cells):
    """Look up what the cells import from mkoa, and each attribute that they take from that."""
    nodes = list(ast.walk(ast.parse("\n".join(cells))))
    known, count = {}, 0
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and "mkoa" in ast.unparse(node):
            exec(ast.unparse(node), known)
            count += len(node.names)
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = known.get(node.value.id)
            if inspect.ismodule(owner) or inspect.isclass(owner):
                getattr(owner, node.attr)
                count += 1
    return count


@pytest.mark.parametrize("name", CELLS)
def test_every_name_in_a_released_notebook_resolves(name):
    assert resolve_names(CELLS[name]) >= 3


@pytest.mark.parametrize(
    "cells", [["from mkoa.study import gone"], ["from mkoa.plots import results", "results.gone()"]]
)
def test_a_lost_name_is_noticed(cells):
    with pytest.raises((ImportError, AttributeError), match="gone"):
        resolve_names(cells)


def test_every_released_function_takes_its_released_arguments():
    assert len(CELLS) == 30
    for address, arguments in SIGNATURES.items():
        import_module(address.partition(":")[0])
        function = pkgutil.resolve_name(address)
        if names := arguments.split():
            in_order = [name for name in names if not name.startswith("*")]
            signature = inspect.signature(function)
            signature.bind(**dict.fromkeys(name.lstrip("*") for name in names))
            assert list(signature.parameters)[: len(in_order)] == in_order, address


@pytest.mark.parametrize("run", SHORT_RUNS, ids=lambda run: f"{run['method']} {run['options']}")
def test_a_released_algorithm_makes_the_same_short_run(run):
    seen = []

    def tilted_bowl(x):
        seen.append(((x - np.arange(4)) ** 2).sum() + x[0] * x[1])
        return seen[-1]

    settings = {name: run[name] for name in ("method", "options", "max_iter")}
    result = mkoa.minimize(tilted_bowl, [(-5, 7)] * 4, seed=1, pop_size=12, **settings)
    assert result.nfev == run["nfev"]
    assert [sum(seen), *result.x] == pytest.approx([run["total"], *run["x"]], rel=1e-7)


@pytest.mark.parametrize("lesson", SOLUTIONS)
def test_the_released_solutions_are_still_correct(lesson):
    answers = {}
    exec("\n".join(SOLUTIONS[lesson]), answers)
    names = re.findall(r"^check\((\w+)\)", "\n".join(CELLS[lesson]), flags=re.M)
    assert {verdict(answers[name]) for name in names} == {"Correct."}


def released(name):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS[name]]
    cells[0].metadata.tags = ["parameters"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


@pytest.fixture
def run_released(run_notebook, tmp_path):
    """Run a copy in a folder that holds the other copies too, as `mkoa init` left them."""
    for name in CELLS:
        nbformat.write(released(name), tmp_path / f"{name}.ipynb")
    return lambda name, **parameters: run_notebook(tmp_path / f"{name}.ipynb", **parameters)


def is_rewritten(name):
    """The others are run under their own names, and by `mkoa reproduce --all`."""
    path = NOTEBOOKS / f"{name}.ipynb"
    cells = nbformat.read(path, 4).cells if path.exists() else []
    return [cell.source for cell in cells if cell.cell_type == "code"] != CELLS[name]


@pytest.mark.full
@pytest.mark.parametrize("name", list(filter(is_rewritten, CELLS)))
def test_a_released_notebook_runs(run_released, name):
    notebook, out = run_released(name)
    assert all(cell.execution_count for cell in notebook.cells)
    assert list(out.glob("tables/*.csv")) or list(out.glob("figures/*.png"))


@pytest.mark.full
@pytest.mark.parametrize("name", ["21_state_of_the_art", "33_uav_path", "35_disease_prediction"])
def test_a_released_notebook_still_finds_its_stored_runs(run_released, name):
    notebook, out = run_released(name, quick=False)
    assert "data/runs/" in shown_text(notebook) and not (out / "runs").exists()
