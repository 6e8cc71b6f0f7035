"""Goodness-of-fit tests for stable laws, and a fast, accurate stable distribution."""
