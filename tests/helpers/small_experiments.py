"""Experiments that take no time."""

import numpy as np

import mkoa

BOX = [(-5, 5)] * 2


def small(problems, algorithms="koa", **settings):
    settings = {"runs": 3, "max_iter": 2, "workers": 1, **settings}
    return mkoa.experiment(algorithms, problems, **settings)


def from_cell(source):
    """The names that a notebook cell would define."""
    namespace = {"__name__": "__main__", "np": np}
    exec(source, namespace)
    return namespace
