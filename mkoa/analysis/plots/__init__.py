"""Plots of results and of landscapes, and the panels and styles that they share."""

from mkoa.analysis.plots._landscape import landscape
from mkoa.analysis.plots._panels import legend_below, panels, side_by_side
from mkoa.analysis.plots._results import targets_reached
from mkoa.analysis.plots._style import line_styles, style_of

__all__ = ["factors", "landscape", "legend_below", "line_styles", "panels", "side_by_side"]
__all__ += ["style_of", "targets_reached"]
