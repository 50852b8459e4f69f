"""Show a variable by its own values, and not by the numbers that stand for them in a search."""

import math
from typing import Any

import numpy as np

from mkoa.analysis.plots._style import plain
from mkoa.problems._named_variables import Choice, Distribution
from mkoa.problems._problem import Problem
from mkoa.study._idea.inputs import evenly
from mkoa.study._settings_table import value_text

_MOST_CHOICES = 6  # in a table's cell, or on an axis


def bounds_texts(problem: Problem) -> list[str]:
    """For each variable, the values that it may take."""
    if not problem._space:
        return [f"{low:g} to {high:g}" for low, high in problem.bounds]
    return [_range_text(variable) for variable in problem._space.variables.values()]


def is_coded(problem: Problem) -> bool:
    """Whether some variable is searched through a quantile or a position."""
    variables = problem._space.variables.values() if problem._space else []
    return any(variable.coordinate_is for variable in variables)


def label_axis(axis: Any, problem: Problem, index: int) -> None:
    """Name an axis that shows one coordinate of the points, and mark it with the values."""
    name = problem.variable_names[index]
    axis.set_label_text(plain(name))
    variable = problem._space.variables[name] if problem._space else None
    if isinstance(variable, Choice):
        ticks = evenly(range(variable.low, variable.high + 1), _MOST_CHOICES)
    elif isinstance(variable, Distribution):
        ticks = _powers_of_ten(variable) or np.linspace(variable.low, variable.high, 4).tolist()
    else:
        return
    axis.set_ticks(ticks, [plain(value_text(variable.value(tick), 4)) for tick in ticks])


def _powers_of_ten(variable: Distribution) -> list[float]:
    """Their quantiles, if the variable is logarithmic and its range holds at least two."""
    if not variable.is_logarithmic:
        return []
    first, last = math.ceil(math.log10(variable.least)), math.floor(math.log10(variable.most))
    exponents = range(first, last + 1, (last - first) // _MOST_CHOICES + 1) if last > first else []
    return [variable.distribution.cdf(10.0**exponent) for exponent in exponents]


def _range_text(variable: Any) -> str:
    if isinstance(variable, Choice):
        values = variable.values
        if len(values) > _MOST_CHOICES:
            values = [values[0], values[1], "...", values[-1]]
        return ", ".join(map(value_text, values))
    text = f"{variable.value(variable.low):g} to {variable.value(variable.high):g}"
    family = getattr(getattr(variable, "distribution", None), "dist", None)
    return f"{text} ({family.name})" if family else text
