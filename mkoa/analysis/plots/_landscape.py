"""A function of two variables as a map."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from mkoa.problems._problem import Problem


def landscape(problem: Problem, ax: Axes | None = None, resolution: int = 200) -> Axes:
    """Shade a 2-D problem: dark is low. Each shade covers an equal area, so any scale shows."""
    if problem.dim != 2:
        raise ValueError(f"a landscape needs a problem with dim=2, got {problem.dim}")
    ax = ax or plt.subplots(figsize=(4.6, 4.2))[1]
    x, y = np.meshgrid(*(np.linspace(low, high, resolution) for low, high in problem.bounds))
    values = problem(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    levels = np.nanquantile(values, np.linspace(0, 1, 15)[1:-1])
    shades = np.searchsorted(levels, values)
    extent = tuple(problem.bounds.ravel())
    ax.imshow(shades, origin="lower", extent=extent, cmap="Blues_r", vmin=-4, aspect="auto")
    ax.set(xlabel="$x_1$", ylabel="$x_2$", box_aspect=1, autoscale_on=False)
    ax.grid(False)
    return ax
