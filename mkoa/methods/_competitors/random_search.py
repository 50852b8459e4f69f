"""Random search: the floor that any method must beat."""

from mkoa.methods.search import Search, Steps


def random_search(search: Search) -> Steps:
    """Uniform points from the box, whatever has been found so far."""
    yield search.sample()
    for _ in search.iterations():
        yield search.sample()
