"""`target` and `max_time` of `minimize`. The clock is a fake one, which evaluations move."""

from types import SimpleNamespace

import numpy as np
import pytest

import mkoa

BOX = [(-5, 5)] * 2
every_method = pytest.mark.parametrize("method", mkoa.algorithms())


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


@pytest.fixture
def slow_bowl(monkeypatch):
    """Each call takes a second."""
    calls = []
    monkeypatch.setattr(
        "mkoa.running._stopping.time", SimpleNamespace(perf_counter=lambda: len(calls))
    )

    def fun(x):
        calls.append(x)
        return bowl(x)

    return fun


@every_method
def test_a_target_ends_the_same_run_at_the_first_batch_that_meets_it(method):
    batches = []

    def logged(x):
        batches.append(bowl(x))
        return batches[-1]

    settings = {"method": method, "seed": 0, "max_evals": 3000, "vectorized": True}
    whole = mkoa.minimize(logged, BOX, **settings)
    goal = next(batch.min() for batch in batches if batch.min() < batches[0].min())
    needed = batches[: 1 + next(k for k, batch in enumerate(batches) if batch.min() <= goal)]
    result = mkoa.minimize(bowl, BOX, target=goal, **settings)
    assert result.success and result.fun == goal and "Reached the target" in result.message
    assert result.nfev == sum(map(len, needed)) == result.history_nfev[-1] < whole.nfev


@every_method
def test_max_time_ends_a_run_inside_a_batch(method, slow_bowl):
    result = mkoa.minimize(slow_bowl, BOX, method=method, seed=0, max_time=71.5, polish=True)
    assert result.nfev == 72 and result.fun == bowl(result.x)
    assert result.success and "Reached max_time, 71.5 s" in result.message


def test_max_time_with_noise_a_batch_or_a_map(slow_bowl):
    assert mkoa.minimize(lambda x, rng: slow_bowl(x), BOX, max_time=4).nfev == 4
    assert mkoa.minimize(slow_bowl, BOX, max_time=1, vectorized=True).nfev == 30
    assert mkoa.minimize(slow_bowl, BOX, max_time=1, workers=lambda *job: map(*job)).nfev == 30


def test_a_goal_holds_on_our_own_suites_and_on_the_real_clock():
    problem = mkoa.problem("cec2017", 5, 10)
    assert "max_time" in mkoa.minimize(problem, max_evals=1e7, max_time=0.01).message
    result = mkoa.minimize(problem, target=600, seed=0)
    assert result.success and result.fun <= 600 < result.history[0] and result.nfev < 30530


def test_a_missed_target_is_no_success(slow_bowl):
    result = mkoa.minimize(bowl, BOX, target=-1, max_iter=3)
    assert not result.success
    assert result.message == "The target, -1.0, was not reached. Reached max_iter."
    late = mkoa.minimize(slow_bowl, BOX, target=-1, max_time=5)
    assert not late.success and "not reached. Reached max_time" in late.message


def test_only_a_feasible_point_meets_a_target():
    result = mkoa.minimize(bowl, BOX, constraints=lambda x: 3 - x[0], target=3.9, max_iter=20)
    assert result.fun >= 4 and not result.success and result.nit == 20
    nothing = mkoa.minimize(bowl, BOX, constraints=lambda x: 1.0, target=100, max_iter=2)
    assert not nothing.success and nothing.nit == 2
    assert not mkoa.minimize(lambda x: np.nan, BOX, target=100, max_iter=2).success


def test_a_target_ends_or_spares_the_polish():
    settings = {"method": "random", "polish": True, "max_evals": 1000, "seed": 0}
    whole = mkoa.minimize(bowl, BOX, **settings)
    polished = mkoa.minimize(bowl, BOX, target=1e-9, **settings)
    assert polished.success and 900 < polished.nfev < whole.nfev
    assert mkoa.minimize(bowl, BOX, target=50, **settings).nfev == 30


def test_workers_do_not_change_where_a_target_is_met():
    one, two = (mkoa.minimize(bowl, BOX, target=0.01, seed=0, workers=n) for n in (1, 2))
    assert (one.nfev, one.fun) == (two.nfev, two.fun)


def test_the_message_says_why_a_run_ended():
    def once(search):
        yield search.sample()

    assert mkoa.minimize(bowl, BOX, max_iter=2).message.endswith("Reached max_iter.")
    for method in ("mkoa", "scipy-de"):
        assert "is spent" in mkoa.minimize(bowl, BOX, method=method, max_evals=99).message
    assert "ended by itself" in mkoa.minimize(bowl, BOX, method=once).message
    stopped = mkoa.minimize(bowl, BOX, target=-1, callback=lambda x: True)
    assert not stopped.success and "the callback" in stopped.message


@pytest.mark.parametrize(
    "bad",
    [{"target": np.nan}, {"target": "0"}, {"max_time": 0}, {"max_time": -1}, {"max_time": True}],
)
def test_a_bad_goal_is_refused(bad):
    with pytest.raises((TypeError, ValueError), match=next(iter(bad))):
        mkoa.minimize(bowl, BOX, **bad)


def test_the_result_says_how_little_of_the_plan_was_run(slow_bowl):
    result = mkoa.minimize(slow_bowl, BOX, method="mkoa-plus", max_evals=100_000, max_time=500)
    assert "after 0.5% of the planned run" in result.message
    assert "a max_evals that fits the time" in result.message
