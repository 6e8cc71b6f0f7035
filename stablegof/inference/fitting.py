"""`fit`."""

import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import MIN_ALPHA, PARAMETERS, Array, StableGofWarning
from ..density import forms
from ..estimation.estimate import NOT_CONVERGED
from ..estimation.estimators import EISE, resolve
from ..estimation.model import Model
from ..theory.tables import covariance_at, sampling_covariance
from . import diagnostics
from .batch import Batch, analyse_columns
from .nulls import FEW
from .parallel import Workers
from .results import FitResult, shaped


def fit(
    x: ArrayLike,
    *,
    alpha: float | None = None,
    beta: float | None = 0.0,
    loc: float | None = None,
    scale: float | None = None,
    estimator: str | EISE = "mle",
    parameterization: str = "S1",
    axis: int | None = 0,
    nan_policy: str = "raise",
    workers: Workers = 1,
) -> FitResult:
    """Estimate a stable law, with standard errors (Theorems 2.1 and 2.2).

    Parameters
    ----------
    x : array_like
        At least 10 observations, or many samples along `axis`.
    alpha, beta, loc, scale : float or None
        A number fixes a parameter and None estimates it. alpha lies in [0.1, 2].
    estimator : "mle", "eise" or EISE
    parameterization : {"S1", "S0"}
        The meaning of loc.
    axis : int or None
        The axis along which each sample runs; None takes all of x as one sample.
    nan_policy : {"raise", "omit", "propagate"}
        What to do about NaN and masked values.
    workers : int or map-like callable
        Threads for many samples, -1 for one a processor, or the `map` of a pool. It never changes a result.

    Returns
    -------
    FitResult

    Warns
    -----
    StableGofWarning
        If the data are heavily tied, the fit did not converge, or it ends at an edge of the family.

    Examples
    --------
    >>> import numpy as np, stablegof as sg
    >>> x = sg.levy_stable.rvs(1.5, 0, size=1000, random_state=1)
    >>> low, high = sg.fit(x).confidence_interval(0.95)["alpha"]
    >>> low < 1.5 < high
    True
    """
    model = Model.checked((loc, scale, alpha, beta), parameterization, resolve(estimator))
    result = fit_columns(check.columns(x, axis, nan_policy), model, check.workers(workers), full_checks=False)
    raise_warnings(result.warnings)
    return result


def fit_columns(data: check.Columns, model: Model, workers: Workers, *, full_checks: bool) -> FitResult:
    batch, ordered = analyse_columns(data, model, None, workers, lambda count: None)
    found = fit_warnings(batch, model, bootstrap=False)
    for k, (x, sample) in enumerate(zip(data.samples, ordered, strict=True)):
        if x is not None and sample is not None:
            found[k] += (
                diagnostics.of_data(x, sample, batch.parameters[k], model)
                if full_checks
                else diagnostics.ties(sample)
            )
    return fit_result(batch, model, data.shape, data.names, label(found, data))


def fit_warnings(batch: Batch, model: Model, bootstrap: bool) -> list[list[str]]:
    """For each sample."""
    rows = zip(batch.alpha.tolist(), batch.beta.tolist(), batch.converged.tolist(), strict=True)
    return [
        diagnostics.of_edges(alpha, beta, model, bootstrap)
        if converged or alpha != alpha
        else [NOT_CONVERGED]
        for alpha, beta, converged in rows
    ]


def label(found: list[list[str]], data: check.Columns) -> tuple[str, ...]:
    """Each sample's sentences, behind its name where there are many."""
    if not data.shape:
        return tuple(found[0])
    names = [repr(name) for name in data.names] if data.names else range(len(found))
    return tuple(f"Column {name}: {text}" for name, texts in zip(names, found, strict=True) for text in texts)


def tally(found: Counter[str], total: int) -> tuple[str, ...]:
    return tuple(f"In {count:,} of {total:,} samples: {text}" for text, count in found.items())


def raise_warnings(sentences: Sequence[str]) -> None:
    """At the caller of the public function."""
    for sentence in sentences:
        warnings.warn(sentence, StableGofWarning, stacklevel=3)


def _standard_covariance(batch: Batch, model: Model) -> Array:
    """Of the free parameters, for one observation and with loc and scale in units of the scale."""
    _, scale, alpha, beta = batch.parameters.T
    theory, converted = (model.estimator, model.free), model.parameterization == "S1" and not model.symmetric
    result, direct = np.full((len(alpha), 4, 4), np.nan), np.isfinite(alpha)
    if len(alpha) > FEW and (model.loc is None or model.symmetric):
        # From S0, the S1 loc of a skewed law with small alpha would be lost in the error of interpolation.
        rows = direct & ((alpha > 0.5) | (not converted))
        change = np.tile(np.eye(4), (rows.sum(), 1, 1))
        if converted:
            slopes = forms.shift_gradient(alpha[rows], beta[rows], scale[rows])
            change[:, 0] -= np.nan_to_num(slopes, posinf=0)
        result[rows] = change @ sampling_covariance(alpha[rows], beta[rows], *theory) @ change.mT
        direct &= ~rows
    for k in np.flatnonzero(direct):
        result[k] = covariance_at(float(alpha[k]), float(beta[k]), *theory, model.parameterization, scale[k])
    at_edge = result.diagonal(0, 1, 2) == 0
    result[at_edge[:, :, None] | at_edge[:, None, :]] = np.nan
    index = np.array([PARAMETERS.index(name) for name in model.free], int)
    return result[:, index[:, None], index]


@np.errstate(all="ignore")
def fit_result(
    batch: Batch, model: Model, shape: tuple[int, ...], names: tuple[str, ...] | None, found: tuple[str, ...]
) -> FitResult:
    loc, scale, alpha, beta = batch.parameters.T
    standard = _standard_covariance(batch, model) / batch.n[:, None, None]
    units = np.where([name in ("loc", "scale") for name in model.free], scale[:, None], 1)
    stderr = np.sqrt(standard.diagonal(0, 1, 2)) * units
    alpha_at_edge = (model.alpha is None) & ((alpha == 2) | (alpha == MIN_ALPHA))
    beta_at_edge = (model.beta is None) & (abs(beta) == 1)
    return FitResult(
        alpha=shaped(alpha, shape),
        beta=shaped(beta, shape),
        loc=shaped(loc, shape),
        scale=shaped(scale, shape),
        n=shaped(batch.n, shape),
        loglik=shaped(batch.loglik, shape),
        free=model.free,
        cov=shaped(standard * units[:, :, None] * units[:, None, :], shape),
        stderr={name: shaped(stderr[:, k], shape) for k, name in enumerate(model.free)},
        converged=shaped(batch.converged, shape),
        at_boundary=shaped(alpha_at_edge | beta_at_edge, shape),
        estimator=model.estimator,
        parameterization=model.parameterization,
        names=names,
        warnings=found,
    )
