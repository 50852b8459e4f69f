- question: Why does the orbit move have a velocity, and not only a pull towards the Sun?
  options:
    - right: With only a pull, the planets can come together too early.
      why: This is premature convergence. The velocity adds exploration to the pull's exploitation.
    - wrong: The velocity points in the direction in which the fitness decreases.
      why: A black box gives no such direction. The velocity uses a random planet.
    - wrong: The velocity keeps each planet on an ellipse around the Sun.
      why: KOA uses some formulas from astronomy, but its planets do not move on ellipses.
    - wrong: With only a pull, a planet can never pass the Sun.
      why: A pull with a strength above 1 does pass the Sun.

- question: During a run, $\mu$ decreases, and the orbits become smaller. What happens to the speed $\kappa$ of a planet that stays far from the Sun?
  options:
    - wrong: It stays the same, because the two effects cancel.
      why: They cancel only in part. The axis shrinks like the cube root of $\mu$, which is much slower than $\mu$ itself.
    - right: It decreases, so it works like a schedule.
      why: The decrease of $\mu$ has a larger effect than the smaller axis. So steps are long early in the run, and short later.
    - wrong: It becomes negative, so the planet moves backwards.
      why: Eq. 14 has an absolute value, so the speed is never negative. The sign $\sigma$ chooses the direction.
    - wrong: It increases, because a smaller orbit is faster.
      why: A smaller axis alone would increase the speed. But Eq. 14 also multiplies by $\mu$, which decreases much faster.

- question: A planet is at $(2, 6)$, and the random planet $X_a$ is at $(10, 2)$. With $r = 0.5$ and $\kappa = 0.5$, what is the simple velocity of this lesson?
  options:
    - wrong: $(-2, 1)$
      why: That uses $X_i - X_a$, which points away from the random planet.
    - wrong: $(4, 5)$
      why: That is the position plus the velocity. The velocity is only the change.
    - wrong: $(4, -2)$
      why: That uses only one of the two factors. Multiply by both $r$ and $\kappa$.
    - right: $(2, -1)$
      why: The velocity is $r\,\kappa\,(X_a - X_i) = 0.25 \times (8, -4)$.

- question: A planet is at $(4, 4)$, and the Sun is at $(0, 0)$. Let $V_i = (1, 2)$, $\sigma = -1$ and $U = (1, 0)$. The strength of the pull is 0.5. What is the trial (Eq. 20)?
  options:
    - wrong: $(5, 2)$
      why: That applies the sign to the pull too. In Eq. 20, $\sigma$ multiplies only the velocity.
    - wrong: $(3, 6)$
      why: That leaves out the sign. With $\sigma = -1$, the planet follows its velocity backwards.
    - right: $(1, 2)$
      why: The velocity adds $(-1, -2)$. The pull adds $(-2, 0)$, because the mask selects only the first coordinate.
    - wrong: $(1, 4)$
      why: That applies the mask to the velocity too. In Eq. 20, $U$ multiplies only the pull.

- question: Why does the mask $U$ let the pull change only some of the coordinates?
  options:
    - right: Many coordinates of a good point are already almost right.
      why: A move that changes all of them will probably make the point worse.
    - wrong: The mask keeps the trial inside the bounds.
      why: The mask does not depend on the bounds, and a trial can still land outside them.
    - wrong: The mask selects the coordinates that are furthest from the Sun.
      why: The mask is random. It does not depend on any position.
    - wrong: An evaluation costs less if fewer coordinates have changed.
      why: Each trial costs one evaluation, however many coordinates have changed.
