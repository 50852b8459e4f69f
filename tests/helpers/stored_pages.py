"""Run a paper notebook at its defaults in seconds, with its runs loaded from data/runs."""

from cell_runner import CellRunner

import mkoa
from mkoa.analysis.plots import _results, panels
from mkoa.study import Output


def run_on_stored_runs(name, folder, monkeypatch):
    """Returns the runner. Stored runs have no curves, so those figures stay empty."""
    load = Output.load_or_compute

    def loaded(output, *arguments, **settings):
        return load(output, *arguments, **settings | {"recompute": False, "progress": False})

    def experiment(*arguments, **settings):
        return loaded(Output(folder), *arguments, **settings).drop(columns="source")

    monkeypatch.setattr(Output, "load_or_compute", loaded)
    monkeypatch.setattr(mkoa, "experiment", experiment, raising=False)
    monkeypatch.setattr(_results, "convergence", lambda *_, **__: panels(1)[0])
    runner = CellRunner(name, {"out": str(folder), "workers": 1}, monkeypatch)
    runner.run_all()
    return runner


def headings_in(folder):
    """The heading of each CSV table: one line, or two if the first repeats a name."""
    found = {}
    for path in sorted(folder.glob("tables/*.csv")):
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        names = [name for name in lines[0].split(",") if name]
        found[path.name] = lines[: 1 if len(set(names)) == len(names) else 2]
    return found
