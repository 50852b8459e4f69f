import ast
import re
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd

from mkoa._files import NOTEBOOKS
from mkoa.paper import printed


def text_of(path):
    return path.read_text(encoding="utf-8")


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def solution_code(lesson):
    """The Python blocks of a lesson's solution page, as one program."""
    text = (NOTEBOOKS / "solutions" / f"{lesson}.md").read_text(encoding="utf-8")
    return "\n\n".join(re.findall(r"```python\n(.*?)```", text, flags=re.S))


def shown_text(notebook):
    """Everything that an executed notebook printed or said."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "\n".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)


def definitions(name, **given):
    """A notebook's imports, functions and constants, without running the rest of it."""
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    return definitions_in(code, **given)


def definitions_in(code, **given):
    namespace = dict(given)
    for node in ast.parse(code).body:
        constant = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper()
        if constant or isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef):
            exec(ast.unparse(node), namespace)
    namespace.update(given)
    return SimpleNamespace(**namespace)


def assert_same_runs(first, second, **how):
    """Two makings of a table may differ only in the runs' times."""
    pd.testing.assert_frame_equal(*(t.drop(columns="seconds") for t in (first, second)), **how)


def runs_of(errors):
    """A table of runs from {(algorithm, problem): errors}."""
    rows = [
        (algorithm, problem, run, error, error, 100)
        for (algorithm, problem), values in errors.items()
        for run, error in enumerate(values)
    ]
    return pd.DataFrame(rows, columns=["algorithm", "problem", "run", "error", "best", "nfev"])


def runs_like(number, change=lambda row: row["mean"]):
    """Twenty runs a cell, with the printed deviation and the mean that `change` gives."""
    pattern = np.linspace(-1, 1, 20)
    pattern /= pattern.std(ddof=1)
    rows = [
        (*key, run, change(row) + row["std"] * z)
        for key, row in printed.results(number).iterrows()
        for run, z in enumerate(pattern)
    ]
    return pd.DataFrame(rows, columns=["problem", "algorithm", "run", "best"])


def code_cells(name):
    """The source of a notebook's code cells, after its parameters."""
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"][1:]


def followed_by(name, sources, folder, replace=("", "")):
    """The path of a copy of a notebook, in which these cells are run after Run All."""
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace(*replace)
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(notebook, folder / f"{name}.ipynb")
    return folder / f"{name}.ipynb"
