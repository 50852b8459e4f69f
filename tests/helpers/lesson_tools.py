"""Read the lessons, and fill in their exercises."""

import re

import nbformat
from notebook_tools import solution_code

from mkoa._files import NOTEBOOKS
from mkoa.study._parameters_cell import assignments

LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("0*.ipynb"))][1:]
# An exercise's cell: a function to write or to correct, and its check.
CHECKED = re.compile(r"def (my_\w+)\(.*\n\n\ncheck\(\1\)$", flags=re.S)


def read(lesson):
    return nbformat.read(NOTEBOOKS / f"{lesson}.ipynb", 4)


def tags(cell):
    return set(cell.metadata.get("tags", []))


def code_cells(lesson):
    return [cell for cell in read(lesson).cells if cell.cell_type == "code"]


def code_so_far(lesson):
    return "\n".join(cell.source for cell in code_cells(lesson) if "so-far" in tags(cell))


def that_it_has(lesson, parameters):
    """Those of the parameters that the lesson has."""
    own = assignments(code_cells(lesson)[0].source)
    return {name: value for name, value in parameters.items() if name in own}


def solution_sections(lesson):
    page = (NOTEBOOKS / "solutions" / f"{lesson}.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^## (Exercise .*)\n((?:(?!## ).*\n)*)", page, flags=re.M))


def solution(lesson, title):
    return "\n\n".join(re.findall(r"```python\n(.*?)```", solution_sections(lesson)[title], re.S))


def solved_code(capstone):
    """A capstone's parts and solutions as one program, which loads no saved notebook."""
    parts = re.sub(r"^@stand_in.*\n|^problem.* = (.|\n)*", "", code_so_far(capstone), flags=re.M)
    imports = "from types import SimpleNamespace\nimport numpy as np\nT = None\n"
    return f"{imports}{parts}\n{solution_code(capstone)}"


def exercises(notebook):
    """Each exercise's title, and the code cell that follows it."""
    for cell, following in zip(notebook.cells, notebook.cells[1:]):
        if title := re.match(r"### (Exercise .*)", cell.source):
            yield title[1], following


def answered(lesson, answer=None):
    """The notebook with `answer(title, name)` in each function's place; by default the solution."""
    notebook = read(lesson)
    for title, cell in exercises(notebook):
        if checked := CHECKED.match(cell.source):
            code = answer(title, checked[1]) if answer else solution(lesson, title)
            cell.source = f"{code}\n\ncheck({checked[1]})"
            cell.metadata.tags = ["answer"]
    return notebook


def saved(notebook, folder, lesson):
    nbformat.write(notebook, folder / f"{lesson}.ipynb")
    return folder / f"{lesson}.ipynb"
