"""The contest on a case: load or make its runs, and say who won."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from mkoa.analysis import stats
from mkoa.cases.flight import Mission
from mkoa.cases.sensors import Field
from mkoa.methods.registry import algorithms, method_name
from mkoa.running.experiment import experiment
from mkoa.study import Output, records, say

_SETTINGS = ("runs", "folds", "repeats", "seed", "pop_size", "max_evals")


def digest(parts: Iterable[Any]) -> str:
    """Identifies a scenario's numbers. Single precision hides a processor's last digits."""
    arrays = [np.asarray(part, dtype="<f4") for part in parts]
    return hashlib.sha256(b"".join(b"%a" % (a.shape,) + a.tobytes() for a in arrays)).hexdigest()


def load_or_compute(
    output: Output,
    name: str,
    p: SimpleNamespace,
    scenario: Iterable[Any],
    compute: Callable[[list[str]], pd.DataFrame],
) -> pd.DataFrame:
    """The record `name` if it was made for this scenario and these parameters; else `compute`."""
    settings = {key: getattr(p, key) for key in _SETTINGS if hasattr(p, key)}
    settings["scenario"] = digest(scenario)
    reason = "as asked" if p.recompute else "since none is stored"
    if not p.recompute and records.has_record(name):
        table, note = records.read_record(name)
        stored = note["settings"]
        changed = [key for key, value in settings.items() if stored.get(key) != value]
        changed += ["algorithms"] * (not set(p.algorithms) <= set(stored["algorithms"]))
        if not changed:
            say(
                f"*The settings match `data/runs/{name}.csv`, so the comparison is loaded from it.*"
            )
            unwanted = set(stored["algorithms"]) - set(p.algorithms)
            return table[~table["algorithm"].isin(unwanted)]
        reason = f"since the stored one differs in: {', '.join(changed)}"
    present = [label for label in p.algorithms if method_name(label) in algorithms()]
    if absent := [label for label in p.algorithms if label not in present]:
        say(f"*Left out, for want of the optional extra `rivals`: {', '.join(absent)}.*")
    table = compute(present)
    output.record(table, name, settings | {"algorithms": present})
    say(f"*The comparison was computed here, {reason}.*")
    return table


def checked_runs(case: Mission | Field, labels: list[str], **settings: Any) -> pd.DataFrame:
    """`mkoa.experiment` on a case, with each run's fine check and its best `point` as text."""
    runs = experiment(labels, case.problem(), **settings).drop(columns="error")
    checked = pd.DataFrame([case.judge(x) for x in runs["x"]])
    return runs.join(checked).assign(point=[json.dumps(x.tolist()) for x in runs["x"]])


def contest(output: Output, name: str, p: SimpleNamespace, case: Mission | Field) -> pd.DataFrame:
    """A row a run, with its point `x` and the results of the fine check."""
    settings = {
        key: getattr(p, key) for key in ("runs", "seed", "pop_size", "max_evals", "workers")
    }

    def compute(labels: list[str]) -> pd.DataFrame:
        return checked_runs(case, labels, store=output.store, **settings)

    table = load_or_compute(output, name, p, vars(case).values(), compute)
    return table.assign(x=[np.array(json.loads(point)) for point in table["point"]])


class Standings:
    """Optimisers' runs and practitioners' results, ranked by one `measure` of the fine check.

    `sign` is 1 if less is better and -1 if more is. A result that fails the check ranks last.
    """

    def __init__(
        self, runs: pd.DataFrame, baselines: Mapping[str, Any], measure: str, unit: str, sign: int
    ) -> None:
        self.unit, self.sign, self.practitioners = unit, sign, list(baselines)
        own = pd.DataFrame([{"algorithm": name, **row} for name, row in baselines.items()])
        table = pd.concat([runs, own], ignore_index=True).assign(problem=measure)
        score = table[measure].where(table["passes"].astype(bool), sign * np.inf)
        self.table = table.assign(score=score, loss=sign * score)
        self._losses = self.table.groupby("algorithm", sort=False)["loss"]
        self._medians = self._losses.agg(np.median).sort_values(kind="stable")

    def summary(self) -> pd.DataFrame:
        groups = self.table.groupby("algorithm", sort=False)
        scores = {"best": self._losses.min(), "median": self._medians, "worst": self._losses.max()}
        columns = {"runs": groups.size(), "pass": groups["passes"].sum().astype(int)}
        columns |= {f"{k} ({self.unit})": self.sign * v[np.isfinite(v)] for k, v in scores.items()}
        columns["evaluations"] = groups["nfev"].max().astype(int)
        return pd.DataFrame(columns).loc[self._medians.index].rename_axis("method")

    def best_run(self) -> pd.Series:
        """The best of the optimisers' runs."""
        runs = self.table[~self.table["algorithm"].isin(self.practitioners)]
        return runs.loc[runs["loss"].idxmin()]

    def verdict(self) -> str:
        """Who wins, and how the first algorithm fares against the others."""
        is_own = self._medians.index.isin(self.practitioners)
        theirs, ours = self._medians[is_own], self._medians[~is_own]
        bar, leader = theirs.min() if len(theirs) else np.inf, ours.index[0]
        if min(bar, ours.iloc[0]) == np.inf:
            return "**Nothing wins**: no method passes the fine check in most of its runs."
        if bar <= ours.iloc[0]:
            text = f"**The practitioner's method wins**: {theirs.index[0]}, {self._amount(bar)}. "
            text += f"Among the optimisers, the best median is {leader}'s, "
        else:
            text = f"The practitioner's best result is {self._amount(bar)}. "
            text += f"**{leader} wins** with its median, "
        runs = self.table[~self.table["algorithm"].isin(self.practitioners)]
        ahead = (runs["loss"] < bar).groupby(runs["algorithm"], sort=False)
        counts = ", ".join(f"{name} {own.sum()} of {len(own)}" for name, own in ahead)
        text += f"{self._amount(ours.iloc[0])}. Runs that beat the practitioner: {counts}."
        return text + _rank_sums(runs)

    def _amount(self, loss: float) -> str:
        return f"{self.sign * loss:,.1f} {self.unit}" if loss < np.inf else "a failed check"


def _rank_sums(runs: pd.DataFrame) -> str:
    first = runs["algorithm"].iloc[0]
    tests = stats.versus(runs, first, "loss")
    if tests.empty:
        return ""
    outcomes = tests["outcome"].where(stats.holm(tests["p"]) < stats.ALPHA, "tie")
    words = {"win": "better than", "loss": "worse than", "tie": "not told apart from"}
    parts = [
        f"{phrase} {', '.join(tests['algorithm'][outcomes == outcome])}"
        for outcome, phrase in words.items()
        if (outcomes == outcome).any()
    ]
    return f"\n\nBy rank-sum tests with Holm's correction, {first} is {'; '.join(parts)}."
