"""Pictures of the paper's algorithms and of our results."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from mkoa.analysis.plots import _results as results
from mkoa.analysis.plots._style import BLACK, GREY, SKY
from mkoa.paper import printed
from mkoa.paper._pictures import outcomes

GAP_FLOOR = 1e-12  # the best known values have no more digits than this


def findings(counts: pd.DataFrame) -> Figure:
    """A bar of MKOA's `wins`, `ties` and `losses` for each row. The index is (heading, label)."""
    groups = counts.groupby(level=0, sort=False)
    return outcomes({heading: rows.droplevel(0) for heading, rows in groups}, "MKOA")


def variants() -> Figure:
    """The steps of KOA, of KOA with each strategy, and of MKOA, with their evaluations."""
    strategies = [
        "good point set: N",
        "opposition: N",
        "move, with new\nexploration: N",
        "cloud: 1",
    ]
    of_koa = ["random start: N", "", "move: N", ""]
    changed = {"KOA": [], "KOA1": [0], "KOA2": [1], "KOA3": [3], "KOA4": [2], "MKOA": [0, 1, 2, 3]}
    lefts = [0, 1.25, 2.3, 3.35]
    figure, ax = plt.subplots(figsize=(8, 3.8))
    for row, steps in enumerate(changed.values()):
        for step, left in enumerate(lefts):
            text, colour = (strategies[step], SKY) if step in steps else (of_koa[step], "#e4e4e4")
            if text:
                bar = ax.barh(row, 1, 0.85, left=left, color=colour)
                ax.bar_label(bar, [text], label_type="center", fontsize=9)
    ax.axvline(1.125, color=GREY, linewidth=1)
    ax.set_xticks([0.5, 2.8], ["once, at the start", "in every iteration"])
    ax.set_yticks(range(len(changed)), list(changed))
    ax.set(ylim=(len(changed) - 0.5, -0.5), xlabel="each box is a step and its evaluations")
    ax.xaxis.tick_top()
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.grid(False)
    return figure


def cost_box_plots(
    runs: pd.DataFrame, number: str, with_paper: bool = True, optimum: float | None = None
) -> Figure:
    """A design problem's final costs, and their gaps to the best known, with the printed means.

    An edited problem has its own `optimum`.
    """
    paper = printed.comparable(number)["mean"].droplevel("problem")
    paper = paper.reindex(runs["algorithm"].unique())
    best = printed.floor(number, runs["problem"][0]) if optimum is None else optimum

    def gap(cost: pd.Series) -> pd.Series:
        return ((cost - best) / abs(best or 1)).clip(lower=GAP_FLOOR)

    costs = runs.assign(problem="Final costs")
    gaps = runs.assign(problem="The same runs, magnified", best=gap(runs["best"]))
    figure = results.box_plots(pd.concat([costs, gaps]))
    printed_means = {"cost": paper, "gap to the optimum": gap(paper)}
    for ax, (ylabel, means) in zip(figure.axes, printed_means.items()):
        ax.set_ylabel(ylabel)
        if with_paper:
            ax.plot(means.to_numpy(), "*", color=BLACK, mfc="white", markersize=11)
    if with_paper:
        figure.legend(figure.axes[0].lines[-1:], ["the paper's mean"], loc="outside upper right")
    return figure
