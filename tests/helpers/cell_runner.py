"""Run a notebook's cells in this process, without saving figures, which is quick."""

import matplotlib.pyplot as plt
import nbformat

from mkoa._files import NOTEBOOKS
from mkoa.running._driver import Run
from mkoa.study import Output
from mkoa.study._parameters_cell import assignments


def sources_of(name):
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def parameters_of(name):
    return assignments(sources_of(name)[0])


class CellRunner:
    """`shown` has what each cell showed, and `runs_made` counts the optimiser's runs."""

    def __init__(self, name, parameters, monkeypatch):
        defaults, *self.cells = sources_of(name)
        injected = "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in parameters.items())
        self.variables = {"__name__": "__main__", "In": []}
        self.shown = []
        self.runs_made = 0
        finish = Run.finish

        def counted(run, *arguments):
            self.runs_made += 1
            finish(run, *arguments)

        def show(data, **_):
            self._outputs.append(data.get("text/markdown") or data["text/html"])

        def show_figure(_, figure, name, **folding):
            drawn = [line.get_xydata() for ax in figure.axes for line in ax.lines]
            self._outputs.append(f"<figure {name}> {hash(b''.join(x.tobytes() for x in drawn))}")
            plt.close(figure)

        monkeypatch.setattr(Run, "finish", counted)
        monkeypatch.setattr("mkoa.study._output.display", show)
        monkeypatch.setattr(Output, "figure", show_figure)
        self.run(defaults)
        self.run(injected)

    def run(self, source):
        plt.close("all")  # as a kernel does; or pandas would draw into an earlier test's figure
        self._outputs = []
        self.variables["In"].append(source)
        exec(compile(source, f"<{source[:40]!r}>", "exec"), self.variables)
        return self._outputs

    def run_all(self):
        for source in self.cells:
            self.shown.append(self.run(source))
        return "\n".join(text for outputs in self.shown for text in outputs)
