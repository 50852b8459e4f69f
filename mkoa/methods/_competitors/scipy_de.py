"""SciPy's `differential_evolution`, a generation at a time and without the final polish."""

from mkoa.methods._competitors.library_adapter import Objective, UnitCube, evaluations_left
from mkoa.methods.search import Search


def scipy_de(search: Search, objective: Objective, *, population: int | None = None) -> None:
    from scipy.optimize import differential_evolution
    from scipy.stats import qmc

    with UnitCube(search, objective) as cube:
        size = cube.read_population(population, 15 * cube.dim) or 15 * cube.dim
        for left in evaluations_left(search):
            start = qmc.LatinHypercube(cube.dim, seed=search.rng).random(size)
            if (x0 := cube.take_x0()) is not None:
                start[0] = x0
            differential_evolution(
                lambda columns: cube.evaluate(columns.T),
                [(0, 1)] * cube.dim,
                init=start,
                maxiter=left,
                tol=0,
                polish=False,
                updating="deferred",
                vectorized=True,
                seed=search.rng,
            )
