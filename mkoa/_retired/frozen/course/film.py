"""Runs side by side on a landscape, as a GIF that needs no kernel, script or network."""

import base64
import io
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from mkoa._files import write_whole
from mkoa.analysis.plots import _panels as panels
from mkoa.course._pictures import marks
from mkoa.problems._problem import Problem
from mkoa.study import Output

Runs = dict[str, tuple[marks.History, int]]  # a name, its history, and the cost of an iteration
_MOVING: dict[str, Any] = {"clip_on": False, "in_layout": False}


def frames(flat: Problem, runs: Runs) -> Iterator[Image.Image]:
    """A picture of each run's planets at each entry of its history."""
    figure, axes = panels.maps(flat, [f"{name}\n" for name in runs])
    plt.close(figure)
    figure.set_dpi(90)
    moving_parts = []
    for ax, (history, cost) in zip(axes, runs.values()):
        (planets,) = ax.plot([], [], label="planets", **_MOVING, **marks.PLANET)
        (sun,) = ax.plot([], [], label="Sun (the best planet)", **_MOVING, **marks.SUN)
        caption = ax.text(0.5, 1.04, "", transform=ax.transAxes, ha="center", fontsize=9)
        moving_parts.append((history, cost, planets, sun, caption))
    canvas = FigureCanvasAgg(panels.legend_below(figure))
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)  # drawn once; only the planets move
    for t in range(min(len(history) for history, _ in runs.values())):
        canvas.restore_region(background)
        for history, cost, planets, sun, caption in moving_parts:
            positions, values = history[t]
            spent = len(values) + t * cost
            error = values.min() - (flat.optimum or 0)
            planets.set_data(positions.T)
            sun.set_data(positions[values.argmin(), :, None])
            caption.set_text(f"iteration {t}, {spent:,} evaluations, error {error:.2g}")
            for artist in (planets, sun, caption):
                figure.draw_artist(artist)
        yield Image.fromarray(np.array(canvas.buffer_rgba())[..., :3])


def play_animation(flat: Problem, runs: Runs, output: Output, name: str) -> None:
    """Show the animation, and write it to figures/NAME.gif. Where HTML is not shown, a frame is."""
    pictures = list(frames(flat, runs))
    palette = pictures[0].quantize(200, Image.Quantize.MAXCOVERAGE)  # keeps rare colours
    first, *rest = [one.quantize(palette=palette, dither=Image.Dither.NONE) for one in pictures]
    gif = io.BytesIO()
    still = io.BytesIO()
    pauses = [1000, *[160] * (len(rest) - 1), 2000][: len(pictures)]  # milliseconds
    first.save(gif, "gif", save_all=True, append_images=rest, duration=pauses, loop=0)
    [first, *rest][len(pictures) // 4].save(still, "png")
    write_whole(output.folder / "figures" / f"{name}.gif", gif.getvalue())
    source = "data:image/gif;base64," + base64.b64encode(gif.getvalue()).decode()
    html = f'<img src="{source}" alt="Planets gather on a landscape as the runs go on">'
    shown = {"text/html": html, "image/png": still.getvalue(), "text/plain": f"<animation {name}>"}
    display(shown, raw=True)
