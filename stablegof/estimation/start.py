"""Starting values."""

from functools import lru_cache

import numpy as np

from .._checks import Array
from ..density import forms
from .five_quantiles import LEVELS, order_statistics, standard_quantiles
from .optimiser import Rows
from .samples import ALPHA, BETA, LOC, LOG_SCALE, Samples

_ALPHAS = np.r_[2:0.75:-0.1, 0.7, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.12, 0.1].round(2)
_BETAS = np.linspace(0, 1, 5)


def _shape(q: Array) -> tuple[Array, Array, Array]:
    """McCulloch's measures of tail weight (as a logarithm) and of skew, and the interquartile range."""
    outer, inner = q[..., 4] - q[..., 0], q[..., 3] - q[..., 1]
    return np.log(outer / inner), (q[..., 4] + q[..., 0] - 2 * q[..., 2]) / outer, inner


@lru_cache(maxsize=len(_BETAS))
def _curves(beta: float) -> tuple[Array, Array, Array, Array]:
    """Along `_ALPHAS`: tail weight, skew, the log of the interquartile range, and median over that range."""
    q = standard_quantiles(LEVELS, _ALPHAS[:, None], beta)
    weight, skew, inner = _shape(q)
    return weight, skew, np.log(inner), q[:, 2] / inner


@np.errstate(all="ignore")
def _by_quantiles(x: Array, rows: Rows, alpha: Array | float | None, beta: Array | float | None) -> Array:
    """Rough quantile estimates, as (S0 loc, log scale, alpha, beta). Unlike `McCulloch`, ties do not stop them."""
    q = order_statistics(x, rows, LEVELS * (x.shape[1] - 1))
    weight, skew, inner = _shape(q)
    tied = ~(inner > 0)
    if tied.any():
        inner = np.where(tied, (x[rows, -1] - x[rows, 0]) / 8, inner)
        weight, skew = np.where(tied, 1.2, weight), np.where(tied, 0, skew)

    lines = []  # for each tabulated beta: alpha, skew, log range, median
    for grid_beta in _BETAS[:1] if isinstance(beta, float) and beta == 0 else _BETAS:
        weights, *rest = _curves(grid_beta)
        a = np.interp(weight, weights, _ALPHAS) if alpha is None else alpha + 0 * weight
        lines.append([a, *(np.interp(-a, -_ALPHAS, curve) for curve in rest)])
    if len(lines) == 1:
        a, _, log_range, median = lines[0]
        b = 0 * a
    else:
        table = np.array(lines)
        if beta is None:
            rise = (abs(skew) - table[:-1, 1]) / np.maximum(np.diff(table[:, 1], axis=0), 1e-12)
            beta = np.sign(skew) * np.clip(rise, 0, 1).sum(axis=0) * _BETAS[1]
        b = beta + 0 * weight
        nearness = np.maximum(1 - abs(abs(b) - _BETAS[:, None]) / _BETAS[1], 0)
        a, _, log_range, median = (table * nearness[:, None]).sum(axis=0)
    return np.array([q[:, 2] - np.sign(b) * median * inner, np.log(inner) - log_range, a, b]).T.copy()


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


@np.errstate(all="ignore")
def first_guess(samples: Samples, rows: Rows, alpha: float | None = None, beta: float | None = None) -> Array:
    """A start inside the bounds, at the given alpha and beta unless they are fixed."""
    fixed = samples.constraints
    alpha = alpha if fixed.alpha is None else fixed.alpha
    beta = beta if fixed.beta is None else fixed.beta
    theta = _by_quantiles(samples.x, rows, alpha, beta)
    if alpha is None:
        theta[:, ALPHA] = theta[:, ALPHA].clip(0.12, 1.9)
    if beta is None:
        theta = _by_quantiles(samples.x, rows, theta[:, ALPHA], np.clip(theta[:, BETA], -0.8, 0.8))
    elif alpha is not None:
        theta[:, ALPHA] = alpha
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
