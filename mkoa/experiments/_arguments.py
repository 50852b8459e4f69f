"""Read the algorithms and the problems of an experiment, in any of the forms that it takes."""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from mkoa._checks import MAX_RUNS
from mkoa.experiments._pairing import Pairing
from mkoa.methods._registry import Method, method_name, read_method
from mkoa.problems._problem import Problem, as_problem
from mkoa.running._driver import read_budget
from mkoa.running._polish import read_polish


def read_pairings(
    algorithms: Any,
    problems: Any,
    runs: int,
    pop_size: Any,
    max_iter: Any,
    max_evals: Any,
    polish: Any,
) -> list[Pairing]:
    """Each algorithm on each problem, checked."""
    methods = read_algorithms(algorithms, pop_size)
    problems = read_problems(problems)
    if len(methods) * len(problems) * runs > MAX_RUNS:
        raise ValueError(f"algorithms x problems x runs is over the limit of {MAX_RUNS:,}")
    pairings = []
    for label, (method, size) in methods.items():
        for problem in problems:
            budget = read_budget(method, problem.dim, size, max_iter, max_evals)
            own_polish = read_polish(polish or False, problem, max_evals)
            pairings.append(Pairing(label, method, problem, budget, own_polish))
    return pairings


def by_label(algorithms: Any) -> dict[str, Any]:
    """{label: method or (method, options)}, however the algorithms were given."""
    if not isinstance(algorithms, Mapping):
        listed = _as_list("algorithms", algorithms)
        labels = [m.strip() if isinstance(m, str) else function_name(m) for m in listed]
        names = [method_name(m) if isinstance(m, str) else function_name(m) for m in listed]
        _refuse_repeats("algorithms", names)  # "lshade" and "L-SHADE" are one algorithm
        algorithms = dict(zip(labels, listed))
    _refuse_repeats("algorithms", [str(label) for label in algorithms])
    return {str(label): entry for label, entry in algorithms.items()}


def function_name(method: Any) -> str:
    return getattr(method, "__name__", "own")


def read_algorithms(algorithms: Any, pop_size: Any) -> dict[str, tuple[Method, Any]]:
    """{label: (method, its population size)}."""
    methods = {}
    for label, entry in by_label(algorithms).items():
        has_options = isinstance(entry, tuple | list) and len(entry) == 2
        method, options = entry if has_options else (entry, None)
        size = pop_size
        if isinstance(options, Mapping):
            options = dict(options)
            size = options.pop("pop_size", pop_size)
        methods[label] = read_method(method, options), size
    return methods


def read_problems(problems: Any) -> list[Problem]:
    found = []
    labelled = isinstance(problems, Mapping)
    for item in _as_list("problems", problems.values() if labelled else problems):
        if (problem := as_problem(item)) is None:
            raise TypeError(f"problems must come from mkoa.problem or mkoa.Problem, got {item!r}")
        found.append(copy.copy(problem) if labelled else problem)
    for problem, label in zip(found, problems if labelled else ()):
        problem.name = str(label)
    _refuse_repeats("problems", [problem.name for problem in found])
    return found


def _as_list(what: str, items: Any) -> list[Any]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        return [items]
    listed = []
    for item in items:
        listed.append(item)
        if len(listed) > MAX_RUNS:
            raise ValueError(f"the number of {what} is over the limit of {MAX_RUNS:,}")
    return listed


def _refuse_repeats(what: str, names: list[str]) -> None:
    if not names:
        raise ValueError(f"{what} is empty")
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{what} has the name {name!r} {count} times; give each a name of its own")
