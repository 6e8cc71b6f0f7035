"""What users call: fit, gof_test, the bootstrap and simulate, and their results."""
