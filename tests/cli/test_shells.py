"""`mkoa compare` under other shells and locales."""

from types import SimpleNamespace

import pandas as pd
import pytest
from command_tools import ASCII, page, run

from mkoa.cli.main import main
from mkoa.readers.options import Options


@pytest.mark.full
def test_compare_under_an_ascii_locale(tmp_path):
    (tmp_path / "μ.csv").write_text("Évolution,B\n1,2\n3,4\n", encoding="utf-8")
    done = run("compare", "μ.csv", "--reference", "Évolution", cwd=tmp_path, **ASCII)
    assert (done.returncode, done.stderr) == (0, b"")
    report = page(tmp_path / "results" / "compare" / "report.html")
    assert {"Évolution", "μ"} <= {cell.get_text() for cell in report.find_all("th")}


def test_compare_expands_wildcards_for_a_shell_that_does_not(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("A", "B"):
        rows = f"algorithm,problem,best\n{name},F1,1\n{name},F1,2\n"
        (tmp_path / f"[1] {name}.csv").write_text(rows, encoding="utf-8")
    assert main(["compare", "[1] *.csv"]) == 0
    assert set(pd.read_csv("results/compare/tables/compare_ranks.csv").iloc[:, 0]) == {"A", "B"}
    assert main(["compare", "*.xlsx"]) == 2
    assert "*.xlsx: No such file" in capsys.readouterr().err


@pytest.mark.parametrize(("system", "quoted"), [("linux", "'a b'"), ("win32", '"a b"')])
def test_the_released_spell_quotes_for_the_users_shell(system, quoted, monkeypatch):
    monkeypatch.setattr("mkoa._retired.frozen.functions.sys", SimpleNamespace(platform=system))
    spelled = [Options(shell=True).spell("value", text) for text in ("a b", "ab")]
    assert spelled == [f"--value {quoted}", "--value ab"]
