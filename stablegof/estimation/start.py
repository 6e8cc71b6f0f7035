"""Starting values."""

from functools import lru_cache

import numpy as np

from .._checks import Array
from .._kernels.sums import sketches
from ..density import forms
from .five_quantiles import LEVELS, standard_quantiles
from .optimiser import Rows
from .samples import ALPHA, BETA, LOC, LOG_SCALE, Samples

_ALPHAS = np.r_[2:0.75:-0.1, 0.7, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.12, 0.1].round(2)


@lru_cache(maxsize=2)
def _table(symmetric: bool) -> Array:
    """McCulloch's measures of the standard laws, as `match_quantiles` takes them."""
    lines = []
    for beta in [0.0] if symmetric else sketches.TABLE_BETAS:
        q05, q25, median, q75, q95 = standard_quantiles(LEVELS, _ALPHAS[:, None], beta).T
        outer, inner = q95 - q05, q75 - q25
        lines.append([np.log(outer / inner), (q95 + q05 - 2 * median) / outer, np.log(inner), median / inner])
    return np.array(lines)


def _by_quantiles(x: Array, rows: Rows, alpha: Array | float | None, beta: Array | float | None) -> Array:
    """Rough quantile estimates, as (S0 loc, log scale, alpha, beta). Unlike `McCulloch`, ties do not stop them."""
    theta = np.empty((len(rows), 4))
    theta[:, ALPHA], theta[:, BETA] = np.nan if alpha is None else alpha, np.nan if beta is None else beta
    sketches.match_quantiles(x, rows, _ALPHAS, _table(isinstance(beta, float) and beta == 0), theta)
    return theta


@np.errstate(all="ignore")
def cover_extremes(samples: Samples, rows: Rows, theta: Array) -> Array:
    """Stretches or shifts laws with a light tail until the extreme points are not absurdly far into it."""
    x, fixed, n = samples.x, samples.constraints, samples.x.shape[1]
    for side, extreme in ((1, x[rows, 0]), (-1, x[rows, -1])):
        light = np.flatnonzero((theta[:, BETA] == side) | (theta[:, ALPHA] == 2))
        if not len(light):
            continue
        loc, log_scale, alpha, _ = theta[light].T
        levels = np.array([[0.5 / n], [0.5]])
        edge, middle = standard_quantiles(levels, alpha, 1.0) - forms.natural_offset(alpha, 1.0, False)
        median = loc + side * middle * np.exp(log_scale)
        if fixed.scale is None and fixed.loc is None:
            log_scale = np.fmax(log_scale, np.log(side * (median - extreme[light]) / (middle - edge)))
            loc = median - side * middle * np.exp(log_scale)
        elif fixed.scale is None:
            needed = np.log(side * (extreme[light] - loc) / edge)
            log_scale = np.where(edge < 0, np.fmax(log_scale, needed), log_scale)
        elif fixed.alpha != 2:
            loc = side * np.minimum(side * loc, side * extreme[light] - edge * np.exp(log_scale))
        theta[light, LOC], theta[light, LOG_SCALE] = loc, log_scale
    return samples.constrain(rows, theta)


def first_guess(samples: Samples, rows: Rows, alpha: float | None = None, beta: float | None = None) -> Array:
    """A start inside the bounds, at the given alpha and beta unless they are fixed."""
    fixed = samples.constraints
    alpha = alpha if fixed.alpha is None else fixed.alpha
    beta = beta if fixed.beta is None else fixed.beta
    theta = _by_quantiles(samples.x, rows, alpha, beta)
    if alpha is None:
        theta[:, ALPHA] = np.minimum(np.maximum(theta[:, ALPHA], 0.12), 1.9)
    if beta is None:
        theta = _by_quantiles(samples.x, rows, theta[:, ALPHA], np.clip(theta[:, BETA], -0.8, 0.8))
    if not fixed.symmetric:
        offset = forms.natural_offset(theta[:, ALPHA], theta[:, BETA], False)
        theta[:, LOC] += offset * np.exp(theta[:, LOG_SCALE])
    return samples.constrain(rows, theta)


def by_log_moments(samples: Samples, rows: Rows, ranks: Rows) -> Array:
    """With loc at the point of the given rank: beta from that rank, alpha and scale from log |x - loc|."""
    x, fixed, n = samples.x[rows], samples.constraints, samples.x.shape[1]
    loc = x[np.arange(len(rows)), ranks]
    apart = x != loc[:, None]
    logs = np.log(abs(x - loc[:, None]), where=apart, out=np.zeros_like(x))
    mean, square = logs.sum(axis=1) / apart.sum(axis=1), (logs * logs).sum(axis=1) / apart.sum(axis=1)
    alpha = np.clip(np.maximum(6 / np.pi**2 * (square - mean**2) - 0.5, 0) ** -0.5, 0.12, 0.7)
    alpha = (
        np.maximum(alpha, samples.bounds.lower[ALPHA])
        if fixed.alpha is None
        else np.full(len(rows), fixed.alpha)
    )
    angle = np.pi * alpha * (0.5 - (ranks + 0.5) / n)  # alpha theta_0, from P(X < loc) in S1
    beta = np.nan_to_num(np.tan(angle) / forms.tangent(alpha)).clip(0.5 / n - 1, 1 - 0.5 / n)
    beta = beta if fixed.beta is None else np.full(len(rows), fixed.beta)
    log_secant = np.log(np.hypot(1, beta * forms.tangent(alpha)))
    log_scale = mean - np.euler_gamma * (1 / alpha - 1) - log_secant / alpha
    return cover_extremes(
        samples, rows, samples.constrain(rows, np.stack([loc, log_scale, alpha, beta], axis=-1))
    )


@np.errstate(all="ignore")
def at_clusters(samples: Samples, rows: Rows, count: int) -> tuple[Rows, Array]:
    """For small alpha, where quantiles say little: `count` starts for each row, at its tightest clusters."""
    x, span = samples.x[rows], max(1, int(np.sqrt(samples.x.shape[1]) / 3))
    padded = np.pad(x, ((0, 0), (span, span)), mode="reflect", reflect_type="odd")
    tightness = np.log(padded[:, 2 * span :] - x) + np.log(x - padded[:, : -2 * span])
    ranks = np.argsort(tightness, axis=1, kind="stable")[:, :count]
    return rows.repeat(count), by_log_moments(samples, rows.repeat(count), ranks.ravel())


@np.errstate(all="ignore")
def at_light_end(samples: Samples, rows: Rows, beta: Array, count: int) -> tuple[Rows, Array]:
    """For small alpha: starts with from none of the points to as many as `beta` implies on the light side."""
    n, rows, beta = samples.x.shape[1], rows.repeat(count), beta.repeat(count)
    side, stride = np.sign(beta), np.maximum(n * (1 - abs(beta)) / 2 / count, 1)
    outside = (np.arange(len(rows)) % count * stride).astype(np.intp)
    theta = by_log_moments(samples, rows, np.where(side > 0, outside, n - 1 - outside))
    alpha = theta[:, ALPHA]
    first_from_loc = standard_quantiles(1 / n, alpha, 1.0) + forms.tangent(alpha)
    theta[:, LOC] -= side * first_from_loc * np.exp(theta[:, LOG_SCALE])
    return rows, theta
