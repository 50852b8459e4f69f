"""What notebooks 14 to 16 show of a design problem, which the reader may have changed."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import OptimizeResult

from mkoa import _checks as checks
from mkoa.analysis.plots import _results as results
from mkoa.paper import _design_sentences as sentences
from mkoa.paper import _files as files
from mkoa.paper import _local_search as local_search
from mkoa.paper import beside, charts, drawings
from mkoa.paper._setup import Setup
from mkoa.problems import _catalog as catalog
from mkoa.problems._problem import Problem
from mkoa.study import Output, enough_data, say

_SOLVED = 1e-4  # the largest gap of a run that has solved the problem
_ACTIVE = 1e-3  # the largest slack of an active constraint
_REFERENCE_STARTS = 30


class Design:
    """The runs on the design problem of the paper's Table `number`, or on an edited version.

    `table` is what `mkoa.experiment(**setup)` returned, and `p` holds the notebook's parameters.
    `limits` gives the name of each constraint, and the size by which its slack is divided.
    A method that shows a result also writes its files, and may return sentences for the answer.

    Attributes
    ----------
    optimum
        The best known cost. For an edited problem it is computed, and it is NaN if no feasible
        design was found.
    runs
        `table`, with each run's `error` measured from that optimum.
    starts
        Random points of the search space, for SLSQP.
    """

    def __init__(
        self,
        number: str,
        setup: Mapping[str, Any],
        table: pd.DataFrame,
        output: Output,
        p: Any,
        limits: Mapping[str, float],
    ) -> None:
        self._setup = Setup(number, setup)
        self._output = output
        self._name = self._setup.table.record
        self._kind = self._setup.table.design
        (self._problem,) = self._setup.problems
        self._is_papers = self._setup.edited != "the problem"

        count = checks.whole_number("starts", p.starts, 1, checks.MAX_RUNS)
        shape = (max(count, _REFERENCE_STARTS), self._problem.dim)
        low, high = self._problem.bounds.T
        self._points = np.random.default_rng(p.seed).uniform(low, high, shape)
        self._model = self._model_values()
        self.starts = self._points[:count]
        self._read_limits(limits)

        self._best = _best_run(table)
        if self._is_papers:
            packaged = catalog.problem("engineering", self._kind)
            self.optimum = float(packaged.optimum or np.nan)
        else:
            self.optimum = self._find_optimum(self._problem, [self._best["x"], *self._points])
        self.runs = table.assign(error=table["best"] - self.optimum)

    @property
    def problem(self) -> Problem:
        """The problem on which the runs were made."""
        self._refuse_changed_model()
        return self._problem

    @property
    def x(self) -> np.ndarray:
        """The best design of all runs; if none is feasible, the one with the lowest violation."""
        self._refuse_changed_model()
        return self._best["x"]

    def show_best(self) -> list[str]:
        """The best run's cost, beside the optimum."""
        self._refuse_changed_model()
        sentence = sentences.on_best(self._best["best"], self.optimum, self._is_papers)
        say(sentence)
        if self._best["best"] == np.inf:
            say("The pictures and the slacks below are for the design with the lowest violation.")
        return [sentence]

    def show_region(self) -> None:
        """The feasible region, in a plane through the best design."""
        figure = drawings.feasible_region(
            self._kind, self.x, self.problem, list(self._scales.index)
        )
        self._output.figure(figure, f"{self._name}_region")

    def show_slacks(self) -> None:
        """The slack of each constraint at the best design, and what is active there."""
        slack = 0 - self.problem.constraint_values(self.x) / self._scales  # 0 - 0 is not -0
        caption = "The slack of each constraint at this design."
        name = f"{self._name}_constraints"
        self._output.table(slack.rename("slack"), name, decimals=3, caption=caption)
        low, high = self._problem.bounds.T
        near = {"rtol": _ACTIVE, "atol": 1e-6 * (high - low)}
        on_bound = np.isclose(self.x, low, **near) | np.isclose(self.x, high, **near)
        variables = np.array(beside.VARIABLES[self._kind])[on_bound]
        active = slack.index[slack.between(0, _ACTIVE)]
        say(sentences.on_slacks(active, slack.index[~(slack >= 0)], variables))

    def show_costs(self) -> None:
        """Each algorithm's best design, and the minimum, mean and deviation of its costs."""
        costs = beside.costs_beside(self.runs.assign(problem=self._kind), self._setup.number)
        ours = costs.xs("ours", level="source", drop_level=False)
        caption = "Each algorithm's best design, and the costs of its runs. The lowest are bold."
        if (self.runs["best"] == np.inf).any():
            caption += " An entry inf or nan comes from runs that found no feasible design."
        name = f"{self._name}_values"
        files.design_table(self._output, ours, name, caption=caption, show=self._has_costs())

    def show_box_plots(self) -> None:
        """The final cost of every run, and its gap to the optimum."""
        if self._has_costs():
            figure = charts.cost_box_plots(self.runs, self._setup.number, False, self.optimum)
            figure.set_size_inches(9.5, 3.6)
            self._output.figure(figure, f"{self._name}_box_plots")

    def show_convergence(self) -> None:
        """The mean error against the evaluations."""
        if self._has_costs():
            runs = self.runs.assign(problem=self._setup.table.title.capitalize())
            figure = results.convergence(runs, reference=None)
            figure.set_size_inches(7.5, 4.2)
            self._output.figure(figure, f"{self._name}_convergence")

    def show_against_koa(self, equal: pd.DataFrame) -> list[str]:
        """MKOA against KOA: in the main experiment, and against the runs of KOA in `equal`."""
        self._refuse_changed_model()
        mkoa, koa = (self.runs[self.runs["algorithm"] == name] for name in ("MKOA", "KOA"))
        if mkoa.empty or koa.empty:
            say("*This comparison is left out: it needs MKOA and KOA.*")
            return []
        if not self._has_costs() or not enough_data(pd.concat([mkoa, koa])):
            return []
        competitors = {"KOA": koa}
        if len(equal) and equal["nfev"].max() != koa["nfev"].max():
            competitors["KOA, equal evaluations"] = equal
        rows = {"MKOA": self._gap_statistics(mkoa)}
        said = []
        for label, own in competitors.items():
            pair = pd.concat([mkoa, own], ignore_index=True).assign(problem=self._kind)
            test = beside.as_in_paper(pair).tests().iloc[0]
            rows[label] = self._gap_statistics(own) | {"p against MKOA": f"{test['p']:.2g}"}
            said.append(sentences.on_koa(pair, test))
        table = pd.DataFrame.from_dict(rows, orient="index").fillna({"p against MKOA": ""})
        caption = "The gaps of MKOA and KOA, and the p-value of a rank-sum test."
        self._output.table(table, f"{self._name}_against_koa", digits=2, caption=caption)
        return said

    def slsqp(self, start: np.ndarray) -> OptimizeResult:
        """One run of SciPy's SLSQP, with the cost and the constraints scaled to similar sizes."""
        return local_search.slsqp(self.problem, start, self._scales.to_numpy())

    def show_success(self, ends: Iterable[OptimizeResult]) -> list[str]:
        """How often SLSQP, which gave these `ends`, and each algorithm reach the optimum."""
        problem = self.problem
        rows = [("SLSQP", local_search.feasible_cost(problem, end.x), end.nfev) for end in ends]
        local = pd.DataFrame(rows, columns=["algorithm", "best", "nfev"])
        optimum = self.optimum
        lowest = local["best"].min()
        if lowest < np.inf and not _gap(lowest, optimum) > -1e-6:
            optimum = lowest
            say(f"SLSQP found a new best cost, {lowest:.7g}. This table measures gaps from it.")
        rates = _success(pd.concat([local, self.runs], ignore_index=True), optimum)
        table = rates.rename(columns=lambda name: name.replace("_", " "))
        caption = "How many runs end feasible, and how many solve the problem."
        self._output.table(table, f"{self._name}_slsqp", caption=caption)
        return [] if np.isnan(optimum) else sentences.on_success(rates)

    def show_discrete(self, steps: Sequence[float], algorithms: Sequence[str]) -> list[str]:
        """Run the same model with variables that are multiples of their `steps`; 0 is no step."""
        stepped = copy.copy(self.problem)
        stepped.name = f"{self._kind}_discrete"
        stepped.steps = np.array(steps, dtype=float)
        if stepped.steps.shape != (stepped.dim,) or not (stepped.steps >= 0).all():
            raise ValueError(f"steps must be {stepped.dim} numbers of at least 0, got {steps!r}")
        grid = stepped.steps > 0
        low, high = stepped.bounds[grid].T / stepped.steps[grid]
        if (np.ceil(low) > high).any():
            say("*There is no discrete design: no multiple of the step lies between the bounds.*")
            return []

        packaged = catalog.problem("engineering", stepped.name)
        is_packaged = self._is_papers and np.array_equal(stepped.steps, packaged.steps)
        runs = self._output.load_or_compute(
            algorithms,
            [packaged if is_packaged else stepped],
            name=f"{self._name}{'' if is_packaged else '_edited'}_discrete",
            recompute=True,
            **self._setup.settings,
        )
        best = _best_run(runs)
        if is_packaged:
            optimum = float(packaged.optimum or np.nan)
        else:
            scales = self._scales.to_numpy()
            continuous = local_search.best_design(self._problem, [self.x, *self._points], scales)
            nearby = [] if continuous is None else local_search.nearby_on_grid(stepped, continuous)
            optimum = self._find_optimum(stepped, [best["x"], *nearby])
        caption = "The same counts for the discrete problem."
        self._output.table(_success(runs, optimum), f"{self._name}_discrete", caption=caption)
        values = dict(zip(np.array(beside.VARIABLES[self._kind])[grid], best["x"][grid]))
        sentence = sentences.on_discrete(best["best"], values, optimum, self.optimum)
        say(sentence)
        return [sentence]

    def _read_limits(self, limits: Mapping[str, float]) -> None:
        count = len(self._problem.constraint_values(self._points[0]))
        if len(limits) != count:  # then we do not know which name belongs to which constraint
            say(
                f"*There are {count} constraints, and `limits` names {len(limits)}. So the "
                "constraints are only numbered, and their slacks are not divided by a limit.*"
            )
            limits = {f"constraint {k + 1}": 1 for k in range(count)}
        self._scales = pd.Series(limits, dtype=float).abs().replace(0, 1)

    def _find_optimum(self, problem: Problem, starts: list[np.ndarray]) -> float:
        x = local_search.best_design(problem, starts, self._scales.to_numpy())
        return np.nan if x is None else problem(x)

    def _model_values(self) -> np.ndarray:
        points = self._points[:5]
        return np.hstack([self._problem(points), *map(self._problem.constraint_values, points)])

    def _refuse_changed_model(self) -> None:
        """The model's functions read the notebook's constants, which may have changed since."""
        if not np.array_equal(self._model_values(), self._model, equal_nan=True):
            raise ValueError("the model has changed since its runs were made: run all cells again")

    def _has_costs(self) -> bool:
        if self._best["best"] == np.inf:
            say("*There are no costs to show, because no run found a feasible design.*")
        return self._best["best"] < np.inf

    def _gap_statistics(self, runs: pd.DataFrame) -> dict[str, Any]:
        gaps = _gap(runs["best"], self.optimum).clip(lower=0)
        gaps = gaps.agg(["median", "mean", "max"]).set_axis(["median", "mean", "worst"])
        return {"evaluations": round(runs["nfev"].mean()), **gaps.add_suffix(" gap")}


def _best_run(runs: pd.DataFrame) -> pd.Series:
    return runs.sort_values(["best", "maxcv"], kind="stable").iloc[0]


def _gap(cost: Any, optimum: float) -> Any:
    return (cost - optimum) / (abs(optimum) or 1)


def _success(runs: pd.DataFrame, optimum: float) -> pd.DataFrame:
    """How often each algorithm ends feasible and at the optimum, and what it spends."""
    gap = _gap(runs["best"], optimum)
    marked = runs.assign(gap=gap, feasible=runs["best"] < np.inf, solved=gap <= _SOLVED)
    return marked.groupby("algorithm", sort=False).agg(
        runs=("gap", "size"),
        feasible=("feasible", "sum"),
        solved=("solved", "sum"),
        least_gap=("gap", "min"),
        median_evaluations=("nfev", lambda counts: int(counts.median())),
    )
