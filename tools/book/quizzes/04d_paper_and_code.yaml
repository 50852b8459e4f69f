- question: The kick contains a random sign $\sigma$. Suppose that Eq. 20 multiplies the velocity by the same $\sigma$. What happens to the kicks of a planet near the Sun?
  options:
    - right: They all go towards the upper bounds.
      why: $\sigma \times \sigma = 1$ for both signs, and the rest of this kick is never negative.
    - wrong: They all go towards the Sun.
      why: The kick is built from the bounds. Its direction does not depend on the Sun.
    - wrong: They all become zero.
      why: The two signs are multiplied, not subtracted. Their product is 1.
    - wrong: Half of them go up, and half go down.
      why: That is true if the two signs are drawn independently.

- question: The program of KOA's authors overwrites $\mu$ with the random factor $M$. What does this do late in a run?
  options:
    - wrong: Nothing changes, because $\mu$ is already tiny.
      why: That is when the bug matters most, because a much larger number replaces a tiny number.
    - wrong: Most speeds become zero, so the planets stop.
      why: $M$ is much larger than $\mu$, so the speeds become larger.
    - right: Most speeds stay large, instead of decreasing.
      why: $M$ is 0.75 on average during the whole run, but the true $\mu$ becomes tiny. So the speed no longer works as a schedule.
    - wrong: The kicks become longer than the search space.
      why: The speed multiplies only the step. The kicks do not contain it.

- question: In Eq. 14, a bug replaces $\mu = 0.0001$ by $M = 1$. The semi-major axis $a_i$ and all other numbers stay the same. How many times larger is the speed?
  options:
    - wrong: About 22
      why: That is the cube root, which belongs to the axis in Eq. 19. Eq. 14 has a square root.
    - wrong: 10,000
      why: The number itself is 10,000 times larger, but Eq. 14 takes its square root.
    - wrong: 5,000
      why: The power $1/2$ means a square root, and not a half.
    - right: 100
      why: The speed is proportional to the square root of this number, and $\sqrt{10000} = 100$.

- question: A paper and its program differ in eight places. How can you find out whether one of these differences matters?
  options:
    - wrong: Change only that place, and compare one run with the same seed.
      why: One pair of runs can differ by chance.
    - right: Change only that place, and compare many runs at equal budgets.
      why: Only an experiment shows which differences matter. With one change, you know the cause of the result.
    - wrong: Compare the paper's version with the program, over many runs.
      why: That measures all eight differences together, so it cannot tell you which one matters.
    - wrong: Count the equations that are changed by this difference.
      why: A difference that looks small, such as one reused variable name, can matter most.

- question: Suppose that the package's default interpretation agrees with the paper's tables. What does this tell you?
  options:
    - wrong: This interpretation has no bugs, because it gives the published results.
      why: It includes the bug that overwrites $\mu$. Published results can come from a program with a bug.
    - wrong: The paper's authors certainly used exactly this program.
      why: Agreement is evidence, but other programs could agree with the tables too.
    - right: The paper's authors may have used such a program, but that is not proved.
      why: Different programs can give similar results. So always say which interpretation you ran.
    - wrong: This interpretation follows the paper's equations exactly.
      why: The default follows the program of KOA's authors, which differs from the paper's equations.
