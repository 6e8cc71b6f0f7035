"""Where a better optimum may lie than the one in hand.

Each function stands for one way in which the objective has several minima. It gives starts for the samples
that may suffer from it, and the row of each start.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._checks import Array
from ..density import forms
from . import mle, start
from .model import ALPHA, LOC, LOG_SCALE, Model, Rows, Samples
from .optimiser import Solution

Starts: TypeAlias = tuple[Rows, Array]

_NONE: Starts = np.empty(0, np.intp), np.empty((0, 4))
_GAUSSIAN_ENTROPY = np.log(4 * np.pi * np.e) / 2
_KEPT = 3  # of the many starts that are screened by their likelihood
_FEW = 40  # with fewer points the objective often has several minima in alpha and beta
_HOLE = 5  # an interval is this much wider than one on each side of it
_SHARP = 10  # an interval is this much narrower than the fitted peak
_LIGHT_SIDE = 80  # with fewer points on the light side of loc, their count makes minima too
_CLUSTER = 24  # with fewer points under the peak of the density, each makes a minimum in loc


def for_model(model: Model) -> list[Callable[[Samples, Solution], Starts]]:
    """The rivals to try once each, in this order."""
    likelihood, free_alpha = model.estimator == "mle", model.alpha is None
    spiked = likelihood and model.loc is None and (free_alpha or forms.is_natural_s1(model.alpha))
    applies = {
        other_shapes: True,
        clumps: likelihood,
        clusters: spiked,
        light_end: spiked and model.beta is None,
        gaussian: likelihood and free_alpha,
        off_gaussian: free_alpha,
    }
    return [rival for rival, needed in applies.items() if needed]


def _most_likely(samples: Samples, rows: Rows, theta: Array, count: int) -> Starts:
    """The best few of each row's `count` starts."""
    values = mle.objective(samples, rows, theta)[:, 0, 0].reshape(-1, count)
    chosen = values.argsort(axis=1, kind="stable")[:, :_KEPT] + count * np.arange(len(values))[:, None]
    return rows[chosen.ravel()], theta[chosen.ravel()]


def other_shapes(samples: Samples, best: Solution) -> Starts:
    """A few points may suit heavy and light tails, and either skew. With loc fixed, S1 cannot cross alpha = 1."""
    model = samples.model
    doubtful = samples.x.shape[1] < _FEW or (samples.pinned and model.parameterization == "S1")
    rows = np.flatnonzero(doubtful | ~best.converged)
    if not len(rows) or not (model.alpha is None or model.beta is None):
        return _NONE
    alphas = (0.85, 1.7) if model.alpha is None else (None,)
    betas = (-0.8, 0.8) if model.beta is None else (None,)
    guesses = [start.first_guess(samples, rows, alpha, beta) for alpha in alphas for beta in betas]
    return np.tile(rows, len(guesses)), np.concatenate(guesses)


def _peak_width(theta: Array) -> Array:
    """Roughly the half-width of the density's peak, in the units of the sample."""
    return np.exp(theta[:, LOG_SCALE] + (np.log(theta[:, ALPHA]) - 0.65) / theta[:, ALPHA])


def clumps(samples: Samples, best: Solution) -> Starts:
    """Data with a hole or a sharp clump are not stable: one law spans them all, and others sit on a clump.

    Both show in the widths of the intervals that hold an eighth of the points.
    """
    if samples.x.shape[1] < _FEW / 2:  # `clusters` tries them all
        return _NONE
    ranks = np.arange(17) * (samples.x.shape[1] - 1) // 16
    marks = samples.x[:, ranks]
    widths = marks[:, 2:] - marks[:, :-2]
    apart = np.where(widths > 0, widths, np.inf)  # ties are no clump: they make a spike, not a maximum
    left, right = np.minimum.accumulate(apart, axis=1), np.minimum.accumulate(apart[:, ::-1], axis=1)
    hole = (widths > _HOLE * np.maximum(left, right[:, ::-1])).any(axis=1)
    rows = np.flatnonzero(hole | (_SHARP * left[:, -1] < _peak_width(best.theta)))
    if not len(rows):
        return _NONE
    ranks, rows = np.tile(ranks[1:-1], len(rows)), rows.repeat(15)
    return _most_likely(samples, rows, start.by_log_moments(samples, rows, ranks), 15)


def clusters(samples: Samples, best: Solution) -> Starts:
    """A law with small alpha can put its narrow peak on any tight cluster of points.

    The fewer the points, the farther the estimate may be from such a law. In a symmetric sample of fair size
    the median is near the peak, and `neighbours` does the rest.
    """
    n = samples.x.shape[1]
    if n < _FEW:
        below = 2 if n < _FEW / 2 else 1.3
    else:
        below = 0 if samples.model.symmetric else 0.75 if n < 10 * _FEW else 0.45
    rows = np.flatnonzero((best.theta[:, ALPHA] < below) | ~best.converged)
    count = n // 2 if n < _FEW else 1
    return _most_likely(samples, *start.at_clusters(samples, rows, count), count) if len(rows) else _NONE


def light_end(samples: Samples, best: Solution) -> Starts:
    """Where a law is nearly one-sided, each count of points on its light side has a maximum of its own."""
    n, (_, _, alpha, beta) = samples.x.shape[1], best.theta.T
    one_sided = (alpha < (1.2 if n < 10 * _FEW else 0.75)) & (abs(beta) > max(0.4, 1 - 2 * _LIGHT_SIDE / n))
    rows, count = np.flatnonzero(one_sided), min(n // 3, 16)
    if not len(rows):
        return _NONE
    return _most_likely(samples, *start.at_light_end(samples, rows, beta[rows], count), count)


def gaussian(samples: Samples, best: Solution) -> Starts:
    """The likelihood can have one maximum at alpha = 2, where it has a closed form, and another inside."""
    mean = samples.x.mean(axis=1)
    deviations = samples.x - mean[:, None]
    log_scale = np.log(np.einsum("ij,ij->i", deviations, deviations) / (2 * samples.x.shape[1])) / 2
    rows = np.flatnonzero((log_scale + _GAUSSIAN_ENTROPY < best.value) & (best.theta[:, ALPHA] < 2))
    if not len(rows):
        return _NONE
    theta = np.column_stack([mean[rows], log_scale[rows], np.full((len(rows), 2), [2.0, 0.0])])
    return rows, samples.constrain(rows, theta)


def off_gaussian(samples: Samples, best: Solution) -> Starts:
    """At alpha = 2 beta has no gradient, yet the way down may start at either end of its range."""
    shapes = [(1.95, -1.0), (1.95, 1.0)] * (samples.model.beta is None)
    shapes += [(1.6, 0.0)] * (samples.x.shape[1] < 4 * _FEW)
    if not (shapes and len(rows := np.flatnonzero(best.theta[:, ALPHA] == 2).repeat(len(shapes)))):
        return _NONE
    theta = best.theta[rows]
    theta[:, ALPHA:] = np.tile(shapes, (len(rows) // len(shapes), 1))
    return rows, samples.constrain(rows, theta)


def neighbours(samples: Samples, best: Solution, rows: Rows) -> Starts:
    """The nearby data points as loc, where the peak of the density is too narrow to blend them."""
    n, theta = samples.x.shape[1], best.theta[rows]
    width = _peak_width(theta)
    marks = theta[:, LOC, None] + width[:, None] * [-1, 0, 1]
    low, rank, high = np.array([samples.x[row].searchsorted(marks[i]) for i, row in enumerate(rows)]).T
    sparse = high - low < _CLUSTER
    rows, theta, rank, width = rows[sparse], theta[sparse], rank[sparse], width[sparse]
    if not len(rows):
        return _NONE
    size = min(2 * int(np.sqrt(n)) + 8, 128, n)
    ranks = np.clip(rank - size // 2, 0, n - size)[:, None] + np.arange(size)
    locs = samples.x[rows[:, None], ranks]
    loss = n * (mle.scan(samples, rows, theta, locs) - best.value[rows, None])
    padded = np.pad(loss, ((0, 0), (1, 1)), constant_values=np.inf)
    apart = abs(locs - theta[:, LOC, None]) > width[:, None] / 2
    dip = (loss <= np.minimum(padded[:, :-2], padded[:, 2:])) | (theta[:, ALPHA, None] < 0.35)
    # The other parameters may win back a small loss, so a separate dip is worth a search.
    loss = np.where(apart & dip & (loss < 3) | (loss < -1e-6), loss, np.inf)
    chosen = np.argsort(loss, axis=1, kind="stable")[:, :_KEPT]
    which, column = np.nonzero(np.take_along_axis(loss, chosen, axis=1) < np.inf)
    theta = theta[which]
    theta[:, LOC] = locs[which, chosen[which, column]]
    return rows[which], theta
