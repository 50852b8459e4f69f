"""Choose the features and settings of a logistic regression, from training rows alone."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mkoa import checks
from mkoa.problems.problem import Problem

try:
    from sklearn.datasets import load_breast_cancer
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import RepeatedStratifiedKFold
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
except ImportError as error:
    raise ImportError("the disease study needs scikit-learn: pip install scikit-learn") from error

INNER_FOLDS = 5
FEATURE_PRICE = 1.0  # points of balanced accuracy that using every feature costs
SETTING_BOUNDS = [(-2.0, 2.0), (-2.0, 2.0)]  # log10 of C, and log2 of the weight of the ill


class Patients(NamedTuple):
    features: np.ndarray  # a row a patient
    ill: np.ndarray
    names: list[str]

    def rows(self, index: np.ndarray) -> "Patients":
        return Patients(self.features[index], self.ill[index], self.names)


def read_patients(file: str = "", label: str = "", positive: str = "") -> Patients:
    """The Wisconsin data, or a CSV file whose column `label` holds `positive` for the ill."""
    if not file:
        data = load_breast_cancer()
        return Patients(data.data, data.target == 0, list(map(str, data.feature_names)))
    table = pd.read_csv(file, encoding="utf-8-sig", converters={label: str.strip})
    outcome = table.pop(checks.one_of("label column", label, table.columns))
    if outcome.nunique() != 2 or (outcome == "").any():
        raise ValueError(f"{label!r} must hold two values and no blanks: {outcome.unique()[:5]}")
    checks.one_of("positive value", positive, outcome.unique())
    features = table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if bad := list(table.columns[~np.isfinite(features).all(axis=0)]):
        raise ValueError(f"these columns of {file} have text or missing values: {bad}")
    if not features.size:
        raise ValueError(f"{file} has no column of features")
    return Patients(features, (outcome == positive).to_numpy(bool), list(table.columns))


def splits(ill: np.ndarray, folds: int, repeats: int, seed: int) -> list[tuple[Any, Any]]:
    """Pairs of training and held-out rows, each with the same share of the ill."""
    folds = checks.whole_number("folds", folds, 2, 1000)
    repeats = checks.whole_number("repeats", repeats, 1, 1000)
    if (rarer := min(ill.sum(), (~ill).sum())) < folds:
        raise ValueError(f"too few patients: {rarer} of the rarer class are left for {folds} folds")
    cutter = RepeatedStratifiedKFold(n_splits=folds, n_repeats=repeats, random_state=seed % 2**32)
    return list(cutter.split(ill, ill))


def balanced_accuracy(ill: np.ndarray, predicted: np.ndarray) -> float:
    """In per cent: the mean of the shares found among the ill and cleared among the well."""
    return float(50 * (predicted[ill].mean() + 1 - predicted[~ill].mean()))


def classifier(c: float, weight: float, l1: bool = False) -> Any:
    """scikit-learn's scaling and logistic regression. A larger `c` means a weaker penalty."""
    defaults = LogisticRegression().get_params()
    has_alpha = "alpha" in defaults  # version 1.10 deprecates C and liblinear
    settings: dict[str, Any] = {"solver": "newton-cholesky", "tol": 1e-8}
    if l1 and has_alpha:
        settings = {"solver": "newton-cd-gram", "l1_ratio": 1}
    elif l1:
        older = defaults["l1_ratio"] is None  # the spelling changed in version 1.8
        # At its default tolerance liblinear can stall when the classes are nearly separable.
        settings = {"solver": "liblinear", "random_state": 0, "tol": 1e-3}
        settings |= {"penalty": "l1"} if older else {"l1_ratio": 1}
    settings |= {"alpha": 1 / c} if has_alpha else {"C": c}
    model = LogisticRegression(class_weight={False: 1, True: weight}, **settings)
    return make_pipeline(StandardScaler(), model)


def fit_logistic(x: np.ndarray, ill: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Newton's method for several L2-penalised logistic regressions at once.

    `x` has shape (folds, features + 1, patients) and ends in a row of ones, for the intercept.
    `weights` (folds, patients) includes C, and is 0 for the patients that a fold leaves out.
    """
    penalty = np.r_[np.ones(x.shape[1] - 1), 1e-10]
    coefficients = np.zeros((len(x), 1, x.shape[1]))
    across, weights = x.swapaxes(1, 2), weights[:, None]
    for _ in range(100):
        chance = 1 / (1 + np.exp(-(coefficients @ x).clip(-30, 30)))
        slope = (weights * (chance - ill)) @ across + penalty * coefficients
        curvature = (x * (weights * chance * (1 - chance))) @ across + np.diag(penalty)
        step = np.linalg.solve(curvature, slope.swapaxes(1, 2)).swapaxes(1, 2)
        longest = np.abs(step).max(axis=2, keepdims=True)
        coefficients -= step / np.maximum(longest / 5, 1)  # a very long step can overshoot
        if longest.max() < 0.01:  # the error left is about the square of this
            break
    return coefficients


def decode(point: np.ndarray) -> tuple[np.ndarray, float, float]:
    """A point of the search as (which features, C, the weight of the ill)."""
    return point[:-2] > 0.5, 10.0 ** point[-2], 2.0 ** point[-1]


class Selection:
    """The inner cross-validation. Each fold is scaled by its own training rows."""

    def __init__(self, patients: Patients, seed: int) -> None:
        self.patients, self.splits = patients, splits(patients.ill, INNER_FOLDS, 1, seed)
        x, everyone = patients.features, np.arange(len(patients.ill))
        scaled = [StandardScaler().fit(x[train]).transform(x).T for train, _ in self.splits]
        self.x = np.array([np.vstack([rows, np.ones(len(x))]) for rows in scaled], order="C")
        self.training = np.array([np.isin(everyone, train) for train, _ in self.splits])

    def score(self, point: np.ndarray) -> float:
        """The balanced accuracy, with each patient predicted by the fold that left them out."""
        (chosen, c, weight), ill = decode(point), self.patients.ill
        x = self.x[:, np.r_[chosen, True]]
        logits = (fit_logistic(x, ill, c * self.training * np.where(ill, weight, 1)) @ x)[:, 0]
        return balanced_accuracy(ill, (logits * ~self.training).sum(axis=0) > 0)

    def costs(self, points: np.ndarray) -> np.ndarray:
        return np.array([cost(self.score(point), decode(point)[0]) for point in points.T])

    def problem(self, name: str = "selection") -> Problem:
        count = len(self.patients.names)
        return Problem(
            self.costs,
            [(0, 1)] * count + SETTING_BOUNDS,
            name,
            constraints=lambda points: 1 - points[:-2].sum(axis=0),  # at least one feature
            integrality=[True] * count + [False] * 2,
            vectorized=True,
        )


def cost(score: float, chosen: np.ndarray) -> float:
    """What every method minimises: the balanced error, and a small price on the features."""
    return 100 - score + FEATURE_PRICE * chosen.mean()
