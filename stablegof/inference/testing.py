"""The goodness-of-fit test and its statistic."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import MAX_REPLICATES, Array
from ..estimation import eise
from ..estimation.estimators import EISE, resolve
from ..estimation.model import Model, Samples
from . import diagnostics
from .batch import Batch, analyse_columns
from .bootstrap import pivot_scale, replicate_pivots
from .fitting import fit_result, fit_warnings, label, raise_warnings
from .nulls import Asymptotic, Bootstrap
from .parallel import Workers, progress_bar
from .results import GofResult, shaped


@dataclass(frozen=True)
class Plan:
    """The options of a test."""

    model: Model
    kappa: float
    alpha_range: tuple[float, float] | None
    replicates: int  # 0 for the asymptotic law

    @classmethod
    def checked(
        cls,
        alpha: Any = None,
        beta: Any = 0.0,
        kappa: Any = 2.5,
        estimator: Any = "mle",
        method: Any = "asymptotic",
        alpha_range: Any = None,
        n_resamples: Any = 9999,
        parameterization: Any = "S1",
    ) -> Self:
        kappa = check.rate("kappa", kappa)
        model = Model.checked((None, None, alpha, beta), parameterization, resolve(estimator, kappa))
        bootstrap = check.choice("method", method, ("asymptotic", "bootstrap")) == "bootstrap"
        replicates = check.count("n_resamples", n_resamples, 1, MAX_REPLICATES)
        if alpha_range is not None:
            if alpha is not None or bootstrap:
                raise ValueError(
                    'alpha_range needs alpha=None and method="asymptotic": leave out one or the other'
                )
            alpha_range = check.alpha_range(alpha_range)
        return cls(model, kappa, alpha_range, replicates * bootstrap)


def gof_test(
    x: ArrayLike,
    *,
    alpha: float | None = None,
    beta: float | None = 0.0,
    kappa: float = 2.5,
    estimator: str | EISE = "mle",
    method: str = "asymptotic",
    alpha_range: tuple[float, float] | None = None,
    n_resamples: int = 9999,
    rng: Any = None,
    parameterization: str = "S1",
    axis: int | None = 0,
    nan_policy: str = "raise",
    workers: Workers = 1,
    progress: bool = False,
) -> GofResult:
    """Test whether data are independent draws from a stable law (Matsui and Takemura).

    The law is fitted, the data are standardised by its loc and scale, and D is n times the integral of
    ``|empirical cf - fitted cf|^2 exp(-kappa |t|)``. A large D speaks against stability.

    Parameters
    ----------
    x : array_like
        At least 10 observations, or many samples along `axis`.
    alpha : float or None
        None estimates the index, which is the paper's H1; a number in [0.1, 2] fixes it, which is H2.
    beta : float or None
        0 tests for a symmetric law, and None for any stable law.
    kappa : float
        In [0.1, 100]. A larger one gives more weight to the tails.
    estimator : "mle", "eise" or EISE
        "eise" means ``EISE(nu=kappa)``.
    method : {"asymptotic", "bootstrap"}
        The limit law at the estimates (Theorem 2.5), or a parametric bootstrap of the pivot, with
        p = (1 + exceedances) / (1 + n_resamples). A replicate whose fit fails counts as an exceedance.
    alpha_range : (float, float), optional
        Take the largest p-value over this range of alpha, and not the one at the estimate (Remark 4.1).
    n_resamples : int
        Bootstrap replicates, at most 1e8.
    rng : None, int or numpy.random.Generator
        For the bootstrap.
    parameterization : {"S1", "S0"}
        The form in which loc is reported. D and the p-value do not depend on it.
    axis, nan_policy, workers
        As in `fit`. `workers` also shares out the bootstrap.
    progress : bool
        Show a progress bar.

    Returns
    -------
    GofResult

    Warns
    -----
    StableGofWarning
        If the data look like price levels, or are dependent, tied, or skewed while beta is 0; if a fit did
        not converge; or if it ends where the asymptotic law may not hold.

    Examples
    --------
    >>> import numpy as np, stablegof as sg
    >>> x = np.random.default_rng(1).laplace(size=2000)
    >>> sg.gof_test(x).pvalue < 0.01
    True
    """
    plan = Plan.checked(alpha, beta, kappa, estimator, method, alpha_range, n_resamples, parameterization)
    data = check.columns(x, axis, nan_policy)
    result = test_columns(data, plan, check.generator(rng), check.workers(workers), progress)
    raise_warnings(result.warnings)
    return result


def test_columns(
    data: check.Columns, plan: Plan, rng: np.random.Generator, workers: Workers, progress: bool
) -> GofResult:
    model, kappa = plan.model, plan.kappa
    total = sum(x is not None for x in data.samples) * (1 + plan.replicates)
    with progress_bar(progress, total, "fit") as advance:
        batch, ordered = analyse_columns(data, model, kappa, workers, advance)
        pivots = [
            replicate_pivots(model, kappa, len(x), alpha, beta, plan.replicates, rng, workers, advance)
            for x, alpha, beta in zip(data.samples, batch.alpha.tolist(), batch.beta.tolist(), strict=True)
            if plan.replicates and x is not None
        ]
    of_fits = fit_warnings(batch, model, bootstrap=bool(plan.replicates))
    of_data = [
        [] if x is None or sample is None else diagnostics.of_data(x, sample, parameters, model)
        for x, sample, parameters in zip(data.samples, ordered, batch.parameters, strict=True)
    ]
    found = label([a + b for a, b in zip(of_fits, of_data, strict=True)], data)
    if not plan.replicates:
        found += diagnostics.of_limit_law(int(batch.n.min()), model)
    return conclude(batch, plan, pivots, data.shape, data.names, label(of_fits, data), found, ordered)


def conclude(
    batch: Batch,
    plan: Plan,
    pivots: list[Array],
    shape: tuple[int, ...],
    names: tuple[str, ...] | None,
    of_fits: tuple[str, ...],
    found: tuple[str, ...],
    ordered: list[Array | None],
) -> GofResult:
    """From D to the p-value and the result. A simulation has no `ordered` samples to keep."""
    present = ~np.isnan(batch.statistic)
    alpha, beta = batch.alpha[present], batch.beta[present]
    pvalue, failed = np.full(len(present), np.nan), np.zeros(len(present), int)
    null: Asymptotic | Bootstrap = Asymptotic(
        plan.model, plan.kappa, alpha, beta, plan.alpha_range, bool(ordered)
    )
    if plan.replicates:
        null = Bootstrap(pivots, pivot_scale(alpha, beta, plan.model, plan.kappa))
        failed[present] = null.failures()
    pvalue[present] = null.pvalues(batch.statistic[present])
    if failed.any():
        found += (
            f"The fit failed in {failed.sum():,} of {plan.replicates * len(pivots):,} bootstrap replicates. They "
            "count as exceedances, so the p-value errs on the high side.",
        )
    return GofResult(
        statistic=shaped(batch.statistic, shape),
        pvalue=shaped(pvalue, shape),
        kappa=plan.kappa,
        method="bootstrap" if plan.replicates else "asymptotic",
        fit=fit_result(batch, plan.model, shape, names, of_fits),
        alpha_range=plan.alpha_range,
        n_resamples=plan.replicates,
        n_failed=shaped(failed, shape),
        warnings=found,
        _null=null,
        _samples=ordered,
    )


def statistic(
    x: ArrayLike,
    alpha: float,
    beta: float = 0.0,
    loc: float = 0.0,
    scale: float = 1.0,
    *,
    kappa: float = 2.5,
    parameterization: str = "S1",
) -> Any:
    """D, the weighted distance between the characteristic function of the data and that of a given law.

    Parameters
    ----------
    x : array_like
        At least 10 observations; the columns of a larger array are separate samples.
    alpha, beta, loc, scale : float
        The law; alpha lies in [0.1, 2].
    kappa : float
        The constant of the weight ``exp(-kappa |t|)``, in [0.1, 100].
    parameterization : {"S1", "S0"}

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> import numpy as np, stablegof as sg
    >>> print(f"{sg.statistic(np.zeros(10), 1.0, kappa=1):.6f}")  # 20 (1 - 2/2 + 1/3)
    6.666667
    """
    given = check.number("loc", loc), check.scale(scale), check.alpha(alpha), check.beta(beta)
    model, kappa = Model(*given, check.parameterization(parameterization), "mle"), check.rate("kappa", kappa)
    data, values = check.columns(x, constant_ok=True), []
    for sample in data.samples:
        samples = Samples(np.sort([sample]), model)
        values.append(eise.statistic(samples.x, samples.constrain(np.arange(1), np.zeros((1, 4))), kappa)[0])
    return shaped(np.array(values), data.shape)
