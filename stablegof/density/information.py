"""The score and the Fisher information (Theorem 2.1)."""

import math
from collections.abc import Iterable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks as check
from .._checks import MIN_ALPHA, PARAMETERS, THETA, Array
from .._kernels.density import exponent
from . import forms, functions, peak
from .arrays import Law, by_sorted_laws, flatten
from .interpolation import Smooth
from .symmetric_information import MOST_ALPHA, symmetric_information

# Measured: from so many points on, a table of the scores is faster than the kernel and the chain rule.
_MANY_SYMMETRIC, _MANY_SKEWED = 10000, 30000
_LIGHT_END = 20  # a light tail is at most the normal law's, whose density has fallen to 1e-44 here


def _natural_scores(
    y: Array, alpha: Array | float, beta: Array | float, by_beta: bool, rough: bool = False
) -> Array:
    """Rows of log f and of the scores in (loc, scale, alpha, beta), for standard laws in the natural form."""
    if np.ndim(alpha) or np.ndim(beta):
        direct = partial(functions.direct_terms, by_beta=by_beta, count=4, rough=rough)
        skewed = by_beta or np.any(beta)  # the symmetric table costs less than sorting by law
        terms = (
            by_sorted_laws(direct, y, np.asarray(alpha), np.asarray(beta))
            if skewed
            else direct(y, alpha, beta)
        )
    else:
        terms = functions.terms_of_one_law(y, float(alpha), float(beta), by_beta, 4, rough)
    log_f, slope, *shapes = terms.T
    by_scale = -1 - y * slope
    if np.isinf(y).any():
        by_scale = np.where(np.isinf(y) & (slope == 0), alpha, by_scale)  # the limit in a heavy tail
    return np.array([log_f, -slope, by_scale, *shapes])


def _loc_slopes(alpha: ArrayLike, beta: ArrayLike, scale: ArrayLike, s1: bool) -> Array:
    """The gradient of (the natural loc - the loc in the given form), with lengths in units of the scale."""
    sign = np.asarray(int(s1) - forms.is_natural_s1(alpha))[..., None]
    return sign * np.where(sign, forms.shift_gradient(alpha, beta, scale), 0)


@np.errstate(all="ignore")
def _score(x: Array, law: Law, free: tuple[str, ...]) -> Array:
    shape, x, (alpha, beta, loc, scale) = flatten(x, *law[:4])
    slopes, index = _loc_slopes(alpha, beta, scale, law.s1), [PARAMETERS.index(name) for name in free]
    offset = beta * slopes[..., 3]  # of the natural loc, which is linear in beta

    def function(y: Array) -> Array:
        scores, result = _natural_scores(y, alpha, beta, "beta" in free)[1:], np.empty((len(y), len(free)))
        for column, k in enumerate(index):
            if np.count_nonzero(slope := slopes[..., k]):  # an infinite score in loc may meet a slope of 0
                scores[k] += np.where(slope, slope * scores[0], 0) if slope.ndim else slope * scores[0]
            result[:, column] = scores[k] / scale if k < 2 else scores[k]
        return result

    one_law = not (alpha.ndim or beta.ndim or loc.ndim or scale.ndim)
    crowd = _MANY_SKEWED if beta.any() or "beta" in free else _MANY_SYMMETRIC
    if len(x) < crowd or not (one_law and free):
        return function((x - loc) / scale - offset).reshape(*shape, len(free))
    floor = np.array([0, 1 / scale, 1, 1])[index]
    table = Smooth(function, peak.width_power_of_two(float(alpha)), crowd, floor, tolerance=2e-12)
    return table(x, float(loc), float(scale), float(offset)).reshape(*shape, len(free))


def score(
    x: ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike = 0.0,
    loc: ArrayLike = 0.0,
    scale: ArrayLike = 1.0,
    *,
    free: Iterable[str] = THETA,
    parameterization: str = "S1",
) -> Array:
    """The gradient of the log density in the parameters: h of Theorem 2.1.

    Parameters
    ----------
    x : array_like
        Points. The score is NaN at NaN, and outside the support.
    alpha, beta, loc, scale : float or array_like
        The law; alpha lies in [0.1, 2]. At alpha = 2 and at ``|beta| = 1`` the derivative is one-sided.
        Arrays broadcast against x.
    free : tuple of str
        The parameters to differentiate in, from "loc", "scale", "alpha" and "beta".
    parameterization : {"S1", "S0"}

    Returns
    -------
    ndarray of shape ``(..., len(free))``

    Examples
    --------
    >>> import stablegof as sg
    >>> sg.score(2.0, 1.0, free=("loc", "scale")).round(12)  # Cauchy: Corollary 2.1
    array([0.8, 0.6])
    """
    free, s1 = check.free(free), check.parameterization(parameterization) == "S1"
    alphas, betas = check.each("alpha", alpha, check.alpha), check.each("beta", beta, check.beta)
    locs, scales = check.finite_array("loc", loc), check.each("scale", scale, check.scale)
    forms.require_derivative(alphas, betas, free, s1)
    return _score(check.real_array("x", x), Law(alphas, betas, locs, scales, s1), free)


@np.errstate(all="ignore")
def quadrature(alpha: float, beta: float, by_beta: bool, rough: bool = False) -> tuple[Array, Array, Array]:
    """Weights that take expectations (of even functions, if symmetric); log f and the natural scores at their nodes.

    The rule is the trapezoid's in v, where y = width sinh(core sinh v), so that heavy tails fall doubly
    exponentially. Its step is halved until the information settles.
    """
    width, symmetric = exponent.peak_width(alpha), beta == 0 and not by_beta
    core = 3 / alpha - math.log(width) + 1.5
    # Empirical: the first step at which most laws settle. One round shares the work of a skewed law best.
    step = (0.05 if symmetric else 0.16 if forms.is_natural_s1(alpha) else 0.04) / (core * min(2 * alpha, 1))
    low = -_LIGHT_END if beta == 1 or alpha == 2 else -np.inf
    high = _LIGHT_END if beta == -1 or alpha == 2 else np.inf
    count = 2 * math.ceil(math.asinh(1 + 43 / (alpha * core)) / step / 2)

    def evaluate(v: NDArray[np.floating]) -> Array:
        u = core * np.sinh(v)
        y = width * np.sinh(u)
        rows, inside = np.zeros((6, len(y))), slice(*y.searchsorted([low, high]))
        rows[1:, inside] = _natural_scores(y[inside], alpha, beta, by_beta, rough)
        rows[0, inside] = np.exp(rows[1, inside]) * (np.cosh(u) * np.cosh(v))[inside] * (width * core)
        rows[4 + (alpha < 2) + (alpha < 2 and abs(beta) < 1) :] = 0  # at an edge the variance is not finite
        return np.where(rows[0] > 0, rows, 0)

    first = 0 if symmetric else -count  # a symmetric law needs one half
    rows = evaluate(step * np.arange(first, count + 1))
    if symmetric:
        rows[0, 1:] *= 2
    while True:
        squares = rows[0] * rows[2:] ** 2
        fine, coarse = squares.sum(axis=1), 2 * squares[:, ::2].sum(axis=1)
        if (abs(fine - coarse) <= 1e-7 * fine).all() or count > 2**14:  # the error squares at each halving
            return step * rows[0], rows[1], rows[2:]
        between = evaluate(step * np.arange(first + 0.5, count))
        between[0] *= 1 + symmetric
        rows = np.insert(rows, np.arange(1, rows.shape[1]), between, axis=1)
        step, first, count = step / 2, 2 * first, 2 * count


@lru_cache(maxsize=256)
def natural_information(alpha: float, beta: float, by_beta: bool, rough: bool = False) -> Array:
    """The 4 x 4 information of the standard law in its natural form; 0 for parameters at an edge.

    If `rough`, a symmetric law's comes from a table, a faint tail is not given to the slow route, and the relative
    error may reach 1e-11.
    """
    if rough and beta == 0 and not by_beta and MIN_ALPHA <= alpha <= MOST_ALPHA:
        information = symmetric_information(alpha)
    else:
        information = _by_quadrature(alpha, beta, by_beta, rough)
    information.flags.writeable = False
    return information


def _by_quadrature(alpha: float, beta: float, by_beta: bool, rough: bool) -> Array:
    weight, _, scores = quadrature(alpha, beta, by_beta, rough)
    with np.errstate(under="ignore"):
        scores = scores * np.sqrt(weight)
        information = scores @ scores.T
    if beta == 0:  # loc and beta have odd scores, scale and alpha even ones
        information[::3, 1:3] = information[1:3, ::3] = 0
    return information


def _information(alpha: float, beta: float, scale: float, free: tuple[str, ...], s1: bool) -> Array:
    change = np.eye(4)
    change[0] += _loc_slopes(alpha, beta, scale, s1)
    change[:, :2] /= scale
    change = change[:, [PARAMETERS.index(name) for name in free]]
    information = change.T @ natural_information(alpha, beta, "beta" in free) @ change
    for k, name in enumerate(free):
        if (name == "alpha" and alpha == 2) or (name == "beta" and abs(beta) == 1 and alpha < 2):
            information[k] = information[:, k] = 0
            information[k, k] = np.inf
    return information


def fisher_information(
    alpha: float,
    beta: float = 0.0,
    *,
    scale: float = 1.0,
    free: Iterable[str] = THETA,
    parameterization: str = "S1",
) -> Array:
    """The Fisher information of one observation: I of Theorem 2.1.

    Parameters
    ----------
    alpha, beta, scale : float
        The law; alpha lies in [0.1, 2].
    free : tuple of str
        The parameters, in the order of the rows.
    parameterization : {"S1", "S0"}

    Returns
    -------
    ndarray of shape ``(len(free), len(free))``
        The information on alpha at alpha = 2, and on beta at ``|beta| = 1``, is infinite; the rest of
        such a row is given as 0. At alpha = 2 there is none on beta.

    Examples
    --------
    >>> import stablegof as sg
    >>> sg.fisher_information(1.0).diagonal().round(4)  # Corollary 2.1
    array([0.5  , 0.5  , 0.859])
    """
    alpha, beta, scale, free = check.alpha(alpha), check.beta(beta), check.scale(scale), check.free(free)
    s1 = check.parameterization(parameterization) == "S1"
    forms.require_derivative(alpha, beta, free, s1)
    with np.errstate(over="ignore", under="ignore"):
        return _information(alpha, beta, scale, free, s1)
