- question: MKOA runs with $N = 10$ planets for $T = 100$ iterations. How many evaluations does it use?
  options:
    - wrong: 2,010
      why: That leaves out the cloud, which costs one evaluation in each iteration.
    - wrong: 3,010
      why: That gives every planet a drop. Only the Sun gets one.
    - right: 2,110
      why: It uses 10 at the beginning. Each iteration evaluates 10 opposites, 10 trials and one drop.
    - wrong: 1,010
      why: That is the cost of KOA. MKOA also evaluates the opposites and the drop.

- question: In which order does one iteration of MKOA make its steps?
  options:
    - wrong: The moves, opposition, the cloud
      why: Opposition comes first. It can replace the two best planets, which the moves then use.
    - right: Opposition, the moves, the cloud
      why: The moves use the two best planets after opposition. The cloud uses the Sun after the moves.
    - wrong: The good point set, the moves, the cloud
      why: The good point set is used only once, before the first iteration.
    - wrong: The cloud, opposition, the moves
      why: The cloud comes last, so that it uses the Sun as it is after the moves.

- question: Which two of MKOA's strategies need no extra evaluations?
  options:
    - right: The good point set and the new exploration strategy
      why: They only change where the initial planets and the trials are. KOA evaluates those points too.
    - wrong: The good point set and dynamic opposition
      why: Opposition evaluates $N$ opposites in each iteration.
    - wrong: The normal cloud and the new exploration strategy
      why: The cloud is cheap, but its drop costs one evaluation in each iteration.
    - wrong: The normal cloud and dynamic opposition
      why: These are the two strategies that make extra points, and each of those points is evaluated.

- question: One step of an optimiser finds 30% of all improvement. What happens to the final error if you remove this step, and keep the budget?
  options:
    - right: You cannot know until you try it.
      why: The other steps get its evaluations, and may find the same improvements. Only an ablation study shows what a step causes.
    - wrong: It becomes about 30% larger.
      why: The steps depend on each other, so you cannot simply subtract one step's part.
    - wrong: It becomes larger, by an unknown amount.
      why: It can also become smaller, because the saved evaluations allow more iterations.
    - wrong: It stays the same, as the budget is the same.
      why: Equal budgets make the comparison fair. They do not make the results equal.

- question: KOA makes 500 iterations with 30 planets. How many whole iterations can MKOA make with the same budget?
  options:
    - wrong: 125
      why: That assumes that four strategies cost four times as much. An iteration costs $2N + 1$.
    - wrong: 500
      why: That gives MKOA about twice as many evaluations as KOA.
    - wrong: 483
      why: That counts the trials and the drop, but not the 30 opposites.
    - right: 245
      why: KOA's iterations use 15,000 evaluations. One iteration of MKOA uses 61, so 245 whole iterations are possible.
