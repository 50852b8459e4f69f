"""A notebook's figures, and the draft that gathers its results."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from mkoa.analysis.plots._style import use_style
from mkoa.study import Draft, Output
from mkoa.study._output import compact_png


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


@pytest.mark.parametrize("trial", [True, False])
def test_only_a_trials_pdf_is_marked(trial, tmp_path, real_pdfs):
    Output(tmp_path, trial=trial).figure(plt.figure(), "empty")
    (page,) = PdfReader(tmp_path / "figures" / "empty.pdf").pages
    assert ("Trial run." in page.extract_text()) == trial


def test_a_drafts_text_stays_text_and_a_cell_can_be_run_again(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("mkoa.study._draft.display", lambda data, raw: shown.append(data))
    draft = Draft(Output(tmp_path), "$title")
    for text in ("old", "*a* <b> $c$"):
        draft.section("R&D")
        draft.say(text)
    assert shown[-1]["text/markdown"] == "&#42;a&#42; &lt;b&gt; <span>$</span>c<span>$</span>"
    skeleton = draft.write().read_text(encoding="utf-8")
    assert skeleton.count(r"\section{R\&D}") == 1 and "\nold\n" not in skeleton
    assert r"\title{\$title}" in skeleton
    with pytest.raises(ValueError, match="becomes a file's"):
        draft.table(pd.Series([1]), "../up", "")
