"""KOA's population and its steps. KOA, MKOA and your own variants are loops over these."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from mkoa._checks import one_of, real_number
from mkoa.methods import _shortcuts, draws
from mkoa.methods import equations as eq
from mkoa.methods.search import Search, Steps

Entropy = str | float | Callable[[float], Any]


class Planets:
    """KOA's population, made by `Planets.start`. Each step evaluates points, so `yield from` it.

    Attributes
    ----------
    positions, values
        The planets, of shape (N, D), and their N values.
    eccentricities, periods
        Eqs. 2 and 3, each of shape (N,). To change N, resize all four arrays.

    Examples
    --------
    A variant that starts from the good point set, and lets each planet try a leap over the Sun:

    >>> import mkoa
    >>> def leaping_koa(search):
    ...     planets = yield from mkoa.Planets.start(search, mkoa.Planets.good_points(search))
    ...     for progress in search.iterations():
    ...         yield from planets.move(progress)
    ...         yield from planets.attempt(2 * planets.sun - planets.positions)
    >>> result = mkoa.minimize(lambda x: x @ x, [(-3, 5)] * 2, method=leaping_koa, seed=0)
    >>> result.nfev, result.fun < 1e-9
    (30030, True)
    """

    positions: np.ndarray
    values: np.ndarray
    eccentricities: np.ndarray
    periods: np.ndarray

    def __init__(
        self,
        search: Search,
        *,
        reading: str = "code",
        mu0: float = 0.1,
        gamma: float = 15,
        tc: float = 3,
        en: Entropy = "decay",
        he_ratio: float = 0.1,
        en_scale: float = 1,
    ) -> None:
        self._search = search
        self._printed = one_of("reading", reading, ["code", "printed"]) == "printed"
        self._mu0 = real_number("mu0", mu0, least=0)
        self._gamma = real_number("gamma", gamma, least=0)
        self._tc = real_number("tc", tc, least=0)
        self._he_ratio = real_number("he_ratio", he_ratio, least=0)
        self._en_scale = real_number("en_scale", en_scale, least=0)
        if isinstance(en, str):
            one_of("en", en, ["decay", "std"])
        elif not callable(en):
            real_number("en", en, least=0)
        self._en = en

        # These call the equations, compiled if that has been done.
        as_coded = _shortcuts.move_as_coded.current()
        self._move = _shortcuts.move_as_printed if self._printed else as_coded
        self._opposites = _shortcuts.opposites.current()
        self._best_half = _shortcuts.best_half.current()
        self._drops = _shortcuts.drops.current()
        self._elitism = _shortcuts.elitism.current()

    @classmethod
    def start(
        cls, search: Search, positions: np.ndarray | None = None, **settings: Any
    ) -> Generator[np.ndarray, np.ndarray, "Planets"]:
        """Evaluate the first planets: random ones (Eq. 1), or `positions` of shape (N, D).

        The settings are MKOA's options `reading`, `mu0`, `gamma`, `tc` and those of the cloud.
        """
        planets = cls(search, **settings)
        planets.positions = search.sample() if positions is None else search.clip(positions)
        count = len(planets.positions)
        if count < 2:
            raise ValueError(f"Planets needs at least 2 positions, got {count}; raise pop_size")
        planets.eccentricities = eq.eccentricity(search.rng.random(count))  # Eq. 2
        planets.periods = eq.period(search.rng.standard_normal(count))  # Eq. 3
        planets.values = yield planets.positions
        planets._report("start", planets.positions, planets.values)
        return planets

    @staticmethod
    def good_points(search: Search) -> np.ndarray:
        """Eqs. 26 to 29: MKOA's start, the good point set stretched over the box."""
        shares = eq.good_point_set(search.pop_size, search.dim)
        return eq.position(search.low, search.high, shares)

    @property
    def sun(self) -> np.ndarray:
        """Eq. 9: the position of the best planet, of shape (D,)."""
        return self.positions[eq.sun_index(self.values)].copy()

    def move(self, progress: float, new_exploration: bool = False) -> Steps:
        """Eqs. 4 to 25: each planet tries the orbit move or the distance move. N evaluations.

        `progress` is t/T. With `new_exploration`, the two best planets steer (Eqs. 36 to 38).
        """
        search = self._search
        count = self._count()
        if self._printed:
            self.eccentricities = eq.eccentricity(search.rng.random(count))  # Eq. 2, every time
        numbers = draws.roll(search.rng, count, search.dim, self._printed)
        trials = self._move(
            planets=self.positions,
            values=self.values,
            e=self.eccentricities,
            periods=self.periods,
            best=eq.sun_index(self.values),  # Eq. 9
            second=int(self.values.argsort(kind="stable")[1]),  # for Eq. 38
            mu=eq.gravitational_parameter(progress, self._mu0, self._gamma),  # Eq. 11
            a2=eq.cycle(progress, self._tc),  # Eq. 24
            low=search.low,
            high=search.high,
            numbers=numbers,
            printed=self._printed,
            new_exploration=bool(new_exploration),
        )
        trial_values = yield trials
        self._report("moves", trials, trial_values, numbers)
        self.positions, self.values = self._elitism(  # Eq. 25
            self.positions, self.values, trials, trial_values, self._printed
        )

    def oppose(self, random_factor: bool | str = False) -> Steps:
        """Algorithm 2: keep the best N of the planets and their opposites. N evaluations.

        The paper's Eq. 31 has no `random_factor`, which multiplies the sum of the bounds. It is
        drawn for each coordinate, or once for each "planet" or "iteration".
        """
        search = self._search
        positions = search._as_points(self.positions)
        if len(positions) != len(self.values):
            raise ValueError(f"there are {len(positions)} positions and {len(self.values)} values")
        r = self._factors(random_factor, positions.shape) if random_factor else 1.0
        opposites = self._opposites(positions, r, search.low, search.high)  # Eqs. 31 and 32
        opposite_values = yield opposites
        self._report("opposition", opposites, opposite_values)
        self.positions, self.values = self._best_half(
            positions, self.values, opposites, opposite_values
        )

    def cloud(self, progress: float) -> Steps:
        """Eqs. 34 and 35: the Sun tries one drop of a normal cloud around it. One evaluation."""
        best = eq.sun_index(self.values)
        search = self._search
        en = np.array(self._entropy(progress), float)
        en *= self._en_scale
        n = search.rng.standard_normal((2, search.dim))
        drops = self._drops(self.positions[best], en, self._he_ratio, n, search.low, search.high)
        drop_values = yield drops
        self._report("cloud", drops, drop_values)
        if drop_values[0] < self.values[best]:
            self.positions[best] = drops[0]
            self.values[best] = drop_values[0]

    def attempt(self, trials: np.ndarray, who: Any = None) -> Steps:
        """A step of your own: each planet moves to its row of `trials` if that is better (Eq. 25).

        `who` picks the planets that try, by index or by mask. By default all do.
        """
        rows = np.arange(self._count())
        if who is not None:
            rows = np.atleast_1d(rows[who])
        trials = self._search.clip(np.atleast_2d(trials))
        if len(trials) != len(rows):
            wanted = (len(rows), self._search.dim)
            raise ValueError(f"trials must have shape {wanted}, a row a planet; got {trials.shape}")
        if len(set(rows.tolist())) < len(rows):
            raise ValueError(f"who names a planet twice: {rows.tolist()}")
        trial_values = yield trials
        self._report("attempt", trials, trial_values, rows)
        self.positions[rows], self.values[rows] = eq.elitism(
            self.positions[rows], self.values[rows], trials, trial_values
        )

    def _count(self) -> int:
        """N, checked, since the compiled loop would read past the end of a short array."""
        count = len(self.values)
        shapes = (self.positions.shape, len(self.eccentricities), len(self.periods))
        if shapes != ((count, self._search.dim), count, count):
            raise ValueError(
                f"for {count} values, positions must have shape {(count, self._search.dim)}, and "
                f"eccentricities and periods {count} entries; got {shapes}"
            )
        return count

    def _factors(self, each: bool | str, shape: tuple[int, ...]) -> np.ndarray:
        """Uniform numbers that fill `shape`: a fresh one for each coordinate, planet or call."""
        sizes = {True: shape, "planet": (shape[0], 1), "iteration": (1, 1)}
        drawn = self._search.rng.random(sizes[one_of("random_factor", each, sizes)])
        return np.full(shape, drawn)

    def _entropy(self, progress: float) -> Any:
        """En, the width of the cloud, which the paper leaves open."""
        if self._en == "decay":
            return eq.cloud_entropy(progress, self._search.low, self._search.high)
        if self._en == "std":
            return self.positions.std(axis=0)
        return self._en(progress) if callable(self._en) else self._en

    def _report(
        self, stage: str, points: np.ndarray, values: np.ndarray, detail: Any = None
    ) -> None:
        """Show an evaluated batch to the tracer that copies of the first lessons use, if it is on.

        The detail of a move is its random numbers, and that of an attempt is who made it.
        """
        if self._search._watcher is not None:
            self._search._watcher(self, stage, points, values, detail)
