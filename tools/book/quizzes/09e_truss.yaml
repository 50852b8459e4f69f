- question: A design has the constraint values $g = (0.3, -0.8, 0.1)$. What is its constraint violation?
  options:
    - wrong: −0.4
      why: That adds all three values. Add only the positive values, so that a negative one cannot cancel them.
    - right: 0.4
      why: 'Add only the positive values: $0.3 + 0.1$.'
    - wrong: 0.8
      why: That counts only the negative value. A constraint is violated when $g$ is positive.
    - wrong: 1.2
      why: That adds the absolute values. A negative $g$ satisfies its constraint, so it counts as 0.

- question: Design A has the cost 200 and the violation 0.5. Design B has the cost 270, and is feasible. Which one does the penalty method prefer, with the penalty factor 100?
  options:
    - wrong: B, because A has the fitness 300
      why: That adds the whole penalty factor. Multiply the penalty factor by the violation first.
    - wrong: A, with the fitness 200.5
      why: That leaves out the penalty factor, which multiplies the violation.
    - wrong: B, because only B is feasible
      why: The feasibility rules would say that. The penalty method compares only the fitness, which is 250 for A.
    - right: A, with the fitness 250
      why: $200 + 100 \times 0.5 = 250$, which is below 270. This penalty factor is too small to reject the infeasible design.

- question: Design A has the cost 100 and the violation 2. Design B has the cost 300 and the violation 0.1. Which one do the feasibility rules prefer?
  options:
    - right: B, because its violation is lower
      why: Both designs are infeasible, so only their violations are compared.
    - wrong: A, because its cost is lower
      why: The cost decides only between two feasible designs.
    - wrong: Neither, because both are infeasible
      why: The rules also compare infeasible designs. This leads the search towards the feasible region.
    - wrong: It depends on the penalty factor
      why: The feasibility rules have no penalty factor. Only the penalty method has one.

- question: A design has the constraint values $g = (0, -1.5, -0.5)$. Which statement is true?
  options:
    - right: It is feasible, and only the first constraint is active.
      why: All values satisfy $g \le 0$. A constraint is active when it is exactly at its limit.
    - wrong: It is infeasible, because the last two values are negative.
      why: Negative values satisfy their constraints. Only positive values violate them.
    - wrong: It is feasible, and only the last two constraints are active.
      why: A negative value means that the stress is below its limit. An active constraint has $g = 0$.
    - wrong: It is infeasible, because the first value is not negative.
      why: A constraint is satisfied when $g \le 0$, so 0 is allowed.

- question: Your MKOA finds the exact optimum of the three-bar truss in every run. What does this show?
  options:
    - wrong: Your MKOA is better than the other optimisers.
      why: That needs a comparison. Most optimisers can solve this problem too.
    - wrong: Your MKOA will also solve much larger trusses.
      why: A result with two variables says little about a problem with many.
    - right: Your MKOA works on this small problem.
      why: The problem has only two variables, and is easy for most optimisers. So it shows no more than that.
    - wrong: Your MKOA needs all four of its strategies.
      why: That needs an ablation study, which removes one strategy at a time.
