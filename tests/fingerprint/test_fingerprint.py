"""A fingerprint changes when code or data do, and at no other time."""

import subprocess
import sys

import pytest
from small_experiments import from_cell

import mkoa
from mkoa._fingerprint.digest import fingerprint

VISITS = []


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
        "import pandas\nk = pandas.Index([{}])\ndef f(x): return k.append(x)[0]",
        "import pandas\nk = pandas.Index([{}])\ndef f(x): return [k.append(v)[0] for v in x]",
        "class A:\n def append(self, x): return {}\nk = A()\ndef f(x): return k.append(x)",
    ],
)
def test_the_fingerprint_sees_a_change_and_nothing_else(source):
    first, same, changed = (fingerprint(from_cell(source.format(k))["f"]) for k in (1, 1, 2))
    assert first is not None and first == same != changed


def test_a_key_does_not_depend_on_what_a_notebook_adds_to_the_builtins(monkeypatch):
    before = fingerprint(mkoa.Planets)
    monkeypatch.setattr("builtins.get_ipython", lambda: None, raising=False)
    assert before and fingerprint(mkoa.Planets) == before


def test_a_key_does_not_depend_on_the_order_of_imports():
    code = "from mkoa._fingerprint.digest import *; print(fingerprint(mkoa.problem('cec2017', 1)))"
    starts = ["import mkoa", "import numba, mkoa; numba.types.Tuple([numba.int8] * 7)"]
    keys = {subprocess.check_output([sys.executable, "-c", f"{start}; {code}"]) for start in starts}
    assert len(keys) == 1 and len(keys.pop().strip()) == 64


class Node:
    def __reduce_ex__(self, protocol):
        VISITS.append(1)
        return super().__reduce_ex__(protocol)


@pytest.mark.parametrize("shape", ["all to all", "a long chain"])
def test_each_object_is_read_once(shape):
    nodes = [Node() for _ in range(60 if shape == "all to all" else 5000)]
    for k, node in enumerate(nodes):
        node.others = nodes.copy() if shape == "all to all" else nodes[k + 1 : k + 2]
    VISITS.clear()
    before = fingerprint(nodes[0])
    assert len(VISITS) == len(nodes) and fingerprint(nodes[0]) == before
    nodes[-1].weight = 2
    assert fingerprint(nodes[0]) not in (before, None)
