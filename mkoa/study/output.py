"""Show a notebook's tables and figures, and keep them as files."""

import io
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from mkoa.analysis import tables
from mkoa.files import write_whole
from mkoa.plots.style import use_style
from mkoa.study import records
from mkoa.study.protocol import Protocol

_EXACT_COLOURS = 16


def say(text: str) -> None:
    """Show Markdown. Conclusions are written with this, so that they follow the results."""
    display({"text/markdown": text, "text/plain": text}, raw=True)


def show_table(frame: pd.DataFrame, bold: pd.DataFrame | None = None, digits: int = 3) -> None:
    shown = {"text/html": tables.to_html(frame, bold, digits), "text/plain": "<table>"}
    display(shown, raw=True)


def compact_png(figure: Figure, dpi: float) -> bytes:
    """A PNG with 256 colours: a third of the size, and no different to the eye."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=dpi)
    image = Image.open(full).convert("RGB")
    reduced = image.quantize(256 - _EXACT_COLOURS, Image.Quantize.MAXCOVERAGE)
    palette, indices = list(reduced.getpalette() or []), np.array(reduced)
    # The commonest colours get entries of their own, or grey grid lines come out tinted.
    codes = np.asarray(image) @ np.array([1 << 16, 1 << 8, 1])
    colours, counts = np.unique(codes, return_counts=True)
    for code in colours[counts.argsort()[-_EXACT_COLOURS:]]:
        indices[codes == code] = len(palette) // 3
        palette += int(code).to_bytes(3)
    reduced = Image.fromarray(indices)
    reduced.putpalette(palette)
    reduced.save(small, "png")
    return small.getvalue()


class Output:
    """A notebook's folder: `tables/`, `figures/`, `runs/` and the `store/` of finished runs."""

    def __init__(self, folder: str | os.PathLike[str], workers: int | str = -1) -> None:
        self.folder, self.workers = Path(folder), workers
        self.store = self.folder / "store"
        use_style()

    def table(
        self, frame: pd.DataFrame, name: str, bold: pd.DataFrame | None = None, digits: int = 3
    ) -> None:
        """Show a table, and write it as CSV and LaTeX. `bold` is a mask of the same shape."""
        write_whole(self.folder / "tables" / f"{name}.csv", tables.to_csv(frame))
        write_whole(self.folder / "tables" / f"{name}.tex", tables.to_latex(frame, bold, digits))
        show_table(frame, bold, digits)

    def figure(self, figure: Figure, name: str) -> None:
        """Show a figure, and write it as PNG and PDF."""
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # laying out is most of the cost, so do it once
        png, pdf = compact_png(figure, dpi=110), io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        write_whole(self.folder / "figures" / f"{name}.png", png)
        write_whole(self.folder / "figures" / f"{name}.pdf", pdf.getvalue())
        size = {"image/png": {"width": round(figure.get_figwidth() * 90)}}
        display({"image/png": png, "text/plain": f"<figure {name}>"}, metadata=size, raw=True)
        plt.close(figure)

    def record(self, table: pd.DataFrame, name: str, settings: dict[str, Any]) -> None:
        """Write every run's final value to `runs/`, with the settings and versions."""
        records.write_record(self.folder / "runs", name, table, settings)

    def run(self, protocol: Protocol, name: str) -> pd.DataFrame:
        """Make a protocol's runs, or take them from the store, and record them."""
        table = protocol.run(self.workers, self.store)
        self.record(table, name, {"protocol": asdict(protocol)})
        return table

    def load_or_run(self, protocol: Protocol, name: str, recompute: bool = False) -> pd.DataFrame:
        """The runs in `data/` if they cover the protocol, without points or curves; else `run`."""
        if not recompute and records.has_record(name):
            table, note = records.read_record(name)
            if protocol.is_part_of(Protocol(**note["settings"]["protocol"])):
                table, version = protocol.select(table), note["versions"]["mkoa"]
                say(f"*Loaded {len(table):,} runs from `data/runs/{name}.csv` (mkoa {version}).*")
                return table
        table = self.run(protocol, name)
        say(f"*Computed {len(table):,} runs here; see `runs/{name}.csv` in the output folder.*")
        return table
