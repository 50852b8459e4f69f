"""`mkoa compare`: from result files to the paper's kind of tables, tests and ranks."""

import contextlib
import csv
import glob
import io
import warnings
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import mkoa
from mkoa.analysis import Comparison
from mkoa.analysis import _tables as tables
from mkoa.analysis._stats import ALPHA, ERROR_FLOOR
from mkoa.cli._pages import picture, write_page
from mkoa.readers._results.options import Options
from mkoa.readers._results.result_files import as_text, gather
from mkoa.study import Output
from mkoa.study._parameters import convert

MAX_PANELS = 30
_TABLES = ("ranks", "summary", "wins", "p_values", "tests")
_FIGURES = ("ranks", "box_plots")


class _Report:
    """Writes each table and figure as a notebook would, and collects them for the page."""

    def __init__(self, folder: Path) -> None:
        self.output = Output(folder)
        self.parts: list[str] = []
        old = [f"tables/compare_{name}.{kind}" for name in _TABLES for kind in ("csv", "tex")]
        old += [f"figures/compare_{name}.{kind}" for name in _FIGURES for kind in ("png", "pdf")]
        for name in [*old, "report.html"]:  # this call may not make them all again
            (folder / name).unlink(missing_ok=True)

    def section(self, heading: str, text: str) -> None:
        self.parts += [f"<h2>{escape(heading)}</h2>", f"<p>{escape(text)}</p>"]

    def table(self, frame: pd.DataFrame, name: str, bold: pd.DataFrame | None = None) -> None:
        self.output.table(frame, f"compare_{name}", bold)
        self.parts.append(tables.to_html(frame, bold))

    def figure(self, figure: Figure, name: str, description: str) -> None:
        self.output.figure(figure, f"compare_{name}")
        png = (self.output.folder / "figures" / f"compare_{name}.png").read_bytes()
        self.parts.append(picture(png, description, round(figure.get_figwidth() * 90)))


def compare(
    files: list[Path],
    out: Path | None,
    reference: str | None,
    floor: Any = None,
    maximize: bool | None = None,
    **flags: Any,
) -> int:
    runs, reading, remarks, maximised = gather(_expanded(files), _options(floor, **flags))
    if maximised and maximize is None:
        raise ValueError(f"{maximised[0]}; add --maximize if more is better, or else --minimize")
    if lowest := int((runs.filter(["best", "error"]).iloc[:, 0] == -np.inf).sum()):
        fate = "count as failed runs, and rank last" if maximize else "beat all others"
        remarks.append(f"Values of -Inf {fate}: {lowest}.")
    comparison, compared = _compared(runs, reference and as_text(reference), floor, bool(maximize))
    out = out or Path("results", "compare")
    out.mkdir(parents=True, exist_ok=True)
    report = _Report(out)
    # Output shows what it writes, which only a notebook has a use for.
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ranks = _ranks(report, comparison)
        wins = _tests(report, comparison, remarks)
        _values(report, comparison)
    texts = dict.fromkeys(str(warning.message) for warning in caught)
    remarks += [text for text in texts if text.startswith(("Not ranked", "Too few runs"))]
    if any("missing from font" in text for text in texts):
        remarks.append("The figures' font lacks some letters; set font.family in matplotlibrc.")

    read = f"{reading} {'More' if maximize else 'Less'} is better.\n{compared}".strip()
    sources = f'<h2>How the files were read</h2><pre class="wrapped">{escape(read)}</pre>'
    write_page(out / "report.html", "Comparison of algorithms", [sources, *report.parts], remarks)
    print(read, *remarks, sep="\n")
    if len(ranks):
        print(f"\n{ranks.rename_axis(None).round(2).to_string()}")
    if len(wins):
        print(f"\n{comparison.reference} against each rival, by rank-sum tests at {ALPHA}:")
        print(wins.rename_axis(None).to_string())
    print(f"\nReport: {out / 'report.html'}\nBeside it are tables/ and figures/.")
    return 0


def _expanded(files: list[Path]) -> list[Path]:
    """Windows' shells leave `*` and `?` to the program. A file of that very name comes first."""
    found = []
    for path in files:
        pattern = str(path).replace("[", "[[]")
        found += [path] if path.exists() else sorted(map(Path, glob.glob(pattern))) or [path]
    return found


def _options(
    floor: Any,
    value: str | None = None,
    columns: str | None = None,
    where: list[str] | None = None,
    **lists: list[str] | None,
) -> Options:
    pairs = [as_text(pair).partition("=") for pair in where or []]
    wanted = {name.strip(): cell.strip() for name, sign, cell in pairs if sign}
    if len(wanted) < len(pairs):
        raise ValueError("--where takes COLUMN=VALUE, once for each column")
    roles: dict[str, Any] = {"value": value and as_text(value)}
    for role, texts in lists.items():
        rows = csv.reader(" ".join(as_text(text).split()) for text in texts or [])
        roles[role] = [name.strip() for row in rows for name in row]
    return Options(columns=columns, where=wanted, all_errors=_is_set(floor), shell=True, **roles)


def _is_set(floor: Any) -> bool:
    return floor is not None and str(floor).lower() != "none"


def _compared(
    runs: pd.DataFrame, reference: str | None, floor: Any, maximize: bool
) -> tuple[Comparison, str]:
    """The comparison, and a sentence on what it compares. `--floor X` declares errors."""
    if maximize and _is_set(floor):
        raise ValueError("--floor is for errors, where less is better; drop it or --maximize")
    if maximize:
        return mkoa.compare(runs, reference, maximize=True), ""
    if floor is not None and not _is_set(floor):
        note = "The floor is off: values tie only if they are equal, apart from rounding."
        return mkoa.compare(runs, reference, floor=None), note
    least = ERROR_FLOOR if floor is None else convert("--floor", floor, default=ERROR_FLOOR)
    if mkoa.compare(runs, reference).value == "best":
        if floor is None:
            return mkoa.compare(runs, reference), "If the values are errors, add --floor 1e-8."
        if "error" in runs or (runs["best"] < -least).any():
            raise ValueError("--floor needs errors, and some of these values are not")
        runs = runs.assign(error=runs["best"])
    compared = f"Errors are compared, and tie below {least:g}; --floor none turns that off."
    return mkoa.compare(runs, reference, floor=least), compared


def _ranks(report: _Report, comparison: Comparison) -> pd.DataFrame:
    ranks = comparison.ranks().dropna().to_frame()
    if len(ranks) > 1:
        p = comparison.friedman()["pvalue"]
        verdict = f"Friedman's test that all rank alike gives p = {tables.number_text(p)}."
        if np.isnan(p):
            verdict = "Friedman's test needs three algorithms and two problems."
        best = "greatest" if comparison.maximize else "least"
        report.section("Ranks", f"On each problem, the {best} mean has rank 1. {verdict}")
        report.table(ranks, "ranks")
        description = "A plot of each algorithm's mean rank. The table above has the same numbers."
        report.figure(comparison.plot_ranks(), "ranks", description)
    return ranks


def _tests(report: _Report, comparison: Comparison, remarks: list[str]) -> pd.DataFrame:
    reference = comparison.reference
    tests = comparison.tests()
    if tests.empty:
        remarks.append(f"No tests: they need two runs each of {reference} and another algorithm.")
        return pd.DataFrame()
    wins = comparison.wins().loc[tests["algorithm"].unique()]
    report.section(
        f"{reference} against the others",
        f"The problems on which {reference} wins, ties and loses, by two-sided rank-sum tests at "
        f"{ALPHA}; then with Holm's correction over each rival's problems. A tie means "
        "that no difference was shown, not that there is none.",
    )
    report.table(wins.join(comparison.wins(holm=True).add_suffix(" (Holm)")), "wins")
    p_values = tests.pivot(index="problem", columns="algorithm", values="p")
    p_values = p_values.loc[tests["problem"].unique(), wins.index].rename_axis(columns=None)
    report.section(
        "p-values",
        f"Uncorrected; bold is below {ALPHA}, for either side. tables/compare_tests.csv "
        "has each test's direction, effect size and corrected p-value.",
    )
    report.table(p_values, "p_values", p_values < ALPHA)
    report.output.table(tests.set_index(["problem", "algorithm"]), "compare_tests")
    return wins


def _values(report: _Report, comparison: Comparison) -> None:
    summary = comparison.summary()
    heading = "Final errors" if comparison.value == "error" else "Final values"
    report.section(heading, "The best of each row is in bold.")
    greatest = comparison.maximize & (summary.index.get_level_values("statistic") != "std")
    losses = summary.mul(np.where(greatest, -1, 1), axis=0)
    report.table(summary, "summary", tables.least_in_row(losses))
    problems = comparison.runs["problem"].unique()
    cut = f" These are the first {MAX_PANELS} problems." if len(problems) > MAX_PANELS else ""
    report.section("Every run", f"Each dot is a run, and each box the middle half of them.{cut}")
    shown = comparison.runs[comparison.runs["problem"].isin(problems[:MAX_PANELS])]
    first = mkoa.compare(shown, value=comparison.value, floor=None, maximize=comparison.maximize)
    description = "Box plots of the runs, with a panel per problem and a box per algorithm."
    report.figure(first.plot_boxes(), "box_plots", description)
