"""An experiment on one of our suites, described as plain data that can be stored with its runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd

from mkoa.problems.catalog import problem
from mkoa.problems.problem import Problem
from mkoa.running.experiment import experiment


def problem_label(function: int | str) -> str:
    return f"F{function}" if isinstance(function, int) else function


@dataclass(frozen=True)
class Protocol:
    """The arguments of `mkoa.experiment`, with the problems given by suite and number."""

    suite: str
    functions: Sequence[int | str]
    algorithms: Sequence[str] | Mapping[str, Any]
    dim: int | None = None
    runs: int = 20
    seed: int = 0
    pop_size: int = 30
    max_iter: int | None = None
    max_evals: int | None = None

    @classmethod
    def of(cls, parameters: SimpleNamespace, suite: str, **changes: Any) -> "Protocol":
        """Take what applies from a notebook's parameters."""
        known = {field.name for field in fields(cls)} - {"suite"}
        taken = {name: value for name, value in vars(parameters).items() if name in known}
        return cls(suite=suite, **(taken | changes))

    @property
    def problem_labels(self) -> list[str]:
        return list(map(problem_label, self.functions))

    @property
    def methods(self) -> dict[str, list[Any]]:
        """{label: [method, options]}, however the algorithms were given."""
        given = self.algorithms
        entries = given if isinstance(given, Mapping) else {name: name for name in given}
        return {k: [v, {}] if isinstance(v, str) else list(v) for k, v in entries.items()}

    def problem(self, function: int | str) -> Problem:
        """One of `functions`. A subclass may know more suites."""
        return problem(self.suite, function, self.dim)

    def run(self, workers: int | str = -1, store: Path | None = None) -> pd.DataFrame:
        """Make the runs. Problems are labelled as in the paper: F1, F3, ..."""
        return experiment(
            self.methods,
            {problem_label(k): self.problem(k) for k in self.functions},
            runs=self.runs,
            seed=self.seed,
            pop_size=self.pop_size,
            max_iter=self.max_iter,
            max_evals=self.max_evals,
            workers=workers,
            store=store,
        )

    def is_part_of(self, other: "Protocol") -> bool:
        """True if `other`'s runs include all of this one's."""
        settings = ("suite", "dim", "seed", "pop_size", "max_iter", "max_evals")
        return (
            all(getattr(self, name) == getattr(other, name) for name in settings)
            and self.runs <= other.runs
            and set(self.functions) <= set(other.functions)
            and all(other.methods.get(label) == entry for label, entry in self.methods.items())
        )

    def select(self, table: pd.DataFrame) -> pd.DataFrame:
        """This protocol's rows of a larger table, in its own order."""
        keys = ["algorithm", "problem", "run"]
        wanted = pd.MultiIndex.from_product(
            [list(self.methods), self.problem_labels, range(self.runs)], names=keys
        )
        return table.set_index(keys).loc[wanted].reset_index()
