"""The store keeps every finished run, and only missing runs are made."""

import errno
import subprocess
import sys
import threading
from types import SimpleNamespace

import pandas as pd
import pyarrow.parquet as pq
import pytest
from notebook_tools import assert_same_runs
from small_experiments import BOX, from_cell, small

import mkoa
from mkoa.methods import equations


def test_only_the_missing_runs_are_made(tmp_path, counted):
    problem, calls = counted
    small(problem, runs=20, store=tmp_path)
    table = small(problem, {"renamed": "koa"}, runs=30, store=tmp_path)
    assert len(calls) == 30 * 90 + 6  # two points each of three stored runs are checked
    assert_same_runs(table, small(problem, {"renamed": "koa"}, runs=30))


@pytest.mark.parametrize(
    "change",
    [{"max_iter": 3}, {"pop_size": 9}, {"seed": 1}, {"algorithms": {"koa": ("koa", {"mu0": 9})}}],
    ids=str,
)
def test_a_changed_setting_is_run_again(tmp_path, counted, change):
    problem, calls = counted
    small(problem, store=tmp_path)
    calls.clear()
    assert small(problem, store=tmp_path, **change).nfev.sum() == len(calls)


def test_an_edited_objective_is_run_again(tmp_path):
    for k in (1, 2):
        problem = mkoa.Problem(from_cell(f"def f(x): return {k}.0")["f"], BOX)
        assert (small(problem, store=tmp_path).best == k).all()


@pytest.mark.full
@pytest.mark.filterwarnings("ignore:gravity has been replaced")
def test_an_equation_replaced_in_a_notebook_is_the_one_that_runs(tmp_path, monkeypatch):
    problem = mkoa.problem("cec2017", 5, 10)
    before = small(problem, ["koa", "koa1"], store=tmp_path)
    monkeypatch.setattr(equations, "gravity", lambda *arguments: 0.0)
    here = small(problem, ["koa", "koa1"])
    with pytest.warns(UserWarning, match="other code"):
        assert_same_runs(small(problem, ["koa", "koa1"], workers=2, store=tmp_path), here)
    assert (here.best != before.best).any()


def test_an_opaque_objective_is_not_stored(tmp_path):
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="not stored: they use an object of type lock"):
        assert len(small(mkoa.Problem(lambda x: lock.locked(), BOX), store=tmp_path)) == 3
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("damage", ["truncated", "empty", "foreign table", "newer format"])
def test_an_unusable_file_is_named_and_left_alone(tmp_path, counted, damage):
    problem, calls = counted
    whole = small(problem, store=tmp_path)
    victim = next(tmp_path.iterdir())
    if damage == "foreign table":
        pd.DataFrame({"best": [0.0]}).to_parquet(victim)
    elif damage == "newer format":
        pq.write_table(pq.read_table(victim).replace_schema_metadata({"mkoa_format": "99"}), victim)
    else:
        victim.write_bytes(victim.read_bytes()[: 200 if damage == "truncated" else 0])
    (tmp_path / "notes.txt").write_text("mine")
    content = victim.read_bytes()
    with pytest.warns(UserWarning) as caught:
        assert_same_runs(small(problem, store=tmp_path), whole)
    messages = " ".join(str(warning.message) for warning in caught)
    assert victim.name in messages and "notes.txt" in messages
    assert victim.read_bytes() == content and len(calls) == 4 * 90 + 4


def test_a_full_disk_loses_nothing_that_was_written(tmp_path, counted, monkeypatch):
    problem, calls = counted
    write = pq.write_table

    def write_until_full(table, file, **options):
        if len(calls) > 2 * 90:
            file.write(b"PAR1")
            raise OSError(errno.ENOSPC, "No space left on device")
        write(table, file, **options)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(pq, "write_table", write_until_full)
        small(problem, store=tmp_path)
    assert len(list(tmp_path.iterdir())) == 2
    resumed = small(problem, store=tmp_path)
    assert len(calls) == 4 * 90 + 4
    assert_same_runs(resumed, small(problem))


def test_a_failing_run_is_named_and_the_finished_ones_are_kept(tmp_path, counted):
    broken = mkoa.Problem(lambda x: 1 / 0, BOX, name="broken")
    seed = small(counted[0]).seed[0]
    with pytest.raises(RuntimeError, match=f"'koa' on problem 'broken' with seed {seed}.*ZeroDiv"):
        small([counted[0], broken], store=tmp_path)
    assert len(mkoa.read_store(tmp_path)) == 3


KILLED = """
import os, sys, mkoa
def bowl(x):
    with open("calls", "a") as log:
        log.write(".")
    if os.path.getsize("calls") == 400:
        os.kill(os.getpid(), 9)
    return x @ x
problem = mkoa.Problem(bowl, [(-5, 5)] * 2)
mkoa.experiment("koa", problem, runs=6, max_iter=2, workers=1, store="store").to_parquet("table")
"""


@pytest.mark.full
def test_after_kill_9_only_unfinished_work_is_repeated(tmp_path, counted):
    codes = [subprocess.run([sys.executable, "-c", KILLED], cwd=tmp_path).returncode for _ in "12"]
    assert codes[0] != 0 and codes[1] == 0
    assert (tmp_path / "calls").stat().st_size == 400 + 6 + 2 * 90  # four runs of 90 had finished
    assert_same_runs(pd.read_parquet(tmp_path / "table"), small(counted[0], runs=6))


def test_each_run_has_its_own_time_and_keeps_it_in_the_store(tmp_path, monkeypatch):
    clock = SimpleNamespace(now=0, perf_counter=lambda: clock.now)
    monkeypatch.setattr("mkoa.experiments._tasks.time", clock)

    def a_second_a_point(x):
        clock.now += 1
        return x @ x

    runs = small(mkoa.Problem(a_second_a_point, BOX), ["koa", "mkoa"])
    times = mkoa.compare(runs, value="seconds").means()
    assert times.loc["a_second_a_point"].to_dict() == {"koa": 90, "mkoa": 152}
    monkeypatch.undo()
    made, reused = (small(mkoa.problem("cec2017", 1, 10), store=tmp_path) for _ in range(2))
    assert (made["seconds"] > 0).all() and list(made["seconds"]) == list(reused["seconds"])
