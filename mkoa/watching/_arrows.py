"""Split a recorded move into its terms, by making it again with some of them turned off."""

from typing import Any, NamedTuple

import numpy as np

from mkoa.methods._calls import Calls
from mkoa.methods._own_moves import in_numpy, used_in_loop


class Move(NamedTuple):
    """All that went into one move of the planets, and what came of it."""

    calls: Calls
    given: dict[str, Any]
    arguments: dict[str, Any]  # of `moves.move_planets`
    trials: np.ndarray  # as the move made them
    attempted: np.ndarray  # the same, with any changes that a variant has made


class Terms(NamedTuple):
    """For each planet, position + first + second + repair = trial. The shapes are (N, D)."""

    orbits: np.ndarray  # of shape (N,): True for Eq. 20, and False for Eq. 21
    first: np.ndarray  # the velocity, or the way to the centre
    second: np.ndarray  # the pull, or the way past the centre
    repair: np.ndarray  # the way back into the bounds


def split(move: Move) -> Terms | None:
    """The terms, or None if the move does not repeat: a user's equation may be random itself."""
    eq = move.calls.eq
    arguments = dict(move.arguments)
    planets = arguments["planets"]
    numbers = arguments.pop("numbers")

    def trials_with(**changed: Any) -> np.ndarray:
        return in_numpy(used_in_loop(move.calls.replaced) | changed)(d=drawn, **arguments)

    def without_pull(x: Any, sun: Any, v: Any, sigma: Any, u: Any, f: Any, r: Any) -> Any:
        return eq.orbit_move(x, sun, v, sigma, 0 * u, f, r)

    def to_centre(x: Any, centre: Any, b: Any, h: Any, u1: Any) -> Any:
        return eq.distance_move(x, centre, b, 0.0, u1)

    def no_repair(x: Any, *_: Any) -> Any:
        return x

    try:
        with np.errstate(all="ignore"):
            drawn = move.calls.named_draws(move.given, numbers, arguments["printed"], planets.shape)
            halfway = trials_with(
                orbit_move=without_pull, distance_move=to_centre, back_in_box=no_repair
            )
            unrepaired = trials_with(back_in_box=no_repair)
            trials = trials_with().clip(arguments["low"], arguments["high"])
    except Exception:  # a user's equation may work only during its run
        return None
    tolerance = 1e-7 * (arguments["high"] - arguments["low"])
    if not (abs(trials - move.trials) <= tolerance).all() or not np.isfinite(unrepaired).all():
        return None
    return Terms(drawn.orbits, halfway - planets, unrepaired - halfway, trials - unrepaired)
