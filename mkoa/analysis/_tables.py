"""Write a table as HTML, LaTeX or CSV. In each, a user's text stays text."""

import html
import math
from collections.abc import Callable
from itertools import count, product
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.io.formats.style import Styler

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi "
    "psi omega Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
)
_GREEK = zip("αβγδεζηθκλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ", _GREEK_NAMES.split(), strict=True)
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]*"}  # after \\ they would be options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "}
    | {letter: f"$\\{name}$" for letter, name in _GREEK}
    | {"₀": "$_0$", "₁": "$_1$", "₂": "$_2$"}
    | {"≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$", "−": "$-$", "±": r"$\pm$"}
)


_MOST_UNFOLDED_ROWS = 20
_MOST_DIGITS = 12  # numbers that agree this far are shown as equal


def least_in_row(frame: pd.DataFrame) -> pd.DataFrame:
    """A mask of each row's least value, to set in bold."""
    numbers = frame.map(lambda cell: _rounded(cell, _MOST_DIGITS) if _is_number(cell) else math.nan)
    return numbers.eq(numbers.min(axis=1), axis=0)


def number_text(value: Any, digits: int = 3, scientific: bool | None = None) -> str:
    """A number to `digits` significant digits; anything else as it is."""
    if value is pd.NA or (_is_number(value) and math.isnan(value)):
        return "–"
    if not _is_float(value):
        return str(value)
    if scientific is None:
        scientific = value != 0 and not 1e-3 <= abs(value) < 10 ** max(digits, 4)
    text = f"{value:.{digits - 1}e}"
    decimals = digits - 1 - int(text.partition("e")[2]) if value else 0
    return text if scientific else f"{value:.{max(decimals, 0)}f}"


def html_text(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")  # MathJax stops at a tag


def to_html(frame: pd.DataFrame, bold: pd.DataFrame | None = None, digits: int = 3) -> str:
    styler = _styled(_texts(frame, bold, digits), bold, html_text, "<b>{}</b>")
    return styler.to_html(exclude_styles=True).replace("<table>", '<table class="dataframe">', 1)


def with_caption(table: str, caption: str, rows: int) -> str:
    """An HTML table under its caption. A long one is folded, and scrolls under its headings."""
    if not caption:
        return table
    if rows <= _MOST_UNFOLDED_ROWS:
        return f'<div style="margin-bottom:1.5em"><p>{html_text(caption)}</p>{table}</div>'
    background = "var(--jp-layout-color0,var(--pst-color-background,white))"
    table = table.replace(
        "<thead>", f'<thead style="position:sticky;top:0;background:{background}">'
    )
    return (
        '<details style="margin-bottom:1.5em"><summary style="cursor:pointer">'
        f"{html_text(caption)} <i>Click to see its {rows} rows.</i></summary>"
        f'<div style="max-height:36em;overflow:auto">{table}</div></details>'
    )


def latex_text(text: str) -> str:
    return text.translate(_LATEX)


def to_latex(
    frame: pd.DataFrame,
    bold: pd.DataFrame | None = None,
    digits: int = 3,
    alike: bool = False,
    part: tuple[int, int] | None = None,
) -> str:
    """A tabular for the booktabs package; or several, each of at most `part` rows and columns."""
    texts = _texts(frame, bold, digits, alike)
    height, width = part or np.add(frame.shape, 1)
    tabulars = []
    across = frame.shape[1] or 1
    width = math.ceil(across / math.ceil(across / width))  # so that no part is a stub
    lefts = range(0, across, width)
    tops = range(0, len(frame) or 1, height)
    for left, top in product(lefts, tops):
        piece = texts.iloc[top : top + height, left : left + width]
        styler = _styled(piece, bold, latex_text, r"\textbf{{{}}}")
        columns = "l" * piece.index.nlevels + "r" * piece.shape[1]
        look = {"multirow_align": "naive", "multicol_align": "c", "column_format": columns}
        tabulars.append(styler.to_latex(hrules=True, **look))
    return "\n".join(tabulars)


def to_csv(frame: pd.DataFrame, index: bool = True) -> str:
    """Full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def guard(cell: Any) -> Any:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return "'" + cell if risky else cell

    return _relabel(frame.map(guard), guard).to_csv(index=index, lineterminator="\n")


def _texts(
    frame: pd.DataFrame, bold: pd.DataFrame | None, digits: int, alike: bool = False
) -> pd.DataFrame:
    """Entries that are read against each other share a style, and have the digits to differ.

    Those are the entries of a column. If the columns are `alike`, or compete for bold, they are
    those of a row, and the whole table has one style.
    """
    cells = frame.astype(object).to_numpy()
    floats = [[cell if _is_float(cell) else 0.0 for cell in row] for row in cells]
    sizes = np.abs(np.reshape(floats, cells.shape))
    scientific: Any = ((sizes >= 1e6) | ((sizes < 1e-4) & (sizes > 0))).any(axis=0)
    needed = np.full(cells.shape, digits)
    if bold is None:
        needed[:] = [_digits_to_differ(column, digits) for column in cells.T]
    if alike or bold is not None:
        scientific[:] = scientific.any()
        for row, entries in zip(needed, cells):
            row[:] = np.maximum(row, _digits_to_differ(entries, digits))
    texts = [list(map(number_text, *row, scientific)) for row in zip(cells, needed)]
    return pd.DataFrame(texts, frame.index, frame.columns, dtype=object)


def _digits_to_differ(cells: np.ndarray, least: int) -> int:
    numbers = {_rounded(cell, _MOST_DIGITS) for cell in cells if _is_float(cell)}
    return next(d for d in count(least) if len({_rounded(x, d) for x in numbers}) == len(numbers))


def _rounded(number: Any, digits: int) -> float:
    return float(f"{number:.{digits - 1}e}")


def _is_number(cell: Any) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool)


def _is_float(cell: Any) -> bool:
    return _is_number(cell) and not isinstance(cell, Integral) and math.isfinite(cell)


def _styled(
    texts: pd.DataFrame, bold: pd.DataFrame | None, escape: Callable[[str], str], template: str
) -> Styler:
    texts = texts.map(escape)
    if bold is not None:
        texts = texts.mask(bold.reindex_like(texts).eq(True), texts.map(template.format))
    return Styler(_relabel(texts, lambda name: escape(str(name))), uuid="", cell_ids=False)


def _relabel(frame: pd.DataFrame, change: Callable[[Any], Any]) -> pd.DataFrame:
    def names(axis: pd.Index) -> list[Any]:
        return [None if name is None else change(name) for name in axis.names]

    frame = frame.rename(index=change, columns=change)
    return frame.rename_axis(index=names(frame.index), columns=names(frame.columns))
