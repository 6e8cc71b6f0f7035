"""The laws that are most often mistaken for a stable one, fitted to batches of standardised samples.

Each is centred at 0, where the stable fit has put the centre.
"""

import numpy as np

from .._checks import Array
from .._kernels.density import exponent
from .._kernels.numerics.derivatives import Derivatives
from .._kernels.sums import parts
from ..density import functions
from ..density.arrays import Law
from ..estimation.optimiser import Bounds, Problem, Rows, Solution, minimise

_FARTHEST = 1e100  # so that a square cannot overflow
_NODES = 129


class _Student(Problem):
    """Student's t with scale s, in log nu and log s. With q = log(nu s^2),

    -log f = log B(nu / 2, 1 / 2) + q / 2 + (nu + 1) / 2 log(1 + y^2 / e^q).
    """

    bounds = Bounds(np.log([0.02, 1e-20]), np.log([200, 1e20]))
    reach = np.array([1.0, 0.5])

    def __init__(self, squares: Array) -> None:
        self.squares = squares

    def evaluate(self, rows: Rows, theta: Array) -> Derivatives:
        from scipy.special import betaln, digamma, zeta  # slow to import, and the paper's test needs none

        half_nu, q = np.exp(theta[:, 0]) / 2, theta[:, 0] + 2 * theta[:, 1]
        log_term, slope, curvature = parts.student(self.squares, rows, q).T
        power = half_nu + 0.5
        by_q, by_qq, by_nu_q = 0.5 + power * slope, power * curvature, half_nu * slope
        by_nu = half_nu * (digamma(half_nu) - digamma(power) + log_term)
        by_nu_nu = by_nu + half_nu**2 * (zeta(2, half_nu) - zeta(2, power))
        mixed = 2 * (by_nu_q + by_qq)
        return Derivatives(
            betaln(half_nu, 0.5) + q / 2 + power * log_term,
            np.column_stack([by_nu + by_q, 2 * by_q]),
            np.column_stack([by_nu_nu + 2 * by_nu_q + by_qq, mixed, mixed, 4 * by_qq]).reshape(-1, 2, 2),
        )


class _NormalMixture(Problem):
    """Two normal laws, in the logarithms of their standard deviations and the log odds of the wider one."""

    # The lower bounds keep a component from collapsing on a point.
    bounds = Bounds(np.array([-2.0, 0.0, -9.0]), np.array([2.0, 250.0, 1.0]))
    reach = np.array([0.5, 1.0, 2.0])

    def __init__(self, squares: Array) -> None:
        self.squares = squares

    def evaluate(self, rows: Rows, theta: Array) -> Derivatives:
        means = -parts.normal_mixture(self.squares, rows, theta)
        hessian = means.take([4, 5, 6, 5, 7, 8, 6, 8, 9], axis=1).reshape(-1, 3, 3)
        return Derivatives(means[:, 0] + np.log(2 * np.pi) / 2, means[:, 1:4].copy(), hessian)


def fit_student(squares: Array, alpha: Array) -> Solution:
    """For rows of y^2, in log nu and log scale. `alpha` is the stable fit's, and gives the start."""
    nu = alpha / (1 - 0.98 * np.maximum(alpha - 1, 0) ** 1.5)  # Cauchy's law at 1, nearly normal at 2
    start = np.log(np.column_stack([nu, 2 ** ((alpha - 1) / 2)]))
    return minimise(_Student(squares), np.arange(len(squares)), start)


def _fit_normal_mixture(squares: Array) -> Solution:
    # At the start the wider law has the points beyond 4 scales, and some within them.
    far, n = squares > 16, squares.shape[1]
    count = far.sum(axis=1) + 0.5
    variance = ((squares * far).sum(axis=1) + 4) / count
    start = np.column_stack([np.full(len(squares), 0.3), np.log(variance) / 2, np.log(2 * count / n)])
    return minimise(_NormalMixture(squares), np.arange(len(squares)), start)


def _symmetric(kind: int, y: Array, alpha: Array) -> Array:
    zero = np.zeros(())
    return functions.values(kind, y, Law(alpha[:, None], zero, zero, zero + 1, False))


def gains(y: Array, alpha: Array) -> tuple[Array, Array]:
    """The log-likelihoods of Student's t and of a mixture of two normal laws, less that of the stable law."""
    y = y.clip(-_FARTHEST, _FARTHEST)
    stable, squares, n = _symmetric(functions.LOGPDF, y, alpha).mean(axis=1), y * y, y.shape[1]
    return -n * (fit_student(squares, alpha).value + stable), -n * (
        _fit_normal_mixture(squares).value + stable
    )


def without_skew(log_w: Array, alpha: Array) -> Array:
    """The sizes |y| that have the two-sided tail probabilities w under the symmetric law with the same alpha.

    log w is nearly straight in asinh(y / width), so the quantile is interpolated linearly between even nodes.
    """
    width, least = exponent.half_widths(alpha), log_w.min(axis=1)
    reach = np.minimum(4 * np.exp(-least / alpha), _FARTHEST)  # beyond the quantile of the least w
    nodes = np.arcsinh(reach / width)[:, None] * np.linspace(0, 1, _NODES) ** 1.5
    depth = -np.log(2) - _symmetric(functions.LOGSF, width[:, None] * np.sinh(nodes), alpha)
    places = [np.interp(*row) for row in zip(-log_w, depth, nodes, strict=True)]
    return width[:, None] * np.sinh(places)
