"""From samples to the best of their local optima."""

from functools import partial

import numpy as np

from .._checks import MIN_ALPHA, Array
from . import eise, mle, rivals, start
from .model import ALPHA, BETA, LOC, Model, Rows, Samples
from .optimiser import Solution, minimise

_THINNED = 2**13  # a larger sample is first fitted through this many of its order statistics
_MOST_HOPS = 20

NOT_CONVERGED = (
    "The fit did not converge, so its estimates, and any p-value from them, cannot be trusted. Tied values "
    "or very few points can leave the likelihood without a maximum: remove the ties, or fix alpha."
)


def _minimise(samples: Samples, rows: Rows, theta: Array) -> Solution:
    estimator = samples.model.estimator
    objective = mle.objective if estimator == "mle" else partial(eise.objective, estimator)
    return minimise(partial(objective, samples), samples, rows, theta)


def _challenge(best: Solution, samples: Samples, rows: Rows, theta: Array) -> Rows:
    """Tries more starts, and returns the rows that they improved. A minimum beats a slide that never ends."""
    if not len(rows):
        return rows
    new = _minimise(samples, rows, theta)
    order = np.lexsort((new.value, ~new.converged, rows))
    order = order[np.unique(rows[order], return_index=True)[1]]
    rows, value, converged = rows[order], new.value[order], new.converged[order]
    wins = np.where(best.converged[rows], converged & (value < best.value[rows] - 1e-9), converged)
    wins |= ~np.isfinite(best.value[rows]) & np.isfinite(value)
    rows, order = rows[wins], order[wins]
    best.theta[rows], best.value[rows], best.converged[rows] = new.theta[order], value[wins], converged[wins]
    return rows


def _explore(samples: Samples) -> Solution:
    """From the quantile estimates, and from other starts wherever there may be other minima."""
    rows = np.arange(len(samples.x))
    best = _minimise(samples, rows, start.first_guess(samples, rows))
    for rival in rivals.for_model(samples.model):
        _challenge(best, samples, *rival(samples, best))
    return best


def _refine(samples: Samples) -> Solution:
    """For a large sample, from the fit to an even selection of its order statistics."""
    model, (count, n) = samples.model, samples.x.shape
    rows, ranks = np.arange(count), (2 * np.arange(_THINNED) + 1) * n // (2 * _THINNED)
    if abs(model.beta or 0) == 1:  # the extreme point decides where a light tail can be
        ranks[[0, -1]] = 0, n - 1
    thinned = _explore(samples.but(x=samples.x[:, ranks].copy()))
    theta = np.clip(thinned.theta, [-np.inf, -np.inf, 0, -0.999], [np.inf, np.inf, 1.9999, 0.999])  # likewise
    best = _minimise(samples, rows, samples.constrain(rows, theta))
    if len(failed := rows[thinned.converged & ~best.converged]):
        _challenge(best, samples, failed, start.first_guess(samples, failed))
    return best


def _search(samples: Samples, guess: Model | None) -> Solution:
    model, rows = samples.model, np.arange(len(samples.x))
    best = _refine(samples) if samples.x.shape[1] > 4 * _THINNED else _explore(samples)
    if guess is not None:
        theta = start.first_guess(samples.but(model=guess), rows)
        _challenge(best, samples, rows, samples.constrain(rows, theta))
    if model.estimator == "mle" and model.loc is None:
        rows = rows[best.converged & ((best.theta[:, ALPHA] < 1) | (model.scale is not None))]
        for _ in range(_MOST_HOPS):
            if len(rows):
                rows = _challenge(best, samples, *rivals.neighbours(samples, best, rows))
    return best


@np.errstate(all="ignore")
def estimate(samples: Samples, guess: Model | None = None) -> Solution:
    """The estimates for every sample, and the objective there. The numbers in `guess` make one more start."""
    model, n = samples.model, samples.x.shape[1]
    if model.estimator == "mle" and model.alpha is None and 2 / n > MIN_ALPHA:
        # Below alpha = 1 / (n - 1) the likelihood is unbounded, by a spike on any one point. The search keeps
        # clear of that; a fit that is best at its fence has converged only if a maximum lies beyond.
        best = _search(samples.but(lower=np.array([-np.inf, -np.inf, 2 / n, -1])), guess)
        fenced = np.flatnonzero(best.theta[:, ALPHA] == 2 / n)
        best.converged[fenced] = False
        _challenge(best, samples, fenced, best.theta[fenced])
    else:
        best = _search(samples, guess)
    if model.beta is None:
        best.theta[best.theta[:, ALPHA] == 2, BETA] = 0
    return best


@np.errstate(all="ignore")
def log_likelihood(samples: Samples, solution: Solution) -> Array:
    """In the units of the data."""
    rows, mean = np.arange(len(samples.x)), solution.value
    if samples.model.estimator != "mle":
        mean = mle.scan(samples, rows, solution.theta, solution.theta[:, LOC, None].copy())[:, 0]
    return -samples.x.shape[1] * (mean + np.log(samples.unit))
