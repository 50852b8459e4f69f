"""`mkoa compare`, from files to tables and a report."""

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from scipy.stats import mannwhitneyu

import mkoa
from mkoa._files import DATA
from mkoa.cli.main import main


@pytest.fixture
def compare(tmp_path):
    def compare(rows, *options):
        path = tmp_path / "runs.csv"
        pd.DataFrame(rows, columns=["algorithm", "problem", "best"]).to_csv(path, index=False)
        return main(["compare", str(path), "--out", str(tmp_path), *options])

    return compare


def table(folder, name, levels=1):
    return pd.read_csv(folder / "tables" / f"compare_{name}.csv", index_col=list(range(levels)))


def test_tables_match_a_hand_calculation(compare, tmp_path, capsys):
    starts = {"GWO": 200, "MKOA": 100, "DE": 0}
    rows = [(a, f, s + k) for a, s in starts.items() for f in ("F1", "F3") for k in range(20)]
    assert compare([*rows, ("GWO", "F4", 1)]) == 0
    summary = table(tmp_path, "summary", 2)
    assert list(summary.loc["F1", "MKOA"]) == pytest.approx([100, 109.5, 35**0.5])
    assert table(tmp_path, "ranks")["mean rank"].to_dict() == {"DE": 1, "MKOA": 2, "GWO": 3}
    assert table(tmp_path, "p_values").to_numpy() == pytest.approx(6.80e-8, rel=1e-3)
    wins = table(tmp_path, "wins")[["wins", "ties", "losses"]]
    assert wins.T.to_dict("list") == {"GWO": [2, 0, 0], "DE": [0, 0, 2]}
    assert "Not ranked, as some algorithm has no run there: F4." in capsys.readouterr().out

    assert compare([("A", "F1", 1), ("B", "F1", 2)]) == 0
    assert "No tests: they need two runs" in capsys.readouterr().out
    assert not (tmp_path / "tables" / "compare_p_values.csv").exists()


def test_names_stay_text_everywhere(compare, tmp_path):
    names = ["=1+1", "a_b&c", "<b>", r"$\oops$"]
    rows = [(name, "<i>", k + run) for k, name in enumerate(names) for run in (0.1, 0.2)]
    assert compare(rows, "--reference", "<B>") == 0
    assert list(table(tmp_path, "summary", 2)) == ["'=1+1", *names[1:]]
    latex = (tmp_path / "tables" / "compare_summary.tex").read_text(encoding="utf-8")
    assert r"a\_b\&c" in latex and r"\textless{}b\textgreater{}" in latex
    page = BeautifulSoup((tmp_path / "report.html").read_bytes(), "html.parser")
    assert {*names, "<i>"} <= {cell.get_text() for cell in page.find_all("th")}
    assert "<b> against the others" in page.get_text() and not page.find_all("i")
    assert [image["src"][:14] for image in page.find_all("img")] == ["data:image/png"] * 2
    assert all(len(image["alt"].split()) > 3 for image in page.find_all("img"))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([("A", "F1", 1)], "No tests"),
        ([("A", "F1", 1), ("B", "F3", 1)], "Not ranked"),
        ([(name, "F1", float("inf")) for name in "AABB"], "failed runs, and rank last: 4"),
    ],
)
def test_thin_results_still_give_a_report(compare, tmp_path, capsys, rows, said):
    assert compare(rows) == 0
    assert said in capsys.readouterr().out
    assert said in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_unknown_reference_gets_a_suggestion(compare, capsys):
    assert compare([("MKOA", "F1", 1)], "--reference", "MKAO") == 2
    assert "did you mean 'MKOA'" in capsys.readouterr().err


def wins_by_scipy(runs, ours, theirs, floor):
    counts = [0, 0, 0]
    for _, rows in runs.groupby("problem"):
        errors = rows["error"].clip(floor).round(10)  # later digits are those of rounding here
        a, b = (errors[rows["algorithm"] == name] for name in (ours, theirs))
        test = mannwhitneyu(a, b, method="asymptotic")
        counts[1 if not test.pvalue < 0.05 else 2 * int(test.statistic > len(a) * len(b) / 2)] += 1
    return counts


@pytest.mark.parametrize(
    ("flag", "floor", "known"), [([], 1e-8, [4, 8, 0]), (["--floor", "none"], None, [4, 8, 0])]
)
def test_the_command_the_function_and_scipy_agree(tmp_path, flag, floor, known):
    path = DATA / "runs" / "plus_unseen_cec2022_d10.csv"
    runs = pd.read_csv(path)
    assert main(["compare", str(path), "--out", str(tmp_path), "--reference=MKOA-plus", *flag]) == 0
    field = mkoa.compare(runs, "MKOA-plus", floor=floor)
    assert list(field.wins().loc["MKOA"]) == known
    for rival, counts in table(tmp_path, "wins").iloc[:, :3].iterrows():
        expected = wins_by_scipy(runs, "MKOA-plus", rival, floor)
        assert list(counts) == list(field.wins().loc[rival]) == expected
    assert table(tmp_path, "ranks")["mean rank"].to_dict() == pytest.approx(field.ranks().to_dict())


def test_plain_values_get_a_floor_only_when_asked(compare, tmp_path, capsys):
    rows = [
        (name, "F1", size * k)
        for name, size in {"A": 1e-20, "B": 1e-10}.items()
        for k in (1, 2, 3, 4)
    ]
    for flag, expected in ([], [1, 0, 0]), (["--floor", "1e-8"], [0, 1, 0]):
        assert compare(rows, *flag) == 0
        assert list(table(tmp_path, "wins").iloc[0, :3]) == expected
    assert compare([*rows, ("A", "F1", -5)], "--floor", "1e-8") == 2
    assert compare(rows, "--floor", "low") == 2
    errors = capsys.readouterr().err
    assert "--floor needs errors" in errors and "--floor must be a number" in errors


@pytest.mark.parametrize("error", ["0", "none", "{k}"])
def test_a_column_of_errors_that_are_something_else_is_ignored(tmp_path, error):
    lines = [f"{'AB'[k // 4]},F1,{k * k},{error.format(k=9 - k)}" for k in range(8)]
    (tmp_path / "runs.csv").write_text("\n".join(["algorithm,problem,best,error", *lines]))
    assert main(["compare", str(tmp_path / "runs.csv"), "--out", str(tmp_path)]) == 0
    assert table(tmp_path, "wins").loc["B", "wins"] == 1


def test_too_few_runs_are_remarked_on(compare, tmp_path, capsys):
    assert compare([(name, "F1", k + 9 * (name == "B")) for name in "AB" for k in range(3)]) == 0
    assert "needs at least 4 runs" in capsys.readouterr().out
    assert "needs at least 4 runs" in (tmp_path / "report.html").read_text(encoding="utf-8")
