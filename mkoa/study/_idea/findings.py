"""Put a table of standings into words."""

from typing import Any

import numpy as np
import pandas as pd

from mkoa.study.wording import count

FEASIBLE = "feasible runs (%)"
AHEAD = "clearly ahead"
LEAST_DECIDED = 6  # five wins out of five have p = 0.0625 in a two-sided sign test


def place(rows: pd.DataFrame, ours: str, problems: int) -> str:
    ranks = rows["mean rank"]
    number = 1 + (ranks < ranks[ours]).sum()
    tied = ", tied with another algorithm" if (ranks == ranks[ours]).sum() > 1 else ""
    where = count(problems, "problem")
    return f"By mean rank on {where}, {ours} is number {number} of {len(rows)}{tied}."


def counts(row: Any) -> str:
    """Such as "1 win, 3 ties and 2 losses"."""
    losses = "1 loss" if row["losses"] == 1 else f"{row['losses']} losses"
    return f"{count(row['wins'], 'win')}, {count(row['ties'], 'tie')} and {losses}"


def against(rival: str, row: Any, ours: str) -> str:
    """The counts against one competitor, and what the sign test makes of them."""
    problems = row["wins"] + row["ties"] + row["losses"]
    if problems == 1:
        outcome = "better" if row["wins"] else "worse" if row["losses"] else ""
        if not outcome:
            return f"On this problem, it does not differ significantly from {rival}."
        return f"On this problem, it is significantly {outcome} than {rival}."
    if problems < LEAST_DECIDED:
        return f"Against {rival}, it has {counts(row)}."
    if row["wins"] + row["losses"] < LEAST_DECIDED:
        verdict = f"Too few problems were decided for a sign test, which needs {LEAST_DECIDED}."
    elif row[AHEAD] == ours:
        verdict = f"It is clearly ahead of {rival}."
    elif row[AHEAD] == rival:
        verdict = f"It is clearly behind {rival}."
    else:
        verdict = "Neither side is clearly ahead."
    return f"Against {rival}, it has {counts(row)}. {verdict}"


def meaning_of_counts(problems: int) -> str:
    text = "A win or a loss is a significant difference on one problem."
    if 1 < problems < LEAST_DECIDED:
        text += f" The problems are too few for a sign test, which needs {LEAST_DECIDED}."
    return text


def against_strong(rival: str, row: Any, ours: str) -> str:
    sentences = []
    if 0 < (ratio := row.get("error ratio", np.nan)) < np.inf:
        sentences += [
            f"As a geometric mean, the error of {ours} is {1 / ratio:.3g} times that of {rival}."
        ]
    if "wins" in row:
        sentences += [f"Against {rival}, {ours} has {counts(row)}."]
    return " ".join(sentences) or f"The runs are too few for a test against {rival}."


def as_shown(rows: pd.DataFrame, ours: str) -> tuple[pd.DataFrame, str]:
    """The table for a reader, and the part of its caption that explains the columns."""
    text = "A lower mean rank is better."
    if FEASIBLE in rows:
        text += " The share of feasible runs counts only the problems with constraints."
    if "error ratio" in rows:
        text += f" The error ratio is that row's error divided by that of {ours},"
        text += " as a geometric mean over the problems with a known optimum."
    if "wins" in rows:
        text += " Wins and losses count problems, by rank-sum tests with Holm's correction."
        if rows[["wins", "ties", "losses"]].sum(axis=1).max() < LEAST_DECIDED:
            rows = rows.drop(columns=AHEAD)
        else:
            text += " An algorithm is clearly ahead if a sign test at 5% on those counts says so."
            text += f" That test needs {LEAST_DECIDED} problems that are decided, and not tied."
    return rows.rename(columns={"wins": f"{ours} wins", "losses": f"{ours} loses"}), text
