"""Statistics, tables and plots of finished runs. It offers `mkoa.compare` and `mkoa.to_latex`."""

from mkoa.analysis._comparison import Comparison, TooFewRuns

__all__ = ["Comparison", "TooFewRuns", "plots"]
