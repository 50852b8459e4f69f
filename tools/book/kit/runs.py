"""Turn a line of Markdown, with its formulas, into runs of text that a lecturer can edit."""

import html
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from latex2mathml.converter import convert

from kit.markup import MARKDOWN

TEXT, MATH, CODE = "Arial", "Times New Roman", "Courier New"
_ACCENTS = {"¯": "\u0304", "―": "\u0304", "^": "\u0302", "¨": "\u0308", "˙": "\u0307"}
_RELATIONS = set("=<>≤≥≈≠←→×·") | {"mod"}
_PRIMES = {"′", "'"}  # already raised
_SIGNS = set("+−±")
_SPACE = "\u00a0"  # a line does not break here


class Run(NamedTuple):
    text: str
    font: str = TEXT
    bold: bool = False
    italic: bool = False
    shift: int = 0  # 1 in a superscript, and -1 in a subscript


def from_markdown(source: str) -> list[Run]:
    runs: list[Run] = []
    bold = italic = False
    for token in MARKDOWN.parseInline(source)[0].children or []:
        if token.tag == "strong":
            bold = token.nesting > 0
        elif token.tag == "em":
            italic = token.nesting > 0
        elif token.type == "math_inline":
            runs += from_latex(token.content)
        elif text := " " if token.type.endswith("break") else token.content:
            text = re.sub(r"\b(Eqs?|Figs?)\. ", rf"\1.{_SPACE}", text)
            runs.append(Run(text, CODE if token.type == "code_inline" else TEXT, bold, italic))
    return runs


def plain(source: str) -> str:
    """For the speaker notes, which have no subscripts."""
    marks = {1: "^", -1: "_"}
    text, shift = "", 0
    for run in from_markdown(source):
        if run.shift != shift:
            text += ("}" if shift else "") + (marks[run.shift] + "{" if run.shift else "")
        text, shift = text + run.text, run.shift
    return re.sub(r"([_^])\{(\w)\}", r"\1\2", text + ("}" if shift else ""))


def from_latex(latex: str) -> list[Run]:
    try:
        parts = list(_element(ElementTree.fromstring(convert(latex)), 0))
    except Exception as error:  # latex2mathml's errors have no common class
        raise ValueError(f"the formula ${latex}$ cannot be written as text: {error}") from None
    runs: list[Run] = []
    for run in _spaced(parts):
        if runs and runs[-1][1:] == run[1:]:
            run = run._replace(text=runs.pop().text + run.text)
        runs.append(run)
    return runs


def _element(element: ElementTree.Element, shift: int) -> Iterator[Run]:
    tag = element.tag.rpartition("}")[2]
    text = html.unescape(element.text or "")
    if tag in ("mi", "mn", "mo", "mtext"):
        yield _symbol(tag, text, element.get("mathvariant", ""), shift)
    elif tag == "mspace":
        yield Run(_SPACE, MATH, shift=shift)
    elif tag in ("math", "mrow", "mstyle"):
        for child in element:
            yield from _element(child, shift)
    elif tag in ("msub", "msup", "msubsup") and not shift:
        yield from _element(element[0], 0)
        for child, level in zip(element[1:], [1] if tag == "msup" else [-1, 1]):
            yield from _element(child, 0 if child.text in _PRIMES else level)
    elif tag == "mover" and (accent := _ACCENTS.get(element[1].text or "")):
        *first, last = _element(element[0], shift)
        yield from [*first, last._replace(text=last.text + accent)]
    elif tag == "msqrt":
        yield Run("√", MATH, shift=shift)
        yield from _bracketed(element[0], shift)
    elif tag == "mfrac":
        yield from _bracketed(element[0], shift)
        yield Run("/", MATH, shift=shift)
        yield from _bracketed(element[1], shift)
    else:
        raise ValueError("make it a display formula, between $$ and $$")


def _symbol(tag: str, text: str, variant: str, shift: int) -> Run:
    if text.startswith("\\"):
        raise ValueError(f"{text} is unknown")
    bold = "bold" in variant or any("BOLD" in unicodedata.name(c, "") for c in text)
    if bold:  # ordinary fonts do not have Unicode's bold letters
        text = unicodedata.normalize("NFKC", text)
    italic = tag == "mi" and len(text) == 1 and text.isalpha() and not bold and not variant
    return Run(text.replace("'", "′"), MATH, bold, italic, shift)


def _bracketed(element: ElementTree.Element, shift: int) -> list[Run]:
    runs = list(_element(element, shift))
    if len(runs) == 1:
        return runs
    return [Run("(", MATH, shift=shift), *runs, Run(")", MATH, shift=shift)]


def _spaced(parts: list[Run]) -> Iterator[Run]:
    """Put spaces around operators, but not after the sign of a number."""
    before = "("
    for run in parts:
        is_sign = before in {"(", "[", "{", ","} | _RELATIONS
        if run.shift:
            yield run
        elif run.text in _RELATIONS or (run.text in _SIGNS and not is_sign):
            yield run._replace(text=f"{_SPACE}{run.text}{_SPACE}")
        elif run.text == "," or (
            run.text in ("exp", "max", "min", "cos") and before[-1:].isalnum()
        ):
            yield run._replace(text="," + _SPACE if run.text == "," else _SPACE + run.text)
        elif run.text != _SPACE or before not in {","} | _RELATIONS:
            yield run
        if run.text != _SPACE:
            before = run.text
