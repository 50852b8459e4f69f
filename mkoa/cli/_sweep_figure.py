"""The figure of a sweep's results over a swept parameter."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from mkoa.analysis import Comparison
from mkoa.analysis._stats import ERROR_FLOOR
from mkoa.analysis.plots._panels import panels
from mkoa.analysis.plots._results import _mark_failures
from mkoa.analysis.plots._style import algorithm_legend, line_styles, plain

MAX_PANELS = 36
_LARGEST = 1e200  # an axis overflows near 1e308, which some objectives return as a penalty
_LOG_RATIO = 100  # from here on, a logarithmic axis has at least two labelled ticks

Grid = dict[str, list[Any]]
Results = list[tuple[dict[str, Any], Comparison]]  # each case's swept values, and its runs


def axis_parameter(grid: Grid) -> str:
    """The first parameter that has several values."""
    return max(grid, key=lambda name: len(grid[name]) > 1)


def draw(grid: Grid, results: Results) -> tuple[Figure, str]:
    """The figure and its caption.

    There is a panel for each problem with each combination of the other parameters, as a mean
    over settings such as `dim` would mean nothing. The panels of a problem have the same scale.
    """
    name = axis_parameter(grid)
    has_errors = all(comparison.value == "error" for _, comparison in results)
    runs = _as_one_table(grid, results, "error" if has_errors else "best")
    groups = [
        (problem, setting, rows)
        for problem, own in runs.groupby("problem", sort=False)
        for setting, rows in own.groupby("setting", sort=False)
    ]
    shown = groups[:MAX_PANELS]
    looks = line_styles(runs["algorithm"].unique())
    columns = 4 if runs["setting"].nunique() % 3 else 3
    height = 2.4 + 0.04 * max(len(_shortened(value)) for value in grid[name])
    figure, axes = panels(len(shown), columns, size=(2.7, height))
    first_panels: dict[Any, Axes] = {}
    for ax, (problem, setting, rows) in zip(axes, shown):
        if first_panels.setdefault(problem, ax) is not ax:
            ax.sharey(first_panels[problem])
        failed = _draw_panel(ax, grid[name], rows, looks)
        note = f"not always feasible: {', '.join(failed)}" if failed else ""
        lines = [line for text in (problem, setting, note) for line in textwrap.wrap(text, 30)[:3]]
        ax.set_title(plain("\n".join(lines)), pad=9)
        ax.set(xlabel=plain(name), ylabel="error" if has_errors else "best value")
    for problem, ax in first_panels.items():
        _scale_to(ax, runs[runs["problem"] == problem])
    algorithm_legend(figure, looks)
    return figure, _caption(runs, has_errors, len(groups))


def _as_one_table(grid: Grid, results: Results, column: str) -> pd.DataFrame:
    """Each run with its `value`, its `place` on the axis and the `setting` of other parameters."""
    name = axis_parameter(grid)
    places = {repr(value): place for place, value in enumerate(grid[name])}  # as 1 == 1.0 == True
    others = [other for other, values in grid.items() if other != name and len(values) > 1]
    tables = [
        comparison.runs[["algorithm", "problem"]].assign(
            value=comparison.runs[column].fillna(np.inf),
            place=places[repr(varied[name])],
            setting=", ".join(f"{other}={varied[other]!r}" for other in others),
        )
        for varied, comparison in results
    ]
    runs = pd.concat(tables, ignore_index=True)
    runs.loc[runs["value"].abs() > _LARGEST, "value"] *= np.inf
    return runs


def _draw_panel(
    ax: Axes, values: list[Any], runs: pd.DataFrame, looks: dict[Any, dict[str, Any]]
) -> list[str]:
    """Returns the algorithms that have a run with no feasible result."""
    is_numeric = all(type(value) in (int, float) and abs(value) < _LARGEST for value in values)
    x = np.array(values, float) if is_numeric else np.arange(len(values))
    order = np.argsort(x)
    width = min(3, 15 / len(looks))  # of a bar, in points
    failed = []
    for number, (algorithm, look) in enumerate(looks.items()):
        own = runs[runs["algorithm"] == algorithm].groupby("place")["value"]
        # A missing case becomes NaN, which leaves a gap in the line.
        low, mean, high = own.agg(["min", "mean", "max"]).reindex(order).to_numpy().T
        at = x[order]
        side = (number + 0.5) / len(looks) - 0.5
        if not is_numeric:  # text values have no order, so no line joins them
            look = look | {"linestyle": ""}
            at = at + 0.5 * side
        infinite = np.isinf(low) | np.isinf(high)
        (line,) = ax.plot(at, np.where(infinite, np.nan, mean), **look)
        ranges = (at[~infinite], low[~infinite], high[~infinite])
        bars = ax.vlines(*ranges, color=look["color"], alpha=0.3, linewidth=width)
        if is_numeric:  # side by side, so that no bar hides another
            shift = ScaledTranslation(side * len(looks) * width / 72, 0, ax.figure.dpi_scale_trans)
            line.set_transform(ax.transData + shift)
            bars.set_transform(ax.transData + shift)
        if infinite.any():
            at_top = high[infinite] == np.inf
            _mark_failures(ax, at[infinite], at_top, look | {"linestyle": "", "markersize": 7})
            failed += [algorithm] if at_top.any() else []

    ax.update_datalim(np.column_stack([x, x]), updatey=False)  # also the missing cases
    if not is_numeric:
        ax.set_xticks(x, [plain(_shortened(value)) for value in values], rotation=30, ha="right")
        ax.set_xlim(-0.5, len(values) - 0.5)
        return failed
    if 0 < _LOG_RATIO * x.min() <= x.max():
        ax.set_xscale("log")
    elif (np.diff(x[order]) > np.ptp(x) / 7).all():  # there is room for a label at each value
        ax.set_xticks(x)
    return failed


def _scale_to(ax: Axes, runs: pd.DataFrame) -> None:
    markers = runs.groupby(["setting", "place", "algorithm"])["value"]
    drawn = markers.filter(lambda values: np.isfinite(values).all())
    if drawn.empty:
        ax.set_yticks([])
    elif 0 < _LOG_RATIO * drawn.min() <= drawn.max():
        ax.set_yscale("log")
    else:
        ax.ticklabel_format(axis="y", useOffset=False)


def _shortened(value: Any) -> str:
    """Without the middle of a long text, as paths and lists often differ only at one end."""
    text = str(value)
    return text if len(text) <= 25 else f"{text[:10]}…{text[-14:]}"


def _caption(runs: pd.DataFrame, has_errors: bool, panel_count: int) -> str:
    sentences = [
        "A marker is the mean of an algorithm's runs in one case, and lower is better.",
        "Its bar goes from the best run to the worst.",
    ]
    if has_errors:
        sentences.append(f"Errors below {ERROR_FLOOR:g} count as {ERROR_FLOOR:g}.")
    if (runs["value"] == np.inf).any():
        sentences.append(
            "A large marker on the top edge means that there is no mean, because at least one run "
            f"found no feasible point with a value below {_LARGEST:g}."
        )
    if (runs["value"] == -np.inf).any():
        sentences.append(f"A large marker on the bottom edge is a run below {-_LARGEST:g}.")
    if panel_count > MAX_PANELS:
        sentences.append(f"Only the first {MAX_PANELS} of {panel_count} panels are drawn.")
    return " ".join(sentences)
