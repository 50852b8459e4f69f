"""The sections of the paper that notebook 36 drafts."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mkoa.analysis._comparison import Comparison, compare
from mkoa.analysis._tables import markdown_text
from mkoa.problems._catalog import problem as benchmark
from mkoa.problems._problem import Problem
from mkoa.study._draft import Draft, show_text
from mkoa.study._idea import citations, designs, figures, findings, protocol
from mkoa.study._idea.citations import Cite, Parts
from mkoa.study._idea.held_output import HeldOutput
from mkoa.study._idea.inputs import OWN, evenly
from mkoa.study._idea.study import IdeaStudy
from mkoa.study._settings_table import settings_table
from mkoa.study.wording import count, listed, say_list

_PANELS = 12  # so that a figure fits a page
_FLAT_EVALUATIONS = 3000  # on a function of two variables


class IdeaPaper(Draft):
    r"""The `Draft` of notebook 36. Its methods put that notebook's results into words.

    Each method shows its results, and adds them to the current section. The LaTeX text also refers
    to every table and figure, and cites what was used. Only `write` changes files, so a run that
    stops early leaves the folder's earlier paper whole.

    Parameters
    ----------
    study
        The `IdeaStudy`. If its idea, problems or settings change, the paper refuses to go on.
    runs
        The table of its algorithms on its problems, from `mkoa.experiment`.

    Examples
    --------
    >>> import mkoa
    >>> from mkoa.study import IdeaPaper, IdeaStudy
    >>> cells = {"idea": "mkoa", "rivals": "pso", "suites": "cec2017", "max_functions": 1}
    >>> study = IdeaStudy(cells | {"runs": 2, "max_evals": 300})
    >>> runs = mkoa.experiment(study.algorithms, study.problems, runs=2, max_evals=300, workers=1)
    >>> paper = IdeaPaper(study, runs)
    >>> paper.section("Protocol")
    >>> paper.protocol()  # doctest: +ELLIPSIS
    {...We compare ours with PSO on CEC2017 (F1; D = 10)...}
    >>> r"\bibitem{pso} Y. Shi" in paper.write().read_text(encoding="utf-8")
    True
    """

    _output: HeldOutput

    def __init__(self, study: IdeaStudy, runs: pd.DataFrame) -> None:
        self._study = study
        self._runs = runs
        self._ours = study.name
        self._main_sentences: set[str] = set()
        title = f"An evaluation of {study.name}"
        super().__init__(study._output, title, about=study._what_is_tested)

    def summary(self, rows: pd.DataFrame) -> None:
        """The standings of the idea and its competitors, in words and as a table."""
        study = self._study
        if study.p.quick:
            self._find("This is a trial run with tiny budgets. Do not report its results.", True)
        self._find(findings.place(rows, self._ours, len(study.problems)))
        if "wins" in rows:
            for rival, row in rows.drop(self._ours).iterrows():
                self._find(findings.against(str(rival), row, self._ours))
            self._find(findings.meaning_of_counts(len(study.problems)))
        else:
            needed = compare(self._runs).runs_needed(holm=True)
            self._find(
                f"The runs are too few for a test: on these problems it needs {needed}, "
                f"and has {study.p.runs}. So no wins are counted, and any difference may be chance."
            )
        for warning in self._failures():
            self._find(warning, bold=True)
        self.standings(rows, "idea_summary", f"{self._ours} and its competitors")

    def standings(self, rows: pd.DataFrame, name: str, subject: str) -> None:
        """A table of standings. The `subject` says what it compares, as in "the values of w"."""
        shown, columns = findings.as_shown(rows, self._ours)
        self._table(shown, name, f"The standings of {subject}. {columns}", f"compares {subject}")

    def base(self, pair: Comparison, different: int) -> None:
        """The idea with all switches off, against its base. So many runs were `different`."""
        ours = self._ours
        (base,) = self._study.p.base
        base_runs = pair.runs["best"][pair.runs["algorithm"] == base]
        if different:
            self._find(
                f"Warning: with all switches off, {ours} is not {base}. The results differ in "
                f"{different} of {len(base_runs)} runs. So a gain over {base} may not come from "
                "the changes that have a switch.",
                bold=True,
            )
            if self._study.p.runs >= pair.runs_needed(holm=True):
                score = findings.counts(pair.wins(holm=True).iloc[0])
                self.say(f"With all switches off, it has {score} against {base}.")
            caption = (
                f"The idea with all switches off, and its base: the mean of {_of(self._runs)}."
            )
            self._table(pair.means(), "idea_base", caption, "gives both means", bold_least=True)
        else:
            same = f"gives exactly the results of {base}, in all {count(len(base_runs), 'run')}"
            self._find(f"With all switches off, {ours} {same}.")
        if list(self._runs["best"][self._runs["algorithm"] == ours]) == list(base_runs):
            same = f"as it stands, {ours} gives exactly the results of {base}"
            self._find(f"Warning: {same}. Check that your changes are really used.", bold=True)

    def protocol(self) -> None:
        """What was run, how it is scored, whose code it is, and every algorithm's settings."""
        for parts in protocol.paragraphs(self._study, self._runs):
            self._say_with_citations(parts)
        settings = settings_table(self._study.algorithms, self._study.p.pop_size)
        caption = "The settings of every algorithm. Where a variant of KOA sets nothing else, it "
        caption += "has KOA's mu0 = 0.1, gamma = 15 and tc = 3."
        if (settings["value"] == "decay").any():
            caption += " With en “decay”, the cloud's width falls from 5% of the range to 0."
        self._table(settings, "idea_settings", caption, "lists the settings")

    def results(self, field: Comparison) -> None:
        """A table of means for each group of problems, and the rank-sum tests."""
        statistics = field.summary().drop("min", level="statistic")
        least = statistics.eq(statistics.min(axis=1), axis=0) & (statistics < np.inf)
        least.loc[statistics.index.get_level_values("statistic") == "std"] = False
        groups = self._study.groups
        for group, runs in self._runs.groupby(self._runs["problem"].map(groups), sort=False):
            rows = [groups[label] == group for label, _ in statistics.index]
            caption = f"{group}: mean and standard deviation of {_of(runs)}."
            caption += " The least mean is in bold."
            if np.isinf(statistics[rows]).any(axis=None):
                caption += " A mean is inf if a run found no feasible point with a finite value."
            name = "idea_errors_" + str(group).lower().replace(" ", "_")
            lead = f"gives the results on {'our own problems' if group == OWN else group}"
            self._table(statistics[rows], name, caption, lead, bold=least[rows])
        if self._study.p.runs >= field.runs_needed(holm=True):
            self._tests(field)

    def ranks(self, ranks: pd.DataFrame, field: Comparison) -> None:
        """A table of mean ranks, their diagram, and Friedman's test."""
        if len(self._study.problems) == 1:
            self.say("There is only one problem, so its mean results give the ranks.")
        caption = "Mean ranks over the problems; 1 is best."
        self._table(ranks, "idea_ranks", caption, "gives the mean ranks", bold=ranks == ranks.min())
        if len(self._study.problems) == 1:
            return
        caption = "Mean ranks, with Nemenyi's critical difference."
        self._figure(field.plot_ranks(), "idea_ranks", caption, "shows them in a diagram")
        if np.isnan(chance := field.friedman()["pvalue"]):
            self.say("Friedman's test needs three algorithms and two problems.")
        else:
            self.say(f"Friedman's test of equal ranks gives p = {chance:.2g}.")

    def convergence(self, field: Comparison) -> None:
        """Convergence curves, box plots and targets. The page shows the first part of each."""
        labels = list(self._study.problems)
        parts = [labels[start : start + _PANELS] for start in range(0, len(labels), _PANELS)]
        kinds = {"convergence": "mean convergence curves", "boxes": "box plots of the results"}
        for kind, title in kinds.items():
            names = [f"idea_{kind}_{number}" for number in range(1, len(parts) + 1)]
            self._refer("figure", names, f"{'show' if len(parts) > 1 else 'shows'} the {title}")
            for number, (name, part) in enumerate(zip(names, parts), start=1):
                runs = self._runs[self._runs["problem"].isin(part)]
                which = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
                caption = f"{title.capitalize()}{which}: {_of(runs)}."
                figure = self._boxes(runs, field) if kind == "boxes" else self._curves(runs)
                self.figure(figure, name, caption, show=number == 1)
        self._targets()

    def history(self, watch: Callable[..., Any]) -> None:
        """Draw single runs. `watch(algorithm, problem, seed, evaluations)` makes one."""
        study = self._study
        numbers = (3, 5, 22) if study.p.suites else ()
        flat = {f"CEC2017 F{k}, D = 2": benchmark("cec2017", k, 2) for k in numbers}
        own = dict(list(study.own_problems.items())[: 1 if flat else 4])
        runs = {}
        for label, problem in (flat | own).items():
            evaluations = _FLAT_EVALUATIONS if label in flat else study.budget(problem)
            result, points = watch(study.variant(), problem, study.p.seed, evaluations)
            runs[label] = figures.WatchedRun(problem, result, points, label in flat)
        caption = (
            f"One run of {self._ours} in each row. Left: the first two variables of every "
            "evaluated point, from dark (early) to light (late), with a star on the best. Middle: "
            "the first variable of the first point in each iteration. "
            "Right: the best result so far."
        )
        lead: Parts = [f"shows single runs of {self._ours}"]
        if flat:
            lead += [", on functions of CEC2017", Cite(["cec2017"]), " with two variables"]
            lead += [f", and on {label}" for label in own]
        self._figure(figures.history(runs), "idea_history", caption + self._unpolished(), *lead)

    def diversity(self, measure: Callable[..., pd.Series]) -> None:
        """Draw `measure(algorithm, problem, seed)` for every algorithm, on three problems."""
        study = self._study
        seeds = self._runs["seed"].unique()[:3]

        def median(algorithm: Any, label: str) -> pd.Series:
            curves = [measure(algorithm, study.problems[label], seed) for seed in seeds]
            return pd.concat(curves, axis=1).median(axis=1)

        curves = {
            name: {label: median(algorithm, label) for label in evenly(list(study.problems), 3)}
            for name, algorithm in study.algorithms.items()
        }
        caption = (
            f"Diversity: the mean distance of {study.p.pop_size} successive evaluated points "
            "from their centre, and at least 1e-8. Each variable is scaled to its range, and the "
            "distance to the diagonal of the search space. "
            f"Each line is the median of {count(len(seeds), 'run')}.{self._unpolished()}"
        )
        self._figure(figures.diversity(curves), "idea_diversity", caption, "shows the diversity")

    def designs(self, runs: pd.DataFrame, problems: dict[str, Problem]) -> None:
        """The costs, best solutions and constraints on the study's `designs` or `own_problems`."""
        is_own = problems == self._study.own_problems
        file, title = ("idea_own", OWN) if is_own else ("idea_design", "Engineering designs")
        for label, problem in problems.items() if is_own else ():
            self._find(designs.best_found(runs, self._ours, label, problem))
        for kind, table, caption in designs.tables(runs, problems):
            lead = f"gives the {'objective values' if kind == 'costs' else kind}"
            self._table(table, f"{file}_{kind}", f"{title}: {caption}", lead)

    def those_that_run(
        self, forms: dict[str, Any], run: Callable[[dict[str, Any]], Any]
    ) -> dict[str, Any]:
        """The algorithms for which `run({label: algorithm})` works. A sentence names each other."""
        working = {}
        for label, form in forms.items():
            try:
                run({label: form})
                working[label] = form
            except RuntimeError as error:
                cause = str(error).splitlines()[0].split(" raised ")[-1]
                self.say(f"The runs with {label} failed, and are left out ({cause}).")
        return working

    def shift_test(self, shift: pd.DataFrame, runs: pd.DataFrame, limit: float) -> None:
        """The table of the shift test, from its `runs`. The idea fails above the factor `limit`."""
        p = self._study.p
        formulas = dict.fromkeys(label.split("/")[0] for label in runs["problem"])
        setting = f"D = {len(runs['x'].iloc[0])} and {runs['nfev'].max():,} evaluations"
        caption = (
            f"The geometric mean of the mean errors on {listed(formulas)}, with {setting}. "
            "The shift moves the optimum by a tenth of the range in every variable."
        )
        lead: Parts = ["gives Kudela's test", Cite(["bias"]), " for a bias towards the centre"]
        self._table(shift, "idea_shift", caption, *lead)
        factor = shift["factor"][self._ours]
        verdict = f"With the limit of {limit:g}, it {'fails' if factor > limit else 'passes'}."
        if p.quick or p.runs < compare(runs).runs_needed():
            verdict = "This run is too small for a verdict."
        self._find(
            f"With {setting}, shifting the optimum multiplies the error of {self._ours} "
            f"by {factor:.3g}. {verdict}"
        )

    def run_times(self) -> None:
        """The median time of a run."""
        suites = self._runs["problem"].map(self._study.groups).rename("suite")
        seconds = self._runs.pivot_table("seconds", suites, "algorithm", "median", sort=False)
        caption = "The median time of a run, in seconds. A mean would include compiling."
        self._table(seconds, "idea_seconds", caption, "gives the time of a run")

    def complexity(self, times: pd.DataFrame, evaluations: int) -> None:
        """The CEC table of the times T0, T1 and T2."""
        caption = (
            f"The CEC measure of complexity, with {evaluations:,} evaluations of CEC2017 F18 "
            "on one core. Times are in seconds. T0 is a loop in plain Python, "
            f"and T1 uses batches of {self._study.p.pop_size} points."
        )
        lead: Parts = ["gives the complexity in the manner of CEC2017", Cite(["cec2017"])]
        self._table(times, "idea_complexity", caption, *lead)

    def against_strong(self, rows: pd.DataFrame) -> None:
        """A sentence on each strong competitor, from the standings of the summary."""
        for rival in self._study.p.strong:
            self.say(findings.against_strong(rival, rows.loc[rival], self._ours))
        if not self._study.p.strong:
            self.say("No algorithm was entered as a strong modern competitor.")

    def answer(self) -> None:
        """Show the main sentences of all sections again, as a list."""
        self._check_unchanged()
        said = [text for items in self._sections.values() for text in items]
        say_list(markdown_text(text) for text in said if text in self._main_sentences)

    def write(self) -> Path:
        """Write the tables, figures, records and `skeleton.tex`, in place of an earlier run's."""
        self._check_unchanged()
        with self._output.released(self._body()):
            return super().write()

    def _references(self) -> str:
        return citations.bibliography(self._body())

    def _continues(self, earlier: Draft) -> bool:
        return isinstance(earlier, IdeaPaper) and super()._continues(earlier)

    def _take_over(self, earlier: Any) -> None:
        super()._take_over(earlier)
        self._main_sentences = earlier._main_sentences
        self._output.held_files = earlier._output.held_files
        self._output.held_records = earlier._output.held_records | self._output.held_records

    def _find(self, sentence: str, bold: bool = False) -> None:
        """Say something that also belongs in the answer."""
        self._main_sentences.add(sentence)
        self.say(sentence, bold=bold)

    def _say_with_citations(self, parts: Parts) -> None:
        text = citations.plain(parts).strip()
        self._keep(text, citations.latex(parts).strip())
        show_text(text)

    def _refer(self, kind: str, names: list[str], *lead: str | Cite) -> None:
        """Add a sentence such as "Table 3 gives ...". The notebook's page has no such numbers."""
        numbers = [rf"\ref{{{kind}:{name}}}" for name in names]
        subject = kind.capitalize() + "s" * (len(names) > 1)
        sentence = f"{subject}~{listed(numbers)} {citations.latex(list(lead))}."
        self._keep(f"about {kind}:{names[0]}", sentence)

    def _table(
        self, frame: pd.DataFrame, name: str, caption: str, *lead: str | Cite, **bold: Any
    ) -> None:
        self._refer("table", [name], *lead)
        self.table(frame, name, caption, **bold)

    def _figure(self, figure: Figure, name: str, caption: str, *lead: str | Cite) -> None:
        self._refer("figure", [name], *lead)
        self.figure(figure, name, caption)

    def _failures(self) -> Iterator[str]:
        study = self._study
        failed = list(self._runs["problem"][self._runs["best"] == np.inf].unique())
        if constrained := [label for label in failed if study.problems[label].constraints]:
            yield (
                f"On {listed(constrained)}, some runs found no feasible point. One such run makes "
                "a mean infinite, so read the share of feasible runs before the ranks."
            )
        if free := [label for label in failed if label not in constrained]:
            yield f"On {listed(free)}, some runs found no finite value. That makes a mean infinite."
        equalities = [label for label in constrained if study.problems[label].has_equality]
        if equalities and not study.p.polish:
            yield (
                f"There is an equality in {listed(equalities)}, and a population rarely meets one. "
                "Set polish = True."
            )

    def _unpolished(self) -> str:
        return (
            " These runs have no local search." if protocol.polished_problems(self._study) else ""
        )

    def _tests(self, field: Comparison) -> None:
        tests = field.tests()
        marks = tests["outcome_holm"].map({"win": "+", "tie": "=", "loss": "−"})
        tests["shown"] = tests["p"].map("{:.1e} ".format) + marks
        p_values = tests.pivot(index="problem", columns="algorithm", values="shown")
        p_values = p_values.loc[list(self._study.problems), list(self._study.algorithms)[1:]]
        caption = (
            f"The p-values before correction. After Holm's correction, {self._ours} is "
            "significantly better (+), significantly worse (−), or not significantly different (=)."
        )
        self._table(p_values, "idea_p_values", caption, "gives the rank-sum tests")
        wins = {"uncorrected": field.wins(), "after Holm's correction": field.wins(holm=True)}
        caption = f"The numbers of problems on which {self._ours} wins, ties and loses."
        self._table(pd.concat(wins, axis=1), "idea_wins", caption, "counts their outcomes")

    def _curves(self, runs: pd.DataFrame) -> Figure:
        return compare(runs, self._ours).plot_convergence()

    def _boxes(self, runs: pd.DataFrame, field: Comparison) -> Figure:
        scored = field.runs[field.runs["problem"].isin(runs["problem"])]
        figure = compare(scored, self._ours, value=field.value, floor=None).plot_boxes()
        for ax, (_, rows) in zip(figure.axes, runs.groupby("problem", sort=False)):
            ax.set_ylabel(_of(rows).removeprefix("the "))
        return figure

    def _targets(self) -> None:
        study = self._study
        known = self._runs.dropna(subset="error")
        budgets = {label: study.budget(problem) for label, problem in study.problems.items()}
        for evaluations, runs in known.groupby(known["problem"].map(budgets)):
            name = f"idea_targets_{evaluations}" if study.p.evals_per_dim else "idea_targets"
            caption = (
                "The share of 41 target errors, from 1e6 down to 1e-2, that has been reached on "
                f"the problems with a known optimum and a budget of {evaluations:,} evaluations."
            )
            figure = compare(runs, self._ours).plot_targets()
            self._figure(figure, name, caption, "shows how soon the targets are reached")


def _of(runs: pd.DataFrame) -> str:
    """What is compared in these runs."""
    known = runs["error"].notna()
    if known.all():
        return "the error"
    if known.any():
        return "the error, or the best objective value where the optimum is unknown"
    return "the best objective value"
