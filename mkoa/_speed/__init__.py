"""The code that exists only for speed, kept out of the algorithms and the benchmark functions."""
