"""The case studies' geometry, data and pictures. Their objectives are in their notebooks."""

from mkoa.cases._airspace import Mission
from mkoa.cases._field import Field
from mkoa.cases._grid_route import grid_path

__all__ = ["Field", "Mission", "grid_path", "logistic", "pictures"]
