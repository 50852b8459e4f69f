"""`mkoa init`."""

import os
import re

import nbformat
import pytest

from mkoa._files import NOTEBOOKS
from mkoa.cli.main import main


def test_init_never_overwrites_and_keeps_solutions_back(tmp_path):
    folder = tmp_path / "new" / "course"
    assert main(["init", str(folder)]) == 0
    expected = {path.name for path in NOTEBOOKS.glob("*.ipynb")} | {"sweep.yaml", "notation.md"}
    assert set(os.listdir(folder)) == expected
    (folder / "30_your_problem.ipynb").write_bytes(b"my work")
    (folder / "sweep.yaml").unlink()
    assert main(["init", str(folder), "--solutions"]) == 0
    assert (folder / "30_your_problem.ipynb").read_bytes() == b"my work"
    assert (folder / "sweep.yaml").read_bytes() == (NOTEBOOKS / "sweep.yaml").read_bytes()
    assert set(os.listdir(folder / "solutions")) == set(os.listdir(NOTEBOOKS / "solutions"))


def test_init_gives_the_lessons_alone_and_blank(tmp_path):
    assert main(["init", str(tmp_path), "--lessons"]) == 0
    lessons = sorted(path.name for path in NOTEBOOKS.glob("0*.ipynb"))
    assert set(os.listdir(tmp_path)) == {*lessons, "notation.md", "README.md"}
    readme = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\((\w+\.ipynb)\)", readme) == lessons
    for name in lessons:
        copy = nbformat.read(tmp_path / name, 4)
        nbformat.validate(copy)
        for cell, original in zip(copy.cells, nbformat.read(NOTEBOOKS / name, 4).cells):
            if cell.cell_type == "code":
                assert (cell.outputs, cell.execution_count) == ([], None)
                assert cell.source == original.source
                assert cell.metadata.get("jupyter") == original.metadata.get("jupyter")

    (tmp_path / "README.md").write_bytes(b"mine")
    assert main(["init", str(tmp_path), "--lessons", "--solutions"]) == 0
    assert (tmp_path / "README.md").read_bytes() == b"mine"
    assert set(os.listdir(tmp_path / "solutions")) == set(os.listdir(NOTEBOOKS / "solutions"))


@pytest.mark.parametrize("flags", [[], ["--solutions"]])
def test_the_lessons_alone_have_no_dead_link(tmp_path, flags):
    assert main(["init", str(tmp_path), "--lessons", *flags]) == 0
    texts = {path: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.md")}
    for path in tmp_path.glob("*.ipynb"):
        texts[path] = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    for path, text in texts.items():
        for link in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))", text):
            assert (path.parent / link).exists(), (path.name, link)
    start = texts[tmp_path / "00_start_here.ipynb"]
    assert "(01_black_box.ipynb)" in start and "`README.md` says how to get it" in start
