"""The Kepler optimization algorithm: Abdel-Basset et al. (2023), Knowledge-Based Systems 268."""

from mkoa.methods._own_equations import ONLY_IN_MKOA, Equations, read_equations
from mkoa.methods.planets import Planets
from mkoa.methods.search import Search, Steps


def koa(
    search: Search,
    *,
    reading: str = "code",
    mu0: float = 0.1,
    gamma: float = 15,
    tc: float = 3,
    equations: Equations = None,
) -> Steps:
    """Algorithm 1 of Qian et al."""
    if unused := [name for name in read_equations(equations) if name in ONLY_IN_MKOA]:
        raise ValueError(f"equations: KOA does not use {unused[0]!r}, which is a part of MKOA")
    settings = {"reading": reading, "mu0": mu0, "gamma": gamma, "tc": tc, "equations": equations}
    planets = yield from Planets.start(search, None, **settings)
    for progress in search.iterations():
        yield from planets.move(progress)  # Eqs. 4 to 25
