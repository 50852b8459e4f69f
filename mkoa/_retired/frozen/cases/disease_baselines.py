"""A practitioner's classifiers, tuned over a grid on the same inner folds and the same cost."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from mkoa.cases.disease import Selection, balanced_accuracy, classifier, cost, decode

GRID = list(product(np.linspace(-2, 2, 9), (-1, 0, 1, 2)))  # log10 of C, log2 of the weight


class Choice(NamedTuple):
    """What a method settled on, fitted to all the training rows."""

    model: Any
    columns: np.ndarray  # the features that the model is given
    c: float
    inner: float
    nfev: int

    @property
    def chosen(self) -> np.ndarray:
        """The features that it uses: an L1 penalty gives some a coefficient of 0."""
        used = self.columns.copy()
        used[self.columns] = self.model[-1].coef_[0] != 0
        return used


def choice_at(selection: Selection, point: np.ndarray, nfev: int) -> Choice:
    (columns, c, weight), (x, ill, _) = decode(point), selection.patients
    columns = columns if columns.any() else ~columns  # a tiny budget may end with no feature
    inner = selection.score(np.r_[columns, point[-2:]])
    return Choice(classifier(c, weight).fit(x[:, columns], ill), columns, c, inner, nfev)


def all_features(selection: Selection) -> Choice:
    """No selection: only C and the weight of the ill are tuned."""
    points = np.array([[1] * len(selection.patients.names) + list(pair) for pair in GRID])
    return choice_at(selection, points[selection.costs(points.T).argmin()], len(GRID))


def l1_selection(selection: Selection) -> Choice:
    """The L1 penalty (the lasso) drops features as it fits, so each inner fold selects anew."""
    (x, ill, names), tried = selection.patients, []
    for log_c, log_weight in GRID:
        model = classifier(10**log_c, 2**log_weight, l1=True)
        predicted, used = np.empty(len(ill), dtype=bool), []
        for scaled, (train, test) in zip(selection.x[:, :-1], selection.splits):
            predicted[test] = model[-1].fit(scaled.T[train], ill[train]).predict(scaled.T[test])
            used.append(model[-1].coef_ != 0)
        score = balanced_accuracy(ill, predicted)
        tried.append((cost(score, np.array(used)), score, model, 10**log_c))
    _, score, model, c = min(tried, key=lambda trial: trial[0])
    return Choice(model.fit(x, ill), np.ones(len(names), dtype=bool), c, score, len(GRID))
