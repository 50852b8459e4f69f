"""Giant trevally optimizer: Sadeeq and Abdulazeez (2022), doi:10.1109/ACCESS.2022.3223388."""

import numpy as np

from mkoa._speed.jit import shortcut
from mkoa.methods._competitors.shared_steps import Leader, keep_better, levy_steps
from mkoa.methods.search import Search, Steps


def gto(search: Search) -> Steps:
    """Each agent makes one trial in each of the three phases."""
    x = search.sample()
    values = yield x
    best = Leader(x, values)
    elitism = keep_better.current()
    for progress in search.iterations(start=1):
        u = search.rng.random((4, search.pop_size, 1))
        for phase in ("search", "choose an area", "attack"):
            if phase == "search":
                levy = levy_steps(search.rng, x.shape)
                trials = _search(best.x, search.low, search.high, u, levy)
            elif phase == "choose an area":
                trials = _choose_area(x, best.x, x.sum(axis=0), u[2])
            else:
                sine = np.sin(2 * np.pi * u[3])
                leap = 2 * (1 - progress) * search.rng.random()
                distance = abs(best.x - x).sum(axis=1, keepdims=True)
                refraction = np.sin(np.radians(1.33 / 1.00029 * sine))  # from water into air
                trials = _attack(x, values[:, None], sine, distance * refraction + leap)
            trials = search.clip(trials)
            trial_values = yield trials
            x, values = elitism(x, values, trials, trial_values)
            best.update(x, values)


@shortcut()
def _search(
    best: np.ndarray, low: np.ndarray, high: np.ndarray, u: np.ndarray, levy: np.ndarray
) -> np.ndarray:
    return u[0] * best + (low + u[1] * (high - low)) * 0.01 * levy


@shortcut()
def _choose_area(x: np.ndarray, best: np.ndarray, total: np.ndarray, r: np.ndarray) -> np.ndarray:
    return 0.4 * r * best + total / len(x) - r * x


@shortcut()
def _attack(x: np.ndarray, values: np.ndarray, sine: np.ndarray, shift: np.ndarray) -> np.ndarray:
    return sine * values * x + shift
