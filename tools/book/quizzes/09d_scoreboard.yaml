- question: Why do we average the ranks over the problems, and not the errors?
  options:
    - right: The errors of different problems have very different scales.
      why: The problem with the largest errors would decide the average. With ranks, every problem counts equally.
    - wrong: Ranks show how large the differences between optimisers are.
      why: Ranks hide that. A tiny lead and a huge lead give the same rank.
    - wrong: Ranks do not change when we repeat the runs with other seeds.
      why: If two medians are close, another seed can change their order.
    - wrong: Ranks make it fair to give the optimisers different budgets.
      why: The budgets must still be equal. Ranks do not correct an unfair comparison.

- question: On one problem, four optimisers have the median errors 0.1, 3, 3 and 20. Which rank does each optimiser with the error 3 get?
  options:
    - wrong: 3
      why: That gives rank 3 to both optimisers. Equal errors get the mean of their ranks.
    - right: 2.5
      why: The two take the places 2 and 3, so each gets the mean of these ranks.
    - wrong: 1.5
      why: That counts the ranks from 0. The best optimiser gets rank 1.
    - wrong: 2
      why: That gives rank 2 to both optimisers. Equal errors get the mean of their ranks.

- question: Optimiser A has the ranks 1, 1 and 7 on three problems. Optimiser B has the ranks 2, 2 and 2. Which has the better mean rank?
  options:
    - wrong: A, because its mean rank is the higher one
      why: Rank 1 is the best, so a lower mean rank is better.
    - wrong: Neither, until we know their median errors
      why: The ranks are all that we need to compute a mean rank.
    - wrong: A, because it is better on two problems
      why: A mean rank does not count wins. The rank 7 raises A's mean to 3, and B's is 2.
    - right: B, although A is better on two problems
      why: A's mean rank is 3, and B's is 2. A mean rank can hide who wins on each problem.

- question: Why does each budget get its own runs, instead of using the first part of the longest run?
  options:
    - wrong: A long run forgets the best point of its first part.
      why: We can record the best point so far at any moment of a run.
    - wrong: The same seed must never be used with two budgets.
      why: The same seed is allowed. The runs still differ, because their schedules differ.
    - right: The schedules depend on the length of the run.
      why: They use the progress $t/T$. A short run goes through its whole schedule, but the first part of a long run does not.
    - wrong: A smaller budget needs a smaller population.
      why: The population has the same size with all three budgets.

- question: An optimiser has the best mean rank with a small budget. What can you say about a budget that is 25 times larger?
  options:
    - wrong: The optimiser with the most equations will then be first.
      why: More equations do not always give a better result.
    - right: The order may change, so you must test that budget too.
      why: A search that exploits strongly is fast at first. But it may stop in a local minimum, while others still improve.
    - wrong: It will still be first, because it converges the fastest.
      why: Fast progress at the beginning does not guarantee the best final result.
    - wrong: All optimisers will be equal, because all reach the optimum.
      why: A metaheuristic does not guarantee the optimum, even with a large budget.
