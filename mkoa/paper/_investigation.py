"""What notebook 18 shows of its runs, its guards, and the tables that it writes."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mkoa.analysis._stats import runs_needed
from mkoa.paper import _audit_pictures as pictures
from mkoa.paper import _pictures, beside, rules
from mkoa.paper._scorecard_files import impossible_entries
from mkoa.paper._setup import paper_experiment
from mkoa.paper.protocol import PaperProtocol
from mkoa.problems._problem import Problem
from mkoa.study import Output, enough_data, show_table, wording

Problems = Mapping[str, Problem]
Options = Mapping[str, dict[str, Any]]
_WITH_FITTED = {"MKOA": "mkoa", rules.FITTED: "mkoa-fitted"}


class Investigation:
    """The search for the authors' MKOA. `p` holds the notebook's parameters."""

    def __init__(self, p: Any, output: Output) -> None:
        if p.choosing_seed == p.confirming_seed:
            raise ValueError(
                "confirming_seed must differ from choosing_seed, or it confirms nothing"
            )
        if (p.max_iter, p.ablation_iter, p.champion_evals) != (500, 100, 10_000):
            raise ValueError(
                "max_iter, ablation_iter and champion_evals must be the paper's 500, 100 and "
                "10000, since every run is compared with its tables. To save time, use fewer "
                "functions or runs"
            )
        self._p = p
        self._output = output
        self._protocol = PaperProtocol(p, "2")
        self._protocol.explain()
        self._may_judge = self._protocol.is_met and not p.quick

    def run(
        self, algorithms: Any, problems: Any, name: str | None, **settings: Any
    ) -> pd.DataFrame:
        """`Output.load_or_compute`, by default with the notebook's `runs` and `seed`."""
        p = self._p
        usual = {"runs": p.runs, "seed": p.seed, "recompute": p.recompute, "progress": False}
        return self._output.load_or_compute(algorithms, problems, name=name, **usual | settings)

    def show_z(self, runs: pd.DataFrame, number: str, name: str) -> None:
        """Our mean minus the paper's, in standard errors, on each function."""
        self._output.figure(pictures.z_map(beside.paired_means(runs, number)), name)

    def show_distances(self, distances: pd.DataFrame, name: str) -> None:
        self._output.figure(pictures.distance_map(distances, self._may_judge), name)
        self._output.table(distances, f"{name}_distances", show=False)

    def show_impossible_entries(self) -> None:
        show_table(impossible_entries(), caption="Entries that cannot be right.", folded=True)

    def show_against_koa(self, tables: Mapping[str, pd.DataFrame]) -> list[str]:
        """Both versions against KOA, on each suite."""
        if not enough_data(next(iter(tables.values()))):
            return []
        counts = {suite: beside.against_koa(runs) for suite, runs in tables.items()}
        groups = {f"Against KOA on {suite}": rows for suite, rows in counts.items()}
        self._output.figure(_pictures.outcomes(groups, "MKOA"), "which_against_koa")
        suite, rows = next(iter(counts.items()))
        return [f"Against KOA at equal evaluations, it {wording.score(rows.iloc[-1])} of {suite}."]

    def write_files(
        self, ranking: pd.Series, tried: Options, suites: Mapping[str, Problems]
    ) -> None:
        """The tables on `mkoa-fitted`. Programs read them, so their names and columns stay."""
        self._output.table(ranking.head(8).rename_axis("reading"), "which_ranking", show=False)
        with_factor = next(label for label in ranking.index if "opposition" in tried[label])
        self._write_confirmation(tried[ranking.index[0]], with_factor, tried, suites)
        if self._p.runs >= runs_needed():
            self._write_findings(suites)
        entries = _WITH_FITTED | {f"MKOA ({with_factor})": ("mkoa", tried[with_factor])}
        runs = self.run(entries, suites["shift"], "which_shift", max_evals=self._p.shift_evals)
        self._output.table(rules.shift_errors(runs), "which_shift", show=False)

    def say_answer(self, distances: pd.DataFrame, against_koa: list[str], factor: float) -> None:
        """`distances` has a row for each table, and `factor` is that of the shift test."""
        answers = [
            "**Our best guess** has two changes: the cloud is as wide as the population, and "
            "opposition multiplies each planet by a random number. It is `mkoa-inferred`."
        ]
        if self._may_judge:
            matches = distances[rules.INFERRED] <= rules.LIMIT
            groups = {"Yes": distances.index[matches], "No": distances.index[~matches]}
            said = [
                f"{word} for {'; '.join(names)}." for word, names in groups.items() if len(names)
            ]
            answers.append(f"**Does it match the paper with this new seed?** {' '.join(said)}")
        moved = f"When the optimum leaves the centre, its error is multiplied by {factor:.2g}."
        answers.append(f"**Is it a good optimiser?** {' '.join([*against_koa, moved])}")
        wording.say_answer([*answers, self._protocol.reason])

    def _write_confirmation(
        self,
        winner: dict[str, Any],
        with_factor: str,
        tried: Options,
        suites: Mapping[str, Problems],
    ) -> None:
        """The distances on new seeds, with the cloud that Table 2 chose and its best factor."""
        factor = {"opposition": tried[with_factor]["opposition"]}
        cloud = {name: value for name, value in winner.items() if name != "opposition"}
        changes = {"as it was": {}, "cloud": cloud, "factor": factor, "both": cloud | factor}
        changes[with_factor] = tried[with_factor]
        entries = {label: ("mkoa", options) for label, options in changes.items()}
        seed = self._p.confirming_seed
        rows = {}
        for number in ("2", "3", "6", "A1"):
            problems = suites["CEC2017" if number == "2" else "CEC2019 port"]
            name = f"which_table{number}"
            runs = self.run(entries, problems, name, seed=seed, **paper_experiment(number)[2])
            spent = runs["nfev"].max()
            koa = self.run(
                {"impostor": "koa"}, problems, f"{name}_impostor", seed=seed, max_evals=spent
            )
            rows[f"Table {number}"] = rules.misfit(pd.concat([runs, koa]), number, "MKOA")
        parts = {"KOA2 as it was": "koa2", "KOA2 factor": ("koa2", factor)}
        parts |= {"KOA3 as it was": "koa3", "KOA3 cloud": ("koa3", cloud)}
        runs = self.run(parts, suites["CEC2019 port"], "which_parts", seed=seed, max_iter=100)
        for label, distance in rules.misfit(runs, "6").items():
            column, _, change = label.partition(" ")
            rows.setdefault(f"Table 6, {column}", {})[change] = distance
        table = pd.DataFrame(rows).T[[*changes, "impostor"]].rename_axis("RMS z")
        self._output.table(table, "which_confirmation", bold_least=True, show=False)

    def _write_findings(self, suites: Mapping[str, Problems]) -> None:
        """MKOA and MKOA-fitted against KOA, and on CEC2017 against the `rivals`."""
        sizes = {"L-SHADE": "pop_size", "jSO": "population"}
        rivals: dict[str, Any] = {name: name for name in self._p.rivals if name not in sizes}
        for name in filter(self._p.rivals.__contains__, sizes):
            rivals[f"{name} (100)"] = (name, {sizes[name]: 100})  # a start that suits short runs
        outcomes = {}
        for suite, others in {"CEC2017": rivals, "CEC2019 port": {}}.items():
            entries = _WITH_FITTED | {"KOA, equal iterations": "koa"}
            first = self.run(entries, suites[suite], None, max_iter=self._p.max_iter)
            entries = {"MKOA": "mkoa", "KOA, equal evaluations": "koa"} | others
            budget = {"max_evals": first["nfev"].max(), "skip_missing": True}
            equal = self.run(entries, suites[suite], None, **budget)
            equal = pd.concat([equal, first[first["algorithm"] == rules.FITTED]])
            counts = {
                name: pd.concat(beside.as_in_paper(runs, name).wins() for runs in (first, equal))
                for name in _WITH_FITTED
            }
            counts = {
                name: rows.drop(list(_WITH_FITTED), errors="ignore")
                for name, rows in counts.items()
            }
            outcomes[suite] = pd.concat(counts, axis=1)
        table = pd.concat(outcomes, names=["suite", "against"])
        self._output.table(table, "which_findings", show=False)
