"""Fair tests of optimisers: equal budgets, bias, what each strategy buys, and sensitivity."""
