"""How other versions of the CEC suites differ from the official ones."""

import warnings
from importlib import import_module

import numpy as np
import pandas as pd

from mkoa.problems._catalog import SUITES, problem
from mkoa.problems._problem import Problem

_PORT_CHANGES = {
    "F1": "Chebyshev: tests a running sum of the polynomial, against another level",
    "F2": "inverse Hilbert: 4 of the 16 variables count",
    "F3": "Lennard-Jones: 6 of the 18 variables count",
    "F4": "Rastrigin: not scaled; one entry of the matrix is ten times too large",
    "F5": "Griewank: not scaled",
    "F6": "Weierstrass: not scaled",
    "F7": "Schwefel: not scaled; another formula",
    "F8": "Schaffer F6: another formula",
    "F9": "HappyCat: not scaled; another formula",
    "F10": "Ackley: no added 1",
}


def opfunu_gaps(suite: str, points: int = 20) -> pd.Series:
    """For each function of "cec2017" or "cec2019", the largest relative difference between
    opfunu's version and the official one at random points, after taking away each one's bias."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*pkg_resources")
        warnings.filterwarnings("ignore", "invalid escape")  # if its installer compiled nothing
        module = import_module(f"opfunu.cec_based.{suite}")
    gaps = {}
    for k in SUITES[suite]:
        official = problem(suite, k)
        theirs = k - 1 if suite == "cec2017" and k > 2 else k  # opfunu closes the gap left by F2
        other = getattr(module, f"F{theirs}{suite[3:]}")(ndim=official.dim)
        x = _sample(official, points)
        errors = np.array([other.evaluate(point) for point in x]) - other.f_bias
        gaps[f"F{k}"] = np.abs(errors / (official(x) - official.optimum) - 1).max()
    return pd.Series(gaps)


def port_differences(points: int = 1000) -> pd.DataFrame:
    """The port beside the official CEC2019, at the same random points."""
    rows = {}
    for name, change in _PORT_CHANGES.items():
        official = problem("cec2019", name)
        port = problem("cec2019-port", name)
        x = _sample(official, points)
        values = pd.DataFrame({"official": official(x), "port": port(x)})
        rows[name] = [change, *values.median(), values.corr("spearman").iloc[0, 1]]
    columns = ["in the port", "median, official", "median, port", "rank correlation"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _sample(function: Problem, points: int) -> np.ndarray:
    low, high = function.bounds.T
    return np.random.default_rng(0).uniform(low, high, (points, function.dim))
