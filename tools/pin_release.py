"""Write down what a release offers and stores, so that later code can be tested against it.

Usage, with the Python of a checkout of that release: python pin_release.py tests/releases/COMMIT
"""

import ast
import inspect
import json
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import nbformat
import numpy as np
from scipy.optimize import LinearConstraint

import mkoa
from mkoa.study import Output

PACKAGE = Path(mkoa.__file__).parent
ROOT = PACKAGE.parent
KOA_OPTIONS: list[dict[str, Any]] = [
    {"reading": "printed"},
    {"opposition": "random"},
    {"opposition": "random-planet"},
    {"opposition": "random-iteration"},
    {"en": 2.0, "he_ratio": 0.5, "en_scale": 3},
    {"mu0": 1, "gamma": 3, "tc": 2},
]
SWEEP = """notebook: 31_your_algorithm.ipynb
parameters: {quick: true, workers: 1}
grid: {scale: [0.4]}
"""


def notebooks() -> dict[str, list[str]]:
    """The code cells of each notebook."""
    cells = {path.stem: nbformat.read(path, 4).cells for path in ROOT.glob("notebooks/*.ipynb")}
    return {
        name: [cell.source for cell in cells[name] if cell.cell_type == "code"]
        for name in sorted(cells)
    }


def code_blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), flags=re.S)


def solutions() -> dict[str, list[str]]:
    pages = sorted(ROOT.glob("notebooks/solutions/*.md"))
    return {page.stem: code_blocks(page, "python") for page in pages}


def manual() -> dict[str, dict[str, list[str]]]:
    """The examples on each page of the manual."""
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    examples = {
        page.name: {language: code_blocks(page, language) for language in ("python", "bash")}
        for page in pages
    }
    return {name: blocks for name, blocks in examples.items() if any(blocks.values())}


def signatures() -> dict[str, str]:
    """The arguments of everything that is defined under a name with no leading underscore."""
    found = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = [
            part for part in path.relative_to(ROOT).with_suffix("").parts if part != "__init__"
        ]
        if any(part.startswith("_") for part in parts) or "startup" in parts:
            continue
        module = import_module(".".join(parts))
        found[f"{module.__name__}:"] = ""
        defined = defined_names(ast.parse(path.read_bytes()).body)
        for name in [*defined, *offered_names(module)]:
            thing = module
            for part in name.split("."):
                thing = getattr(thing, part)
            found[f"{module.__name__}:{name}"] = arguments(thing)
    return found


def offered_names(module: ModuleType) -> Iterator[str]:
    """The names in `__all__`, and the methods of the classes among them."""
    offered = getattr(module, "__all__", [])
    __import__(module.__name__, fromlist=offered)  # some are modules that are not loaded yet
    for name in offered:
        yield name
        if inspect.isclass(thing := getattr(module, name)):
            methods = [key for key, value in vars(thing).items() if inspect.isfunction(value)]
            yield from (f"{name}.{method}" for method in methods if method[0] != "_")


def defined_names(statements: list[ast.stmt]) -> Iterator[str]:
    """A module's functions, classes, methods and constants."""
    for statement in statements:
        match statement:
            case ast.FunctionDef(name) | ast.Assign([ast.Name(name)]) if name[0] != "_":
                yield name
            case ast.AnnAssign(ast.Name(name), value=ast.expr()) if name[0] != "_":
                yield name
            case ast.ClassDef(name, body=body) if name[0] != "_":
                yield name
                methods: list[ast.stmt] = [s for s in body if isinstance(s, ast.FunctionDef)]
                yield from (f"{name}.{method}" for method in defined_names(methods))


def arguments(thing: Any) -> str:
    """The names, with a star before those that are passed by keyword only."""
    is_ours = str(getattr(thing, "__module__", "")).startswith("mkoa")
    try:
        parameters = inspect.signature(thing).parameters.values() if is_ours else []
    except (TypeError, ValueError):  # a constant, or an exception with no arguments of its own
        return ""
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return " ".join(f"*{p.name}" if p.kind is p.KEYWORD_ONLY else p.name for p in named)


def tilted_bowl(x: np.ndarray) -> float:
    return ((x - np.arange(4)) ** 2).sum() + x[0] * x[1]


def short_run(method: str, options: dict[str, Any]) -> dict[str, Any]:
    """A seeded run's best point, and the sum of all the values that it evaluated."""
    values = []

    def objective(x: np.ndarray) -> float:
        values.append(tilted_bowl(x))
        return values[-1]

    settings: dict[str, Any] = {"method": method, "options": options}
    settings["max_iter"] = 20 if method in ("jso", "lsrtde", "scipy-de") else 5
    result = mkoa.minimize(objective, [(-5, 7)] * 4, seed=1, pop_size=12, **settings)
    return settings | {"nfev": result.nfev, "total": sum(values), "x": result.x.tolist()}


def short_runs() -> list[dict[str, Any]]:
    plain = [short_run(method, {}) for method in mkoa.algorithms()]
    return plain + [short_run("mkoa", options) for options in KOA_OPTIONS]


def write_store(folder: Path) -> list[dict[str, Any]]:
    """Write a store, and return the table that the same call gave."""
    problems = [mkoa.problem("cec2017", 5, dim=10), mkoa.problem("engineering", "spring")]
    table = mkoa.experiment(["MKOA", "KOA"], problems, runs=2, max_iter=10, workers=1, store=folder)
    return table.to_dict("records")


def write_optimizers(folder: Path) -> dict[str, list[Any]]:
    """Save each Optimizer in the middle of a run, and return the points that it asks for next."""
    below_a_plane = LinearConstraint([[1, 1, 1, 1]], ub=5)
    settings: dict[str, dict[str, Any]] = {
        "mkoa": {"constraints": below_a_plane, "integrality": [True, False, False, False]},
        # An algorithm that is given as a function is pickled as its address.
        "gwo": {"method": import_module("mkoa.methods._competitors.gwo").gwo},
    }
    folder.mkdir()
    later_points = {}
    for name, own in settings.items():
        optimizer = mkoa.Optimizer([(-5, 7)] * 4, seed=1, pop_size=6, max_iter=6, **own)
        batches: list[np.ndarray] = []
        while not optimizer.done:
            if len(batches) == 3:
                (folder / f"{name}.pickle").write_bytes(pickle.dumps(optimizer))
            batches.append(optimizer.ask())
            optimizer.tell([tilted_bowl(x) for x in batches[-1]])
        later_points[name] = batches[3:]
    return later_points


def write_records(folder: Path) -> dict[str, list[dict[str, Any]]]:
    """Write a record of each kind, and return the runs that went into it."""
    own = mkoa.Problem(tilted_bowl, [(-5, 7)] * 4, name="007")
    kinds: dict[str, dict[str, Any]] = {
        "suite": {"problems": {"F5": mkoa.problem("cec2017", 5, dim=10)}, "targets": True},
        "own": {"problems": own, "scenario": [[1, 2]]},
    }
    columns = ["algorithm", "problem", "run", "seed", "best", "nfev", "nit", "seconds"]
    tables = {}
    with tempfile.TemporaryDirectory() as scratch:
        output = Output(scratch, workers=1)
        for name, settings in kinds.items():
            algorithms = {"MKOA": "mkoa", "+cloud": ("koa", {"cloud": True})}
            table = output.load_or_compute(
                algorithms, runs=2, max_evals=200, name=name, progress=False, **settings
            )
            tables[name] = table[columns].to_dict("records")
        shutil.copytree(output.folder / "runs", folder)
    return tables


def write_sweep(folder: Path) -> None:
    """Keep a sweep's file, and the `case.json` and the records of its one case."""
    folder.mkdir()
    (folder / "sweep.yaml").write_text(SWEEP, encoding="utf-8")
    command = [sys.executable, "-m", "mkoa", "sweep", "sweep.yaml", "--out", "out"]
    subprocess.run(command, cwd=folder, check=True)
    (case,) = folder.glob("out/cases/*")
    shutil.copytree(case / "runs", folder / "cases" / case.name / "runs")
    shutil.copy(case / "case.json", folder / "cases" / case.name)
    shutil.rmtree(folder / "out")


def pin(folder: Path) -> None:
    folder.mkdir(parents=True)  # what is pinned is never written again
    write_sweep(folder / "sweep")
    contents = {
        "notebooks": notebooks(),
        "solutions": solutions(),
        "manual": manual(),
        "signatures": signatures(),
        "short_runs": short_runs(),
        "store": write_store(folder / "store"),
        "optimizers": write_optimizers(folder / "optimizers"),
        "runs": write_records(folder / "runs"),
    }
    for name, content in contents.items():
        text = json.dumps(content, indent=0, ensure_ascii=False, default=np.ndarray.tolist)
        (folder / f"{name}.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    pin(Path(sys.argv[1]))
