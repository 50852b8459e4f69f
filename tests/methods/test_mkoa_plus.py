"""The rules of MKOA-plus."""

import numpy as np
import pytest

import mkoa
from mkoa._checks import MAX_COORDINATES
from mkoa.methods.mkoa_plus import Cloud, population_sizes
from mkoa.methods.search import Search

SWITCHES = ["shrink", "suns", "ranked", "ageing", "adapt", "cloud"]


def sizes(dim, pop_size=30, max_iter=None, max_evals=None):
    return population_sizes(
        Search(np.zeros(dim), np.ones(dim), pop_size, None, max_iter, max_evals)
    )


def solve(fun, bounds, **settings):
    return mkoa.minimize(fun, bounds, method="mkoa-plus", seed=0, vectorized=True, **settings)


def bowl(x):
    return ((x - 1) ** 2).sum(axis=0)


def test_the_population_follows_the_stated_rule():
    assert sizes(30, max_evals=20_000) == (200, 10)
    assert sizes(30, pop_size=60, max_evals=20_000) == (400, 20)
    assert sizes(2, max_evals=40_000) == (100, 10)
    assert sizes(30, pop_size=4, max_evals=1) == (4, 4)
    assert sizes(100_000, max_evals=10**9)[0] * 100_000 <= MAX_COORDINATES


@pytest.mark.parametrize(("pop_size", "max_iter"), [(30, 500), (30, 10), (4, 100), (100, 30)])
def test_iterations_cost_about_as_much_as_mkoas(pop_size, max_iter):
    result = solve(bowl, [(-5, 5)] * 3, pop_size=pop_size, max_iter=max_iter)
    assert result.nit == max_iter
    assert 0.8 < result.nfev / (pop_size + (2 * pop_size + 1) * max_iter) <= 1


def test_the_origin_and_the_units_do_not_matter():
    offset, unit = np.array([1000.0, -70, 3]), np.array([1, 1e-6, 1e9])
    box = (np.array([-5, 5]) + offset[:, None]) * unit[:, None]
    plain = solve(bowl, [(-5, 5)] * 3, max_iter=15)
    moved = solve(lambda x: bowl(x / unit[:, None] - offset[:, None]), box, max_iter=15)
    np.testing.assert_allclose(moved.x / unit - offset, plain.x, atol=1e-6)


def test_the_cloud_lies_along_the_stars():
    rng = np.random.default_rng(0)
    stars = 7 + rng.standard_normal((40, 1)) * [1, 2, 0]
    drops = Cloud(stars).draw(stars, 500, 1, rng) - 7
    np.testing.assert_allclose(drops, drops[:, :1] * [1, 2, 0], atol=1e-9)
    assert 0.4 < drops[:, 0].std() < 2


def test_the_cloud_runs_ahead_of_the_stars():
    cloud = Cloud(np.zeros((10, 1)))
    drops = cloud.draw(np.ones((10, 1)), 4000, 1, np.random.default_rng(0))
    assert drops.mean() == pytest.approx(1 + 2 * 1, abs=0.1)


def test_the_cloud_keeps_its_covariance_when_its_steps_are_folded():
    # The two best stars balance about the origin, along (3, 3) and (1, -1) in turn.
    rng, cloud = np.random.default_rng(0), Cloud(np.zeros((4, 2)))
    expected = np.zeros((2, 2))
    masses = np.log([3, 1.5]) / np.log(4.5)
    for step in np.array([[3.0, 3], [1, -1]] * 10):
        stars = np.array([step * masses[1], -step * masses[0], step, step])
        drops = cloud.draw(stars, 20_000, 0.5, rng)
        expected += (np.outer(step, step) * masses.prod() - expected) * 3 * 2 / 48
    assert len(cloud.steps) <= 6
    np.testing.assert_allclose(np.cov(drops.T), 0.5**2 * expected, rtol=0.05)


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch_changes_the_run_and_is_checked(switch):
    whole = solve(bowl, [(-5, 5)] * 5, max_evals=3000)
    without = solve(bowl, [(-5, 5)] * 5, max_evals=3000, options={switch: False})
    assert whole.fun != without.fun and without.fun < 0.1
    with pytest.raises(ValueError, match=switch):
        solve(bowl, [(-5, 5)] * 5, options={switch: "no"})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("wall", [np.inf, np.nan, 1e293, 1.7e308])
def test_enormous_values_do_not_disturb_it(wall):
    result = solve(lambda x: np.where(x[0] > 2, wall, bowl(x)), [(-5, 9)] * 3, max_evals=3000)
    assert result.fun < 1e-6
