"""Nested cross-validation: choose on the training rows, then score once on the rows held out."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from tqdm.auto import tqdm

from mkoa.analysis.stats import ALPHA, holm
from mkoa.cases.disease import Patients, Selection, balanced_accuracy, splits
from mkoa.cases.disease_baselines import all_features, choice_at, l1_selection
from mkoa.running.experiment import experiment, run_seed

PRACTITIONERS = ("Random", "all features", "L1 selection")


def one_fold(
    training: Patients, held_out: Patients, algorithms: Sequence[str], seed: int, **settings: Any
) -> pd.DataFrame:
    """A row for each algorithm and each practitioner's method. `settings` are `experiment`'s."""
    selection, searches = Selection(training, seed), list(dict.fromkeys([*algorithms, "Random"]))
    runs = experiment(searches, selection.problem(), runs=1, seed=seed, progress=False, **settings)
    choices = {run.algorithm: choice_at(selection, run.x, run.nfev) for run in runs.itertuples()}
    choices |= {"all features": all_features(selection), "L1 selection": l1_selection(selection)}
    rows = []
    for name, choice in choices.items():
        predicted = choice.model.predict(held_out.features[:, choice.columns])
        rows.append(
            {
                "algorithm": name,
                "inner": choice.inner,
                "held_out": balanced_accuracy(held_out.ill, predicted),
                "sensitivity": 100 * predicted[held_out.ill].mean(),
                "specificity": 100 * (~predicted[~held_out.ill]).mean(),
                "features": int(choice.chosen.sum()),
                "C": choice.c,
                "weight": choice.model[-1].class_weight[True],
                "nfev": choice.nfev,
                "chosen": str(np.flatnonzero(choice.chosen).tolist()),
            }
        )
    return pd.DataFrame(rows)


def all_folds(
    patients: Patients,
    algorithms: Sequence[str],
    folds: int,
    repeats: int,
    seed: int,
    **settings: Any,
) -> pd.DataFrame:
    """Each fold has its own seed, so that a feature is not favoured by one lucky start."""
    tables, pairs = [], splits(patients.ill, folds, repeats, seed)
    for k, (train, test) in enumerate(tqdm(pairs, unit="fold", leave=False, delay=1)):
        parts = patients.rows(train), patients.rows(test)
        table = one_fold(*parts, algorithms, run_seed(seed, k), **settings)
        tables.append(table.assign(repeat=k // folds, fold=k % folds))
    return pd.concat(tables, ignore_index=True)


def corrected_test(values: pd.DataFrame, folds: int) -> pd.DataFrame:
    """Each column's mean, its 95 % interval, and the p-value that the mean is 0.

    The rows are folds whose training sets overlap, so the variance of the mean is s^2 times
    1/J + n_test/n_train, not 1/J (Nadeau and Bengio, Machine Learning 52, 2003).
    """
    mean, student = values.mean(), stats.t(len(values) - 1)
    error = values.std() * np.sqrt(1 / len(values) + 1 / (folds - 1))
    half = student.ppf(1 - ALPHA / 2) * error
    p = 2 * student.sf((mean.abs() / error).fillna(0))
    return pd.DataFrame({"mean": mean, "low": mean - half, "high": mean + half, "p": p})


def by_fold(table: pd.DataFrame, column: str = "held_out") -> pd.DataFrame:
    wide = table.pivot(index=["repeat", "fold"], columns="algorithm", values=column)
    return wide[table["algorithm"].unique()]


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Means over the folds, with an interval for the held-out score."""
    held_out = corrected_test(by_fold(table), table["fold"].nunique()).clip(0, 100)
    columns = ["inner", "held_out", "sensitivity", "specificity", "features"]
    means = table.groupby("algorithm", sort=False)[columns].mean()
    means.insert(2, "low", held_out["low"])
    means.insert(3, "high", held_out["high"])
    means.insert(4, "optimism", means["inner"] - means["held_out"])
    return means.rename(columns={"held_out": "held out"}).rename_axis("method")


def differences(table: pd.DataFrame, reference: str = "all features") -> pd.DataFrame:
    """Each method's held-out gain over `reference`, fold by fold, with Holm's correction."""
    scores = by_fold(table)
    gains = scores.drop(columns=reference).sub(scores[reference], axis=0)
    tests = corrected_test(gains, table["fold"].nunique()).rename(columns={"mean": "gain"})
    return tests.assign(p=holm(tests["p"])).rename_axis("method")


def frequencies(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """In what per cent of the folds each method used each feature."""
    used = [np.isin(range(len(names)), json.loads(chosen)) for chosen in table["chosen"]]
    masks = pd.DataFrame(used, index=table["algorithm"], columns=names)
    return 100 * masks.groupby(level=0, sort=False).mean().T.rename_axis("feature")


def verdict(table: pd.DataFrame) -> str:
    means, tests = summary(table), differences(table)
    first, flatterer = means["held out"].idxmax(), means["optimism"].idxmax()
    kind = "a practitioner's method" if first in PRACTITIONERS else "a metaheuristic"
    text = (
        f"**The highest held-out score goes to {first}, {kind}**: "
        f"{means.loc[first, 'held out']:.1f} % (95 % interval {means.loc[first, 'low']:.1f} to "
        f"{means.loc[first, 'high']:.1f}), with {means.loc[first, 'features']:.0f} features on "
        f"average. The inner score would have chosen {means['inner'].idxmax()}. It flatters "
        f"{flatterer} most, by {means.loc[flatterer, 'optimism']:+.1f} points. "
    )
    clear = tests[tests["p"] < ALPHA]
    if clear.empty:
        return text + "No method differs significantly from using all the features."
    gaps = ", ".join(f"{name} ({gain:+.1f} points)" for name, gain in clear["gain"].items())
    return text + f"These differ significantly from using all the features: {gaps}."
