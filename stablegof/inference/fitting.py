"""`fit`."""

import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._blas import one_blas_thread
from .._checks import StableGofWarning
from ..estimation.constraints import Constraints
from ..estimation.estimator import NOT_CONVERGED
from ..estimation.estimators import EISE, resolve
from ..models.choice import resolve_model
from ..models.conditional import Conditional
from ..models.garch import GARCH
from ..models.model import Model, Prepared
from ..models.regression import Regression
from . import diagnostics
from .batch import Batch, Kept, analyse_columns, slices
from .fields import named, shaped
from .intervals import on_edge
from .model_fit import ModelFit
from .parallel import Workers
from .results import FitResult


def fit(
    x: ArrayLike,
    *,
    model: GARCH | Regression | str | None = None,
    alpha: float | None = None,
    beta: float | None = 0.0,
    loc: float | None = None,
    scale: float | None = None,
    estimator: str | EISE = "mle",
    parameterization: str = "S1",
    axis: int | None = 0,
    nan_policy: str = "raise",
    workers: Workers = 1,
) -> Any:
    """Estimate a stable law, or a model with stable errors, with standard errors (Theorems 2.1 and 2.2).

    Parameters
    ----------
    x : array_like
        At least 10 observations, or many samples along `axis`.
    model : GARCH, Regression or "garch", optional
        By default the observations are independent draws.
    alpha, beta, loc, scale : float or None
        A number fixes a parameter and None estimates it. alpha lies in [0.1, 2].
    estimator : "mle", "eise", "mcculloch", "kogon-williams" or EISE
        A model needs "mle".
    parameterization : {"S1", "S0"}
        The meaning of loc. The errors of a model are always in S0.
    axis : int or None
        The axis along which each sample runs; None takes all of x as one sample.
    nan_policy : {"raise", "omit", "propagate"}
        What to do about NaN and masked values.
    workers : int or map-like callable
        Threads for many samples, -1 for one a processor, or the `map` of a pool. It never changes a result.

    Returns
    -------
    FitResult, or for a model ModelFit

    Warns
    -----
    StableGofWarning
        If the data are heavily tied, the fit did not converge, or it ends at an edge of the family.

    See Also
    --------
    gof_test : Whether a stable law fits at all.

    Examples
    --------
    >>> import numpy as np, stablegof as sg
    >>> x = sg.levy_stable.rvs(1.5, 0, size=1000, random_state=1)
    >>> low, high = sg.fit(x).confidence_interval(0.95)["alpha"]
    >>> low < 1.5 < high
    True
    """
    constraints = Constraints.checked((loc, scale, alpha, beta), parameterization)
    data = resolve_model(model, constraints, resolve(estimator)).prepare(x, axis, nan_policy)
    result = fit_columns(data, check.workers(workers), full_checks=False)
    raise_warnings(result.warnings)
    return result


def fit_columns(data: Prepared, workers: Workers, *, full_checks: bool) -> FitResult | ModelFit:
    model = data.models[0]
    with one_blas_thread() if model.wakes_blas else nullcontext():
        batch, kept = analyse_columns(data, None, workers, lambda count: None)
        of_fits = fit_warnings(batch, model, bootstrap=False)
        found = [a + b for a, b in zip(data.warnings, of_fits, strict=True)]
        for k, (record, _) in kept.items():
            if full_checks:
                found[k] += diagnostics.of_data(record, model)
            else:
                found[k] += diagnostics.ties(record.ordered)
        return fit_result(batch, data, kept, label(found, data.columns))


def fit_warnings(batch: Batch, model: Model, bootstrap: bool) -> list[list[str]]:
    """For each sample."""
    fixed = model.constraints
    rows = zip(
        batch.n.tolist(), batch.alpha.tolist(), batch.beta.tolist(), batch.converged.tolist(), strict=True
    )
    return [
        diagnostics.of_edges(alpha, beta, fixed, bootstrap)
        + model.estimator.fit_warnings(n, alpha, beta, fixed)
        if converged or alpha != alpha
        else [NOT_CONVERGED]
        for n, alpha, beta, converged in rows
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


@np.errstate(all="ignore")
def fit_result(
    batch: Batch, data: Prepared, kept: dict[int, Kept], found: tuple[str, ...]
) -> FitResult | ModelFit:
    """A study has no samples in `data`."""
    model, shape, (count, free) = data.models[0], data.columns.shape, (len(batch.n), data.models[0].free)
    cov, stderr = np.empty((count, len(free), len(free))), np.empty((len(free), count))
    for part in slices(count):
        matrix, units = model.covariance(batch.parameters[part], batch.n[part], batch.curvature[part])
        cov[part] = matrix * units[:, :, None] * units[:, None, :]
        stderr[:, part] = (np.sqrt(matrix.diagonal(0, 1, 2)) * units).T
    params, errors = named(model.names, batch.parameters, shape), named(free, stderr.T, shape)
    if model.tied:
        sources = {name: model.tied.get(name, name) for name in model.names}
        errors = {name: errors[source] for name, source in sources.items() if source in errors}

    records: list[Any] = [kept[k].record if k in kept else None for k in range(len(data.columns.samples))]
    fields: dict[str, Any] = {
        "n": shaped(batch.n, shape),
        "loglik": shaped(batch.loglik, shape),
        "free": free,
        "cov": shaped(cov, shape),
        "stderr": errors,
        "converged": shaped(batch.converged, shape),
        "at_boundary": on_edge(params, free),
        "names": data.columns.names,
        "warnings": found,
        "_models": data.models,
    }
    if isinstance(model, Conditional):
        shapes = {name: params[name] for name in ("alpha", "beta")}
        return ModelFit(params=params, **shapes, model=model.description, _records=records, **fields)
    return FitResult(
        **params,
        estimator=model.estimator.as_given(),
        parameterization=model.constraints.parameterization,
        _samples=[record and record.sample for record in records],
        **fields,
    )
