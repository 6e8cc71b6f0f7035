"""The covariances and influence functions of Section 2, for users."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks as check
from .._blas import one_blas_thread
from .._checks import THETA, Array
from .._kernels.numerics.small import inverse
from ..estimation.estimator import Expansion
from ..estimation.estimators import EISE, resolve
from ..estimation.family import Family
from .gamma import gamma

Function: TypeAlias = Callable[[Array], ArrayLike]


@one_blas_thread()
def covariance(
    s: ArrayLike,
    t: ArrayLike,
    alpha: float,
    beta: float = 0.0,
    *,
    estimator: str | EISE = "mle",
    free: Iterable[str] = THETA,
    parameterization: str = "S1",
) -> Any:
    """Gamma(s, t), the covariance of the limit of the empirical characteristic process (Theorem 2.3).

    Parameters
    ----------
    s, t : array_like
        Finite arguments, which broadcast.
    alpha, beta : float
        The true index, in [0.1, 2], and skewness, in [-1, 1].
    estimator : "mle", "eise", "mcculloch", "kogon-williams" or EISE
        How the parameters are estimated. "mcculloch" has no theory, and raises ValueError, where its quantiles
        do not identify a free beta: for alpha under about 0.55 and ``|beta|`` from 0.8 or 0.9 to just under 1.
    free : tuple of str
        Which are estimated: the default is the paper's H1, and ``("loc", "scale")`` its H2. At alpha = 2,
        alpha and beta count as known, and so does beta at ``|beta| = 1``.
    parameterization : "S1" or "S0"
        The form in which the law has loc 0 and scale 1.

    Returns
    -------
    ndarray or number
        ``E[Z(s) conj Z(t)]``: real if the law is symmetric, and complex if not.

    Examples
    --------
    >>> print(f"{covariance(1, 1, 1.0, free=('loc', 'scale')):.6f}")  # 1 - 5 / e^2
    0.323324
    """
    s, t = check.finite_array("s", s), check.finite_array("t", t)
    try:
        np.broadcast(s, t)
    except ValueError:
        raise ValueError(f"s and t must broadcast, and shapes {s.shape} and {t.shape} do not") from None
    with np.errstate(under="ignore", over="ignore"):  # where s - t overflows, Gamma is 0
        linear, _ = _expand(alpha, beta, estimator, free, parameterization)
        family, value = linear.family, gamma(linear, s, t)
        if offset := family.offset(family.form, parameterization):
            value = value * np.exp(1j * offset * np.clip(s - t, -1e100, 1e100))
    return value[()]


@one_blas_thread()
def influence(
    x: ArrayLike,
    alpha: float,
    beta: float = 0.0,
    *,
    estimator: str | EISE = "mle",
    free: Iterable[str] = THETA,
    parameterization: str = "S1",
) -> Array:
    """l(x), whose sample mean is the estimator's error to first order (Theorems 2.1 and 2.2).

    Parameters
    ----------
    x : array_like
        Finite observations from the standard law. For the MLE, l is NaN outside the support.
    alpha, beta, estimator, free, parameterization
        As for `covariance`.

    Returns
    -------
    ndarray
        Of shape ``(*x.shape, len(free))``. It is NaN for a parameter that has no such expansion: alpha and
        beta at alpha = 2, and beta at ``|beta| = 1``. The others are as if that one were known.

    Examples
    --------
    >>> influence(2.0, 1.0, free=("loc", "scale")).round(6)
    array([1.6, 1.2])
    """
    x = check.finite_array("x", x)
    with np.errstate(under="ignore"):
        linear, free = _expand(alpha, beta, estimator, free, parameterization)
        family = linear.family
        conversion = family.conversion(parameterization)
        values = linear.influence(x, parameterization)
    result = np.full((*x.shape, len(free)), np.nan)
    result[..., [name in family.free for name in free]] = values @ conversion.T
    return result


@one_blas_thread()
def estimator_covariance(
    alpha: float,
    beta: float = 0.0,
    *,
    estimator: str | EISE = "mle",
    free: Iterable[str] = THETA,
    parameterization: str = "S1",
) -> Array:
    """n times the asymptotic covariance of the estimates: I^-1 (Theorem 2.1) or J (Theorem 2.2).

    Parameters
    ----------
    alpha, beta, estimator, free, parameterization
        As for `covariance`.

    Returns
    -------
    ndarray
        For the standard law, in the order of `free`. The row and column are NaN for a parameter that has no
        normal limit: alpha and beta at alpha = 2, and beta at ``|beta| = 1``. The others are as if that one
        were known.

    Examples
    --------
    >>> estimator_covariance(2.0).round(6)
    array([[2. , 0. , nan],
           [0. , 0.5, nan],
           [nan, nan, nan]])
    """
    with np.errstate(under="ignore"):
        linear, free = _expand(alpha, beta, estimator, free, parameterization)
    conversion = linear.family.conversion(parameterization)
    rows = [name in linear.family.free for name in free]
    result = np.full((len(free), len(free)), np.nan)
    result[np.ix_(rows, rows)] = conversion @ linear.covariance @ conversion.T
    return result


def efficient_covariance(
    cf: Function, cf_gradient: Function, information: ArrayLike
) -> Callable[[ArrayLike, ArrayLike], Any]:
    """Gamma for any family whose parameters are estimated efficiently (Theorem 2.4).

    Parameters
    ----------
    cf : callable
        The characteristic function at the true parameters, real or complex, for an array t.
    cf_gradient : callable
        Its gradient in the p parameters, of shape ``(*t.shape, p)``.
    information : array_like
        The p x p Fisher information of one observation.

    Returns
    -------
    callable
        ``kernel(s, t)``, which broadcasts. Pass it to `limit_distribution`.

    Examples
    --------
    The normal law with its mean estimated:

    >>> cf = lambda t: np.exp(-(t**2) / 2)
    >>> kernel = efficient_covariance(cf, lambda t: (1j * t * cf(t))[..., None], [[1]])
    >>> print(f"{kernel(1, 1).real:.6f}")  # 1 - 2 / e
    0.264241
    """
    if not (callable(cf) and callable(cf_gradient)):
        raise ValueError("cf and cf_gradient must be functions of an array t")
    matrix = np.atleast_2d(check.finite_array("information", information))
    if matrix.shape != (len(matrix), len(matrix)):
        raise ValueError(f"information must be a square matrix, not of shape {matrix.shape}")
    # Judged as correlations, so that the units of the parameters do not matter.
    root = np.sqrt(np.where(np.diag(matrix) > 0, np.diag(matrix), 1))
    scaled = matrix / np.outer(root, root)
    if not np.allclose(scaled, scaled.T, atol=1e-8) or np.any(np.linalg.eigvalsh(scaled) < 1e-14):
        raise ValueError("information must be symmetric and positive definite: drop any redundant parameter")
    return partial(_efficient_kernel, cf, cf_gradient, inverse(matrix))


def _efficient_kernel(
    cf: Function, cf_gradient: Function, variance: Array, s: ArrayLike, t: ArrayLike
) -> Any:
    def gradient(t: Array) -> NDArray[Any]:
        value, shape = np.asarray(cf_gradient(t)), (*t.shape, len(variance))
        if value.shape != shape:
            raise ValueError(f"cf_gradient(t) must have shape {shape}, parameters last, not {value.shape}")
        return value

    s, t = check.finite_array("s", s), check.finite_array("t", t)
    estimated = (gradient(s) @ variance * gradient(t).conj()).sum(axis=-1)
    return np.asarray(cf(np.asarray(s - t))) - cf(s) * np.conj(cf(t)) - estimated


def _expand(
    alpha: Any, beta: Any, estimator: Any, free: Any, parameterization: Any
) -> tuple[Expansion, tuple[str, ...]]:
    """The expansion that a user's arguments name, and `free` as checked."""
    free = check.free(free)
    family = Family(check.alpha(alpha), check.beta(beta), free, check.parameterization(parameterization))
    return resolve(estimator).expansion(family), free
