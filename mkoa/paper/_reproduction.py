"""What notebooks 10 to 16 show of their runs, and the guards for other parameters."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from mkoa.analysis._comparison import Comparison
from mkoa.experiments._arguments import by_label
from mkoa.paper import _files as files
from mkoa.paper import _pictures as pictures
from mkoa.paper import _sentences as sentences
from mkoa.paper import beside, printed, rules
from mkoa.paper._setup import Setup
from mkoa.study import Output, enough_data, say, wording
from mkoa.study._shipped_runs import COMPUTED

_VERSIONS = ["MKOA", rules.INFERRED]


class Reproduction:
    """One of the paper's tables, made again. Creating it records the runs.

    `table` is what `mkoa.experiment(**setup)` returned, and `p` holds the notebook's parameters.
    A method that shows a result also writes its files, and returns sentences for `say_answer`.
    Where there is too little data, it says so instead.
    """

    def __init__(
        self, number: str, setup: Mapping[str, Any], table: pd.DataFrame, output: Output, p: Any
    ) -> None:
        self._setup = Setup(number, setup)
        self._table = table
        self._output = output
        self._name = self._setup.table.record
        self._wants_more = p.controls and {"MKOA", "KOA"} <= set(table["algorithm"])
        self._recompute = getattr(p, "recompute", False)
        output.record(table, self._setup.record, self._setup.recorded_settings())
        if self._setup.reason:
            say(f"*{self._setup.reason}*")

    def more_runs(
        self, algorithms: Any, name: str, recompute: bool = True, **budget: Any
    ) -> pd.DataFrame:
        """The same experiment with other algorithms, and with `max_iter` or `max_evals` if given.

        It makes no runs if `controls` is off, or if the main experiment lacks MKOA or KOA.
        """
        return self._runs(algorithms, name, recompute, budget, progress=True)

    def show_convergence(self, problems: Sequence[str]) -> None:
        """The curves on a few problems, and folded, on all."""
        table = self._table
        run = list(table["problem"].unique())
        few = [name for name in problems if name in run] or run[:4]
        examples = pictures.curves(table[table["problem"].isin(few)], columns=2)
        self._output.figure(examples, f"{self._name}_examples")
        caption = f"The curves on all {wording.count(len(run), 'function')}."
        everything = pictures.curves(table, columns=4)
        self._output.figure(everything, f"{self._name}_convergence", folded_under=caption)

    def show_ranks(self, field: Comparison) -> list[str]:
        """`field.ranks()`, beside the ranks of the paper's means."""
        ranks = field.ranks().to_frame("ours")
        means = printed.results(self._setup.number)["mean"].unstack().reindex_like(field.means())
        if self._setup.comparable and means.notna().all(axis=None):
            ranks[f"from Table {self._setup.number}"] = means.rank(axis=1).mean()
        self._output.table(ranks.T, f"{self._name}_ranks", bold_least=True, show=False)
        self._output.figure(pictures.ranks(ranks), f"{self._name}_ranks")
        if pd.notna(p_value := field.friedman()["pvalue"]):
            say(f"Friedman's test gives p = {p_value:.2g}.")
        budget = sentences.budget(field.runs)
        return [f"**Which algorithm is best at {budget}?** {wording.ranking(field.ranks())}"]

    def show_wins(self, field: Comparison) -> list[str]:
        """`field.wins()` as bars, and folded, the p-values of `field.tests()`."""
        if not enough_data(field.runs):
            return []
        wins = field.wins()
        groups = {f"{field.reference} against each competitor": wins}
        self._output.figure(pictures.outcomes(groups, field.reference), f"{self._name}_wins")
        files.write_tests(self._output, self._setup, field)
        ahead = wins.index[wins["losses"] > wins["wins"]]
        ahead = wording.listed(ahead) if len(ahead) else "None"
        return [f"**Which competitors beat {field.reference} more often than they lose?** {ahead}."]

    def show_standings(self, field: Comparison, name: str, where: str) -> list[str]:
        """`field.standings()`, for runs on other problems than the paper's."""
        self._output.table(field.summary(), f"{name}_values", bold_least=True, show=False)
        if enough_data(field.runs):
            caption = f"Mean ranks, and the functions won and lost, on {where}."
            self._output.table(field.standings(), f"{name}_standings", caption=caption)
        return [f"**Which algorithm is best on {where}?** {wording.ranking(field.ranks())}"]

    def show_against_koa(self, equal: pd.DataFrame) -> list[str]:
        """Wins, ties and losses against KOA: in the main experiment, and then in `equal`."""
        is_ablation = self._setup.number == "6"
        main = self._with_inferred()
        if not is_ablation:
            main = main[main["algorithm"].isin([*_VERSIONS, "KOA"])]
        if equal.empty:
            say("*Equal evaluations are left out: they need `controls`, MKOA and KOA.*")
        if "KOA" not in set(main["algorithm"]) or not enough_data(main):
            return []
        tables = {sentences.budget(runs): runs for runs in (main, equal) if len(runs)}
        # One win by chance must not make a useless strategy look helpful.
        fewest = beside.as_in_paper(main).runs_needed(holm=True)
        holm = is_ablation and self._setup.settings["runs"] >= fewest
        counts = {budget: beside.against_koa(runs, holm) for budget, runs in tables.items()}
        groups = {sentences.budget_heading(tables[key]): rows for key, rows in counts.items()}
        figure = pictures.outcomes(groups, "the variant" if is_ablation else "MKOA", holm)
        self._output.figure(figure, f"{self._name}_{'wins' if is_ablation else 'answers'}")
        if is_ablation:
            files.write_gains(self._output, counts)
            return [sentences.on_strategies(budget, rows) for budget, rows in counts.items()]
        files.write_duels(self._output, self._setup, tables, self._fitted)
        return [sentences.on_koa(tables[budget], rows) for budget, rows in counts.items()]

    def compare(self, alternatives: Mapping[str, pd.DataFrame] | None = None) -> list[str]:
        """Our means beside the paper's, for both versions of MKOA and every other algorithm.

        `alternatives` are further runs to judge, by what is different in them. This also makes
        the runs of the control that the scorecard needs.
        """
        setup = self._setup
        runs = self._table if setup.edited else self._with_inferred()
        more = [
            own.assign(algorithm=own["algorithm"] + f" ({change})")
            for change, own in (alternatives or {}).items()
        ]
        judged = pd.concat([runs, *more], ignore_index=True)
        pairs = beside.paired_means(judged, setup.number) if setup.comparable else judged[:0]
        distances = rules.misfit(judged, setup.number).dropna() if len(pairs) else pd.Series()
        if len(pairs):
            figure = pictures.beside_paper(pairs, distances, setup)
            self._output.figure(figure, f"{self._name}_ratios")
        else:
            say(f"*{setup.reason or 'The paper has no results for these algorithms.'}*")

        candidates = self._candidates()
        files.write_values(self._output, setup, runs, self._fitted)
        files.write_agreement(self._output, setup, runs, self._fitted, candidates)
        if not setup.edited:
            files.write_side_checks(self._output, setup, runs, self._fitted, self._side_runs)
        if not setup.is_met or distances.empty:
            return []
        return [sentences.on_means(setup.number, distances)]

    def say_answer(self, *findings: Sequence[str]) -> None:
        """What was run, and then the sentences that the other methods returned."""
        what = f"**What was run?** For Table {self._setup.number} of Qian et al. (2025): "
        if self._setup.edited:
            what = "**What was run?** This is "
        said = [sentence for group in findings for sentence in group]
        wording.say_answer([f"{what}{self._setup.describe()}.", *said, self._setup.reason])

    def _runs(
        self, algorithms: Any, name: str, recompute: bool, budget: dict[str, Any], progress: bool
    ) -> pd.DataFrame:
        if not self._wants_more:
            return self._table[:0]
        if not isinstance(algorithms, Mapping):
            algorithms = list(dict.fromkeys(algorithms))
        settings = self._setup.settings
        if budget:
            settings = settings | {"max_iter": None, "max_evals": None} | budget
        # The notebook's own version of an algorithm keeps its label, and its changes.
        own = self._setup.algorithms
        entries = {label: own.get(label, entry) for label, entry in by_label(algorithms).items()}
        return self._output.load_or_compute(
            entries,
            self._setup.problems_to_record(),
            name=f"{self._setup.record}_{name}",
            recompute=recompute,
            progress=progress,
            **settings,
        )

    def _side_runs(self, algorithms: Any, name: str, **budget: Any) -> pd.DataFrame:
        """Runs that only the files need. They are loaded from `data/runs` where possible."""
        return self._runs(algorithms, name, self._recompute, budget, progress=False)

    @cached_property
    def _inferred(self) -> pd.DataFrame:
        return self._runs([rules.INFERRED], "inferred", True, {}, progress=False)

    @cached_property
    def _fitted(self) -> pd.DataFrame:
        """No page shows this version, but the files have rows for it."""
        if self._setup.edited:
            return self._table[:0]
        recompute = self._recompute or bool(self._setup.table.design)  # records have no designs
        fitted = self._runs({rules.FITTED: "mkoa-fitted"}, "fitted", recompute, {}, progress=False)
        sources = sorted(set(fitted.get("source", [])))
        if sources and COMPUTED not in sources:  # loaded runs are not recorded by themselves
            protocol = self._setup.recorded_settings()["protocol"]
            protocol["algorithms"] = {rules.FITTED: "mkoa-fitted"}
            settings = {"protocol": protocol, "partly_from": sources}
            self._output.record(fitted, f"{self._name}_fitted", settings)
        return fitted

    def _with_inferred(self) -> pd.DataFrame:
        """The main experiment, with the runs of the inferred version after MKOA's."""
        if self._inferred.empty:
            return self._table
        mkoa = self._table[self._table["algorithm"] == "MKOA"]
        others = self._table[~self._table["algorithm"].isin(_VERSIONS)]
        return pd.concat([mkoa, self._inferred, others], ignore_index=True)

    def _candidates(self) -> dict[str, pd.DataFrame]:
        """`rules.candidates`, or nothing if there are no controls."""
        if self._setup.edited or not self._wants_more:
            return {}
        budget = {"max_evals": self._inferred["nfev"].max()}
        control = self._runs({"impostor": "koa"}, "impostor", True, budget, progress=False)
        number = self._setup.number
        return rules.candidates(self._table, self._fitted, control, number, self._inferred)
