"""The mean of a regression, in coordinates in which neither units nor correlated columns trouble the optimiser."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._checks import Array
from .._kernels.sums.regression import gram

_FIRST = 100  # observations in a stretch that is given one robust scale
_COLLINEAR = 1e-13  # the least eigenvalue of the columns' correlations that double precision can fit
_MOST_REWEIGHTINGS = 50
_LARGEST_SHOCK = np.finfo(float).max ** 0.5  # the recursion of the scale squares it


def _median(values: Array) -> Array:
    """Along the last axis. `np.median` partitions at several places, which NumPy does not vectorise."""
    half, odd = divmod(values.shape[-1], 2)
    split = np.partition(values, half)
    return split[..., half] if odd else (split[..., :half].max(axis=-1) + split[..., half]) / 2


def typical_size(values: Array) -> Array:
    """The median of |values| along the last axis; their mean where most are 0."""
    size = abs(values)
    median = _median(size)
    return median if median.all() else np.where(median > 0, median, size.mean(axis=-1))


def _local_weights(y: Array) -> Array:
    """The reciprocal of the spread in each stretch, relative to its median, for a series whose scale wanders."""
    stretches = max(y.shape[1] // _FIRST, 1)
    blocks = y[:, : y.shape[1] // stretches * stretches].reshape(len(y), stretches, -1)
    spread = typical_size(blocks - _median(blocks)[:, :, None])
    weight = np.where(spread > 0, typical_size(spread)[:, None] / spread, 1)
    return weight.take(np.arange(y.shape[1]) // blocks.shape[2], axis=1, mode="clip")


@dataclass(frozen=True)
class Design:
    """For each sample, e = unit (y - c @ columns), and the coefficients are origin + unit c @ mixing."""

    y: Array  # (k, n): the residuals of a robust first fit
    columns: Array  # (k, q, n): uncorrelated, and of unit size
    mixing: Array  # (k, q, q)
    origin: Array  # (k, q)
    unit: Array  # (k,)

    @classmethod
    def of(cls, y: Array, regressors: Array, names: tuple[str, ...], wandering: bool) -> Self:
        """`regressors` are overwritten. "loc" names the intercept, which comes first if there is one.

        If the scale is `wandering`, the unit is that of the first observations.
        """
        weight = _local_weights(y) if wandering else np.ones(y.shape)
        intercept = names[:1] == ("loc",)
        centre = _median(y[:, :_FIRST]) * intercept
        y = y - centre[:, None]
        columns, mixing = _whiten(regressors, weight, names)
        first_fit = least_absolute_deviations(y * weight, columns * weight[:, None] if wandering else columns)
        residuals = y - (first_fit[:, None] @ columns)[:, 0]
        if not np.isfinite(residuals).all():
            raise ValueError(
                "the data are so large that the fit overflows double precision: rescale them, and check for "
                "codes that stand for missing values"
            )
        if not (abs(residuals) > 1e-14 * abs(y)).any(axis=1).all():
            raise ValueError(
                "the regressors fit the data exactly, so there are no errors to fit: leave one out"
            )
        unit = typical_size(residuals[:, :_FIRST] if wandering else residuals)
        unit = unit if unit.all() else np.where(unit > 0, unit, typical_size(residuals))
        if wandering and (abs(residuals).max(axis=1) / unit > _LARGEST_SHOCK).any():
            raise ValueError(
                "a value is over 1e154 times the typical size of the first ones, which is past what a GARCH "
                "model can fit in double precision: check for codes that stand for missing values"
            )
        origin = (first_fit[:, None] @ mixing)[:, 0]
        origin[:, :intercept] += centre[:, None]
        return cls(residuals / unit[:, None], columns, mixing, origin, unit)

    def coefficients(self, c: Array) -> Array:
        return self.origin + self.unit[:, None] * (c[:, None] @ self.mixing)[:, 0]

    def turned(self, j: int) -> tuple[Self, Array]:
        """Coordinates in which only the first moves coefficient j, and the matrix that takes c to them."""
        direction = self.mixing[:, :, j, None]
        turn = np.linalg.qr(direction / abs(direction).max(axis=1, keepdims=True), mode="complete").Q.mT
        return replace(self, columns=turn @ self.columns, mixing=turn @ self.mixing), turn


def _whiten(regressors: Array, weight: Array, names: tuple[str, ...]) -> tuple[Array, Array]:
    """Combinations of the regressors that are orthonormal under the weights, and the matrix that makes them."""
    count, q, n = regressors.shape
    mixing = np.tile(np.eye(q), (count, 1, 1))
    if not q:
        return regressors, mixing
    if names[0] == "loc":
        squared = (weight / weight.max(axis=1, keepdims=True)) ** 2
        means = regressors[:, 1:] @ (squared / squared.sum(axis=1, keepdims=True))[:, :, None]
        regressors[:, 1:] -= means
        mixing[:, 1:, :1] = -means
    size = np.maximum(regressors.max(axis=2, keepdims=True), -regressors.min(axis=2, keepdims=True))
    regressors /= np.where(size > 0, size, 1)  # so that no square overflows
    products = gram(regressors, weight * weight) / n
    root = np.sqrt(products.diagonal(0, 1, 2) + 1e-300)[:, :, None]
    values, axes = np.linalg.eigh(products / (root * root.mT))
    if len(collinear := np.flatnonzero(values[:, 0] < _COLLINEAR)):
        involved = [
            repr(name) for name, part in zip(names, axes[collinear[0], :, 0], strict=True) if abs(part) > 1e-3
        ]
        raise ValueError(
            f"the regressors {', '.join(involved)} are collinear, with each other or with the intercept, so their "
            "slopes cannot be told apart: leave one out"
        )
    change = axes.mT / np.sqrt(values)[:, :, None] / root.mT
    return change @ regressors, change @ (mixing / size)


def least_absolute_deviations(y: Array, columns: Array) -> Array:
    """Roughly, by reweighted least squares, since it is only a start. Least squares itself would chase an outlier."""
    c, rows, residuals = np.zeros(columns.shape[:2]), np.arange(len(y)), y
    for _ in range(_MOST_REWEIGHTINGS if c.size else 0):
        size = typical_size(residuals[:, :: 1 + y.shape[1] // 2048])[:, None] + 1e-300
        weight = 1 / np.maximum(abs(residuals) / size, 0.2)
        normal = gram(columns, weight)
        normal += 1e-14 * normal * np.eye(columns.shape[1])  # never singular, however uneven the weights
        step = np.linalg.solve(normal, columns @ (weight * residuals)[:, :, None]).mT
        change = (step @ columns)[:, 0]
        c[rows] += step[:, 0]
        residuals = residuals - change
        going = (abs(change) > 0.1 * size).mean(axis=1) > 0.001
        if not going.any():
            break
        if not going.all():
            rows, residuals, columns = rows[going], residuals[going], columns[going]
    return c
