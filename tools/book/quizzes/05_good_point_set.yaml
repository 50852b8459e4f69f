- question: One variable has the increment $s = -0.3$. What is point number 2, which is $\{2s\}$?
  options:
    - wrong: 0.7
      why: That is point number 1, which is $\{-0.3\}$.
    - right: 0.4
      why: $2s = -0.6$, and the whole number below it is −1. So the fractional part is $-0.6 - (-1) = 0.4$.
    - wrong: 0.6
      why: That only removes the minus sign. Subtract the whole number below −0.6, which is −1.
    - wrong: −0.6
      why: That is $2s$ itself. A fractional part is always between 0 and 1.

- question: A problem has $D = 3$ variables. Which number $p$ does Eq. 28 use?
  options:
    - right: 11
      why: $2D + 3 = 9$, which is not a prime. The next prime is 11.
    - wrong: 3
      why: That is the smallest prime that is at least $D$. It must be at least $2D + 3$.
    - wrong: 9
      why: That is $2D + 3$, but $p$ must be a prime, and $9 = 3 \times 3$.
    - wrong: 7
      why: That is the nearest prime below 9. The prime must be at least $2D + 3$.

- question: A rectangle with one corner at $(0, 0)$ covers 25% of the unit square. It contains 8 of 20 points. What do you know about the discrepancy of these points?
  options:
    - wrong: It is at most 0.15.
      why: The discrepancy is the largest difference, so it cannot be below this one.
    - wrong: It is exactly 0.40.
      why: That is the fraction of the points in the rectangle. Compare it with the rectangle's area.
    - wrong: It is exactly 0.15.
      why: This is only one rectangle. The discrepancy is the largest difference over all such rectangles.
    - right: It is at least 0.15.
      why: This rectangle gives $0.40 - 0.25 = 0.15$. The discrepancy is the largest such difference, and another rectangle may give more.

- question: You run KOA with the good point set 20 times on one problem, with 20 different seeds. What is the same in all runs?
  options:
    - wrong: The initial pattern, but not its place in the search space
      why: That needs a random shift, which Eq. 29 does not have.
    - wrong: Nothing, because each run has its own seed
      why: A seed changes only random numbers, and the good point set uses none.
    - right: The initial positions, but not the later moves
      why: Eq. 29 has no random number, but the moves do. So one lucky initial point helps every run.
    - wrong: The initial positions, and all the later moves
      why: The moves still use random numbers, so the runs differ after the initialisation.

- question: The good point set is very even with 500 points and 2 variables. Why can it be uneven with 30 points and 30 variables?
  options:
    - wrong: Some increments are above 1, so the points are outside the bounds.
      why: We keep only the fractional part, so every point is inside the bounds.
    - wrong: The increments become equal, so all points lie on the diagonal of the search space.
      why: Eq. 28 gives each variable a different increment.
    - right: Some increments are close to a whole number, so their coordinates change slowly.
      why: Only the fractional part matters. With the increment 1.9912, 30 points cover only about a quarter of the range.
    - wrong: Its random numbers form groups when there are only a few of them.
      why: That happens with random points. The good point set uses no random numbers.
