"""The algorithms. Each is a generator that yields candidates and is sent their values.

To read KOA and MKOA, start with `koa.py` and `mkoa.py`, then `planets.py` and `moves.py`.
"""

from mkoa.methods.planets import Planets
from mkoa.methods.search import Search

__all__ = ["Planets", "Search", "equations", "mkoa_plus"]
