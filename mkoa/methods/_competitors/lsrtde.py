"""L-SRTDE (Stanovov and Semenkin, 2024), from the library minionpy."""

from mkoa._optional_libraries import import_minionpy
from mkoa.methods._competitors.library_adapter import Objective, run_minion
from mkoa.methods.search import Search


def lsrtde(search: Search, objective: Objective, *, population: int | None = None) -> None:
    run_minion(import_minionpy().LSRTDE, search, objective, population, 20 * search.dim)
