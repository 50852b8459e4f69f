- question: A planet is at $(6, 9)$, the Sun is at $(0, 0)$, and the second best planet is at $(6, 0)$. What is the planet's elite centre (Eq. 38)?
  options:
    - wrong: $(6, 4.5)$
      why: That divides the sum by 2. The sum has three points.
    - right: $(4, 3)$
      why: The three points add up to $(12, 9)$, and we divide by 3.
    - wrong: $(3, 4.5)$
      why: That is the mean of the planet and the Sun. It leaves out the second best planet.
    - wrong: $(3, 0)$
      why: That is the mean of only the two best planets. The planet itself is the third point.

- question: What do the elite centres of all planets look like together?
  options:
    - wrong: A larger copy of the population, around the Sun
      why: Each planet counts for only a third of its centre, so the distances shrink.
    - wrong: A single point, which is exactly between the two best planets
      why: Each elite centre also contains its own planet, so the centres differ.
    - wrong: A straight line that leads from the Sun to the second best planet
      why: Each centre lies inside the triangle of its planet and the two best planets.
    - right: A smaller copy of the population, near the two best planets
      why: Two of the three points are the same for all planets. So the copy is three times smaller.

- question: With a new strategy, the diversity in the middle of a run is much lower than KOA's. What does this show?
  options:
    - right: The strategy exploits more than KOA.
      why: A low diversity means that the planets have come together, and search a small region.
    - wrong: The strategy uses fewer evaluations than KOA.
      why: The diversity says nothing about the number of evaluations.
    - wrong: The strategy explores more than KOA.
      why: Exploration keeps the planets far apart, so the diversity would be higher.
    - wrong: The strategy ends with a lower error than KOA.
      why: Diversity measures distances, and not fitness. The planets can come together in a poor local minimum.

- question: The Sun and the second best planet are in two different minima, with a hill between them. What can go wrong?
  options:
    - right: Many elite centres can be on the hill.
      why: The mean of two good points is not always a good point.
    - wrong: The strategy ignores the second best planet.
      why: Eq. 38 always uses both planets, however far apart they are.
    - wrong: Many elite centres can be outside the bounds.
      why: The mean of three points inside the bounds is also inside the bounds.
    - wrong: The Sun must move to the hill, and gets worse.
      why: Greedy selection rejects a worse trial, so the Sun never gets worse.

- question: What does MKOA change in KOA's distance move (Eq. 37)?
  options:
    - wrong: The second best planet replaces the random planet $X_b$.
      why: $X_b$ is still a random planet in Eq. 37.
    - wrong: It evaluates the centre first, and uses it only if it is better.
      why: The centre is never evaluated on its own. The strategy needs no extra evaluations.
    - right: The second best planet replaces the random planet $X_a$.
      why: This turns the centre $C$ into the elite centre $X_m$. Everything else stays the same.
    - wrong: It removes the mask, so that every coordinate changes.
      why: Eq. 37 still has the mask $U_1$.
