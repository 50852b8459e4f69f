"""The paper's Fig. 6: MKOA as a flow chart."""

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from mkoa.analysis.plots._style import BLACK, RED

_CHART = [  # the step, what it costs, and whether MKOA adds or changes it
    ("Place the planets on the good point set (Eq. 29)", "$N$ evaluations", True),
    ("Iterations left?", "", False),
    ("Evaluate the opposites (Eq. 31), and\n"
     "keep the best $N$ of all $2N$ points", "$N$ evaluations", True),
    ("Compute $\\mu$, distances and gravity (Eqs. 4 to 11)", "", False),
    ("Each planet makes an orbit move (Eqs. 36, 20)\n"
     "or a distance move (Eq. 37), both with $X_m$", "$N$ evaluations", True),
    ("Keep each trial that is better (Eq. 25)", "", False),
    ("Try one cloud drop around the Sun (Eq. 35)", "1 evaluation", True),
]  # fmt: skip


def flow_chart() -> Figure:
    """Fig. 6, with the cost of each step."""
    figure, ax = plt.subplots(figsize=(8, 5.2))
    ax.set(xlim=(-4, 5), ylim=(len(_CHART) - 0.5, -0.5))
    ax.set_axis_off()
    arrow = {"arrowstyle": "<|-", "color": BLACK}
    above = None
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
