"""Which files stay when several runs write to one folder."""

import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from matplotlib.figure import Figure

from mkoa.study import Draft, Output, records

RUNS = pd.DataFrame({"algorithm": ["KOA"], "problem": ["F1"], "best": [1.0]})


def run(folder, *names, notebook="a", trial=False, value=1.0):
    """A table, a figure and a record for each name."""
    output = Output(folder, trial=trial, notebook=notebook)
    for name in names:
        output.record(RUNS.assign(best=value), name, {})
        output.table(pd.Series([value]), name, show=False)
        output.figure(Figure((value / 2, 0.2)), name)
    return output


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and ".written" not in path.parts]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def stems(folder, kind):
    return sorted({path.stem for path in (folder / kind).glob("*")})


def test_only_the_latest_runs_tables_and_figures_stay_with_all_real_records(tmp_path):
    run(tmp_path, "other", notebook="b")
    run(tmp_path, "both", "old")
    for name in ("tables/mine.csv", "figures/mine.png", "store/x.parquet"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("mine")
    run(tmp_path, "both", "new", value=2.0)
    for kind in ("tables", "figures"):
        assert stems(tmp_path, kind) == ["both", "mine", "new", "other"]
    assert stems(tmp_path, "runs") == ["both", "new", "old", "other"]
    assert stems(tmp_path, "store") == ["x"] and len(stems(tmp_path, ".written")) == 2
    assert not (tmp_path / "edited").exists()


@pytest.mark.parametrize("trial", [False, True])
def test_a_trial_leaves_nothing_to_the_next_run(tmp_path, trial):
    run(tmp_path, "old", trial=True)
    assert run(tmp_path, "new", trial=trial).folder == tmp_path
    assert [stems(tmp_path, kind) for kind in ("tables", "figures", "runs")] == [["new"]] * 3


def test_a_run_without_a_result_or_without_a_name_removes_nothing(tmp_path):
    run(tmp_path, "x")
    run(tmp_path)
    run(tmp_path, "y", notebook=None)
    run(tmp_path, "z", notebook=None)
    assert stems(tmp_path, "tables") == ["x", "y", "z"]


@pytest.mark.parametrize("real", ["a", "b", None])  # None keeps no list, like earlier releases
@pytest.mark.parametrize("trial", ["a", None])
@pytest.mark.parametrize("kind", ["tables", "figures", "runs"])
def test_a_trial_makes_way_for_any_file_of_a_real_run(tmp_path, capsys, real, trial, kind):
    run(tmp_path, "x", notebook=real)
    for name in contents(tmp_path):
        if not name.startswith(kind):
            (tmp_path / name).unlink()
    before = contents(tmp_path)
    for _ in range(2):
        output = run(tmp_path, "x", notebook=trial, trial=True, value=2.0)
        assert output.folder == tmp_path / "trial" and output.store == tmp_path / "store"
        assert capsys.readouterr().out.count("writes to its subfolder `trial`") == 1
    assert {k: v for k, v in contents(tmp_path).items() if not k.startswith("trial/")} == before


@pytest.mark.parametrize("notebook", ["a", None])
def test_other_trials_and_own_files_are_no_reason_to_make_way(tmp_path, notebook):
    run(tmp_path, "x", notebook=None, trial=True)
    for name in ("tables/mine.csv", "tables/notes.tex", "figures/mine.png", "runs/mine.csv"):
        (tmp_path / name).write_text("mine")
    assert run(tmp_path, "x", "x", notebook=notebook, trial=True).folder == tmp_path


def test_a_trial_makes_way_for_a_real_run_that_began_later(tmp_path):
    trial = run(tmp_path, "x", trial=True)
    run(tmp_path, "x", value=2.0)
    before = contents(tmp_path)
    trial.record(RUNS, "x", {})
    trial.table(pd.Series([1.0]), "x", show=False)
    assert before.items() < contents(tmp_path).items() and trial.folder == tmp_path / "trial"


def test_a_trial_that_makes_way_still_removes_its_earlier_trial(tmp_path):
    run(tmp_path, "x", trial=True)
    run(tmp_path, "other", notebook="b")
    run(tmp_path, "x", trial=True)
    assert stems(tmp_path, "tables") == stems(tmp_path, "runs") == ["other"]


@pytest.mark.parametrize("trial", [False, True])
def test_a_real_record_stays_even_if_it_equals_a_trials(tmp_path, trial):
    run(tmp_path, "x", trial=True)
    run(tmp_path, "x", notebook=None)
    run(tmp_path, "y", trial=trial)
    assert "trial" not in records.read_record("x", tmp_path / "runs")[1]
    assert not trial or (tmp_path / "tables" / "x.csv").exists()


def test_an_edited_file_is_never_lost(tmp_path):
    run(tmp_path, "x")
    (tmp_path / "tables" / "x.tex").write_text("my edit")
    run(tmp_path, "y")
    assert contents(tmp_path)["tables/x.tex"] == b"my edit"
    assert "tables/x.csv" not in contents(tmp_path)
    run(tmp_path, "x")
    assert list(contents(tmp_path / "edited").values()) == [b"my edit"]
    assert b"tabular" in contents(tmp_path)["tables/x.tex"]


def test_a_file_that_another_notebook_also_wrote_stays(tmp_path):
    run(tmp_path, "x")
    run(tmp_path, "x", notebook="b")
    run(tmp_path, "y")
    assert stems(tmp_path, "tables") == ["x", "y"]


def test_a_job_that_is_still_writing_keeps_its_files(tmp_path):
    first = run(tmp_path, "x")
    second = run(tmp_path)
    first.table(pd.Series([1]), "y", show=False)
    second.table(pd.Series([1]), "z", show=False)
    assert stems(tmp_path, "tables") == ["x", "y", "z"]
    run(tmp_path, "last")
    assert stems(tmp_path, "tables") == ["last"]


def test_jobs_at_the_same_time_lose_no_entry(tmp_path):
    run(tmp_path, "old")
    jobs = [Output(tmp_path, notebook="a") for _ in range(4)]

    def work(job):
        for k in range(10):
            jobs[job]._write({f"tables/{job}_{k}.tex": "own", "tables/shared.tex": f"{job} {k}"})

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert len(stems(tmp_path, "tables")) == 41 and not (tmp_path / "edited").exists()
    run(tmp_path, "last")
    assert stems(tmp_path, "tables") == ["last"]


def test_a_skeleton_never_stands_over_another_runs_tables(tmp_path):
    def start(trial):
        draft = Draft(Output(tmp_path, trial=trial, notebook="a"), "T", about=lambda: 1)
        draft.section(f"Trial: {trial}")
        draft.table(pd.Series([1]), "x", "")
        return draft

    real = start(False)
    real.section("More")
    real.table(pd.Series([1]), "more", "")
    text = real.write().read_text()
    assert start(True).write() == tmp_path / "trial" / "skeleton.tex"
    assert (tmp_path / "skeleton.tex").read_text() == text
    again = start(False)
    assert not (tmp_path / "skeleton.tex").exists()
    assert "more.tex" in text and "more.tex" not in again.write().read_text()


def list_file(folder, files, **changes):
    note = {"format": 1, "notebook": "a", "trial": True, "files": files} | changes
    (folder / ".written").mkdir(parents=True, exist_ok=True)
    (folder / ".written" / "0.json").write_text(json.dumps(note))


DIGEST = hashlib.sha256(b"mine").hexdigest()


@pytest.mark.parametrize(
    ("name", "removed"),
    [
        ("tables/x", True),
        ("../x", False),
        ("tables/../../x", False),
        ("{outside}/x", False),
        ("figures/x", False),  # a link to the folder outside
        ("store/x", False),
        ("tables/../store/x", False),
        ("notes.txt", False),
    ],
)
def test_a_list_cannot_remove_what_no_run_writes(tmp_path, name, removed):
    out = tmp_path / "out"
    name = name.format(outside=tmp_path)
    list_file(out, [[name, DIGEST]])
    (out / "tables").mkdir()
    (out / "store").mkdir()
    (out / "figures").symlink_to(tmp_path)
    (out / name).write_text("mine")
    Output(out, notebook="a").table(pd.Series([1]), "new", show=False)
    assert (out / name).exists() != removed


@pytest.mark.parametrize(
    "changes",
    [{"format": 2}, {"files": 3}, {"files": [[1, 2]]}, {"files": [["tables/\0", ""]]}, None],
)
def test_a_damaged_or_newer_list_is_ignored(tmp_path, changes):
    list_file(tmp_path, **{"files": [["tables/x", DIGEST]]} | (changes or {}))
    if changes is None:
        (tmp_path / ".written" / "0.json").write_bytes(b'{"format": \xff')
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "x").write_text("mine")
    run(tmp_path, "new")
    assert stems(tmp_path, "tables") == ["new", "x"]
