"""Classical functions in four forms, for Kudela's test of centre bias (arXiv:2301.01984)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mkoa.problems._problem import Benchmark


def ellipsoid(z: np.ndarray) -> np.ndarray:
    return (z**2 * np.logspace(0, 3, z.shape[1])).sum(axis=1)


def schwefel_1_2(z: np.ndarray) -> np.ndarray:
    return (z.cumsum(axis=1) ** 2).sum(axis=1)


def schwefel_2_21(z: np.ndarray) -> np.ndarray:
    return np.abs(z).max(axis=1)


def rastrigin(z: np.ndarray) -> np.ndarray:
    return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)


def ackley(z: np.ndarray) -> np.ndarray:
    radius = np.sqrt((z**2).mean(axis=1))
    ripple = np.cos(2 * np.pi * z).mean(axis=1)
    return 20 - 20 * np.exp(-0.2 * radius) + np.e - np.exp(ripple)


# Each takes (n, D) rows, is 0 at the origin, and is searched in the box [-bound, bound].
FORMULAS = {
    "Ellipsoid": (ellipsoid, 100.0),
    "Schwefel 1.2": (schwefel_1_2, 100.0),
    "Schwefel 2.21": (schwefel_2_21, 100.0),
    "Rastrigin": (rastrigin, 5.12),
    "Ackley": (ackley, 32.0),
}
FORMS = ("centred", "shifted", "rotated", "translated")
FUNCTIONS = tuple(f"{formula}/{form}" for form in FORMS for formula in FORMULAS)


def build(name: str, dim: int) -> Benchmark:
    formula_name, form = name.split("/")
    formula, bound = FORMULAS[formula_name]
    # A tenth of the box, with mixed signs: some methods favour the box's diagonal too.
    rng = np.random.default_rng(0)
    shift = rng.choice([-0.2, 0.2], dim) * bound * (form != "centred")
    rotation = np.linalg.qr(rng.standard_normal((dim, dim)))[0] if form == "rotated" else None
    box = shift[:, None] * (form == "translated") + np.array([-bound, bound])
    return Benchmark(partial(_moved, formula, shift, rotation), box, name, optimum=0)


def _moved(
    formula: Callable[..., np.ndarray], shift: np.ndarray, turn: np.ndarray | None, x: np.ndarray
) -> np.ndarray:
    z = x - shift
    # A product a row, so that a point's last digit does not depend on its batch.
    return formula(z if turn is None else (z[:, None] @ turn)[:, 0])
