"""The store gives no stale value, and does reuse an unchanged objective's runs."""

import functools
import importlib
import json
import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from notebook_tools import assert_same_runs

import mkoa
from mkoa._fingerprint.digest import fingerprint

BOX = [(-5, 5)] * 2
HEAD = "import functools, json, types, dataclasses, pathlib, numpy as np, pandas as pd\n"

# Each way keeps the number K somewhere, and defines `get()`, which fetches it.
KEEPERS = {
    "global": "k = K\ndef get(): return k",
    "closure": "def make(k): return lambda: k\nget = make(K)",
    "default": "def get(k=K): return k",
    "partial": "get = functools.partial(lambda k: k, K)",
    "instance": "class A:\n def get(self): return self.k\na = A(); a.k = K; get = a.get",
    "slots": "class A:\n __slots__ = ('k',)\na = A(); a.k = K\ndef get(): return a.k",
    "cached": "class A:\n @functools.cached_property\n def k(self): return K\n"
    "def get(): return A().k",
    "dataclass": "@dataclasses.dataclass\nclass A:\n k: float = K\ndef get(): return A().k",
    "namespace": "s = types.SimpleNamespace(k=K)\ndef get(): return s.k",
    "dotted dict": "class D(dict): __getattr__ = dict.__getitem__\ns = D(k=K)\n"
    "def get(): return s.k",
    "module": "import kept\ndef get(): return kept.SCALE",
    "passed module": "import kept\ndef read(config): return config.SCALE\n"
    "def get(): return read(kept)",
    "module in a partial": "import kept\nget = functools.partial(lambda m: m.scale(), kept)",
    "inner import": "def get():\n from kept import scale\n return scale()",
    "query": "limit = K\nt = pd.DataFrame({'a': [0.0]})\n"
    "def get(): return t.eval('a + @limit', global_dict=globals())[0]",
    "computed name": "k1 = K\ndef get(): return globals()['k' + str(int(True))]",
    "file": "def get(): return json.loads(pathlib.Path('kept.json').read_text())",
    "environment": "import os\ndef get(): return float(os.environ['KEPT'])",
}
# Each way turns `get` into an objective `f`.
SHAPES = {
    "function": "def f(x): return USE",
    "lambda": "f = lambda x: USE",
    "class": "class F:\n def __call__(self, x): return USE\nf = F()",
    "decorator": "def twice(g):\n @functools.wraps(g)\n def w(x): return g(x) * 1\n return w\n"
    "@twice\ndef f(x): return USE",
    "decorator class": "class W:\n def __init__(self, g): functools.update_wrapper(self, g)\n"
    " def __call__(self, x): return USE\nf = W(sum)",
    "wrapped partial": "f = functools.update_wrapper(functools.partial(lambda k, x: USE, 0), sum)",
}
USES = ["x @ x + get()", "get() * (x @ x)", "(x - get() / 9) @ (x - get() / 9)"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("KEPT", "0")
    yield
    sys.modules.pop("kept", None)


def written(source, k, monkeypatch):
    """The objective, as a new kernel would have it after K was edited in every place."""
    Path("kept.py").write_text(f"SCALE = {k}\ndef scale(): return SCALE\n")
    Path("kept.json").write_text(json.dumps(k))
    monkeypatch.setenv("KEPT", str(k))
    sys.modules.pop("kept", None)
    importlib.invalidate_caches()
    cell = {"__name__": "__main__"}
    exec(HEAD + re.sub(r"\bK\b", str(k), source), cell)
    return cell["f"]


def stored(problem, algorithms="random", **settings):
    if not isinstance(problem, dict | mkoa.Problem):
        problem = mkoa.Problem(problem, BOX, "mine")
    defaults = {"runs": 3, "max_evals": 12, "workers": 1, "store": "store"}
    return mkoa.experiment(algorithms, problem, **defaults | settings)


def files():
    return len(list(Path("store").iterdir()))


@pytest.mark.filterwarnings("ignore:'mine' has changed")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("keeper", KEEPERS)
def test_however_an_objective_is_written_an_edit_is_seen_and_no_other(keeper, seed, monkeypatch):
    rng = np.random.default_rng([seed, list(KEEPERS).index(keeper)])
    shape = SHAPES[rng.choice(list(SHAPES))].replace("USE", rng.choice(USES))
    old, new = rng.uniform(1, 9, 2).round(3).tolist()
    for k, expected_files in (old, 3), (old, 3), (new, 6), (new, 6), (old, 6):
        f = written(f"{KEEPERS[keeper]}\n{shape}", k, monkeypatch)
        table = stored(f)
        assert table.best.tolist() == [f(x) for x in table.x]
        assert files() == expected_files
    assert mkoa.read_store("store").groupby("key").size().tolist() == [3, 3]


@pytest.mark.parametrize("keeper", sorted(set(KEEPERS) - {"computed name", "file", "environment"}))
def test_an_edit_in_code_needs_no_evaluation_to_be_seen(keeper, monkeypatch):
    source = f"{KEEPERS[keeper]}\ndef f(x): return get()"
    first, same, changed = (fingerprint(written(source, k, monkeypatch)) for k in (1, 1, 2))
    assert first is not None and first == same != changed


def kept():
    return json.loads(Path("kept.json").read_text())


def keep(value):
    Path("kept.json").write_text(json.dumps(value))


@pytest.mark.parametrize("hidden", [False, True])
def test_two_problems_that_look_alike_keep_their_own_runs(hidden):
    class Plus:
        def __init__(self, function, offset):
            functools.update_wrapper(self, function)
            self.offset = offset

        def __call__(self, x):
            return self.offset

        def __getstate__(self):
            return {} if hidden else vars(self)

    problems = {k: mkoa.Problem(Plus(sum, k), BOX) for k in (0, 100)}
    for _ in range(2):
        assert stored(problems, runs=1).best.tolist() == [0, 100]
    assert files() == len(mkoa.read_store("store")) == 2


@pytest.mark.parametrize(
    "problem",
    [
        mkoa.Problem(lambda x: kept() * max(x[0], 0), BOX),  # every best value stays 0
        mkoa.Problem(sum, BOX, constraints=lambda x: -x[0] - kept()),  # they stay feasible
        mkoa.Problem(sum, BOX, constraints=lambda x: 9 + kept()),  # they stay infeasible
        mkoa.Problem(lambda x: kept() * x.sum(axis=0), BOX, vectorized=True),
    ],
)
def test_a_change_that_the_best_value_hides_is_seen(problem):
    keep(1)
    stored(problem)
    keep(2)
    with pytest.warns(UserWarning, match="has changed"):
        assert_same_runs(stored(problem), stored(problem, store=None))
    assert files() == 6


OWN = np.random.default_rng(1)
NOISES = {  # each with the smallest change that must be seen
    "asked for": (lambda x, rng: kept() + rng.normal(), 1e-6),
    "global": (lambda x: kept() + np.random.normal(), 1e-6),  # noqa: NPY002
    "rare": (lambda x, rng: kept() - (rng.random() < 0.1), 1e-6),
    "own": (lambda x: kept() + OWN.normal(), 1e-6),
    "unseeded": (lambda x: kept() + np.random.default_rng().normal(), 100),
}


@pytest.mark.filterwarnings("ignore:.*generator of its own", "error:.*has changed")
@pytest.mark.parametrize("kind", NOISES)
def test_a_noisy_objective_is_told_from_a_changed_one(kind):
    noisy, change = NOISES[kind]
    keep(0)
    assert_same_runs(stored(noisy), stored(noisy))
    keep(change)
    with pytest.warns(UserWarning, match="has changed"):
        stored(noisy)
    assert files() == 6


def test_the_check_costs_a_few_evaluations_a_problem_and_does_not_spoil_the_key():
    class Counting:
        calls = 0

        def __call__(self, x):
            self.calls += 1
            return x @ x

    stored(Counting(), ["koa", "de", "gwo"], runs=8)
    again = Counting()
    for total in (6, 12):
        stored(again, ["koa", "de", "gwo"], runs=8)
        assert again.calls == total


@pytest.mark.parametrize(
    ("method", "library"), [("cmaes", "cma"), ("jso", "minionpy"), ("scipy-de", "scipy")]
)
def test_an_upgraded_library_makes_new_runs(method, library, monkeypatch):
    for _ in range(2):
        stored(sum, method, runs=1)
    monkeypatch.setattr(sys.modules[library], "__version__", "99.0")
    stored(sum, method, runs=1)
    assert files() == 2


@pytest.mark.full
def test_scipys_distributions_are_reused_and_go_to_the_workers():
    from scipy.stats import norm

    frozen = norm(1, 2)
    with warnings.catch_warnings(action="error", category=UserWarning):
        for _ in range(2):
            stored(lambda x: norm.pdf(x[0]) + frozen.cdf(x[1]), workers=2)
            norm.rvs()
    assert files() == 3
