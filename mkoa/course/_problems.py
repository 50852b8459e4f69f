"""The problems that the lessons share. Lesson 1 writes the onions out in full."""

import numpy as np

from mkoa.problems import _catalog as catalog
from mkoa.problems._problem import Problem
from mkoa.problems._suites import cec2017
from mkoa.study import say

# Ratkowsky (1983), as data set Rat43 of NIST's Statistical Reference Datasets.
_TIMES = np.arange(1, 16)[:, None]
_WEIGHTS = np.array(
    [16.08, 33.83, 65.80, 97.20, 191.55, 326.20, 386.87, 520.53]
    + [590.03, 651.92, 724.93, 699.56, 689.96, 637.56, 717.41]
)[:, None]
_BOX = [(100, 1000), (0, 20), (0, 3), (0.1, 5)]
_CERTIFIED_LEAST = 8786.4049080


def _misfit(x: np.ndarray) -> np.ndarray:
    top, delay, rate, shape = x
    curve = top / (1 + np.exp(delay - rate * _TIMES)) ** (1 / shape)
    return ((curve - _WEIGHTS) ** 2).sum(axis=0)


onions = Problem(_misfit, _BOX, "onions", vectorized=True, optimum=_CERTIFIED_LEAST)


def flat_problem(function: int) -> Problem:
    """A CEC2017 function with two variables, or F5 in place of one that has no such form."""
    if function not in cec2017.SIMPLE and function not in cec2017.COMPOSITION:
        say(f"*F{function} is not defined for two variables, so the maps show F5.*")
        function = 5
    return catalog.problem("cec2017", function, dim=2)
