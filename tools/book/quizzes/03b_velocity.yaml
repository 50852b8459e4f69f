- question: Late in a run, the planets are very close together. For a planet other than the Sun, which part of the orbit move can still be as large as at the beginning?
  options:
    - right: The kick
      why: The kick is built from the bounds, which do not change. So it never shrinks.
    - wrong: The pull
      why: The pull is a multiple of the distance to the Sun, which is now small.
    - wrong: The step in the direction *across*
      why: This direction is the difference between two planets, which is now small.
    - wrong: The step in the direction *towards*
      why: This direction leads to another planet, which is now close.

- question: A planet has $\bar R_i = 0.25$, and the bounds are −10 and 10. In one coordinate, $\sigma = 1$, $U_1 = 1$, and the random number of the kick is 0.4. How large is the kick (Eq. 12)?
  options:
    - wrong: 2
      why: That multiplies by $\bar R_i$. The factor is $1 - \bar R_i$, so nearer planets get larger kicks.
    - wrong: 8
      why: That leaves out the factor $1 - \bar R_i$.
    - right: 6
      why: The planet is near, so the kick is $(1 - 0.25) \times 0.4 \times 20$.
    - wrong: 3
      why: That uses only the upper bound. The kick uses the whole width, $ub - lb = 20$.

- question: We move a problem and all its planets by 100 in every coordinate. The random numbers stay the same. Which direction of the velocity can change?
  options:
    - wrong: '*Towards*, which is $X_a - X_i$'
      why: This is a difference between two planets, so the 100 cancels.
    - wrong: None of the three directions
      why: That is what we want from a search. But *away* multiplies only one of its two planets by $2r$, so the 100 does not cancel.
    - wrong: '*Across*, which is $X_a - X_b$'
      why: Both planets move by 100, so their difference stays the same.
    - right: '*Away*, which is $2 r X_i - X_b$'
      why: It changes by $(2r - 1) \times 100$. So this direction depends on where the origin is.

- question: In both masks $U$ and $U_1$, half of all entries are 1 on average. How do the two masks differ?
  options:
    - wrong: A planet's $U_1$ is a single 0 or 1, which all its coordinates use.
      why: That describes $U_2$. The mask $U_1$ has one entry for each coordinate.
    - right: The number of ones varies more between planets in $U_1$.
      why: Each planet draws one threshold for $U_1$. A high threshold gives many ones, and a low threshold gives few.
    - wrong: A planet's $U_1$ has more ones when the planet is near the Sun.
      why: The threshold is a random number. It does not depend on the distance.
    - wrong: A planet's $U_1$ is 1 exactly in those coordinates where its $U$ is 0.
      why: That describes $1 - U$. The mask $U_1$ has its own random numbers.

- question: In this lesson's short runs, the search is worse with the kicks than without them. Why?
  options:
    - wrong: Kicks bring the planets together in a poor local minimum.
      why: Kicks are long jumps. Their purpose is to leave a local minimum.
    - wrong: Kicks soon become too short to find anything new.
      why: A kick is built from the bounds, so it never shrinks.
    - right: Most kicks fail, and each failed kick uses an evaluation.
      why: With many variables, a long random jump almost never lands at a good point. That evaluation cannot be used for another move.
    - wrong: Kicks move good planets to worse points, so progress is lost.
      why: Greedy selection rejects a worse trial, so the planet stays where it is.
