"""Read a notebook's parameters as people type them. Nothing is evaluated as code."""

import re
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from IPython import get_ipython

from mkoa import _checks as checks
from mkoa._parallel.pools import read_workers
from mkoa.methods._registry import label
from mkoa.problems._catalog import SUITES, function_number
from mkoa.study._output import say
from mkoa.study._parameters_cell import assignments, find_cells

_PLAIN = (bool, int, float, str, list, tuple, range, type(None))
_WHOLE = {
    "dim": (1, checks.MAX_DIM),
    "runs": (1, checks.MAX_RUNS),
    "pop_size": (1, checks.MAX_POP_SIZE),
    "max_iter": (1, checks.MAX_ITER),
    "max_evals": (1, checks.MAX_EVALS),
    "seed": (0, checks.MAX_SEED),
}
_OTHER_BUDGET = {"max_iter": "max_evals", "max_evals": "max_iter"}
# Any text that is empty by default is optional. An edit of the cell hides that, so we name ours.
_OPTIONAL_TEXTS = ("data_file", "terrain_file", "idea_options", "designs")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_parameters(
    namespace: Mapping[str, Any],
    *,
    suite: str = "cec2017",
    quick: Mapping[str, Any] | None = None,
    lists: Mapping[str, str] | None = None,
    equal_evaluations: bool = False,
    budget: str = "max_iter",
    at_least: Mapping[str, int] | None = None,
) -> SimpleNamespace:
    """Check and convert the variables of the `parameters` cell. Pass `globals()`.

    `quick` gives the small values that hold when the parameter `quick` is true, for the parameters
    that papermill did not set; one line says what it changed.
    `suite` says which numbers `function` and `functions` may hold.
    `lists` names further parameters that hold a list or "none", each with what it lists:
    "algorithms", "functions", "numbers", or a whole-number parameter such as "dim".
    `equal_evaluations` is for a notebook that compares at one budget: it refuses `max_evals=None`.
    `budget` says which of `max_iter` and `max_evals` is the default, which the other one replaces.
    A budget that papermill sets replaces the cell's, and if it sets both, both hold.
    `at_least` gives the smallest allowed value of further whole-number parameters.

    Examples
    --------
    >>> from mkoa.study import read_parameters
    >>> cell = {"functions": "F1, 4-6", "rivals": "jso, cma-es", "quick": False}
    >>> p = read_parameters(cell, lists={"rivals": "algorithms"})
    >>> p.functions, p.rivals
    ([1, 4, 5, 6], ['jSO', 'CMA-ES'])
    """
    defaults, injected = find_cells(namespace.get("In", []))
    for name in injected:
        checks.one_of("parameter", name, defaults)
    # A cell without `quick` may have gone unnoticed, so then every variable counts.
    variables = {} if "quick" in defaults else _variables(namespace)
    values = {name: value for name, value in variables.items() if isinstance(value, _PLAIN)}
    values |= {name: namespace[name] for name in defaults if name in namespace}
    small = {name: value for name, value in (quick or {}).items() if name not in injected}
    checks.one_of("budget", budget, _OTHER_BUDGET)
    chosen = _chosen_budget(values, injected, "max_iter" if equal_evaluations else budget)
    kept = ""
    if chosen and not (equal_evaluations and chosen == "max_iter"):
        replaced = _OTHER_BUDGET[chosen]
        setting = f"`{chosen} = {convert(chosen, values[chosen])}`"
        is_expected = chosen in injected and replaced == budget
        if not is_expected and not _is_none(values[replaced]) and get_ipython():
            old = f"`{replaced} = {values[replaced]}`"
            say(f"The budget is {setting}. It replaces {old}, unless you set `{chosen} = None`.")
        values[replaced] = None
        small.pop(replaced, None)
        kept = "" if chosen in small else setting
    if read_flag("quick", values.get("quick", False)):
        changes = {name: value for name, value in small.items() if values.get(name) != value}
        _say_trial(changes, kept)
        values |= small
    p = {name: convert(name, value, defaults.get(name), suite) for name, value in values.items()}
    for name, kind in (lists or {}).items():
        p[name] = _read_list(name, values[checks.one_of("parameter", name, values)], kind, suite)
    for name, least in (at_least or {}).items():
        checks.whole_number(name, p[checks.one_of("parameter", name, p)], least, checks.MAX_EVALS)
    if equal_evaluations and p.get("max_evals") is None:
        raise ValueError(
            "max_evals cannot be None here: every algorithm must get equal evaluations"
        )
    return SimpleNamespace(**variables | p)


def _chosen_budget(values: dict[str, Any], injected: dict[str, Any], default: str) -> str | None:
    """The budget that holds alone: papermill's, or else the one that is not the default."""
    if not _OTHER_BUDGET.keys() <= values.keys():
        return None
    limits = [name for name in _OTHER_BUDGET if not _is_none(values[name])]
    if passed := [name for name in limits if name in injected]:
        return passed[0] if len(passed) == 1 else None
    return _OTHER_BUDGET[default] if _OTHER_BUDGET[default] in limits else None


def _say_trial(changes: dict[str, Any], kept_budget: str) -> None:
    listed = ", ".join(f"`{name} = {value!r}`" for name, value in changes.items())
    parts = [f"has set {listed}"] if changes else []
    parts += [f"keeps your budget, {kept_budget}"] if kept_budget else []
    if parts and get_ipython():
        say(f"**This is a trial run:** do not report its results. `quick` {', and '.join(parts)}.")


def _variables(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Plain data, and whatever else the cells have assigned. Outside IPython there are no cells."""
    assigned = {name for source in namespace.get("In", []) for name in assignments(source)}
    return {
        name: value
        for name, value in namespace.items()
        if name in assigned or (isinstance(value, _PLAIN) and name[0] != "_" and name != "In")
    }


def _read_list(name: str, value: Any, kind: str, suite: str) -> list[Any]:
    checks.one_of("kind of list", kind, ["algorithms", "functions", "numbers", *_WHOLE])
    if _is_none(_joined(value).strip("[]() ")):
        return []
    if kind in ("algorithms", "functions"):
        return convert(kind, value, suite=suite)
    items = _items(name, _joined(value), r"[,;\s]+")
    numbers = [convert(name if kind == "numbers" else kind, item, default=0.0) for item in items]
    return list(dict.fromkeys(numbers))


def convert(name: str, value: Any, default: Any = None, suite: str = "cec2017") -> Any:
    """One parameter, read by its name if it is a shared one, else by the type of its default."""
    if name in ("max_iter", "max_evals") and _is_none(value):
        return None
    if name in _WHOLE:
        return checks.whole_number(name, _number(name, value), *_WHOLE[name])
    if name == "functions":
        return read_functions(value, suite)
    if name == "function":
        return function_number(suite, value)
    if name == "algorithms":
        return read_algorithms(value)
    if name == "workers":
        return value if ":" in str(value) else read_workers(_number(name, value))
    is_optional = name in _OPTIONAL_TEXTS or (isinstance(default, str) and not default)
    if is_optional and _is_none(value):
        return ""
    if isinstance(default, bool):
        return read_flag(name, value)
    if isinstance(default, int):
        return checks.whole_number(name, _number(name, value), -checks.MAX_EVALS, checks.MAX_EVALS)
    if isinstance(default, float):
        return checks.real_number(name, _number(name, value))
    return str(value) if isinstance(default, str) else value


def read_flag(name: str, value: Any) -> bool:
    if (word := str(value).strip().lower()) not in _TRUTH:
        raise ValueError(f"{name} must be true or false, got {value!r}")
    return _TRUTH[word]


def read_functions(value: Any, suite: str = "cec2017") -> list[int]:
    """Read 5, "1,3,5", "F1, F3", "4-10", "all" or a list. A range passes over CEC2017's F2."""
    numbers: list[int] = []
    for item in _items("functions", re.sub(r"\s*[-–]\s*", "-", _joined(value)), r"[,;\s]+"):
        first, dash, last = item.partition("-")
        if item.lower() == "all":
            numbers += SUITES[suite]
        elif not (dash and first and last):
            numbers.append(function_number(suite, item))
        else:
            start = function_number(suite, first)
            stop = function_number(suite, last)
            if start > stop:
                raise ValueError(f"functions: the range {item} runs backwards")
            numbers += [k for k in SUITES[suite] if start <= k <= stop]
    return list(dict.fromkeys(numbers))


def read_algorithms(value: Any) -> list[str]:
    """Read "MKOA, gwo" or a list, and give the labels that tables use."""
    if ".py" in _joined(value):
        raise ValueError(
            f"{value!r} must hold names from mkoa.algorithms(), and no file. "
            "Notebook 36 takes a file as own_rivals"
        )
    names = _items("algorithms", _joined(value), r"[,;\s]+")
    return list(dict.fromkeys(map(label, names)))


def _joined(value: Any) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | range) else str(value)


def _items(name: str, text: str, separator: str) -> list[str]:
    items = [item.strip("'\"") for item in re.split(separator, text.strip("[]() ")) if item]
    if not items:
        raise ValueError(f"{name} is empty")
    return items


def _is_none(value: Any) -> bool:
    return str(value).strip().lower() in ("none", "null", "")


def _number(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return int(value) if value.strip().isdecimal() else float(value)
    except ValueError:
        raise ValueError(f"{name} must be a number, got {value!r}") from None
