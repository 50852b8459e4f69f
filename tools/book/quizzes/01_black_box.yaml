- question: A test function has the optimum 500. A search returns a point with fitness 512. What is the error of this result?
  options:
    - wrong: −12
      why: The optimum is the lowest possible fitness, so an error is never negative. Subtract the optimum from the fitness.
    - wrong: 512
      why: That is the fitness. To get the error, subtract the optimum.
    - wrong: 0.024
      why: That is the difference divided by the optimum. The error is only the difference.
    - right: 12
      why: 'The error is the fitness minus the optimum: $512 - 500 = 12$.'

- question: A search evaluates five points, with fitness 7, 9, 4, 6 and 2, in this order. What is the best fitness so far after each evaluation?
  options:
    - wrong: 9, 7, 6, 4, 2
      why: These are the values in sorted order. The best so far keeps the order in which they were found.
    - right: 7, 7, 4, 4, 2
      why: The best so far is the lowest value up to that moment. It changes only when a lower fitness is found.
    - wrong: 2, 2, 2, 2, 2
      why: The search finds 2 only with its last evaluation. Before that, it does not know this value.
    - wrong: 7, 9, 9, 9, 9
      why: These are the highest values so far. We minimise, so a lower fitness is better.

- question: A hill climber takes very short steps on a multimodal function. It has stopped improving, far from the global minimum. What is the most likely reason?
  options:
    - wrong: It does not know the optimum, so it has no direction.
      why: No search knows the optimum. A search improves by comparing the fitness of the points that it evaluates.
    - right: It is in a local minimum, where every short step goes up.
      why: Short steps only exploit. To leave a local minimum, the climber needs a longer step.
    - wrong: It accepted a worse trial, and lost its best point.
      why: A hill climber accepts a trial only if the fitness improves.
    - wrong: It explores too much, so it does not use its earlier results.
      why: That describes random search. Short steps around the current point are exploitation.

- question: In the population-based search of this lesson, why do the steps become shorter during a run?
  options:
    - right: They are built from differences between planets, which come together.
      why: When the planets are close together, their differences are small. So we do not have to choose the step sizes.
    - wrong: A schedule multiplies them by a smaller number in each iteration.
      why: A schedule is the other way to choose step sizes. This search has none.
    - wrong: The mask keeps more and more of each planet's old coordinates.
      why: The mask is drawn in the same way in every iteration.
    - wrong: They are proportional to the Sun's error, which becomes smaller and smaller.
      why: The search does not know the optimum, so it cannot know the error.

- question: A planet has fitness 40, and the Sun has fitness 10. The planet's trial has fitness 25. What does greedy selection do?
  options:
    - wrong: The planet moves to the Sun.
      why: A planet can only stay, or move to its own trial.
    - wrong: The trial joins as an extra planet.
      why: The population always has $N$ planets. A trial can only replace its own planet.
    - right: The planet moves to its trial.
      why: The trial is compared only with its own planet, and 25 is lower than 40.
    - wrong: The planet stays, because the Sun is better than the trial.
      why: A trial does not have to beat the Sun. It only has to beat its own planet.
