"""The tracer and the other helpers that copies of the first release's lessons use."""

import itertools

import numpy as np
import pandas as pd
import pytest

import mkoa
from mkoa.course import exploration, flat_problem, tracer, whole_run, with_without
from mkoa.course.sky import follow

pytestmark = pytest.mark.full
SMALL = {"seed": 3, "pop_size": 8, "max_iter": 30}


@pytest.fixture(scope="module")
def problem():
    return mkoa.problem("cec2017", 5, dim=10)


@pytest.fixture(scope="module")
def run(problem):
    return tracer.trace(problem, "mkoa", **SMALL)


def test_guides_use_the_two_best_planets():
    planets, values = np.array([[9.0, 0], [0, 3], [0, 0]]), np.array([5.0, 2, 1])
    batch = tracer.Batch("start", 0, planets, values, planets, values, np.empty(3))
    assert exploration.guides(batch) == pytest.approx(np.array([[3, 1], [0, 2], [0, 1]]))


def test_cpu_ratios_divide_by_the_first_job(monkeypatch):
    clock = []
    monkeypatch.setattr(whole_run.time, "process_time", lambda: sum(clock))
    jobs = {"one": lambda: clock.append(0.01), "three": lambda: clock.append(0.03)}
    assert whole_run.cpu_ratios(jobs) == pytest.approx({"one": 1, "three": 3})


def test_verdicts_face_the_right_way():
    base = np.arange(10.0, 20)
    errors = {"KOA": base, "low": base - 10, "high": base + 10, "same": base}
    runs = pd.DataFrame(errors).melt(var_name="algorithm", value_name="error")
    table = with_without.verdicts(runs.assign(problem="F1", nfev=50))
    assert list(table["verdict"]) == ["–", "better", "worse", "unclear"]
    assert list(table["beats KOA"][1:]) == [1, 0, 0.5]
    assert with_without.conclusion(table).splitlines() == [
        "- **low** beats KOA on F1.",
        "- **high** loses to KOA on F1.",
        "- **same** shows no clear difference on F1.",
    ]
    single = runs.groupby("algorithm").head(1).assign(problem="F1", nfev=50)
    assert "too few runs" in with_without.conclusion(with_without.verdicts(single))


@pytest.mark.parametrize("method", ["koa", "koa1", "koa2", "koa3", "koa4", "mkoa"])
def test_tracing_changes_nothing_and_misses_nothing(problem, method):
    watched = tracer.trace(problem, method, **SMALL)
    plain = mkoa.minimize(problem, method=method, **SMALL)
    assert np.array_equal(watched.result.history, plain.history)
    assert np.array_equal(watched.result.x, plain.x)
    assert sum(len(batch.candidates) for batch in watched.batches) == plain.nfev
    assert [batch.values.min() for batch in watched.iteration_starts()] == list(plain.history[:-1])


def test_stages_come_in_the_order_of_algorithm_3(run):
    expected = [(t, stage) for t in range(30) for stage in ("opposition", "moves", "cloud")]
    assert [(batch.iteration, batch.stage) for batch in run.batches] == [(0, "start"), *expected]


def test_kept_candidates_are_those_in_the_next_population(problem, run):
    for batch, following in itertools.pairwise(run.batches):
        assert batch.values == pytest.approx(problem(batch.planets))
        known = np.isin(batch.candidate_values, batch.values) & (batch.stage != "start")
        arrived = np.isin(batch.candidate_values, following.values)
        assert np.array_equal(batch.kept[~known], arrived[~known])


def test_only_the_distance_move_is_credited_with_its_own_signature(run):
    """It leaves some coordinates exactly as they were, which an orbit move all but never does."""
    batches = run.stage("moves")
    unchanged = np.concatenate([(b.candidates == b.planets).mean(axis=1) for b in batches])
    moves = np.concatenate([batch.moves for batch in batches])
    assert unchanged[moves == "distance move"].mean() > 0.3
    assert unchanged[moves == "orbit move"].mean() < 0.15


def test_credit_adds_up_to_the_whole_run(run):
    totals, history = tracer.credit([run]), run.result.history
    by_phase = totals.groupby("phase", sort=False).sum()
    assert list(by_phase["fall"]) == pytest.approx(-np.diff(history[::10]))
    assert list(by_phase["evaluations"]) == [10 * (2 * 8 + 1)] * 3
    assert list(totals.xs("cloud", level="move")["evaluations"]) == [10] * 3
    assert (totals["records"] <= totals["kept"]).all()


def test_tracer_refuses_other_algorithms(problem):
    with pytest.raises(ValueError, match="can be traced, not 'gwo'"):
        tracer.trace(problem, "gwo", **SMALL)


def test_the_recorded_run_is_the_packages():
    problem = mkoa.problem("cec2017", 4, dim=10)
    result = mkoa.minimize(problem, method="koa", seed=3, pop_size=9, max_iter=20)
    suns = [sky.values.min() for sky in follow(problem, 3, 9, 20)]
    np.testing.assert_allclose(suns, result.history[:-1], rtol=1e-9)


def test_a_recorded_run_needs_two_planets():
    with pytest.raises(ValueError, match="pop_size"):
        follow(flat_problem(5), 0, 1, 20)
