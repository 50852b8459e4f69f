- question: A planet is at $(1, 1)$. The centre is $C = (3, 2)$, and $X_b = (1, 0)$. With $h = 2$ and $U_1 = (0, 1)$, what is the trial of the distance move (Eq. 21)?
  options:
    - right: $(7, 1)$
      why: $C + h\,(C - X_b) = (7, 6)$. The 1 in the mask keeps the planet's second coordinate.
    - wrong: $(1, 6)$
      why: That uses the mask the wrong way round. Where $U_1$ is 1, the trial keeps the old coordinate.
    - wrong: $(7, 6)$
      why: That is the point before the mask is applied. The second coordinate must come from the planet.
    - wrong: $(5, 1)$
      why: That adds the step to the planet. The step begins at the centre $C$.

- question: What does greedy selection guarantee?
  options:
    - wrong: The search reaches the global minimum in the end.
      why: The planets can stay in a local minimum. Greedy selection does not guarantee any improvement.
    - right: No planet's fitness ever gets worse.
      why: A planet moves only to a better trial. So the Sun is always the best point found so far.
    - wrong: The best $N$ of all planets and trials are kept.
      why: A trial competes only with its own planet. It can be rejected although it is better than other planets.
    - wrong: The Sun gets better in every iteration.
      why: All trials of an iteration can fail. Then nothing changes.

- question: The bounds are −5 and 5, and a trial is at $(8, -2)$. KOA repairs it by drawing again. Which result is possible?
  options:
    - right: $(-3, -2)$
      why: The outside coordinate gets a new random value between the bounds. The inside coordinate does not change.
    - wrong: $(5, -5)$
      why: That moves both coordinates to a bound. Even clipping changes only the outside coordinate.
    - wrong: $(5, -1.25)$
      why: That scales the whole trial down. The repair treats each coordinate separately.
    - wrong: $(-3, 4)$
      why: That draws both coordinates again. A coordinate inside the bounds does not change.

- question: KOA runs with $N = 20$ planets and 10 variables, for $T = 100$ iterations. How many evaluations does it use?
  options:
    - wrong: 20,200
      why: That counts each variable. One evaluation gives the fitness of a whole point.
    - wrong: 4,020
      why: That counts both moves. Each planet makes only one of the two moves in an iteration.
    - right: 2,020
      why: 'It uses 20 for the initial population, and 20 in each iteration: $N(T + 1)$.'
    - wrong: 2,000
      why: That leaves out the initial population, which must be evaluated too.

- question: Why do the steps of the distance move become short late in a run?
  options:
    - wrong: The bounds move closer to the Sun in each iteration.
      why: The bounds never change, and Eq. 21 does not contain them.
    - wrong: The distance factor $h$ decreases towards 0 during the run.
      why: $h$ does not decrease. It is below 1 and above 1 equally often, during the whole run.
    - wrong: The strength of gravity $\mu$ has become very small.
      why: $\mu$ is used in the orbit move. The distance move does not contain it.
    - right: The planets are close together, so $C - X_b$ is small.
      why: Every length in Eq. 21 is a difference between planets.
