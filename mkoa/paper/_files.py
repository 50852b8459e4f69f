"""The tables that notebooks 10 to 16 write. Programs read them, so names and columns stay.

Most are not shown. Many have a row or a column for `mkoa-fitted`, which no page shows.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from mkoa.analysis._comparison import Comparison
from mkoa.paper import beside, printed, rules
from mkoa.paper._setup import Setup
from mkoa.study import Output

Runs: TypeAlias = pd.DataFrame
_AS_PRINTED = {"KOA": ("koa", {"reading": "printed"}), "SSA": ("ssa", {"scout_share": 0.1})}


def design_table(output: Output, costs: pd.DataFrame, name: str, **showing: Any) -> None:
    """A table of `beside.costs_beside`, with the paper's digits. The lowest costs are bold."""
    rounded = costs[["min", "mean"]].map(lambda value: float(f"{value:.11g}"))
    texts = costs.map("{:#.6g}".format).assign(**rounded.map("{:#.11g}".format))
    texts["std"] = costs["std"].map("{:.2e}".format)
    lowest = rounded == rounded.groupby("source").transform("min")
    output.table(texts, name, bold=lowest & (rounded < np.inf), **showing)


def write_tests(output: Output, setup: Setup, field: Comparison) -> None:
    """The p-values, folded; the counts of wins; and our p-values above the paper's."""
    name = setup.table.record
    tests = field.tests()
    p_values = tests.pivot_table("p", "problem", "algorithm", sort=False)
    caption = f"The p-values of {field.reference} against each competitor. Bold is not significant."
    output.table(p_values, f"{name}_p_values", p_values >= 0.05, caption=caption, folded=True)

    outcomes = field.wins()
    if setup.number == "2":
        counts = {"each test at 5%": outcomes}
        if setup.settings["runs"] >= field.runs_needed(holm=True):
            counts["after Holm"] = field.wins(holm=True)
        effects = tests.groupby("algorithm", sort=False)["effect"].median()
        outcomes = pd.concat(counts | {"effect size": effects.to_frame("median")}, axis=1)
    outcomes = outcomes.rename_axis(f"{field.reference} against")
    output.table(outcomes, f"{name}_outcomes", digits=2, show=False)

    if number := setup.table.tests:
        both = beside.p_values_beside(tests, number)
        if not (setup.same_runs and field.reference == "MKOA"):
            both = _only_ours(both)
        output.table(both, f"{name}_table{number}", both >= 0.05, show=False)


def write_gains(output: Output, counts: Mapping[str, pd.DataFrame]) -> None:
    """The ablation's counts against KOA: in the main experiment, and at every budget."""
    output.table(next(iter(counts.values())), "ablation_outcomes", show=False)
    output.table(pd.concat(counts, names=["budget"]), "ablation_duels", show=False)


def write_duels(output: Output, setup: Setup, tables: Mapping[str, Runs], fitted: Runs) -> None:
    """Each version against KOA, at each budget."""
    rows = {}
    for budget, runs in tables.items():
        for version, row in beside.against_koa(_joined(runs, fitted)).iterrows():
            label = f"{version.removesuffix(' (inferred)')}, {budget}"
            is_ports_own = setup.number == "3" and budget == "equal evaluations"
            rows[version if is_ports_own else label] = row
    duels = pd.DataFrame(rows).T.rename_axis("against KOA")
    output.table(duels, f"{setup.table.record}_duels", show=False)


def write_values(output: Output, setup: Setup, runs: Runs, fitted: Runs) -> None:
    """The paper's table with our rows above its own. The one with the inferred version is shown."""
    name = f"{setup.table.record}_table{setup.number}"
    caption = f"Table {setup.number}: each of our rows, with the paper's row under it."
    asked_for = runs[runs["algorithm"].isin(list(setup.algorithms))]
    tables = {name: (_joined(asked_for, fitted), False), f"{name}_inferred": (runs, True)}
    for file, (own, is_shown) in tables.items():
        showing: dict[str, Any] = {"caption": caption, "folded": True}
        showing["show"] = is_shown and setup.comparable
        if design := setup.table.design:  # a reader may have renamed the problem
            values = beside.costs_beside(own.assign(problem=design), setup.number)
        else:
            values = beside.values_beside(own, setup.number)
        values = values if setup.comparable else _only_ours(values)
        if setup.table.design:
            design_table(output, values, file, **showing)
        else:
            output.table(values, file, bold_least=True, **showing)


def write_agreement(
    output: Output, setup: Setup, runs: Runs, fitted: Runs, candidates: dict[str, Runs]
) -> None:
    """The distances from the paper, and the shares of its tests that agree with ours."""
    number, name = setup.number, setup.table.record
    everyone = _joined(runs, fitted)
    if not setup.comparable or (pairs := beside.paired_means(everyone, number)).empty:
        return
    if setup.table.design:
        fit = pairs.set_index("algorithm")[["z"]]
        if setup.is_met:
            fit["fits"] = np.where(fit["z"].abs() <= rules.LIMIT, "yes", "no")
    else:
        fit = rules.fit_table(everyone, number, judge=setup.is_met)
    output.table(fit, f"{name}_table{number}_agreement", show=False)
    if candidates:
        controls = rules.control_table(candidates, number, judge=setup.is_met)
        output.table(controls, f"{name}_table{number}_controls", show=False)
    if not (candidates and setup.table.tests and setup.same_runs):
        return

    stem = f"{name}_table{setup.table.tests}"
    shares = rules.agreement(candidates, setup.table.tests)
    if number == "2" and shares.shape[1] == 2:
        shares = shares.drop(columns="all")  # one competitor is all of them
    output.table(shares.rename_axis("share that agree"), f"{stem}_agreement", digits=2, show=False)
    if setup.is_met:
        verdicts = (shares >= rules.SHARE).apply(rules.verdicts).T
        output.table(verdicts[["MKOA", rules.FITTED]], f"{stem}_verdicts", show=False)
        output.table(verdicts[[rules.INFERRED]], f"{stem}_verdicts_inferred", show=False)


def write_side_checks(
    output: Output, setup: Setup, runs: Runs, fitted: Runs, more_runs: Callable[..., Runs]
) -> None:
    """The distance from a table under another interpretation of the paper's text."""
    if setup.number == "2":
        names = [name for name in _AS_PRINTED if name in setup.algorithms]
        other = more_runs({f"{name} (printed)": _AS_PRINTED[name] for name in names}, "as_printed")
        if len(other) and setup.comparable:
            two_ways = _joined(runs[runs["algorithm"].isin(names)], other)
            output.table(rules.misfit(two_ways, "2").sort_index(), "cec2017_readings", show=False)
    elif setup.number == "6":
        limits = {key: 5 * n for key in ("max_iter", "max_evals") if (n := setup.settings[key])}
        other = more_runs(["MKOA", "KOA"], "longer", **limits)
        if len(other) and setup.comparable:
            tables = {"this budget": runs, "five times as much": other}
            both = pd.DataFrame({key: rules.misfit(own, "6") for key, own in tables.items()})
            both = both.loc[["MKOA", "KOA"]].rename_axis("RMS z")
            output.table(both, "ablation_longer_agreement", show=False)
    elif setup.number == "A1" and (evaluations := setup.settings["max_evals"]):
        versions = {"MKOA": "MKOA", rules.FITTED: "mkoa-fitted"}
        iterations = max(1, evaluations // setup.settings["pop_size"])
        other = more_runs(versions, "mkoa_by_iterations", max_iter=iterations)
        if len(other) and setup.comparable:
            tables = {"as the text says": _joined(runs, fitted), "by iterations": other}
            output.table(_spreads(tables, list(versions)), "champions_mkoa_budgets", show=False)


def _spreads(tables: Mapping[str, Runs], versions: list[str]) -> pd.DataFrame:
    """The standard deviations on F2 and F3 at each budget, with the distance from Table A1."""
    parts = {}
    for budget, runs in tables.items():
        spreads = runs.pivot_table("best", "algorithm", "problem", "std")
        spreads = spreads.reindex(index=versions, columns=["F2", "F3"])
        parts[budget] = spreads.join(rules.misfit(runs, "A1"))
    parts["Table A1"] = printed.results("A1")["std"].unstack("problem").loc[["MKOA"], ["F2", "F3"]]
    return pd.concat(parts).rename(columns={"F2": "std on F2", "F3": "std on F3"})


def _joined(runs: Runs, more: Runs) -> Runs:
    return pd.concat([runs, more], ignore_index=True) if len(more) else runs


def _only_ours(table: pd.DataFrame) -> pd.DataFrame:
    return table.xs("ours", level="source", drop_level=False)
