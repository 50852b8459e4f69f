"""KOA's population and its steps. KOA, MKOA and your own variants are loops over these."""

from collections.abc import Callable, Generator
from types import MappingProxyType
from typing import Any

import numpy as np

from mkoa._checks import NonNegative, one_of, real_number, whole_number
from mkoa.methods import _shortcuts, draws
from mkoa.methods._calls import Calls
from mkoa.methods._own_equations import Equations, numpy_equations, read_equations
from mkoa.methods.search import INFEASIBLE, Search, Steps

Entropy = str | float | Callable[[float], Any]


class Planets:
    """KOA's population, made by `Planets.start`. Each step evaluates points, so `yield from` it.

    Attributes
    ----------
    positions, values
        The planets, of shape (N, D), and their N values. The value of a planet that breaks a
        constraint is near 1e293 and is not its objective value; see `feasible`.
        A step never writes into these arrays; it makes new ones.
    eccentricities, periods
        Eqs. 2 and 3, each of shape (N,). To change N, call `keep`.
    mu0, gamma, tc, en, he_ratio, en_scale
        The settings. They may be changed during a run.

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
    mu0: Any = NonNegative()
    gamma: Any = NonNegative()
    tc: Any = NonNegative()
    he_ratio: Any = NonNegative()
    en_scale: Any = NonNegative()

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
        equations: Equations = None,
    ) -> None:
        self._search = search
        self._printed = one_of("reading", reading, ["code", "printed"]) == "printed"
        self.mu0 = mu0
        self.gamma = gamma
        self.tc = tc
        self.en = en
        self.he_ratio = he_ratio
        self.en_scale = en_scale
        self._calls = Calls(read_equations(equations), search)
        self._has_proposed = False

    @classmethod
    def start(
        cls, search: Search, positions: np.ndarray | None = None, **settings: Any
    ) -> Generator[np.ndarray, np.ndarray, "Planets"]:
        """Evaluate the first planets: random ones (Eq. 1), or `positions` of shape (N, D).

        The settings are MKOA's options `reading`, `mu0`, `gamma`, `tc`, those of the cloud, and
        `equations`: {name: function}, to replace functions of `mkoa.methods.equations`.
        """
        planets = cls(search, **settings)
        eq = planets._calls.eq
        if positions is None:
            r = search.rng.random((search.pop_size, search.dim))
            positions = eq.position(search.low, search.high, r)  # Eq. 1
        else:
            planets._check_good_points(positions)
        planets.positions = search.clip(positions)
        count = len(planets.positions)
        if count < 2:
            raise ValueError(f"Planets needs at least 2 positions, got {count}; raise pop_size")
        planets.eccentricities = np.full(count, eq.eccentricity(search.rng.random(count)))  # Eq. 2
        planets.periods = np.full(count, eq.period(search.rng.standard_normal(count)))  # Eq. 3
        planets.values = yield planets.positions
        planets._report("start", planets.positions, planets.values)
        return planets

    @staticmethod
    def good_points(search: Search, equations: Equations = None) -> np.ndarray:
        """Eqs. 26 to 29: MKOA's start, the good point set stretched over the box."""
        eq = numpy_equations(read_equations(equations))
        shares = eq.good_point_set(search.pop_size, search.dim)
        return eq.position(search.low, search.high, shares)

    @property
    def sun(self) -> np.ndarray:
        """Eq. 9: the position of the best planet, of shape (D,)."""
        return self.positions[self._sun_index()].copy()

    @property
    def feasible(self) -> np.ndarray:
        """A mask of the planets that meet the constraints. Under constraints, NaN counts as not."""
        if self._search._has_constraints:
            return self.values <= INFEASIBLE
        return np.ones(len(self.values), bool)

    def move(self, progress: float, new_exploration: bool = False, **given: Any) -> Steps:
        """Eqs. 4 to 25: each planet tries the position that `propose` gives it. N evaluations."""
        trials, numbers = self._trials(progress, new_exploration, given)
        trial_values = yield trials
        self._report("moves", trials, trial_values, numbers)
        self.positions, self.values = self._calls.elitism(  # Eq. 25
            self.positions, self.values, trials, trial_values, self._printed
        )
        self._report_selection()

    def propose(self, progress: float, new_exploration: bool = False, **given: Any) -> np.ndarray:
        """Eqs. 4 to 24: each planet's orbit move or distance move, as trials of shape (N, D).

        Nothing is evaluated. To pass the trials to `attempt` unchanged is the same as `move`.
        `progress` is t/T. With `new_exploration`, the two best planets steer (Eqs. 36 to 38).
        `given` replaces, in this one move, `mu` (Eq. 11), `a2` (Eq. 24), or any of the random
        numbers by its name in `mkoa.methods.draws.Draws`, such as `r_pull` (Eq. 20).
        """
        self._has_proposed = True
        return self._trials(progress, new_exploration, given)[0]

    def _trials(
        self, progress: float, new_exploration: bool, given: dict[str, Any]
    ) -> tuple[np.ndarray, draws.Numbers]:
        search = self._search
        count = self._count()
        if new_exploration is not False and new_exploration is not True:
            one_of("new_exploration", new_exploration, [True, False])  # it may be meant as `mu`
        if not self._calls.are_current():
            self._calls = Calls(self._calls.replaced, search)
        eq = self._calls.eq
        mu = eq.gravitational_parameter(progress, self.mu0, self.gamma)  # Eq. 11
        a2 = eq.cycle(progress, self.tc)  # Eq. 24
        if given or self._calls.replaced:
            mu = real_number("mu", given.pop("mu", mu), least=0)
            a2 = real_number("a2", given.pop("a2", a2))
        if self._printed:  # Eq. 2, every time
            self.eccentricities = np.full(count, eq.eccentricity(search.rng.random(count)))
        numbers = draws.roll(search.rng, count, search.dim, self._printed)
        best = self._sun_index()  # Eq. 9
        second = int(self.values.argsort(kind="stable")[1]) if new_exploration else best  # Eq. 38
        arguments = {
            "planets": self.positions,
            "values": self.values,
            "e": self.eccentricities,
            "periods": self.periods,
            "best": best,
            "second": second,
            "mu": mu,
            "a2": a2,
            "low": search.low,
            "high": search.high,
            "numbers": numbers,
            "printed": self._printed,
            "new_exploration": bool(new_exploration),
        }
        trials = self._calls.move_for(given, self._printed)(**arguments)
        if self._calls.replaced:
            trials = search.clip(trials)
        if search._recorder is not None:  # `mkoa.watch` draws the terms of the move
            search._recorder.note_move(self._calls, given, arguments, trials)
        return trials, numbers

    def oppose(self, random_factor: bool | str = False) -> Steps:
        """Algorithm 2: keep the best N of the planets and their opposites. N evaluations.

        The paper's Eq. 31 has no `random_factor`, which multiplies the sum of the bounds. It is
        drawn for each coordinate, or once for each "planet" or "iteration". With "position", one
        factor for each planet multiplies its position instead.
        """
        search = self._search
        positions = search._as_points(self.positions)
        if len(positions) != len(self.values):
            raise ValueError(f"there are {len(positions)} positions and {len(self.values)} values")
        r = self._factors(random_factor, positions.shape) if random_factor else 1.0
        calls = self._calls
        opposites_of = calls.scaled_opposites if random_factor == "position" else calls.opposites
        opposites = opposites_of(positions, r, search.low, search.high)  # Eqs. 31 and 32
        opposite_values = yield opposites
        self._report("opposition", opposites, opposite_values)
        self.positions, self.values = calls.best_half(
            positions, self.values, opposites, opposite_values
        )
        self._report_selection()

    def cloud(self, progress: float) -> Steps:
        """Eqs. 34 and 35: the Sun tries one drop of a normal cloud around it. One evaluation."""
        best = self._sun_index()
        search = self._search
        en = np.array(self._entropy(progress), float)
        if self.en_scale != 1:
            en *= self.en_scale
        n = search.rng.standard_normal((2, search.dim))
        sun = self.positions[best]
        drops = self._calls.drops(sun, en, self.he_ratio, n, search.low, search.high)
        drop_values = yield drops
        self._report("cloud", drops, drop_values, best)
        if drop_values[0] < self.values[best]:
            self._copy_arrays()
            self.positions[best] = drops[0]
            self.values[best] = drop_values[0]
        self._report_selection()

    def attempt(self, trials: np.ndarray, who: Any = None) -> Steps:
        """A step of your own: each planet moves to its row of `trials` if that is better (Eq. 25).

        `who` picks the planets that try, by index or by mask. By default all do.
        """
        rows = self._rows(who)
        trials = self._search.clip(np.atleast_2d(trials))
        if len(trials) != len(rows):
            wanted = (len(rows), self._search.dim)
            raise ValueError(f"trials must have shape {wanted}, a row a planet; got {trials.shape}")
        if who is not None and len(set(rows.tolist())) < len(rows):
            raise ValueError(f"who names a planet twice: {rows.tolist()}")
        trial_values = yield trials
        self._report("attempt", trials, trial_values, rows)
        ties = self._printed and self._has_proposed  # as in `move`
        self._has_proposed = False
        picked = slice(None) if who is None else rows  # a slice is quicker
        self._copy_arrays()
        self.positions[picked], self.values[picked] = self._calls.elitism(
            self.positions[picked], self.values[picked], trials, trial_values, ties
        )
        self._report_selection()

    def keep(self, who: Any) -> None:
        """Keep these planets, by index or by mask, with their eccentricities and periods."""
        rows = self._rows(who)
        if len(rows) < 2:
            raise ValueError(f"keep needs at least 2 planets, got {len(rows)}")
        self.positions = self.positions[rows]
        self.values = self.values[rows]
        self.eccentricities = self.eccentricities[rows]
        self.periods = self.periods[rows]

    @property
    def en(self) -> Entropy:
        """En, the width of the cloud: "decay", "std", a number, or a function of the progress."""
        return self._en

    @en.setter
    def en(self, en: Entropy) -> None:
        if isinstance(en, str):
            one_of("en", en, ["decay", "std"])
        elif not callable(en):
            real_number("en", en, least=0)
        self._en = en

    @property
    def reading(self) -> str:
        """As given to `start`. It cannot be changed."""
        return "printed" if self._printed else "code"

    @property
    def equations(self) -> Equations:
        """As given to `start`. They cannot be changed."""
        return MappingProxyType(self._calls.replaced)

    def _sun_index(self) -> int:
        best = self._calls.eq.sun_index(self.values)
        if "sun_index" in self._calls.replaced:  # the compiled loop would read past the planets
            return whole_number("the result of sun_index", best, 0, len(self.values) - 1)
        return best

    def _copy_arrays(self) -> None:
        """No step writes into an array that a variant may have kept."""
        self.positions = np.array(self.positions, float)
        self.values = np.array(self.values, float)

    def _rows(self, who: Any) -> np.ndarray:
        rows = np.arange(self._count())
        given = np.asarray(who)
        is_like_mask = given.dtype.kind in "iu" and given.shape == rows.shape and len(rows) > 2
        if is_like_mask and given.min() >= 0 and given.max() <= 1:
            raise ValueError(
                "who has a 0 or a 1 for each planet, so it could be indices or a mask. "
                "For a mask, pass booleans, such as who == 1"
            )
        try:
            return rows if who is None else np.atleast_1d(rows[who])
        except IndexError as error:
            raise IndexError(
                f"who must be indices or a mask of {len(rows)} planets: {error}"
            ) from None

    def _check_good_points(self, positions: np.ndarray) -> None:
        """`good_points` is called before `start`, so it needs the replaced equations itself."""
        replaced = self._calls.replaced
        if {"good_point_set", "good_point"} & set(replaced):
            usual = self.good_points(self._search)
            own = self.good_points(self._search, replaced)
            if np.array_equal(positions, usual) and not np.array_equal(own, usual):
                raise ValueError("pass equations to Planets.good_points(search, equations) too")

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
        per_planet = (shape[0], 1)
        sizes = {True: shape, "planet": per_planet, "iteration": (1, 1), "position": per_planet}
        drawn = self._search.rng.random(sizes[one_of("random_factor", each, sizes)])
        return np.full(shape, drawn)

    def _entropy(self, progress: float) -> Any:
        """En, the width of the cloud, which the paper leaves open."""
        if self._en == "decay":
            return self._calls.eq.cloud_entropy(progress, self._search.low, self._search.high)
        if self._en == "std":
            return _shortcuts.spreads(self.positions)
        return self._en(progress) if callable(self._en) else self._en

    def _report(
        self, stage: str, points: np.ndarray, values: np.ndarray, detail: Any = None
    ) -> None:
        """Show an evaluated batch to `mkoa.watch`, or to the tracer of the first release's lessons.

        The detail of a move is its random numbers. That of a cloud or an attempt is who made it.
        """
        if self._search._watcher is not None:
            self._search._watcher(self, stage, points, values, detail)

    def _report_selection(self) -> None:
        if self._search._recorder is not None:
            self._search._recorder.note_selection(self)
