"""An experiment as a notebook ran it, and how it differs from the paper's."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from mkoa.experiments._arguments import by_label, read_algorithms, read_problems
from mkoa.methods._registry import read_method
from mkoa.paper import printed, rules
from mkoa.paper.protocol import PaperProtocol
from mkoa.problems import _catalog as catalog
from mkoa.problems._problem import Problem
from mkoa.study import _shipped_runs as shipped
from mkoa.study.wording import count, listed


class PaperTable(NamedTuple):
    record: str  # the name of its runs, and the start of the names of its files
    suite: str
    title: str
    design: str = ""
    tests: str = ""  # the number of the table of rank-sum tests on the same runs


TABLES = {
    "2": PaperTable("cec2017", "cec2017", "CEC2017", tests="4"),
    "3": PaperTable("cec2019_port", "cec2019-port", "the CEC2019 port", tests="5"),
    "6": PaperTable("ablation", "cec2019-port", "the CEC2019 port"),
    "A1": PaperTable("champions", "cec2019-port", "the CEC2019 port"),
    "7": PaperTable("truss", "engineering", "the truss", "three_bar_truss"),
    "8": PaperTable("spring", "engineering", "the spring", "spring"),
    "9": PaperTable("vessel", "engineering", "the vessel", "pressure_vessel"),
}
LONGER = "A1, 333 iterations"  # the other meaning of that table's budget
_BUDGETS = {"6": {"max_iter": 100}, "A1": {"max_evals": 10_000}, LONGER: {"max_iter": 333}}
_DEFAULTS = {"runs": 20, "seed": 0, "pop_size": 30, "max_iter": None, "max_evals": None}
_PROBES = 2000


def paper_experiment(key: str) -> tuple[str, dict[str, Problem], dict[str, Any]]:
    """The name, the problems and the budget of a table, or of `LONGER`."""
    table = TABLES[rules.table_number(key)]
    functions = [table.design] if table.design else catalog.SUITES[table.suite]
    problems = {shipped.problem_label(k): catalog.problem(table.suite, k) for k in functions}
    name = table.record + ("_by_iterations" if key == LONGER else "")
    return name, problems, _BUDGETS.get(key, {"max_iter": 500})


class Setup:
    """The arguments of `mkoa.experiment`, beside those of the paper's Table `number`.

    It looks at the problems and algorithms themselves, since a reader may edit any cell.

    Attributes
    ----------
    edited
        What is not the paper's, apart from the parameters: such as "the problem", or "".
    comparable, same_runs, is_met, reason
        As in `PaperProtocol`. After an edit, nothing is comparable.
    """

    def __init__(self, number: str, arguments: Mapping[str, Any]) -> None:
        self.number = number
        self.table = TABLES[number]
        self.algorithms = by_label(arguments["algorithms"])
        self.problems = read_problems(arguments["problems"])
        self.settings = {name: arguments.get(name, value) for name, value in _DEFAULTS.items()}
        self.settings |= {"polish": True} if arguments.get("polish") else {}
        self.edited = self._find_edit()

        self._where: dict[str, Any] = {"suite": self.table.suite}
        if not self.edited:
            _, functions, dims = zip(*map(self._address, self.problems))
            self._where |= {"functions": list(functions), "dim": dims[0]}
        protocol = PaperProtocol(SimpleNamespace(**self.settings, **self._where), number)
        self.comparable = protocol.comparable and not self.edited
        self.same_runs = protocol.same_runs and not self.edited
        self.is_met = protocol.is_met and not self.edited
        self.reason = protocol.reason
        if self.edited:
            self.reason = (
                f"You have changed {self.edited}, so this is no longer the paper's experiment. "
                "The paper's numbers are not shown."
            )

    @property
    def record(self) -> str:
        """Edited runs get a name of their own, so that the scorecard never reads them."""
        return self.table.record + ("_edited" if self.edited else "")

    def recorded_settings(self) -> dict[str, Any]:
        names = list(self.algorithms)
        are_names = all(name == entry for name, entry in self.algorithms.items())
        algorithms = names if are_names else shipped.json_entries(self.algorithms)
        run = {"algorithms": algorithms} | self.settings
        if self.edited:
            return {"experiments": [{"problem": problem.name} | run for problem in self.problems]}
        return {"protocol": self._where | run}

    def problems_to_record(self) -> dict[str, Problem]:
        """The package's own copy of a design, if it is the same, since a record can name that."""
        if self.table.design and not self.edited:
            return {self.table.design: catalog.problem("engineering", self.table.design)}
        return {problem.name: problem for problem in self.problems}

    def describe(self) -> str:
        """Such as "29 functions of CEC2017 with 30 variables; 20 runs of 500 iterations"."""
        problems = self.table.title
        if self.edited:
            problems = f"your version of {problems}" if self.table.design else "your experiment"
        elif not self.table.design:
            problems = f"{count(len(self.problems), 'function')} of {problems}"
        dims = sorted({problem.dim for problem in self.problems})
        variables = f"{dims[0]}" + (f" to {dims[-1]}" if len(dims) > 1 else "")
        units = {"max_iter": "iteration", "max_evals": "evaluation"}
        limits = [count(n, unit) for name, unit in units.items() if (n := self.settings[name])]
        return (
            f"{problems}, with {variables} variables. Each algorithm made "
            f"{count(self.settings['runs'], 'run')} with a population of "
            f"{self.settings['pop_size']}, and a budget of {' or '.join(limits) or 'its default'}"
        )

    def _find_edit(self) -> str:
        addresses = [self._address(problem) for problem in self.problems]
        if not all(addresses) or len({address[2] for address in addresses}) > 1:
            return "the problem" if self.table.design else "the problems"
        columns = printed.results(self.number).index.unique("algorithm")
        size = self.settings["pop_size"]
        methods = read_algorithms(self.algorithms, size)
        changed = [n for n in columns if n in methods and methods[n] != (read_method(n), size)]
        if changed:
            return listed(changed)
        return "how a run ends" if "polish" in self.settings else ""

    def _address(self, problem: Problem) -> tuple[Any, ...]:
        """Its suite, function and dimension; empty unless it is a problem of the paper's table."""
        if design := self.table.design:
            is_same = problem.name == design and _is_alike(
                problem, catalog.problem("engineering", design)
            )
            return ("engineering", design, None) if is_same else ()
        address = tuple(shipped.identify(problem, None).get("address", ()))
        is_in_suite = address[:1] == (self.table.suite,)
        return address if is_in_suite and problem.name == shipped.problem_label(address[1]) else ()


def _is_alike(own: Problem, packaged: Problem) -> bool:
    """Whether two problems have the same bounds, and the same values at many random points."""
    if not np.array_equal(own.bounds, packaged.bounds) or np.any(own.steps):
        return False
    low, high = packaged.bounds.T
    points = np.random.default_rng(0).uniform(low, high, (_PROBES, packaged.dim))
    ours, theirs = (_values(problem, points) for problem in (own, packaged))
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-9, atol=1e-12)


def _values(problem: Problem, points: np.ndarray) -> np.ndarray:
    """The objective, and each constraint minus its upper limit."""
    limits = [c._values(points, problem.vectorized) - c.high for c in problem.constraints]
    return np.column_stack([problem(points), *limits])
