"""SHADE: Tanabe and Fukunaga (2013), doi:10.1109/CEC.2013.6557555."""

from mkoa.methods._competitors.adaptive_de import Population, lehmer_mean
from mkoa.methods.search import Search, Steps


def shade(search: Search) -> Steps:
    """JADE with a memory of N generations' F and CR, in which a larger gain weighs more."""
    n = search.pop_size
    x = search.sample()
    values = yield x
    population = Population(search, x, values, memory_size=n)
    for _ in search.iterations():
        shares = search.rng.uniform(min(2 / n, 0.2), 0.2, n)  # of the best, who may be a guide
        won = yield from population.evolve(best_share=shares, archive_share=1, ties=True)
        if won.f.size:
            population.remember(lehmer_mean(won.f, won.weights), (won.weights * won.cr).sum())
