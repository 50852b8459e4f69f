"""The paper by Qian et al. (Mathematics 2025, 13, 405), and how our results compare with it."""

from mkoa.paper._design import Design
from mkoa.paper._investigation import Investigation
from mkoa.paper._reproduction import Reproduction
from mkoa.paper._scorecard import Scorecard

__all__ = ["Design", "Investigation", "Reproduction", "Scorecard"]
__all__ += ["beside", "charts", "drawings", "printed", "protocol", "rules", "suites"]
