"""Where a better optimum may lie than the one in hand.

Each function stands for one way in which the objective has several minima. It gives starts for the samples
that may suffer from it, and the row of each start.

Every threshold here is empirical: it was set so that `make sweeps` finds no fit below the true law's
likelihood, while an ordinary sample pays for no second search.
"""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .._kernels.density import exponent
from .._kernels.sums import sketches
from . import likelihood, start
from .optimiser import Rows, Solution, rows_where
from .samples import ALPHA, LOC, LOG_SCALE, Samples
from .search import Starts

_NONE: Starts = np.empty(0, np.intp), np.empty((0, 4))
_GAUSSIAN_ENTROPY = np.log(4 * np.pi * np.e) / 2
_LOG_ROOT_2 = np.log(2) / 2
_STARTS_KEPT = 3  # of the many that are screened by their likelihood

# Sample sizes, below which...
_TINY_SAMPLE = 20  # any law may lose to one on a cluster of points
_SMALL_SAMPLE = 40  # the objective often has several minima in alpha and beta
_GAUSSIAN_DOUBTFUL = 160  # a minimum at alpha = 2 may hide another well inside
_MODERATE_SAMPLE = 400  # skewed laws have several minima up to a larger alpha

_GAP_RATIO = 5  # an interval that is this much wider than one on each side of it is a gap in the data
_CLUMP_RATIO = 10  # an interval that is this much narrower than the fitted peak is a sharp clump
_FEW_ON_LIGHT_SIDE = 80  # with fewer points on the light side of loc, their count makes minima too
_LEAST_ONE_SIDED_BETA = 0.4
_FEW_UNDER_PEAK = 24  # with fewer points under the peak of the density, each makes a minimum in loc
_EVERY_POINT_A_DIP = 0.35  # below this alpha, even a point between two better ones can end as the best loc
_RECOVERABLE_LOSS = 3  # log-likelihood that the other parameters may win back once loc has moved


def _most_likely(samples: Samples, rows: Rows, theta: Array, count: int) -> Starts:
    """The best few of each row's `count` starts."""
    values = likelihood.objective(samples, rows, theta).value.reshape(-1, count)
    chosen = values.argsort(axis=1, kind="stable")[:, :_STARTS_KEPT] + count * np.arange(len(values))[:, None]
    return rows[chosen.ravel()], theta[chosen.ravel()]


def other_shapes(first_guess: Callable[..., Array], samples: Samples, best: Solution) -> Starts:
    """A few points may suit heavy and light tails, and either skew. With loc fixed, S1 cannot cross alpha = 1."""
    fixed = samples.constraints
    doubtful = samples.x.shape[1] < _SMALL_SAMPLE or (samples.loc_follows and fixed.parameterization == "S1")
    rows = np.arange(len(samples.x)) if doubtful else rows_where(~best.converged)
    if not len(rows) or not (fixed.alpha is None or fixed.beta is None):
        return _NONE
    alphas = (0.85, 1.7) if fixed.alpha is None else (None,)
    betas = (-0.8, 0.8) if fixed.beta is None else (None,)
    guesses = [first_guess(samples, rows, alpha, beta) for alpha in alphas for beta in betas]
    return np.tile(rows, len(guesses)), np.concatenate(guesses)


def _peak_width(theta: Array) -> Array:
    """Roughly the half-width of the density's peak, in the units of the sample."""
    return exponent.half_widths(theta[:, ALPHA]) * np.exp(theta[:, LOG_SCALE])


def clumps(samples: Samples, best: Solution) -> Starts:
    """Data with a gap or a sharp clump are not stable: one law spans them all, and others sit on a clump.

    Both show in the widths of the intervals that hold an eighth of the points.
    """
    if samples.x.shape[1] < _TINY_SAMPLE:  # `clusters` tries them all
        return _NONE
    # Ties make the likelihood unbounded, so they count as no clump and no search starts on them.
    narrowest, gap = sketches.eighths(samples.x)
    rows = rows_where((gap > _GAP_RATIO) | (_CLUMP_RATIO * narrowest < _peak_width(best.theta)))
    if not len(rows):
        return _NONE
    ranks = np.arange(1, 16) * (samples.x.shape[1] - 1) // 16
    ranks, rows = np.tile(ranks, len(rows)), rows.repeat(15)
    return _most_likely(samples, rows, start.by_log_moments(samples, rows, ranks), 15)


def clusters(samples: Samples, best: Solution) -> Starts:
    """A law with small alpha can put its narrow peak on any tight cluster of points.

    The fewer the points, the farther the estimate may be from such a law. In a symmetric sample of fair size
    the median is near the peak, and `neighbours` does the rest.
    """
    n = samples.x.shape[1]
    if n < _SMALL_SAMPLE:
        trusted_alpha = 2 if n < _TINY_SAMPLE else 1.3
    elif samples.constraints.symmetric:
        trusted_alpha = 0
    else:
        trusted_alpha = 0.75 if n < _MODERATE_SAMPLE else 0.45
    rows = rows_where((best.theta[:, ALPHA] < trusted_alpha) | ~best.converged)
    count = n // 2 if n < _SMALL_SAMPLE else 1
    return _most_likely(samples, *start.at_clusters(samples, rows, count), count) if len(rows) else _NONE


def light_end(samples: Samples, best: Solution) -> Starts:
    """Where a law is nearly one-sided, each count of points on its light side has a maximum of its own."""
    n, (_, _, alpha, beta) = samples.x.shape[1], best.theta.T
    trusted_alpha = 1.2 if n < _MODERATE_SAMPLE else 0.75
    one_sided = (alpha < trusted_alpha) & (
        abs(beta) > max(_LEAST_ONE_SIDED_BETA, 1 - 2 * _FEW_ON_LIGHT_SIDE / n)
    )
    rows, count = rows_where(one_sided), min(n // 3, 16)
    if not len(rows):
        return _NONE
    return _most_likely(samples, *start.at_light_end(samples, rows, beta[rows], count), count)


def gaussian(samples: Samples, best: Solution) -> Starts:
    """The likelihood can have one maximum at alpha = 2, where it has a closed form, and another inside."""
    mean, log_deviation = sketches.moments(samples.x)
    log_scale = log_deviation - _LOG_ROOT_2
    rows = rows_where((log_scale + _GAUSSIAN_ENTROPY < best.value) & (best.theta[:, ALPHA] < 2))
    if not len(rows):
        return _NONE
    theta = np.column_stack([mean[rows], log_scale[rows], np.full((len(rows), 2), [2.0, 0.0])])
    return rows, samples.constrain(rows, theta)


def off_gaussian(samples: Samples, best: Solution) -> Starts:
    """At alpha = 2 beta has no gradient, yet the way down may start at either end of its range."""
    shapes = [(1.95, -1.0), (1.95, 1.0)] * (samples.constraints.beta is None)
    shapes += [(1.6, 0.0)] * (samples.x.shape[1] < _GAUSSIAN_DOUBTFUL)
    if not (shapes and len(rows := rows_where(best.theta[:, ALPHA] == 2).repeat(len(shapes)))):
        return _NONE
    theta = best.theta[rows]
    theta[:, ALPHA:] = np.tile(shapes, (len(rows) // len(shapes), 1))
    return rows, samples.constrain(rows, theta)


def neighbours(samples: Samples, best: Solution, rows: Rows) -> Starts:
    """The nearby data points as loc, where the peak of the density is too narrow to blend them."""
    n, theta = samples.x.shape[1], best.theta[rows]
    width = _peak_width(theta)
    rank, under_peak = sketches.crowds(samples.x, rows, theta[:, LOC], width)
    if not len(sparse := rows_where(under_peak < _FEW_UNDER_PEAK)):
        return _NONE
    rows, theta, rank, width = rows[sparse], theta[sparse], rank[sparse], width[sparse]
    size = min(2 * int(np.sqrt(n)) + 8, 128, n)
    ranks = np.clip(rank - size // 2, 0, n - size)[:, None] + np.arange(size)
    locs = samples.x[rows[:, None], ranks]
    loss = n * (likelihood.scan(samples, rows, theta, locs) - best.value[rows, None])
    padded = np.pad(loss, ((0, 0), (1, 1)), constant_values=np.inf)
    apart = abs(locs - theta[:, LOC, None]) > width[:, None] / 2
    dip = (loss <= np.minimum(padded[:, :-2], padded[:, 2:])) | (theta[:, ALPHA, None] < _EVERY_POINT_A_DIP)
    loss = np.where(apart & dip & (loss < _RECOVERABLE_LOSS) | (loss < -1e-6), loss, np.inf)
    chosen = np.argsort(loss, axis=1, kind="stable")[:, :_STARTS_KEPT]
    which, column = np.nonzero(np.take_along_axis(loss, chosen, axis=1) < np.inf)
    theta = theta[which]
    theta[:, LOC] = locs[which, chosen[which, column]]
    return rows[which], theta
