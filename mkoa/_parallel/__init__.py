"""Workers: their pools, how code is sent to them, and how their random numbers are seeded."""
