"""The package's moves in each reading that a capstone accepts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mkoa.methods import equations as eq
from mkoa.methods.draws import Draws, draw_as_coded, draw_as_printed
from mkoa.methods.moves import move_planets
from mkoa.methods.planets import Planets
from mkoa.methods.search import Search, Steps


def draw_as_taught(rng: np.random.Generator, count: int, dim: int) -> Draws:
    """As coded, but the masks and the step factors share no number."""
    other, third = (draw_as_coded(rng, count, dim) for _ in range(2))
    return draw_as_coded(rng, count, dim)._replace(u=other.u, u1=third.u1)


class MoveReading(NamedTuple):
    draw: Callable[[np.random.Generator, int, int], Draws]
    printed: bool  # Eq. 14 as printed; in the code of KOA's authors, Eq. 15's M overwrites its mu

    def trials(
        self,
        planets: np.ndarray,
        values: np.ndarray,
        progress: float,
        box: tuple[np.ndarray, np.ndarray],
        guided: bool,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """A student's eccentricities and periods cannot be seen, so these are drawn afresh."""
        count = len(planets)
        best, second = values.argsort()[:2].tolist()
        return move_planets(
            planets=planets,
            values=values,
            e=eq.eccentricity(rng.random(count)),
            periods=eq.period(rng.standard_normal(count)),
            best=best,
            second=second,
            mu=eq.gravitational_parameter(progress),
            a2=eq.cycle(progress),
            low=box[0],
            high=box[1],
            d=self.draw(rng, *planets.shape),
            printed=self.printed,
            new_exploration=guided,
        )

    def method(self, strategies: bool) -> Callable[[Search], Steps]:
        """KOA in this reading, or with the `strategies` MKOA."""

        def reference(search: Search) -> Steps:
            start = Planets.good_points(search) if strategies else None
            planets = yield from Planets.start(search, start)
            box = (search.low, search.high)
            for progress in search.iterations():
                if strategies:
                    yield from planets.oppose()
                state = (planets.positions, planets.values, progress)
                yield from planets.attempt(self.trials(*state, box, strategies, search.rng))
                if strategies:
                    yield from planets.cloud(progress)

        return reference


READINGS = [
    MoveReading(draw_as_taught, printed=True),  # the course's own comes first
    MoveReading(draw_as_taught, printed=False),
    MoveReading(draw_as_coded, printed=True),
    MoveReading(draw_as_coded, printed=False),
    MoveReading(draw_as_printed, printed=True),
]
