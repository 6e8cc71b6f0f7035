"""Independent samples, and the coordinates in which their stable law is sought.

A row of `theta` is (loc in the natural form, log scale, alpha, beta), for a standardised sample. A step in
loc is in units of the current scale, so no step depends on the units of the data.
"""

import copy
from typing import Any, Self

import numpy as np

from .._checks import MIN_ALPHA, Array
from .._kernels.numerics.derivatives import Derivatives
from .._kernels.sums import sketches
from ..density import forms
from .constraints import Constraints
from .optimiser import Bounds, Rows

LOC, LOG_SCALE, ALPHA, BETA = range(4)
_BOUNDS = Bounds(np.array([-np.inf, -np.inf, MIN_ALPHA, -1]), np.array([np.inf, np.inf, 2, 1]))


def off_the_edges(theta: Array, constraints: Constraints) -> Array:
    """A start with no light tail that is not imposed: under one, a point may be impossible."""
    theta = theta.copy()
    if constraints.alpha is None:
        theta[:, -2] = np.minimum(theta[:, -2], 1.9999)
    if constraints.beta is None:
        theta[:, -1] = theta[:, -1].clip(-0.999, 0.999)
    return theta


class Samples:
    """Sorted samples of one length, each centred and scaled, and the constraints in those units."""

    def __init__(self, ordered: Array, constraints: Constraints) -> None:
        """Takes over `ordered`, whose rows are sorted."""
        self.centre, self.unit, in_range = sketches.standardise(ordered, constraints.scale or 5e-324)
        if not in_range:
            raise ValueError(
                "the extreme values are over 1e200 times as far apart as the quartiles, which is past what "
                "double precision can fit: check for codes that stand for missing values"
            )
        if constraints.loc is not None or constraints.scale is not None:
            self._check_units(constraints.loc, constraints.scale)
        self.x, self.constraints, self.bounds = ordered, constraints, _BOUNDS

    @np.errstate(all="ignore")
    def _check_units(self, loc: float | None, scale: float | None) -> None:
        if scale is not None and (abs(np.log10(scale) - np.log10(self.unit)) > 100).any():
            raise ValueError(
                "scale is over 1e100 times the spread of the data, or under 1e-100: check its units"
            )
        if loc is not None and not (abs(loc / self.unit - self.centre / self.unit) < 1e200).all():
            raise ValueError("loc is over 1e200 times the spread of the data away from them: check its units")

    @property
    def loc_follows(self) -> bool:
        """Whether loc is fixed in a form other than the natural one, whose loc then moves with the rest."""
        return self.constraints.loc is not None and not self.constraints.symmetric

    def replace(self, **changes: Any) -> Self:
        """A copy with other attributes."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _offset(self, rows: Rows, theta: Array) -> tuple[Array, Array]:
        """(natural loc - the loc in the form that was asked for) / (beta scale); and its slope in log scale."""
        s1, alpha = self.constraints.parameterization == "S1", theta[:, ALPHA]
        scale = np.exp(theta[:, LOG_SCALE]) * self.unit[rows]
        return forms.natural_offset(alpha, 1.0, s1, scale), 2 / np.pi * (s1 & (alpha == 1))

    def _shift(self, rows: Rows, theta: Array) -> Array | float:
        if self.constraints.symmetric:
            return 0.0
        return self._offset(rows, theta)[0] * theta[:, BETA] * np.exp(theta[:, LOG_SCALE])

    def constrain(self, rows: Rows, theta: Array) -> Array:
        """Sets the fixed parameters, in place."""
        constraints, unit = self.constraints, self.unit[rows]
        if constraints.scale is not None:
            theta[:, LOG_SCALE] = np.log(constraints.scale) - np.log(unit)
        if constraints.alpha is not None:
            theta[:, ALPHA] = constraints.alpha
        if constraints.beta is not None:
            theta[:, BETA] = constraints.beta
        if constraints.loc is not None:
            # A profile fixes another loc for each sample.
            loc = constraints.loc[rows] if isinstance(constraints.loc, np.ndarray) else constraints.loc
            theta[:, LOC] = loc / unit - self.centre[rows] / unit + self._shift(rows, theta)
        return theta

    def move(self, rows: Rows, theta: Array, step: Array, target: Array) -> Array:
        """As `Problem.move`."""
        target[:, LOC] = theta[:, LOC] + step[:, LOC] * np.exp(theta[:, LOG_SCALE])
        if self.loc_follows:
            return self.constrain(rows, target)
        if not self.constraints.symmetric:  # the natural form may have changed on the way
            change = 1.0 * forms.is_natural_s1(theta[:, ALPHA]) - forms.is_natural_s1(target[:, ALPHA])
            shift = target[:, BETA] * forms.tangent(target[:, ALPHA]) * np.exp(target[:, LOG_SCALE])
            target[:, LOC] += np.where(change, change * shift, 0)
        return target

    def restrict(self, rows: Rows, theta: Array, derivatives: Derivatives) -> Derivatives:
        """The chain rule, in place, where a fixed loc moves the natural one."""
        if not self.loc_follows:
            return derivatives
        (offset, slope), beta = self._offset(rows, theta), theta[:, BETA]
        sign = 1.0 * (self.constraints.parameterization == "S1") - forms.is_natural_s1(theta[:, ALPHA])
        tan = forms.tangent(theta[:, ALPHA])
        by_alpha = sign * np.pi / 2 * (1 + tan**2)
        # The derivatives of the natural loc in (log scale, alpha, beta).
        first = np.stack([beta * (offset + slope), beta * by_alpha, offset], axis=-1)
        second = np.array(
            [
                [beta * (offset + 2 * slope), beta * by_alpha, offset + slope],
                [beta * by_alpha, beta * by_alpha * np.pi * tan, by_alpha],
                [offset + slope, by_alpha, 0 * beta],
            ]
        ).transpose(2, 0, 1)
        _, gradient, hessian = derivatives
        gradient[:, LOG_SCALE:] += gradient[:, LOC, None] * first
        hessian[:, :, LOG_SCALE:] += hessian[:, :, LOC, None] * first[:, None, :]
        hessian[:, LOG_SCALE:, :] += first[:, :, None] * hessian[:, None, LOC, :]
        hessian[:, LOG_SCALE:, LOG_SCALE:] += gradient[:, LOC, None, None] * second
        return derivatives

    @np.errstate(all="ignore")
    def parameters(self, theta: Array) -> Array:
        """(loc, scale, alpha, beta) in the units of the data and the form that was asked for."""
        result = theta.copy()
        result[:, LOC] = self.centre + self.unit * (theta[:, LOC] - self._shift(np.arange(len(theta)), theta))
        result[:, LOG_SCALE] = self.unit * np.exp(theta[:, LOG_SCALE])
        for k, value in enumerate((self.constraints.loc, self.constraints.scale)):
            if value is not None:
                result[:, k] = value
        if not (np.isfinite(result).all() and result[:, LOG_SCALE].all()):
            raise ValueError("the estimates overflow or underflow double precision: rescale the data")
        return result
