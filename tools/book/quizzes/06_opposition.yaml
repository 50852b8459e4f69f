- question: A variable has the bounds 2 and 10. What is the opposite of the value 3 (Eq. 30)?
  options:
    - wrong: 7
      why: That is $ub - X$, which leaves out the lower bound.
    - wrong: −3
      why: Changing the sign works only if the middle of the bounds is 0. Here the middle is 6.
    - wrong: 5
      why: That is $ub - lb - X$. Eq. 30 adds the two bounds.
    - right: 9
      why: $2 + 10 - 3 = 9$. The value 3 is 1 above the lower bound, and 9 is 1 below the upper bound.

- question: The search space has the bounds 0 and 10. The population is $(1, 4)$, $(3, 8)$ and $(7, 5)$. What is the dynamic opposite of $(3, 8)$?
  options:
    - wrong: $(6, 1)$
      why: That uses 1 and 8 as the bounds of both coordinates. Each coordinate has its own dynamic bounds.
    - right: $(5, 4)$
      why: The dynamic bounds are $a = (1, 4)$ and $b = (7, 8)$. So the opposite is $(8, 12) - (3, 8)$.
    - wrong: $(7, 2)$
      why: That uses the fixed bounds. Dynamic opposition uses the bounds of the population.
    - wrong: $(5, 1)$
      why: That takes the planet $(7, 5)$ as $b$. Find the largest value of each coordinate separately.

- question: Three planets have fitness 2, 9 and 5. Their opposites have fitness 3, 8 and 7, in the same order. Which fitness values does Algorithm 2 keep?
  options:
    - wrong: 7, 8 and 9
      why: These are the highest values. A lower fitness is better.
    - wrong: 3, 7 and 8
      why: That replaces every planet by its opposite. An opposite is kept only if it is in the better half.
    - right: 2, 3 and 5
      why: All six points compete, and the best three are kept. The second planet disappears together with its opposite.
    - wrong: 2, 5 and 8
      why: That compares each planet only with its own opposite, as greedy selection would.

- question: Late in a run, all planets are in one small region near a corner of the search space. Where are their dynamic opposites?
  options:
    - right: In the same small region
      why: The opposites are always within the dynamic bounds. These are now narrow, so opposition exploits.
    - wrong: All over the search space
      why: Eq. 31 has no random number, and it cannot leave the dynamic bounds.
    - wrong: Near the opposite corner
      why: That is where the fixed bounds of Eq. 30 would put them.
    - wrong: Near the middle of the search space
      why: The dynamic bounds move with the population, so the middle of the search space has no special role.

- question: KOA with opposition beats KOA when both make 200 iterations. Why does this not show that opposition is worth using?
  options:
    - wrong: With opposition, only half of the planets made a move.
      why: All $N$ planets that are kept make their usual move.
    - right: With opposition, the run used about twice as many evaluations.
      why: The gain may come only from the extra evaluations. Compare the two at equal budgets.
    - wrong: With opposition, the population had twice as many planets in each move.
      why: Algorithm 2 keeps only $N$ of the $2N$ points, so the moves use $N$ planets.
    - wrong: With opposition, the run began from a better initial population.
      why: Both begin with random planets. Opposition is a step inside each iteration.
