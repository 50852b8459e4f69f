"""The checks of the lesson on constraints."""

import numpy as np

from mkoa.course._exercises import Answer, exercise
from mkoa.course._marking.random_cases import Question, numbers, try_cases

Generator = np.random.Generator


@exercise
def check_violation(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        g = numbers(rng, 4, 3)
        broken = g.clip(min=0)
        mistakes = {
            "A satisfied constraint (g <= 0) adds nothing. Replace it by 0 first.": g.sum(axis=1),
            "Take the positive parts first, and add them up afterwards.": g.sum(axis=1).clip(min=0),
            "Only g > 0 is a violation. Do not use abs().": abs(g).sum(axis=1),
            "Add up all of a design's violations, not only its largest.": broken.max(axis=1),
            "Add up the sizes of the violations. Do not count them.": (g > 0).sum(axis=1),
        }
        return Question({"g": g}, broken.sum(axis=1), mistakes)

    try_cases(answer, case, "For each row of g, add up the numbers above 0.", in_loop=True)


@exercise
def check_feasibility_fitness(answer: Answer) -> None:
    def case(rng: Generator) -> Question:
        cost = 20 + numbers(rng, 5)
        violation = numbers(rng, 5).clip(min=0) * rng.choice([1, 1e-6])
        max_cost = float(rng.integers(31, 50))
        feasible = violation == 0
        mistakes = {
            "For an infeasible design, use max_cost in place of its own cost.": cost + violation,
            "All infeasible designs tie. A smaller violation should be better.": np.where(
                feasible, cost, max_cost
            ),
            "Add max_cost, or an infeasible design beats the feasible ones.": np.where(
                feasible, cost, violation
            ),
            "Two infeasible designs are compared by violation only, not by cost.": np.where(
                feasible, cost, max_cost + violation + cost
            ),
        }
        arguments = {"cost": cost, "violation": violation, "max_cost": max_cost}
        return Question(arguments, np.where(feasible, cost, max_cost + violation), mistakes)

    hint = "Where the violation is exactly 0, use the cost. Elsewhere, use max_cost + violation."
    try_cases(answer, case, hint, in_loop=True)
