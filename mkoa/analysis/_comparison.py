"""The one way from a table of runs to tables, tests, ranks, ratios and figures."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mkoa._checks import one_of, real_number
from mkoa.analysis import _stats as stats
from mkoa.analysis import _tables as tables
from mkoa.analysis import _targets as targets
from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots import _results as results


class TooFewRuns(UserWarning):
    """So few runs that a test would show no difference, however large it was."""


def compare(
    runs: pd.DataFrame,
    reference: Any = None,
    *,
    value: str | None = None,
    floor: float | None = ERROR_FLOOR,
    maximize: bool = False,
) -> "Comparison":
    """Compare the algorithms in a table of runs. Nothing is printed or written.

    Parameters
    ----------
    runs
        A row a run, with the columns `algorithm`, `problem`, and `best` or `error`. A value of NaN
        or +inf is a failed run, which ranks last. As in `minimize`, -inf beats every other value.
        A problem with several values in a column `dim` counts as several problems.
    reference
        The algorithm whose wins are counted: MKOA if it is there, else the first.
    value
        The column to compare: "error" if every run has one, else "best". "seconds" gives run times.
    floor
        Errors below it tie, as in the CEC rules; None turns that off, as design problems need.
        It holds only for the column `error`, since other values need not end at zero.
    maximize
        Whether more is better. Then there is no floor, and -inf is a failed run too.

    Examples
    --------
    >>> import mkoa
    >>> problems = [mkoa.problem("cec2017", k, dim=10) for k in (1, 3)]
    >>> runs = mkoa.experiment(["MKOA", "Random"], problems, runs=5, max_evals=3000, workers=1)
    >>> comparison = mkoa.compare(runs)
    >>> comparison.wins().loc["Random"].to_dict()
    {'wins': 2, 'ties': 0, 'losses': 0}
    >>> comparison.ranks().to_dict()
    {'MKOA': 1.0, 'Random': 2.0}
    >>> figure = comparison.plot_convergence()
    """
    runs = _read_runs(runs)
    value = _read_value(runs, value)
    runs[value] = runs[value].astype(float)
    failed = ~np.isfinite(runs[value]) if maximize else runs[value].isna()
    runs[value] = runs[value].mask(failed, -np.inf if maximize else np.inf)
    if floor is not None and value == "error" and not maximize:
        runs[value] = runs[value].clip(lower=real_number("floor", floor, least=0))
    elif floor not in (None, ERROR_FLOOR):
        raise ValueError("floor holds only for a column called error, where less is better")
    return Comparison(runs, _read_reference(runs, reference), value, bool(maximize))


def to_latex(frame: pd.DataFrame | pd.Series, bold_least: bool = False) -> str:
    r"""A table as a LaTeX `tabular` for the booktabs package. Names stay text.

    The numbers share one style, with enough digits to tell them apart. `bold_least` sets the least
    of each row in bold.

    Examples
    --------
    >>> import mkoa, pandas as pd
    >>> means = pd.DataFrame({"KOA": [263.91], "MKOA": [263.89]}, index=["truss"])
    >>> print(mkoa.to_latex(means, bold_least=True).splitlines()[4])
    truss & 263.91 & \textbf{263.89} \\
    """
    frame = pd.DataFrame(frame)
    return tables.to_latex(frame, tables.least_in_row(frame) if bold_least else None, alike=True)


class Comparison:
    """What `compare` returns. As the last line of a cell, it shows its `standings`.

    Attributes
    ----------
    runs
        A copy of the table, with the floor applied.
    reference, value, maximize
        As chosen by `compare`.

    Examples
    --------
    >>> import mkoa, pandas as pd
    >>> runs = pd.DataFrame({"algorithm": [*"AAAABBBB"], "problem": "P", "error": range(1, 9)})
    >>> mkoa.compare(runs).means().loc["P"].to_dict()
    {'A': 2.5, 'B': 6.5}
    """

    def __init__(self, runs: pd.DataFrame, reference: Any, value: str, maximize: bool) -> None:
        self.runs = runs
        self.reference = reference
        self.value = value
        self.maximize = maximize
        self._sign = -1 if maximize else 1
        self._losses = runs[["algorithm", "problem"]].assign(best=self._sign * runs[value])
        if value == "error" and "best" in runs:
            offset = pd.to_numeric(runs["best"], errors="coerce") - runs["error"]
            self._losses["offset"] = self._sign * offset.where(np.isfinite(offset))

    def summary(self) -> pd.DataFrame:
        """Each problem's best, mean and standard deviation, with a column an algorithm."""
        table = stats.summary(self._losses)
        if self.maximize:
            table.loc[table.index.get_level_values("statistic") != "std"] *= -1
            table = table.rename(index={"min": "max"}, level="statistic")
        return table

    def means(self) -> pd.DataFrame:
        """A row a problem, and a column an algorithm."""
        return self._sign * self._mean_losses()

    def ranks(self) -> pd.Series:
        """Mean ranks, best first: each problem orders the algorithms by their means."""
        return stats.mean_ranks(self._ranked()).rename_axis("algorithm")

    def friedman(self) -> pd.Series:
        """Friedman's `statistic` and `pvalue`; NaN below three algorithms or two problems."""
        return pd.Series(stats.friedman_test(self._ranked()), ["statistic", "pvalue"])

    def tests(self) -> pd.DataFrame:
        """Two-sided rank-sum tests at 5%: the reference against each competitor on each problem.

        A row has the `problem`, the competitor `algorithm`, `p`, the `effect` (the chance that
        the reference's run is the better) and the `outcome` for the reference. `p_holm` and
        `outcome_holm` have Holm's correction over that competitor's problems.
        """
        self._warn_of_few_runs(holm=False)
        return stats.versus(self._losses, self.reference)

    def wins(self, holm: bool = False) -> pd.DataFrame:
        """For each competitor, the problems on which the reference `wins`, `ties` and `losses`."""
        self._warn_of_few_runs(holm)
        tests = stats.versus(self._losses, self.reference)
        counts = stats.tally(tests, "outcome_holm" if holm else "outcome")
        algorithms = pd.Index(self.runs["algorithm"].unique(), name="algorithm")
        return counts.reindex(algorithms.drop(self.reference), fill_value=0)

    def runs_needed(self, holm: bool = False) -> int:
        """The fewest runs of each algorithm with which a test can show a difference."""
        return stats.runs_needed(self.runs["problem"].nunique() if holm else 1)

    def standings(self) -> pd.DataFrame:
        """Best first: the mean rank, and the reference's wins, ties and losses against that row."""
        names = {"wins": f"{self.reference} wins", "losses": f"{self.reference} loses"}
        return self.ranks().to_frame().join(self.wins().astype("Int64").rename(columns=names))

    def ratios(self) -> pd.DataFrame:
        """As `means`, but each is a geometric mean, divided by the reference's."""
        values = self.runs[self.value]
        logs = stats.means(self._losses.assign(best=np.log(values.where(values > 0, 1)), offset=0))
        if unfit := list(self.runs["problem"][values <= 0].unique()):
            logs.loc[unfit] = np.nan
            warnings.warn(f"No ratios where a value is 0 or less: {_some(unfit)}.", stacklevel=2)
        return np.exp(logs.sub(logs[self.reference], axis=0))

    def targets(self) -> pd.DataFrame:
        """The mean share of 41 errors, 1e6 down to 1e-2, reached after so many evaluations."""
        shares = targets.shares(self.runs)
        return shares.pivot_table("share", "evaluations", "algorithm", sort=False)

    def plot_convergence(self, against: str = "evaluations") -> Figure:
        """Mean curves against "evaluations" or "iterations", a panel a problem."""
        one_of("against", against, ["evaluations", "iterations"])
        return results.convergence(self.runs, against, reference=self.reference)

    def plot_boxes(self, ylabel: str | None = None) -> Figure:
        """Every run as a dot on a box plot, a panel a problem."""
        ylabel = ylabel or {"best": "best value"}.get(self.value, self.value)
        return results.box_plots(self.runs, self.value, ylabel, maximize=self.maximize)

    def plot_ranks(self) -> Figure:
        """The mean ranks. A bar joins those that Nemenyi's test cannot tell apart."""
        return results.rank_diagram(self._ranked())

    def plot_targets(self) -> Figure:
        """The table of `targets`, a line an algorithm."""
        return results.targets_reached(self.targets(), self.reference)

    def __repr__(self) -> str:
        return self.standings().round(2).to_string()

    def _repr_html_(self) -> str:
        return tables.to_html(self.standings())

    def _mean_losses(self) -> pd.DataFrame:
        """One failed run makes a mean inf, even beside a run of -inf."""
        losses = self._losses
        worst = losses.groupby(["algorithm", "problem"], sort=False)["best"].transform("max")
        return stats.means(losses.assign(best=losses["best"].mask(worst == np.inf, np.inf)))

    def _ranked(self) -> pd.DataFrame:
        means = self._mean_losses()
        if lacking := list(means.index[means.isna().any(axis=1)]):
            text = f"Not ranked, as some algorithm has no run there: {_some(lacking)}."
            warnings.warn(text, stacklevel=3)
        return means

    def _warn_of_few_runs(self, holm: bool) -> None:
        counts = self.runs.groupby(["problem", "algorithm"]).size().unstack(fill_value=0)
        of_reference = counts.pop(self.reference)
        for competitor in counts:
            pairs = [(n, m) for n, m in zip(of_reference, counts[competitor]) if n and m]
            tests = len(pairs) if holm else 1
            if weak := [pair for pair in set(pairs) if not stats.can_reject(*pair, tests)]:
                n, m = min(weak)
                kind = f"with Holm's correction for {tests} problems" if tests > 1 else "at 5%"
                text = (
                    f"Too few runs: {n} of {self.reference} and {m} of {competitor}. A rank-sum "
                    f"test {kind} needs at least {stats.runs_needed(tests)} runs of each to show "
                    "a difference, so its ties say nothing."
                )
                warnings.warn(text, TooFewRuns, stacklevel=3)
                return


def _read_runs(runs: Any) -> pd.DataFrame:
    if not isinstance(runs, pd.DataFrame):
        raise TypeError(f"runs must be a DataFrame with a row a run, got {type(runs).__name__}")
    if runs.empty:
        raise ValueError("runs is empty")
    for column in ("algorithm", "problem"):
        if column not in runs or runs[column].isna().any():
            raise ValueError(f"runs needs a column {column!r}, filled in on every row")
    runs = runs.reset_index(drop=True).astype({"algorithm": object, "problem": object})
    runs["problem"] = _problem_names(runs)
    keys = ["algorithm", "problem", "run", "seed"]
    if set(keys) <= set(runs) and runs[keys].dropna().duplicated().any():
        first = runs[runs.duplicated(keys)].iloc[0]
        raise ValueError(
            f"runs holds the same run and seed twice, for {first['algorithm']!r} on "
            f"{first['problem']!r}; give each setting its own label. If they differ in their "
            "dimension, add a column dim, or read the records with mkoa.read_results"
        )
    return runs


def _problem_names(runs: pd.DataFrame) -> pd.Series:
    """A problem that was run at several dimensions becomes one problem for each."""
    names = runs["problem"]
    if "dim" in runs:
        dims = pd.to_numeric(runs["dim"], errors="coerce")
        several = dims.groupby(names).transform("nunique") > 1
    elif "x" in runs:  # two algorithms may encode one problem in points of different lengths
        dims = runs["x"].map(lambda x: len(x) if isinstance(x, np.ndarray) else np.nan)
        by_algorithm = dims.groupby([names, runs["algorithm"]]).transform("nunique")
        several = by_algorithm.groupby(names).transform("max") > 1
    else:
        return names
    with_dim = names.astype(str) + dims.map(" (D = {:g})".format)
    return names.mask(several & dims.notna(), with_dim).astype(object)


def _read_value(runs: pd.DataFrame, value: str | None) -> str:
    if value is None:
        value = "error" if "error" in runs else "best"
        if {"best", "error"} <= set(runs):
            ended = pd.to_numeric(runs["best"], errors="coerce") < np.inf  # failed runs need none
            known = runs["error"].notna()
            value = "error" if known.any() and known[ended].all() else "best"
    if value == "seconds" and (value not in runs or runs[value].isna().any()):
        raise ValueError("some runs have no seconds, as in data/runs and in stores of format 1")
    one_of("value column", value, runs.columns)
    if not pd.api.types.is_numeric_dtype(runs[value].infer_objects()):
        raise TypeError(f"the column {value!r} must hold numbers, got {runs[value].dtype}")
    return value


def _read_reference(runs: pd.DataFrame, reference: Any) -> Any:
    names = list(runs["algorithm"].unique())
    spelled = {str(name).casefold(): name for name in names}
    if reference is None:
        return spelled.get("mkoa", names[0])
    if reference not in names:
        reference = spelled.get(str(reference).casefold(), reference)
    return one_of("reference", reference, names)


def _some(names: list[Any]) -> str:
    return ", ".join(map(str, names[:10])) + (", ..." if len(names) > 10 else "")
