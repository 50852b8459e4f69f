"""`move_planets` with replaced equations: compiled if possible, and else in NumPy."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from mkoa._speed import jit
from mkoa._speed.user_code import NotCompilable, compile_now, snapshot
from mkoa.methods import draws, moves
from mkoa.methods._own_equations import PARAMETERS, equations_with, numpy_equations, with_globals
from mkoa.methods._single_numbers import VectorsOrNumbers
from mkoa.methods._tracing import for_one_coordinate
from mkoa.methods.search import Search

Move = Callable[..., np.ndarray]
_OF_ALL_PLANETS = ("distances", "normalise", "masses")


def used_in_loop(replaced: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the replaced equations that `move_planets` calls."""
    used = {*moves.move_planets.__wrapped__.__code__.co_names, "position"}  # by `back_in_box`
    return {name: function for name, function in replaced.items() if name in used}


class OwnMove:
    """It is compiled at its first call, and stays so while the equations' variables stay the same.

    It takes the arguments of `move_planets`, or those of `_shortcuts.move_as_coded`.
    """

    def __init__(self, replaced: dict[str, Any], search: Search) -> None:
        self.replaced = replaced
        self.search = search
        self.in_numpy = in_numpy(replaced)
        self.may_compile = jit.COMPILING
        self.first_snapshots: Hashable = None
        self.compiled: Move | None = None

    def __call__(self, planets: np.ndarray, values: np.ndarray, **arguments: Any) -> np.ndarray:
        if "numbers" in arguments:
            arguments["d"] = draws.as_coded(*arguments.pop("numbers"))
        if move := self._compiled_if_possible():
            with suppress(FloatingPointError):  # from `math`, whose own error is wanted
                return move(planets, values, **arguments)
        return self.in_numpy(planets=planets, values=values, **arguments)

    def _compiled_if_possible(self) -> Move | None:
        try:
            return self._compiled() if self.may_compile else None
        except NotCompilable as reason:
            self.may_compile = False
            self.search._messages.notify(
                f"mkoa: the move with your {' and '.join(map(repr, self.replaced))} cannot be "
                f"compiled ({reason}), so it runs in NumPy, more slowly."
            )
            return None

    def _compiled(self) -> Move:
        snapshots = tuple((name, snapshot(function)) for name, function in self.replaced.items())
        if self.compiled is None:
            found = _compile(_Request(snapshots, self.replaced))
            if isinstance(found, str):
                raise NotCompilable(found)
            self.compiled, self.first_snapshots = found, snapshots
        if snapshots != self.first_snapshots:
            raise NotCompilable("it reads a variable that changes during the run")
        return self.compiled


@dataclass(frozen=True)
class _Request:
    snapshots: Hashable
    replaced: dict[str, Any] = field(compare=False)


@lru_cache(maxsize=64)
def _compile(request: _Request) -> Move | str:
    """The compiled loop, or the reason why there is none."""
    try:
        if whole := [name for name in request.replaced if name in _OF_ALL_PLANETS]:
            raise NotCompilable(f"{whole[0]!r} works on all the planets at once")
        copies = {
            name: jit.jitable(for_one_coordinate(function, PARAMETERS[name]))
            for name, function in request.replaced.items()
        }
        loop = with_globals(moves.move_planets.__wrapped__, eq=equations_with(copies, jit.jitable))
        return compile_now(loop, _example())
    except NotCompilable as reason:
        return str(reason)


def in_numpy(replaced: Mapping[str, Any]) -> Move:
    """The loop with one planet's coordinates at a time. Each equation is called in its own way."""
    own = {n: VectorsOrNumbers(n, f) for n, f in replaced.items() if n not in _OF_ALL_PLANETS}
    module = numpy_equations({**replaced, **own})
    return with_globals(moves.move_planets.__wrapped__, eq=module, each=lambda n: [slice(n)])


def _example() -> dict[str, Any]:
    """Arguments of `move_planets`, with enough planets to reach each of its branches."""
    rng = np.random.default_rng(0)
    count, dim = 60, 3
    values, e, periods = rng.random((3, count))
    best, second = values.argsort()[:2].tolist()
    return {
        "planets": rng.uniform(-1, 2, (count, dim)),
        "values": values,
        "e": e,
        "periods": periods,
        "best": best,
        "second": second,
        "mu": 0.1,
        "a2": -1.5,
        "low": np.full(dim, -10.0),
        "high": np.full(dim, 20.0),
        "d": draws.draw_as_coded(rng, count, dim),
        "printed": False,
        "new_exploration": False,
    }
