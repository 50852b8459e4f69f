"""Heights of the ground, for the flight study."""

import numpy as np
import pandas as pd
from matplotlib import cbook

from mkoa._files import user_path
from mkoa.readers._tables.grids import read_grid
from mkoa.readers._tables.headings import as_name
from mkoa.readers._tables.sheets import Sheet, read_number, read_only_sheet

_ESRI_KEYS = ("ncols", "nrows", "xll", "yll", "cellsize", "dx", "dy", "nodata")
_NO_DATA = [-9999, -999, 9999]  # and whatever lies beyond _HIGHEST, such as -32768
_HIGHEST = 30_000


def read_terrain(file: str = "") -> np.ndarray:
    """Heights from a table laid out like a map or an Esri grid, or part of matplotlib's sample."""
    if not file:
        with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as sample:
            return sample["elevation"][24:154, 30:250].astype(float)
    try:
        sheet, header = _without_esri_header(read_only_sheet(user_path(file)))
        heights, ignored = read_grid(sheet)
        _check(heights, header)
    except ValueError as error:
        raise ValueError(f"{file} must hold only heights: {error}") from None
    rows, columns = heights.shape
    print(f"{file}: {rows} rows of {columns} heights. Ignored: {', '.join(ignored) or 'nothing'}.")
    if "cellsize" in header:
        print(f"Its cells measure {header['cellsize']:g}; `cell` must give that size in metres.")
    return heights.to_numpy(copy=True)


def _without_esri_header(sheet: Sheet) -> tuple[Sheet, dict[str, float]]:
    header = {}
    rows = []
    for number, row in sheet.rows:
        key, _, rest = " ".join(map(as_name, row[:2])).lower().partition(" ")
        value = read_number(rest.strip().replace(",", "."), ".")
        if key.startswith(_ESRI_KEYS) and value is not None:
            header[key] = value
        else:
            rows.append((number, row))
    return sheet._replace(rows=rows), header


def _check(heights: pd.DataFrame, header: dict[str, float]) -> None:
    rows, columns = heights.shape
    if (header.get("nrows", rows), header.get("ncols", columns)) != heights.shape:
        raise ValueError(f"it has {rows} rows of {columns}, and its nrows and ncols say otherwise")
    gaps = heights.isin([*_NO_DATA, header.get("nodata_value")]) | ~(heights.abs() < _HIGHEST)
    if len(places := np.argwhere(gaps)):
        row, column = places[0]
        raise ValueError(
            f"row {heights.index[row]}, column {heights.columns[column]} has "
            f"{heights.iloc[row, column]:g}, which marks a missing height; "
            f"fill in or cut off all such cells ({len(places)})"
        )
