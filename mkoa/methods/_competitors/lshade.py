"""L-SHADE 1.0.1: Tanabe and Fukunaga (2014), doi:10.1109/CEC.2014.6900380."""

from math import inf

from numpy import count_nonzero

from mkoa.methods._competitors.adaptive_de import Population, lehmer_mean
from mkoa.methods._competitors.shared_steps import round_half_up
from mkoa.methods.search import Search, Steps


def lshade(search: Search) -> Steps:
    """SHADE with a population that shrinks from pop_size to 4. Its authors start with 18 D."""
    n = search.pop_size
    x = search.sample()
    values = yield x
    population = Population(search, x, values, memory_size=5)
    for _ in search.iterations():
        won = yield from population.evolve(best_share=0.11, archive_share=1.4)
        if won.f.size:
            ended = not count_nonzero(won.cr) or population.memory_cr[population.slot] == -inf
            cr = -inf if ended else lehmer_mean(won.cr, won.weights)  # -inf: CR = 0 for good
            population.remember(lehmer_mean(won.f, won.weights), cr)
        size = round_half_up(n + (4 - n) * search.progress(ahead=1))
        population.shrink(size, archive_share=1.4)
