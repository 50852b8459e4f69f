"""The 24 noiseless BBOB functions (Hansen et al., INRIA report 6829, 2009), from ioh."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from mkoa._optional_libraries import how_to_get
from mkoa.problems._problem import Benchmark

FUNCTIONS = tuple(range(1, 25))
DIMENSIONS = range(2, 641)  # 640 is the most in COCO; ioh's set-up takes time as D^3
MAX_INSTANCE = 100_000  # ioh makes a 32-bit seed from 10,000 times the instance


def build(number: int, dim: int, instance: int = 1) -> Benchmark:
    name = f"bbob-F{number}-D{dim}" + (f"-I{instance}" if instance != 1 else "")
    optimum = _function(number, dim, instance).optimum.y
    return Benchmark(partial(_values, number, instance), [(-5, 5)] * dim, name, optimum=optimum)


def _values(number: int, instance: int, points: np.ndarray) -> np.ndarray:
    if not len(points):  # ioh would take it for one point of no variables
        return np.empty(0)
    # Looked up by number, since ioh's objects cannot be sent to workers.
    return np.array(_function(number, points.shape[1], instance)(points.tolist()))


@lru_cache(maxsize=32)
def _function(number: int, dim: int, instance: int) -> Any:
    try:
        import ioh
    except ImportError:
        raise ImportError(f"BBOB comes from ioh: {how_to_get('ioh')}") from None
    return ioh.get_problem(number, instance, dim, ioh.ProblemClass.BBOB)
