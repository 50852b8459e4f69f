"""The paper's tables as printed (CC BY 4.0; data/README.md has the credit)."""

import math
from decimal import Decimal
from functools import cache

import pandas as pd

from mkoa._files import DATA
from mkoa.methods._registry import label
from mkoa.problems._catalog import problem

RUNS = 20
STATISTICS = ["min", "mean", "std"]
_DESIGNS = {"7": "three_bar_truss", "8": "spring", "9": "pressure_vessel"}
_FILES = {
    "2": "table2_cec2017",
    "3": "table3_cec2019",
    "4": "table4_pvalues_cec2017",
    "5": "table5_pvalues_cec2019",
    "6": "table6_ablation",
    **dict.fromkeys(_DESIGNS, "tables7to9_engineering"),
    "A1": "tableA1_champions",
}
_PORT_TABLES = ("3", "6", "A1")
_OUR_SETTINGS = {
    "KOA/MKOA": "the same, as Tc, μ₀ and γ",
    "SSA": "SD = 2/3 (inferred); the rest the same",
    "VPPSO": "the same, and a speed limit of 0.25 of the box (inferred)",
}


def settings() -> pd.DataFrame:
    """Table 1, with what we use."""
    frame = pd.read_csv(DATA / "paper" / "table1_settings.csv", index_col=0, encoding="utf-8")
    ours = [_OUR_SETTINGS.get(name, "the same") for name in frame.index]
    return frame.rename(columns={"values": "paper"}).assign(ours=ours)


def results(number: str) -> pd.DataFrame:
    """Table 2, 3, 6, 7, 8, 9 or A1, with a row for each (problem, algorithm).

    Beside each statistic is `<statistic>_rounding`, half a unit of its last printed digit.
    """
    return _results(number).copy()


@cache
def _results(number: str) -> pd.DataFrame:
    text = _read(number)
    rounding = text[STATISTICS].map(lambda cell: 10 ** int(Decimal(cell).as_tuple().exponent) / 2)
    return text.astype(dict.fromkeys(STATISTICS, float)).join(rounding.add_suffix("_rounding"))


def p_values(number: str) -> pd.Series:
    """Table 4 or 5: MKOA against each other algorithm, by (problem, algorithm)."""
    return _read(number)["p_value"].astype(float)


def outcomes(number: str) -> pd.Series:
    """Table 4 or 5 with a direction: MKOA's "win", "tie" or "loss", by (problem, algorithm).

    The direction is that of the printed means. Where they give none, the test is left out.
    """
    means = comparable({"4": "2", "5": "3"}[number])["mean"].unstack("algorithm")
    lead = means.sub(means["MKOA"], axis=0).stack().dropna()
    tests = p_values(number).to_frame("p").join(lead.rename("lead"), how="inner")
    sides = tests["lead"].map(lambda gap: "win" if gap > 0 else "loss" if gap < 0 else None)
    return sides.where(tests["p"] < 0.05, "tie").dropna().rename("outcome")


@cache
def floor(number: str, name: str) -> float | None:
    """The least value of a problem of a table, where it is known."""
    if number == "2":
        return 100.0 * int(name[1:])
    return problem("cec2019-port" if number in _PORT_TABLES else "engineering", name).optimum


def impossible(number: str) -> pd.Series:
    """Why each entry of a table that cannot be right cannot, whatever its rounding hides."""
    table = results(number)
    n = 100 if number == "6" else RUNS  # Table 6 may have 100 runs, which allows more
    floors = {name: floor(number, name) for name in table.index.unique("problem")}
    found = {}
    for (name, algorithm), row in table.iterrows():
        gap = row["mean"] - row["min"]
        leeway = row["mean_rounding"] + row["min_rounding"]
        least = floors[name]
        reasons = []
        if least is not None and row["min"] + row["min_rounding"] < least - 1e-9 * least:
            reasons.append(f"the minimum is below the function's least value, {least:.4g}")
        if gap + leeway < 0:
            reasons.append("the mean is below the minimum")
        # Samuelson's inequality: no value lies more than (n - 1)/sqrt(n) deviations from the mean.
        elif gap - leeway > (row["std"] + row["std_rounding"]) * (n - 1) / math.sqrt(n):
            reasons.append("the minimum is too far below the mean for so small a deviation")
        # The deviation is greatest when all runs but one end at the minimum.
        elif row["std"] - row["std_rounding"] > (gap + leeway) * math.sqrt(n):
            reasons.append("the deviation is too large for a mean so near the minimum")
        if reasons:
            found[name, algorithm] = "; ".join(reasons)
    return pd.Series(found, index=table.index, dtype=object).dropna().rename("why")


def comparable(number: str) -> pd.DataFrame:
    """The rows of `results` that can be compared with a rerun.

    The port's F2 and F3 are printed as 17.3 and 12.7 almost throughout: three digits hide what
    separates the algorithms there. Entries that cannot be right are left out too.
    """
    return _comparable(number).copy()


@cache
def _comparable(number: str) -> pd.DataFrame:
    table = results(number).drop(impossible(number).index)
    return table.drop(["F2", "F3"], level="problem") if number in _PORT_TABLES else table


def _read(number: str) -> pd.DataFrame:
    text = pd.read_csv(DATA / "paper" / f"{_FILES[number]}.csv", dtype=str, encoding="utf-8")
    text = text.rename(columns={"function": "problem"})
    if number in _DESIGNS:
        text = text[text["problem"] == _DESIGNS[number]]
    return text.assign(algorithm=text["algorithm"].map(label)).set_index(["problem", "algorithm"])
