"""Logs, folders, other languages and papers' tables are read rightly, or are refused clearly."""

from pathlib import Path

import pandas as pd
import pytest

import mkoa

SAMPLES = Path(__file__).parents[1] / "data" / "other_layouts"
ORDER = ["Heron", "Otter", "Newt"]
# On function f, the algorithm in place k has the mean f * k. All else would rank them otherwise.
PAIRS = [(name, f, float(f * k)) for f in (1, 2, 3) for k, name in enumerate(ORDER, start=1)]


def sample(name):
    return sorted(path for path in (SAMPLES / name).rglob("*") if path.is_file())


def means(runs):
    return mkoa.compare(runs).means()


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(texts):
        texts = {"table.csv": texts} if isinstance(texts, str) else texts
        for name, text in texts.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        return list(texts)

    return save


@pytest.mark.parametrize(
    ("folder", "algorithms", "problems", "runs"),
    [
        ("chinese_runs", 3, ["F1", "F2"], 5),
        ("folder_an_algorithm", 2, ["F1", "F2"], 5),
        ("labelled_checkpoints", 2, ["F1", "F2"], 5),
        ("matrix_without_dimension", 2, ["P1", "P2"], 5),
        ("swapped_names", 2, ["F1", "F10", "F2"], 5),
        ("mean_and_deviation_in_a_cell", 3, ["F1", "F2", "F3"], 1),
    ],
)
def test_the_samples_are_read(folder, algorithms, problems, runs):
    table = mkoa.read_results(sample(folder))
    assert set(table.groupby(["algorithm", "problem"]).size()) == {runs}
    found = means(table)
    assert sorted(found.index) == problems and list(found.columns) == ORDER[:algorithms]
    for problem, row in found.iterrows():
        expected = [int(problem[1:]) * place for place in range(1, algorithms + 1)]
        assert list(row) == pytest.approx(expected, rel=0.021)


def test_a_log_gives_a_value_a_run_and_no_coordinate():
    assert list(mkoa.read_results(sample("ioh_log"))["best"]) == [0.5, 0.25]


def test_infeasible_runs_rank_last_and_the_reading_says_so():
    runs = mkoa.read_results(sample("violation_column"))
    assert list(mkoa.compare(runs).ranks().index) == ["Heron", "Otter"]
    assert "10 runs are infeasible" in runs.attrs["reading"]
    runs = mkoa.read_results(sample("violation_column"), ignore="Constraint Violation")
    assert list(mkoa.compare(runs).ranks().index) == ["Otter", "Heron"]


def cells(form, sep=",", foot="", signs=("", "", "")):
    rows = [["Function", *ORDER]]
    for f in (1, 2, 3):
        rows.append([f"F{f}", *(form.format(f * k) + signs[k - 1] for k in (1, 2, 3))])
    return "".join(sep.join(row) + "\n" for row in rows) + foot


def statistic_rows(names, head="Function,Index", merged=True, foot=""):
    """The first of `names` is the mean's. It is written second."""
    lines = [f"{head},{','.join(ORDER)}"]
    for f in (1, 2, 3):
        lines.append(f"F{f},{names[1]},0.3,0.2,0.1")
        label = "" if merged else f"F{f}"
        lines.append(f"{label},{names[0]},{f}.0,{2 * f}.0,{3 * f}.0")
        lines += [f"{label},{name},0.3,0.2,0.1" for name in names[2:]]
    return "\n".join(lines) + "\n" + foot


def long(head, more=""):
    rows = (f"{a},F{f},{r},{m + (r - 2) / 8}{more}\n" for a, f, m in PAIRS for r in (1, 2, 3))
    return f"{head}\n{''.join(rows)}"


def runs_of(mean):
    return f"run,best\n1,{mean - 0.1}\n2,{mean + 0.1}\n"


def matrix(mean, sep=" "):
    return "".join(f"{k * mean - 0.1}{sep}{k * mean}{sep}{k * mean + 0.1}\n" for k in (9, 4, 2, 1))


def labelled(head, more=""):
    def text(mean):
        rows = enumerate(matrix(mean, ",").split(), start=1)
        return head + "\n" + "".join(f"{k}00,{row}{more}\n" for k, row in rows)

    return text


def log(mean):
    run = "evaluations raw_y x0 x1\n1 99.5 1 2\n5 {} 0 0\n9 50.5 0 0\n"
    return run.format(mean - 0.1) + run.format(mean + 0.1)


def files(name, text):
    return {name.format(a=a, f=f): text(mean) for a, f, mean in PAIRS}


def file_an_algorithm(name, head, row):
    rows = {a: [row.format(f=f, m=m, x=1 / m) for b, f, m in PAIRS if a == b] for a in ORDER}
    return {name.format(a): "\n".join([head, *rows[a]]) for a in ORDER}


TWO_COLUMNS = "".join(f"F{f},{f},0.9,{2 * f},0.5,{3 * f},0.1\n" for f in (1, 2, 3))
INFEASIBLE = "Lynx,F1,1,0.1,{0}\nLynx,F2,1,0.1,{0}\nLynx,F3,1,0.1,{0}\n"
VARIANTS = {
    "brackets": cells("{:.2E} (1.0E-01)"),
    "signs": cells("{:.2E}(1.0E-01)", signs=["", "+", "≈"], foot="+/-/≈,,3/0/0,2/0/1\n"),
    "tabs": cells("{:.2E} ± 1.0E-01", "\t", signs=["", " (+)", " (-)"]),
    "spaces": cells("{:.2E} ± 1.0E-01", " ", signs=["", " +", " −"]),
    "decimal commas": cells("{},00 ± 0,10", ";"),
    "ranks below": cells("{:.2f}+/-0.10", foot="Average rank,3.0,2.0,1.0\n"),
    "only signs": cells("{:.2E}", signs=["", "+", "="]),
    "markdown": cells("{:.1f}±0.1", " | ").replace("\n", "\n---|---|---|---\n", 1),
    "second heading": cells("{}.0 (0.1)").replace("\n", "\n" + ",Mean (Std)" * 3 + "\n", 1),
    "a row a pair": "Algorithm,Function,Result\n"
    + "".join(f"{a},F{f},{m} (0.1)\n" for a, f, m in PAIRS),
    "rows": statistic_rows(["Mean", "Best", "Std"], merged=False),
    "merged rows": statistic_rows(["Ave", "Std", "Rank"], "Function,Metric"),
    "rows in spaces": statistic_rows(["Mean", "Best", "Std"]).replace(",", " "),
    "rows, no headings": statistic_rows(["Mean", "Std"], ","),
    "rows of tests": statistic_rows(["Mean", "Std", "p-value", "Time"], foot="Rank,,3,2,1\n"),
    "chinese rows": statistic_rows(["平均值", "最优值", "标准差"], "函数,指标"),
    "two headings": "Function,Heron,,Otter,,Newt,\n" + ",Mean,Std" * 3 + "\n" + TWO_COLUMNS,
    "suffixes": "Function" + "".join(f",{a}_mean,{a}_std" for a in ORDER) + "\n" + TWO_COLUMNS,
    "chinese": long("算法名称,测试函数,实验序号,最优适应度,运行时间(s)", ",0.3"),
    "spanish": long("Algoritmo,Función,Ejecución,Mejor valor"),
    "feasible": long("algorithm,problem,run,best,feasible", ",True") + INFEASIBLE.format(False),
    "cv": long("algorithm,problem,run,best,CV", ",0") + INFEASIBLE.format(3.5),
    "one file a folder": file_an_algorithm("{}/results.csv", "problem,best", "F{f},{m}"),
    "log": files("{a}/data_f{f}_Sphere/IOHprofiler_f{f}_DIM2.dat", log),
    "FEs": files("{a}_{f}_10.csv", labelled("FEs,run 1,run 2,run 3")),
    "R1": files("{a}_F{f}.csv", labelled("Iteration,R1,R2,R3")),
    "numbered runs": files("{a}_{f}_10.csv", labelled("NFE,1,2,3")),
    "a note beside": files("{a}_{f}_10.csv", labelled("NFE,Run1,Run2,Run3,Lab", ",north")),
    "a mean beside": files("{a}_{f}_10.csv", labelled("NFE,Run1,Run2,Run3,Mean", ",0.5")),
}
for name in ["F{f}/{a}", "{a}/results/F{f}", "{a}/F{f}/results", "F{f}/{a}/runs", "{a}_F{f}"]:
    VARIANTS[name] = files(name + ".csv", runs_of)
for name in [
    "{a}/F{f}",
    "F{f}_{a}",
    "{a}_D10_F{f}",
    "{a}-f{f}-d30",
    "{a}_30_{f}",
    "{a}/out_{f}_10",
]:
    VARIANTS[name] = files(name + ".txt", matrix)


def assert_right(found):
    expected = pd.DataFrame(PAIRS).pivot(index=1, columns=0, values=2)[ORDER]
    assert list(found.index) == ["F1", "F2", "F3"]
    assert found[ORDER].to_numpy() == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("name", VARIANTS)
def test_ordinary_variants_give_the_same_means(name, save):
    runs = mkoa.read_results(save(VARIANTS[name]))
    assert_right(means(runs))
    assert list(mkoa.compare(runs).ranks().index)[:3] == ORDER


def test_names_in_the_headings_are_not_translated(save):
    runs = mkoa.read_results(save("函数,算法1,算法2\nF1,1.5,2.5\nF2,3.5,4.5\n"))
    assert list(means(runs).columns) == ["算法1", "算法2"]


def test_a_bad_cell_among_labelled_checkpoints_is_named(save):
    text = labelled("NFE,Run1,Run2,Run3")(1.0).replace("4.1", "#DIV/0!")
    with pytest.raises(ValueError, match="row 3, column 4: .#DIV/0!"):
        mkoa.read_results(save({"Heron_1_10.csv": text}))


def test_another_statistic_can_be_chosen(save):
    runs = mkoa.read_results(save(VARIANTS["rows"]), where={"Index": "Best"})
    assert list(mkoa.compare(runs).ranks().index) == ORDER[::-1]


def test_the_sample_of_statistics_gives_its_means_when_asked():
    with pytest.raises(ValueError, match=r"(?s)statistics and not runs.*'平均值' \('1.4"):
        mkoa.read_results(sample("chinese_statistics"))
    runs = mkoa.read_results(sample("chinese_statistics"), value="平均值")
    assert list(means(runs)["Heron"]) == [1.4, 2.9, 6.1]


REFUSED = {
    "polish": (
        long("algorytm,funkcja,przebieg,wynik"),
        {"algorithm": "algorytm", "problem": "funkcja", "run": "przebieg", "value": "wynik"},
    ),
    "vietnamese": (
        long("thuật toán,hàm,lần,giá trị"),
        {"algorithm": "thuật toán", "problem": "hàm", "run": "lần", "value": "giá trị"},
    ),
    "statistics": (
        file_an_algorithm("{}.csv", "函数,最优值,平均值,标准差", "F{f},{x},{m},{x}"),
        {"value": "平均值"},
    ),
    "no best": (
        file_an_algorithm("{}.csv", "测试函数,方差,均值,最差值", "F{f},{x},{m},30"),
        {"value": "均值"},
    ),
    "a point": (
        file_an_algorithm("{}.csv", "problem,f,x1", "F{f},{m},{x}"),
        {"value": "f", "ignore": "x1"},
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_one_refusal_shows_every_column_that_needs_an_option(name, save):
    texts, options = REFUSED[name]
    with pytest.raises(ValueError) as refusal:
        mkoa.read_results(save(texts))
    for option, column in options.items():
        assert f"{column!r} ('" in str(refusal.value) and f"\n{option}= " in str(refusal.value)
    assert_right(means(mkoa.read_results(save(texts), **options)))
