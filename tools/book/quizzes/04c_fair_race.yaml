- question: The budget is 1,000 evaluations. An optimiser uses 20 for its initial population, and 40 in each iteration. How many whole iterations can it make?
  options:
    - wrong: 25
      why: That needs 1,020 evaluations, because the initial population counts too.
    - wrong: 16
      why: That pays for the initial population in every iteration. It is evaluated only once.
    - right: 24
      why: After the initial population, 980 evaluations are left. That is enough for 24 iterations, but not for 25.
    - wrong: 49
      why: That assumes 20 evaluations in each iteration. An iteration can cost more than the population size.

- question: A test of optimiser A against optimiser B gives $p = 0.01$. What does this mean?
  options:
    - wrong: The median errors of the two optimisers differ by about 1% of the larger one.
      why: A p-value does not tell you how large the difference is.
    - wrong: One optimiser has the lower error in 99% of all pairs of runs.
      why: That would be an effect size. A small p-value is possible with a small effect.
    - wrong: The probability that the two optimisers are really equally good is only 1%.
      why: The test assumes that they are equally good. It cannot give the probability of that assumption.
    - right: Two equally good optimisers give a difference at least this large in 1% of tests.
      why: The p-value says how often chance alone gives a difference at least as large as the real one.

- question: Our two runs have the errors 1 and 4. Their two runs have the errors 2 and 5. What is our Vargha–Delaney effect size?
  options:
    - wrong: 1
      why: That compares only the first runs, and then the second runs. Compare each of our runs with each of theirs.
    - right: 0.75
      why: There are four pairs. We have the lower error in three of them, and lose only with 4 against 2.
    - wrong: −1
      why: That is the difference between the medians. The effect size is a probability, between 0 and 1.
    - wrong: 0.25
      why: That is the fraction of pairs in which our error is higher. A lower error is a win.

- question: You compare two optimisers with five runs each, and get $p = 0.4$. What can you conclude?
  options:
    - wrong: Any real difference must be small.
      why: With so few runs, even a large difference can give a large p-value.
    - wrong: One optimiser wins 40% of the time.
      why: That would be an effect size, which is a different number.
    - wrong: The two optimisers are equally good.
      why: A large p-value does not prove that. Five runs can miss a real difference.
    - right: These runs do not show a difference.
      why: There may still be a difference. More runs could show it.

- question: Two optimisers are really equally good. You test them on 40 problems. A difference is significant if $p < 0.05$. About how many significant differences should you expect?
  options:
    - right: 2
      why: Each test gives a false positive with a probability of about 5%, and 5% of 40 is 2.
    - wrong: 20
      why: Each optimiser has the better median on about 20 problems. But few of those differences are significant.
    - wrong: 0
      why: Chance alone sometimes gives a small p-value. Such a result is a false positive.
    - wrong: 38
      why: That is the expected number of tests that are not significant.
