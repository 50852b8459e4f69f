"""The paper by Qian et al. (Mathematics 2025, 13, 405), and how our results compare with it."""

from mkoa.paper._reproduction import Reproduction

__all__ = ["Reproduction", "beside", "charts", "drawings", "printed", "protocol", "rules"]
__all__ += ["sentences", "suites"]
