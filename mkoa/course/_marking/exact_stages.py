"""The stages of a capstone whose checks are exact, and do not depend on chance."""

import numpy as np

from mkoa.course._exercises import Hint, close
from mkoa.course._marking.recording import REFUSAL, Population, RecordedRun, bowl
from mkoa.methods import equations as eq


def history(run: RecordedRun) -> None:
    if run.changes_bounds:
        raise Hint("Your function changes the array `low` or `high`. The next run still needs it.")
    if run.lacks_copies:
        raise Hint(
            "The entries of the history are all the same array, because your loop changes it in "
            "place. Store copies: history.append((planets.copy(), fitness.copy()))."
        )
    start = run.points[: run.n]
    if not _same_rows(run.history[0].planets, start):
        raise Hint(
            "The history's first planets are not the first points that were evaluated. "
            "If your loop changes its arrays in place, put copies in the history."
        )
    for t, (planets, values) in enumerate(run.history):
        if np.isfinite(planets).all() and not close(values, bowl(planets)):
            raise Hint(
                f"In entry {t} of the history, the fitness does not belong to the planets. "
                "Whenever a planet moves, its fitness must change with it."
            )


def cost(run: RecordedRun) -> None:
    wanted = sum(run.costs.values())
    spent = (len(run.points) - run.n) / run.max_iter
    if spent != wanted:
        hints: dict[float, str] = {
            run.n + 1: "Is opposition missing? It evaluates N opposites.",
            2 * run.n: "Is the cloud missing? It evaluates one drop.",
            run.n: "Opposition and the cloud are both missing.",
            3 * run.n: "The cloud tries one drop per iteration, not one per planet.",
        }
        hint = "Evaluate each new point once, and keep its fitness."
        hint = hints.get(spent, hint) if "cloud" in run.costs else hint
        raise Hint(
            f"With N = {run.n} and T = {run.max_iter}, it made {len(run.points)} evaluations, "
            f"not {run.n} + {run.max_iter} * {wanted}. {hint}"
        )


def good_start(run: RecordedRun) -> None:
    wanted = eq.position(run.low, run.high, eq.good_point_set(run.n, len(run.low)))
    if not _same_rows(run.history[0].planets, wanted):
        raise Hint(
            "The initial population is not the good point set (Eqs. 26, 28 and 29). Count k and j "
            "from 1. If 2D + 3 is not a prime, p is the next prime above it."
            f"\n  D = {len(run.low)}"
            f"\n  first planet: yours    {run.history[0].planets[0].round(2)}"
            f"\n                expected {wanted[0].round(2)}"
        )


def inside_bounds(run: RecordedRun) -> None:
    if np.isnan(run.points).any():
        raise Hint("A point has NaN. Look for 0/0 in Eqs. 4, 6 and 14, or sqrt of a negative.")
    if (run.points < run.low - 1e-9).any() or (run.points > run.high + 1e-9).any():
        raise Hint("A point outside the bounds was evaluated. Repair each trial first.")


def opposites(run: RecordedRun) -> None:
    later = (
        " The first iteration was right, so look at which points it kept: a trial or a cloud "
        "drop is kept only if it is better. In a generator, the survivors of opposition must be "
        "sorted, with the best first."
    )
    for t, (planets, _), asked, _ in run.iterations():
        if not _same_rows(asked["opposition"], eq.opposite(planets, *eq.dynamic_bounds(planets))):
            raise Hint(
                "An iteration should begin by evaluating the opposites: lower + upper - X, with "
                "the planets' own minimum and maximum in each coordinate (Eqs. 31 and 32)."
                + (later if t else "")
            )


def best_half_survives(run: RecordedRun) -> None:
    for _, before, asked, after in run.iterations():
        wanted = eq.best_half(*before, asked["opposition"], bowl(asked["opposition"]))[1]
        survivors = np.sort(bowl(after.planets))
        # A missing elitism shows as refused values, and has a stage of its own.
        if close(after.values, bowl(after.planets)) and not close(survivors, wanted):
            raise Hint("Join the planets and their opposites, and keep the best N (Algorithm 2).")


def worse_drop_is_rejected(run: RecordedRun) -> None:
    """For a run in which every drop is refused."""
    for _, _, asked, after in run.iterations():
        is_drop = (after.planets == asked["cloud"]).all(axis=1)
        if (after.values[is_drop] >= REFUSAL).any():
            raise Hint("A worse drop was kept. A drop replaces the Sun only if it is better.")


def elitism(run: RecordedRun) -> None:
    for t, before, asked, after in run.iterations():
        if not _is_elitist(before, asked["moves"], after, any_order="opposition" in asked):
            raise Hint(
                f"Iteration {t} kept the wrong points. Each planet moves to its own trial if that "
                "is better, and otherwise stays (Eq. 25)."
            )


def drop_replaces_sun(run: RecordedRun) -> None:
    for _, before, asked, after in run.iterations():
        wanted = np.sort(before.values)
        wanted[0] = min(wanted[0], bowl(asked["cloud"])[0])
        if not close(np.sort(after.values), wanted):
            raise Hint("A drop that is better than the Sun replaces the Sun, and no other planet.")


def _is_elitist(before: Population, trials: np.ndarray, after: Population, any_order: bool) -> bool:
    trial_values = bowl(trials)
    if not any_order:
        return close(after.values, np.minimum(before.values, trial_values))
    # Opposition may have shuffled the planets, so ask whether some order of them fits.
    moved = np.isclose(after.values, trial_values, rtol=1e-12, atol=0)
    left = list(before.values)
    for value in after.values[~moved]:
        if value not in left:
            return False
        left.remove(value)
    replaced_worse = (np.sort(trial_values[moved]) <= np.sort(left) * (1 + 1e-12)).all()
    return bool(replaced_worse and (after.values <= trial_values * (1 + 1e-12)).all())


def _same_rows(a: np.ndarray, b: np.ndarray) -> bool:
    """Whether two tables hold the same points, in any order."""
    same_columns = close(np.sort(a, axis=0), np.sort(b, axis=0))
    return same_columns and close(np.sort(bowl(a)), np.sort(bowl(b)))
