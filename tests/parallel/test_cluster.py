"""An experiment on a Dask cluster."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest
from notebook_tools import assert_same_runs

import mkoa

pytestmark = pytest.mark.full


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, each in a folder of its own."""
    from distributed import Client

    processes = []

    def start(*arguments):
        folder = tmp_path / f"process{len(processes)}"
        folder.mkdir()
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        card = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        with Client(scheduler_file=str(card), timeout=120, set_as_default=False) as client:
            address = json.loads(card.read_text())["address"]
            for _ in range(2):
                start("worker", address, "--nthreads", "1", "--no-nanny")
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.filterwarnings("error:the workers see other code")
def test_a_cluster_gives_the_local_table_even_when_a_worker_is_killed(cluster, tmp_path):
    address, workers = cluster
    victim = workers[0].pid

    def fatal_bowl(x):
        import os

        time.sleep(0.001)
        if os.getpid() == victim:
            os.kill(victim, 9)
        return x @ x

    settings = {"algorithms": ["mkoa", "gwo"], "runs": 4, "max_iter": 3}
    problems = [mkoa.problem("cec2017", 5, 10), mkoa.problem("engineering", "spring")]
    for extra in ([], [mkoa.Problem(fatal_bowl, [(-5, 5)] * 2)]):
        remote = mkoa.experiment(
            problems=problems + extra, workers=address, store=tmp_path / "store", **settings
        )
        local = mkoa.experiment(problems=problems + extra, workers=1, **settings)
        assert_same_runs(remote, local, check_exact=True)
    assert workers[0].wait(timeout=10) != 0 and workers[1].poll() is None
    assert len(mkoa.read_store(tmp_path / "store")) == 24


def test_a_run_that_kills_every_worker_gives_the_documented_error(cluster, tmp_path):
    from distributed import Client

    def fatal(x):
        import os

        os.kill(os.getpid(), 9)

    address, _ = cluster
    with Client(address, set_as_default=False) as client:  # by default, Dask tries four workers
        client.run_on_scheduler(
            lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
        )
    problems = [mkoa.Problem(sum, [(0, 1)], name="safe"), mkoa.Problem(fatal, [(0, 1)])]
    settings = {"runs": 1, "max_evals": 5, "store": tmp_path / "store"}
    safe = mkoa.experiment("random", problems[0], workers=1, **settings)
    with pytest.raises(RuntimeError, match="the cluster lost a run") as caught:
        mkoa.experiment("random", problems, workers=address, **settings)
    assert_same_runs(caught.value.mkoa_result, safe)


def test_a_worker_with_threads_gives_the_same_noise_and_a_warning():
    from distributed import LocalCluster

    def noisy(x):
        time.sleep(0.001)  # another thread could draw meanwhile
        return x @ x + np.random.normal()  # noqa: NPY002

    settings = {"problems": mkoa.Problem(noisy, [(-5, 5)] * 2), "runs": 8, "max_iter": 2}
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    threaded = LocalCluster(n_workers=1, threads_per_worker=4, **loopback)
    with threaded, pytest.warns(UserWarning, match="4 threads") as caught:
        remote = mkoa.experiment("koa", workers=threaded.scheduler_address, **settings)
    assert __file__ in [warning.filename for warning in caught]
    assert_same_runs(remote, mkoa.experiment("koa", workers=1, **settings), check_exact=True)
