"""The disease study's classifier, and a fast way to cross-validate it."""

from typing import Any

import numpy as np

from mkoa import _checks as checks

try:
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import RepeatedStratifiedKFold
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
except ImportError as error:
    raise ImportError("the disease study needs scikit-learn: pip install scikit-learn") from error


def splits(ill: np.ndarray, folds: int, repeats: int, seed: int) -> list[tuple[Any, Any]]:
    """Pairs of training and held-out rows, each with the same share of the ill."""
    folds = checks.whole_number("folds", folds, 2, 1000)
    repeats = checks.whole_number("repeats", repeats, 1, 1000)
    if (rarer := min(ill.sum(), (~ill).sum())) < folds:
        raise ValueError(f"too few patients: {rarer} of the rarer class are left for {folds} folds")
    cutter = RepeatedStratifiedKFold(n_splits=folds, n_repeats=repeats, random_state=seed % 2**32)
    return list(cutter.split(ill, ill))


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
    across = x.swapaxes(1, 2)
    weights = weights[:, None]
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


class InnerFolds:
    """A 5-fold cross-validation, in which each fold is scaled by its own training rows."""

    def __init__(self, features: np.ndarray, ill: np.ndarray, seed: int) -> None:
        self.features = features
        self.ill = ill
        self.splits = splits(ill, 5, 1, seed)
        scalers = [StandardScaler().fit(features[train]) for train, _ in self.splits]
        self.scaled = [scaler.transform(features) for scaler in scalers]
        self._x = np.array([np.vstack([x.T, np.ones(len(ill))]) for x in self.scaled], order="C")
        self._training = np.array([np.isin(range(len(ill)), train) for train, _ in self.splits])

    def predict(self, chosen: np.ndarray, c: float, weight: float) -> np.ndarray:
        """Who is ill, by `classifier` on the chosen features in the fold that left them out."""
        x = self._x[:, np.r_[chosen, True]]
        weights = c * self._training * np.where(self.ill, weight, 1)
        logits = (fit_logistic(x, self.ill, weights) @ x)[:, 0]
        return (logits * ~self._training).sum(axis=0) > 0
