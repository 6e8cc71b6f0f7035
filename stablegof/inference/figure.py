"""The numbers behind the plot of a test. Everything is for the data standardised in the natural form."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ..density import forms, functions
from ..density.arrays import Law
from ..density.characteristic import log_cf
from ..report import plots
from ..theory.kernels import covariance
from .summaries import show_pvalue

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .results import GofResult

_MARKS = 600


def _column_index(test: "GofResult", column: int | str | None) -> int:
    names, count = test.fit.names or (), len(test._samples)
    if not count:
        raise ValueError("simulate keeps no samples to plot: draw one and pass it to gof_test")
    index = 0 if column is None and count == 1 else names.index(column) if column in names else column
    if not isinstance(index, int | np.integer) or not -count <= index < count:
        raise ValueError(
            f"column must be one of {names or 'the indices'}, from 0 to {count - 1}, not {column!r}"
        )
    return int(index)


def _ranks(n: int) -> NDArray[np.intp]:
    """Every extreme order statistic, and a spread of the others."""
    ends = np.geomspace(1, n, _MARKS // 3).astype(int) - 1
    return np.unique(np.r_[ends, n - 1 - ends, np.linspace(0, n - 1, _MARKS).astype(int)])


def _empirical_cf(y: Array, t: Array) -> Array:
    """On an even grid from 0, where each value is the last one turned once more."""
    total = np.zeros(len(t), complex)
    for start in range(0, len(y), 2**13):
        turn = np.exp(1j * t[1] * y[start : start + 2**13])
        value = np.ones_like(turn)
        for k in range(len(t)):
            total[k] += value.sum()
            value *= turn
    return total / len(y)


@np.errstate(all="ignore")
def of_test(test: "GofResult", column: int | str | None) -> "Figure":
    k, fit = _column_index(test, column), test.fit
    x = test._samples[k]
    if x is None:
        raise ValueError('this column has missing values, so it was not tested: pass nan_policy="omit"')
    alpha, beta, loc, scale, pvalue = (
        float(np.ravel(v)[k]) for v in (fit.alpha, fit.beta, fit.loc, fit.scale, test.pvalue)
    )
    s1, n = forms.is_natural_s1(alpha), len(x)
    loc += scale * float(forms.natural_offset(alpha, beta, fit.parameterization == "S1", scale))
    y = x / scale - loc / scale
    law = Law(np.array(alpha), np.array(beta), np.zeros(()), np.ones(()), s1)

    # Bins are even in asinh(y), like the axis, so that the peak and the far tails both show.
    ends = np.arcsinh(y[[0, -1]] / plots.LINEAR_WIDTH)
    edges = plots.LINEAR_WIDTH * np.sinh(
        np.linspace(ends[0], ends[1], int(np.clip(2.5 * n ** (1 / 3), 10, 90)) + 1)
    )
    counts = np.diff(np.r_[0, y.searchsorted(edges[1:-1]), n])
    grid = plots.LINEAR_WIDTH * np.sinh(np.linspace(ends[0] - 0.2, ends[1] + 0.2, _MARKS))
    density = plots.Density(
        edges, counts / n / np.diff(edges), grid, functions.values(functions.PDF, grid, law)
    )

    ranks = _ranks(n)
    below, above = (functions.values(kind, y[ranks], law) for kind in (functions.CDF, functions.SF))
    order = plots.Order(y[ranks], (ranks + 0.5) / n, below, above, n)

    t = np.linspace(0, min(6 / test.kappa, 20), 200)
    form = "S1" if s1 else "S0"
    same, opposite = (
        covariance(
            t, side * t, alpha, beta, estimator=fit.estimator, free=fit.free, parameterization=form
        ).real
        for side in (1, -1)
    )
    gap = n**0.5 * (_empirical_cf(y, t) - np.exp(log_cf(t, alpha, beta, form)))
    deviations = np.sqrt(np.maximum([same + opposite, same - opposite], 0) / 2)
    title = f"n = {n:,}, alpha = {alpha:.3g}, beta = {beta:.2g}, p-value {show_pvalue(pvalue)}"
    return plots.draw(
        f"{fit.names[k]}: {title}" if fit.names else title, density, order, plots.Gap(t, gap, deviations)
    )
