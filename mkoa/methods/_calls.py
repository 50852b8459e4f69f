"""How one population calls the equations: compiled where possible, and with its own in place."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from mkoa._speed.jit import Kernel
from mkoa.methods import _shortcuts, draws, equations, moves
from mkoa.methods._given import MADE_BY, with_given
from mkoa.methods._own_equations import calls_any, numpy_equations, replaced_in_module, with_globals
from mkoa.methods._own_moves import OwnMove, used_in_loop
from mkoa.methods.search import Search


class Calls:
    """`eq` is the module of equations. The other functions are those of `_shortcuts`."""

    def __init__(self, replaced: Mapping[str, Any], search: Search) -> None:
        self.replaced = replaced
        self.eq = numpy_equations(replaced)
        self.opposites = self._choose(_shortcuts.opposites)
        self.scaled_opposites = self._choose(_shortcuts.scaled_opposites)
        self.best_half = self._choose(_shortcuts.best_half)
        self.drops = self._choose(_shortcuts.drops)
        self.elitism = self._choose(_shortcuts.elitism)
        self._move_as_coded = _shortcuts.move_as_coded.current()
        self._move_planets = moves.move_planets.current()
        if in_loop := used_in_loop(replaced):
            self._move_as_coded = self._move_planets = OwnMove(in_loop, search)
        self._changes_draws = not MADE_BY.keys().isdisjoint(replaced)
        self._as_coded = with_globals(draws.as_coded, eq=self.eq)
        self._as_printed = with_globals(draws.as_printed, eq=self.eq)
        self._module_at_start = dict(vars(equations))
        if names := replaced_in_module():
            search._messages.warn(
                f"{', '.join(names)} has been replaced in mkoa.methods.equations. That changes "
                "every algorithm that uses it, also the one labelled KOA, and is slow. To change "
                f"one algorithm alone, use the option equations={{{names[0]!r}: your_function}}"
            )

    def are_current(self) -> bool:
        """False if the module of equations has been changed since."""
        return vars(equations) == self._module_at_start

    def move_for(self, given: Mapping[str, Any], printed: bool) -> Callable[..., np.ndarray]:
        """`moves.move_planets`, but taking the `numbers` of `draws.roll`, with `given` in place."""
        if printed or given or self._changes_draws:
            return partial(self._move_with_named_draws, given)
        return self._move_as_coded

    def _move_with_named_draws(
        self, given: Mapping[str, Any], numbers: draws.Numbers, **arguments: Any
    ) -> np.ndarray:
        drawn = self.named_draws(given, numbers, arguments["printed"], arguments["planets"].shape)
        return self._move_planets(d=drawn, **arguments)

    def named_draws(
        self, given: Mapping[str, Any], numbers: draws.Numbers, printed: bool, shape: Any
    ) -> draws.Draws:
        drawn = self._as_printed(*numbers) if printed else self._as_coded(*numbers)
        return with_given(drawn, given, self.replaced, shape)

    def _choose(self, shortcut: Kernel) -> Callable[..., Any]:
        if calls_any(shortcut.__wrapped__, self.replaced):
            return with_globals(shortcut.__wrapped__, eq=self.eq)
        return shortcut.current()
