"""Whether a notebook ran the paper's settings, and so what it may say about the paper."""

from typing import Any

from mkoa.paper import printed
from mkoa.study._output import say

_USUAL = {"pop_size": 30, "max_iter": 500, "max_evals": None}
# By table: the settings that decide a run's result, and the number of functions.
_PROTOCOLS: dict[str, tuple[dict[str, int | None], int]] = {
    "2": (_USUAL | {"dim": 30}, 29),
    "3": (_USUAL, 10),
    "6": (_USUAL | {"max_iter": 100}, 10),  # inferred; see notebook 12
    "A1": (_USUAL | {"max_iter": None, "max_evals": 10_000}, 10),
    **dict.fromkeys("789", (_USUAL, 1)),
}


class PaperProtocol:
    """A notebook's parameters `p`, beside the protocol of the paper's Table `number`.

    A setting that `p` lacks counts as the paper's.

    Attributes
    ----------
    comparable
        Each run is as in the paper, so the paper's means may stand beside ours.
    same_runs
        There are as many runs too, so its p-values may stand beside ours.
    is_met
        All of its functions were run too, so a verdict may be given.
    reason
        One sentence on what differs, or "".
    """

    def __init__(self, p: Any, number: str) -> None:
        settings, functions = _PROTOCOLS[number]
        paper = settings | {"runs": printed.RUNS, "functions": functions}
        ours = {name: getattr(p, name, value) for name, value in paper.items()}
        ours["functions"] = len(p.functions) if hasattr(p, "functions") else functions
        different = [name for name in paper if ours[name] != paper[name]]

        self.comparable = not set(different) & set(settings)
        self.same_runs = self.comparable and "runs" not in different
        self.is_met = not different
        self.reason = ""
        if different:
            changes = "; ".join(f"`{name}`: {ours[name]}, not {paper[name]}" for name in different)
            left_out = "" if self.comparable else ", and its numbers are not shown"
            self.reason = (
                f"This is not the paper's protocol ({changes}), so no verdict is given{left_out}."
            )

    def explain(self) -> None:
        """Show the reason, if there is one."""
        if self.reason:
            say(f"*{self.reason}*")
