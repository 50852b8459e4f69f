"""Record the playground's races: KOA against each choice of strategies, on each problem."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import mkoa
from mkoa._files import write_whole
from mkoa.analysis import Comparison
from mkoa.analysis.plots import style_of
from mkoa.methods._registry import STRATEGIES
from mkoa.watching._scene import make_scene
from mkoa.watching._watch import as_json, record, script

FOLDER = "_playground"
SETTINGS: dict[str, Any] = {"pop_size": 20, "max_evals": 800, "seed": 0}
RUNS = 30


def valley(x: np.ndarray) -> np.ndarray:
    """Rosenbrock's function."""
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def problems() -> dict[str, mkoa.Problem]:
    """By the values of the page's radio buttons."""
    found = {
        "valley": mkoa.Problem(valley, [(-2, 2), (-1, 3)], vectorized=True, optimum=0),
        "minima": mkoa.problem("cec2017", 5, dim=2),
        "truss": mkoa.problem("engineering", "three_bar_truss"),
        "origin": mkoa.problem("bias", "Rastrigin/centred", dim=2),
        "moved": mkoa.problem("bias", "Rastrigin/shifted", dim=2),
    }
    titles = ["Valley", "Many local minima", "Truss", "Optimum at the origin", "Optimum moved"]
    for problem, title in zip(found.values(), titles, strict=True):
        problem.name = title
    return found


def variants() -> dict[str, tuple[str, dict[str, bool]]]:
    """By their switches, such as "0110", in the order of `STRATEGIES`."""
    return {
        "".join(switches): ("mkoa", {name: on == "1" for name, on in zip(STRATEGIES, switches)})
        for switches in product("01", repeat=len(STRATEGIES))
    }


def write(folder: Path) -> None:
    """A page that is opened from a file cannot fetch data, so each race is a script."""
    write_whole(folder / "player.js", script())
    for key, problem in problems().items():
        koa_run, _ = record(problem, "koa", **SETTINGS)
        methods = {"KOA": "koa", **variants()}
        table = mkoa.experiment(methods, [problem], runs=RUNS, progress=False, **SETTINGS)
        comparison = mkoa.compare(table, reference="KOA")
        for switches, variant in variants().items():
            label = "MKOA" if "0" not in switches else "Your choice"
            runs = {"KOA": koa_run, label: record(problem, variant, **SETTINGS)[0]}
            scene = make_scene(runs, landscape=True)
            scene["runs"][1]["colour"] = style_of("MKOA")["color"]
            race = {"name": f"{key}-{switches}", "scene": scene}
            race["verdict"] = verdict(comparison, switches)
            write_whole(folder / f"{race['name']}.js", f"showRace({as_json(race)});\n")


def verdict(comparison: Comparison, switches: str) -> str:
    """What many runs say, since the race shows only one."""
    outcome = comparison.tests().set_index("algorithm").loc[switches, "outcome"]  # KOA's
    errors = comparison.runs.groupby("algorithm")["error"].median()
    answer = {
        "win": "your choice is worse than KOA",
        "tie": "there is no clear difference",
        "loss": "your choice is better than KOA",
    }
    return (
        f"In {RUNS} runs with other seeds, {answer[outcome]}. "
        f"The median error is {errors['KOA']:.2g} for KOA, "
        f"and {errors[switches]:.2g} for your choice."
    )
