"""Phrases from which notebooks build their computed sentences."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from mkoa.study._output import say


def count(number: int, noun: str) -> str:
    """Such as "1 function" or "1,200 runs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[Any]) -> str:
    """Such as "A, B and C", or "none"."""
    *others, last = [str(name) for name in names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def score(row: Any) -> str:
    """A row of `Comparison.wins`, as in "wins on 3 and loses on 1 of 10 functions"."""
    wins, ties, losses = map(int, row[["wins", "ties", "losses"]])
    return f"wins on {wins} and loses on {losses} of {count(wins + ties + losses, 'function')}"


def ranking(ranks: pd.Series, name: str = "MKOA") -> str:
    """A sentence on who has the best mean rank, and on the place of `name` if it is not first."""
    if len(ranks) == 1:
        return f"Only {ranks.index[0]} was run, so there is no ranking."
    first = ranks.index[ranks == ranks.min()]
    text = f"{listed(first)} {'has' if len(first) == 1 else 'share'} the best mean rank"
    if name in ranks.index and name not in first:
        return f"{text}. {name} is number {1 + (ranks < ranks[name]).sum()} of {len(ranks)}."
    return f"{text} of the {len(ranks)} algorithms."


def say_list(sentences: Iterable[str]) -> None:
    """Show Markdown sentences as a list."""
    say("\n".join(f"- {sentence}" for sentence in sentences if sentence))
