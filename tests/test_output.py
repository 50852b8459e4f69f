import io

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

from mkoa.plots.style import use_style
from mkoa.study.output import compact_png


def test_a_compact_png_is_close_to_the_original_and_keeps_its_grid_grey():
    use_style()
    figure, ax = plt.subplots()
    ax.plot(np.random.default_rng(0).random((6, 9)), "o-")
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=110)
    small = compact_png(figure, dpi=110)
    plt.close(figure)
    before, after = (
        np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)
        for png in (full.getvalue(), small)
    )
    grid = (np.ptp(before, axis=2) == 0) & (before[..., 0] > 225) & (before[..., 0] < 255)
    assert (after[grid] == before[grid]).all(axis=1).mean() > 0.8  # the rest are edges of letters
    assert np.abs(after - before).max() < 40
    assert len(small) < len(full.getvalue()) / 2
