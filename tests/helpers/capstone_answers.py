"""Right and wrong answers to the two capstones. Run it to measure the checks' error rates:

python tests/helpers/capstone_answers.py [TRIES [my_koa | my_mkoa]]
"""

import re
import sys
from collections import Counter

import numpy as np
from lesson_tools import solved_code

from mkoa.course._exercises import verdict

TINY = 2.0**-52


def stretched(v):
    return (v - min(v)) / (max(v) - min(v)) if max(v) > min(v) else 0 * v


def good_points(n, low, high):
    p = next(k for k in range(2 * len(low) + 3, 999) if all(k % j for j in range(2, k)))
    r = [2 * np.cos(2 * np.pi * (j + 1) / p) for j in range(len(low))]
    return np.array([low + np.mod(np.multiply(k + 1, r), 1) * (high - low) for k in range(n)])


def one_by_one(f, low, high, n, max_iter, rng, strategies):
    """As KOA's authors do it: in place, a planet at a time, with shared numbers and a lost mu."""
    u, d = rng.random, len(low)
    x = good_points(n, low, high) if strategies else low + u((n, d)) * (high - low)
    e, periods, y = u(n), abs(rng.normal(size=n)), np.array([f(row) for row in x])
    history = [[x.copy(), y.copy()]]
    for t in range(max_iter):
        if strategies:
            mirrored = np.clip(x.min(0) + x.max(0) - x, low, high)
            pool = sorted([*zip(y, x), *((f(row), row) for row in mirrored)], key=lambda p: p[0])
            y, x = map(np.array, zip(*pool[:n]))
        mu = overwritten = 0.1 * np.exp(-15 * t / max_iter)
        gap = np.linalg.norm(x - x[y.argmin()], axis=1)
        mass = (y - y.max()) / (y - y.max()).sum()
        sun_mass, bar = u(n) * mass.max(), stretched(gap)
        pull = e * mu * stretched(sun_mass) * stretched(mass) / (bar**2 + TINY) + u(n)
        for i in range(n):
            sun, second = x[np.argsort(y)[:2]]
            a, b = x[rng.integers(n)], x[rng.integers(n)]
            centre = (x[i] + sun + (second if strategies else a)) / 3
            a, anchor = (centre, centre) if strategies else (a, b)
            r, rs = u(), u(d)
            if u() < 0.5:
                h = 1 / np.exp(((-2 - (3 * t / max_iter) % 1) * u() + 1) * rng.normal())
                trial = x[i] + (rs >= r) * (centre + h * (centre - b) - x[i])
            else:
                both, mask = sun_mass[i] + mass[i], rs > u(d)
                axis = u() * np.cbrt(periods[i] ** 2 * mu * both / (4 * np.pi**2))
                speed = (overwritten * both * abs(2 / (gap[i] + TINY) - 1 / (axis + TINY))) ** 0.5
                kick = (1 - bar[i]) * np.sign(u() - 0.5) * u(d)
                if bar[i] < 0.5:
                    overwritten = u() * (1 - r) + r
                    v = mask * overwritten * speed * (2 * u() * x[i] - anchor)
                    v += ~mask * (u() * (1 - rs) + rs) * speed * (a - b)
                    v += kick * (rs < r) * (high - low)
                else:
                    v = u() * speed * (a - x[i]) + kick * (u() < u()) * (u() * high - low)
                trial = x[i] + np.sign(u() - 0.5) * v
                trial += mask * (pull[i] + abs(rng.normal())) * (sun - x[i])
            if u() < 0.5:
                for j in np.flatnonzero((trial < low) | (trial > high)):
                    trial[j] = low[j] + u() * (high[j] - low[j])
            trial = np.minimum(np.maximum(trial, low), high)
            if (value := f(trial)) < y[i]:
                x[i], y[i] = trial, value
        if strategies:
            en, i = 0.05 * (high - low) * (1 - t / max_iter) ** 4, y.argmin()
            drop = np.clip(rng.normal(x[i], abs(rng.normal(en, en / 10))), low, high)
            if (value := f(drop)) < y[i]:
                x[i], y[i] = drop, value
        history.append([x.copy(), y.copy()])
    return history


def as_printed(f, low, high, n, max_iter, rng, strategies):
    """The paper's equations, with planets as columns, unsorted survivors and a lazy history."""
    low, high = low[:, None], high[:, None]
    d, u = len(low), rng.random
    x = good_points(n, low[:, 0], high[:, 0]).T if strategies else rng.uniform(low, high, (d, n))
    y, periods = f(x.T), np.abs(rng.normal(size=n))
    yield x.T, y
    for progress in np.arange(max_iter) / max_iter:
        if strategies:
            mirrored = (x.min(1) + x.max(1))[:, None] - x
            x, y = np.hstack([x, mirrored]), np.hstack([y, f(mirrored.T)])
            best = rng.permutation(np.argpartition(y, n)[:n])
            x, y = x[:, best], y[best]
        r1, r2, r3, r4 = u((4, n))
        r5, mu, sun = u((d, n)), 0.1 / np.exp(15 * progress), x[:, [y.argmin()]]
        a, b = (x[:, rng.choice(n, n)] for _ in "ab")
        centre = (x + sun + (x[:, [y.argsort()[1]]] if strategies else a)) / 3
        a, anchor = (centre, centre) if strategies else (a, b)
        gap, share = np.sqrt(((x - sun) ** 2).sum(0)), (y.max() - y) / (y.max() - y).sum()
        both, bar = share.max() + r2 * share, gap / gap.max()
        axis = r3 * (periods**2 * mu * both / (4 * np.pi**2)) ** (1 / 3)
        speed = np.sqrt(mu * both * abs(2 / (gap + TINY) - 1 / (axis + TINY)))
        mask, u1, sigma = 1 * (r5 > u((d, n))), 1 * (r5 > r4), np.where(r4 <= 0.5, 1, -1)
        near = mask * (r3 * (1 - r4) + r4) * speed * (2 * r4 * x - anchor)
        near += (1 - mask) * (r3 * (1 - r5) + r5) * speed * (a - b)
        near += (1 - bar) * sigma * u1 * r5 * (high - low)
        far = r4 * speed * (a - x) + (1 - bar) * sigma * (r3 > r4) * r5 * (r3 * high - low)
        orbit = x + sigma * np.where(bar <= 0.5, near, far) + mask * (r1 + u(n)) * (sun - x)
        h = np.exp(-((-2 - 3 * progress % 1) * r4 + 1) * u(n))
        trials = np.where(u(n) > u(n), orbit, u1 * x + (1 - u1) * (centre + h * (centre - b)))
        again = (u(n) < 0.5) & (trials != trials.clip(low, high))
        trials = np.where(again, rng.uniform(low, high, (d, n)), trials.clip(low, high))
        values = f(trials.T)
        x, y = np.where(values <= y, trials, x), np.minimum(values, y)
        if strategies:
            en = (high - low) / 20 * (1 - progress) ** 4
            width = en * (1 + rng.normal(size=(d, 1)) / 10)
            drop = (x[:, [y.argmin()]] + width * rng.normal(size=(d, 1))).clip(low, high)
            wins = (np.arange(n) == y.argmin()) & ((value := f(drop.T)) < y)
            x, y = np.where(wins, drop, x), np.where(wins, value, y)
        yield x.T, y


def styled(style, name):
    def answer(*arguments):
        return list(style(*arguments, strategies=name == "my_mkoa"))

    answer.__name__ = name
    return answer


def edited(name, old="", new=""):
    """The published solution, with one piece of its text changed."""
    source = solved_code("04b_your_koa" if name == "my_koa" else "09b_your_mkoa")
    assert old in source, old
    namespace = {}
    exec(source.replace(old, new), namespace)
    return namespace[name]


RIGHT = {
    "the solution": edited,
    "one by one, as coded": lambda name: styled(one_by_one, name),
    "by columns, as printed": lambda name: styled(as_printed, name),
}
SELECTION = "keep_better(planets, fitness, trials, f(trials))"
PULL = "+ u * strength * ("
# A bug: the text to change, what it becomes, and the stage that must fail.
SHARED = {
    "no elitism": (SELECTION, "trials, f(trials)", "elitism"),
    "keeps the worse": ("trial_fitness < fitness", "trial_fitness > fitness", "elitism"),
    "evaluates twice": (SELECTION, SELECTION.replace(" fitness", " f(planets)"), "evaluations"),
    "no repair": ("fresh, trials.clip(low, high))", "fresh, trials)", "within the bounds"),
    "no orbit move": ("by_orbit, by_distance)", "by_distance, by_distance)", "choice of move"),
    "no distance move": ("by_orbit, by_distance)", "by_orbit, by_orbit)", "choice of move"),
    "sign in Eq. 21": ("centre + h * (", "centre - h * (", "distance move"),
    "no distance factor": ("centre + h * (", "centre + (", "distance move"),
    "uniform number in h": (
        "z = rng.standard_normal(column",
        "z = rng.random(column",
        "distance move",
    ),
    "U1 with probability 0.5": ("< rng.random(column)", "< 0.5", "distance move"),
    "always clips": ("outside & redraws", "False", "repair"),
    "never clips": ("outside & redraws", "outside", "repair"),
    "sign of the pull": (PULL, "- u * strength * (", "orbit move"),
    "sign in the near step": (" * planets - x", " * planets + x", "orbit move"),
    "sign between planets": (" - xb, x", " + xb, x", "orbit move"),
    "sign in the kick": ("(1 - r_bar)", "(1 + r_bar)", "orbit move"),
    "sign in the far kick": ("* high - low)", "* high + low)", "orbit move"),
    "sign in Eq. 23": ("(a2 - 1)", "(a2 + 1)", "distance move"),
    "no pull": (PULL, "+ 0 * (", "orbit move"),
    "no mask on the pull": (PULL, "+ strength * (", "orbit move"),
    "pull without |z|": ("force + abs(", "force + 0 * abs(", "orbit move"),
    "no kicks": ("kick = (1 - r_bar)", "kick = 0", "orbit move"),
    "near and far swapped": ("r_bar < 0.5", "r_bar >= 0.5", "orbit move"),
    "no signs": ("rng.choice([1, -1],", "rng.choice([1, 1],", "orbit move"),
    "mu does not decrease": ("-gamma * progress", "0 * progress", "orbit move"),
    "sign of gamma": ("-gamma * progress", "gamma * progress", "orbit move"),
    "speed of 1": ("kappa = speed(", "kappa = 1 + 0 * speed(", "orbit move"),
    "the worst as Sun": ("fitness.argmin()], v,", "fitness.argmax()], v,", "orbit move"),
    "reversed masses": (
        "fitness.max() - fitness[:, None]",
        "fitness[:, None] - fitness.min()",
        "the masses",
    ),
}
OF_KOA = {
    "start at the bounds": ("size=(n, len(low)))", "(n, len(low))) * 0 + low", "initial"),
    "a bracket in the near step": ("* planets - xb,", "* (planets - xb),", "orbit move"),
    "centre without the Sun": ("planets[fitness.argmin()] + xa", "xb + xa", "distance move"),
    "one random planet": ("size=(2, n))", "size=(1, n))[[0, 0]]", "choice of move"),
}
UNCHANGED = "= planets, fitness"
OF_MKOA = {
    "random start": (
        "= good_point_population(n, low, high)",
        "= rng.uniform(low, high, (n, len(low)))",
        "initial",
    ),
    "no search for the prime": ("while any(", "while False and any(", "initial"),
    "no opposition": ("= oppose(f, planets, fitness)", UNCHANGED, "evaluations"),
    "no cloud": (
        "= try_drop(f, planets, fitness, en, low, high, z1, z2)",
        UNCHANGED,
        "evaluations",
    ),
    "no elite centre": (
        "= elite_centres(planets, fitness, 2)",
        "= (planets + planets[fitness.argmin()] + rng.permutation(planets)) / 3",
        "distance move",
    ),
    "no elite centre in the velocity": (
        "xm, xm - xb, xm - planets",
        "xb, xb[::-1] - xb, xb[::-1] - planets",
        "orbit move",
    ),
    "no elite centre in the near step": ("* planets - xm,", "* planets - xb,", "orbit move"),
    "no elite centre between planets": ("xm - xb, xm", "xb[::-1] - xb, xm", "orbit move"),
    "wrong opposites": ("a + b - planets", "b - planets", "opposition"),
    "keeps the worse half": ("all_fitness.argsort()", "(-all_fitness).argsort()", "opposition"),
    "every drop kept": ("drop_fitness < fitness[best]", "True", "drop is rejected"),
    "no drop kept": ("drop_fitness < fitness[best]", "False", "the cloud"),
    "En and He swapped": ("(en + 0.1 * en * z1)", "(0.1 * en + en * z1)", "the cloud"),
    "a cloud that does not shrink": ("(1 - progress) ** 4", "1", "the cloud"),
}
WRONG = {"my_koa": SHARED | OF_KOA, "my_mkoa": SHARED | OF_MKOA}
# Bugs that change the trials too little to be seen every time.
FAINT = {
    "no Newton's term": ("force = e *", "force = 0 *"),
    "a constant a2": ("-1 - (3 * progress) % 1", "-1.5"),
    "no step factors": ("random.m * away, random.m_vector * across", "away, across"),
    "R bar for R in the speed": (
        "speed(distance, total_mass, periods, mu, rng",
        "speed(normalise(distance), total_mass, periods, mu, rng",
    ),
    "a new mask in Eq. 20": (
        "sigma, random.u, strength",
        "sigma, rng.random((n, dim)) < 0.5, strength",
    ),
    "sign in Eq. 14": ("- 1 / (axis", "+ 1 / (axis"),
}


def outcome(answer):
    text = verdict(answer)
    return "passed" if text.startswith("Correct.") else re.search("FAILED: (.*)|$", text)[1]


if __name__ == "__main__":
    tries = int(sys.argv[1]) if sys.argv[1:] else 20
    for name in sys.argv[2:] or WRONG:
        groups = {
            "right": {label: make(name) for label, make in RIGHT.items()},
            "wrong": {label: edited(name, *bug[:2]) for label, bug in WRONG[name].items()},
            "faint": {label: edited(name, *bug) for label, bug in FAINT.items()},
        }
        for group, answers in groups.items():
            for label, answer in answers.items():
                count = tries if group == "right" else max(tries // 5, 1)
                found = Counter(outcome(answer) for _ in range(count))
                print(name, group, label, dict(found), sep=" | ", flush=True)
