"""CEC2014, CEC2020 and CEC2022, from minionpy, which is needed only once a point is evaluated."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any

import numpy as np

from mkoa._optional_libraries import how_to_get, import_minionpy
from mkoa.problems._problem import Benchmark

OPTIMA = {
    2014: tuple(range(100, 3001, 100)),
    2020: (100, 1100, 700, 1900, 1700, 1600, 2100, 2200, 2400, 2500),
    2022: (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700),
}


def build(year: int, number: int, dim: int) -> Benchmark:
    name = f"cec{year}-F{number}-D{dim}"
    box = [(-100, 100)] * dim
    return Benchmark(partial(_values, year, number), box, name, optimum=OPTIMA[year][number - 1])


def _values(year: int, number: int, points: np.ndarray) -> np.ndarray:
    # Looked up by number, since minionpy's objects cannot be sent to workers.
    function = _function(year, number, points.shape[1])
    return np.array(_thread(year, os.getpid()).submit(function, points.tolist()).result())


@cache
def _thread(year: int, process: int) -> ThreadPoolExecutor:
    """A thread for this suite alone. A forked process needs one of its own.

    minionpy 1.9 keeps a thread's last shifts and rotations by function number and dimension, but
    not by suite. So after CEC2014's F3, CEC2022's F3 would be evaluated on the wrong data.
    """
    return ThreadPoolExecutor(1, f"cec{year}")


@cache
def _function(year: int, number: int, dim: int) -> Any:
    try:
        minionpy = import_minionpy()
    except ImportError:
        raise ImportError(f"CEC{year} comes from minionpy: {how_to_get('minionpy')}") from None
    return getattr(minionpy, f"CEC{year}Functions")(number, dim)
