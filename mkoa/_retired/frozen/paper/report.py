"""The sections that the notebooks on the paper have in common."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mkoa.analysis import stats, tables
from mkoa.comparison import TooFewRuns
from mkoa.paper import beside, charts, claims, printed, verdicts
from mkoa.paper.protocols import PAPER, base_of, departures
from mkoa.study import Output, Protocol, say

_WORDS = {
    verdicts.YES: "reproduces",
    verdicts.PARTLY: "partly reproduces",
    verdicts.NO: "does not reproduce",
}


@contextmanager
def _said_warnings() -> Iterator[None]:
    """A warning becomes a line of the report."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        say(f"*{text}*")


@dataclass
class Report:
    """Shows runs beside the paper, and gives verdicts only if the protocol is the paper's.

    `name` is a key of `protocols.PAPER`, and starts the name of each file that is written.
    """

    output: Output
    protocol: Protocol
    name: str

    @property
    def departures(self) -> list[str]:
        return departures(self.protocol, PAPER[self.name])

    @property
    def reference(self) -> str:
        """The algorithm that the others are tested against: MKOA, or else the first."""
        return "MKOA" if "MKOA" in self.protocol.methods else next(iter(self.protocol.methods))

    def introduce(self) -> None:
        if self.departures:
            say(
                f"**This is not the paper's protocol:** {'; '.join(self.departures)}. "
                "The paper's values appear for orientation only, and no verdict is given."
            )
        else:
            say("**This is the paper's protocol,** so each comparison below ends in a verdict.")

    def run_extra(self, protocol: Protocol, suffix: str) -> pd.DataFrame | None:
        """Run a side experiment, unless none of its algorithms was selected."""
        if not protocol.methods:
            say("*Skipped: the algorithms that this concerns were not selected.*")
            return None
        return self.output.run(protocol, f"{self.name}_{suffix}")

    def budgets(self, runs: pd.DataFrame) -> None:
        spent = runs.groupby("algorithm", sort=False)[["nit", "nfev"]].mean().round().astype(int)
        spent = spent.set_axis(["iterations", "evaluations"], axis=1).rename_axis(None)
        self.output.table(spent.T, f"{self.name}_budgets")

    def values(self, runs: pd.DataFrame, number: str) -> None:
        """The whole table, ours above the printed, with the least of each row in bold."""
        both = beside.values_beside(runs, number)
        self.output.table(both, f"{self.name}_table{number}", tables.least_in_row(both))

    def agreement(self, runs: pd.DataFrame, number: str) -> None:
        """How near our means are to a table's, in a picture, a table and a verdict."""
        if len(pairs := beside.paired_means(runs, number)):
            self.output.figure(charts.ratio_plot(pairs), f"{self.name}_ratios")
        judged = verdicts.judge_means(runs, number)
        self.judged(judged, f"table{number}_agreement")
        self.table_verdict(judged, number, "ratios" if number == "2" else "means")

    def costs(self, runs: pd.DataFrame, number: str) -> None:
        """Table 7, 8 or 9, with as many digits as the paper prints, and its verdict."""
        both = beside.costs_beside(runs, number)
        costs = both[["min", "mean"]].map(lambda cost: float(f"{cost:.11g}"))
        bold = costs == costs.groupby("source").transform("min")
        digits = {"min": 11, "mean": 11, "std": 3}
        text = both.apply(lambda column: column.map(f"{{:.{digits.get(column.name, 6)}g}}".format))
        self.output.table(text.replace("nan", "–"), f"{self.name}_table{number}", bold)
        self.table_verdict(verdicts.judge_means(runs, number), number, "means")
        apart = beside.paired_means(runs, number).query("not close")
        for word, rows in apart.groupby(np.where(apart["ratio"] < 1, "lower", "higher")):
            say(f"Ours is clearly the {word} mean for {', '.join(rows['algorithm'])}.")

    def readings(self, runs: pd.DataFrame, others: pd.DataFrame | None, number: str) -> None:
        """Other readings of the paper, each beside our own reading of the same algorithm."""
        if others is not None:
            bases = others["algorithm"].map(base_of)
            both = pd.concat([runs[runs["algorithm"].isin(bases)], others])
            self.fit(both.sort_values("algorithm", kind="stable"), number, "readings")

    def fit(self, runs: pd.DataFrame | None, number: str, suffix: str) -> None:
        """How near the runs of a side experiment, if there are any, come to a table."""
        if runs is not None:
            self.judged(verdicts.judge_means(runs, number), suffix)

    def tests(self, runs: pd.DataFrame, reference: str | None = None) -> pd.DataFrame:
        """`Comparison.tests`. If no test is possible, it says why and the table is empty."""
        with _said_warnings():
            tests = beside.as_in_paper(runs, reference or self.reference).tests()
        if tests.empty:
            say("*No test is made: it needs two algorithms, with two runs or more each.*")
        return tests

    def p_values(self, runs: pd.DataFrame, number: str) -> None:
        """Table 4 or 5, with the p-values that are not significant in bold, as in the paper."""
        if (tests := self.tests(runs)).empty:
            return
        both = beside.p_values_beside(tests, number)
        if self.reference != "MKOA":
            say(f"The paper tests MKOA, which was not run. These tests are of {self.reference}.")
            both = both.xs("ours", level="source", drop_level=False)
        self.output.table(both, f"{self.name}_table{number}", both >= stats.ALPHA)
        with warnings.catch_warnings(action="ignore", category=TooFewRuns):  # said above
            judged = verdicts.judge_tests(runs, number)
        self.judged(judged, f"table{number}_agreement")
        self.table_verdict(judged, number, "tests")

    def outcomes(self, runs: pd.DataFrame, reference: str | None = None) -> None:
        """Wins, ties and losses, before and after Holm's correction, and the median effect size."""
        reference = reference or self.reference
        if (tests := self.tests(runs, reference)).empty:
            return
        effect = tests.groupby("algorithm", sort=False)["effect"].median().to_frame("median")
        field = beside.as_in_paper(runs, reference)
        with _said_warnings():
            parts = {"each test at 5%": field.wins(), "after Holm": field.wins(holm=True)}
        parts["effect size"] = effect
        frame = pd.concat(parts, axis=1).rename_axis(f"{reference} against")
        self.output.table(frame, f"{self.name}_outcomes", digits=2)

    def ranks(self, runs: pd.DataFrame, number: str | None = None) -> None:
        """Friedman's ranks and test, with the ranks that follow from a printed table's means."""
        field = beside.as_in_paper(runs)
        means = field.means()
        if means.shape[1] < 2:
            say("*One algorithm cannot be ranked.*")
            return
        self.output.figure(field.plot_ranks(), f"{self.name}_ranks")
        ranks = field.ranks().rename_axis(None).to_frame("ours")
        if number:
            paper = printed.results(number)["mean"].unstack().reindex_like(means)
            if paper.notna().all(axis=None):
                ranks[f"from Table {number}"] = stats.mean_ranks(paper)
        self.output.table(ranks.T, f"{self.name}_ranks", tables.least_in_row(ranks.T))
        if pd.isna(p := field.friedman()["pvalue"]):
            say("*Friedman's test is not made: it needs three algorithms and two functions.*")
        else:
            finds = "finds" if p < stats.ALPHA else "does not find"
            say(f"Friedman's test {finds} a difference among the algorithms (p = {p:.2g}).")

    def figure_verdict(self, runs: pd.DataFrame, figure: int, number: str) -> None:
        self._verdict(f"Figure {figure}", verdicts.judge_figure(runs, number), ["figure"])

    def table_verdict(self, judged: pd.DataFrame, number: str, rule: str) -> None:
        finding = verdicts.judge_table(judged) if len(judged) else None
        self._verdict(f"Table {number}", finding, [rule, "table"])

    def claims(self, runs: pd.DataFrame) -> None:
        """The paper's claims that rest on this experiment."""
        judged = claims.judge_claims(runs, self.name)
        self.judged(judged, "claims")
        if left := sum(claim.record == self.name for claim in claims.CLAIMS) - len(judged):
            say(f"*Claims left out, since they need more algorithms or more runs: {left}.*")
        if len(judged) and not self.departures:
            used = dict.fromkeys(c.rule for c in claims.CLAIMS if c.text in judged.index)
            say("*Rule.* " + " ".join(claims.RULES[rule] for rule in used))

    def conclude(self, runs: pd.DataFrame) -> None:
        """Who leads, how the reference fares against its nearest rival, and at what cost."""
        reference = self.reference
        field = beside.as_in_paper(runs, reference)
        ranks = field.ranks()
        if len(ranks) < 2:
            say(f"Only {reference} was run, so there is nothing to compare it with.")
            return
        leaders = " and ".join(ranks.index[ranks == ranks.min()])
        measure = "mean rank" if (count := runs["problem"].nunique()) > 1 else "mean"
        lines = [f"The best {measure} belongs to **{leaders}**."]
        with _said_warnings():
            tally = field.wins()
        spent = runs.groupby("algorithm")["nfev"].mean()
        for rival in dict.fromkeys([ranks.drop(reference).index[0], "KOA"]):
            if rival in tally.index and tally.loc[rival].any():
                wins, ties, losses = tally.loc[rival]
                outcome = f"wins {wins}, ties {ties} and loses {losses} of the {count} tests"
                if count == 1:
                    outcome = f"{'wins' if wins else 'ties' if ties else 'loses'} the rank-sum test"
                lines.append(
                    f"Against {rival}, {reference} {outcome}, "
                    f"with {spent[reference] / spent[rival]:.1f} times as many evaluations."
                )
        say("\n".join(f"- {line}" for line in lines))

    def judged(self, frame: pd.DataFrame, suffix: str) -> None:
        """Show a table with a column of verdicts, which holds only at the paper's protocol."""
        if len(frame):
            shown = frame.drop(columns="verdict") if self.departures else frame
            self.output.table(shown, f"{self.name}_{suffix}")

    def _verdict(self, subject: str, finding: verdicts.Finding | None, rules: list[str]) -> None:
        if self.departures:
            say(f"*No verdict on {subject}: this is not the paper's protocol.*")
        elif finding is None:
            say(f"*No verdict on {subject}: too few of its algorithms were run.*")
        else:
            rule = " ".join(verdicts.RULES[name] for name in rules)
            say(f"**{subject} {_WORDS[finding.verdict]}:** {finding.evidence}.\n\n*Rule.* {rule}")
