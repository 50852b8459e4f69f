"""KOA (Abdel-Basset et al., 2023) and, with its four switches on, MKOA (Qian et al., 2025)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mkoa.checks import one_of, real_number
from mkoa.methods import equations as eq
from mkoa.methods.draws import draw_as_coded, draw_as_printed
from mkoa.methods.moves import move_planets
from mkoa.methods.search import Search, Steps


def kepler(
    search: Search,
    *,
    good_point_set: bool = False,
    opposition: bool | str = False,
    cloud: bool = False,
    new_exploration: bool = False,
    reading: str = "code",
    mu0: float = 0.1,
    gamma: float = 15,
    tc: float = 3,
    en: str | float | Callable[[float], Any] = "decay",
    he_ratio: float = 0.1,
) -> Steps:
    """Algorithm 3, which with every switch off is Algorithm 1."""
    _check(good_point_set, opposition, cloud, new_exploration, reading, mu0, gamma, tc, he_ratio)
    rng, low, high, n, dim = search.rng, search.low, search.high, search.pop_size, search.dim
    printed, move, entropy = reading == "printed", move_planets.current(), _entropy(en, search)
    draw = draw_as_printed if printed else draw_as_coded

    shares = eq.good_point_set(n, dim) if good_point_set else rng.random((n, dim))
    planets = eq.position(low, high, shares)
    e, periods = eq.eccentricity(rng.random(n)), eq.period(rng.standard_normal(n))
    values = yield planets

    for progress in search.iterations():
        if opposition:
            r = rng.random((n, dim)) if opposition == "random" else 1.0
            opposites = search.clip(eq.opposite(planets, *eq.dynamic_bounds(planets), r))
            planets, values = eq.best_half(planets, values, opposites, (yield opposites))

        if printed:
            e = eq.eccentricity(rng.random(n))
        mu, a2 = eq.gravitational_parameter(progress, mu0, gamma), eq.cycle(progress, tc)
        best, second = eq.sun_index(values), int(values.argsort(kind="stable")[1])
        draws = draw(rng, n, dim)
        trials = move(
            planets, values, e, periods, best, second, mu, a2, low, high, draws,
            printed, bool(new_exploration),
        )  # fmt: skip
        planets, values = eq.elitism(planets, values, trials, (yield trials), ties=printed)

        if cloud:
            best, width = eq.sun_index(values), entropy(progress, planets)
            n1, n2 = rng.standard_normal((2, dim))
            drop = search.clip(eq.cloud_drop(planets[best], width, he_ratio * width, n1, n2)[None])
            drop_value = (yield drop)[0]
            if drop_value < values[best]:
                planets[best], values[best] = drop[0], drop_value


def _entropy(en: Any, search: Search) -> Callable[[float, np.ndarray], Any]:
    """The option `en` as a function of the progress and the planets."""
    if callable(en):
        return lambda progress, planets: en(progress)
    if not isinstance(en, str):
        width = real_number("en", en, least=0)
        return lambda progress, planets: width
    if one_of("en", en, ["decay", "std"]) == "std":
        return lambda progress, planets: planets.std(axis=0)
    return lambda progress, planets: eq.cloud_entropy(progress, search.low, search.high)


def _check(
    good_point_set: Any,
    opposition: Any,
    cloud: Any,
    new_exploration: Any,
    reading: Any,
    *numbers: Any,
) -> None:
    one_of("good_point_set", good_point_set, [True, False])
    one_of("opposition", opposition, [True, False, "printed", "random"])
    one_of("cloud", cloud, [True, False])
    one_of("new_exploration", new_exploration, [True, False])
    one_of("reading", reading, ["code", "printed"])
    for name, number in zip(("mu0", "gamma", "tc", "he_ratio"), numbers):
        real_number(name, number, least=0)
