"""A row, a column or a mark that is not understood is reported or refused, with no guess."""

import re
from pathlib import Path

import pytest

import mkoa
from mkoa.cli.main import main

SAMPLES = Path(__file__).parents[1] / "data" / "unclear"
OPTIONS = ["where", "algorithm", "problem", "run", "value", "ignore", "columns"]


def sample(name):
    return sorted(path for path in (SAMPLES / name).rglob("*") if path.is_file())


def order(runs):
    return list(mkoa.compare(runs).ranks().index)


@pytest.fixture
def read(tmp_path):
    def read(texts, **options):
        texts = {"table.csv": texts} if isinstance(texts, str) else texts
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return mkoa.read_results([tmp_path / name for name in texts], **options)

    return read


def test_the_command_lists_an_unknown_column_and_recommends_no_option(tmp_path, capsys):
    assert main(["compare", *map(str, sample("checkpoint_log")), "--out", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    assert "'milestone' ('1', '10', '50', '100')" in said
    assert re.findall(r"--(\w+) ", said) == OPTIONS
    assert "--where keeps only the rows" in said and not re.search(r"--\w+ '?milestone", said)


def test_the_last_checkpoint_gives_the_runs():
    runs = mkoa.read_results(sample("checkpoint_log"), where={"milestone": 100})
    assert len(runs) == 20 and order(runs) == ["Heron", "Wren"]


@pytest.mark.parametrize("heading", ["milestone", "budget used", "FEs", "time", "iteration"])
@pytest.mark.parametrize("shift", [0, 1], ids=["same checkpoints", "each run has its own"])
def test_other_logs_are_refused(read, heading, shift):
    rows = [
        f"{name},F1,{step + shift * (run + len(name))},{100 / step + run}\n"
        for name in ("Heron", "Wren")
        for run in range(5)
        for step in (10, 50, 200, 1000)
    ]
    with pytest.raises(ValueError, match=f"(?s)steps of a run.*'{heading}' \\('1"):
        read(f"algorithm,problem,{heading},best\n" + "".join(rows))


def test_a_column_of_checkpoints_is_not_ranked_as_an_algorithm(read):
    text = "problem,stage,Heron,Wren\nF1,5,90.5,9.5\nF1,50,8.5,7.5\nF1,500,1.5,6.5\n"
    with pytest.raises(ValueError, match="'stage' varies .* steps of a run"):
        read(text)
    assert order(read(text, where={"stage": 500})) == ["Heron", "Wren"]


def test_columns_that_are_not_understood_are_shown_with_their_values(read):
    runs = read("algorithm,problem,best,valid,CV\nWren,P,1,N,0.2\nHeron,P,2,Y,0.1\n")
    assert "ignored: 'valid' ('N', 'Y'), 'CV' ('0.2', '0.1')." in runs.attrs["reading"]
    runs = read("Function,n,Heron,Wren\nF1,30,1.5±1,2.5±1\nF2,30,3.5±1,4.5±1\n")
    assert "may describe the problem: 'n' ('30')" in runs.attrs["reading"]


def test_platemos_table_gives_the_means():
    means = mkoa.compare(mkoa.read_results(sample("platemo_table"))).means()
    assert means.T.to_dict() == {
        "TOY1": {"Newt": 0.41, "Wren": 0.25, "Heron": 0.13},
        "TOY2": {"Newt": 7.7, "Wren": 3.2, "Heron": 3.1},
    }


@pytest.mark.parametrize(
    ("headings", "first", "second", "problems"),
    [
        ("N,M,D,FE", "A,100,2,7,5000", "B,100,3,12,5000", ["A", "B"]),
        ("M,D", "A,2.0,7.0", "B,2.0,7.0", ["A", "B"]),
        ("D", "A,7", "A,12", ["A (D = 7)", "A (D = 12)"]),
        ("M,D", "A,2,7", "A,3,7", ["A, M = 2", "A, M = 3"]),
    ],
)
@pytest.mark.parametrize("cell", ["{} (1.00e-2) -", "{} =", "{}"])
def test_other_tables_of_platemo(read, headings, first, second, problems, cell):
    cells = ",".join(map(cell.format, ["2.5000e-1", "1.5000e-1"]))
    runs = read(f"Problem,{headings},Wren,Heron\n{first},{cells}\n{second},{cells}\n")
    assert list(runs["problem"].unique()) == problems and order(runs) == ["Heron", "Wren"]


def test_platemos_table_may_have_an_empty_first_column(read):
    assert order(read(",Problem,M,D,Wren,Heron\n,A,2,7,2.5 (0.1),1.5 (0.1)\n")) == ["Heron", "Wren"]


def test_a_mean_of_nan_ranks_last(read):
    runs = read("Problem,M,D,Wren,Heron\nA,2,7,NaN (NaN),1.5e-1 (1.0e-2)\n")
    assert order(runs) == ["Heron", "Wren"]


@pytest.mark.parametrize("parameter", ["scale", "runs"])
def test_a_sweeps_table_is_not_pooled(read, parameter):
    rows = [
        f"c{setting},{setting},trial,{name},F1,{run},{run + 40},{setting * size + run / 8}\n"
        for setting in (2, 5)
        for name, size in {"Heron": 1, "Wren": 10}.items()
        for run in range(3)
    ]
    text = f"case,{parameter},record,algorithm,problem,run,seed,best\n" + "".join(rows)
    with pytest.raises(ValueError, match=f"Compare one case, or add '{parameter}' to algorithm="):
        read(text)
    assert len(read(text, where={"case": "c2"})) == 6
    ranked = order(read(text, algorithm=["algorithm", parameter]))
    assert len(ranked) == 4 and ranked[0] == f"Heron, {parameter} = 2"


def test_a_known_footer_is_left_out_and_reported():
    runs = mkoa.read_results(sample("footer_row"))
    assert set(runs["problem"]) == {"F1", "F2", "F3"}
    assert "left out. They begin with 'Friedman'" in runs.attrs["reading"]


def means_table(cell, names=("Bowl", "Ridge", "Crater"), corner="Function"):
    rows = (f"{name},{cell.format(20.5)},{cell.format(30.5)}\n" for name in names)
    return f"{corner},Heron,Wren\n" + "".join(rows)


@pytest.mark.parametrize("cell", ["{}", "{}±1"])
@pytest.mark.parametrize("corner", ["Function", ""])
@pytest.mark.parametrize(
    "footer",
    ["Best,3,0", "No. of best,3,0", "#1st,3,0", "MFR,1.0,2.0", "Overall,20.5±1,30.5±1"]
    + ["Best,3,0\nMean,20.5,30.5", "Time (s),7.7,0.2", "Top 1,3,0\nTop 2,3,3", "p-value,0.5,0.03"],
)
def test_other_footers_are_refused(read, cell, corner, footer):
    with pytest.raises(ValueError, match=r"row [56].*remove"):
        read(means_table(cell, corner=corner) + footer)


def test_an_unknown_last_row_is_refused_or_reported(read):
    with pytest.raises(ValueError, match="'Borda' in row 5 are unlike the other results"):
        read(means_table("{}±1") + "Borda,6.5,3.5")
    runs = read(means_table("{}", ["F1", "F2", "F3"]) + "Borda,6.5,3.5")
    assert "'Borda' in row 5 counts as a problem" in runs.attrs["reading"]


@pytest.mark.parametrize(
    "text",
    [
        "Algorithm,F1,F2,Avg. rank\nHeron,5.5,7.5,1\nWren,6.5,8.5,2\n",
        "Function,Heron,Wren,Friedman\nF1,5.5,7.5,0.01\nF2,6.5,8.5,0.02\n",
        "run,Heron,Wren\n1,5.5,7.5\n2,6.5,8.5\n3,6.5,8.5\nSR,0.9,0.1\n",
    ],
)
def test_a_summary_is_no_problem_algorithm_or_run(read, text):
    with pytest.raises(ValueError, match="holds a (Avg. rank|Friedman|SR) summary"):
        read(text)


@pytest.mark.parametrize("row", ["Step,0,0", "Sum Squares,1.5±1,2.5±1", "Friedman 1,3.5±1,4.5±1"])
def test_a_last_problem_stays(read, row):
    assert read(means_table("{}±1") + row)["problem"].nunique() == 4


def test_a_file_may_be_called_best(read):
    texts = {"Heron/best.csv": "problem,best\nF1,1\n", "Wren/best.csv": "problem,best\nF1,2\n"}
    assert order(read(texts)) == ["Heron", "Wren"]


def test_the_sample_of_marks_ranks_infeasible_runs_last():
    assert order(mkoa.read_results(sample("feasible_marks"))) == ["Heron", "Wren"]


def designs(heading, good, bad):
    return f"algorithm,problem,best,{heading}\nWren,P,1,{bad}\nHeron,P,10,{good}\n"


@pytest.mark.parametrize(
    "marks",
    [
        ("feasible", "T", "F"),
        ("Feasible?", "✓", "✗"),
        ("feasible (Y/N)", "y", "n"),
        ("feasible", "WAHR", "FALSCH"),
        ("可行性", "可行", "不可行"),
        ("infeasible", "N", "Y"),
        ("violation", "none", "0.5"),
        ("violation", "", "yes"),
        ("status", "optimal", "Infeasible"),
    ],
    ids=str,
)
def test_other_marks_are_understood(read, marks):
    assert order(read(designs(*marks))) == ["Heron", "Wren"]


@pytest.mark.parametrize(
    "marks",
    [("feasible", "Y", bad) for bad in ("x", "", "-1", "0.5")] + [("violation", "0", "g2")],
    ids=str,
)
def test_unknown_marks_are_refused(read, marks):
    with pytest.raises(ValueError, match=f"row 2: cannot tell .* feasible by '{marks[2]}'"):
        read(designs(*marks))
    assert order(read(designs(*marks), ignore=marks[0])) == ["Wren", "Heron"]


def test_a_failed_run_and_a_problem_without_constraints_need_no_mark(read):
    assert len(read(designs("feasible", "Y", "N") + "Wren,P,NaN,\nWren,Q,1,\n")) == 4
    assert len(read("algorithm,problem,best,feasible\nWren,P,NaN,\n")) == 1


@pytest.mark.parametrize(("function", "problem"), [("ridge", "ridge"), ("7", "F7")])
def test_the_folder_names_the_algorithm_of_a_log(read, function, problem):
    path = "{}/data_f{f}/IOHprofiler_f{f}_DIM5_i{}.dat"
    texts = {
        path.format(name, instance, f=function): f"evaluations raw_y\n1 9.5\n7 {best}\n"
        for name, best in {"Heron": 0.5, "Wren": 1.5}.items()
        for instance in (1, 2)
    }
    runs = read(texts)
    assert order(runs) == ["Heron", "Wren"] and list(runs["problem"]) == [problem] * 4


def test_the_bad_cell_of_the_sample_is_named():
    with pytest.raises(ValueError, match="row 3: '#DIV/0!' for Wren"):
        mkoa.read_results(sample("bad_cell"))


@pytest.mark.parametrize("cell", ["#VALUE!", "60±", "60±#NUM!", "failed", "6O±1"])
@pytest.mark.parametrize("row", [2, 4])
def test_other_bad_cells_are_named(read, cell, row):
    lines = means_table("{}±1", corner="").splitlines()
    lines[row - 1] = lines[row - 1].replace("30.5±1", cell)
    with pytest.raises(ValueError, match=f"row {row}: '{cell}' for Wren"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",Heron,Wren\nF1,crashed,N/A\nF2,1,2\n", "row 2 has no usable number .* 'crashed'"),
        (",Heron,Wren\nF1,#REF!,#NUM!\nF2,1,2\n", "row 2: '#REF!' for Heron"),
        (
            "Function,Index,Heron,Wren\nF1,Mean,1,2\n,Std,1,1\nF2,Mean,3,?\n,Std,1,1\n",
            r"row 4: '\?' for Wren",
        ),
    ],
)
def test_a_bad_cell_is_named_in_other_tables(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)
