"""Fits samples from all over the family; none that converges may be less likely than the truth.

python -m validation.sweeps.fits [--fits 100000] [--seed 0]
"""

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterator

import numpy as np

import stablegof as sg

COLUMNS = 20  # samples from each law


def outcomes(rng: np.random.Generator, skewed: bool) -> Iterator[tuple[str, str]]:
    """For one random law and sample size: the outcome of each fit, and its description."""
    alpha = 2.0 if rng.random() < 0.05 else rng.uniform(0.2, 2)
    beta = float(np.clip(rng.uniform(-1.15, 1.15), -1, 1)) if skewed else 0.0
    n = int(10 * (100 if skewed else 300) ** rng.random())
    law = sg.levy_stable(alpha, beta)
    law.parameterization = "S1" if alpha < 0.75 else "S0"
    x = law.rvs((n, COLUMNS), random_state=rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sg.StableGofWarning)
        fit = sg.fit(x, beta=None if skewed else 0.0, parameterization=law.parameterization)
    shortfall = law.logpdf(x).sum(axis=0) - fit.loglik
    for k in range(COLUMNS):
        outcome = (
            "not converged" if not fit.converged[k] else "good" if shortfall[k] < 1e-7 else "below the truth"
        )
        yield (
            outcome,
            (
                f"n {n}, alpha {alpha:.3f}, beta {beta:.3f}: fitted {fit.alpha[k]:.3f}, {fit.beta[k]:.3f}, "
                f"scale {fit.scale[k]:.3g}, short by {shortfall[k]:.2g}"
            ),
        )


def sweep(fits: int, seed: int) -> Counter[str]:
    """A third have all four parameters free; the others are symmetric."""
    counts: Counter[str] = Counter()
    for k in range(fits // COLUMNS):
        for outcome, description in outcomes(np.random.default_rng([seed, k]), skewed=k % 3 == 0):
            counts[outcome] += 1
            if outcome != "good":
                print(f"{outcome} (law {k}): {description}", flush=True)
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fits", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0)
    result = sweep(**vars(parser.parse_args()))
    print(dict(result))
    sys.exit(result["below the truth"] > 0)
