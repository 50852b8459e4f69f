"""JADE: Zhang and Sanderson (2009), doi:10.1109/TEVC.2009.2014613."""

from mkoa.methods._competitors.adaptive_de import Population, lehmer_mean
from mkoa.methods.search import Search, Steps


def jade(search: Search) -> Steps:
    """One F and one CR drift towards those of the trials that won."""
    x = search.sample()
    values = yield x
    population = Population(search, x, values, memory_size=1)
    for _ in search.iterations():
        won = yield from population.evolve(best_share=0.05, archive_share=1)
        if won.f.size:
            f = 0.9 * population.memory_f[0] + 0.1 * lehmer_mean(won.f, 1.0)
            cr = 0.9 * population.memory_cr[0] + 0.1 * won.cr.mean()
            population.remember(f, cr)
