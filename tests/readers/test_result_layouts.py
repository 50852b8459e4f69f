"""Results in other tools' layouts give the right winner, or name the option that will."""

import re
import shlex
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mkoa
from mkoa.cli._commands import compare as command
from mkoa.cli.main import main
from mkoa.readers._tables import sheets

LAYOUTS = Path(__file__).parents[1] / "data" / "layouts"
ORDER = ["Otter", "Heron", "Lynx"]
LONG = pd.DataFrame(
    [
        (algorithm, problem, run, (place + spread) * 10**size)
        for place, algorithm in enumerate(ORDER, start=1)
        for size, problem in enumerate(["Bowl", "Ridge", "Crater"])
        for run, spread in enumerate([0.25, 0.125, 0.5, 0.375], start=1)
    ],
    columns=["algorithm", "problem", "run", "best"],
)
WIDE = LONG.pivot(index=["problem", "run"], columns="algorithm", values="best").reset_index()
ACROSS = LONG.pivot(index=["algorithm", "problem"], columns="run", values="best")
MEANS = LONG.pivot_table("best", "problem", "algorithm")
STATISTICS = LONG.groupby(["algorithm", "problem"])["best"].agg(["min", "mean", "std"])
LOG = pd.concat(LONG.assign(gen=k, best=LONG["best"] * 4 / k) for k in (1, 2, 4))
MATRIX = np.outer(np.arange(16, 0, -1), [1.5, 1.25, 1.75])


def files(name):
    return sorted((LAYOUTS / name).glob("*")) or [LAYOUTS / name]


def order(runs, **options):
    return list(mkoa.compare(runs, **options).ranks().index)


def csv(frame, **options):
    return pd.DataFrame(frame).to_csv(**{"index": False} | options)


def by_algorithm(name, problems=("Bowl", "Crater", "Ridge")):
    return {
        name.format(algorithm): csv(ACROSS.loc[algorithm].T.set_axis(problems, axis=1))
        for algorithm in ORDER
    }


@pytest.fixture
def save(tmp_path):
    def save(texts):
        texts = {"runs.csv": texts} if isinstance(texts, str) else texts
        for name, text in texts.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return [tmp_path / name for name in texts]

    return save


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """The command's exit status and text. Figures take most of its time, so there are none."""
    monkeypatch.setattr(command._Report, "figure", lambda *_: None)
    for plot in ("plot_ranks", "plot_boxes"):
        monkeypatch.setattr(command.Comparison, plot, lambda _: None)

    def run(paths, flags=""):
        status = main(["compare", *map(str, paths), "--out", str(tmp_path), *shlex.split(flags)])
        return status, "".join(capsys.readouterr())

    return run


def ranked(folder):
    return list(pd.read_csv(folder / "tables" / "compare_ranks.csv")["algorithm"])


READ = {
    "file_per_algorithm": "algorithm: the file's name\n  problem:   the headings 'Bowl'",
    "cec_matrices": "error:     the last of 14 rows",
    "evolopy_details.csv": "'Iter1' to 'Iter3'\n  ignored:   'ExecutionTime'",
    "jmetal.csv": "value:     'IndicatorValue'",
    "pandas_index": "ignored:   'column 1'",
    "runs_across.csv": "run:       the headings 'Run 1'",
    "other_value_name.csv": "value:     'final_err'",
}


@pytest.mark.parametrize("name", READ)
def test_a_tools_files_are_read_and_it_is_said_how(name, capsys):
    runs = mkoa.read_results(files(name))
    assert order(runs) == ORDER
    sizes = runs.groupby(["algorithm", "problem"]).size()
    assert list(sizes) == [4] * (6 if name == "cec_matrices" else 9)
    assert sorted(runs["best"][runs["algorithm"] == "Otter"])[:4] == [1.1, 1.2, 1.3, 1.4]
    assert ("error" in runs) == (name in ("cec_matrices", "other_value_name.csv"))
    assert capsys.readouterr() == ("", runs.attrs["reading"] + "\n")
    assert READ[name] in runs.attrs["reading"]


SAVED = {
    "semicolons": lambda text: re.sub("[,\t]| (?=\\d\\.)", ";", text).replace(".", ","),
    "capitals and a mark": lambda text: "\ufeff" + text.upper(),
    "title": lambda text: "Table 2: our results\n\n" + text,
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("name", READ)
def test_saved_another_way_they_give_the_same(name, form, save):
    paths = files(name)[:2]
    runs = mkoa.read_results(save({path.name: SAVED[form](path.read_text()) for path in paths}))
    assert runs.to_csv().lower() == mkoa.read_results(paths).to_csv().lower()


@pytest.mark.parametrize(
    "texts",
    [
        LONG.set_axis(range(1, 37)).to_csv(quoting=2),  # R's write.csv
        LONG.set_axis(range(1, 37)).to_csv(quoting=2, sep=" ", index_label=False),  # write.table
        WIDE.rename_axis("Unnamed: 0").reset_index().to_csv(),
        csv(LONG.rename(columns={"run": "iteration"})),
        csv(LONG.drop(columns="run").assign(stop=["time", "tol", "tol"] * 12, Mean=5)),
        ACROSS.to_csv(),
        ACROSS.add_prefix("run_").assign(Best=0, Mean=0).to_csv(),
        by_algorithm("{}_best_fit.csv", ["Sphere", "Step", "Hill"]),
        by_algorithm("{}.csv", ["F1", "F2", "F3"]),
    ],
    ids=range(9),
)
def test_kindred_layouts(texts, save):
    runs = mkoa.read_results(save(texts))
    assert order(runs) == ORDER and sorted(runs["best"]) == sorted(LONG["best"])


@pytest.mark.parametrize(
    "text",
    [
        csv(np.vstack([MATRIX, [200_000] * 3]), header=False),  # CEC2022 adds the evaluations
        csv(np.column_stack([np.arange(1, 17) * 1000, MATRIX]), header=False, sep="\t"),
        csv(MATRIX.T, header=False),
        csv(MATRIX, header=False, sep=" ", decimal=","),
        csv(MATRIX, index=True),
    ],
    ids=range(5),
)
def test_a_matrix_gives_its_final_errors(text, save):
    runs = mkoa.read_results(save({"L_SHADE_F7_D30.txt": text}))
    assert runs[["algorithm", "problem"]].drop_duplicates().to_numpy().tolist() == [
        ["L_SHADE", "F7"]
    ]
    assert list(runs["error"]) == [1.5, 1.25, 1.75]


def test_familiar_names_outweigh_the_sign_of_a_file_per_algorithm(save):
    paths = save({"Bowl_best_fit.csv": "PSO,GWO\n1,2\n", "F1.csv": "sphere_a,sphere_b\n1,2\n"})
    assert list(mkoa.read_results(paths)["algorithm"]) == ["PSO", "GWO", "sphere_a", "sphere_b"]


def test_iterations_count_by_their_numbers_and_a_run_may_stop_early(save):
    text = "Optimizer,objfname,Iter10,Iter9,Iter1\nA,F1,1,2,3\nA,F1,,5,6\n"
    assert list(mkoa.read_results(save(text))["best"]) == [1, 5]


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        (LAYOUTS / "convergence_log.csv", "--where iteration=5"),
        (LAYOUTS / "best_mean_std.csv", "--value Mean"),
        (LAYOUTS / "two_metrics.csv", "--where IndicatorName=IGD"),
        (by_algorithm("{}.csv"), "--columns problems"),
        (MEANS.T.rename_axis(None).to_csv(), "--columns problems"),
        (MEANS.set_axis([1, 3, 4]).to_csv(), "--problem 'column 1'"),
        (ACROSS.add_prefix("V").to_csv(), "--columns runs"),
        (STATISTICS.to_csv(), "--value mean"),
        (csv(LOG), "--where gen=4"),
        (csv(LOG.drop(columns="run")), "--where gen=4"),
        (csv(WIDE.rename(columns={"run": "k"})), "--run k"),
        (csv(WIDE.assign(**{"kind, $x": "a"})), "--ignore '\"kind, $x\"'"),
        (csv(LONG.rename(columns={"algorithm": "Verfahren"})), "--algorithm Verfahren"),
        (csv(LONG.assign(indicator="HV", best=-LONG["best"])), "--maximize"),
        (csv(LONG.assign(indicator="HV")), "--minimize"),
    ],
    ids=lambda item: item if str(item).startswith("--") else "",
)
def test_a_refusal_explains_the_option_that_gives_the_right_order(
    source, flags, save, run, tmp_path
):
    paths = [source] if isinstance(source, Path) else save(source)
    status, said = run(paths)
    assert status == 2 and flags.split()[0] in said
    assert run(paths, flags)[0] == 0
    assert ranked(tmp_path)[:2] == ORDER[:2]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (LAYOUTS / "sheet_per_statistic.xlsx", {}, "'mean', 'std' are statistics"),
        (LAYOUTS / "two_metrics.csv", {}, r"(?s)'IndicatorName' varies .*\('IGD', 'HV'\).*where="),
        (LAYOUTS / "jmetal.csv", {"where": {"IndicatorName": "IDG"}}, "did you mean 'IGD'"),
        (LAYOUTS / "jmetal.csv", {"ignore": "Time"}, "unknown column 'Time'"),
        (LAYOUTS / "jmetal.csv", {"run": "Problem", "problem": "Problem"}, "'Problem' twice"),
        (LAYOUTS / "jmetal.csv", {"columns": "problem"}, "did you mean 'problems'"),
        ("problem,,A\nF1,1,2\n", {}, "column 2 needs a heading"),
        (csv(MEANS.add_suffix(" mean").join(MEANS.add_suffix(" std"))), {}, "not an algorithm's"),
        ("trial_1,trial_2\n3,4\n2,1\n", {}, "none names the algorithm or the problem"),
        ("problem Grey Wolf\nF1 2.5\nF2 3.5\n", {}, "has a name a space in it"),
        ({"A_1_10.txt": "3 4\n5 1\n2 6\n"}, {}, "rises in row 2.*columns=.* runs"),
        ({"A.txt": "3 4\n2 1\n"}, {}, "Algorithm_function_D"),
        ({"A.csv": "problem,best\nF1,101\n", "B.csv": "problem,error\nF1,2\n"}, {}, "only errors"),
    ],
    ids=range(13),
)
def test_other_refusals_name_their_cause(source, options, cause, save):
    with pytest.raises(ValueError, match=cause):
        mkoa.read_results(source if isinstance(source, Path) else save(source), **options)


def test_values_never_meet_errors(run, save, tmp_path):
    runs = mkoa.read_results(files("best_and_error"))
    assert "best" not in runs and list(mkoa.compare(runs).wins().loc["Heron"]) == [2, 0, 0]
    paths = save({"A.csv": "problem,best\nF1,3\n", "B.csv": "problem,error\nF1,2\n"})
    assert "--floor 1e-8" in run(paths)[1]
    assert run(paths, "--floor 1e-8")[0] == 0 and ranked(tmp_path) == ["B", "A"]


def test_columns_that_describe_the_problem(run, tmp_path):
    said = run(files("descriptor_columns.csv"))[1]
    assert "algorithm: the headings 'Nodes', 'Density', 'Otter'" in said
    assert re.search(r"may describe the problem: 'Nodes' \('500'.*'Density' \('0.1'", said)
    said = run(files("descriptor_columns.csv"), "--problem Nodes,Density")[1]
    assert ranked(tmp_path) == ORDER and "Problems: 3 ('Nodes = 500, Density = 0.1'" in said
    assert "problem:   &#x27;Nodes&#x27;" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_maximize_turns_ranks_tests_and_bold_round(run, tmp_path):
    assert "More is better" in run(files("accuracy.csv"), "--maximize")[1]
    assert ranked(tmp_path) == ORDER
    assert list(pd.read_csv(tmp_path / "tables" / "compare_wins.csv")["wins"]) == [3, 3]
    latex = (tmp_path / "tables" / "compare_summary.tex").read_text(encoding="utf-8")
    assert r"max & \textbf{0.8900} & 0.7900" in latex
    assert run(files("accuracy.csv"), "--maximize --floor 1e-8")[0] == 2


def test_minus_infinity_wins_only_where_less_is_better(run, save, tmp_path):
    paths = save("A,B,C\n-Inf,2,-Inf\n5,3,Inf\n")
    assert order(mkoa.read_results(paths)) == ["A", "B", "C"]  # C has a failed run
    assert run(paths)[0] == 2
    assert "-Inf beat all others: 2" in run(paths, "--minimize")[1]
    assert ranked(tmp_path) == ["A", "B", "C"]
    assert "-Inf count as failed runs" in run(paths, "--maximize")[1]
    assert ranked(tmp_path)[0] == "B"


def test_too_many_values_are_refused_before_they_are_read(save, monkeypatch):
    def filled(rows, real=sheets._filled):
        rows = list(rows)
        assert len(rows) < 10_000
        return real(rows)

    monkeypatch.setattr(sheets, "_filled", filled)
    paths = save("problem,A,B,C,D,E,F,G,H,I,J\n" + ("F1" + ",1.5" * 10 + "\n") * 110_000)
    started = time.process_time()
    with pytest.raises(ValueError, match="over the limit of 1,000,000 values"):
        mkoa.read_results(paths)
    assert time.process_time() - started < 5
