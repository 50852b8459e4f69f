"""Our runs beside the printed tables. Nothing here passes judgement; `rules` does."""

import numpy as np
import pandas as pd

from mkoa.analysis._comparison import Comparison, compare
from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.paper import printed

KEYS = ["problem", "algorithm"]
VARIABLES = {
    "three_bar_truss": ["A₁", "A₂"],
    "spring": ["d", "D", "N"],
    "pressure_vessel": ["Ts", "Th", "R", "L"],
}


def as_in_paper(runs: pd.DataFrame, reference: str | None = None) -> Comparison:
    """The paper compares final values, and has no floor."""
    return compare(runs, reference, value="best", floor=None)


def against_koa(runs: pd.DataFrame, holm: bool = False) -> pd.DataFrame:
    """The problems that each other algorithm wins, ties and loses against KOA."""
    of_koa = as_in_paper(runs, "KOA").wins(holm)
    counts = of_koa[["losses", "ties", "wins"]].set_axis(["wins", "ties", "losses"], axis=1)
    return counts.rename_axis("against KOA")


def values_beside(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """Our min, mean and std, each above the printed one, with a column for each algorithm."""
    ours = as_in_paper(runs).summary()
    paper = printed.results(number)[printed.STATISTICS].rename_axis(columns="statistic")
    return _interleave(ours, paper.stack().unstack("algorithm"))


def costs_beside(runs: pd.DataFrame, number: str) -> pd.DataFrame:
    """Table 7, 8 or 9: each algorithm's best design and its costs, above the printed row."""
    name = runs["problem"].iloc[0]
    paper = printed.results(number).loc[name]
    summary = as_in_paper(runs).summary().loc[name]
    rows = {}
    for algorithm, own in runs.groupby("algorithm", sort=False):
        best = own.iloc[own["best"].argmin()]
        x = best["x"] if np.isfinite(best["best"]) else best["x"] * np.nan
        rows[algorithm, "ours"] = [*x, *summary[algorithm]]
        if algorithm in paper.index:
            row = paper.loc[algorithm]
            design = map(float, row["best_x"].split())
            rows[algorithm, "paper"] = [*design, *row[printed.STATISTICS]]
    index = pd.MultiIndex.from_tuples(list(rows), names=["algorithm", "source"])
    return pd.DataFrame(list(rows.values()), index, [*VARIABLES[name], *printed.STATISTICS])


def p_values_beside(tests: pd.DataFrame, number: str) -> pd.DataFrame:
    """The p-values of `Comparison.tests`, each row above the printed one."""
    ours = tests.pivot(index="problem", columns="algorithm", values="p")
    ours = ours.reindex(index=tests["problem"].unique(), columns=tests["algorithm"].unique())
    return _interleave(ours, printed.p_values(number).unstack("algorithm"))


def paired_means(runs: pd.DataFrame, number: str, column: str | None = None) -> pd.DataFrame:
    """A row for each comparable (problem, algorithm): both means, and how far apart they are.

    An algorithm is compared with `column`, or else with the one that its label starts with.
    `ratio` is our mean error over the paper's; where the optimum is unknown, it is of the means,
    and NaN if ours is negative, as it can be on the port's F7.
    `z` is our mean less the paper's, in standard errors, the paper's rounding included.
    `close` is true within three standard errors of the difference, plus that rounding.
    """
    with np.errstate(invalid="ignore"):  # a failed run is inf
        ours = runs.groupby(KEYS, sort=False)["best"].agg(["mean", "var", "size"]).reset_index()
    paper = printed.comparable(number).add_prefix("paper_")
    both = ours.assign(column=column or ours["algorithm"].map(_column_of))
    both = both.join(paper, on=["problem", "column"], how="inner").reset_index(drop=True)

    floors = {name: printed.floor(number, name) or 0 for name in both["problem"].unique()}
    errors = both[["mean", "paper_mean"]].sub(both["problem"].map(floors).astype(float), axis=0)
    errors = errors.mask(errors < -ERROR_FLOOR).clip(lower=ERROR_FLOOR)

    gap = both["mean"] - both["paper_mean"]
    variance = both["var"].fillna(0) / both["size"] + both["paper_std"] ** 2 / printed.RUNS
    rounding = both["paper_mean_rounding"]
    # Beyond nine digits, a cost depends on how exactly the constraints are met.
    ninth_digit = 1e-9 * both["paper_mean"]
    return both[[*KEYS, "mean", "paper_mean"]].assign(
        ratio=errors["mean"] / errors["paper_mean"],
        z=gap / np.sqrt(variance + rounding**2 / 3 + ninth_digit**2),
        close=gap.abs() <= 3 * np.sqrt(variance) + rounding + ninth_digit,
    )


def _column_of(label: str) -> str:
    """KOA's column for "KOA (printed)", and MKOA's for "MKOA-inferred"."""
    return label.partition(" ")[0].removesuffix("-fitted").removesuffix("-inferred")


def _interleave(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    both = {"ours": ours, "paper": paper.reindex_like(ours)}
    frame = pd.concat(both, names=["source", *ours.index.names])
    frame = frame.reorder_levels([*ours.index.names, "source"]).rename_axis(columns=None)
    return frame.iloc[np.arange(len(frame)).reshape(2, -1).T.ravel()].dropna(how="all")
