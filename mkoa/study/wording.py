"""Phrases from which notebooks build their computed sentences."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from mkoa.study._output import say

# What a reader of one answer needs to know, by the words that call for it.
_TERMS = {
    "wins on": "A win or a loss is a significant difference in a rank-sum test; the rest are ties.",
    "MKOA-fitted": "The paper does not give the width of MKOA's normal cloud. "
    "MKOA-fitted has the width that we inferred from its Table 2.",
    "we cannot tell": "“We cannot tell” means that a control, such as plain KOA, "
    "matches the paper's MKOA too.",
    "Do we reproduce": "To reproduce is to agree within the noise of random runs. "
    "[The scorecard](17_scorecard.ipynb) shows which verdicts change with the seed.",
    "MKOA-inferred": "MKOA has the four strategies as the paper describes them. MKOA-inferred is "
    "our guess at the authors' own program, with two changes that we "
    "[inferred from the paper's results](18_which_mkoa.ipynb).",
    "of the CEC2019 port": "The port is an unofficial MATLAB version of the CEC2019 functions.",
    "match the paper": "To match is to agree within the noise of random runs. "
    "[The scorecard](17_scorecard.ipynb) gives the rule, and repeats it with other seeds.",
    "MKOA-plus": "MKOA-plus is our own variant, which we developed on "
    "the odd-numbered CEC2017 functions.",
    "(100)": "(100) means a starting population of 100.",
}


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


def say_answer(sentences: list[str]) -> None:
    """`say_list`, and under it the meaning of our own terms that the sentences use."""
    say_list(sentences)
    if meanings := [text for term, text in _TERMS.items() if term in " ".join(sentences)]:
        say(f"*{' '.join(meanings)}*")
