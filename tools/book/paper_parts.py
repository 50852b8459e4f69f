"""The paper's equations, algorithms, tables and figures, and where a page explains each."""

import re
from typing import Any, NamedTuple

from docutils import nodes

_ROW = re.compile(
    r"^\| (Eq\.|Algorithm|Table|Fig\.) (\w+) \| (.*?) \| \[.*\]\(\.\./(.*)\.ipynb\) \|", re.M
)
_NUMBERS = r"A?\d+(?:(?:, | and |, and | to |[–-])A?\d+)*\b"


class Part(NamedTuple):
    kind: str
    number: str
    subject: str
    page: str

    @property
    def name(self) -> str:
        return f"{self.kind} {self.number}"

    @property
    def anchor(self) -> str:
        return "paper-" + nodes.make_id(self.name)


def listed_in(index: str) -> list[Part]:
    """The rows of the index to the paper, given as Markdown."""
    return [Part(*row) for row in _ROW.findall(index)]


def place_of(part: Part, page: Any) -> Any:
    """The formula with the part's number, or else a section or a paragraph that names it."""
    formulas = page.findall(nodes.math_block) if part.kind == "Eq." else []
    # The outermost section is the whole page. A main section comes before any subsection.
    sections = sorted(filter(_depth, page.findall(nodes.section)), key=_depth)
    places = [formula for formula in formulas if rf"\tag{{{part.number}}}" in formula.astext()]
    places += [section for section in sections if _names(section[0].astext(), part)]
    places += [text for text in page.findall(nodes.paragraph) if _names(text.astext(), part)]
    return places[0] if places else None


def _depth(section: Any) -> int:
    return 1 + _depth(section.parent) if isinstance(section.parent, nodes.section) else 0


def _names(text: str, part: Part) -> bool:
    """Fig. 3 is named by "Figure 3", by "Figs. 2, 3 and 4" and by "Figs. 2–4"."""
    word = part.kind.removesuffix(".")
    for numbers in re.findall(rf"\b{word}[a-z]*\.? ({_NUMBERS})", " ".join(text.split())):
        named = re.findall(r"A?\d+", numbers)
        for first, last in re.findall(r"\b(\d+)(?: to |[–-])(\d+)", numbers):
            named += map(str, range(int(first), int(last)))
        if part.number in named:
            return True
    return False
