"""What `fit`, `gof_test` and `simulate` return."""

import math
from dataclasses import asdict, dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks as check
from .._checks import MIN_ALPHA, Array
from ..estimation.estimators import Estimator
from ..report.page import Summary
from . import figure, summaries
from .nulls import Asymptotic, Bootstrap

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def shaped(rows: NDArray[Any], shape: tuple[int, ...]) -> Any:
    """One row for each sample, as a field of a result: a Python number for a single sample."""
    array = rows.reshape((*shape, *rows.shape[1:]))
    return array if array.ndim else array.item()


def _plain(value: Any) -> Any:
    """As strict JSON takes it, with None for what is not finite."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _short(result: object, **values: Any) -> str:
    def show(value: Any) -> str:
        if np.ndim(value):
            return f"<array {value.shape}>"
        return f"{value:.6g}" if isinstance(value, float) else repr(value)

    return f"{type(result).__name__}({', '.join(f'{name}={show(value)}' for name, value in values.items())})"


@dataclass(frozen=True, repr=False, eq=False)
class FitResult:
    """A fitted stable law. With many samples, each number is an array.

    Attributes
    ----------
    alpha, beta, loc, scale : float
        The estimates, or the values that were fixed; loc is in the form `parameterization`.
    n : int
        Observations used.
    loglik : float
        The log-likelihood at the estimates, whichever the estimator.
    free : tuple of str
        The estimated parameters, in the order of the rows of `cov`.
    cov : ndarray
        Their asymptotic covariance: the inverse information, or J of Theorem 2.2, over n.
    stderr : dict
        Their standard errors, by name. alpha at 2 has none, nor has beta there or at -1 or 1: those
        entries, and their rows of `cov`, are NaN.
    converged : bool
    at_boundary : bool
        Whether an estimate of alpha or beta is at an end of its range.
    estimator, parameterization
        As they were asked for.
    names : tuple of str or None
        The names of the columns, if the input had any.
    warnings : tuple of str
        The sentences that were raised as `StableGofWarning`.
    """

    alpha: Any
    beta: Any
    loc: Any
    scale: Any
    n: Any
    loglik: Any
    free: tuple[str, ...]
    cov: Array
    stderr: dict[str, Any]
    converged: Any
    at_boundary: Any
    estimator: Estimator
    parameterization: str
    names: tuple[str, ...] | None
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return _short(self, alpha=self.alpha, beta=self.beta, loc=self.loc, scale=self.scale, n=self.n)

    @property
    def dist(self) -> Any:
        """The law, as a frozen `levy_stable`."""
        from ..distribution import levy_stable

        frozen = levy_stable(self.alpha, self.beta, loc=self.loc, scale=self.scale)
        frozen.parameterization = self.parameterization
        return frozen

    @np.errstate(all="ignore")
    def confidence_interval(self, level: float = 0.95) -> dict[str, tuple[Any, Any]]:
        """Wald intervals, by name: cut to the range of alpha and beta, and for scale taken in its logarithm."""
        z = NormalDist().inv_cdf(0.5 + check.level(level) / 2)
        limits = {"alpha": (MIN_ALPHA, 2), "beta": (-1, 1)}
        intervals = {}
        for name, error in self.stderr.items():
            value, reach = getattr(self, name), np.multiply.outer([-z, z], error)
            ends = value * np.exp(reach / value) if name == "scale" else value + reach
            low, high = np.clip(ends, *limits.get(name, (-np.inf, np.inf)))
            intervals[name] = (low, high) if low.ndim else (float(low), float(high))
        return intervals

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values that make strict JSON: None stands for NaN and infinity."""
        values = dict(vars(self))
        if self.estimator != "mle":
            values |= {"estimator": "eise", "weight": asdict(self.estimator)}
        return _plain(values)

    def summary(self) -> Summary:
        """The estimates as text, which a notebook shows as HTML."""
        return Summary(summaries.of_fit(self))

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


@dataclass(frozen=True, repr=False, eq=False)
class GofResult:
    """The outcome of the test. With many samples, each number is an array.

    Attributes
    ----------
    statistic : float
        D.
    pvalue : float
    kappa : float
    method : str
    fit : FitResult
    alpha_range : tuple or None
    n_resamples : int
        Bootstrap replicates for each sample; 0 for the asymptotic method.
    n_failed : int
        Those of them whose fit failed.
    warnings : tuple of str
        The sentences that were raised as `StableGofWarning`.
    """

    statistic: Any
    pvalue: Any
    kappa: float
    method: str
    fit: FitResult
    alpha_range: tuple[float, float] | None
    n_resamples: int
    n_failed: Any
    warnings: tuple[str, ...]
    _null: Asymptotic | Bootstrap
    _samples: list[Array | None]  # sorted, for the plot

    def __repr__(self) -> str:
        return _short(
            self, statistic=self.statistic, pvalue=self.pvalue, kappa=self.kappa, method=self.method
        )

    def critical_value(self, level: float = 0.05) -> Any:
        """The value that D must exceed for the test to reject at `level`, by the method of the p-value."""
        values = np.full(np.size(self.statistic), np.nan)
        values[~np.isnan(np.ravel(self.statistic))] = self._null.critical_values(check.level(level))
        return shaped(values, np.shape(self.statistic))

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values that make strict JSON: None stands for NaN and infinity."""
        values = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return _plain(values | {"fit": self.fit.to_dict()})

    def summary(self) -> Summary:
        """The hypotheses, the estimates and the verdict as text, which a notebook shows as HTML."""
        return Summary(summaries.of_test(self))

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def plot(self, column: int | str | None = None) -> "Figure":
        """Four views of where the fit holds and fails. Needs matplotlib; `column` picks one of many samples."""
        return figure.of_test(self, column)
