"""Examine a design: which constraints bind, and what a gradient method makes of the problem."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from mkoa.analysis import stats
from mkoa.checks import MAX_RUNS, whole_number
from mkoa.paper import printed
from mkoa.problems.engineering import DESIGNS

ACTIVE = 1e-3  # a constraint with less slack than this is counted as active
SOLVED = 1e-4  # relative to the best known value


class Parts(NamedTuple):
    variables: list[str]
    constraints: dict[str, float]  # each with the size of its limit, which makes slacks comparable


PARTS = {
    "three_bar_truss": Parts(
        ["A₁", "A₂"], {"stress in bar 1": 2, "stress in bar 3": 2, "stress in bar 2": 2}
    ),
    "spring": Parts(
        ["d", "D", "N"],
        {"deflection": 1, "shear stress": 1, "surge frequency": 1, "outer diameter": 1},
    ),
    "pressure_vessel": Parts(
        ["Ts", "Th", "R", "L"],
        {"shell thickness": 1, "head thickness": 1, "volume": 1_296_000, "length": 240},
    ),
}


def best_run(runs: pd.DataFrame) -> pd.Series:
    """The run with the cheapest feasible design."""
    best = runs.iloc[runs["best"].argmin()]
    if not np.isfinite(best["best"]):
        raise ValueError("no run found a feasible design; raise max_iter, max_evals or runs")
    return best


def costs_beside(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """Table 7, 8 or 9: each algorithm's best design and its costs, above the printed row."""
    name = runs["problem"].iloc[0]
    paper, summary = printed.results(number).loc[name], stats.summary(runs).loc[name]
    rows = {}
    for algorithm, own in runs.groupby("algorithm", sort=False):
        best = own.iloc[own["best"].argmin()]
        x = best["x"] if np.isfinite(best["best"]) else best["x"] * np.nan
        rows[algorithm, "ours"] = [*x, *summary[algorithm]]
        if algorithm in paper.index:
            row = paper.loc[algorithm]
            rows[algorithm, "paper"] = [
                *map(float, row["best_x"].split()),
                *row[printed.STATISTICS],
            ]
    index = pd.MultiIndex.from_tuples(list(rows), names=["algorithm", "source"])
    return pd.DataFrame(list(rows.values()), index, [*PARTS[name].variables, *printed.STATISTICS])


def slacks(name: str, x: np.ndarray) -> pd.DataFrame:
    """Each constraint at a design, and each bound that the design touches."""
    _, constraints, bounds, _ = DESIGNS[name]
    rows = {
        f"g{k}: {meaning}": [g, 0 - g / size]
        for k, (g, (meaning, size)) in enumerate(
            zip(constraints(x), PARTS[name].constraints.items()), start=1
        )
    }
    for variable, value, (low, high) in zip(PARTS[name].variables, x, np.array(bounds)):
        for sign, limit, g in [("≥", low, low - value), ("≤", high, value - high)]:
            if abs(g) < ACTIVE * limit:
                rows[f"bound: {variable} {sign} {limit:g}"] = [g, abs(g) / limit]
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["value", "slack"])
    return frame.assign(active=np.where(frame["slack"] < ACTIVE, "yes", "no"))


def describe_slacks(table: pd.DataFrame) -> str:
    """A sentence on the table that `slacks` gives."""
    active = [label.partition(": ")[2] for label in table.index[table["active"] == "yes"]]
    return f"Active at this design: **{', '.join(active) or 'nothing'}**."


def feasible_share(name: str, points: int = 200_000) -> float:
    """The share of the box that is feasible, from random points."""
    _, constraints, bounds, _ = DESIGNS[name]
    low, high = np.array(bounds).T
    x = np.random.default_rng(0).uniform(low, high, (points, len(low)))
    return float((constraints(x.T) <= 0).all(axis=0).mean())


def slsqp(name: str, starts: int, seed: int) -> pd.DataFrame:
    """SciPy's SLSQP from random starts, as a table of runs. An infeasible end counts as inf.

    It is given the logarithm of the cost and scaled constraints. It meets a constraint only to a
    tolerance, so it is asked for a small margin and then checked exactly.
    """
    starts = whole_number("starts", starts, 1, MAX_RUNS)
    cost, constraints, bounds, _ = DESIGNS[name]
    (low, high), sizes = np.array(bounds).T, list(PARTS[name].constraints.values())
    rows = []
    for start in np.random.default_rng(seed).uniform(low, high, (starts, len(low))):
        end = optimize.minimize(
            lambda x: np.log(cost(x)),
            start,
            method="SLSQP",
            bounds=optimize.Bounds(np.maximum(low, 1e-6), high),  # at 0 a bar or wall vanishes
            constraints={"type": "ineq", "fun": lambda x: -constraints(x) / sizes - 1e-9},
            options={"ftol": 1e-10, "maxiter": 200},
        )
        rows.append(("SLSQP", cost(end.x) if (constraints(end.x) <= 0).all() else np.inf, end.nfev))
    return pd.DataFrame(rows, columns=["algorithm", "best", "nfev"])


def success(runs: pd.DataFrame, name: str) -> pd.DataFrame:
    """How often each algorithm ends feasible and at the best known value, and what it spends."""
    gaps = runs["best"] / DESIGNS[name][3] - 1
    marked = runs.assign(gap=gaps, feasible=np.isfinite(gaps), solved=gaps <= SOLVED)
    columns = {
        "runs": ("gap", "size"),
        "feasible": ("feasible", "sum"),
        "solved": ("solved", "sum"),
        "least gap": ("gap", "min"),
        "median evaluations": ("nfev", lambda counts: int(counts.median())),
    }
    return marked.groupby("algorithm", sort=False).agg(**columns).rename_axis(None)


def describe_success(table: pd.DataFrame) -> str:
    """A sentence on the table that `success` gives, which must have a row for SLSQP."""
    local, others = table.loc["SLSQP"], table.drop("SLSQP")
    leader = others.sort_values(["solved", "least gap"], ascending=[False, True]).iloc[0]
    first, second = (
        f"{row['solved']:.0f} of {row['runs']:.0f} runs, with a median of "
        f"{row['median evaluations']:,.0f} evaluations"
        for row in (local, leader)
    )
    return (
        f"SLSQP solves the problem in {first}. No population method here solves it more often "
        f"than {leader.name}: {second}."
    )
