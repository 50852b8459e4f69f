"""The scorecard's tables that no page shows. Programs read them, so names and columns stay.

Their verdicts join both questions: "reproduces" needs a match, and that no control matches.
"""

from collections.abc import Iterable, Mapping

import pandas as pd

from mkoa.paper import printed, rules
from mkoa.paper._audit_pictures import TITLES
from mkoa.paper._setup import LONGER, TABLES
from mkoa.study import Output, records

Candidates = Mapping[str, pd.DataFrame]
# By our choice: the paper's text, the record that follows it, and the column that judges both.
INTERPRETATIONS = {
    "KOA's equations: its authors' code": ("as printed", "cec2017_as_printed", "2", "KOA"),
    "SSA's scouts: 20": ("3 scouts (SD = 0.1)", "cec2017_as_printed", "2", "SSA"),
    "CEC2019: a MATLAB port": ("the official suite", "cec2019_official", "3", "KOA"),
    "the ablation: 100 iterations": ("500 iterations, 100 runs", "ablation_longer", "6", "KOA"),
}
_VERSIONS = ["MKOA", rules.FITTED]
_COLUMNS = [*_VERSIONS, *rules.CONTROLS]
_WORDS = ["reproduces", "cannot tell", "does not reproduce"]


def write_judged(output: Output, scores: pd.DataFrame, passes: pd.DataFrame, name: str) -> None:
    """The candidates' scores, with the verdicts on the two versions."""
    verdicts = _verdicts(passes).set_axis(["verdict: MKOA", "verdict: fitted"], axis=1)
    table = scores[_COLUMNS].join(verdicts)
    output.table(table, name, passes[_COLUMNS], decimals=2, show=False)


def write_verdicts(
    output: Output, main: Mapping[str, Candidates], repeats: Iterable[tuple[str, Candidates]]
) -> None:
    """The verdict on each table, and how it changes with the seed."""
    distances = pd.DataFrame({f"Table {key}": _distances(key, own) for key, own in main.items()}).T
    write_judged(output, distances, distances <= rules.LIMIT, "scorecard_means")
    rows = {}
    for number in ("2", "3"):
        agreement = rules.agreement(main[number], tests := TABLES[number].tests)
        rows[f"Table {tests}"] = agreement["all"]
        rows[f"Table {tests}, KOA's column"] = agreement["KOA"]
    shares = pd.DataFrame(rows).T
    write_judged(output, shares, shares >= rules.SHARE, "scorecard_tests")

    of_tests = shares.loc[["Table 4", "Table 5"]] >= rules.SHARE
    passes = pd.concat([distances <= rules.LIMIT, of_tests]).sort_index()[_COLUMNS]
    again = pd.concat(_passes(key, candidates) for key, candidates in repeats)
    five_times = pd.concat([_verdicts(passes), _verdicts(again)]).groupby(level=0)
    counts = {v: five_times[v].value_counts().unstack().reindex(columns=_WORDS) for v in _VERSIONS}
    output.table(pd.concat(counts, axis=1).fillna(0).astype(int), "scorecard_seeds", show=False)

    others = _other_columns(main)
    output.table(others, "scorecard_other_columns", show=False)
    overview = _verdicts(passes).replace({"reproduces": "yes", "does not reproduce": "no"})
    overview = overview.mask(five_times.nunique() > 1, overview + "\N{NO-BREAK SPACE}†")
    overview.columns = ["MKOA", "MKOA-fitted"]
    overview["why"] = passes.apply(_reason, axis=1)
    overview["other algorithms"] = others.apply(
        "{0[that fit]} of {0[other columns]}".format, axis=1
    )
    overview = overview.fillna("–").rename(lambda name: TITLES[name.removeprefix("Table ")])
    output.table(overview, "scorecard_overview", show=False)


def write_checks(output: Output, sources: Mapping[str, str]) -> None:
    """Where the records were found, the shift test, and the entries that cannot be right."""
    found = pd.Series(sources).value_counts().rename("records")
    output.table(found, "scorecard_sources", show=False)
    output.table(impossible_entries(), "scorecard_impossible", show=False)
    names = {
        "D = 30": ["bias_algorithms", "which_shift", "bias_inferred"],
        "D = 10": ["bias_d10", "bias_d10_inferred"],
    }
    factors = {}
    for dim, own in names.items():
        parts = [rules.shift_errors(records.read_record(name)[0])["factor"] for name in own]
        joined = pd.concat(parts).rename({"MKOA-fitted": rules.FITTED})
        factors[dim] = joined.groupby(level=0).first()
    shift = pd.DataFrame(factors).loc[["KOA", *_VERSIONS, rules.INFERRED]].rename_axis(None)
    output.table(shift, "scorecard_shift", shift > 10, digits=2, show=False)


def impossible_entries() -> pd.DataFrame:
    """`printed.impossible` for every table, with the printed numbers."""
    found = {}
    for number in TABLES:
        why = printed.impossible(number)
        entries = printed.results(number).loc[why.index, printed.STATISTICS]
        found[f"Table {number}"] = entries.map("{:.11g}".format).assign(why=why)
    return pd.concat(found, names=["table"])


def _distances(key: str, candidates: Candidates) -> pd.Series:
    return rules.distances(candidates, rules.table_number(key))


def _passes(key: str, candidates: Candidates) -> pd.DataFrame:
    rows = {f"Table {key}": _distances(key, candidates) <= rules.LIMIT}
    if tests := key != LONGER and TABLES[key].tests:
        rows[f"Table {tests}"] = rules.agreement(candidates, tests)["all"] >= rules.SHARE
    return pd.DataFrame(rows).T


def _verdicts(passes: pd.DataFrame) -> pd.DataFrame:
    return passes.apply(rules.verdicts, axis=1)[_VERSIONS]


def _other_columns(main: Mapping[str, Candidates]) -> pd.DataFrame:
    rows = {}
    for number in TABLES:
        fits = rules.misfit(main[number]["MKOA"], number).drop("MKOA").dropna()
        guess = rules.constant_answer(number)
        guesses = rules.misfit(pd.concat(guess.assign(algorithm=n) for n in fits.index), number)
        rows[f"Table {number}"] = {
            "other columns": len(fits),
            "that fit": (fits <= rules.LIMIT).sum(),
            "that the constant answer fits": (guesses <= rules.LIMIT).sum(),
            "that do not fit": ", ".join(fits.index[fits > rules.LIMIT]),
        }
    return pd.DataFrame(rows).T


def _reason(passes: pd.Series) -> str:
    fitting = passes.index[passes]
    if not fitting.isin(_VERSIONS).any():
        return "our results differ"
    if len(controls := fitting.drop(_VERSIONS, errors="ignore")):
        return "KOA passes as MKOA" if controls[0] != "constant answer" else "a constant passes too"
    return "both versions pass" if len(fitting) == 2 else f"only {fitting[0].split()[0]} passes"
