"""Density, tails, quantiles and draws."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._kernels import draws, exponent, law, piecewise, quantile
from .._kernels.symmetric import tabulated
from . import forms
from .interpolation import Smooth

PDF, LOGPDF, CDF, LOGCDF, SF, LOGSF = range(6)
_STRETCH = 2**12  # points in one call of a kernel, which cannot be interrupted
_TINY = 2.3e-308


class Law(NamedTuple):
    """Valid parameters, which broadcast; `s1` says which form loc is in."""

    alpha: Array
    beta: Array
    loc: Array
    scale: Array
    s1: bool


def flat(array: Array) -> Array:
    """As the kernels take it: one-dimensional, contiguous and aligned."""
    array = array.ravel()
    return array if array.flags.aligned else array.copy()


def _in_stretches(
    kernel: Callable[[Array, Array, Array], Array], x: Array, alpha: ArrayLike, beta: ArrayLike
) -> Array:
    """`kernel` on a flat array; alpha and beta are numbers, or as long as x."""
    a, b = _spread(alpha, len(x)), _spread(beta, len(x))
    if len(x) <= _STRETCH:
        return kernel(x, a, b)
    parts = (slice(start, start + _STRETCH) for start in range(0, len(x), _STRETCH))
    return np.concatenate([kernel(x[part], a[part], b[part]) for part in parts])


def _spread(value: ArrayLike, size: int) -> Array:
    """Like np.broadcast_to, in a fifth of the time."""
    array = np.asarray(value, dtype=float)
    return array if array.ndim else np.ndarray((size,), float, array, 0, (0,))


def flatten(x: Array, *parameters: Array) -> tuple[tuple[int, ...], Array, list[Array]]:
    """The common shape; x spread over it; and each parameter likewise, or 0-d if it never varies."""
    shape = np.broadcast(x, *parameters).shape
    spread = [
        np.asarray(p.flat[0]) if p.size == 1 or (p.size and (p == p.flat[0]).all()) else _ravel(p, shape)
        for p in parameters
    ]
    return shape, _ravel(x, shape), spread


def _ravel(array: Array, shape: tuple[int, ...]) -> Array:
    return flat(array if array.shape == shape else np.broadcast_to(array, shape))


def grading(alpha: float) -> float:
    """A power of two near the width of the peak."""
    return 2.0 ** max(min(math.frexp(exponent.peak_width(alpha) or _TINY)[1] - 1, 0), -900)


def origin(alpha: ArrayLike, beta: ArrayLike, loc: Array, scale: Array, s1: bool) -> Array:
    """Where the kernels' standard variable is 0. At alpha = 1, S1 is not a location-scale family."""
    one = np.equal(alpha, 1)
    return loc + np.where(one, forms.shift(alpha, beta, scale), 0) if s1 and one.any() else loc


def value(kind: int, x: float, alpha: float, beta: float, loc: float, scale: float, s1: bool) -> float:
    """`values` at one point, without NumPy's overhead."""
    if s1 and alpha == 1:
        loc += float(forms.shift(alpha, beta, scale))
    y = (x - loc) / scale
    if kind > LOGPDF or scale == 1:
        return law.value(kind, y, alpha, beta, s1)
    log = law.value(LOGPDF, y, alpha, beta, s1) - math.log(scale)
    return log if kind == LOGPDF else math.inf if log > 709.78 else math.exp(log)


def _direct(kind: int, y: Array, alpha: ArrayLike, beta: ArrayLike, scale: Array | float, s1: bool) -> Array:
    plain = kind > LOGPDF or (isinstance(scale, float) and scale == 1)
    result = _in_stretches(lambda x, a, b: law.values(kind if plain else LOGPDF, x, a, b, s1), y, alpha, beta)
    if plain:
        return result
    result -= np.log(scale)  # before exp, or a small scale would not rescue a density from underflow
    return result if kind == LOGPDF else np.exp(result, out=result)


def _worthwhile(kind: int, alpha: float, beta: float) -> int:
    """From so many points on, a table of their own is faster than the direct route."""
    return 200 if not tabulated(alpha, beta) else 50000 if kind <= LOGPDF else 20000


def _tabulated(kind: int, alpha: float, beta: float, scale: float) -> Smooth:
    """One of the six functions of the standard variable in the law's natural form."""
    s1 = forms.is_natural_s1(alpha)

    def function(y: Array) -> Array:
        if kind not in (CDF, SF):
            return _direct(kind, y, alpha, beta, scale, s1)[:, None]
        log = _direct(kind + 1, y, alpha, beta, scale, s1)
        return np.where(log > -math.log(2), np.minimum(np.expm1(log), -1e-30), np.exp(log))[:, None]

    worthwhile = _worthwhile(kind, alpha, beta)
    return Smooth(function, grading(alpha), worthwhile, floor=float(kind == LOGPDF), wrap=kind in (CDF, SF))


@np.errstate(all="ignore")
def values_of_one_law(
    kind: int, x: Array, alpha: float, beta: float, loc: float, scale: float, s1: bool
) -> Array:
    """`values`, where no parameter is an array."""
    if s1 and alpha == 1:
        loc += float(forms.shift(alpha, beta, scale))
    if x.size < _worthwhile(kind, alpha, beta):
        y = flat(x) if loc == 0 and scale == 1 else (x.ravel() - loc) / scale
        return _direct(kind, y, alpha, beta, scale, s1).reshape(x.shape)
    offset = float(forms.natural_offset(alpha, beta, s1)) if beta else 0.0
    return _tabulated(kind, alpha, beta, scale)(flat(x), loc, scale, offset).reshape(x.shape)


@np.errstate(all="ignore")
def values(kind: int, x: Array, given: Law) -> Array:
    """The density, either tail, or the logarithm of one, as `kind` says."""
    shape, x, (alpha, beta, loc, scale) = flatten(x, *given[:4])
    s1 = given.s1
    if not (alpha.ndim or beta.ndim or loc.ndim or scale.ndim):
        return values_of_one_law(kind, x, float(alpha), float(beta), float(loc), float(scale), s1).reshape(
            shape
        )
    y = (x - origin(alpha, beta, loc, scale, s1)) / scale
    if alpha.ndim or beta.ndim:
        return _direct(kind, y, alpha, beta, scale if scale.ndim else float(scale), s1).reshape(shape)
    result = values_of_one_law(max(kind, LOGPDF), y, float(alpha), float(beta), 0.0, 1.0, s1)
    if kind <= LOGPDF:
        result -= np.log(scale)
    return (np.exp(result) if kind == PDF else result).reshape(shape)


def _direct_quantiles(p: Array, alpha: ArrayLike, beta: ArrayLike, s1: bool, upper: bool) -> Array:
    return _in_stretches(lambda q, a, b: quantile.solve(q, a, b, s1, upper), p, alpha, beta)


def _tabulated_quantiles(p: Array, alpha: float, beta: float) -> Array:
    """Lower quantiles in the natural form, as a smooth function of the odds about the origin."""
    s1 = forms.is_natural_s1(alpha)
    middle = law.value(CDF, 0.0, alpha, beta, s1)

    def function(odds: Array) -> Array:
        result, below = np.empty_like(odds), np.signbit(odds)
        result[below] = _direct_quantiles(middle / (1 - odds[below]), alpha, beta, s1, False)
        result[~below] = _direct_quantiles((1 - middle) / (1 + odds[~below]), alpha, beta, s1, True)
        return result[:, None]

    if not 0.01 < middle < 0.99:  # a one-sided law has no such origin
        middle = 0.5
    odds = piecewise.odds(p, middle)
    unit = 0.25 if alpha > 0.75 else 2.0**-30
    result = Smooth(function, unit, 100, floor=grading(alpha))(odds)[:, 0]
    if not p.min() > 1e-300:  # the odds of a subnormal probability overflow
        extreme = np.flatnonzero(p <= 1e-300)
        result[extreme] = _direct_quantiles(p[extreme], alpha, beta, s1, False)
    return result


@np.errstate(all="ignore")
def quantiles(p: Array, given: Law, upper: bool) -> Array:
    """The points with probability p below them, or above them if `upper`; NaN for p outside [0, 1]."""
    shape, p, (alpha, beta, loc, scale) = flatten(p, *given[:4])
    s1 = given.s1
    if alpha.ndim or beta.ndim or len(p) < (3000 if tabulated(float(alpha), float(beta)) else 300):
        y = _direct_quantiles(p, alpha, beta, s1, upper)
    else:
        side = -1.0 if upper else 1.0
        y = _tabulated_quantiles(p, float(alpha), side * float(beta))
        y *= side
        y += forms.natural_offset(alpha, beta, s1)
    y *= scale
    y += origin(alpha, beta, loc, scale, s1)
    return y.reshape(shape)


def sample(
    rng: np.random.Generator | np.random.RandomState,
    shape: tuple[int, ...],
    alpha: ArrayLike,
    beta: ArrayLike,
    s1: bool,
) -> Array:
    """Draws from the standard law. The generator is used as SciPy uses it, so one seed gives one sample."""
    _, y, (alpha, beta) = flatten(np.asarray(rng.uniform(size=shape)), np.asarray(alpha), np.asarray(beta))
    draws.to_stable(y, rng.standard_exponential(len(y)), _spread(alpha, len(y)), _spread(beta, len(y)), s1)
    return y.reshape(shape)


def direct_terms(
    y: Array, alpha: ArrayLike, beta: ArrayLike, by_beta: bool, count: int, rough: bool = False
) -> Array:
    """log f and its derivatives at standard points in the natural form, as `law.terms` orders them."""
    return _in_stretches(lambda x, a, b: law.terms(x, a, b, by_beta, count, rough), y, alpha, beta)


@np.errstate(all="ignore")
def rough_terms(y: Array, alpha: float, beta: float, by_beta: bool, count: int) -> Array:
    """`direct_terms` for one law, as precisely as an optimiser needs them: the Hessian only steers."""
    unit = grading(alpha)
    floor = np.array([1, 10 / unit, 10, 10] + [1e4 / unit**2] * 3 + [1e4] * 3)[:count]
    function = partial(direct_terms, alpha=alpha, beta=beta, by_beta=by_beta, count=count, rough=True)
    return Smooth(function, unit, 100, floor, tolerance=1e-10, bits=1)(y)
