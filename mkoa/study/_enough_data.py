"""Whether a table of runs is large enough for a test."""

import pandas as pd

from mkoa.analysis._stats import runs_needed
from mkoa.study._output import say


def enough_data(
    runs: pd.DataFrame, *, algorithms: int = 2, functions: int = 1, holm: bool = False
) -> bool:
    """Whether a rank-sum test on these runs could find a difference. If not, one line says why.

    It needs so many `algorithms` and `functions`, and with `holm`, more runs.

    Examples
    --------
    >>> import pandas as pd
    >>> from mkoa.study import enough_data
    >>> runs = pd.DataFrame({"algorithm": [*"AABB"], "problem": "F1", "best": [1, 2, 3, 4]})
    >>> enough_data(runs)  # doctest: +ELLIPSIS
    {...it needs 4 runs of each algorithm, and has 2...}
    False
    """
    problems = runs["problem"].nunique()
    needs = {
        "algorithms": (algorithms, runs["algorithm"].nunique()),
        "functions": (functions, problems),
        "runs of each algorithm": (
            runs_needed(problems if holm else 1),
            runs.groupby(["algorithm", "problem"]).size().min(),
        ),
    }
    for what, (needed, found) in needs.items():
        if found < needed:
            test = "a test with Holm's correction" if holm else "a test"
            say(
                f"*There is too little data for {test}: it needs {needed} {what}, and has {found}.*"
            )
            return False
    return True
