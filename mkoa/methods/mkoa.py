"""The multi-strategy KOA: Qian et al. (2025), doi:10.3390/math13030405."""

from mkoa._checks import one_of
from mkoa.methods._own_equations import Equations
from mkoa.methods.planets import Entropy, Planets
from mkoa.methods.search import Search, Steps

# The readings of Eq. 31 with a random factor, and how often it is drawn.
_RANDOM_FACTORS: dict[bool | str, bool | str] = {
    "random": True,
    "random-planet": "planet",
    "random-iteration": "iteration",
    "random-position": "position",
}


def mkoa(
    search: Search,
    *,
    good_point_set: bool = True,
    opposition: bool | str = True,
    cloud: bool = True,
    new_exploration: bool = True,
    reading: str = "code",
    mu0: float = 0.1,
    gamma: float = 15,
    tc: float = 3,
    en: Entropy = "decay",
    he_ratio: float = 0.1,
    en_scale: float = 1,
    equations: Equations = None,
) -> Steps:
    """Algorithm 3. Each strategy has a switch, and with all four off this is KOA."""
    one_of("good_point_set", good_point_set, [True, False])
    one_of("opposition", opposition, [True, False, "printed", *_RANDOM_FACTORS])
    one_of("cloud", cloud, [True, False])
    one_of("new_exploration", new_exploration, [True, False])

    start = Planets.good_points(search, equations) if good_point_set else None  # Eq. 29, or 1
    orbits = {"reading": reading, "mu0": mu0, "gamma": gamma, "tc": tc}
    widths = {"en": en, "en_scale": en_scale, "he_ratio": he_ratio}
    planets = yield from Planets.start(search, start, **orbits, **widths, equations=equations)
    random_factor = _RANDOM_FACTORS.get(opposition, False)
    for progress in search.iterations():
        if opposition:
            yield from planets.oppose(random_factor)  # Eqs. 30 to 32
        yield from planets.move(progress, new_exploration)  # Eqs. 4 to 25, and 36 to 38
        if cloud:
            yield from planets.cloud(progress)  # Eqs. 34 and 35
