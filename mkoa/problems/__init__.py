"""What is minimised: `mkoa.Problem`, and the benchmark suites behind `mkoa.problem`."""

__all__ = ["engineering"]
