"""A released algorithm draws the same random numbers in the same order."""

import pickle

import numpy as np
import pytest
from pinned_releases import FOLDER, entries, pinned

import mkoa

SHORT_RUNS = {
    f"{release} {run['method']} {run['options']}": run
    for release, runs in pinned("short_runs").items()
    for run in runs
}


def tilted_bowl(x):
    return ((x - np.arange(4)) ** 2).sum() + x[0] * x[1]


@pytest.mark.parametrize("run", SHORT_RUNS.values(), ids=SHORT_RUNS)
def test_a_released_algorithm_makes_the_same_short_run(run):
    values = []

    def objective(x):
        values.append(tilted_bowl(x))
        return values[-1]

    settings = {name: run[name] for name in ("method", "options", "max_iter")}
    result = mkoa.minimize(objective, [(-5, 7)] * 4, seed=1, pop_size=12, **settings)
    assert result.nfev == run["nfev"]
    assert [sum(values), *result.x] == pytest.approx([run["total"], *run["x"]], rel=1e-7)


@pytest.mark.parametrize(("release", "name"), entries("optimizers"))
def test_a_saved_optimizer_goes_on_with_the_same_points(release, name):
    optimizer = pickle.loads((FOLDER / release / "optimizers" / f"{name}.pickle").read_bytes())
    for expected in pinned("optimizers")[release][name]:
        np.testing.assert_allclose(optimizer.ask(), expected, rtol=1e-7)
        optimizer.tell([tilted_bowl(x) for x in optimizer.ask()])
    assert optimizer.done
