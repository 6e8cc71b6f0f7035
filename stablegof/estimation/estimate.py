"""From samples to the best of their local optima."""

from functools import partial

import numpy as np

from .._checks import MIN_ALPHA, Array
from ..density import forms
from . import eise, mle, start
from .model import ALPHA, BETA, LOC, LOG_SCALE, Model, Rows, Samples
from .optimiser import Solution, minimise

_THINNED = 2**13  # a larger sample is first fitted through this many of its order statistics
_FEW = 40  # with fewer points the objective often has several minima in alpha and beta
_MOST_HOPS = 20
_LIGHT_SIDE = 80  # with fewer points on the light side of loc, their count makes minima too
_CLUSTER = 24  # with fewer points under the peak of the density, each makes a minimum in loc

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


def _try_shapes(best: Solution, samples: Samples, rows: Rows) -> None:
    model = samples.model
    alphas = (0.85, 1.7) if model.alpha is None else (None,)
    betas = (-0.8, 0.8) if model.beta is None else (None,)
    if len(rows) and len(alphas) * len(betas) > 1:
        guesses = [start.first_guess(samples, rows, alpha, beta) for alpha in alphas for beta in betas]
        _challenge(best, samples, np.tile(rows, len(guesses)), np.concatenate(guesses))


def _try_gaussian(best: Solution, samples: Samples) -> None:
    """The likelihood can have one maximum at alpha = 2, where it has a closed form, and another inside."""
    least = 0 if samples.x.shape[1] < 4 * _FEW else 1.4
    rows = np.flatnonzero((best.theta[:, ALPHA] > least) & (best.theta[:, ALPHA] < 2))
    if not len(rows):
        return
    x = samples.x[rows]
    log_scale = np.log(x.var(axis=1) / 2) / 2
    better = log_scale + np.log(4 * np.pi * np.e) / 2 < best.value[rows]
    if better.any():
        theta = np.stack([x.mean(axis=1), log_scale, 2 + 0 * log_scale, 0 * log_scale], axis=-1)[better]
        _challenge(best, samples, rows[better], samples.constrain(rows[better], theta))


def _leave_gaussian(best: Solution, samples: Samples) -> None:
    """At alpha = 2 beta has no gradient, yet the way down may start at either end of its range."""
    shapes = [(1.95, -1.0), (1.95, 1.0)] * (samples.model.beta is None)
    shapes += [(1.6, 0.0)] * (samples.x.shape[1] < 4 * _FEW)
    if shapes and len(rows := np.flatnonzero(best.theta[:, ALPHA] == 2).repeat(len(shapes))):
        theta = best.theta[rows]
        theta[:, ALPHA:] = np.tile(shapes, (len(rows) // len(shapes), 1))
        _challenge(best, samples, rows, samples.constrain(rows, theta))


def _screen(samples: Samples, rows: Rows, theta: Array, count: int) -> tuple[Rows, Array]:
    """The three most likely of each row's `count` starts."""
    values = mle.objective(samples, rows, theta)[:, 0, 0].reshape(-1, count)
    chosen = (values.argsort(axis=1, kind="stable")[:, :3] + count * np.arange(len(values))[:, None]).ravel()
    return rows[chosen], theta[chosen]


def _try_light_end(best: Solution, samples: Samples) -> None:
    """Where a law is nearly one-sided, each count of points on its light side has a maximum of its own."""
    n, (_, _, alpha, beta) = samples.x.shape[1], best.theta.T
    rows = np.flatnonzero(
        (alpha < (1.2 if n < 10 * _FEW else 0.75)) & (abs(beta) > max(0.4, 1 - 2 * _LIGHT_SIDE / n))
    )
    if len(rows):
        count = min(n // 3, 16)
        _challenge(
            best, samples, *_screen(samples, *start.at_light_end(samples, rows, beta[rows], count), count)
        )


def _hop(best: Solution, samples: Samples, rows: Rows) -> Rows:
    """Tries the nearby data points as loc, where the peak of the density is too narrow to blend them."""
    n, theta = samples.x.shape[1], best.theta[rows]
    rank, cluster = np.empty((2, len(rows)), np.intp)
    width = np.exp(theta[:, LOG_SCALE] + (np.log(theta[:, ALPHA]) - 0.65) / theta[:, ALPHA])
    for i, (row, marks) in enumerate(
        zip(rows, theta[:, LOC, None] + width[:, None] * [-1, 0, 1], strict=True)
    ):
        low, rank[i], high = samples.x[row].searchsorted(marks)
        cluster[i] = high - low
    sparse = cluster < _CLUSTER
    rows, theta, rank, width = rows[sparse], theta[sparse], rank[sparse], width[sparse]
    if not len(rows):
        return rows
    size = min(2 * int(np.sqrt(n)) + 8, 128, n)
    ranks = np.clip(rank - size // 2, 0, n - size)[:, None] + np.arange(size)
    locs = samples.x[rows[:, None], ranks]
    loss = n * (mle.scan(samples, rows, theta, locs) - best.value[rows, None])
    padded = np.pad(loss, ((0, 0), (1, 1)), constant_values=np.inf)
    apart = abs(locs - theta[:, LOC, None]) > width[:, None] / 2
    dip = (loss <= np.minimum(padded[:, :-2], padded[:, 2:])) | (theta[:, ALPHA, None] < 0.35)
    loss = np.where(apart & dip & (loss < 3) | (loss < -1e-6), loss, np.inf)
    chosen = np.argsort(loss, axis=1, kind="stable")[:, :3]
    which, column = np.nonzero(np.take_along_axis(loss, chosen, axis=1) < np.inf)
    theta = theta[which]
    theta[:, LOC] = locs[which, chosen[which, column]]
    return _challenge(best, samples, rows[which], theta)


def _clustered_below(n: int, symmetric: bool) -> float:
    """Under this estimate of alpha, a cluster of points may hold a better minimum."""
    if n < _FEW:
        return 2 if n < _FEW / 2 else 1.3
    if symmetric:  # the median is near the peak, and `_hop` does the rest
        return 0
    return 0.75 if n < 10 * _FEW else 0.45


def _explore(samples: Samples) -> Solution:
    """From the quantile estimates, and from other starts wherever there may be other minima."""
    model, rows, n = samples.model, np.arange(len(samples.x)), samples.x.shape[1]
    best = _minimise(samples, rows, start.first_guess(samples, rows))
    two_sides = samples.pinned and model.parameterization == "S1"  # S1 cannot cross alpha = 1
    _try_shapes(best, samples, rows if n < _FEW or two_sides else rows[~best.converged])
    if model.estimator == "mle" and model.loc is None and forms.is_natural_s1(model.alpha or 0):
        peaked = rows[(best.theta[:, ALPHA] < _clustered_below(n, model.symmetric)) | ~best.converged]
        if len(peaked):
            count = n // 2 if n < _FEW else 1
            _challenge(best, samples, *_screen(samples, *start.at_clusters(samples, peaked, count), count))
        if model.beta is None:
            _try_light_end(best, samples)
    if model.alpha is None:
        if model.estimator == "mle":
            _try_gaussian(best, samples)
        _leave_gaussian(best, samples)
    return best


def _refine(samples: Samples) -> Solution:
    """For a large sample, from the fit to an even selection of its order statistics."""
    model, (count, n) = samples.model, samples.x.shape
    rows, ranks = np.arange(count), (2 * np.arange(_THINNED) + 1) * n // (2 * _THINNED)
    if abs(model.beta or 0) == 1:  # the extreme point decides where a light tail can be
        ranks[[0, -1]] = 0, n - 1
    theta = _explore(samples.but(x=samples.x[:, ranks].copy())).theta
    theta = np.clip(theta, [-np.inf, -np.inf, 0, -0.999], [np.inf, np.inf, 1.9999, 0.999])  # likewise
    best = _minimise(samples, rows, samples.constrain(rows, theta))
    if len(failed := rows[~best.converged]):
        _challenge(best, samples, failed, start.first_guess(samples, failed))
    return best


def _search(samples: Samples, guess: Model | None) -> Solution:
    model, rows = samples.model, np.arange(len(samples.x))
    best = _refine(samples) if samples.x.shape[1] > 4 * _THINNED else _explore(samples)
    if guess is not None:
        _challenge(
            best, samples, rows, samples.constrain(rows, start.first_guess(samples.but(model=guess), rows))
        )
    if model.estimator == "mle" and model.loc is None:
        rows = rows[(best.theta[:, ALPHA] < 1) | (model.scale is not None)]
        for _ in range(_MOST_HOPS):
            if len(rows):
                rows = _hop(best, samples, rows)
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
