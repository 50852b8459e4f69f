"""How much room text needs, in points. No font has to be installed."""

import re
import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from fontTools.agl import toUnicode

from kit.runs import CODE, MATH, Run

LINE = 1.22  # a line's height, as a multiple of the font size
_MIXED_LINE = 1.32  # code reaches further below the line than the text beside it
_SAFETY = 1.03  # programs differ a little in where they break a line
_SCRIPT = 0.7


def width(runs: list[Run], size: float) -> float:
    return _SAFETY * size * sum(_width(letter, run) for run in runs for letter in run.text)


def words(runs: list[Run]) -> list[list[Run]]:
    """The pieces between which a line can break. Each keeps the space after it."""
    found: list[list[Run]] = [[]]
    for run in runs:
        for piece in re.findall(r"[^ ]* |[^ ]+", run.text):
            found[-1].append(run._replace(text=piece))
            if piece.endswith(" "):
                found.append([])
    return found


def height(runs: list[Run], size: float, room: float) -> float:
    """The height of a paragraph that is `room` wide. It is infinite if a word is wider."""
    lines, used = 1, 0.0
    for word in words(runs):
        needed = width(word, size)
        if needed > room + 0.01:
            return float("inf")
        if used + needed > room + 0.01:
            lines, used = lines + 1, 0
        used += needed
    is_mixed = len({run.font == CODE for run in runs}) > 1
    return lines * size * (_MIXED_LINE if is_mixed else LINE)


def _width(letter: str, run: Run) -> float:
    if unicodedata.combining(letter):
        return 0
    if run.font == CODE:
        return 0.6
    if run.font == MATH:
        name = "Times-" + ("Bold" if run.bold else "Italic" if run.italic else "Roman")
    else:
        name = "Helvetica-Bold" if run.bold else "Helvetica"
    unknown = 0.7 if "α" <= letter <= "ω" else 1
    known = _widths(name).get(letter.replace("\u00a0", " "), unknown)
    return known * (_SCRIPT if run.shift else 1)


@cache
def _widths(font: str) -> dict[str, float]:
    """Matplotlib has the widths of Helvetica and Times. Arial and Times New Roman share them."""
    path = Path(matplotlib.get_data_path(), "fonts", "pdfcorefonts", f"{font}.afm")
    letters = re.findall(r"WX (\d+) ; N (\w+)", path.read_text(encoding="latin-1"))
    return {toUnicode(name): int(thousandths) / 1000 for thousandths, name in letters}
