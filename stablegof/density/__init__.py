"""The stable law as plain functions: tails, quantiles, score, information, and the two forms."""
