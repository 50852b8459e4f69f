"""A scene without a script: as one picture, or as a GIF."""

import base64
import io
import textwrap
import warnings
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import patheffects, rcParams, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from mkoa.analysis.plots._style import plain
from mkoa.study._output import compact_png
from mkoa.watching._curves import digits_for
from mkoa.watching._scene import COLOURS, SIDE, Scene
from mkoa.watching._thinning import is_sampled

_DPI = 90
_MOST_FRAMES = 100
_BANDS = 12
_GAP = 0.6  # inches between panels
_INK = COLOURS["ink"]
_SETTINGS: dict[str, Any] = {"font.size": 9, "axes.titlesize": 9.5, "axes.edgecolor": "#99a3ad"}
_MARKS: dict[str, dict[str, Any]] = {
    "rejected": {"marker": "x", "ms": 4, "mec": _INK, "mew": 0.7},
    "just evaluated": {"marker": "o", "ms": 4.5, "mfc": _INK, "mec": "white", "mew": 0.5},
    "planet": {"marker": "o", "ms": 6, "mfc": "white", "mec": _INK},
    "kept": {"marker": "o", "ms": 5.5, "mfc": COLOURS["kept"], "mec": "white", "mew": 0.7},
    "Sun": {"marker": "*", "ms": 15, "mfc": COLOURS["sun"], "mec": _INK, "mew": 0.8},
    "best so far": {"marker": "o", "ms": 14, "mfc": "none", "mec": _INK, "mew": 1.2},
}


def still(scene: Scene) -> bytes:
    """A PNG of an early move, with one planet's arrows, beside the whole curves."""
    with _look(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the script has the browser's fonts
        figure, maps, _ = _background(scene, curve_alpha=1)
        for ax, run in zip(maps, scene["runs"]):
            steps = [step for step in run["steps"] if "arrows" in step] or run["steps"]
            step = (_steps_until(steps, scene["total"] / 10) or steps[:1])[-1]
            _draw_step(ax, scene, step)
            _draw_arrows(ax, scene, step)
        return compact_png(figure, _DPI)


def animation(scene: Scene) -> bytes:
    """A GIF of the whole run. The background is drawn once."""
    times = sorted({step["nfev"] for run in scene["runs"] for step in run["steps"]})
    share = _MOST_FRAMES / len(times)
    chosen = [time for k, time in enumerate(times[:-1]) if is_sampled(k, share)] + times[-1:]
    if len(chosen) < len(times):
        note = f"The animation has {len(chosen)} of the player's {len(times):,} steps."
        scene = scene | {"notes": [*scene["notes"], note]}
    frames = []
    with _look():
        figure, maps, chart = _background(scene, curve_alpha=0.2)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)
        for time in chosen:
            canvas.restore_region(background)
            for ax, run in zip(maps, scene["runs"]):
                past = _steps_until(run["steps"], time)
                artists = _draw_step(ax, scene, past[-1]) if past else []
                for artist in artists + _draw_curve(chart, run, time):
                    figure.draw_artist(artist)
                    artist.remove()
            frames.append(Image.fromarray(np.array(canvas.buffer_rgba())[..., :3]))
    palette = frames[len(frames) // 8].quantize(128, Image.Quantize.MAXCOVERAGE)
    first, *rest = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    pauses = [1000, *[200] * (len(rest) - 1), 2000][: len(frames)]  # milliseconds
    gif = io.BytesIO()
    first.save(gif, "gif", save_all=True, append_images=rest, duration=pauses, loop=0)
    return gif.getvalue()


def _look() -> AbstractContextManager[Any]:
    """The same in every notebook, except for the font: a user may need one with Chinese letters."""
    fonts = {"font.family": rcParams["font.family"], "font.sans-serif": rcParams["font.sans-serif"]}
    return style.context(["default", _SETTINGS | fonts])


def _steps_until(steps: list[Scene], time: float) -> list[Scene]:
    return [step for step in steps if step["nfev"] <= time]


def _short(name: str) -> str:
    return plain(name if len(name) <= 30 else f"{name[:29]}…")


def _background(scene: Scene, curve_alpha: float) -> tuple[Figure, list[Axes], Axes]:
    runs = scene["runs"]
    # Lengths are in inches.
    side = 3.2 if len(runs) == 1 else 2.6
    width = (side + _GAP) * (len(runs) + 1) + 0.3
    notes = textwrap.wrap(" ".join(scene["notes"]), int(14 * width))
    below = 0.8 + 0.17 * len(notes)
    figure = Figure((width, below + side + 0.65), _DPI)
    lefts = [_GAP + (side + _GAP) * k + 0.1 * (k == len(runs)) for k in range(len(runs) + 1)]
    places = np.array([[left, below, side, side] for left in lefts])
    *maps, chart = map(figure.add_axes, places / np.tile(figure.get_size_inches(), 2))
    for ax, run in zip(maps, runs):
        _draw_map(ax, scene)
        ax.set_title(f"{_short(run['label'])}\n\n", color=run["colour"], weight="bold", loc="left")
        _draw_curve(chart, run, scene["total"], alpha=curve_alpha)
    chart.set_xticks(*zip(*scene["chart"]["times"]))
    chart.set_yticks(*zip(*scene["chart"]["ticks"]))
    chart.set(xlabel="evaluations", ylabel=scene["chart"]["name"])
    chart.set(xlim=(0, scene["total"]), ylim=(-0.02, 1.02))
    chart.set_title(f"{_short(scene['title'])}\n\n", loc="left")
    chart.spines[["top", "right"]].set_visible(False)
    chart.grid(axis="y", color="#e8e8e8")
    steps = [step for run in runs for step in run["steps"]]
    used = {name for step in steps for name, points in _marks(step).items() if points}
    key: list[Artist] = [Line2D([], [], ls="", label=n, **_MARKS[n]) for n in _MARKS if n in used]
    if scene["landscape"]:
        key.append(Patch(color=COLOURS["low"], label="low value"))
    if scene["landscape"] and scene["constrained"]:
        key.append(Patch(color=COLOURS["infeasible"], label="infeasible"))
    options = {"ncols": len(key), "frameon": False, "handletextpad": 0.3, "columnspacing": 0.8}
    figure.legend(handles=key, loc="lower center", title=plain("\n".join(notes)), **options)
    return figure, maps, chart


def _draw_map(ax: Axes, scene: Scene) -> None:
    if scene["landscape"]:
        png = base64.b64decode(scene["landscape"].partition(",")[2])
        grid = Image.open(io.BytesIO(png)).resize((400, 400), Image.Resampling.BILINEAR)
        heights, margins, _ = np.asarray(grid).transpose(2, 0, 1) / 255
        shades = LinearSegmentedColormap.from_list("", [COLOURS["low"], COLOURS["high"]], _BANDS)
        greys = LinearSegmentedColormap.from_list("", [COLOURS["infeasible"], "#e4e1dd"], _BANDS)
        colours = np.where(margins[..., None] > 0.5, greys(heights), shades(heights))
        ax.imshow(colours, extent=(0, SIDE, 0, SIDE), interpolation="nearest")
    ax.set(xlim=(0, SIDE), ylim=(0, SIDE), aspect="equal", yticks=[])
    for axis, variable in zip((ax.xaxis, ax.yaxis), scene["axes"]):
        ends = variable["low"], variable["high"]
        axis.set_ticks([0, SIDE], [f"{end:.{digits_for(*ends) + 1}g}" for end in ends])
        axis.set_label_text(_short(variable["name"]))
        axis.labelpad = -6


def _draw_curve(chart: Axes, run: Scene, time: int, alpha: float = 1) -> list[Artist]:
    corners = [corner for corner in run["curve"] if corner[0] <= time]
    if not corners:
        return []
    corners.append((min(time, run["curve"][-1][0]), corners[-1][1]))
    look = {"color": run["colour"], "lw": 2, "alpha": alpha, "drawstyle": "steps-post"}
    return list(chart.plot(*zip(*corners), **look))


def _marks(step: Scene) -> dict[str, list[Any]]:
    """A step's positions, by their name in the legend."""
    flagged = list(zip(step["points"], step.get("kept", "")))
    return {
        "rejected": [point for point, flag in flagged if flag == "0"],
        "planet": step.get("planets", []),
        "just evaluated": [] if "kept" in step else step["points"],
        "kept": [point for point, flag in flagged if flag == "1"],
        "Sun": [step["sun"]] if "sun" in step else [],
        "best so far": [step["best"]],
    }


def _draw_step(ax: Axes, scene: Scene, step: Scene) -> list[Artist]:
    artists: list[Artist] = []
    for name, points in _marks(step).items():
        x, y = np.reshape(points, (-1, 2)).T
        artists += ax.plot(x, y, ls="", clip_on=False, **_MARKS[name])
    stage = scene["stages"][step["stage"]]["name"]
    when = f"iteration {step['iteration']}: {stage}" if step["iteration"] else stage
    caption = f"{when}\n{step['nfev']:,} evaluations, {step['value']}"
    return [*artists, ax.text(0, 1.02, caption, transform=ax.transAxes, va="bottom")]


def _draw_arrows(ax: Axes, scene: Scene, step: Scene) -> None:
    """Those of one planet: the two arrows that enclose the largest triangle are easiest to see."""
    owners = step.get("owners", range(len(step["points"])))
    terms = []
    paths = []
    for owner, (_, *arrows) in zip(owners, step.get("arrows", [])):
        path = np.array([step["planets"][owner], *(end for _, *end in arrows)], float)
        if len(path) == 3 and (abs(path / SIDE - 0.5) < 0.45).all():
            terms.append([scene["terms"][key] for key, *_ in arrows])
            paths.append(path)
    if not paths:
        return
    chosen = int(abs(np.linalg.det(np.diff(paths, axis=1))).argmax())
    halo = [patheffects.withStroke(linewidth=3, foreground="white")]
    for term, (start, end) in zip(terms[chosen], pairwise(paths[chosen])):
        look = {"color": term["colour"], "path_effects": halo}
        arrow = {"arrowstyle": "-|>", "color": term["colour"], "lw": 2, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(end), tuple(start), arrowprops=arrow)
        middle = (start + end) / 2
        outwards = np.sign(middle - paths[chosen].mean(axis=0)) * [0.1, 0.05] * SIDE
        x, y = (middle + outwards).clip([0.22 * SIDE, 0.04 * SIDE], [0.78 * SIDE, 0.96 * SIDE])
        ax.text(x, y, term["name"], ha="center", va="center", weight="bold", **look)
