"""The parametric bootstrap of the pivot: D over its asymptotic 5% point at the sample's own estimates.

The law of D itself moves so much with alpha that bootstrapping it is worse than not bootstrapping at all.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._checks import Array
from ..density import forms, functions
from ..estimation.model import Model
from ..theory.tables import upper_points
from .batch import Batch, analyse
from .parallel import Workers, batch_size, run, seeded_batches


def pivot_scale(alpha: Array, beta: Array, model: Model, kappa: float) -> Array:
    return upper_points(0.05, alpha, beta, kappa, model.estimator, model.free)


def _refit(
    model: Model, kappa: float, n: int, alpha: float, beta: float, task: tuple[np.random.SeedSequence, int]
) -> Batch:
    seed, count = task
    draws = functions.sample(np.random.default_rng(seed), (count, n), alpha, beta, forms.is_natural_s1(alpha))
    draws.sort()
    return analyse(model, kappa, draws)


def replicate_pivots(
    model: Model,
    kappa: float,
    n: int,
    alpha: float,
    beta: float,
    total: int,
    rng: np.random.Generator,
    workers: Workers,
    advance: Callable[[int], object],
) -> Array:
    """Sorted. A replicate whose fit fails is infinite, so it can only raise the p-value."""
    pivots, done = np.empty(total), 0
    tasks = seeded_batches(rng, total, batch_size(n, model))
    for batch in run(partial(_refit, model, kappa, n, alpha, beta), tasks, workers):
        good, part = batch.converged, pivots[done : done + len(batch.n)]
        part[:] = np.inf
        part[good] = batch.statistic[good] / pivot_scale(batch.alpha[good], batch.beta[good], model, kappa)
        done += len(part)
        advance(len(part))
    pivots.sort()
    return pivots
