"""Taken out of `course._pictures.loop_pictures`."""

import numpy as np
from matplotlib.figure import Figure

from mkoa.analysis.plots import legend_below, side_by_side
from mkoa.analysis.plots._style import BLACK, RED
from mkoa.course._pictures import marks
from mkoa.methods import equations as eq
from mkoa.problems._problem import Problem


def accepted_trials(problem: Problem, planets: np.ndarray, trials: np.ndarray) -> Figure:
    """Eq. 25 in one iteration."""
    figure, axes = side_by_side(height=4.1, sharey=True)
    after, _ = eq.elitism(planets, problem(planets), trials, problem(trials))
    marks.star_map(axes[0], problem, planets, "Every planet makes a trial", ink=0.3)
    marks.star_map(axes[1], problem, after, "A planet moves if its trial is better", ink=0.3)
    for planet, trial, kept in zip(planets, trials, after):
        if (kept != planet).any():
            marks.arrow(axes[0], planet, trial - planet, RED, "accepted")
        else:
            path = np.transpose([planet, trial])
            axes[0].plot(*path, ":x", c=BLACK, lw=0.8, ms=4, markevery=[1], label="rejected")
    return legend_below(figure)
