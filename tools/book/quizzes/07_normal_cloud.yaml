- question: A cloud has $Ex = 10$, $En = 2$ and $He = 0.5$. The normal numbers are $z_1 = 2$ and $z_2 = -1$. Where is the drop?
  options:
    - wrong: 13
      why: That exchanges the two numbers. $z_1$ chooses the width, and $z_2$ chooses the point.
    - wrong: 9
      why: That adds $He\,z_1$ to the position. It must be added to the width.
    - right: 7
      why: The width is $2 + 0.5 \times 2 = 3$. So the drop is $10 + 3 \times (-1)$.
    - wrong: 8
      why: That uses $En$ as the width. First change the width by $He\,z_1$.

- question: What is a normal cloud with $He = 0$ and $En = 1$?
  options:
    - right: An ordinary normal distribution
      why: Every drop then has the same width, $En$. Only $He$ makes the width random.
    - wrong: A uniform distribution around the centre
      why: The point is still chosen with a normal number, $z_2$.
    - wrong: A single point at the centre
      why: That needs $En = 0$ too. With $He = 0$, the width is constant, but it is not zero.
    - wrong: A distribution with very heavy tails
      why: Heavy tails come from a width that varies, so they need a large $He$.

- question: The Sun is on a smooth slope, and the cloud is very narrow. What do you expect from its drops?
  options:
    - wrong: Almost all are better, each by a tiny amount.
      why: The direction of a drop is random, so about half of them go up the slope.
    - right: About half are better, each by a tiny amount.
      why: Half of all directions go down, but a very short step gains very little.
    - wrong: Very few are better, each by a large amount.
      why: That is more like a wide cloud. A short step cannot change the fitness much.
    - wrong: None is better, because the Sun is the best point.
      why: The Sun is only the best point that we know. On a slope, better points are very near.

- question: There are $N = 30$ planets and $D = 10$ variables. How many evaluations does MKOA's cloud add to each iteration?
  options:
    - wrong: 0
      why: The drop must be evaluated, so that we can compare it with the Sun.
    - right: 1
      why: It makes one drop around the Sun, and evaluates it once.
    - wrong: 30
      why: Only the Sun gets a drop. The other planets do not.
    - wrong: 10
      why: The 10 numbers are the coordinates of a single point, which needs one evaluation.

- question: How does MKOA decide whether a drop replaces the Sun, in this course?
  options:
    - wrong: It checks whether the drop is within $En$ of the Sun.
      why: $En$ only sets the typical distance. A distant drop is accepted too, if it is better.
    - wrong: It checks whether the drop beats the worst planet.
      why: The drop replaces the Sun, so it must be better than the Sun.
    - wrong: It checks whether the drop has a high certainty degree.
      why: The optimiser never uses the certainty degree. We need it only to draw the cloud.
    - right: It checks whether the drop has a lower fitness.
      why: This is greedy selection. The paper does not describe this step, so we use the same rule as in the rest of KOA.
