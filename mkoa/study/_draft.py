"""Gather what a notebook shows into the LaTeX skeleton of a paper."""

import re
from pathlib import Path
from string import Template

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from mkoa._files import write_whole
from mkoa.analysis import _tables as tables
from mkoa.analysis._tables import html_text, latex_text
from mkoa.study._output import Output
from mkoa.study.records import versions

_TEMPLATE = Path(__file__).with_name("skeleton.tex")
_PART = (36, 8)  # the most rows and columns of a table that are set in one piece


class Draft:
    r"""Shows text, tables and figures as `output` does, and gathers them for `skeleton.tex`.

    All text is plain: it is read neither as Markdown nor as LaTeX.

    Examples
    --------
    >>> from mkoa.study import Draft, Output
    >>> draft = Draft(Output("results"), "A new KOA")
    >>> draft.section("Results")
    >>> draft.say("It wins 5% of the tests.")  # doctest: +ELLIPSIS
    {...}
    >>> r"It wins 5\% of the tests." in draft.write().read_text(encoding="utf-8")
    True
    """

    def __init__(self, output: Output, title: str) -> None:
        self._output = output
        self._title = title
        self._sections: dict[str, dict[str, str]] = {}  # LaTeX, by title and then by name
        self._current: dict[str, str] = self._sections.setdefault("", {})

    def section(self, title: str) -> None:
        """Start a section. One of the same title starts afresh, so a cell can be run again."""
        self._current = self._sections[title] = {}

    def say(self, text: str) -> None:
        """Add a paragraph."""
        self._current[text] = latex_text(text)
        markdown = re.sub(r"[\\`*_~|\[\]]", lambda mark: f"&#{ord(mark[0])};", html_text(text))
        display({"text/markdown": markdown, "text/plain": text}, raw=True)

    def table(
        self,
        frame: pd.DataFrame | pd.Series,
        name: str,
        caption: str,
        bold: pd.DataFrame | None = None,
        *,
        bold_least: bool = False,
    ) -> None:
        """Add a table; see `Output.table`. A large one is set in parts that fit a page."""
        _check(name)
        frame = pd.DataFrame(frame)
        bold = tables.least_in_row(frame) if bold_least else bold
        self._output.table(frame, name, bold)
        in_parts = tables.to_latex(frame, bold, part=_PART)
        write_whole(self._output.folder / "tables" / f"{name}.tex", in_parts)
        self._add("table", name, f"tables/{name}.tex", caption)

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        """Add a figure; see `Output.figure`."""
        _check(name)
        self._output.figure(figure, name)
        self._add("figure", name, f"figures/{name}.pdf", caption)

    def write(self) -> Path:
        """Write `skeleton.tex` in the output folder, with the libraries' versions at its end."""
        blocks = []
        for title, items in self._sections.items():
            if title:
                blocks.append(rf"\section{{{latex_text(title)}}}")
            blocks += items.values()
        parts = {
            "title": latex_text(self._title),
            "body": "\n\n".join(blocks),
            "versions": latex_text(", ".join(map(" ".join, versions().items()))),
        }
        # The tables' labels are in their own files.
        files = (self._output.folder / "tables").glob("*.tex")
        texts = [*parts.values(), *(file.read_text(encoding="utf-8") for file in files)]
        unusual = sorted({letter for text in texts for letter in text if not letter.isascii()})
        parts["fallbacks"] = "".join(rf"\fallback{{{c}}}{{{ord(c):04X}}}" + "\n" for c in unusual)
        path = self._output.folder / "skeleton.tex"
        write_whole(path, Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(parts))
        return path

    def _add(self, kind: str, name: str, file: str, caption: str) -> None:
        label = f"{kind}:{name}"
        self._current[label] = rf"\result{kind}{{{file}}}{{{label}}}{{{latex_text(caption)}}}"


def _check(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        raise ValueError(f"the name {name!r} becomes a file's, so use letters, digits, _ and -")
