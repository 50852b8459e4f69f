"""The checks of a student's whole KOA and MKOA, in stages that say which part is wrong."""

import inspect
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.stats import kstest

from mkoa.analysis._stats import rank_sum
from mkoa.course import _exercises as exercises
from mkoa.course._exercises import Answer, Hint, exercise
from mkoa.course._marking import exact_stages, trial_measures
from mkoa.course._marking.generators import as_optimiser
from mkoa.course._marking.readings import READINGS, MoveReading
from mkoa.course._marking.recording import HIGH, LOW, RecordedRun, Refuses, bowl
from mkoa.course._marking.trial_measures import Measure, Populations
from mkoa.methods import equations as eq
from mkoa.methods.search import Search
from mkoa.problems._problem import Problem
from mkoa.running._minimize import minimize

Generator = np.random.Generator
Sample = tuple[Populations, np.ndarray]  # and the trials that were made from them
_RUNS = 16
_STANDARD_ERRORS = 5  # two means that differ by more did not do so by chance
_REVERSED_MASSES = 3  # standard errors, on one side of 0; a right answer is on the other
_MOVE_STAGES = {
    "the choice of move": trial_measures.measure_choice_of_move,
    "the distance move": trial_measures.measure_distance_move,
    "the repair of trials": trial_measures.measure_repair,
    "the orbit move": trial_measures.measure_orbit_move,
}


class Fit(NamedTuple):
    stages_passed: int
    hint: str = ""


@exercise
def check_my_koa(answer: Answer) -> Iterator[str]:
    return _stages(answer, strategies=False)


@exercise
def check_my_mkoa(answer: Answer) -> Iterator[str]:
    return _stages(answer, strategies=True)


@exercise
def check_my_mkoa_steps(answer: Answer) -> Iterator[str]:
    if not inspect.isgeneratorfunction(answer):
        answer(Search(LOW, HIGH, 10, exercises.new_rng(), 2, None))  # it may be unsolved
        raise Hint("This is not a generator. Write `fitness = yield points` in place of calling f.")
    return _stages(partial(as_optimiser, answer), strategies=True)


def _stages(answer: Answer, strategies: bool) -> Iterator[str]:
    rng = exercises.new_rng()
    yield "it runs"
    run = RecordedRun(answer, strategies, (11, 12, 5), rng)
    exact_stages.history(run)
    yield "the initial population"
    large_run = RecordedRun(answer, strategies, (400, 2, 5), rng)  # some will leave the bounds
    if strategies:
        exact_stages.good_start(run)
        exact_stages.good_start(RecordedRun(answer, strategies, (11, 2, 6), rng))  # 15 is no prime
    else:
        _random_start(large_run)
    yield "the number of evaluations"
    exact_stages.cost(run)
    yield "every point is within the bounds"
    exact_stages.inside_bounds(run)
    exact_stages.inside_bounds(large_run)
    if strategies:
        yield "opposition"
        exact_stages.opposites(run)
        exact_stages.best_half_survives(_only("opposition", answer, strategies, rng))
    moves_only = _only("moves", answer, strategies, rng)
    if strategies:
        yield "a worse cloud drop is rejected"
        exact_stages.worse_drop_is_rejected(moves_only)
    yield "greedy selection (elitism)"
    exact_stages.elitism(moves_only)

    # While every point is refused, we know the very population that each trial came from.
    scattered = _runs(answer, strategies, 30, rng, lambda t, step: True)
    gathering = _runs(answer, strategies, 90, rng, _every_other)
    if strategies:
        yield "the cloud"
        exact_stages.drop_replaces_sun(_only("cloud", answer, strategies, rng))
        _cloud(gathering, rng)
    samples = [_unchanged_populations(scattered), _unchanged_populations(gathering)]
    reading, fit = _best_reading(samples, strategies, rng)
    for number, stage in enumerate(_MOVE_STAGES):
        yield stage
        if number == fit.stages_passed:
            raise Hint(fit.hint)
    yield "the masses"
    _masses(answer, strategies, rng)
    yield "the results of whole runs"
    _results(answer, reading, strategies, rng)


def _only(step: str, answer: Answer, strategies: bool, rng: Generator) -> RecordedRun:
    """A run in which the points of every other step are refused."""
    return RecordedRun(answer, strategies, (11, 60, 3), rng, lambda t, other: other != step)


def _every_other(t: int, step: str) -> bool:
    """Opposites are always refused: without the far planets, few would count as near."""
    return t % 2 == 1 or step == "opposition"


def _runs(
    answer: Answer, strategies: bool, max_iter: int, rng: Generator, refuses: Refuses
) -> list[RecordedRun]:
    size = (20, max_iter, len(LOW))
    return [RecordedRun(answer, strategies, size, rng, refuses) for _ in range(12)]


def _unchanged_populations(runs: list[RecordedRun]) -> Sample:
    still = [one for run in runs for one in run.iterations() if run.refuses(one.t, "moves")]
    planets, values = map(np.array, zip(*(iteration.after for iteration in still)))
    progress = np.array([iteration.t / runs[0].max_iter for iteration in still])
    return Populations(planets, values, progress), np.array([one.asked["moves"] for one in still])


def _random_start(run: RecordedRun) -> None:
    fractions = (run.history[0].planets - run.low) / (run.high - run.low)
    uniform = min(kstest(column, "uniform").pvalue for column in fractions.T) > 1e-7
    if not uniform or not abs(np.corrcoef(fractions.T)[0, 1:]).max() < 0.3:
        raise Hint(
            "The initial population is not uniform between the bounds. Each coordinate of each "
            "planet needs its own random number, and each variable has its own bounds (Eq. 1)."
        )


def _cloud(runs: list[RecordedRun], rng: Generator) -> None:
    """The drops' distances from the Sun, in units of En, beside the package's."""
    widths = []
    for run in runs:
        for t, before, asked, _ in run.iterations():
            accepted = [] if run.refuses(t, "moves") else [asked["moves"]]
            points = np.concatenate([before.planets, *accepted])
            sun = points[bowl(points).argmin()]
            en = eq.cloud_entropy(t / run.max_iter, LOW, HIGH)
            widths.append((asked["cloud"][0] - sun) / en)
    yours = np.reshape(widths, (len(runs), -1, len(LOW)))
    right = eq.cloud_drop(0, 1, 0.1, *rng.standard_normal((2, *yours.shape)))
    hint = (
        "The drop is Sun + (En + 0.1 En z1) z2, with En = 0.05 (ub - lb) (1 - t/T)**4 and normal "
        "numbers for each coordinate. The Sun is the best planet after the moves. In a "
        "generator, `progress` is t/T already."
    )

    def measures(drops: np.ndarray) -> list[Measure]:
        early = drops[:, :45]
        found = {
            "fraction of coordinates above the Sun's": early > 0,
            "fraction within En of the Sun, early": abs(early) < 1,
            "fraction within En of the Sun, late": abs(drops[:, 45:70]) < 1,
            "fraction beyond 2 En": abs(early) > 2,
            "fraction with x1 and x2 on the same side": early[..., 0] * early[..., 1] > 0,
            "fraction of drops beyond 10 En": abs(early).max(axis=2) > 10,
        }
        return [Measure(what, hint, samples.ravel()) for what, samples in found.items()]

    if faults := _faults(measures(yours), measures(right)):
        raise Hint(faults)


def _best_reading(samples: list[Sample], guided: bool, rng: Generator) -> tuple[MoveReading, Fit]:
    """The first reading whose trials look like the student's, or else the course's own."""

    def measured(stage: str, samples: list[Sample]) -> list[Measure]:
        return [measure for sample in samples for measure in _MOVE_STAGES[stage](*sample, guided)]

    def fit(reading: MoveReading) -> Fit:
        right = []
        for before, _ in samples:
            trials = [reading.trials(*one, (LOW, HIGH), guided, rng) for one in zip(*before)]
            right.append((before, np.array(trials)))
        for number, stage in enumerate(_MOVE_STAGES):
            if faults := _faults(yours[stage], measured(stage, right)):
                return Fit(number, faults)
        return Fit(len(_MOVE_STAGES))

    yours = {stage: measured(stage, samples) for stage in _MOVE_STAGES}
    taught = fit(READINGS[0])
    if taught.hint:
        for reading in READINGS[1:]:
            if not (found := fit(reading)).hint:
                return reading, found
    return READINGS[0], taught


def _faults(yours: list[Measure], right: list[Measure]) -> str:
    """The hints of the two measures whose means differ most clearly, if any do."""
    gaps = []
    for (what, hint, a, slack), (_, _, b, _) in zip(yours, right):
        if min(len(a), len(b)) >= 30:
            error = np.sqrt(a.var() / len(a) + b.var() / len(b)) + 1e-3
            gap = (abs(a.mean() - b.mean()) - slack) / error
            if not gap <= _STANDARD_ERRORS:
                gaps.append((gap, hint, f"  {what}: yours {a.mean():.2f}, expected {b.mean():.2f}"))
    evidence: dict[str, str] = {}
    for _, hint, found in sorted(gaps, reverse=True):
        evidence.setdefault(hint, found)
    hints = [f"{hint}\n{found}" for hint, found in evidence.items()]
    return "\nThis differs too. Either of the two can be the cause: ".join(hints[:2])


def _masses(answer: Answer, guided: bool, rng: Generator) -> None:
    """A heavier planet is faster (Eq. 14), so good planets must not take the shorter steps."""
    size = (100, 3, len(LOW))  # short runs, because a run keeps its random periods
    runs = [RecordedRun(answer, guided, size, rng, lambda t, step: True, True) for _ in range(40)]
    good, bad = trial_measures.log_speeds_by_fitness(*_unchanged_populations(runs), guided)
    gap = good.mean() - bad.mean()
    if gap < -_REVERSED_MASSES * np.sqrt(good.var() / len(good) + bad.var() / len(bad)):
        raise Hint(
            "The masses seem reversed. The planet with the lowest fitness is the heaviest (Eq. 8), "
            "and a heavier planet is faster (Eq. 14)."
            f"\n  speed of your good planets, divided by that of your bad ones: {np.exp(gap):.2f}"
        )


def _results(answer: Answer, reading: MoveReading, strategies: bool, rng: Generator) -> None:
    n, max_iter, dim = size = (30, 40, 6)
    problem = Problem(lambda x: bowl(x.T), np.column_stack([LOW, HIGH])[:dim], vectorized=True)
    run_right = partial(minimize, problem, pop_size=n, max_iter=max_iter, seed=rng)
    right = [run_right(method=reading.method(strategies)).fun for _ in range(_RUNS)]
    runs = [RecordedRun(answer, strategies, size, rng) for _ in range(_RUNS)]
    yours = [run.history[-1].values.min() for run in runs]
    ratio = np.median(yours) / np.median(right)
    if rank_sum(yours, right) < 1e-4 and not 1 / 3 < ratio < 3:
        raise Hint(
            f"Over {_RUNS} runs on a sphere function, your median error is {np.median(yours):.3g} "
            f"and the package's is {np.median(right):.3g}. Does your code work for only one "
            "population size, number of iterations or number of variables?"
        )
