- question: In differential evolution, $X_a = (1, 2)$, $X_b = (6, 4)$ and $X_c = (2, 8)$. With $w = 0.5$, what is the mutant?
  options:
    - wrong: $(2, -2)$
      why: That is only the step. It must be added to $X_a$.
    - right: $(3, 0)$
      why: The difference $X_b - X_c$ is $(4, -4)$. Half of it is added to $X_a$.
    - wrong: $(2.5, -1)$
      why: That multiplies $X_a$ by the weight too. The weight multiplies only the difference.
    - wrong: $(5, -2)$
      why: That adds the whole difference. Multiply it by the weight first.

- question: Which part of KOA does the same job as the crossover of differential evolution?
  options:
    - wrong: The kick
      why: The kick is a long random jump. Differential evolution has nothing like it.
    - wrong: The pull
      why: The pull moves towards the best point, as in particle swarm optimisation.
    - right: The masks
      why: A mask and crossover both take some coordinates from a new point, and keep the others from the old point.
    - wrong: Greedy selection
      why: Greedy selection chooses between two whole points. It is the selection of differential evolution.

- question: In particle swarm optimisation, a particle's new position is worse than its old one. What happens?
  options:
    - right: It moves there, but still remembers its best point.
      why: A particle always moves. Greedy selection is used only for the remembered point $B_i$.
    - wrong: It returns to the best point that it has visited.
      why: It is only pulled towards that point, as one part of its next velocity.
    - wrong: It moves there, and this position replaces its best point.
      why: $B_i$ changes only when the particle finds a better point.
    - wrong: It stays at its old position, and tries again.
      why: KOA and differential evolution do that. A particle always moves.

- question: Which part of KOA is in neither differential evolution nor particle swarm optimisation?
  options:
    - wrong: A trial that competes with its own point
      why: This is the selection of differential evolution.
    - wrong: A move towards the best known point
      why: Particle swarm optimisation has this pull too.
    - wrong: A step along the difference between two points
      why: This is the mutation of differential evolution.
    - right: A jump by a fraction of the search space
      why: This is the kick. The other two methods build their steps from points that they have found.

- question: What does the "no free lunch" theorem mean for your own problem?
  options:
    - wrong: The method that wins on most test functions will win on yours.
      why: Your function may be unlike those test functions. No method is the best on all problems.
    - wrong: All methods will give about the same result on your function.
      why: The theorem is about the average over all functions. On one function, methods can differ greatly.
    - wrong: A better result always needs a method with more equations.
      why: The theorem says nothing about that. A short, old method is often difficult to beat.
    - right: A method can win if its assumptions match your function.
      why: Methods are equal only on average over all possible functions. So compare several methods on your problem.
