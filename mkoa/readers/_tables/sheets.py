"""Read CSV and xlsx files, as people's tools save them, into rows of cells."""

import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from charset_normalizer import from_bytes

from mkoa.readers._tables.compressed import unpacked

MAX_BYTES = 50_000_000  # of a file, and of what an xlsx file unpacks to
MAX_CELLS = 5_000_000

Cell = str | float
Row = tuple[int, list[Cell]]  # its number in the file, and its cells

_DELIMITERS = "\t;|,"  # the comma comes last, as it may be a decimal mark
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_UNPRINTED = re.compile(r"\x1b\[[\d;]*m|[\0-\x1f\x7f-\x9f]")  # colour codes and control characters
# Chinese and Japanese keyboards type full-width letters and digits; 0x200B is a zero-width space.
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x200B: None}
_PLAIN = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?")
_SPACED_COMMAS = re.compile(r"^ *(-?\d+,[-+\deE]+ +)+-?\d+,[-+\deE]+ *\r?$", re.M)  # 1,5 2,5
# A paper's cell: a mean, and then its deviation, or the sign of a test, or both.
_NUMBER = r"[-+−]?(?:\d+(?:[.,]\d+)*(?:[eE][-+−]?\d+)?|(?i:nan|inf))"
_DEVIATION = rf" ?(?:(?:±|\+/?-|\$?\\pm\$?) ?{_NUMBER}|\( ?±? ?{_NUMBER} ?\))"
_SIGN = r" ?\(?[-+−–=≈~†‡*]\)?(?![\d.])"
MEAN_AND_DEVIATION = re.compile(rf"\d{_DEVIATION}(?:{_SIGN})?")
MEAN_AND_MORE = re.compile(rf"(?P<mean>{_NUMBER})(?:{_DEVIATION}(?:{_SIGN})?|{_SIGN})")
_ERROR = re.compile("#N/A|#[A-Z/0]+[!?]")
_SAVE_AS = "save it as CSV UTF-8 or as xlsx"


class Sheet(NamedTuple):
    name: str  # of the worksheet; empty for the only one
    rows: list[Row]  # without the blank ones
    delimiter: str = ""


Preview = Callable[[Sheet, Iterator[list[str]]], None]


def read_sheets(path: Path, preview: Preview | None = None) -> list[Sheet]:
    """The content decides how a file is read, not its name.

    `preview` gets a long text's first rows and all its raw ones, to refuse it before the slow work.
    """
    check_size(size := path.stat().st_size, MAX_BYTES, "bytes")
    with path.open("rb") as file:
        content = file.read(size or MAX_BYTES + 1)  # a pipe has no size
    check_size(len(content), MAX_BYTES, "bytes")
    content = unpacked(content, MAX_BYTES + 1)
    check_size(len(content), MAX_BYTES, "bytes")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"MATLAB 5", b"MATLAB 7")):
        raise ValueError(f"this is an xls, MAT or password-protected file; {_SAVE_AS}")
    return [_delimited(_text(content), preview)]


def read_only_sheet(path: Path) -> Sheet:
    """A file's one sheet, apart from those with no numbers."""
    sheets = read_sheets(path)
    sheets = [sheet for sheet in sheets if has_numbers(sheet)] or sheets
    if len(sheets) > 1:
        raise ValueError(f"keep one of the sheets {', '.join(sheet.name for sheet in sheets)}")
    return sheets[0] if sheets else Sheet("", [])


def has_numbers(sheet: Sheet) -> bool:
    return any(holds_number(cell) for _, row in sheet.rows for cell in row)


def holds_number(cell: Cell) -> bool:
    """A number, a paper's mean, or a spreadsheet's error in place of a number."""
    return is_number(cell) or any(form.fullmatch(str(cell)) for form in (MEAN_AND_MORE, _ERROR))


def read_number(cell: Cell, decimal: str) -> float | None:
    """A cell's value if `decimal` is its decimal mark, or None if it is no number that way."""
    if isinstance(cell, float):
        return cell
    if _PLAIN.fullmatch(cell):  # the usual case, quickly
        return float(cell) if decimal == "." or "." not in cell else None
    text = cell.replace("−", "-").removeprefix("'")
    mark, groups = (r"\.", ",") if decimal == "." else (",", ".")
    # A lone group, as in 1,234, is never taken for thousands: it could be a decimal mark.
    grouped = rf"[-+]?[1-9]\d?\d?(([ '’]\d{{3}})+|([{groups}]\d{{3}})+(?={mark})"
    if re.fullmatch(rf"{grouped}|([{groups}]\d{{3}}){{2,}})({mark}\d+)?", text):
        text = re.sub(f"[ '’{groups}]", "", text)
    digits = rf"(\d+({mark}\d*)?|{mark}\d+)(e[-+]?\d+)?"
    if re.fullmatch(rf"[-+]?({digits}|inf|infinity|nan)", text.lower()):
        return float(text.replace(",", "."))
    return None


def is_number(cell: Cell) -> bool:
    return any(read_number(cell, decimal) is not None for decimal in ".,")


def check_size(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(f"over the limit of {limit:,} {unit}")


def _text(content: bytes) -> str:
    # A table does not look like prose, so the library's score for that must not decide.
    for match in from_bytes(content, cp_isolation=_ENCODINGS, threshold=math.inf):
        text = str(match).rstrip("\0\x1a").replace("\ufeff", "")
        if "\0" not in text and (text.isascii() or re.search("[\t-~]{2}", text)):
            return text
    row = re.split("[\0\ufffd]", content.decode(errors="replace"))[0].count("\n") + 1
    raise ValueError(f"row {row} is not UTF-8 text, and may use a code page; {_SAVE_AS}")


def _delimited(text: str, preview: Preview | None) -> Sheet:
    lines = max(text.count("\n"), text.count("\r"))
    check_size(lines + max(map(text.count, _DELIMITERS)), MAX_CELLS, "cells")
    try:
        delimiter = _delimiter(text[:100_000])
        if delimiter == " ":
            text = re.sub(r"[ \t]+", " ", text)
            text = MEAN_AND_DEVIATION.sub(lambda cell: cell[0].replace(" ", ""), text)
            check_size(text.count(" "), MAX_CELLS, "cells")
        if preview and len(text) > 100_000:
            head = _filled(_rows(text[:100_000], delimiter))[:-1]
            preview(Sheet("", head, delimiter), _rows(text, delimiter))
        return Sheet("", _filled(_rows(text, delimiter)), delimiter)
    except csv.Error as error:
        raise ValueError(f"not a readable CSV file, perhaps for an open quote: {error}") from None


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(head: str) -> str:
    def rows_with_numbers(delimiter: str) -> list[int]:
        rows = enumerate(list(map(_clean, row)) for row in islice(_rows(head, delimiter), 200))
        return [k for k, row in rows if len(row) > 1 and any(map(holds_number, row))]

    found = {delimiter: rows_with_numbers(delimiter) for delimiter in _DELIMITERS}
    most = max(map(len, found.values()))
    delimiter = next(d for d, rows in found.items() if 2 * len(rows) >= most)
    # Titles have spaces too, so those count only below the last row that another mark divides.
    last = max(found[delimiter], default=-1)
    if sum(k > last for k in rows_with_numbers(" ")) > most:
        return " "
    if delimiter == "," and 2 * len(_SPACED_COMMAS.findall(head)) > most:
        return " "
    # With no numbers at all, the error to come should still be about the right columns.
    return delimiter if most else max(_DELIMITERS, key=head[:1000].count)


def _workbook(content: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.filelist)
            check_size(size, MAX_BYTES, "bytes unpacked")
        sheets = _worksheets(content, computed=False)
        if any(str(cell).startswith("=") for rows in sheets.values() for r in rows for cell in r):
            # A formula gives the value that was saved with it; without one, it stays text.
            for name, rows in _worksheets(content, computed=True).items():
                pairs = (zip(*pair) for pair in zip(sheets[name], rows))
                sheets[name] = [[a if b is None else b for a, b in row] for row in pairs]
    except Exception as error:  # a damaged workbook can fail anywhere in zipfile, XML or openpyxl
        if "over the limit" in str(error):
            raise
        raise ValueError(f"not a readable xlsx workbook; {_SAVE_AS}") from None
    filled = {name: found for name, rows in sheets.items() if (found := _filled(rows))}
    return [Sheet(name if len(filled) > 1 else "", rows) for name, rows in filled.items()]


def _worksheets(content: bytes, computed: bool) -> dict[str, list[Any]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[Any]] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
        for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
            sheet.reset_dimensions()  # the size that a file declares can be wrong
            for row in sheet.iter_rows(values_only=True):
                check_size(cells := cells + max(len(row), 1), MAX_CELLS, "cells")
                sheets.setdefault(sheet.title, []).append(row)
    return sheets


def _filled(rows: Iterable[Iterable[Any]]) -> list[Row]:
    cleaned = ((number, list(map(_clean, row))) for number, row in enumerate(rows, start=1))
    return [(number, row) for number, row in cleaned if any(cell != "" for cell in row)]


def _clean(cell: Any) -> Cell:
    if type(cell) in (int, float):
        return float(str(cell))  # by way of text, so that a huge integer cannot overflow
    if isinstance(cell, str) and cell.isascii() and cell.isprintable() and " " not in cell:
        return cell  # the usual case, quickly
    text = _UNPRINTED.sub(" ", "" if cell is None else str(cell)).translate(_TO_ASCII)
    return " ".join(unicodedata.normalize("NFC", text).split())
