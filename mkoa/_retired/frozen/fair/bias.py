"""Does an optimiser do well only where the optimum is conveniently placed?

The shift test is Kudela's (arXiv:2301.01984): solve classical functions with the optimum at the
centre of the box, then with it moved by a tenth of the box, and compare the mean errors.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mkoa.analysis import stats
from mkoa.checks import MAX_DIM, one_of, whole_number
from mkoa.fair.compare import listed
from mkoa.problems.problem import Benchmark

FLOOR = 1e-8  # smaller errors count as this, so that solving both forms gives a ratio of 1
LIMIT = 10  # Kudela's: a greater ratio means bias


def ellipsoid(z: np.ndarray) -> np.ndarray:
    return z**2 @ np.logspace(0, 3, z.shape[1])


def schwefel_1_2(z: np.ndarray) -> np.ndarray:
    return (z.cumsum(axis=1) ** 2).sum(axis=1)


def schwefel_2_21(z: np.ndarray) -> np.ndarray:
    return np.abs(z).max(axis=1)


def rastrigin(z: np.ndarray) -> np.ndarray:
    return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)


def ackley(z: np.ndarray) -> np.ndarray:
    radius, ripple = np.sqrt((z**2).mean(axis=1)), np.cos(2 * np.pi * z).mean(axis=1)
    return 20 - 20 * np.exp(-0.2 * radius) + np.e - np.exp(ripple)


# Each takes (n, D) rows, is 0 at the origin, and is searched in the box [-bound, bound].
FUNCTIONS = {
    "Ellipsoid": (ellipsoid, 100.0),
    "Schwefel 1.2": (schwefel_1_2, 100.0),
    "Schwefel 2.21": (schwefel_2_21, 100.0),
    "Rastrigin": (rastrigin, 5.12),
    "Ackley": (ackley, 32.0),
}

# Each form, and the form that it is compared with.
FORMS = {
    "centred": None,  # the optimum is at the origin, which is the centre of the box
    "shifted": "centred",  # it is moved by a tenth of the box's width in every variable
    "rotated": "shifted",  # the shifted function is turned about its optimum
    "translated": "centred",  # the box moves with the optimum, so only the origin is elsewhere
}


@dataclass(eq=False)
class Moved:
    """A function with its minimum at `optimum`, and its axes turned if there is a `rotation`."""

    function: Callable[[np.ndarray], np.ndarray]
    optimum: np.ndarray
    rotation: np.ndarray | None

    def __call__(self, points: np.ndarray) -> np.ndarray:
        z = points - self.optimum
        return self.function(z if self.rotation is None else z @ self.rotation)


def problem(function: str, form: str, dim: int = 30) -> Benchmark:
    """One of FUNCTIONS in one of FORMS, named like "Ackley/shifted"."""
    formula, bound = FUNCTIONS[one_of("function", function, FUNCTIONS)]
    one_of("form", form, FORMS)
    dim = whole_number("dim", dim, 1, MAX_DIM)
    # Mixed signs keep the optimum off the box's diagonal, which some methods favour too.
    rng = np.random.default_rng(0)
    shift = rng.choice([-0.2, 0.2], dim) * bound * (form != "centred")
    rotation = np.linalg.qr(rng.standard_normal((dim, dim)))[0] if form == "rotated" else None
    box = shift[:, None] * (form == "translated") + np.array([-bound, bound])
    return Benchmark(Moved(formula, shift, rotation), box, f"{function}/{form}", optimum=0)


def problems(forms: Iterable[str] = ("centred", "shifted"), dim: int = 30) -> list[Benchmark]:
    """Every function in these forms, for `mkoa.experiment`. The default is the shift test."""
    return [problem(function, form, dim) for form in forms for function in FUNCTIONS]


def mean_errors(runs: pd.DataFrame, form: str) -> pd.DataFrame:
    """Mean errors in one form, at least FLOOR: a row a function, a column an algorithm."""
    means = stats.means(runs[runs["problem"].str.endswith(f"/{form}")], "error")
    return means.rename(index=lambda name: name.removesuffix(f"/{form}")).clip(lower=FLOOR)


def verdict(runs: pd.DataFrame, form: str = "shifted") -> pd.DataFrame:
    """Judge each algorithm in a table of runs on `problems`.

    `ratio` is the mean error in `form` over that in the form it is compared with, as a geometric
    mean over the functions. An algorithm `passes` if the ratio is at most LIMIT.
    """
    before = FORMS[one_of("form", form, [name for name in FORMS if FORMS[name]])]
    for needed in (form, before):
        if needed not in _forms(runs):
            raise ValueError(f"runs has no problem in the form {needed!r}")
    ratios = (mean_errors(runs, form) / mean_errors(runs, str(before))).dropna(axis=1, how="all")
    ratio = ratios.apply(stats.geometric_mean).rename_axis("algorithm")
    return pd.DataFrame({"ratio": ratio, "passes": ratio <= LIMIT})


def ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """The verdicts' ratios, greatest first, with a column for each moved form in the table."""
    forms = [form for form in _forms(runs) if FORMS[form]]
    table = pd.DataFrame({form: verdict(runs, form)["ratio"] for form in forms})
    return table.sort_values(forms, ascending=False)


def typical_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """The geometric mean of `mean_errors`: a row an algorithm, a column a form."""
    table = {form: mean_errors(runs, form).apply(stats.geometric_mean) for form in _forms(runs)}
    return pd.DataFrame(table).rename_axis("algorithm")


def failing(ratio_table: pd.DataFrame, form: str) -> str:
    """The algorithms in a table of `ratios` that fail in this form, in words."""
    return listed(ratio_table.index[ratio_table[form] > LIMIT])


def _forms(runs: pd.DataFrame) -> list[str]:
    return [form for form in FORMS if runs["problem"].str.endswith(f"/{form}").any()]
