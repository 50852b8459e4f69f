"""Result files as people's tools save them give the clean file's table, or say what is wrong."""

import csv
import io
import math
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mkoa._files import DATA
from mkoa.analysis import _tables as tables
from mkoa.readers._results import result_files
from mkoa.readers._tables import sheets
from mkoa.readers.result_files import read_results

RUNS = [("A", "F1", 1200.0), ("A", "F1", 0.5), ("B", "F1", -3.25), ("B", "F1", 4.0)]
LONG = "algorithm,problem,best\nA,F1,1200\nA,F1,0.5\nB,F1,-3.25\nB,F1,4\n"
WIDE = "problem,A,B\nF1,1200,-3.25\nF1,0.5,4\n"


def european(text):
    return text.replace(",", ";").replace(".", ",")


def workbook(**worksheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in worksheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def repacked(content, old, new):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return result.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def read(*contents, names=("F1.csv", "second.csv"), remarks=None):
        paths = [folder / name for name in names[: len(contents)]]
        for path, content in zip(paths, contents):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        runs, said = read_results(paths)
        if remarks is not None:
            remarks += said
        return sorted(runs.itertuples(index=False, name=None), key=lambda run: run[:2])

    return read


SAVED = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows lines": lambda text: text.replace("\n", "\r\n"),
    "old Mac lines": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": european,
    "decimal commas and a title": lambda text: "Results, 2025\n" + european(text),
    "tabs and decimal commas": lambda text: european(text).replace(";", "\t"),
    "quoted decimal commas": lambda text: text.replace("0.5", '"0,5"').replace("-3.25", '"-3,25"'),
    "separator line": lambda text: "sep=;\n" + european(text),
    "title": lambda text: "Table 2: results,,\n\n" + text,
    "preamble": lambda text: "Exported by,MATLAB\nDimension,30\n" + text,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "blank columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "exponent": lambda text: text.replace("1200", "1.2E+03"),
    "exponent and comma": lambda text: european(text.replace("1200", "1.2E+03")),
    "thousands": lambda text: text.replace("1200", '"1,200.00"'),
    "European thousands": lambda text: european(text).replace("1200", "1.200,00"),
    "spaced thousands": lambda text: european(text).replace("1200", "1\u202f200"),
    "typeset minus": lambda text: text.replace("-", "−"),
    "full-width": lambda text: text.replace("0.5", "０．５").replace("A", "Ａ", 1),
    "capitals": str.upper,
    "spaces": lambda text: text.replace(",", " , "),
    "other headings": lambda text: text.replace("problem", "Function").replace("best", "Fitness"),
    "comments": lambda text: f"% made by a script\n{text}# end\n",
    "xlsx": lambda text: workbook(runs=list(csv.reader(io.StringIO(text))), empty=[]),
}


@pytest.mark.parametrize("clean", [LONG, WIDE], ids=["long", "wide"])
@pytest.mark.parametrize("form", SAVED)
def test_saved_forms_give_the_clean_table(read, clean, form):
    assert read(SAVED[form](clean)) == RUNS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["", "\n"])
def test_a_tiny_table_is_not_taken_for_another_encoding(read, encoding, end):
    content = f"Задача;А;Б\nF1;1;2\n{end}".encode(encoding)
    assert read(content) == [("А", "F1", 1), ("Б", "F1", 2)]


@pytest.mark.parametrize(("name", "encoding"), [("é", "cp1252"), ("ж", "cp1251"), ("鹭", "gbk")])
@pytest.mark.parametrize("end", ["", "\n"])  # an even number of bytes could pass for UTF-16
def test_a_code_page_is_refused_by_name(read, name, encoding, end):
    with pytest.raises(ValueError, match="row 4 is not UTF-8 text, and may use a code page"):
        read((LONG.replace("B,", f"{name},") + end).encode(encoding))


@pytest.mark.parametrize(
    "content",
    [
        "A,B\n1200,-3.25\n0.5,4\n",  # the file's name is the problem's
        ",A,B\nF1,1200,-3.25\nF1,0.5,4\n",
        ",problem,A,B\n0,F1,1200,-3.25\n1,F1,0.5,4\n",
        "run,problem,A,B,nfev\n1,F1,1200,-3.25,9\n2,F1,0.5,4,9\n",
        "best,problem,algorithm,error\n1200,F1,A,0\n0.5,f1,a,0\n-3.25,F1,B,0\n4,F1,B,0\n",
        LONG.replace("B,F1,-", "algorithm,problem,best\nB,F1,-"),  # two files joined
        workbook(F1=[["A", "B"], [1200, -3.25], [0.5, 4]], about=[["Made in", "MATLAB"]]),
        workbook(
            A=[["problem", "best"], *(r[1:] for r in RUNS[:2])],
            B=[["problem", "B"], *(r[1:] for r in RUNS[2:])],
        ),
        repacked(
            workbook(runs=[["A", "B"], [1200, -3.25], [0.5, 4]]),
            b"<v>1200</v>",
            b"<f>2*600</f><v>1200</v>",
        ),
    ],
    ids=range(9),
)
def test_other_layouts(read, content):
    assert read(content) == RUNS


def test_a_file_for_each_algorithm(read):
    files = ("problem,best\nF1,1200\nF1,0.5\n", "problem,best\nF1,-3.25\nF1,4\n")
    assert read(*files, names=["A.csv", "B.txt"]) == RUNS


def test_one_clear_number_settles_the_thousands(read):
    assert [run[2] for run in read("problem;A\nF1;1.200,5\nF1;25.000\n")] == [1200.5, 25000]


def test_names_that_look_alike_are_remarked_on(read):
    remarks = []
    assert len(read("L-SHADE,LSHADE,SHADE\n1,2,3\n", remarks=remarks)) == 3
    assert remarks == ["These look alike, and count as different: 'L-SHADE', 'LSHADE'."]


def test_a_wide_file_may_have_an_algorithm_called_d(read):
    assert read("C,D\n1,2\n") == [("C", "F1", 1), ("D", "F1", 2)]


def test_dimensions_are_not_pooled(read):
    runs = read("algorithm,problem,dim,best\nA,F1,10,1\nA,F1,30,2\nA,F3,10,3\n")
    assert runs == [("A", "F1 (D = 10)", 1), ("A", "F1 (D = 30)", 2), ("A", "F3", 3)]


def test_files_are_pooled_only_if_their_runs_are_numbered_apart(read):
    first, second = (f"problem,run,A\nF1,{k},{k}.5\n" for k in (1, 2))
    assert read(first, second) == [("A", "F1", 1.5), ("A", "F1", 2.5)]
    for files in [(first, first), (LONG, WIDE)]:
        with pytest.raises(ValueError, match=r"second.csv: row 2 repeats a run of A on F1"):
            read(*files)
    with pytest.raises(ValueError, match="given twice"):
        read(LONG, LONG, names=["same.csv"] * 2)


def test_gaps_and_failed_runs_are_remarked_on(read):
    remarks = []
    runs = read("problem,A,B\nF1,1,NaN\nF1,,Inf\nF1,NA,2\n", remarks=remarks)
    assert [str(run[2]) for run in runs] == ["1.0", "nan", "inf", "2.0"]
    assert remarks[0].endswith("left out: 2 of A.") and remarks[1].endswith("rank last: 2.")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("algorithm,problem,best\n", "no row of headings"),
        ("1,2\n3,4\n", "no row of headings"),
        (LONG.replace("A,", "é,").encode("cp1252"), "row 2 is not UTF-8"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "xls, MAT or password"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (LONG.replace("best", "bets"), "no column is called best"),
        (LONG.replace("0.5", "#DIV/0!"), "row 3: '#DIV/0!' for A is not a usable number"),
        (LONG.replace("0.5", "-inf"), "row 3: '-inf'"),
        (LONG.replace("0.5", "0,5"), "row 3 has more cells"),
        (LONG.replace("0.5", '"0,5"'), "one decimal mark"),
        (LONG.replace("B,F1,4", ",F1,4"), "row 5 names no algorithm"),
        ('problem,A\nF1,"1,200"\nF1,950\n', "row 2: 1,200 could have decimals or thousands"),
        ("problem;A\nF1;1.200\nF1;950\n", "row 2: 1.200 could have decimals or thousands"),
        ("algorithm,problem,cost,error\nA,F1,1,2\n", "cost and error could each be best"),
        ("problem,A,a\nF1,1,2\n", "column 2 needs a heading of its own"),
        ("problem,A,,B\nF1,1,2,3\n", "column 3 needs a heading"),
        ("problem,mean,std\nF1,1,2\n", "statistics and not runs"),
        ("problem,A,B\n-,kg,g\nF1,1,2\n", "rows 1 and 2 look like headings"),
        ("problem,D,A\nF1,10,5\nF1,30,6\n", "'D' may be the dimension"),
        ("Durchgang,A\n1,5\n2,6\n3,7\n", "'Durchgang' seems to count"),
        (WIDE + "Mean,600,0.4\n", "row 4 holds a Mean"),
        ("Verfahren,problem,best\nA,F1,1\n", "cannot tell what 'Verfahren' holds"),
        ("problem,run,A\nF1,1,5\nF1,1,6\n", "row 3 repeats a run"),
        (f"problem,{'A' * 101}\nF1,1\n", "100 characters"),
        (workbook(runs=[["A", "B"], [1, "=A2*2"]]), "'=A2\\*2' for B"),
    ],
    ids=lambda item: item if isinstance(item, str) and "\n" not in item else "",
)
def test_what_is_unclear_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_limits_come_before_memory(read):
    small = workbook(runs=[["A", "B"], [1, 2]])
    bomb = repacked(small, b"<sheetData>", b"<sheetData>" + b" " * sheets.MAX_BYTES)
    commas = b"," * (sheets.MAX_CELLS + 1)
    tracemalloc.start()
    try:
        for content, cause in [(bomb, "bytes unpacked"), (commas, "cells")]:
            with pytest.raises(ValueError, match=f"over the limit of .* {cause}"):
                read(content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20_000_000


def test_a_huge_file_is_refused(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sheets.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="over the limit of 50,000,000 bytes"):
        read_results([path])


def test_other_limits(read, monkeypatch):
    with pytest.raises(ValueError, match="100 algorithms"):
        read("algorithm,problem,best\n" + "".join(f"A{k},F1,1\n" for k in range(101)))
    with pytest.raises(ValueError, match="1,000 problems"):
        read("problem,A\n" + "".join(f"F{k},1\n" for k in range(1001)))
    monkeypatch.setattr(sheets, "MAX_CELLS", 1000)
    with pytest.raises(ValueError, match="1,000 cells"):  # a tiny file with one far-off row
        read(repacked(workbook(runs=[["A", "B"], [1, 2]]), b'<row r="2"', b'<row r="999999999"'))
    monkeypatch.setattr(result_files, "MAX_VALUES", 3)
    with pytest.raises(ValueError, match="3 values"):
        read(LONG)


# Anytime shares and cross-validation scores are not final values of runs.
SHIPPED = [p for p in sorted((DATA / "runs").glob("*.csv")) if "best" in pd.read_csv(p, nrows=0)]


@pytest.mark.full
@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_shipped_runs_read_as_pandas_reads_them(path):
    expected = pd.read_csv(path, dtype=str).dropna(subset="best")
    runs, _ = read_results([path])
    assert list(runs["best"]) == list(map(float, expected["best"]))
    assert list(runs["algorithm"]) == list(expected["algorithm"])


NAMES = st.sampled_from(["=1+1", "a_b&c", "<b>", "-x", "@y", "a;b", 'a,"b"', "μ $1$", "NA", "007"])
VALUES = st.floats(allow_nan=False, min_value=-1e308)
TABLES = st.lists(st.tuples(NAMES, NAMES, VALUES), min_size=1, max_size=8)


@given(TABLES)
def test_our_own_csv_comes_back_exactly(read, rows):
    text = tables.to_csv(pd.DataFrame(rows, columns=["algorithm", "problem", "best"]), index=False)
    assert read(text) == sorted(rows, key=lambda run: run[:2])


@given(
    TABLES,
    st.sampled_from([";.", ";,", "\t.", "\t,", ",."]),
    st.sampled_from(["utf-8-sig", "utf-16"]),
)
def test_any_dialect_comes_back_exactly(read, rows, marks, encoding):
    frame = pd.DataFrame(rows, columns=["Algorithm", "Problem", "Best"])
    text = frame.to_csv(sep=marks[0], decimal=marks[1], float_format="%.17E", index=False)
    assert read(f"A title\n{text}".encode(encoding)) == sorted(rows, key=lambda run: run[:2])


def test_a_formula_as_a_name_in_a_workbook_stays_text(read):
    assert read(workbook(runs=[["problem", "=1+1"], ["<b>", 2]])) == [("=1+1", "<b>", 2)]


PIECES = ["algorithm", "problem", "best", "run", "dim", "A", "1", "2.5", "nan", '"', *",,,;\t\n\n"]


@settings(max_examples=300)
@given(
    st.sampled_from([b"", b"problem,A\n", b"algorithm,problem,best\n", b"PK\x03\x04", b"\xff\xfe"]),
    st.binary(max_size=30) | st.lists(st.sampled_from(PIECES)).map(lambda p: "".join(p).encode()),
)
def test_any_bytes_give_runs_or_a_message(read, start, rest):
    try:
        runs = read(start + rest)
    except ValueError as error:
        assert type(error) is ValueError and str(error)
    else:
        assert runs and all(a and p and best != -math.inf for a, p, best in runs)


def test_a_failed_run_stays_failed_whatever_its_error_says(tmp_path):
    (tmp_path / "a.csv").write_text("algorithm;problem;best;error\nA;F1;NaN;0\nA;F1;101;0,5\n")
    assert list(read_results([tmp_path / "a.csv"], errors=True)[0]["error"]) == [math.inf, 0.5]
