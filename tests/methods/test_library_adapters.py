"""Other libraries' optimisers, under our count of evaluations."""

import subprocess
import sys
import warnings

import numpy as np
import pytest

import mkoa
from mkoa.methods._competitors import cmaes

ADAPTERS = ["cmaes", "jso", "lsrtde", "scipy-de"]
BOX = [(-5, 5)] * 3


def bowl(x):
    return float(((x - 1) ** 2).sum())


@pytest.mark.parametrize("method", ADAPTERS)
def test_solves_a_bowl_quietly_and_spends_the_whole_budget(method, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    state, errors, seen = np.random.get_state()[1:3], np.geterr(), []  # noqa: NPY002
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = mkoa.minimize(
            lambda x: seen.append(x) or bowl(x), BOX, method=method, max_evals=7001, seed=0
        )
    assert result.fun < 1e-8
    assert result.nfev == len(seen) == 7001
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())
    assert np.geterr() == errors
    np.testing.assert_equal(np.random.get_state()[1:3], state)  # noqa: NPY002


@pytest.mark.parametrize("method", [*ADAPTERS, "random"])
def test_the_seed_alone_decides_the_run(method):
    a, b, c = (mkoa.minimize(bowl, BOX, method=method, max_evals=300, seed=s) for s in (0, 1, 0))
    assert a.fun == c.fun != b.fun


@pytest.mark.parametrize("method", ADAPTERS)
def test_population_sets_the_first_batch(method):
    sizes = []

    def batch(columns):
        sizes.append(columns.shape[1])
        return (columns**2).sum(axis=0)

    options = {"population": 100}
    mkoa.minimize(batch, BOX, method=method, max_evals=500, vectorized=True, options=options)
    assert sizes[0] == 100
    with pytest.raises(ValueError, match="population must be at least 6"):
        mkoa.minimize(bowl, BOX, method=method, options={"population": 2})


@pytest.mark.parametrize("method", ADAPTERS)
@pytest.mark.parametrize("kind", [ValueError, ZeroDivisionError])
def test_the_objectives_own_exception_comes_through(method, kind):
    def broken(x):
        raise kind("mine")

    with pytest.raises(kind, match="^mine$"):
        mkoa.minimize(broken, BOX, method=method)


@pytest.mark.parametrize("method", ADAPTERS)
@pytest.mark.parametrize(
    "fun, bounds, least",
    [
        (bowl, [(-5, 5)], 0),
        (bowl, [(2, 2), (-5, 5)], 1),
        (bowl, [(3, 3), (2, 2)], 5),
        (lambda x: 7.0, BOX, 7),
        (lambda x: np.inf if x[0] < 0 else bowl(x), BOX, 0),
        (lambda x: 1e293 if x[0] < 0 else bowl(x), BOX, 0),
        (lambda x: np.inf, BOX, np.inf),
    ],
)
def test_awkward_problems(method, fun, bounds, least):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = mkoa.minimize(fun, bounds, method=method, max_evals=1500, seed=0)
    assert result.nfev == 1500
    assert result.fun == pytest.approx(least, abs=0.05)


@pytest.mark.parametrize("method", ADAPTERS)
@pytest.mark.parametrize("budget", [1, 2, 7, 46, 61])
def test_tiny_budgets(method, budget):
    assert mkoa.minimize(bowl, BOX, method=method, max_evals=budget, seed=0).nfev == budget


def test_folding_is_pycmas_own_bound_transform():
    import cma

    x = np.linspace(-3, 3, 601)
    np.testing.assert_allclose(cmaes._fold(x), cma.BoundTransform([0, 1]).repair(x), atol=1e-12)


# With conda-forge's matplotlib, minionpy does this by itself. The wheel needs the imitation.
SPOIL_ERRORS_WITH_MINIONPY = """
import sys
from matplotlib import ft2font

def refuse(name):
    raise RuntimeError(name)

class Spoiler:
    def find_spec(self, name, *_):
        if name == "minionpy.minionpycpp":
            ft2font.__getattr__ = refuse

sys.meta_path.insert(0, Spoiler())
"""


@pytest.mark.full
@pytest.mark.parametrize(
    "use",
    [
        "mkoa.minimize(sum, [(0, 1)], method='jso', max_evals=50)",
        "mkoa.minimize(sum, [(0, 1)], method='lsrtde', max_evals=50)",
        "from mkoa.fair import plan; plan._cec2022(1, 10)",
    ],
)
def test_matplotlib_still_draws_after_minionpy_is_used(use, tmp_path):
    draw = "import matplotlib.figure; matplotlib.figure.Figure().savefig('empty.pdf')"
    code = f"{SPOIL_ERRORS_WITH_MINIONPY}\nimport mkoa\n{use}\n{draw}"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert (tmp_path / "empty.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("method", ADAPTERS)
def test_x0_steers_another_librarys_search(method):
    def points(x0):
        seen = []
        box = [(-5, 5)] * 4 + [(2, 2)]
        mkoa.minimize(
            lambda x: seen.append(x) or bowl(x), box, method=method, x0=x0, seed=0, max_evals=300
        )
        return np.array(seen)

    near, far = points([1, 1, 1, 1, 2]), points([-5, 5, -5, 5, 2])
    assert near[0].tolist() == [1, 1, 1, 1, 2]
    assert not np.array_equal(near[2:], far[2:])


def test_unfolding_undoes_folding():
    from mkoa.methods._competitors.cmaes import _fold, _unfold

    shares = np.linspace(0, 1, 101)
    assert _fold(_unfold(shares)) == pytest.approx(shares, abs=1e-12)


@pytest.mark.parametrize("scale", [1e-18, 1e-9, 1e-5])
def test_cmaes_does_not_mind_the_objectives_unit(scale):
    box = [(-5, 5)] * 10
    result = mkoa.minimize(lambda x: scale * bowl(x), box, method="cmaes", seed=0, max_evals=2500)
    assert result.fun / scale < 1e-8


@pytest.mark.parametrize(
    ("method", "dim"), [("scipy-de", 5000), ("lsrtde", 5000), ("jso", 20_000), ("cmaes", 20_000)]
)
def test_a_default_population_is_held_to_the_limit(method, dim):
    problem = mkoa.Problem(lambda x: 1 / 0, [(0, 1)] * dim)
    with pytest.raises(ValueError, match="over the limit"):
        mkoa.minimize(problem, method=method, x0=np.zeros(dim))
    with pytest.raises(ValueError, match="over the limit"):
        mkoa.experiment(["koa", method], problem, workers=1)
