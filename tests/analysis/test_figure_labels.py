"""Every name in a figure can be read, when a script saves it with no further options."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from notebook_tools import runs_of

import mkoa


@pytest.mark.parametrize("count", [3, 24])
@pytest.mark.parametrize("plot", ["plot_ranks", "plot_boxes"])
def test_no_name_is_cut_off_or_covered(plot, count):
    rng = np.random.default_rng(0)
    names = [f"Improved algorithm {k:02}" for k in range(count)]
    runs = {(name, f"F{k}"): rng.uniform(size=4) for name in names for k in range(3)}
    figure = getattr(mkoa.compare(runs_of(runs)), plot)()
    figure.draw_without_rendering()
    labels = [text for text in figure.findobj(Text) if "Improved" in text.get_text()]
    labels = [text for text in labels if text.get_visible()]
    assert len(labels) >= count
    for box in map(Text.get_window_extent, labels):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    for first, second in combinations(labels, 2):
        assert not overlap(first, second)
    plt.close(figure)


def overlap(first, second):
    one, other = first.get_window_extent(), second.get_window_extent()
    angle = np.radians(first.get_rotation())
    if not angle or abs(one.y1 - other.y1) > 1:
        return one.overlaps(other)
    # Slanted lines of text are parallel, so their distance counts, and not their boxes.
    return abs(one.x1 - other.x1) * np.sin(angle) < first.get_fontsize() * first.figure.dpi / 72
