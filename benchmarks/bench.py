"""Measure mkoa beside its peers, and print ratios.

Usage: python benchmarks/bench.py PEERS_PYTHON [PART ...]
The parts are peers, scipy, variants, equation, start, growth, workers and commands. By default
all but the last are run.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads

import inspect
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution
from timing import DIM, FUNCTIONS, MKOA_EVALUATIONS, POP_SIZE, SIX, in_turns, microseconds_each

import mkoa
from mkoa._files import NOTEBOOKS
from mkoa.methods.search import Search, Steps

TABLE_2 = ["mkoa", "koa", "hho", "dbo", "woa", "gwo", "ssa", "gto", "vppso"]
# What is timed: our job, the peer's, the functions, the number of turns and the target ratio.
PEERS = {
    "MKOA, beside pygmo's sade, on six": ("mkoa", "sade", SIX, 9, 1),
    "lshade, beside minionpy's, from 100, on six": ("lshade", "lshade-100", SIX, 9, 1),
    "MKOA, beside minionpy's L-SHADE": ("mkoa", "lshade", FUNCTIONS, 4, 3),
    "a batch of 30, beside minionpy": ("batch", "batch", FUNCTIONS, 5, 8),
    "GWO, beside mealpy on opfunu": ("gwo", "gwo", FUNCTIONS, 2, 50),
    "WOA, beside mealpy on opfunu": ("woa", "woa", FUNCTIONS, 2, 50),
    "HHO, beside mealpy on opfunu": ("hho", "hho", FUNCTIONS, 2, 50),
}


def report(work: str, ours: float, theirs: float, target: float, unit: str = "us") -> None:
    verdict = "met" if theirs / ours >= target else "MISSED"
    figures = f"{ours:8.2f} {unit} {theirs:8.2f} {unit} {theirs / ours:6.2f}x"
    print(f"{work:46} {figures}   target {target}x: {verdict}", flush=True)


def evaluations(fun: Any, *bounds: Any, **settings: Any) -> int:
    return mkoa.minimize(fun, *bounds, seed=0, **settings).nfev


def our_job(work: str, number: int) -> Callable[[], int]:
    problem = mkoa.problem("cec2017", number, DIM)
    if work == "batch":
        points = np.random.default_rng(0).uniform(-100, 100, (POP_SIZE, DIM))
        return lambda: sum(len(problem(points)) for _ in range(100))
    settings = {"pop_size": 100, "max_evals": MKOA_EVALUATIONS} if work == "lshade" else {}
    return partial(evaluations, problem, method=work, **settings)


def peers() -> None:
    command = [sys.argv[1], str(Path(__file__).with_name("peers.py"))]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as peer:

        def ask_peer(work: str, number: int) -> float:
            assert peer.stdin and peer.stdout
            print(work, number, file=peer.stdin, flush=True)
            return float(peer.stdout.readline())

        for label, (ours, theirs, functions, rounds, target) in PEERS.items():
            costs = []
            for number in functions:
                own = partial(microseconds_each, our_job(ours, number))
                costs.append(in_turns([own, partial(ask_peer, theirs, number)], rounds))
            our_costs, their_costs = np.transpose(costs)
            report(label, our_costs.mean(), their_costs.mean(), target)
            ratios = their_costs / our_costs
            print(f"    by function, from {ratios.min():.2f}x to {ratios.max():.2f}x")


def scipy() -> None:
    box = [(-100, 100)] * DIM

    def theirs(fun: Callable[..., Any], vectorized: bool) -> int:
        settings = {"popsize": 1, "maxiter": 500, "tol": 0, "polish": False, "seed": 0}
        result = differential_evolution(
            fun, box, vectorized=vectorized, updating="deferred", **settings
        )
        return (result.nit + 1) * POP_SIZE  # its nfev counts calls, not points

    for work, fun, vectorized in [
        ("one by one", lambda x: x @ x, False),
        ("vectorized", lambda x: (x * x).sum(axis=0), True),
    ]:
        jobs = (
            partial(evaluations, fun, box, vectorized=vectorized),
            partial(theirs, fun, vectorized),
        )
        ours, peer = in_turns([partial(microseconds_each, job) for job in jobs], 7)
        report(f"minimize, {work}, beside SciPy's DE", ours, peer, 2)


def proposing(search: Search, levy: bool = False) -> Steps:
    planets = yield from mkoa.Planets.start(search)
    for progress in search.iterations():
        given: Any = {"r_pull": search.rng.standard_cauchy(POP_SIZE)} if levy else {}
        yield from planets.attempt(planets.propose(progress, **given))


def longer_fall(x: Any, sun: Any, velocity: Any, sigma: Any, u: Any, f: Any, r: Any) -> Any:
    return x + sigma * velocity + 1.1 * u * (f + np.abs(r)) * (sun - x)


def variants() -> None:
    """Variants of KOA, as multiples of KOA's time. A `partial` is never compiled."""
    in_numpy = {"orbit_move": partial(longer_fall)}
    forms: dict[str, tuple[Any, dict[str, Any], float | None]] = {
        "KOA": ("koa", {}, None),
        "propose and attempt": (proposing, {}, 3),
        "the same, with a given r_pull": (proposing, {"levy": True}, 3),
        "a replaced Eq. 20": ("koa", {"equations": {"orbit_move": longer_fall}}, 3),
        "the same, in NumPy": ("koa", {"equations": in_numpy}, None),
    }
    costs = []
    for number in SIX:
        run = partial(evaluations, mkoa.problem("cec2017", number, DIM))
        jobs = [partial(run, method=method, options=given) for method, given, _ in forms.values()]
        costs.append(in_turns([partial(microseconds_each, job) for job in jobs], 5))
    means = np.mean(costs, axis=0)
    for (work, (*_, target)), ours in list(zip(forms.items(), means))[1:]:
        ratio = ours / means[0]
        verdict = (
            f"target {target}x or less: {'met' if ratio <= target else 'MISSED'}" if target else ""
        )
        figures = f"{ours:8.2f} us {means[0]:8.2f} us {ratio:6.2f}x"
        print(f"{work + ', over KOA':46} {figures}   {verdict}", flush=True)


def in_new_process(code: str, **environment: str) -> tuple[float, str]:
    started = time.perf_counter()
    command = [sys.executable, "-c", f"import mkoa, time\n{code}"]
    printed = subprocess.check_output(command, env=os.environ | environment, text=True)
    return time.perf_counter() - started, printed


def start() -> None:
    """Whole processes, as multiples of one that gives the README's example to SciPy."""
    example = "lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5)] * 2, seed=0"
    peer = f"from scipy.optimize import differential_evolution; differential_evolution({example})"
    firsts = {
        "the README's example": (f"mkoa.minimize({example})", 5),
        "a first CEC2017 run": ("mkoa.minimize(mkoa.problem('cec2017', 5), seed=0)", 10),
    }

    def warm(code: str) -> float:
        return in_new_process(code)[0]

    def cold(code: str) -> float:
        with tempfile.TemporaryDirectory() as cache:
            return in_new_process(code, NUMBA_CACHE_DIR=cache)[0]

    for work, (code, target) in firsts.items():
        timers = [partial(warm, peer), partial(cold, code), partial(warm, code)]
        theirs, slow, quick = in_turns(timers, 5)
        verdict = "met" if slow / theirs <= target else "MISSED"
        print(f"{work}: SciPy {theirs:.2f} s; warm {quick:.2f} s, {quick / theirs:.1f}x;", end=" ")
        print(f"cold {slow:.2f} s, {slow / theirs:.1f}x   target {target}x or less: {verdict}")


FIRST_RUN = """
import numpy as np
{equation}
options = {{"equations": {{"orbit_move": longer_fall}}}} if {replaced} else None
mkoa.minimize(mkoa.problem("cec2017", 5), method="koa", options=options, seed=0)
"""


def equation() -> None:
    """A process that makes one run with a replaced Eq. 20, beside one that makes a run of KOA."""
    source = "from typing import Any\n" + inspect.getsource(longer_fall)

    def seconds(replaced: bool) -> float:
        return in_new_process(FIRST_RUN.format(equation=source, replaced=replaced))[0]

    own, usual = in_turns([partial(seconds, True), partial(seconds, False)], 3)
    work = "a process with a replaced Eq. 20, over KOA's"
    print(f"{work:46} {own:8.2f}  s {usual:8.2f}  s {own / usual:6.2f}x", flush=True)


# Linux only. getrusage would not do: its peak starts from that of the parent process.
GROWTH = """
problem = mkoa.problem("cec2017", 5, {dim})
mkoa.experiment("mkoa", problem, runs=1, max_iter=1, workers=1)
started = time.perf_counter()
mkoa.experiment("mkoa", problem, runs={runs}, max_iter={max_iter}, pop_size={pop_size},
                workers=1, progress=False)
print(time.perf_counter() - started)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def growth() -> None:
    base = {"dim": 30, "runs": 10, "max_iter": 500, "pop_size": 30}

    def cost(**change: int) -> np.ndarray:
        return np.array(in_new_process(GROWTH.format(**base | change))[1].split(), dtype=float)

    reference = cost()
    for name, size in {"runs": 100, "max_iter": 5000, "pop_size": 300, "dim": 100}.items():
        seconds, memory = cost(**{name: size}) / reference
        work = f"{name} from {base[name]} to {size}"
        print(f"{work:46} time {seconds:5.2f}x   peak memory {memory:4.2f}x", flush=True)


def workers() -> None:
    problems = [mkoa.problem("cec2017", number, DIM) for number in SIX]

    def seconds(count: int) -> float:
        started = time.perf_counter()
        mkoa.experiment(TABLE_2, problems, runs=5, workers=count, progress=False)
        return time.perf_counter() - started

    two, one = in_turns([partial(seconds, 2), partial(seconds, 1)], 2)
    report("part of Table 2 on 2 workers, beside 1", two, one, 1.8, unit=" s")


def commands() -> None:
    """Whole commands in an empty folder. The first one fills the cache that the others use."""
    with tempfile.TemporaryDirectory() as folder:
        cache = str(Path(folder, "cache"))
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "TQDM_DISABLE": "1"}
        jobs = {words: words.split() for words in ("mkoa compile", "mkoa reproduce --all")}
        lesson = str(NOTEBOOKS / "09d_scoreboard.ipynb")
        jobs["lesson 9d"] = ["papermill", "--no-progress-bar", lesson, "executed.ipynb"]
        for work, words in jobs.items():
            started = time.perf_counter()
            subprocess.check_output([sys.executable, "-m", *words], cwd=folder, env=environment)
            minutes = (time.perf_counter() - started) / 60
            print(f"{work:46} {minutes:8.1f} min", flush=True)


if __name__ == "__main__":
    parts = (peers, scipy, variants, equation, start, growth, workers)
    usual = {part.__name__: part for part in parts}
    sections = usual | {"commands": commands}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(sections):
        sys.exit(__doc__)
    subprocess.run([sys.executable, "-m", "mkoa", "compile"], check=True)
    print(f"{'work (us: microseconds an evaluation)':46} {'ours':>11} {'peer':>11}   ratio")
    for name in sys.argv[2:] or usual:
        sections[name]()
