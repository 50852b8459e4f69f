"""The state and the generation that JADE, SHADE and L-SHADE have in common."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mkoa._speed.jit import choose, each, kernel, shortcut
from mkoa.methods import equations
from mkoa.methods._competitors.shared_steps import round_half_up
from mkoa.methods.equations import elitism
from mkoa.methods.search import Search


class Successes(NamedTuple):
    f: np.ndarray
    cr: np.ndarray
    weights: np.ndarray  # each one's share of the total gain


class Population:
    """Individuals, an archive of beaten parents, and a memory of good F and CR."""

    def __init__(self, search: Search, x: np.ndarray, values: np.ndarray, memory_size: int) -> None:
        self.search = search
        self.x = x
        self.values = values
        self.archive = x[:0]
        self.memory_f, self.memory_cr = np.full((2, memory_size), 0.5)
        self.slot = 0  # the entry of the memory that is written next
        self._select = _select.current()
        self._around = _around.current()

    def evolve(
        self, best_share: float | np.ndarray, archive_share: float, ties: bool = False
    ) -> Generator[np.ndarray, np.ndarray, Successes]:
        """One generation of current-to-pbest/1 with binomial crossover."""
        search = self.search
        x = self.x
        f, cr = self._draw_settings()
        r = search.rng.random(x.size + 4 * len(x))
        ranking = self.values.argsort(kind="stable")
        parents = (x, self.archive, ranking, np.array(best_share, ndmin=1))
        trials = _make_trials.compiled(*parents, f, cr, r, search.low, search.high)

        # Select, and archive each beaten parent once.
        trial_values = yield trials
        self.x, self.values, archive, f, cr, gains = self._select(
            x, self.values, trials, trial_values, ties, self.archive, f, cr
        )
        if gains.size:
            self.archive = _distinct_rows(archive)
            self._trim_archive(archive_share)
        return Successes(f, cr, gains / np.add.reduce(gains))

    def remember(self, f: float, cr: float) -> None:
        self.memory_f[self.slot] = f
        self.memory_cr[self.slot] = cr
        self.slot = (self.slot + 1) % len(self.memory_f)

    def shrink(self, size: int, archive_share: float) -> None:
        if size < len(self.x):
            kept = self.values.argsort(kind="stable")[:size]
            self.x = self.x[kept]
            self.values = self.values[kept]
            self._trim_archive(archive_share)

    def _draw_settings(self) -> tuple[np.ndarray, np.ndarray]:
        """Each individual's F and CR, around a random entry of the memory."""
        rng = self.search.rng
        n = len(self.x)
        location, zero, cr = self._around(
            self.memory_f, self.memory_cr, rng.random(n), rng.standard_normal(n)
        )
        # A Cauchy number, redrawn until it is positive, is the tangent of a restricted angle.
        least_angle = np.arctan(zero)
        angle = least_angle + (np.pi / 2 - least_angle) * rng.random(n)
        return np.minimum(location + 0.1 * np.tan(angle), 1), cr

    def _trim_archive(self, share: float) -> None:
        capacity = round_half_up(share * len(self.x))
        if len(self.archive) > capacity:
            kept = self.search.rng.permutation(len(self.archive))[:capacity]
            self.archive = self.archive.take(kept, axis=0)


@kernel()
def _make_trials(
    x: np.ndarray,
    archive: np.ndarray,
    ranking: np.ndarray,
    best_shares: np.ndarray,
    f: np.ndarray,
    cr: np.ndarray,
    r: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> np.ndarray:
    """Step towards one of the best, add the difference of two others, and cross over.

    The uniform numbers r are three for each individual, one for each coordinate, and one more.
    """
    n, dim = x.shape
    r_guide, r_plus, r_minus, r_forced = r[:n], r[n : 2 * n], r[2 * n : 3 * n], r[-n:]
    trials = np.empty(x.shape)
    for i in range(n):
        best_count = max(2, int(best_shares[i % len(best_shares)] * n + 0.5))  # one share, or n
        guide = ranking[int(r_guide[i] * best_count)]
        plus = int(r_plus[i] * (n - 1))
        plus += plus >= i  # skip those that are taken
        minus = int(r_minus[i] * (n + len(archive) - 2))
        minus += minus >= min(i, plus)
        minus += minus >= max(i, plus)
        other = x[minus] if minus < n else archive[minus - n]
        r_cross = r[3 * n + i * dim :]
        r_cross[int(r_forced[i] * dim)] = 0  # so that at least one coordinate crosses over
        for j in each(dim):
            mutant = x[i, j] + f[i] * (x[guide, j] - x[i, j] + x[plus, j] - other[j])
            edge = choose(mutant > low[j], choose(mutant < high[j], mutant, high[j]), low[j])
            mutant = choose(edge == mutant, mutant, (edge + x[i, j]) / 2)  # half-way to the bound
            trials[i, j] = choose(r_cross[j] <= cr[i], mutant, x[i, j])
    return trials


@shortcut()
def _around(
    memory_f: np.ndarray, memory_cr: np.ndarray, r: np.ndarray, n: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Random entries of the memory: their F, the Cauchy number that cancels it, and a new CR."""
    slots = (r * len(memory_f)).astype(np.intp)
    location = memory_f[slots]
    return location, location / -0.1, np.minimum(np.maximum(memory_cr[slots] + 0.1 * n, 0), 1)


@shortcut(equations)
def _select(
    x: np.ndarray,
    values: np.ndarray,
    trials: np.ndarray,
    trial_values: np.ndarray,
    ties: bool,
    archive: np.ndarray,
    f: np.ndarray,
    cr: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """The survivors, the archive with the beaten parents, and the winners' F, CR and gains."""
    won = trial_values < values
    gains = np.minimum(values[won] - trial_values[won], 1e300)  # a parent's value may be inf
    survivors, their_values = elitism(x, values, trials, trial_values, ties)
    return survivors, their_values, np.concatenate((archive, x[won])), f[won], cr[won], gains


def _distinct_rows(rows: np.ndarray) -> np.ndarray:
    """Each row once, in the order of its bytes. Quicker than `np.unique`."""
    texts = rows.view(f"S{rows[0].nbytes}").ravel()
    texts = texts[texts.argsort()]
    repeats = texts[1:] == texts[:-1]
    if np.count_nonzero(repeats):
        texts = np.delete(texts, repeats.nonzero()[0])
    return texts.view(float).reshape(len(texts), -1)


def lehmer_mean(numbers: np.ndarray, weights: np.ndarray | float) -> float:
    total = np.add.reduce(weights * numbers)
    return np.add.reduce(weights * numbers**2) / total if total > 0 else 0.0
