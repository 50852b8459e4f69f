"""Lessons 8 and 9: pictures of whole runs, and what a run costs."""

import time
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mkoa.course import panels, sky
from mkoa.course.tracer import MOVES, PHASES, Trace, diversity
from mkoa.plots.results import ERROR_FLOOR
from mkoa.plots.style import BLACK, BLUE, ORANGE, PURPLE, RED, SKY, plain
from mkoa.problems.problem import Problem

_CHART = [  # the step, what it costs, and whether MKOA adds or changes it
    ("Place the planets on the good point set (Eq. 29)", "$N$ evaluations", True),
    ("Iterations left?", "", False),
    ("Mirror the planets, and keep the best $N$ (Eq. 31)", "$N$ evaluations", True),
    ("Work out $\\mu$, distances and gravity (Eqs. 4 to 11)", "", False),
    ("Toss a coin for each planet: the orbit move (Eqs. 36, 20)\n"
     "or the distance move (Eq. 37), both guided by $X_m$", "$N$ evaluations", True),
    ("Keep each trial that is better (Eq. 25)", "", False),
    ("Try one cloud drop around the Sun (Eq. 35)", "1 evaluation", True),
]  # fmt: skip


def flow_chart() -> Figure:
    """Fig. 6, with the cost of each step."""
    figure, ax = plt.subplots(figsize=(8, 5.2))
    ax.set(xlim=(-4, 5), ylim=(len(_CHART) - 0.5, -0.5))
    ax.set_axis_off()
    arrow, above = {"arrowstyle": "<|-", "color": BLACK}, None
    for row, (step, cost, new) in enumerate(_CHART):
        box = {"boxstyle": "round,pad=0.5", "fc": "#fbe3d0" if new else "white", "ec": BLACK}
        text = ax.text(0, row, step, ha="center", va="center", bbox=box)
        if above:
            ends = {"patchA": text.get_bbox_patch(), "patchB": above.get_bbox_patch()}
            ax.annotate("", (0, row - 1), (0, row), arrowprops=arrow | ends)
        ax.text(3.4, row, cost, va="center", color=RED)
        above = text
    ax.plot([0, -3.6, -3.6], [6, 6, 1], color=BLACK, linewidth=1)
    ax.annotate("", (-3.6, 1), (-0.8, 1), arrowprops=arrow | {"shrinkB": 0})
    ax.annotate("", (0.8, 1), (3.3, 1), arrowprops=arrow)
    ax.text(-3.7, 3.5, "$t \\leftarrow t + 1$", rotation=90, ha="right", va="center")
    for x, y, words in [(0.12, 1.5, "yes"), (1.9, 0.8, "no"), (3.4, 1, "return the Sun")]:
        ax.text(x, y, words, va="center")
    return figure


def cpu_ratios(jobs: dict[str, Callable[[], object]], repeats: int = 5) -> dict[str, float]:
    """Each job's least processor time over several tries, as a multiple of the first job's."""
    least = dict.fromkeys(jobs, np.inf)
    for _ in range(repeats):
        for name, job in jobs.items():
            start, calls = time.process_time(), 0
            while (spent := time.process_time() - start) < 0.05:  # some clocks tick slowly
                job()
                calls += 1
            least[name] = min(least[name], spent / calls)
    return {name: seconds / next(iter(least.values())) for name, seconds in least.items()}


def diversity_and_error(traces: dict[str, list[Trace]], problem: Problem) -> Figure:
    """Both over a run of KOA and of a rival: the median, and the middle half of the runs."""
    figure, axes = panels.titled(["how spread out the planets are", "how good the Sun is"], 3.4)
    figure.suptitle(plain(problem.name))
    optimum = problem.optimum or 0
    for (name, runs), colour, line in zip(traces.items(), (BLUE, RED), ("--", "-")):
        curves = list(map(diversity, runs)), [run.result.history - optimum for run in runs]
        for ax, curve, ylabel in zip(axes, curves, ("diversity", "error")):
            t, samples = np.arange(len(curve[0])), np.maximum(curve, ERROR_FLOOR)
            sky.band(ax, t, samples, colour, name, line)
            ax.set(xlabel="iteration $t$", ylabel=ylabel)
    for ax in axes:
        if ax.dataLim.y1 > 20 * ax.dataLim.y0:
            ax.set_yscale("log")
        else:
            ax.set_ylim(bottom=0)
    return sky.legend_below(figure)


def rates(totals: pd.DataFrame) -> pd.DataFrame:
    """From `tracer.credit`: three measures of what each move is worth."""
    fall = totals["fall"] / totals["fall"].groupby("phase").transform("sum")
    measures = {
        "candidates kept (%)": 100 * totals["kept"] / totals["evaluations"],
        "records per 1,000 evaluations": 1000 * totals["records"] / totals["evaluations"],
        "share of the fall (%)": 100 * fall,
    }
    return pd.DataFrame(measures).fillna(0)


def credit_bars(measures: pd.DataFrame) -> Figure:
    """A panel for each column of `rates`."""
    titles = ["Who is kept?", "Who is efficient?", "Who gains the most?"]
    figure, axes = panels.titled(titles, 3.6)
    for ax, column in zip(axes, measures):
        for k, (move, colour) in enumerate(zip(MOVES, (ORANGE, BLUE, SKY, PURPLE))):
            heights = measures[column].xs(move, level="move")
            ax.bar(np.arange(len(PHASES)) + 0.2 * k - 0.3, heights, 0.2, color=colour, label=move)
        ax.set(xticks=range(len(PHASES)), xticklabels=PHASES, xlabel="third of the run")
        ax.set_ylabel(column)
        ax.grid(False, axis="x")
    axes[1].set_yscale("symlog", linthresh=1)
    axes[1].yaxis.set_major_formatter("{x:g}")
    return sky.legend_below(figure)


def leaders(totals: pd.DataFrame) -> str:
    """From `tracer.credit`: each phase's greatest gainer and greatest spender."""
    lines = []
    for phase, rows in totals.groupby("phase", sort=False):
        rows = rows.droplevel("phase")
        shares = rows / rows.sum()
        facts = [
            f"*{move}* brings {shares['fall'][move]:.0%} of the fall "
            f"for {shares['evaluations'][move]:.0%} of the evaluations"
            for move in dict.fromkeys([rows["fall"].idxmax(), rows["evaluations"].idxmax()])
        ]
        story = "; ".join(facts) if rows["records"].any() else "no move sets a record"
        lines.append(f"- **{str(phase).capitalize()}:** {story}.")
    return "\n".join(lines)
