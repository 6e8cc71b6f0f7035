"""The five quantiles of McCulloch (1986), of a sample or of a law, and his measures of them."""

import numpy as np

from .._checks import Array
from .._kernels.sums import sketches
from ..density.arrays import Law
from ..density.quantiles import quantiles

LEVELS = sketches.LEVELS  # 5%, 25%, 50%, 75% and 95%


def standard_quantiles(p: Array | float, alpha: Array, beta: Array | float, s1: bool = False) -> Array:
    one = np.asarray(1.0)
    return quantiles(np.asarray(p), Law(alpha, np.asarray(beta), 0 * one, one, s1), upper=False)


def measures(q: Array) -> Array:
    """One measure for each of (loc, scale, alpha, beta), from five quantiles along the last axis.

    They are the median, the log of the interquartile range, the tail weight and the skew. The last two are
    log(nu_alpha) and 2 artanh(nu_beta) in McCulloch's terms: for small alpha, nu_beta itself rounds to 1.
    """
    q05, q25, q50, q75, q95 = (q[..., k] for k in range(5))
    result = np.empty((*q50.shape, 4))
    result[..., 0], result[..., 1] = q50, np.log(q75 - q25)
    result[..., 2], result[..., 3] = np.log((q95 - q05) / (q75 - q25)), np.log((q95 - q50) / (q50 - q05))
    return result


def measure_gradient(q: Array) -> Array:
    """d `measures` / dq at one set of quantiles: shape (4, 5)."""
    q05, q25, q50, q75, q95 = np.eye(5)
    inner, outer, upper, lower = (gap / (gap @ q) for gap in (q75 - q25, q95 - q05, q95 - q50, q50 - q05))
    return np.array([q50, inner, outer - inner, upper - lower])
