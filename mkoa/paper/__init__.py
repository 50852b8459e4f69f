"""The paper by Qian et al. (Mathematics 2025, 13, 405), and how our results compare with it."""

__all__ = ["beside", "charts", "drawings", "printed", "protocol", "rules", "sentences", "suites"]
