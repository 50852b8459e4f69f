"""What a player calls each step, each move and each arrow."""

from mkoa.analysis.plots._style import FIRST_TERM, SECOND_TERM
from mkoa.watching._arrows import Move

IN_AN_ITERATION = ("opposition", "moves", "cloud", "attempt")
STAGES = {
    "start": {"name": "start", "text": "The first planets are evaluated. The best is the Sun."},
    "opposition": {
        "name": "opposition",
        "text": "The planets are mirrored in their box. The better half of all points is kept.",
    },
    "moves": {
        "name": "move",
        "text": "Each planet tries one new point. It moves there if that point is better.",
    },
    "cloud": {
        "name": "cloud",
        "text": "The Sun tries one random point near it. It moves there if that point is better.",
    },
    "attempt": {
        "name": "own step",
        "text": "The variant chooses the trials. A planet moves to its trial if that is better.",
    },
    "batch": {"name": "evaluate", "text": "These points have just been evaluated."},
    "cut": {"name": "last points", "text": "The run ends in the middle of this step."},
    "polish": {"name": "polish", "text": "A local search starts from the best point."},
}
MOVES = {
    "20": "the orbit move (Eq. 20)",
    "21": "the distance move (Eq. 21)",
    "36": "the orbit move (Eqs. 20 and 36)",
    "37": "the distance move (Eq. 37)",
    "own": "a move with your own equation",
}
TERMS = {
    "v": {"name": "velocity", "colour": FIRST_TERM},
    "pull": {"name": "pull of the Sun", "colour": SECOND_TERM},
    "to": {"name": "to the centre", "colour": FIRST_TERM},
    "past": {"name": "past the centre", "colour": SECOND_TERM},
    "own": {"name": "your equation", "colour": FIRST_TERM},
    "repair": {"name": "back into the bounds", "colour": "#55616d"},
    "change": {"name": "the variant's change", "colour": "#00694d"},
    "rounding": {"name": "rounding", "colour": "#55616d"},
}
# A term that is exactly 0, mostly because of a mask, has its key with a 0.
TERMS |= {f"{key}0": term | {"name": f"{term['name']} (0 here)"} for key, term in TERMS.items()}


def name_move(move: Move, orbits: bool) -> tuple[str, list[str]]:
    """The move's key in `MOVES`, and the keys of its two terms. A user's equation has one term."""
    if ("orbit_move" if orbits else "distance_move") in move.calls.replaced:
        return "own", ["", "own"]
    is_new = move.arguments["new_exploration"]
    if orbits:
        return "36" if is_new else "20", ["v", "pull"]
    return "37" if is_new else "21", ["to", "past"]
