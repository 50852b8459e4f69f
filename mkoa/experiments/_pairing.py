"""One algorithm on one problem, and the key under which the store keeps its runs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mkoa import __version__
from mkoa._fingerprint.digest import Fingerprint, fingerprint, version
from mkoa._parallel.seeding import Seeder
from mkoa.methods._registry import Method, load_library
from mkoa.problems._problem import Benchmark, Problem
from mkoa.running._driver import Budget
from mkoa.running._polish import Polish, improve

Digests = dict[int, str | None]  # by the id of a method's function, or of a problem


def definition(problem: Problem) -> dict[str, Any]:
    """All that a problem is, apart from what it is called."""
    names = ("name", "_address", "_variables")
    return {key: part for key, part in vars(problem).items() if key not in names}


def _digest(part: Any, owner: int, digests: Digests) -> Any:
    """The part's digest, or the part itself if it has none."""
    if owner not in digests:
        digests[owner] = fingerprint(part)
    return digests[owner] or part


@dataclass
class Pairing:
    """One algorithm on one problem."""

    label: str
    method: Method
    problem: Problem
    budget: Budget
    polish: Polish = None

    def key(self, digests: Digests | None = None) -> str | None:
        """Equal for pairings whose runs are equal, whatever they are called.

        Reading our own code is slow, so the pairings of one experiment can share their `digests`.
        """
        found = self.fingerprint(digests)
        return None if found.opaque else found.digest[:32]

    def fingerprint(self, digests: Digests | None = None) -> Fingerprint:
        if self.method.needs:
            load_library(self.method)
        digests = {} if digests is None else digests
        function: Any = self.method.function
        problem: Any = (type(self.problem), definition(self.problem))
        if self.has_our_method:
            function = _digest(function, id(function), digests)
        if isinstance(self.problem, Benchmark):
            problem = _digest(problem, id(self.problem), digests)
        parts = (
            __version__,
            version(self.method.needs) if self.method.needs else None,
            (self.polish, improve) if self.polish else None,
            (function, sorted(self.method.options.items())),
            problem,
            tuple(self.budget),
        )
        return Fingerprint(parts)

    @property
    def has_our_method(self) -> bool:
        return self.method.is_built_in and not self.method.needs

    @cached_property
    def seeder(self) -> Seeder:
        """Only the user's code can hold random generators, so mkoa's own is not searched."""
        problem = None if isinstance(self.problem, Benchmark) else self.problem
        method = self.method.options if self.has_our_method else self.method
        return Seeder(Fingerprint((problem, method)).generators)
