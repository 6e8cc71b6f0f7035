"""Which parameters are estimated, and the coordinates in which they are sought.

A row of `theta` is (loc in the natural form, log scale, alpha, beta), for a standardised sample. A step in
loc is in units of the current scale, so no step depends on the units of the data.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _checks as check
from .._checks import MIN_ALPHA, PARAMETERS, Array
from ..density import forms
from .estimators import Estimator

LOC, LOG_SCALE, ALPHA, BETA = range(4)
Rows: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True)
class Model:
    """A number fixes a parameter and None estimates it."""

    loc: float | None
    scale: float | None
    alpha: float | None
    beta: float | None
    parameterization: str
    estimator: Estimator

    @classmethod
    def checked(cls, values: Sequence[Any], parameterization: Any, estimator: Estimator) -> Self:
        """From a user's (loc, scale, alpha, beta)."""
        loc, scale, alpha, beta = values
        return cls(
            None if loc is None else check.number("loc", loc),
            None if scale is None else check.scale(scale),
            None if alpha is None else check.alpha(alpha),
            None if beta is None else check.beta(beta),
            check.parameterization(parameterization),
            estimator,
        )

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in PARAMETERS if getattr(self, name) is None)

    @property
    def symmetric(self) -> bool:
        return self.beta == 0


class Samples:
    """Sorted samples of one length, each centred and scaled, and a model's constraints in those units."""

    @np.errstate(all="ignore")
    def __init__(self, ordered: Array, model: Model) -> None:
        """Takes over `ordered`, whose rows are sorted."""
        n = ordered.shape[1]
        median, spread = ordered[:, n // 2], ordered[:, 3 * n // 4] / 2 - ordered[:, n // 4] / 2
        spread = np.where(spread > 0, spread, ordered[:, -1] / 2 - ordered[:, 0] / 2)
        spread = np.where(spread > 0, spread, model.scale or 5e-324)
        # A power of two and, where it will do, a centre of zero: neither rounds the data.
        self.unit = np.ldexp(0.5, np.frexp(spread)[1])
        self.centre = np.where(abs(median) / 8 > spread, median, 0)
        ordered /= self.unit[:, None]
        ordered -= (self.centre / self.unit)[:, None]
        if not (ordered[:, -1] - ordered[:, 0] < 1e200).all():
            raise ValueError(
                "the extreme values are over 1e200 times as far apart as the quartiles, which is past what "
                "double precision can fit: check for codes that stand for missing values"
            )
        if model.scale is not None and (abs(np.log10(model.scale) - np.log10(self.unit)) > 100).any():
            raise ValueError(
                "scale is over 1e100 times the spread of the data, or under 1e-100: check its units"
            )
        if model.loc is not None and not (abs(model.loc / self.unit - self.centre / self.unit) < 1e200).all():
            raise ValueError("loc is over 1e200 times the spread of the data away from them: check its units")
        self.x, self.model = ordered, model
        self.lower, self.upper = np.array([-np.inf, -np.inf, MIN_ALPHA, -1]), np.array([np.inf, np.inf, 2, 1])
        self.pinned = model.loc is not None and not model.symmetric  # the natural loc follows the rest

    def but(self, **changes: Any) -> Self:
        """A copy with other attributes."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _offset(self, rows: Rows, theta: Array) -> tuple[Array, Array]:
        """(natural loc - the model's loc) / (beta scale); and its slope in log scale."""
        s1, alpha = self.model.parameterization == "S1", theta[:, ALPHA]
        scale = np.exp(theta[:, LOG_SCALE]) * self.unit[rows]
        return forms.natural_offset(alpha, 1.0, s1, scale), 2 / np.pi * (s1 & (alpha == 1))

    def _shift(self, rows: Rows, theta: Array) -> Array | float:
        if self.model.symmetric:
            return 0.0
        return self._offset(rows, theta)[0] * theta[:, BETA] * np.exp(theta[:, LOG_SCALE])

    def constrain(self, rows: Rows, theta: Array) -> Array:
        """Sets the fixed parameters, in place."""
        model, unit = self.model, self.unit[rows]
        if model.scale is not None:
            theta[:, LOG_SCALE] = np.log(model.scale) - np.log(unit)
        if model.alpha is not None:
            theta[:, ALPHA] = model.alpha
        if model.beta is not None:
            theta[:, BETA] = model.beta
        if model.loc is not None:
            theta[:, LOC] = model.loc / unit - self.centre[rows] / unit + self._shift(rows, theta)
        return theta

    def move(self, rows: Rows, theta: Array, target: Array) -> Array:
        """Completes a step from `theta`, in place: `target[:, LOC]` holds the step in loc itself."""
        target[:, LOC] = theta[:, LOC] + target[:, LOC] * np.exp(theta[:, LOG_SCALE])
        if self.pinned:
            return self.constrain(rows, target)
        if not self.model.symmetric:  # the natural form may have changed on the way
            change = 1.0 * forms.is_natural_s1(theta[:, ALPHA]) - forms.is_natural_s1(target[:, ALPHA])
            shift = target[:, BETA] * forms.tangent(target[:, ALPHA]) * np.exp(target[:, LOG_SCALE])
            target[:, LOC] += np.where(change, change * shift, 0)
        return target

    def restrict(self, rows: Rows, theta: Array, terms: Array) -> Array:
        """The chain rule for an objective's `terms`, where a fixed loc moves the natural one."""
        if not self.pinned:
            return terms
        (offset, slope), beta = self._offset(rows, theta), theta[:, BETA]
        sign = 1.0 * (self.model.parameterization == "S1") - forms.is_natural_s1(theta[:, ALPHA])
        tan = forms.tangent(theta[:, ALPHA])
        by_alpha = sign * np.pi / 2 * (1 + tan**2)
        first = np.stack([beta * (offset + slope), beta * by_alpha, offset], axis=-1)
        second = np.array(
            [
                [beta * (offset + 2 * slope), beta * by_alpha, offset + slope],
                [beta * by_alpha, beta * by_alpha * np.pi * tan, by_alpha],
                [offset + slope, by_alpha, 0 * beta],
            ]
        ).transpose(2, 0, 1)
        terms[:, :, 2:] += terms[:, :, 1:2] * first[:, None, :]
        terms[:, 2:, :] += first[:, :, None] * terms[:, 1:2, :]
        terms[:, 2:, 2:] += terms[:, :1, 1:2] * second
        return terms

    @np.errstate(all="ignore")
    def parameters(self, theta: Array) -> Array:
        """(loc, scale, alpha, beta) in the units of the data and the form of the model."""
        result = theta.copy()
        result[:, LOC] = self.centre + self.unit * (theta[:, LOC] - self._shift(np.arange(len(theta)), theta))
        result[:, LOG_SCALE] = self.unit * np.exp(theta[:, LOG_SCALE])
        for k, value in enumerate((self.model.loc, self.model.scale)):
            if value is not None:
                result[:, k] = value
        if not (np.isfinite(result).all() and result[:, LOG_SCALE].all()):
            raise ValueError("the estimates overflow or underflow double precision: rescale the data")
        return result
