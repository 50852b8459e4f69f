"""MKOA-plus: our own variant, which is not in the paper.

It keeps KOA's orbit move (Eq. 20) and masses (Eq. 8) and MKOA's cloud. Without the cloud it is a
differential evolution, close to L-SRTDE (Stanovov and Semenkin, CEC 2024), from which it takes
the two populations, the ranked partner and the pull that follows the success rate. The shrinking
population comes from L-SHADE (Tanabe and Fukunaga, 2014). The cloud is shaped like the rank-mu
update of CMA-ES (Hansen, Müller and Koumoutsakos, 2003), runs ahead like the anticipated mean shift
of AMaLGaM (Bosman, Grahl and Thierens, 2008), and narrows by Rechenberg's success rule (1973).
"""

import numpy as np

from mkoa._checks import MAX_COORDINATES, MAX_POP_SIZE, one_of
from mkoa.methods import equations as eq
from mkoa.methods._competitors.shared_steps import crossover_mask
from mkoa.methods.search import Search, Steps

SWITCHES = ("shrink", "suns", "ranked", "ageing", "adapt", "cloud")


def mkoa_plus(
    search: Search,
    *,
    shrink: bool = True,
    suns: bool = True,
    ranked: bool = True,
    ageing: bool = True,
    adapt: bool = True,
    cloud: bool = True,
) -> Steps:
    """Planets orbit Suns drawn from the stars, which are the best points found so far."""
    for name, switch in zip(SWITCHES, (shrink, suns, ranked, ageing, adapt, cloud)):
        one_of(name, switch, [True, False])
    rng = search.rng
    first, last = population_sizes(search) if shrink else (search.pop_size, search.pop_size)
    planets = search.sample(first)  # kept in order of age, the oldest first
    values = yield planets
    stars = planets
    star_values = values
    drops = Cloud(planets)
    success = 0.25  # the share of the last moves that won
    width = 1.0  # of the cloud

    for progress in search.iterations():
        # Shrink: keep the best n planets, and the best n stars.
        n = round(last + (first - last) * (1 - progress) ** 2)
        kept = np.sort(_best(values, n))
        planets = planets[kept]
        values = values[kept]
        brightest = _best(star_values, n)
        stars = stars[brightest]
        star_values = star_values[brightest]

        # The orbit move, Eq. 20: each planet has its own Sun, and two partners a and b.
        sun_count = max(2, int(n * (1 - progress) / 2)) if suns else 1
        sun = _any_of(stars[:sun_count], n, rng)
        ranks = rng.exponential(n / 3, n) if ranked else rng.random(n) * n
        a = planets[_best(values, n)[ranks.astype(np.intp) % n]]
        b = _any_of(planets, n, rng)
        u = crossover_mask(rng, planets.shape, rng.normal(0.9, 0.1, (n, 1)))
        pull = 0.45 + 0.25 * np.tanh(5 * success)  # the more moves succeed, the longer the step
        trials: np.ndarray = eq.orbit_move(planets, sun, u * pull * (a - b), 1, u, pull, 0)

        # The cloud is quick but greedy: its share is large when planets are few, and late in a run.
        share = min(2 * search.dim / first + 0.2 * progress, 0.5) if cloud else 0
        dropped = rng.random(n) < share
        if cloud:
            trials[dropped] = drops.draw(stars, dropped.sum(), width, rng)
        edge = search.clip(trials)
        trials = np.where(edge == trials, trials, eq.position(planets, edge, 0.5))  # half-way out
        trial_values = yield trials

        won = trial_values <= values
        if adapt:  # the cloud narrows while under a tenth of its drops succeed
            success = won[~dropped].sum() / max(1, n - dropped.sum())
            width = min(max(width * np.exp((won[dropped] - 0.1).sum() / (2 * n)), 0.1), 1)

        stars = np.concatenate([stars, trials[won]])
        star_values = np.concatenate([star_values, trial_values[won]])
        if ageing:  # a winner replaces the oldest planet, however good, and not its parent
            planets = np.concatenate([planets, trials[won]])[-n:]
            values = np.concatenate([values, trial_values[won]])[-n:]
        else:
            planets, values = eq.elitism(planets, values, trials, trial_values, ties=True)


def population_sizes(search: Search) -> tuple[int, int]:
    """How many planets a run starts and ends with. Both grow in proportion to `pop_size`.

    At the default of 30, it starts with sqrt(2 `max_evals`), but at most 50 D, and ends with 10.
    Under `max_iter`, it starts with so many that an iteration costs 2 N on average.
    """
    size = search.pop_size
    last = max(4, size // 3)
    limits: list[float] = [MAX_POP_SIZE, MAX_COORDINATES // search.dim]
    if search.max_evals:
        limits.append(size / 30 * min((2 * search.max_evals) ** 0.5, 50 * search.dim))
    if search.max_iter:
        # Over the T + 1 batches, (1 - t/T)^2 adds up to about T/3 + 3/2.
        spare = (2 * size - last) * search.max_iter + size - last
        limits.append(last + spare / (search.max_iter / 3 + 1.5))
    return max(last, int(min(limits))), last


class Cloud:
    """A normal cloud that runs ahead of the stars, and is stretched along their recent steps."""

    def __init__(self, stars: np.ndarray) -> None:
        self.centre = (stars / len(stars)).sum(axis=0)
        self.steps = (stars - self.centre) / np.sqrt(len(stars))
        dim = stars.shape[1]
        self.memory = min(24 * dim, MAX_COORDINATES // dim, 1000)

    def draw(
        self, stars: np.ndarray, count: int, width: float, rng: np.random.Generator
    ) -> np.ndarray:
        """Follow the stars, which come best first, and return `count` drops."""
        half = len(stars) // 2
        masses = eq.masses(np.log(np.arange(1, half + 2)))[:half]  # by rank, so of any scale
        steps = stars[:half] - self.centre
        drift = masses @ steps
        self.centre = self.centre + drift
        renewed = min(3 * half / self.memory, 1)  # the newest steps' share of the covariance
        weighted = np.sqrt(renewed * masses)[:, None] * steps
        fading = np.sqrt(1 - renewed)
        self.steps = np.concatenate([weighted, fading * self.steps])[: max(half, self.memory)]
        if len(self.steps) > 3 * len(drift):  # D rows can hold the same covariance
            self.steps = np.linalg.qr(self.steps, mode="r")
        # A random mixture of the steps has their covariance, and is cheap even where D is large.
        mixtures = rng.standard_normal((count, len(self.steps)))
        return self.centre + 2 * drift + width * mixtures @ self.steps


def _best(values: np.ndarray, count: int) -> np.ndarray:
    return values.argsort(kind="stable")[:count]


def _any_of(items: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    return items[(rng.random(count) * len(items)).astype(np.intp)]
