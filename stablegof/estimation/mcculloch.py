"""McCulloch's quantile estimator."""

from dataclasses import dataclass
from math import gamma

import numpy as np

from .._checks import Array
from .._kernels.density.quantile_measures import match
from .._kernels.sums import sketches
from . import start
from .constraints import Constraints
from .estimator import Estimator, Expansion
from .family import Family
from .five_quantiles import LEVELS, measures
from .mcculloch_expansion import McCullochExpansion
from .optimiser import Solution
from .samples import ALPHA, BETA, LOC, LOG_SCALE, Samples

# For alpha under about 0.55 the skew of the five quantiles peaks at a beta near 0.9, and has passed the value for
# beta = 1 by a beta of 0.82 to 0.9. At alpha = 0.6 it is still all but flat there.
_FLAT_BELOW_ALPHA, _FLAT_ABOVE_BETA = 0.65, 0.8
# The theory has a pole at that peak. Tables that reach past this beta err by up to 7% for alpha under 1.
_ROUGH_ABOVE_BETA = 0.76
_MOST_BEND = 0.25


@dataclass(frozen=True)
class McCulloch(Estimator):
    """The law that has the sample's median, interquartile range, tail weight and skew.

    Each of these four measures of the 5%, 25%, 50%, 75% and 95% points belongs to one parameter. A fixed
    parameter leaves its measure unmatched. So does an estimate at an edge of the family.

    References
    ----------
    S. Borak and R. Weron, STABLECULL (MATLAB, 2010), which states the method and tables of McCulloch (1986).
    """

    name = "mcculloch"
    description = "McCulloch's quantiles"

    @np.errstate(all="ignore")
    def estimate(self, samples: Samples, guess: Constraints | None = None) -> Solution:
        """There is no search, so `guess` is of no use."""
        (count, n), fixed = samples.x.shape, samples.constraints
        rows = np.arange(count)
        # The i-th smallest of n points is taken for the quantile at (i - 1/2) / n.
        places = np.clip(LEVELS * n - 0.5, 0, n - 1)
        median, log_range, weight, skew = measures(sketches.order_statistics(samples.x, places)).T
        # Tied quartiles have no law. Ties in one tail alone make the skew infinite, which is met at |beta| = 1.
        defined = np.isfinite(weight)
        weight, skew = np.where(defined, weight, 0), np.where(defined, skew, 0)

        side = np.sign(skew if fixed.beta is None else fixed.beta)  # the table is for beta >= 0
        theta = match(weight, abs(skew), fixed.alpha, None if fixed.beta is None else abs(fixed.beta))
        relative_median, standard_log_range = theta[:, LOC].copy(), theta[:, LOG_SCALE].copy()
        theta[:, BETA] = np.where(theta[:, ALPHA] == 2, 0, side * theta[:, BETA] + 0.0)
        theta[:, LOG_SCALE] = log_range - standard_log_range
        fitted_range = np.exp(samples.constrain(rows, theta)[:, LOG_SCALE] + standard_log_range)
        if fixed.loc is None:
            theta[:, LOC] = median - side * relative_median * fitted_range
        if not defined.all():
            theta[~defined] = start.first_guess(samples, rows[~defined])
        return Solution(theta, np.zeros(count), defined)

    def expansion(self, family: Family, tabulate: bool = False) -> Expansion:
        return McCullochExpansion(family, tabulate)

    def batch_size(self, n: int, constraints: Constraints) -> int:
        return max(1, 2**17 // (n + 60) if constraints.symmetric else 2**15 // (n + 100))

    def limit_law_warnings(self, n: int, alpha: float) -> tuple[str, ...]:
        """By simulation, a nominal 5% is 2% at n = 30 and alpha = 1.8, and 10% at n = 300 and alpha = 0.3."""
        if n >= max(100, 50 / alpha**2):
            return ()
        return (
            "With this estimator and so few points (under 100, or under 50 / alpha^2), the asymptotic p-value can "
            'be far out. Use the MLE, or the bootstrap (method="bootstrap", or --bootstrap 999).',
        )

    def fit_warnings(self, n: int, alpha: float, beta: float, fixed: Constraints) -> list[str]:
        found = []
        if fixed.beta is None and alpha < _FLAT_BELOW_ALPHA and abs(beta) > _FLAT_ABOVE_BETA:
            found.append(
                f"For alpha under {_FLAT_BELOW_ALPHA}, McCulloch's five quantiles can hardly tell one |beta| above "
                f"{_FLAT_ABOVE_BETA} from another, so the estimates and their standard errors cannot be trusted. "
                "Fix beta, or use another estimator."
            )
        if fixed.loc is None and _median_outruns_peak(n, alpha, beta):
            found.append(
                "The peak of this law is narrower than the error of the median, so McCulloch's standard error of "
                "loc is too small. Use another estimator."
            )
        return found

    def smooth_beta(self, alpha: Array, beta: Array, free: tuple[str, ...]) -> Array:
        rough = ("beta" in free) & (alpha < 1) & (beta < 1)
        return np.where(rough, np.minimum(beta, _ROUGH_ABOVE_BETA), beta)


def _median_outruns_peak(n: int, alpha: float, beta: float) -> bool:
    """Whether the quantile function is far from straight within the median's error, which is 1 / (2 sqrt(n)) in p.

    About p = 1/2 the symmetric law's is proportional to d + bend d^3, by the density's series at 0. By simulation,
    the standard error is 8% to 16% too small where this begins to hold. The peak lies at p = (1 - beta) / 2.
    """
    if alpha > 0.5 or abs(beta) > 3 / n**0.5:
        return False
    bend = gamma(3 / alpha) / (6 * gamma(1 / alpha)) / (gamma(1 + 1 / alpha) / np.pi) ** 2
    return 3 * bend / (4 * n) > _MOST_BEND
