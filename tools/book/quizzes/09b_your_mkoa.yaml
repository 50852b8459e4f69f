- question: An optimiser is written as a generator. What does the line `fitness = yield points` do?
  options:
    - wrong: It stores a copy of the points under the name `fitness`.
      why: The value of `yield` is what the caller sends back, and not what the generator gave.
    - wrong: It gives the points to the caller, and ends the optimiser.
      why: '`return` would end it. After `yield`, a generator continues from the same place.'
    - right: It gives the points to the caller, and waits for their fitness.
      why: The generator pauses there. It continues when the caller sends the fitness values.
    - wrong: It calls the objective function on the points, and stores the result.
      why: The generator has no objective function. Its caller evaluates the points.

- question: You run your generator with `mkoa.minimize` and a budget of 5,000 evaluations. What stops the run at this budget?
  options:
    - right: The package, which counts the points that it evaluates
      why: The generator only proposes points. So it needs no code for the budget.
    - wrong: You do, by choosing a number of iterations that fits
      why: The package stops at exactly the budget, whatever an iteration costs.
    - wrong: The objective function, which refuses further points
      why: The objective function only computes a fitness. It does not know the budget.
    - wrong: The generator, which must count the points that it yields
      why: The generator does not have to count. The package does that for every optimiser.

- question: Why can your generator not simply call `oppose(f, planets, fitness)` from lesson 6?
  options:
    - wrong: A generator may yield only once in each iteration.
      why: It may yield any number of times. MKOA yields the opposites, the trials and the drop.
    - right: '`oppose` calls `f`, and the generator has no `f`.'
      why: Every evaluation must become a `yield`, so that the package can evaluate the points and count them.
    - wrong: A generator cannot call any ordinary function.
      why: It can. For example, it calls `keep_better`, which evaluates nothing.
    - wrong: The package applies opposition to every generator itself.
      why: The package only evaluates the points that the generator proposes.

- question: Your MKOA should use $N + T\,(2N + 1)$ evaluations, but it uses $N + T\,(N + 1)$. Which strategy is probably missing?
  options:
    - wrong: The new exploration strategy
      why: It changes how the trials are made, but not how many there are.
    - wrong: The normal cloud
      why: The cloud costs one evaluation in each iteration, and that one is there.
    - wrong: The good point set
      why: It replaces the random initial population, so it does not change the count.
    - right: Dynamic opposition
      why: The run has $N$ evaluations too few in each iteration. That is the cost of the opposites.

- question: The drop is a single point, with shape $(D,)$. How does your generator get its fitness?
  options:
    - wrong: '`(fitness,) = yield from drop[None]`'
      why: '`yield from` is for calling another generator. Use a plain `yield` for a table of points.'
    - wrong: '`(fitness,) = f(drop[None])`'
      why: The generator has no `f`. It must yield the points.
    - right: '`(fitness,) = yield drop[None]`'
      why: A generator must always yield a table. `drop[None]` is a table with one row, and the answer has one value.
    - wrong: '`fitness = yield drop`'
      why: That yields a single point. The package always expects a table of points.
