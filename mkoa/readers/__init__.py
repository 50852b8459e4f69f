"""The files that users bring: terrain, patients, and the results behind `mkoa.read_results`."""

from mkoa.readers._patients import read_patients
from mkoa.readers._terrain import read_terrain

__all__ = ["read_patients", "read_terrain"]
