- question: You have written KOA, and its convergence curve goes down. What does this tell you about your code?
  options:
    - wrong: The code is right if the curve also goes down with other seeds.
      why: A search with a bug improves with other seeds too. You need tests of its parts and its invariants.
    - right: Very little, because greedy selection improves almost any search.
      why: Even badly computed trials are sometimes better, and greedy selection keeps those.
    - wrong: The moves are right, because wrong moves would make the curve go up.
      why: The curve shows the best error so far, so it can never go up, even with wrong moves.
    - wrong: Any bug is small, because a serious bug would stop all progress.
      why: Even random trials give some progress, so a serious bug can stay hidden.

- question: Which statement is an invariant of a correct KOA?
  options:
    - right: The stored fitness of each planet is the fitness of its position.
      why: This must be true at every moment, so a single exception proves that there is a bug.
    - wrong: Exactly half of the planets make an orbit move in each iteration.
      why: Each planet chooses at random, so it is half only on average.
    - wrong: The same planet is the Sun during the whole run.
      why: Another planet becomes the Sun when it finds a lower fitness.
    - wrong: At least one planet moves to its trial in each iteration.
      why: This is often true, but all trials of an iteration can fail.

- question: A program evaluates its trials, then clips them to the bounds, and then keeps the better ones. What can go wrong?
  options:
    - wrong: A trial can be evaluated twice in one iteration.
      why: Each trial is evaluated once. Clipping does not call the objective function.
    - wrong: A planet can end at a position outside the bounds.
      why: The trials are clipped before they are kept, so every position is inside the bounds.
    - right: A planet can get the fitness of a different point.
      why: The fitness belongs to the trial before clipping. The program must clip first, and then evaluate.
    - wrong: A planet's stored fitness can become higher.
      why: The program still keeps only lower values. But such a value may not belong to the stored position.

- question: Your KOA and the package's KOA get the same seed, but they give different results. What does this show?
  options:
    - wrong: The seed was not used, because a seed fixes the result of any version of KOA.
      why: A seed fixes the sequence of random numbers, but not how a program uses them.
    - wrong: The one with the lower final error is the correct one.
      why: One run can be lucky, and a program with a bug can also end lower.
    - right: Nothing yet, because they may use the random numbers in a different order.
      why: Two correct programs can give different runs. So we compare invariants, and statistics of many trials.
    - wrong: One of them has a bug, because the same seed must give the same run.
      why: That holds only if both programs draw the same random numbers for the same purposes.

- question: Why does `gravity` receive its random numbers as arguments?
  options:
    - wrong: The whole search then gives the same result with every seed.
      why: The caller still draws the numbers, so the search still depends on the seed.
    - wrong: The function then needs fewer evaluations.
      why: Drawing a random number is not an evaluation. Only computing a fitness is.
    - wrong: Every planet then gets the same random number.
      why: The arguments are columns, with one number for each planet.
    - right: A test can then choose them, and check the result exactly.
      why: With known inputs there is only one right result. This finds even a bug that a statistical test misses.
