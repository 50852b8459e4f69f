"""Particle swarm optimization with a falling inertia weight: Shi and Eberhart (1999),
doi:10.1109/CEC.1999.785511."""

import numpy as np

from mkoa._checks import real_number
from mkoa.methods._competitors.shared_steps import Leader, keep_better
from mkoa.methods.search import Search, Steps


def pso(
    search: Search,
    *,
    w_start: float = 0.9,
    w_end: float = 0.4,
    c1: float = 2,
    c2: float = 2,
    speed_limit: float = 0.2,
) -> Steps:
    """Every particle knows the swarm's best. The speed limit is a share of the box."""
    w_start = real_number("w_start", w_start)
    w_end = real_number("w_end", w_end)
    c1 = real_number("c1", c1, least=0)
    c2 = real_number("c2", c2, least=0)
    limit = real_number("speed_limit", speed_limit, least=0) * (search.high - search.low)

    x = kept = search.sample()  # `kept` is each particle's own best
    values = yield x
    velocity = np.zeros_like(x)
    best = Leader(x, values)
    elitism = keep_better.current()
    for progress in search.iterations():
        inertia = w_start + (w_end - w_start) * progress
        r1, r2 = search.rng.random((2, *x.shape))
        velocity = inertia * velocity + c1 * r1 * (kept - x) + c2 * r2 * (best.x - x)
        velocity = velocity.clip(-limit, limit)
        aimed = x + velocity
        x = search.clip(aimed)
        velocity[x != aimed] = 0  # or it would keep pressing against the bound that stopped it
        latest = yield x
        kept, values = elitism(kept, values, x, latest)
        best.update(x, latest)
