"""What a name suggests: a run, a statistic, a well-known problem or a well-known algorithm."""

import re
from collections.abc import Iterable
from functools import partial

from mkoa.readers._results.vocabulary import in_english

_pattern = partial(re.compile, flags=re.I)

RUN = _pattern(r"(run|trial|rep|repeat|seed|execution)[ _.#-]*\d+")
STEP = _pattern(r"(iter|iteration|gen|generation|epoch)[ _.#-]*\d+")
ERROR = _pattern(r"(best|final)?[\s_.-]*err(or)?")
STATISTIC = _pattern("mean|average|avg|median|std|stdev|min|max|worst|total|sum|rank")
VIOLATION = _pattern(".*(violation|feasib).*")
COORDINATE = re.compile(r"x_?\d+|x\[\d+\]")
MAXIMISED = _pattern(r"((best|final|test|mean)[ _.-]?)?(hv|hypervolume|acc(uracy)?|auc|reward)")
MEALPY = _pattern(r"(?<=.)_best_fit$")  # ends the name of a file with a column a problem
CEC = _pattern(r"(.+)_F?(\d+)_D?(\d+)D?")  # algorithm, function, dimension
PROBLEM = _pattern(
    r"(cec[ _-]?\d*[ _-]?)?(f|fun|func|function|problem|zdt|dtlz|wfg)[ _-]?\d+([ _-]\w*)?|.*"
    "(sphere|rastrigin|ackley|rosenbrock|griewank|schwefel|zakharov|michalewicz|cigar).*"
)
ALGORITHM = _pattern(
    r"(original|base)?(m?koa|pso|gwo|woa|hho|ssa|sca|mfo|abc|aco|bbo|tlbo|de|ga|sa|cma-?es|jade"
    r"|jso|(l-?)?shade|nsga-?i+)([ _-].*)?"
)
_CENTRES = {"mean", "average", "avg", "ave", "median"}
_OTHERS = {"best", "worst", "min", "max", "std", "stdev", "stddev", "sd", "variance"}
_SUMMARIES = _CENTRES | _OTHERS | {"total", "sum", "overall", "score", "count", "time", "p-value"}
_SUMMARIES |= {"rank", "ranks", "ranking", "friedman", "wilcoxon", "win", "wins", "ties", "losses"}
_FILLERS = {"final", "no", "number", "of", "the", "test", "result", "results", "value", "cpu", "s"}


def mostly(pattern: re.Pattern[str], names: Iterable[str]) -> bool:
    matches = [bool(pattern.fullmatch(name)) for name in names]
    return 2 * sum(matches) > len(matches)


def statistics(name: str) -> set[str]:
    """The words of a name that are statistics, as in "Mean error" or "stdFitness"."""
    return set(_words(name)) & (_CENTRES | _OTHERS)


def summaries(names: Iterable[str]) -> list[str]:
    """The names of means that have a twin, as "F1 mean" has in "F1 std"; "p-median" has none."""
    found = {name: statistics(name) for name in names}
    rest = {name: tuple(w for w in _words(name) if w not in found[name]) for name in found}
    others = {rest[name] for name in found if found[name] & _OTHERS}
    return [name for name in found if found[name] & _CENTRES and rest[name] in others]


def is_mean(name: str) -> bool:
    return bool(statistics(name) & _CENTRES - {"median"})


def is_summary(name: str) -> bool:
    """Whether a label summarises other rows, as "Avg. rank" does. "Sum Squares" is a problem."""
    words = set(re.findall(r"p-value|[^\W_]+", in_english(name).lower()))
    return bool(words & _SUMMARIES) and words <= _SUMMARIES | _FILLERS


def _words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+|[^\W_]", name)]
