"""The theory at thousands of estimates at once, interpolated in alpha and beta.

All of it is for form S0, with trusted arguments that broadcast. A parameter is interpolated if it is free,
off its edge and where the estimator's theory is smooth, and taken exactly if not. The panels are fixed, so a
p-value or an upper point depends on its own arguments alone: not on the batch, nor on what was computed
before. A NaN estimate gives NaN.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._chebyshev import Piecewise
from .._checks import MIN_ALPHA, PARAMETERS, THETA, Array
from ..estimation.estimator import Estimator
from ..estimation.mle import MLE
from .chisquare import ChiSquareSum
from .null import null_law

FEW = 64  # so many samples each get their own theory; for more it is interpolated

# The variables are log(alpha / (2 - alpha)) and artanh |beta|. They push to infinity the edges, where the
# information diverges and brings in terms like (2 - alpha) log(2 - alpha).
_ALPHA_EDGES = (np.log(MIN_ALPHA / (2 - MIN_ALPHA)), -2, -1, 0, 1, 2, 3.5, 6, 10, 15, 21, 30)
# A large kappa all but hides the normal law's own fluctuations. Those due to alpha < 2 overtake them
# abruptly, at a point that moves out with kappa, and need narrow panels.
_NARROW_ALPHA_EDGES = (*_ALPHA_EDGES[:4], *np.arange(0.75, 21.1, 0.75), 25, 30)
_BETA_EDGES = (0, 0.35, 1, 2.5, 5, 10, 18)
# For p-values there is a third: log(D / mean), over the coefficient of variation.
_STATISTIC_EDGES = (-64, -32, -16, -8, -5, -3, -1.5, 0, 1.5, 3, 5, 8, 16, 32, 64, 128, 256, 400)
_STATISTIC_NODES = 12


class _Region(NamedTuple):
    """A part of the (alpha, |beta|) plane where the theory is smooth. None marks what varies there."""

    alpha: float | None
    beta: float | None
    estimator: Estimator
    free: tuple[str, ...]

    def tabulate(
        self, function: Callable[..., ArrayLike], alpha_edges: tuple, sizes: tuple[int, int], *more: tuple
    ) -> Piecewise:
        """Interpolate function(alpha, beta, *nodes of further variables), each given as (edges, size)."""

        def on_grid(x: Array, y: Array, *others: Array) -> Array:
            alphas = 2 / (1 + np.exp(-x)) if self.alpha is None else [self.alpha]
            betas = np.tanh(y) if self.beta is None else [self.beta]
            return np.array([[function(float(a), float(b), *others) for b in betas] for a in alphas])

        alpha = (alpha_edges, sizes[0]) if self.alpha is None else ((-1, 1), 1)
        beta = (_BETA_EDGES, sizes[1]) if self.beta is None else ((-1, 1), 1)
        edges, counts = zip(alpha, beta, *more, strict=True)
        return Piecewise(on_grid, edges, counts)

    def tabulate_law(self, kappa: float, function: Callable[..., ArrayLike], *more: tuple) -> Piecewise:
        """Interpolate a function of the null law. Every such table has the same nodes, so they share laws."""

        def at(alpha: float, beta: float, *others: Array) -> ArrayLike:
            return function(null_law(alpha, beta, kappa, self.estimator, self.free), *others)

        edges = _NARROW_ALPHA_EDGES if kappa > 3 else _ALPHA_EDGES
        return self.tabulate(at, edges, (8, 6) if self.beta is None else (10, 1), *more)


# Every bootstrap of D divides by the 5% point, and would spend most of its time on the laws at a few panels' nodes.
# So for the defaults these tables are stored. tools/five_percent_points.py makes them.
STORED_PATH = Path(__file__).with_name("five_percent_points.npz")
STORED = {  # by region, kappa and level
    (_Region(None, 0.0, MLE(), THETA), 2.5, 0.05): "symmetric",
    (_Region(None, None, MLE(), PARAMETERS), 2.5, 0.05): "skewed",
    (_Region(None, 1.0, MLE(), PARAMETERS), 2.5, 0.05): "totally_skewed",
}

_Part: TypeAlias = tuple[_Region, np.ndarray, Array, Array]


def _split(alpha: Array, beta: Array, estimator: Estimator, free: tuple[str, ...]) -> Iterator[_Part]:
    """Each region that holds estimates, with a mask of them and their two variables."""
    beta = np.where(alpha == 2, 0, abs(beta))
    smooth = (alpha < 2) & (estimator.smooth_beta(alpha, beta, free) == beta)
    alpha_varies = smooth & ("alpha" in free)
    beta_varies = smooth & (beta < 1) & ("beta" in free)
    x, y = np.log(alpha / np.where(alpha_varies, 2 - alpha, 1)), np.arctanh(np.where(beta_varies, beta, 0))
    keys = np.where(alpha_varies, -1, alpha) + 1j * np.where(beta_varies, -1, beta)
    for key in np.unique(keys[~np.isnan(keys)]).tolist():
        rows = keys == key
        fixed_alpha, fixed_beta = (None if value < 0 else value for value in (key.real, key.imag))
        yield _Region(fixed_alpha, fixed_beta, estimator, free), rows, x[rows], y[rows]


def log_pvalues(
    D: ArrayLike, alpha: ArrayLike, beta: ArrayLike, kappa: float, estimator: Estimator, free: tuple[str, ...]
) -> Array:
    """The logarithm of the asymptotic p-value of each D at its own alpha and beta."""
    D, alpha, beta = np.broadcast_arrays(D, alpha, beta)
    result = np.full(D.shape, np.nan)
    for region, rows, x, y in _split(alpha, beta, estimator, free):
        moments, tail = _tail_tables(region, kappa)
        mean, variation = np.exp(moments(x, y)).T
        with np.errstate(over="ignore", under="ignore"):
            ratio = np.maximum(D[rows] / mean, 1e-300)
            result[rows] = np.minimum(tail(x, y, np.log(ratio) / variation) * (1 + ratio), 0)
    return result


@lru_cache(maxsize=64)
def _tail_tables(region: _Region, kappa: float) -> tuple[Piecewise, Piecewise]:
    def moments(law: ChiSquareSum) -> Array:
        return np.array([law.mean(), np.sqrt(law.var()) / law.mean()])

    def tail(law: ChiSquareSum, standardised: Array) -> Array:
        mean, variation = moments(law)
        ratio = np.exp(variation * standardised)
        return law.logsf(mean * ratio) / (1 + ratio)  # bounded, since log sf ends as a straight line

    return (
        region.tabulate_law(kappa, lambda law: np.log(moments(law))),
        region.tabulate_law(kappa, tail, (_STATISTIC_EDGES, _STATISTIC_NODES)),
    )


def upper_points(
    level: float, alpha: ArrayLike, beta: ArrayLike, kappa: float, estimator: Estimator, free: tuple[str, ...]
) -> Array:
    """The asymptotic critical value of D at each alpha and beta."""
    alpha, beta = np.broadcast_arrays(alpha, beta)
    result = np.full(alpha.shape, np.nan)
    for region, rows, x, y in _split(alpha, beta, estimator, free):
        result[rows] = np.exp(_point_table(region, kappa, level)(x, y))
    return result


def computed_point_table(region: _Region, kappa: float, level: float) -> Piecewise:
    """The logarithm of the critical value, with no use of what is stored."""
    return region.tabulate_law(kappa, lambda law: np.log(law.isf(level)))


@lru_cache(maxsize=256)
def _point_table(region: _Region, kappa: float, level: float) -> Piecewise:
    table = computed_point_table(region, kappa, level)
    if name := STORED.get((region, kappa, level)):
        with np.load(STORED_PATH) as stored:
            table.restore(stored[name])
    return table


def sampling_covariance(
    alpha: ArrayLike, beta: ArrayLike, estimator: Estimator, free: tuple[str, ...]
) -> Array:
    """`Estimator.covariance` at many laws: shape (..., 4, 4)."""
    alpha, beta = np.broadcast_arrays(alpha, beta)
    result = np.full((*alpha.shape, 4, 4), np.nan)
    for region, rows, x, y in _split(alpha, beta, estimator, free):
        packed = _covariance_table(region)(x, y)
        # Reflecting the data negates loc and beta.
        deviation = np.exp(packed[:, 4]) * np.where(beta[rows, None] < 0, [-1, 1, 1, -1], 1)
        result[rows] = packed[:, :4] * (deviation[:, :, None] * deviation[:, None])
    return result


@lru_cache(maxsize=64)
def _covariance_table(region: _Region) -> Piecewise:
    def pack(alpha: float, beta: float) -> Array:
        """Correlations above log standard deviations, which are smoother than covariances."""
        matrix = region.estimator.covariance(alpha, beta, region.free)
        deviation = np.sqrt(np.where(np.diag(matrix) > 0, np.diag(matrix), 1))
        return np.vstack([matrix / np.outer(deviation, deviation), np.log(deviation)])

    return region.tabulate(pack, _ALPHA_EDGES, (12, 10))
