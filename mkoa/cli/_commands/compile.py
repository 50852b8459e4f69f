"""`mkoa compile`: compile every loop now, so that no lesson or experiment has to wait for one."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from mkoa._parallel.pools import as_finished, read_workers
from mkoa._speed import jit
from mkoa.cases import Field
from mkoa.methods._registry import METHODS
from mkoa.methods.koa import koa
from mkoa.methods.mkoa import mkoa
from mkoa.problems._suites import cec2017, cec2019_port
from mkoa.running._warm_up import run_briefly


def compile() -> int:
    if not jit.COMPILING or jit.all_are_cached():
        return 0
    print("mkoa: compiling its inner loops, once. This can take a minute.", file=sys.stderr)
    names = [name for name, method in METHODS.items() if not method.needs]
    names = [name for name in names if METHODS[name].function not in (koa, mkoa)]
    jobs = [_kepler, _benchmarks, *(partial(run_briefly, name, True) for name in names), _field]
    for _ in as_finished(_quietly, jobs, min(read_workers(-1), 4)):
        pass
    return 0


def _quietly(job: Callable[[], None]) -> None:
    from mkoa._speed.compiler import notice

    notice.given = True
    job()


def _kepler() -> None:
    run_briefly("mkoa", True)
    run_briefly("mkoa-inferred", True)
    run_briefly("mkoa", True, opposition="random", en=0.1)


def _benchmarks() -> None:
    problems = [cec2017.build(number, 10) for number in cec2017.FUNCTIONS]
    for problem in problems + [cec2019_port.build(number) for number in cec2019_port.FUNCTIONS]:
        problem(np.ones(problem.dim))


def _field() -> None:
    ranges = {"sensing_range": 1.0, "radio_range": 1.0}
    field = Field(size=[1, 1], obstacles=[], base=[0, 0], sensors=1, **ranges)
    layouts = np.zeros((1, 1, 2))
    field.unwatched(layouts, field.spots())
    field.tree_links(layouts)
