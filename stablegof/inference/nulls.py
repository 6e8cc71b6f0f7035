"""What an observed D is judged against. Each kind gives p-values and critical values for a batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._checks import Array
from ..estimation.model import Model
from ..theory import tables
from ..theory.chisquare import ChiSquareSum
from ..theory.least_favourable import least_favourable_log_pvalues, least_favourable_points
from ..theory.null import null_law

FEW = 64  # so many samples each get their own theory; for more it is interpolated


@dataclass(frozen=True)
class Asymptotic:
    """The limit law at the estimates, or the least favourable in a range: Remark 4.1."""

    model: Model
    kappa: float
    alpha: Array
    beta: Array
    alpha_range: tuple[float, float] | None
    exact_tail: bool  # interpolation is good to 1e-4 down to p = 1e-3, but only to 1% at 1e-12

    def _each(self, function: Callable[..., float], given: Array, alpha: Array, beta: Array) -> Array:
        theory = self.kappa, self.model.estimator, self.model.free
        rows = zip(alpha.tolist(), beta.tolist(), given, strict=True)
        return np.array([function(null_law(a, b, *theory), value) for a, b, value in rows])

    def pvalues(self, statistic: Array) -> Array:
        theory, alpha = (self.kappa, self.model.estimator, self.model.free), self.alpha
        if self.alpha_range:
            log, alpha = least_favourable_log_pvalues(statistic, self.alpha_range, self.beta, *theory)
        elif len(statistic) > FEW:
            log = tables.log_pvalues(statistic, alpha, self.beta, *theory)
        else:
            log = np.zeros(len(statistic))
        exact = (len(statistic) <= FEW) | self.exact_tail & (log < np.log(1e-3))
        log[exact] = self._each(ChiSquareSum.logsf, statistic[exact], alpha[exact], self.beta[exact])
        with np.errstate(under="ignore"):
            return np.exp(np.minimum(log, 0))

    def critical_values(self, level: float) -> Array:
        theory = self.kappa, self.model.estimator, self.model.free
        if self.alpha_range:
            return least_favourable_points(level, self.alpha_range, self.beta, *theory)[0]
        if len(self.alpha) > FEW:
            return tables.upper_points(level, self.alpha, self.beta, *theory)
        return self._each(ChiSquareSum.isf, np.full(len(self.alpha), level), self.alpha, self.beta)


@dataclass(frozen=True)
class Bootstrap:
    """For each sample, the sorted pivots of its replicates, and what turns a pivot back into D."""

    pivots: list[Array]
    scale: Array

    def pvalues(self, statistic: Array) -> Array:
        pairs = zip(self.pivots, statistic / self.scale, strict=True)
        return np.array([(1 + len(row) - row.searchsorted(pivot)) / (1 + len(row)) for row, pivot in pairs])

    def critical_values(self, level: float) -> Array:
        """D above this has a p-value of at most `level`; infinite if the replicates are too few for that."""
        ranks = [int(level * (1 + len(row)) + 1e-9) for row in self.pivots]
        pairs = zip(self.pivots, ranks, strict=True)
        return self.scale * [row[-min(rank, len(row))] if rank else np.inf for row, rank in pairs]

    def failures(self) -> list[int]:
        return [len(row) - int(row.searchsorted(np.inf)) for row in self.pivots]
