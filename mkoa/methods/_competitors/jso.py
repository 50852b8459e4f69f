"""jSO (Brest, Maučec and Bošković, 2017), the runner-up of CEC2017, from the library minionpy."""

import math

from mkoa._optional_libraries import import_minionpy
from mkoa.methods._competitors.library_adapter import Objective, run_minion
from mkoa.methods.search import Search


def jso(search: Search, objective: Objective, *, population: int | None = None) -> None:
    default = 25 * math.log(search.dim) * math.sqrt(search.dim)
    run_minion(import_minionpy().jSO, search, objective, population, default)
