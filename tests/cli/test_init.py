"""`mkoa init`."""

import os
import re

import nbformat
import pytest
from links import dead_links

from mkoa._files import NOTEBOOKS
from mkoa.cli.main import main

PAGES = {"notation.md", "glossary.md", "solutions"}


def test_init_never_overwrites_and_keeps_solutions_back(tmp_path):
    folder = tmp_path / "new" / "course"
    assert main(["init", str(folder)]) == 0
    expected = {path.name for path in NOTEBOOKS.glob("*.ipynb")} | {"sweep.yaml", *PAGES}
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
    assert set(os.listdir(tmp_path)) == {*lessons, *PAGES, "README.md"}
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


@pytest.mark.parametrize("flags", [[], ["--lessons"]])
def test_every_link_opens_before_and_after_the_solutions_are_added(tmp_path, flags):
    first, second = (tmp_path / "solutions" / f"{n}.md" for n in ("01_black_box", "02_gravity"))
    assert main(["init", str(tmp_path), *flags]) == 0
    assert dead_links(tmp_path) == []
    assert "(solutions/01_black_box.md)" in (tmp_path / "01_black_box.ipynb").read_text("utf-8")
    assert not any(b"```python" in path.read_bytes() for path in tmp_path.glob("solutions/*"))

    second.write_bytes(second.read_bytes() + b"my notes")
    assert main(["init", str(tmp_path), *flags, "--solutions"]) == 0
    assert dead_links(tmp_path) == []
    assert b"```python" in first.read_bytes() and second.read_bytes().endswith(b"my notes")
    assert main(["init", str(tmp_path), *flags]) == 0
    assert b"```python" in first.read_bytes()

    first.unlink()
    assert ("01_black_box.ipynb", "solutions/01_black_box.md") in dead_links(tmp_path)


def test_the_lessons_alone_say_where_the_other_notebooks_are(tmp_path):
    assert main(["init", str(tmp_path), "--lessons"]) == 0
    start = (tmp_path / "00_start_here.ipynb").read_text(encoding="utf-8")
    assert "(01_black_box.ipynb)" in start and "`README.md` says how to get it" in start
