"""Functions and methods that were taken out of modules which are still maintained."""

import shlex
import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mkoa.analysis.stats import ERROR_FLOOR, friedman_test
from mkoa.course.marks import band
from mkoa.plots.panels import legend_below
from mkoa.plots.style import GREY, RED
from mkoa.readers._results import options
from mkoa.readers._results.names import _CENTRES, statistics
from mkoa.readers._results.vocabulary import in_english
from mkoa.readers.result_files import gather
from mkoa.study import records, say
from mkoa.study.protocol import Protocol


def friedman(mean_table: pd.DataFrame) -> float:
    return float(friedman_test(mean_table)[1])


def geometric_mean(ratios: ArrayLike) -> float:
    return float(np.exp(np.mean(np.log(ratios))))


def step_against_error(steps: np.ndarray, errors: np.ndarray) -> Figure:
    """`errors` has a row a run and a column a step size."""
    figure, ax = plt.subplots()
    errors = np.maximum(errors, ERROR_FLOOR)
    band(ax, steps, errors, RED, "median, and the middle half of the runs")
    ax.plot(steps, errors.T, ".", color=GREY, ms=3, label="one run", zorder=1)
    ax.set(xscale="log", yscale="log", xlabel="step size", ylabel="final error")
    ax.set_title("← exploiting", loc="left")
    ax.set_title("exploring →", loc="right")
    return legend_below(figure)


def mean_or_last(names: list[str]) -> str:
    return next((name for name in names if statistics(in_english(name)) & _CENTRES), names[-1])


def read_results(paths: Iterable[Path], errors: bool = False) -> tuple[pd.DataFrame, list[str]]:
    """The runs and the remarks, where less is better, for programs written against mkoa 0.1."""
    runs, _, remarks, maximised = gather(paths, options.Options())
    if maximised:
        raise ValueError(maximised[0])
    if "best" not in runs:
        runs.insert(2, "best", runs["error"])
    return runs if errors else runs[["algorithm", "problem", "best"]], remarks


class Options:
    def choices(self, roles: list[str], label: str) -> str:
        return " or ".join(self.spell(role, label) for role in roles)

    def spell(self, option: str, *words: str) -> str:
        """An option with its value, ready to paste."""
        if self.shell:
            text = "=".join(words) if option == "where" else ",".join(map(_quoted, words))
            text = words[0] if option == "value" else text
            return f"--{option}{'=' if text.startswith('-') else ' '}{_for_shell(text)}"
        if option == "where":
            return f"where={{{words[0]!r}: {words[1]!r}}}"
        return f"{option}={words[0] if len(words) == 1 else list(words)!r}"


def _for_shell(text: str) -> str:
    quoted = shlex.quote(text)
    if sys.platform == "win32" and quoted != text:  # cmd knows only double quotes
        return '"' + text.replace('"', '""') + '"'
    return quoted


def _quoted(word: str) -> str:
    """As in a CSV file, since a flag's list is read like one."""
    return '"' + word.replace('"', '""') + '"' if {",", '"'} & set(word) else word


class Output:
    def run(self, protocol: Protocol, name: str) -> pd.DataFrame:
        """Make a protocol's runs, or take them from the store, and record them."""
        table = protocol.run(self.workers, self.store)
        self.record(table, name, {"protocol": asdict(protocol)})
        return table

    def load_or_run(self, protocol: Protocol, name: str, recompute: bool = False) -> pd.DataFrame:
        """For copies of the 0.1 notebooks, which know a record by its name."""
        if not recompute and records.has_record(name):
            table, note = records.read_record(name)
            if protocol.is_part_of(Protocol(**note["settings"]["protocol"])):
                table = protocol.select(table)
                version = note["versions"]["mkoa"]
                say(f"*Loaded {len(table):,} runs from `data/runs/{name}.csv` (mkoa {version}).*")
                return table
        table = self.run(protocol, name)
        say(f"*Computed {len(table):,} runs here; see `runs/{name}.csv` in the output folder.*")
        return table
