"""The runs that the scorecard judges, and how it shows them."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from mkoa.analysis._comparison import compare
from mkoa.paper import _audit_pictures as pictures
from mkoa.paper import _scorecard_files as files
from mkoa.paper import _scorecard_sentences as sentences
from mkoa.paper import beside, charts, printed, rules
from mkoa.paper._setup import LONGER, TABLES, paper_experiment
from mkoa.study import Output, records, show_table, wording

_VERSIONS = ["MKOA", rules.INFERRED]
# The records with the runs of MKOA and its competitor, of MKOA-inferred, and of MKOA-fitted.
_CEC2017 = ("cec2017_equal", "cec2017_fitted")
_COMPARISONS = {
    "KOA, CEC2017, equal iterations": ("KOA", "cec2017", "cec2017_inferred", "cec2017_fitted"),
    "KOA, CEC2017, 15,030 evaluations": ("KOA", "budgets_15030", "budgets_15030_inferred", None),
    "KOA, CEC2017": ("KOA", "cec2017_equal", *_CEC2017),
    "KOA, CEC2017, 300,000 evaluations": ("KOA", "budgets_300000", None, None),
    "KOA, CEC2019 port": ("KOA", "cec2019_port_equal", "cec2019_port_equal", "cec2019_port_fitted"),
    "KOA, CEC2019 port, 10,000 evaluations": (
        "KOA",
        "champions",
        "champions_inferred",
        "champions_fitted",
    ),
    "KOA, BBOB": ("KOA", "bbob", "bbob_inferred", "bbob"),
    "L-SHADE, CEC2017": ("L-SHADE (100)", "rivals_30530", *_CEC2017),
    "jSO, CEC2017": ("jSO (100)", "rivals_30530", *_CEC2017),
    "CMA-ES, CEC2017": ("CMA-ES", "rivals_30530", *_CEC2017),
    "SciPy-DE, CEC2017": ("SciPy-DE (100)", "rivals_30530", *_CEC2017),
    "SciPy-DE with its default population, CEC2017": ("SciPy-DE", "rivals_30530", *_CEC2017),
}
_EQUAL = "Against KOA, with equal evaluations"
_ESTABLISHED = "Against others on CEC2017, with 30,530 evaluations"
_BARS = {
    "KOA, CEC2017, equal iterations": (
        "Against KOA, when MKOA gets twice the evaluations",
        "CEC2017",
    ),
    "KOA, CEC2017, 15,030 evaluations": (_EQUAL, "CEC2017, 15,030 evaluations"),
    "KOA, CEC2017": (_EQUAL, "CEC2017, 30,530 evaluations"),
    "KOA, CEC2017, 300,000 evaluations": (_EQUAL, "CEC2017, 300,000 evaluations"),
    "KOA, CEC2019 port": (_EQUAL, "CEC2019 port, 30,530 evaluations"),
    "KOA, BBOB": (_EQUAL, "BBOB, 10,000 evaluations"),
    "SciPy-DE, CEC2017": (_ESTABLISHED, "SciPy's DE, population 100"),
    "CMA-ES, CEC2017": (_ESTABLISHED, "CMA-ES"),
    "L-SHADE, CEC2017": (_ESTABLISHED, "L-SHADE, population 100"),
}


class Scorecard:
    """The records of notebooks 10 to 16: from the output folder if they have the paper's protocol.

    Attributes
    ----------
    runs
        By the number of the table: the runs of every algorithm, with both versions of MKOA.
        Table A1 has a second entry for its other budget, with only those versions.
    candidates
        By the same keys: `rules.candidates`, which has each version and control in MKOA's place.
    """

    def __init__(self, output: Output, recompute: bool = False) -> None:
        self._output = output
        self._recompute = recompute
        self._sources: dict[str, str] = {}
        self.runs = {}
        self.candidates = {}
        for number in ["2", "3", "6", "7", "8", "9", "A1"]:
            endings = ("", "_fitted", "_impostor", "_inferred")
            main, fitted, control, inferred = (
                self._record(TABLES[number].record + ending) for ending in endings
            )
            self.runs[number] = pd.concat([main, inferred], ignore_index=True)
            self.candidates[number] = rules.candidates(main, fitted, control, number, inferred)
        self.runs[LONGER] = longer = self._record("champions_by_iterations")
        fitted = records.read_record("champions_mkoa_by_iterations")[0]
        control = records.read_record("champions_by_iterations_impostor")[0]
        own = pd.concat([longer, fitted[fitted["algorithm"] == rules.FITTED]])
        self.candidates[LONGER] = self._in_place_of_mkoa("A1", own, control)
        self._sources_of_tables = dict(self._sources)

    def show_means(self) -> None:
        """Every mean of the paper's tables against ours."""
        tables = {number: runs for number, runs in self.runs.items() if number != LONGER}
        pairs = {number: beside.paired_means(runs, number) for number, runs in tables.items()}
        self._output.figure(pictures.all_means(pairs), "scorecard_means")

    def show_matches(self, distances: Mapping[str, pd.Series]) -> None:
        """A tile for each column of each table."""
        self._output.figure(pictures.tiles(distances), "scorecard_matches")
        columns = pd.concat(distances, names=["table", "algorithm"]).to_frame("RMS z")
        columns["matches"] = columns["RMS z"] <= rules.LIMIT
        self._output.table(columns, "scorecard_matches", show=False)

    def new_experiments(self, seed: int, count: int) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each table's key and `rules.candidates`, `count` times, with new runs of KOA's family."""
        yield from self._repeats([*_VERSIONS, "KOA"], "seeds", seed, count)

    def show_seeds(self, distances: pd.DataFrame) -> None:
        """A dot for each experiment. The index is the table, and the columns are candidates."""
        self._output.figure(pictures.seeds(distances), "scorecard_new_seeds")
        self._output.table(distances.rename_axis("table"), "scorecard_new_seeds", show=False)

    def show_passes(self, passes: pd.DataFrame) -> None:
        """How often each version and control passes, and whether the table tells them apart."""
        by_table = passes.groupby(level=0)
        counts, totals = by_table.sum(), by_table.size()
        table = counts[[*_VERSIONS, *rules.CONTROLS]].apply(
            lambda column: column.astype(str) + " of " + totals.astype(str)
        )
        table.insert(0, "tells MKOA from KOA?", sentences.tells_apart(passes))
        table = table.rename(index=pictures.TITLES, columns=pictures.CANDIDATES)
        caption = "In how many of the new experiments each one matches the paper's MKOA."
        self._output.table(table, "scorecard_passes", caption=caption)

    def show_claims(self, measures: pd.DataFrame, holds: pd.DataFrame) -> None:
        """Whether each claim holds, with its number. A label is "CLAIM: WHAT WE REQUIRE"."""
        files.write_judged(self._output, measures, holds, "scorecard_claims")
        shown = [*_VERSIONS, "impostor"]
        words = holds[shown].map({True: "yes", False: "no"}.get)
        table = words + " (" + measures[shown].astype(str) + ")"
        caption = "Is the claim true with each one in MKOA's place? Our number is in brackets."
        table, bold = (frame.rename(columns=pictures.CANDIDATES) for frame in (table, holds[shown]))
        parts = [label.partition(": ")[::2] for label in table.index]
        names = ["the paper says that MKOA", "we require"]
        table.index = bold.index = pd.MultiIndex.from_tuples(parts, names=names)
        self._output.table(table, "scorecard_claims_inferred", bold, caption=caption)

    def show_comparisons(self) -> pd.DataFrame:
        """MKOA's wins, ties and losses against KOA and others, from notebooks 10 to 26."""
        counts: dict[str, dict[str, pd.Series]] = {}
        for label, (competitor, *names) in _COMPARISONS.items():
            theirs = self._runs_of(competitor, str(names[0]))
            for version, name in zip([*_VERSIONS, rules.FITTED], names):
                if name:
                    pair = pd.concat([self._runs_of(version, name), theirs])
                    wins = compare(pair, version).wins()
                    counts.setdefault(version, {})[label] = wins.loc[competitor]
        tables = {version: pd.DataFrame(rows).T for version, rows in counts.items()}
        with_fitted = pd.concat({v: tables[v] for v in ("MKOA", rules.FITTED)}, axis=1).dropna()
        with_fitted = with_fitted.astype(int).rename_axis("against")
        self._output.table(with_fitted, "scorecard_comparisons", show=False)

        bars = tables["MKOA"].loc[list(_BARS)].set_axis(pd.MultiIndex.from_tuples(_BARS.values()))
        self._output.figure(charts.findings(bars), "scorecard_findings")
        both = pd.concat({v: tables[v] for v in _VERSIONS}, axis=1).astype("Int64")
        caption = "All comparisons. The three forms of DE have a population of 100 unless stated."
        both = both.rename_axis("against")
        self._output.table(both, "scorecard_comparisons_inferred", caption=caption, folded=True)
        return both

    def show_interpretations(self) -> None:
        """The distance from the paper with our other inferred choices, and with the text's."""
        rows = {}
        for ours, (text, name, number, column) in files.INTERPRETATIONS.items():
            own = rules.misfit(self.runs[number], number)[column]
            literal = rules.misfit(self._record(name), number).rename(lambda s: s.split()[0])
            rows[ours] = [f"Table {number}, {column}", own, text, literal[column]]
        columns = ["judged on", "RMS z", "the text has", "its RMS z"]
        table = pd.DataFrame.from_dict(rows, "index", columns=columns)
        self._output.table(table, "scorecard_inferred", show=False)
        table.columns = ["judged on", "distance", "the paper's text", "distance with the text"]
        show_table(table.rename_axis("our choice"), caption="Our choices beside the paper's text.")

    def say_answer(
        self,
        distances: Mapping[str, pd.Series],
        passes: pd.DataFrame,
        holds: pd.DataFrame,
        comparisons: pd.DataFrame,
    ) -> None:
        """The findings, which the README repeats. It also writes the remaining files."""
        three = {"MKOA": "mkoa", rules.FITTED: "mkoa-fitted", "KOA": "koa"}
        repeats = self._repeats(three, "repeats", seed=1, count=4)
        files.write_verdicts(self._output, self.candidates, repeats)
        files.write_checks(self._output, self._sources_of_tables)
        wording.say_list(
            [
                sentences.on_runs(self._sources_of_tables),
                *sentences.on_matches(distances),
                sentences.on_seeds(passes),
                sentences.on_claims(holds),
                sentences.on_koa(comparisons["MKOA"], comparisons[rules.INFERRED]),
                sentences.on_strength(comparisons["MKOA"]),
            ]
        )

    def _record(self, name: str) -> pd.DataFrame:
        table, self._sources[name] = records.own_or_shipped(name, self._output.folder / "runs")
        return table

    def _runs_of(self, algorithm: str, record: str) -> pd.DataFrame:
        table = self._record(record).replace({"algorithm": {"MKOA-fitted": rules.FITTED}})
        table["problem"] = table["problem"].str.partition("/")[0]  # pool the instances of BBOB
        return table[table["algorithm"] == algorithm].drop(columns="run")

    def _repeats(
        self, algorithms: Any, prefix: str, seed: int, count: int
    ) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
        """One long experiment, cut into `count` of the paper's size."""
        settings: dict[str, Any] = {
            "runs": count * printed.RUNS,
            "seed": seed,
            "recompute": self._recompute,
        }
        for key in self.runs:
            name, problems, budget = paper_experiment(key)
            name = f"{prefix}_{name}"
            own = self._output.load_or_compute(
                algorithms, problems, name=name, progress=False, **budget, **settings
            )
            budget = {"max_evals": own["nfev"].max()}
            control = self._output.load_or_compute(
                {"impostor": "koa"},
                problems,
                name=f"{name}_impostor",
                progress=False,
                **budget,
                **settings,
            )
            for k in range(count):
                parts = (runs[runs["run"] // printed.RUNS == k] for runs in (own, control))
                yield key, self._in_place_of_mkoa(rules.table_number(key), *parts)

    def _in_place_of_mkoa(
        self, number: str, own: pd.DataFrame, control: pd.DataFrame
    ) -> dict[str, pd.DataFrame]:
        """The candidates, when the runs in `own` take the place of those with the same labels."""
        usual = self.runs[number]
        runs = pd.concat([own, usual[~usual["algorithm"].isin(own["algorithm"].unique())]])
        fitted, inferred = (own[own["algorithm"] == v] for v in (rules.FITTED, rules.INFERRED))
        found = rules.candidates(runs, fitted, control, number, inferred)
        return {name: table for name, table in found.items() if "MKOA" in set(table["algorithm"])}
