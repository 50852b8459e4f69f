import errno
import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from notebook_tools import assert_same_runs
from numpy.testing import assert_array_equal

import mkoa
from mkoa.methods import equations
from mkoa.running.fingerprint import fingerprint

DATA = Path(__file__).parent / "releases" / "705afe5"
BOX = [(-5, 5)] * 2


def small(problems, algorithms="koa", **settings):
    return mkoa.experiment(
        algorithms, problems, **{"runs": 3, "max_iter": 2, "workers": 1, **settings}
    )


def from_cell(source):
    """The names that a notebook cell would define."""
    namespace = {"__name__": "__main__", "np": np}
    exec(source, namespace)
    return namespace


@pytest.fixture
def counted():
    calls = []

    def bowl(x):
        calls.append(1)
        return x @ x

    return mkoa.Problem(bowl, BOX), calls


@pytest.mark.filterwarnings("error")
def test_one_seed_gives_one_table_whatever_the_workers_and_the_store(tmp_path):
    cell = from_cell(
        "centre = np.ones(2)\n"
        "class Bowl:\n"
        "    def __call__(self, x): return ((x - centre) ** 2).sum()\n"
        "def darts(search, *, count=1):\n"
        "    for _ in search.iterations(): yield search.sample(count)\n"
    )
    problems = [mkoa.problem("cec2017", 5, 10), mkoa.problem("engineering", "spring")]
    problems.append(mkoa.Problem(cell["Bowl"](), BOX, name="mine"))
    algorithms = {
        "M": "mkoa",
        "small": ("de", {"pop_size": 5}),
        "own": (cell["darts"], {"count": 4}),
    }
    alone = small(problems, algorithms)
    assert alone.groupby("algorithm").nfev.max().to_dict() == {"M": 152, "small": 15, "own": 8}
    assert_same_runs(small(problems, algorithms, workers=2), alone, check_exact=True)
    for workers in (2, 1):
        stored = small(problems, algorithms, workers=workers, store=tmp_path)
        assert_same_runs(stored, alone, check_exact=True)
    assert len(mkoa.read_store(tmp_path)) == len(pd.read_parquet(tmp_path)) == 27
    assert not set(small(problems, algorithms, seed=1).seed) & set(alone.seed)


def test_a_row_is_repeated_by_its_seed_and_holds_a_thinned_history():
    problem = mkoa.problem("cec2017", 5, 10)
    row = small(problem, "mkoa", max_iter=300).iloc[2]
    result = mkoa.minimize(problem, seed=row.seed, max_iter=300)
    assert (row.best, row.error) == (result.fun, result.fun - 500)
    assert_array_equal(row.x, result.x)
    assert 40 < len(row.curve) <= 64 and row.curve_nfev[[0, -1]].tolist() == [30, result.nfev]
    assert_array_equal(row.curve, result.history[np.isin(result.history_nfev, row.curve_nfev)])


def test_an_infeasible_run_never_looks_good():
    table = small(mkoa.Problem(sum, BOX, constraints=lambda x: 1.0))
    assert np.isinf(table.best).all() and (table.maxcv == 1).all()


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


@pytest.mark.parametrize(
    "source",
    [
        "def f(x): return x * {}",
        "k = {}\ndef f(x): return x * k",
        "k = np.zeros(5000); k[2500] = {}\ndef f(x): return x @ k",
        "def g(x): return {}\ndef f(x): return [g(v) for v in x]",
        "def f(x, k={}): return k",
        "def make(k): return lambda x: k\nf = make({})",
        "import functools\nf = functools.partial(max, {})",
        "class A:\n k = {}\n def __call__(self, x): return self.k\nf = A()",
        "class A:\n @staticmethod\n def g(): return {}\ndef f(x): return A.g()",
        "class A:\n def g(self): return self.k\na = A(); a.k = {}; f = a.g",
        "import pandas\nt = pandas.DataFrame(dict(a=[{}]))\ndef f(x): return t.a[0]",
        "import numba\n@numba.njit\ndef f(x): return {}",
        "@np.errstate(all='ignore')\ndef f(x): return {}",
        "f = np.vectorize(lambda x: {})",
        "from scipy.interpolate import CubicSpline\nf = CubicSpline([0, 1], [0, {}])",
        "k = [{}]\ndef f(x):\n k.append(0)\n return k[0]",
    ],
)
def test_the_fingerprint_sees_a_change_and_nothing_else(source):
    first, same, changed = (fingerprint(from_cell(source.format(k))["f"]) for k in (1, 1, 2))
    assert first is not None and first == same != changed


def test_an_edited_objective_is_run_again(tmp_path):
    for k in (1, 2):
        problem = mkoa.Problem(from_cell(f"def f(x): return {k}.0")["f"], BOX)
        assert (small(problem, store=tmp_path).best == k).all()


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
    with pytest.warns(UserWarning, match="not stored"):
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


def test_after_kill_9_only_unfinished_work_is_repeated(tmp_path, counted):
    codes = [subprocess.run([sys.executable, "-c", KILLED], cwd=tmp_path).returncode for _ in "12"]
    assert codes[0] != 0 and codes[1] == 0
    assert (tmp_path / "calls").stat().st_size == 400 + 6 + 2 * 90  # four runs of 90 had finished
    assert_same_runs(pd.read_parquet(tmp_path / "table"), small(counted[0], runs=6))


def test_a_store_of_format_1_opens_whole(tmp_path):
    table = mkoa.read_store(shutil.copytree(DATA / "store", tmp_path / "store"))
    expected = json.loads((DATA / "store.json").read_text())
    assert len(table) == len(expected) == 8
    for row in expected:
        found = table.set_index(["algorithm", "problem", "run"], drop=False).loc[
            row["algorithm"], row["problem"], row["run"]
        ]
        for column, value in row.items():
            assert_array_equal(found[column], value)
    assert table["seconds"].isna().all()
    with pytest.raises(ValueError, match="some runs have no seconds"):
        mkoa.compare(table, value="seconds")


def test_both_formats_share_a_folder(tmp_path):
    store = shutil.copytree(DATA / "store", tmp_path / "store")
    before = {path: path.read_bytes() for path in store.iterdir()}
    made = small(mkoa.problem("cec2017", 1, 10), {"new": "de"}, store=store)
    table = mkoa.read_store(store)
    assert len(table) == 8 + len(made) == len(pd.read_parquet(store))
    assert list(table["seconds"].dropna()) == list(made["seconds"])
    assert all(path.read_bytes() == content for path, content in before.items())


def test_each_run_has_its_own_time_and_keeps_it_in_the_store(tmp_path, monkeypatch):
    clock = SimpleNamespace(now=0, perf_counter=lambda: clock.now)
    monkeypatch.setattr("mkoa.running.tasks.time", clock)

    def a_second_a_point(x):
        clock.now += 1
        return x @ x

    runs = small(mkoa.Problem(a_second_a_point, BOX), ["koa", "mkoa"])
    times = mkoa.compare(runs, value="seconds").means()
    assert times.loc["a_second_a_point"].to_dict() == {"koa": 90, "mkoa": 152}
    monkeypatch.undo()
    made, reused = (small(mkoa.problem("cec2017", 1, 10), store=tmp_path) for _ in range(2))
    assert (made["seconds"] > 0).all() and list(made["seconds"]) == list(reused["seconds"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": ["koa", "mkao"]}, "did you mean 'mkoa'"),
        ({"algorithms": ["koa", "KOA"]}, "2 times"),
        ({"algorithms": []}, "algorithms is empty"),
        ({"algorithms": {"a": "koa", "b": ("koa", {"reading": "x"})}}, "reading"),
        ({"algorithms": ["koa", "de"], "pop_size": 3}, "at least 4"),
        ({"problems": [sum]}, "mkoa.Problem"),
        ({"runs": 0}, "runs"),
        ({"runs": 10**6, "algorithms": ["koa", "de"]}, "over the limit"),
        ({"seed": np.random.default_rng(0)}, "seed"),
        ({"store": __file__}, "store"),
    ],
)
def test_bad_input_is_named_before_any_work(counted, arguments, message):
    problem, calls = counted
    with pytest.raises((ValueError, TypeError), match=message):
        small(**{"problems": problem, **arguments})
    assert not calls


def test_each_run_has_one_blas_thread():
    from threadpoolctl import threadpool_info, threadpool_limits

    def threads(x):
        return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")

    with threadpool_limits(2):  # whatever the environment asks for
        assert threads(None) == 2
        assert small(mkoa.Problem(threads, BOX), max_evals=1, runs=1).best[0] == 1


def test_a_key_does_not_depend_on_the_order_of_imports():
    code = "from mkoa.running.fingerprint import *; print(fingerprint(mkoa.problem('cec2017', 1)))"
    starts = ["import mkoa", "import numba, mkoa; numba.types.Tuple([numba.int8] * 7)"]
    keys = {subprocess.check_output([sys.executable, "-c", f"{start}; {code}"]) for start in starts}
    assert len(keys) == 1 and len(keys.pop().strip()) == 64
