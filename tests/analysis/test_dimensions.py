"""Runs of one function at two dimensions are runs on two problems."""

import json

import pandas as pd
import pytest

import mkoa
from mkoa.study import Output

BOTH = ["F5 (D = 10)", "F5 (D = 30)"]


def runs_at(dim, seed=0):
    problems = {
        "F5": mkoa.problem("cec2017", 5, dim),
        "spring": mkoa.problem("engineering", "spring"),
    }
    return mkoa.experiment(["koa", "de"], problems, runs=2, seed=seed, max_evals=60, workers=1)


@pytest.mark.parametrize("seed", [0, 1])
def test_tables_of_runs(seed):
    small, large = (t.query("problem == 'F5'") for t in (runs_at(10), runs_at(30, seed)))
    with_column = pd.concat([small.assign(dim=10), large.assign(dim=30)]).drop(columns="x")
    for table in (pd.concat([small, large]), with_column):
        means = mkoa.compare(table).means()
        assert list(means.index) == BOTH
        assert means.loc[BOTH[1], "koa"] == pytest.approx(large["error"][:2].mean())
    assert list(mkoa.compare(small.assign(dim=10)).means().index) == ["F5"]


def test_without_a_sign_of_the_dimension_the_refusal_names_it():
    with pytest.raises(ValueError, match="'koa' on 'F5'.*dimension"):
        mkoa.compare(pd.concat([runs_at(10), runs_at(30)]).drop(columns="x"))


@pytest.mark.parametrize("settings", [{}, {"dim": 0}, {"protocol": {"dim": 0}}])
def test_records_in_files_with_the_notes_of_any_release(settings, tmp_path):
    for dim in (10, 30):
        Output(tmp_path / f"d{dim}").record(
            runs_at(dim, seed=dim).query("problem == 'F5'"), "a", {}
        )
        path = tmp_path / f"d{dim}" / "runs" / "a.json"
        if settings:  # an earlier release's note
            note = json.loads(path.read_text()) | {"settings": settings, "dims": {}}
            path.write_text(json.dumps(note).replace('"dim": 0', f'"dim": {dim}'))
    table = mkoa.read_results(sorted(tmp_path.glob("*/runs/a.csv")))
    assert list(mkoa.compare(table).means().index) == BOTH


@pytest.mark.parametrize(
    "note", ["", "[1]", '{"format": 1, "versions": {"mkoa": 1}, "settings": 3}']
)
def test_any_other_file_beside_a_record_is_passed_over(note, tmp_path):
    Output(tmp_path).record(runs_at(10), "a", {})
    (tmp_path / "runs" / "a.json").write_text(note)
    assert set(mkoa.read_results(tmp_path / "runs" / "a.csv")["problem"]) == {"F5", "spring"}
