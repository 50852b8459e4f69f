"""What can be measured of trials, given only the planets that they came from.

A student's random numbers are not the package's, but a measure's mean must agree for the two.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mkoa.course._marking.recording import HIGH, LOW
from mkoa.methods import equations as eq

_SAME = 1e-7  # two ratios that agree this well did not do so by chance


class Populations(NamedTuple):
    """K populations of N planets with D variables, as they were before their trials."""

    planets: np.ndarray  # (K, N, D)
    values: np.ndarray  # (K, N)
    progress: np.ndarray  # (K,)

    def ranked(self, rank: int) -> np.ndarray:
        """The best planet of each population, or the second best, of shape (K, 1, D)."""
        index = self.values.argsort(axis=1)[:, rank, None, None]
        return np.take_along_axis(self.planets, index, axis=1)


class Measure(NamedTuple):
    what: str
    hint: str
    samples: np.ndarray
    slack: float = 0  # a gap that a fault of a later stage could cause


def measure_choice_of_move(before: Populations, trials: np.ndarray, guided: bool) -> list[Measure]:
    keeps = _kept(before, trials).any(axis=2)
    hint = "Each planet makes an orbit move or a distance move, with probability 0.5 each. "
    if keeps.mean() < 0.45:
        hint += (
            "Too few of your trials look like distance moves, which keep the coordinates that U1 "
            "selects. Write that move next. If you already have it, check that the repair changes "
            "only the coordinates outside the bounds."
        )
    else:
        hint += (
            "Too few of your trials look like orbit moves, whose step changes every coordinate. "
            "Write that move next, including its velocity. If you already have it, its step may "
            "be zero. That happens if mu uses t instead of t/T, or if Xa is always Xb."
        )
    return [Measure("fraction of trials that keep a coordinate", hint, keeps.ravel(), 0.05)]


def measure_distance_move(before: Populations, trials: np.ndarray, guided: bool) -> list[Measure]:
    kept = _kept(before, trials)
    free = ~kept & (trials > LOW) & (trials < HIGH)
    distance_moves = kept.any(axis=2)
    solvable = distance_moves & (free.sum(axis=2) >= 2)
    h, same_planet = _solve_for_h(before, trials, free, solvable, guided)
    log_h = np.log(h[h > 0])
    a2 = eq.cycle(before.progress[solvable.nonzero()[0]])[h > 0]

    centre = "Xm = (X + Sun + second best) / 3 (Eq. 38)" if guided else "(X + Sun + Xa) / 3"
    form = f"The target is C + h (C - Xb), with one h per planet, where C is {centre}."
    sign = "The step points away from Xb: C + h (C - Xb), with h above 0."
    length = "h = exp(-eta z), with a normal z and eta = (a2 - 1) r + 1 (Eqs. 22 and 23)."
    cycle = "a2 decreases from -1 to -2 three times in a run (Eq. 24)."
    mask = "U1 compares a number for each coordinate with one threshold per planet (Eq. 18)."
    fraction = kept.mean(axis=2)[distance_moves]
    return [
        Measure("fraction of distance moves of the right form", form, np.isfinite(h), 0.25),
        Measure("fraction of those with h above 0", sign, h[np.isfinite(h)] > 0),
        Measure("fraction with Xa the same as Xb", "Draw Xa and Xb separately.", same_planet),
        Measure("mean of log h", length, log_h, 0.1),
        Measure("mean size of log h", length, abs(log_h), 0.05),
        Measure("mean size of log h, early in a cycle", cycle, abs(log_h[a2 > -1.3]), 0.05),
        Measure("mean size of log h, late in a cycle", cycle, abs(log_h[a2 < -1.7]), 0.05),
        Measure("mean fraction of coordinates kept", mask, fraction),
        Measure("mean distance of that fraction from 0.5", mask, abs(fraction - 0.5)),
    ]


def measure_repair(before: Populations, trials: np.ndarray, guided: bool) -> list[Measure]:
    hint = (
        "With probability 0.5, a trial's outside coordinates are clipped. Otherwise, redraw them."
    )
    distance_moves = _kept(before, trials).any(axis=2)
    on_bound = ((trials == LOW) | (trials == HIGH)).any(axis=2)
    return [
        Measure("fraction of distance moves that end on a bound", hint, on_bound[distance_moves])
    ]


def measure_orbit_move(before: Populations, trials: np.ndarray, guided: bool) -> list[Measure]:
    step = trials - before.planets
    to_sun = before.ranked(0) - before.planets
    distance = np.linalg.norm(to_sun, axis=2)
    r_bar = distance / distance.max(axis=1, keepdims=True)
    orbits = ~_kept(before, trials).any(axis=2) & (distance > 0)
    late = before.progress[:, None] > 0.5

    # A kick is on the scale of the bounds, and a pull on the scale of the way to the Sun.
    part_of_way = step / to_sun
    kicked = (abs(step) > 0.05 * (HIGH - LOW)) & (abs(part_of_way) > 5)
    pulled = (part_of_way > 0.2) & (part_of_way < 5)
    pushed = (part_of_way < -0.2) & (part_of_way > -5)
    longest_step = (abs(step) / (HIGH - LOW)).max(axis=2)
    least_step = np.log10(abs(step).min(axis=2) + 1e-15)

    pull = (
        "Each coordinate has U = 1 with probability 0.5. There, add (F + |z|) (Sun - X) (Eq. 20)."
    )
    speed = "A step is scaled by kappa (Eqs. 14 and 19), which decreases with mu (Eq. 11)."
    signs = "The kick has a random sign (Eq. 17). Draw a second, new sign for Eq. 20."
    groups = {"near": orbits & (r_bar < 0.5), "far": orbits & (r_bar >= 0.5)}
    kicks = {
        "near": "A planet is near if its normalised distance, R bar, is below 0.5. "
        "Its kick is (1 - R bar) sigma U1 r (ub - lb).",
        "far": "The kick of a far planet is (1 - R bar) sigma U2 r (r ub - lb) (Eq. 12).",
    }
    strength = np.where(pulled, part_of_way, 0).sum(axis=2) / pulled.sum(axis=2)
    upwards = (kicked * np.sign(step)).mean(axis=2)
    measures = [Measure("kicks that go up minus kicks that go down", signs, upwards[orbits])]
    for name, rows in groups.items():
        by_trial = [
            ("fraction of coordinates that go towards the Sun", pull, pulled.mean(axis=2), rows),
            ("fraction of coordinates that go away from the Sun", pull, pushed.mean(axis=2), rows),
            ("mean fraction of the way to the Sun", pull, strength, rows & pulled.any(axis=2)),
            ("fraction of coordinates that are kicked", kicks[name], kicked.mean(axis=2), rows),
            ("fraction of trials with a kick", kicks[name], kicked.any(axis=2), rows),
            ("longest step, as a fraction of ub - lb", kicks[name], longest_step, rows),
            ("log10 of the shortest step, early", speed, least_step, rows & ~late),
            ("log10 of the shortest step, late", speed, least_step, rows & late),
        ]
        measures += [Measure(f"{what} ({name} planets)", h, x[at]) for what, h, x, at in by_trial]

    along = _solve_for_far_step(before, step, groups["far"], guided)
    target = "Xm - X (Eq. 36)" if guided else "Xa - X (Eq. 12)"
    line = f"A far planet's step is r kappa times {target}, with one r per planet."
    anchor = "Xm" if guided else "Xb"
    away = (
        f"Where U is 1, a near planet's step is M kappa (2 r X - {anchor}). "
        "The same U picks the coordinates that Eq. 20 pulls."
    )
    r = _solve_for_near_step(before, step, groups["near"], guided)
    if guided:
        across = "Where U is 0, a near planet's step is along Xm - Xb (Eq. 36)."
        from_guide = _steps_across_from_guide(before, step, groups["near"])
        measures.append(Measure("fraction of near steps along Xm - Xb", across, from_guide))
    return [
        *measures,
        Measure("fraction of near steps of the right form", away, np.isfinite(r)),
        Measure("how much r varies in those steps", away, abs(r - 0.5)[np.isfinite(r)]),
        Measure("fraction of far steps along the right line", line, np.isfinite(along)),
        Measure("fraction of those that go forwards", signs, along[np.isfinite(along)] > 0),
    ]


def log_speeds_by_fitness(
    before: Populations, trials: np.ndarray, guided: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Of the better and the worse half: log(r kappa) of far steps, minus its population's mean."""
    distance = np.linalg.norm(before.ranked(0) - before.planets, axis=2)
    orbits = ~_kept(before, trials).any(axis=2)
    near = distance < 0.5 * distance.max(axis=1, keepdims=True)
    # The program of KOA's authors is slower until the first near orbit move. Leave those rows out.
    far = orbits & ~near & np.logical_or.accumulate(orbits & near, axis=1)
    log_speed = np.log(abs(_solve_for_far_step(before, trials - before.planets, far, guided)))
    solved = np.isfinite(log_speed)
    k, i = (index[solved] for index in far.nonzero())
    log_speed = log_speed[solved]
    log_speed -= np.bincount(k, log_speed)[k] / np.bincount(k)[k]
    is_good = before.values[k, i] < before.values.mean(axis=1)[k]
    return log_speed[is_good], log_speed[~is_good]


def _kept(before: Populations, trials: np.ndarray) -> np.ndarray:
    return (abs(trials - before.planets) < 1e-12) & (trials > LOW) & (trials < HIGH)


def _solve_for_h(
    before: Populations, trials: np.ndarray, free: np.ndarray, rows: np.ndarray, guided: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Try every Xa and Xb: for the right pair, two coordinates give the same h. NaN if none do."""
    k, i = rows.nonzero()
    two = (~free[k, i]).argsort(axis=1, kind="stable")[:, None, :2]

    def pick(points: np.ndarray) -> np.ndarray:
        return np.take_along_axis(points, two, axis=2)

    everyone = pick(before.planets[k])
    third = pick(before.ranked(1)[k]) if guided else everyone
    centre = eq.centre(pick(before.planets[k, i, None]), pick(before.ranked(0)[k]), third)
    h = (pick(trials[k, i, None]) - centre)[:, :, None] / (centre[:, :, None] - everyone[:, None])
    pairs = h.reshape(len(k), h.shape[1] * h.shape[2], 2)
    found, where = _agreeing(pairs[..., 0], pairs[..., 1])
    a, b = np.divmod(where, h.shape[2])
    return found, (a == b)[np.isfinite(found) & (not guided)]


def _solve_for_far_step(
    before: Populations, step: np.ndarray, rows: np.ndarray, guided: bool
) -> np.ndarray:
    """The multiple of Xa - X, or Xm - X, that two coordinates of a step share. NaN if none do."""
    k, i = rows.nonzero()
    x = before.planets[k, i, None]
    sun = before.ranked(0)[k]
    targets = eq.centre(x, sun, before.ranked(1)[k]) if guided else before.planets[k]
    ratios = np.sort(step[k, i, None] / (targets - x), axis=2)
    ratios[(targets == sun).all(axis=2)] = np.nan  # that line is the pull's
    shape = (len(k), ratios.shape[1] * (ratios.shape[2] - 1))
    return _agreeing(ratios[..., 1:].reshape(shape), ratios[..., :-1].reshape(shape))[0]


def _solve_for_near_step(
    before: Populations, step: np.ndarray, rows: np.ndarray, guided: bool
) -> np.ndarray:
    """The r for which four coordinates of a step are c (2 r X - anchor) + s (Sun - X), or NaN."""
    stride = 1 if guided else 1 + rows.sum() // 700  # every planet must be tried as Xb
    k, i = (index[::stride] for index in rows.nonzero())
    x = before.planets[k, i, None]
    sun = before.ranked(0)[k]
    anchors = eq.centre(x, sun, before.ranked(1)[k]) if guided else before.planets[k]
    terms = np.array(np.broadcast_arrays(x, anchors, sun - x))  # term, trial, anchor, coordinate
    size = np.linalg.norm(terms, axis=3).prod(axis=0)
    equations = np.moveaxis(terms, 3, 0).copy()  # coordinate, term, trial, anchor
    wanted = step[k, i].T[:, :, None]
    pairs = combinations(range(len(equations)), 2)
    cross = {(p, q): np.cross(equations[p], equations[q], axis=0) for p, q in pairs}
    found = np.full(len(k), np.nan)
    for p, q, s in combinations(range(len(equations)), 3):
        # Cramer's rule, which is much faster than np.linalg.solve for many small systems.
        determinant = (equations[s] * cross[p, q]).sum(axis=0)
        factors = wanted[p] * cross[q, s] - wanted[q] * cross[p, s] + wanted[s] * cross[p, q]
        factors /= determinant
        residuals = np.einsum("jtka,tka->jka", equations, factors) - wanted
        agreeing = (abs(residuals) < _SAME * abs(wanted)).sum(axis=0)
        r = -factors[0] / factors[1] / 2
        fits = (abs(determinant) > 1e-9 * size) & (agreeing >= 4) & (r > 0) & (r < 1)
        found = np.fmax(found, np.fmax.reduce(np.where(fits, r, np.nan), axis=1))
    return found


def _steps_across_from_guide(before: Populations, step: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Whether a step's four shortest coordinates are about the same multiple of some Xm - Xb."""
    k, i = rows.nonzero()
    guides = eq.centre(before.planets[k, i, None], before.ranked(0)[k], before.ranked(1)[k])
    shortest = abs(step[k, i]).argsort(axis=1)[:, None, :4]
    ratios = np.take_along_axis(step[k, i, None] / (guides - before.planets[k]), shortest, axis=2)
    middle = ratios.mean(axis=2, keepdims=True)
    return (abs(ratios / middle - 1) < 0.25).all(axis=2).any(axis=1)


def _agreeing(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In each row, the first number on which two tables agree, or NaN; and its column."""
    agree = abs(first - second) < _SAME * abs(first)
    where = agree.argmax(axis=1)
    return np.where(agree.any(axis=1), first[np.arange(len(first)), where], np.nan), where
