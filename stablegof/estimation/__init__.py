"""Samples in, estimates out: starting values, the optimiser, MLE and EISE."""
