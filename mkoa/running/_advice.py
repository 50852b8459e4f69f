"""Sentences for a result's message, where the settings have probably spoiled the run."""

from mkoa.methods._competitors.random_search import random_search
from mkoa.methods._registry import Method
from mkoa.methods.search import Search

_FEW_ITERATIONS = 10
_SMALL_POPULATION = 6


def after_max_time(progress: float) -> str:
    """`progress` is the share of the planned run that was made."""
    made = f"That was after {100 * progress:.2g}% of the planned run." if progress < 0.99 else ""
    if progress < 0.5:
        return f"{made} Schedules follow the plan, so set a max_evals that fits the time."
    return made


def on_population(method: Method, search: Search) -> str:
    """For a run that has spent its evaluations."""
    is_wrapped = method.has_own_loop and not method.needs  # we do not know its population
    if search.nit >= _FEW_ITERATIONS or method.function is random_search or is_wrapped:
        return ""
    # One's own algorithm may not count its iterations, so the evaluations must be few too.
    few_evaluations = search.nfev < 3 * _FEW_ITERATIONS * search.pop_size
    setting = "options['population']" if method.needs else "pop_size"
    if method.needs or (few_evaluations and search.pop_size > _SMALL_POPULATION):
        return f"The population is too large for this budget: try a smaller {setting}."
    return ""
