"""The maximum likelihood estimator."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._checks import MIN_ALPHA, THETA, Array
from .._kernels.numerics.small import inverse, sandwich
from ..density import forms
from ..density.characteristic import Complex
from ..density.information import natural_information, score
from ..density.symmetric_information import MOST_ALPHA, inverse_information
from . import likelihood, rivals, start
from .constraints import Constraints
from .estimator import Estimator, Expansion
from .family import Family
from .optimiser import Rows, Solution, rows_where
from .samples import ALPHA, Samples
from .search import Rival, Search

_MOST_HOPS = 20  # of loc, from one data point to the next


@dataclass(frozen=True)
class MLE(Estimator):
    """Minimises the mean of -log f (Theorem 2.1)."""

    name = "mle"
    description = "maximum likelihood"
    maximises_likelihood = True
    wakes_blas = False

    @np.errstate(all="ignore")
    def estimate(self, samples: Samples, guess: Constraints | None = None) -> Solution:
        fence = 2 / samples.x.shape[1]
        if samples.constraints.alpha is not None or fence <= MIN_ALPHA:
            return _highest_maximum(samples, guess)
        # Below alpha = 1 / (n - 1) the likelihood is unbounded, by a spike on any one point. The search keeps
        # clear of that; a fit that is best at its fence has converged only if a maximum lies beyond.
        lower = samples.bounds.lower.copy()
        lower[ALPHA] = fence
        best = _highest_maximum(samples.replace(bounds=samples.bounds._replace(lower=lower)), guess)
        fenced = rows_where(best.theta[:, ALPHA] == fence)
        best.converged[fenced] = False
        _search(samples).challenge(best, fenced, best.theta[fenced])
        return best

    def mean_log_likelihood(self, samples: Samples, solution: Solution) -> Array:
        return -solution.value

    def expansion(self, family: Family, tabulate: bool = False) -> Expansion:
        return MleExpansion(family)

    def covariance(
        self, alpha: float, beta: float, free: tuple[str, ...], form: str = "S0", scale: float = 1.0
    ) -> Array:
        if free == THETA and beta == 0 and alpha <= MOST_ALPHA:  # the paper's case, which is stored
            return inverse_information(alpha)
        return super().covariance(alpha, beta, free, form, scale)

    def batch_size(self, n: int, constraints: Constraints) -> int:
        return max(1, 2**17 // (n + 60) if constraints.symmetric else 2**16 // (n + 100))

    def samples_per_seed(self, n: int, constraints: Constraints) -> int:
        return self.batch_size(n, constraints) if constraints.symmetric else max(1, 2**11 // (n + 100))


def _first_guess(
    samples: Samples, rows: Rows, alpha: float | None = None, beta: float | None = None
) -> Array:
    theta, fixed = start.first_guess(samples, rows, alpha, beta), samples.constraints
    light_tail = fixed.alpha == 2 or abs(fixed.beta or 0) == 1
    return start.cover_extremes(samples, rows, theta) if light_tail else theta


def _search(samples: Samples) -> Search:
    fixed = samples.constraints
    spiked = fixed.loc is None and (fixed.alpha is None or forms.is_natural_s1(fixed.alpha))
    tried: list[Rival] = [partial(rivals.other_shapes, _first_guess), rivals.clumps]
    if spiked:
        tried.append(rivals.clusters)
    if spiked and fixed.beta is None:
        tried.append(rivals.light_end)
    if fixed.alpha is None:
        tried += [rivals.gaussian, rivals.off_gaussian]
    return Search(samples, likelihood.objective, _first_guess, tried)


def _highest_maximum(samples: Samples, guess: Constraints | None) -> Solution:
    search, fixed = _search(samples), samples.constraints
    best = search.run(guess)
    if fixed.loc is None:  # a narrow peak makes a maximum at each data point
        rows = rows_where(best.converged & ((best.theta[:, ALPHA] < 1) | (fixed.scale is not None)))
        for _ in range(_MOST_HOPS):
            if not len(rows):
                break
            rows = search.challenge(best, *rivals.neighbours(samples, best, rows))
    return best


class MleExpansion(Expansion):
    """Theorem 2.1: l is the score times the inverse of the Fisher information."""

    def __init__(self, family: Family) -> None:
        self.family = family
        # For small alpha the information in form S0 is singular to working precision.
        directions = family.directions("S1" if forms.is_natural_s1(family.alpha) else "S0")
        information = natural_information(family.alpha, family.beta, "beta" in family.free, rough=True)
        self.covariance = inverse(sandwich(directions.T, information))

    def influence(self, x: Array, form: str) -> Array:
        """l(x), for x from the standard law of `form`."""
        family = self.family
        x = x + family.offset(form, family.parameterization)
        h = score(x, family.alpha, family.beta, free=family.free, parameterization=family.parameterization)
        return h @ family.basis @ self.covariance

    def transform(self, t: Array, gradient: Complex) -> Complex:
        """E[exp(itX) l(X)], given the family's gradient at t."""
        return gradient @ self.covariance
