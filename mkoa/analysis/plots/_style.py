"""One look for every figure, and one colour, line and marker for each algorithm."""

import zlib
from collections import Counter
from collections.abc import Iterable
from typing import Any

import seaborn as sns
from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

# Okabe and Ito's palette for colour-blind readers, with a darker yellow and a grey.
RED = "#D55E00"
BLUE = "#0072B2"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
OLIVE = "#999933"
BLACK = "#222222"
GREY = "#888888"
BROWN = "#7A2E00"  # a darker RED, for the other version of MKOA
FIRST_TERM, SECOND_TERM = "#7a2ea0", "#a84300"  # the two arrows of a planet's move
PALETTE = [BLUE, RED, GREEN, ORANGE, PURPLE, SKY, OLIVE, BLACK, GREY]
_FOR_NEW_NAMES = ["#332288", "#882255", "#004D40"]  # indigo, wine and pine: no built-in has them
_LINES = ("-", "--", "-.", ":")

# No two share both line and marker, so they stay apart in grey.
_STYLES = {
    "mkoa": (RED, "-", "o"),
    "koa": (BLUE, "--", "s"),
    "mkoafitted": (GREEN, "-", "H"),
    "mkoainferred": (BROWN, "-", "8"),
    "mkoaplus": (BLACK, "-", "*"),
    "koa1": (GREEN, ":", "<"),
    "koa2": (ORANGE, "-.", ">"),
    "koa3": (PURPLE, "--", "p"),
    "koa4": (SKY, ":", "h"),
    "hho": (GREEN, "-.", "^"),
    "dbo": (ORANGE, ":", "v"),
    "woa": (SKY, "--", "D"),
    "gwo": (GREY, "-", "x"),
    "ssa": (PURPLE, "-.", "P"),
    "gto": (OLIVE, "--", "+"),
    "vppso": (BLACK, ":", "d"),
    "de": (ORANGE, "--", "^"),
    "jade": (GREEN, ":", "D"),
    "shade": (PURPLE, "-", "v"),
    "lshade": (SKY, "-.", "X"),
    "sogwo": (GREY, ":", "x"),
    "ejaya": (OLIVE, "-.", "+"),
    "pso": (ORANGE, "-", "P"),
    "cmaes": (GREEN, "-", "D"),
    "jso": (PURPLE, "--", "v"),
    "lsrtde": (ORANGE, "-.", "p"),
    "scipyde": (OLIVE, ":", "^"),
    "random": (GREY, "--", "."),
}


def use_style() -> None:
    """Set the collection's look."""
    settings = {
        "figure.figsize": (7, 3.6),
        "figure.dpi": 90,
        "figure.constrained_layout.use": True,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "image.cmap": "viridis",
        "pdf.fonttype": 42,
        # The font stays the user's, who may need one with Chinese letters.
        "font.family": rcParams["font.family"],
        "font.sans-serif": rcParams["font.sans-serif"],
    }
    sns.set_theme("notebook", "whitegrid", PALETTE, font_scale=0.85, rc=settings)


def style_of(label: str) -> dict[str, Any]:
    """Colour, line style and marker for a label. "KOA (printed)" has KOA's colour."""
    name, _, variant = str(label).lower().replace("-", "").partition(" ")
    digest = zlib.crc32(str(label).encode())
    colour, line, marker = _STYLES.get(name, (_FOR_NEW_NAMES[digest % 3], "", ""))
    if variant or not line:
        line = ("--", ":", "-.")[digest // 9 % 3]
        marker = "o^vDH8"[digest // 27 % 6]
    return {"color": colour, "linestyle": line, "marker": marker}


def line_styles(labels: Iterable[Any], reference: Any = None) -> dict[Any, dict[str, Any]]:
    """`style_of` each line of one figure, changed where two would look alike.

    No colour comes twice before all are in use, and no two lines share both dashes and marker, or
    both colour and dashes, while others are free. The reference is the boldest.
    """
    looks = {label: style_of(label) for label in labels}
    taken: Counter[Any] = Counter()
    is_new = {label: look["color"] in _FOR_NEW_NAMES for label, look in looks.items()}
    for label in sorted(looks, key=lambda label: (label != reference, is_new[label])):
        look = looks[label]
        others = _FOR_NEW_NAMES + PALETTE if is_new[label] else PALETTE
        colour = min([look["color"], *others], key=lambda colour: taken[colour])
        wanted = "-" if label == reference else look["linestyle"]
        line = min([wanted, *_LINES], key=lambda line: taken[colour, line])
        markers = [look["marker"], *"os^vDPX<>ph*"]
        marker = min(markers, key=lambda m: (taken[line, m], taken[colour, _shape(m)]))
        taken.update([colour, (colour, line), (line, marker), (colour, _shape(marker))])
        look.update(color=colour, linestyle=line, marker=marker, markersize=4, linewidth=1.2)
        if label == reference:
            look.update(linewidth=2.8, markersize=5, zorder=3)
    return looks


def _shape(marker: str) -> str:
    """At a small size, polygons with many corners all look round."""
    return "round" if marker in "oHh8p" else f"marker {marker}"


def plain(text: Any) -> str:
    """A user's text, safe from matplotlib's reading of $...$ as mathematics."""
    return str(text).replace("$", r"\$")


def algorithm_legend(figure: Figure, labels: Iterable[str], reference: Any = None) -> None:
    """One legend above all panels."""
    looks = line_styles(labels, reference)
    handles = [Line2D([], [], **look) for look in looks.values()]
    width = 0.7 + 0.08 * max(len(str(label)) for label in looks)
    columns = max(1, min(len(looks), int(figure.get_figwidth() / width)))
    figure.legend(handles, map(plain, looks), loc="outside upper center", ncols=columns)
