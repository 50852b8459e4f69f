"""Many runs, and the store that keeps them. It offers `mkoa.experiment` and `mkoa.read_store`."""
