- question: Three planets have fitness 10, 20 and 50. What is the mass $m_i$ of the planet with fitness 20 (Eq. 8)?
  options:
    - wrong: $3/4$
      why: That divides by the largest advantage, which gives the normalised mass. Eq. 8 divides by the sum of the advantages.
    - wrong: $1/5$
      why: That measures the difference from the best planet. The advantage is the difference from the worst planet.
    - right: $3/7$
      why: The advantages are 40, 30 and 0. Their sum is 70, so the mass is $30/70$.
    - wrong: $1/4$
      why: That is the fitness divided by the sum of all fitness values. It would make the worst planet the heaviest.

- question: Every planet moves to one tenth of its distance from the Sun. What happens to the normalised distances $\bar R_i$?
  options:
    - wrong: They become ten times smaller.
      why: That is true for the distances $R_i$. In Eq. 6, the factor cancels.
    - wrong: They become ten times larger.
      why: The denominator of Eq. 6 becomes ten times smaller, but so does the numerator.
    - wrong: They all become 0.
      why: Only a planet at the Sun has $\bar R_i = 0$. The furthest planet has 1.
    - right: They stay the same.
      why: Eq. 6 divides by the range of the distances, which also becomes ten times smaller. The furthest planet still has $\bar R_i = 1$.

- question: The strength of gravity is $\mu(t) = \mu_0 \exp(-\gamma\,t/T)$. What happens to $\mu$ if you double $\gamma$?
  options:
    - right: It begins at the same value, and decreases faster.
      why: At $t = 0$ the exponential is 1, so $\mu = \mu_0$. The setting $\gamma$ only controls how fast it decreases.
    - wrong: It is half as large at every moment of the run.
      why: $\gamma$ is in the exponent, so it is not a simple factor. At $t = 0$ it changes nothing.
    - wrong: It begins at twice the value, and decreases at the same rate.
      why: That happens if you double $\mu_0$.
    - wrong: It begins at the same value, and decreases more slowly.
      why: The exponent is negative, so a larger $\gamma$ makes $\mu$ smaller.

- question: A planet is at $(6, 8)$, and the Sun is at $(2, 0)$. The force is $F_i = 0.25$, and the mask is $U = (1, 0)$. Where does the pull put the trial?
  options:
    - wrong: $(7, 8)$
      why: That moves away from the Sun. The direction is $X_s - X_i$.
    - right: $(5, 8)$
      why: The first coordinate moves a quarter of the way from 6 to 2. The second has $U = 0$, so it stays.
    - wrong: $(6, 6)$
      why: That keeps the coordinate with a 1, as the mask $U_1$ of lesson 1 does. In $U$, a 1 means that the coordinate is pulled.
    - wrong: $(5, 6)$
      why: That pulls both coordinates. Only a coordinate with $U = 1$ moves.

- question: The search with gravity beats the search of lesson 1. But it is about as good without Newton's term. What can you conclude for these problems?
  options:
    - wrong: The gain comes from giving a larger mass to the better planets.
      why: The masses appear only in Newton's term, and the gain remains without that term.
    - wrong: The gain comes from making more evaluations in each iteration of the run.
      why: All these searches make $N$ evaluations in each iteration.
    - right: The gain comes from moving a random fraction of the way to the Sun.
      why: Without Newton's term, the force is only the random number $r$. This simple pull is enough to give the gain.
    - wrong: The gain comes from making gravity weaker during the run.
      why: $\mu$ only multiplies Newton's term, and the gain remains without that term.
