"""When runs agree with a printed table, and the controls that show whether that means anything.

The scorecard writes the rule by hand, and asserts that it agrees with the one here.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from mkoa.analysis._comparison import compare
from mkoa.paper import beside, printed

LIMIT = 2.2  # a column of means fits up to this RMS z
SHARE = 0.75  # a column of tests fits from this share of equal outcomes
INFERRED = "MKOA-inferred"
FITTED = "MKOA-fitted (inferred)"
CONTROLS = ["impostor", "swapped labels", "constant answer"]
SHOWN_AS = {"impostor": "KOA with MKOA's budget"}  # the files keep the short label


def table_number(key: str) -> str:
    """The number in a key such as "A1, 333 iterations"."""
    return key.partition(",")[0]


def shift_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's typical error with the optimum centred and shifted, and their ratio."""
    means = compare(runs).means()
    errors = means.groupby(lambda problem: problem.split("/")[1]).agg(stats.gmean).T
    return errors.assign(factor=errors["shifted"] / errors["centred"])


def misfit(runs: pd.DataFrame, number: str, column: str | None = None) -> pd.Series:
    """Each algorithm's RMS z against a table of means; NaN if the table has nothing for it."""
    pairs = beside.paired_means(runs, number, column)
    squares = pairs["z"].astype(float).fillna(np.inf) ** 2
    rms = np.sqrt(squares.groupby(pairs["algorithm"]).mean())
    return rms.reindex(runs["algorithm"].unique()).rename("RMS z")


def candidates(
    runs: pd.DataFrame,
    fitted: pd.DataFrame,
    impostor: pd.DataFrame,
    number: str,
    inferred: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """The table of runs once for each version and each control, with that under MKOA's label."""
    if lacking := {"MKOA", "KOA"} - set(runs["algorithm"]):
        raise ValueError(f"the controls need runs of {' and '.join(sorted(lacking))}")
    competitors = runs[~runs["algorithm"].isin(["MKOA", "MKOA-fitted", FITTED, INFERRED])]
    problems = runs["problem"].unique()  # `isin` is slow with a long list of names

    def in_its_place(stand_in: pd.DataFrame) -> pd.DataFrame:
        own = stand_in[stand_in["problem"].isin(problems)]
        return pd.concat([own.assign(algorithm="MKOA"), competitors], ignore_index=True)

    real = in_its_place(runs[runs["algorithm"] == "MKOA"])
    return {
        "MKOA": real,
        FITTED: in_its_place(fitted),
        "impostor": in_its_place(impostor),
        "swapped labels": real.replace({"algorithm": {"MKOA": "KOA", "KOA": "MKOA"}}),
        "constant answer": in_its_place(constant_answer(number)),
        **({} if inferred is None else {INFERRED: in_its_place(inferred)}),
    }


def constant_answer(number: str) -> pd.DataFrame:
    """Made-up runs that know no algorithm: each problem's median printed mean and deviation."""
    middle = printed.results(number)[["mean", "std"]].groupby("problem", sort=False).median()
    spread = np.linspace(-1, 1, printed.RUNS)
    spread /= spread.std(ddof=1)
    values = middle["mean"].to_numpy()[:, None] + np.outer(middle["std"], spread)
    return pd.DataFrame({"problem": middle.index.repeat(len(spread)), "best": values.ravel()})


def agreement(tables: Mapping[str, pd.DataFrame], number: str) -> pd.DataFrame:
    """The share of Table 4's or 5's outcomes that each of `candidates` gets too.

    A column is a competitor, and the last pools them. Here the constant answer is "MKOA wins".
    """
    paper = printed.outcomes(number)
    shares = {}
    for name, runs in tables.items():
        ours = beside.as_in_paper(runs, "MKOA").tests().set_index(beside.KEYS)["outcome"]
        ours = ours[ours.index.isin(paper.index)]
        if name == "constant answer":
            ours[:] = "win"
        same = ours == paper.reindex(ours.index)
        shares[name] = {**same.groupby("algorithm", sort=False).mean(), "all": same.mean()}
    return pd.DataFrame(shares).T


def fit_table(runs: pd.DataFrame, number: str, judge: bool) -> pd.DataFrame:
    """Each algorithm's RMS z, and its mean errors over the paper's. With `judge`, if it fits."""
    ratios = beside.paired_means(runs, number).dropna().groupby("algorithm", sort=False)["ratio"]
    table = misfit(runs, number).dropna().to_frame()
    table = table.join(ratios.agg(ratio=stats.gmean, least="min", most="max"))
    if judge:
        table["fits"] = (table["RMS z"] <= LIMIT).map({True: "yes", False: "no"})
    return table


def distances(tables: Mapping[str, pd.DataFrame], number: str) -> pd.Series:
    """The RMS z of each of the `candidates` in MKOA's column."""
    own = [runs[runs["algorithm"] == "MKOA"].assign(algorithm=k) for k, runs in tables.items()]
    return misfit(pd.concat(own), number, "MKOA").rename_axis(None)


def control_table(tables: dict[str, pd.DataFrame], number: str, judge: bool) -> pd.DataFrame:
    """The RMS z of each of the `candidates` in MKOA's column. With `judge`, its verdict too."""
    scores = distances(tables, number)
    table = scores.to_frame("RMS z")
    if judge:
        table["verdict"] = verdicts(scores <= LIMIT)
    return table


def verdicts(passes: pd.Series) -> pd.Series:
    """The readings' verdicts and the controls' fate, from which `candidates` pass a rule."""
    passed = "cannot tell" if passes[CONTROLS].any() else "reproduces"
    words = passes.map({True: passed, False: "does not reproduce"})
    words[CONTROLS] = passes[CONTROLS].map({True: "(passes)", False: "(fails)"})
    return words.rename("verdict")
