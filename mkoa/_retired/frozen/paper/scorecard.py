"""Every verdict on the paper, from the records of finished runs."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from mkoa.paper import claims, printed, verdicts
from mkoa.paper.protocols import PAPER
from mkoa.study import Protocol, records

Records = dict[str, pd.DataFrame]

# Each table of means: its subject, its record, its figure, and the inferred settings that it needs.
_TABLES = {
    "2": ("CEC2017", "cec2017", 7, "a b c d e"),
    "3": ("CEC2019", "cec2019_port", 8, "a b c d e f"),
    "6": ("ablation", "ablation", None, "a b f g"),
    "7": ("truss", "truss", 10, "a b c d e"),
    "8": ("spring", "spring", 12, "a b c d e"),
    "9": ("vessel", "vessel", 14, "a b c d e"),
    "A1": ("champions", "table_a1", None, "a b f h i"),
}
_TESTS = {"2": "4", "3": "5"}


def load(folder: Path) -> tuple[Records, pd.DataFrame]:
    """Each experiment's runs, and where they came from.

    They come from `folder` if its record covers the paper's protocol, else from `data/runs`.
    """
    found, sources = {}, {}
    for name, paper in PAPER.items():
        for place, source in {"output folder": folder, "data/runs": records.SHIPPED}.items():
            if not records.has_record(name, source):
                continue
            runs, note = records.read_record(name, source)
            made = Protocol(**note["settings"]["protocol"])
            if (wanted := replace(paper, seed=made.seed)).is_part_of(made):
                found[name] = wanted.select(runs)
                sources[name] = [place, len(found[name]), made.seed, note["versions"]["mkoa"]]
                break
        else:
            raise FileNotFoundError(f"no record {name!r} at the paper's protocol in data/runs")
    found["table_a1"] = with_mkoa(found["champions"], found["champions_mkoa_by_iterations"])
    columns = ["read from", "runs", "seed", "mkoa version"]
    return found, pd.DataFrame.from_dict(sources, orient="index", columns=columns)


def with_mkoa(runs: pd.DataFrame, mkoa_runs: pd.DataFrame | None) -> pd.DataFrame:
    """The runs of Table A1: `runs`, with MKOA's replaced."""
    return pd.concat([mkoa_runs, runs[runs["algorithm"] != "MKOA"]], ignore_index=True)


def tables_and_figures(found: Records) -> pd.DataFrame:
    """The verdict on each table and figure of results."""
    rows: dict[str, list[str]] = {}
    for number, (subject, name, figure, inferred) in _TABLES.items():
        runs = found[name]
        findings: dict[str, verdicts.Finding | None] = {
            f"Table {number}": verdicts.judge_table(verdicts.judge_means(runs, number))
        }
        if tests := _TESTS.get(number):
            findings[f"Table {tests}"] = verdicts.judge_table(verdicts.judge_tests(runs, tests))
        if figure:
            findings[f"Figure {figure}"] = verdicts.judge_figure(runs, number)
        rows |= {key: [subject, *finding, inferred] for key, finding in findings.items() if finding}
    columns = ["subject", "verdict", "evidence", "inferred"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def main_claims(found: Records) -> pd.DataFrame:
    """The verdict on each of the paper's claims."""
    names = dict.fromkeys(claim.record for claim in claims.CLAIMS)
    return pd.concat(claims.judge_claims(found[name], name) for name in names)


def count(judged: pd.DataFrame) -> str:
    """A column of verdicts in a few words."""
    yes, partly, no = (
        (judged["verdict"] == verdict).sum()
        for verdict in (verdicts.YES, verdicts.PARTLY, verdicts.NO)
    )
    return f"of {len(judged)}, we reproduce {yes} in full, {partly} partly and {no} not"


def inferred_settings(found: Records) -> pd.DataFrame:
    """What we chose because it fits the paper's tables, and the fit of the printed alternative."""

    def fit(name: str, number: str, *algorithms: str) -> str:
        judged = verdicts.judge_means(found[name], number)
        judged = judged.loc[list(algorithms)] if algorithms else judged
        total = judged.sum(numeric_only=True).astype(int)
        if number != "2":
            return f"Table {number}: {total['within 3 SE']} of {total['compared']} means agree"
        row = judged.iloc[0]
        return (
            f"Table 2: {row['verdict']}; ratio {row['geometric mean ratio']:.2f}, "
            f"{row['within 2×']} of {row['compared']} within 2×"
        )

    silent = ["not given", "–"]
    rows = {
        "a. KOA's equations": [
            "as in its authors' code",
            fit("cec2017", "2", "KOA"),
            "as printed",
            fit("cec2017_as_printed", "2", "KOA (printed)"),
        ],
        "b. the cloud's En": ["0.05 of the box, shrinking", fit("cec2017", "2", "MKOA"), *silent],
        "c. SSA's scouts": [
            "20",
            fit("cec2017", "2", "SSA"),
            "3",
            fit("cec2017_as_printed", "2", "SSA (printed)"),
        ],
        "d. VPPSO's speed limit": ["0.25 of the box", fit("cec2017", "2", "VPPSO"), *silent],
        "e. versions of HHO, DBO, WOA, GTO": ["see their source code", "see Table 2", *silent],
        "f. CEC2019": [
            "a MATLAB port",
            fit("cec2019_port", "3"),
            "the official suite",
            fit("cec2019_official", "3"),
        ],
        "g. the ablation (MKOA and KOA)": [
            "100 iterations",
            fit("ablation", "6", "MKOA", "KOA"),
            "500 iterations",
            fit("cec2019_port", "6", "MKOA", "KOA"),
        ],
        "h. MKOA's budget in Table A1": [
            "333 iterations",
            fit("table_a1", "A1", "MKOA"),
            "10,000 evaluations",
            fit("champions", "A1", "MKOA"),
        ],
        "i. versions of DE, SHADE, EJAYA": [
            "see their source code",
            fit("table_a1", "A1", "DE", "SHADE", "EJAYA"),
            *silent,
        ],
    }
    columns = ["we use", "its fit", "the paper's text", "the fit of that"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def impossible_entries() -> pd.DataFrame:
    """The printed entries that no sample of runs could give."""
    found = {}
    for number in _TABLES:
        why = printed.impossible(number)
        entries = printed.results(number).loc[why.index, printed.STATISTICS]
        found[f"Table {number}"] = entries.map("{:.11g}".format).assign(why=why)
    return pd.concat(found, names=["table"])
