"""Copies of the released notebooks, their solutions and the manual's examples still run."""

import ast
import inspect
import re
from functools import cache
from types import SimpleNamespace

import nbformat
import pytest
from manual_examples import PAGES, examples_on, run_examples
from notebook_tools import definitions_in, shown_text
from pinned_releases import RELEASES, entries, pinned

from mkoa._files import NOTEBOOKS
from mkoa.course._exercises import verdict

CELLS = pinned("notebooks")
MANUALS = pinned("manual")


def imports_mkoa(node):
    return isinstance(node, ast.Import | ast.ImportFrom) and "mkoa" in ast.unparse(node)


def imported(tree):
    """What code imports from mkoa, by the names that it gives them."""
    found = {}
    for node in filter(imports_mkoa, ast.walk(tree)):
        exec(ast.unparse(node), {}, found)
    return found


def resolve_names(cells):
    """Look up what the cells import from mkoa, and each attribute that they take from that."""
    tree = ast.parse("\n".join(cells))
    known = imported(tree)
    count = len(known)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = known.get(node.value.id)
            if inspect.ismodule(owner) or inspect.isclass(owner):
                getattr(owner, node.attr)
                count += 1
    return count


@pytest.mark.parametrize(("release", "name"), entries("notebooks"))
def test_every_name_in_a_released_notebook_resolves(release, name):
    assert resolve_names(CELLS[release][name]) >= 3


@pytest.mark.parametrize(
    "cells", [["from mkoa.study import gone"], ["from mkoa.plots import results", "results.gone()"]]
)
def test_a_lost_name_is_noticed(cells):
    with pytest.raises((ImportError, AttributeError), match="gone"):
        resolve_names(cells)


def does_the_same(cells, other_cells):
    """Whether two notebooks differ only in the addresses from which they import the same things.

    The name that an `Output` is given does not count either: it matters only in a second run.
    """
    trees = [ast.parse("\n".join(code)) for code in (cells, other_cells)]
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Output":
            node.keywords = [keyword for keyword in node.keywords if keyword.arg != "notebook"]
    first, second = ([ast.dump(n) for n in tree.body if not imports_mkoa(n)] for tree in trees)
    return first == second and imported(trees[0]) == imported(trees[1])


def test_only_another_address_of_the_same_thing_counts_as_no_change():
    cells = ["from mkoa.plots.panels import panels", "panels(1)"]
    assert does_the_same(cells, ["from mkoa.analysis.plots import panels", "panels(1)"])
    assert not does_the_same(cells, ["from mkoa.plots import panels", "panels(1)"])
    assert not does_the_same(cells, [cells[0], "panels(2)"])
    assert does_the_same(["Output(out)"], ["Output(out, notebook='a')"])
    assert not does_the_same(["Output(out)"], ["Output(out, trial=True)"])
    assert not does_the_same(["other(out)"], ["other(out, notebook='a')"])


def todays_cells(name):
    path = NOTEBOOKS / f"{name}.ipynb"
    cells = nbformat.read(path, 4).cells if path.exists() else []
    return [cell.source for cell in cells if cell.cell_type == "code"]


@cache
def copy_of(release, name):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS[release][name]]
    cells[0].metadata.tags = ["parameters"]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}))


@pytest.fixture
def run_released(run_notebook, tmp_path):
    """Run a copy in a folder that holds the other copies too, as `mkoa init` left them."""

    def run(release, name, **parameters):
        for other in CELLS[release]:
            (tmp_path / f"{other}.ipynb").write_text(copy_of(release, other), encoding="utf-8")
        return run_notebook(tmp_path / f"{name}.ipynb", **parameters)

    return run


@pytest.mark.full
@pytest.mark.parametrize(("release", "name"), entries("notebooks"))
def test_a_released_notebook_runs(run_released, release, name, request):
    later = [CELLS[other].get(name, []) for other in RELEASES[RELEASES.index(release) + 1 :]]
    copies = [*later, todays_cells(name)]
    unchanged = any(does_the_same(CELLS[release][name], copy) for copy in copies)
    if unchanged and not request.config.getoption("--all-released"):
        pytest.skip("a later copy does the same, and has its own test")
    notebook, out = run_released(release, name)
    assert all(cell.execution_count for cell in notebook.cells)
    assert list(out.glob("tables/*.csv")) or list(out.glob("figures/*.png"))


@pytest.mark.full
@pytest.mark.parametrize("name", ["21_state_of_the_art", "33_uav_path", "35_disease_prediction"])
def test_a_released_notebook_still_finds_its_stored_runs(run_released, name):
    notebook, out = run_released("705afe5", name, quick=False)
    assert "data/runs/" in shown_text(notebook) and not (out / "runs").exists()


@pytest.mark.usefixtures("seeded_checks")
@pytest.mark.parametrize(("release", "lesson"), entries("solutions"))
def test_the_released_solutions_are_still_correct(release, lesson):
    """A solution may use the lesson's own functions, so those are defined first."""
    code = "\n".join(CELLS[release][lesson])
    answers = vars(definitions_in(code, settings=SimpleNamespace(pop_size=30, max_iter=200)))
    exec("\n".join(pinned("solutions")[release][lesson]), answers)
    for name in re.findall(r"^check\((\w+)\)", code, flags=re.M):
        if not name.startswith("my_"):  # the capstones are slow, and have their own tests
            assert verdict(answers[name]) == "Correct.", name


@pytest.mark.full
@pytest.mark.usefixtures("forked_kernels", "one_core")
@pytest.mark.parametrize(("release", "page"), entries("manual"))
def test_a_released_pages_examples_run(release, page, tmp_path, monkeypatch, request):
    examples = MANUALS[release][page]
    later = [MANUALS[other].get(page) for other in RELEASES[RELEASES.index(release) + 1 :]]
    unchanged = examples in [*later, *map(examples_on, PAGES)]
    if unchanged and not request.config.getoption("--all-released"):
        pytest.skip("a later page has the same examples, and its own test")
    monkeypatch.chdir(tmp_path)
    run_examples(examples)
