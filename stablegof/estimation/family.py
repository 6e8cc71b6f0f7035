"""A standard stable law with some parameters estimated."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import PARAMETERS, Array
from ..density.characteristic import Complex, cf_gradient, cf_minus_one, log_cf
from ..density.forms import require_derivative, shift, shift_gradient

_IDENTITY = np.eye(4)


def regular(alpha: float, beta: float, free: tuple[str, ...]) -> tuple[str, ...]:
    """`free` without the parameters that lie on an edge or are not identified; these count as known."""
    known = ("alpha", "beta") if alpha == 2 else ("beta",) if abs(beta) == 1 else ()
    return tuple(name for name in free if name not in known)


class Family:
    """A standard stable law, and the directions in which estimation can move it.

    `free` names the estimated parameters of form `parameterization`. The law itself is that of form `form`,
    which is S0 around the pole of S1 at alpha = 1. Far from it S0 is the worse: its phase holds a term
    linear in t, which makes the other gradients all but collinear with that of loc, at large t if alpha is
    small and at small t if alpha is near 2.
    """

    def __init__(
        self, alpha: float, beta: float, free: tuple[str, ...], parameterization: str, scale: float = 1.0
    ) -> None:
        self.alpha, self.beta = alpha, 0.0 if alpha == 2 else beta
        self._scale = scale  # at alpha = 1, S1 is not a location-scale family
        self.free = regular(alpha, beta, free)
        self.indices = np.array([PARAMETERS.index(name) for name in self.free], np.intp)
        self.form = "S0" if 0.5 <= alpha <= 1.7 else "S1"
        # With loc free, both forms span the same directions: take the better conditioned.
        self.parameterization = self.form if "loc" in free else parameterization
        # With loc fixed, several parameters may still move the peak, and so be all but collinear. The family's
        # coordinates are combinations of them, the columns of `basis`, of which only one does.
        self.basis = np.eye(len(self.free))
        if "loc" not in free and np.count_nonzero(moves := self.directions(self.form)[0]) > 1:
            pivot = abs(moves).argmax()
            self.basis[pivot] = -moves / moves[pivot]
            self.basis[pivot, pivot] = 1
        self._directions = self.directions(self.form)

    def directions(self, form: str) -> Array:
        """d(loc, scale, alpha, beta in `form`) / d(the family's coordinates): shape (4, p)."""
        unit = _IDENTITY.take(self.indices, axis=1)
        if self.beta == 0 and "beta" not in self.free:  # the forms are one, and `basis` changes nothing
            return unit
        if form != self.parameterization:
            require_derivative(self.alpha, self.beta, self.free, True)
            slopes = shift_gradient(self.alpha, self.beta, self._scale)  # of the S0 loc less the S1 loc
            unit[0] += slopes[self.indices] if form == "S0" else -slopes[self.indices]
        return unit @ self.basis

    def conversion(self, form: str) -> Array:
        """d(the free parameters in `form`) / d(the family's coordinates): shape (p, p)."""
        return self.directions(form).take(self.indices, axis=0)

    def offset(self, source: str, target: str) -> float:
        """What to add to a draw from the standard law of one form to get a draw from that of another."""
        return ((target == "S1") - (source == "S1")) * float(shift(self.alpha, self.beta))

    def log_cf(self, t: Array) -> NDArray[Any]:
        log = log_cf(t, self.alpha, self.beta, self.form)
        return log.real if self.beta == 0 else log

    def gradient(self, t: Array) -> Complex:
        """The gradient of the characteristic function in the family's coordinates: shape (..., p)."""
        slopes = cf_gradient(t, self.alpha, self.beta, self.form)
        return (slopes.reshape(-1, 4) @ self._directions).reshape(*t.shape, len(self.free))

    def known_covariance(self, s: Array, t: Array, lag: Array) -> NDArray[Any]:
        """cf(s - t) - cf(s) conj cf(t): Gamma when nothing is estimated. `lag` is s - t.

        It is written in cf - 1, since near 0, where a large kappa or nu looks, the ones would cancel.
        """
        found = (cf_minus_one(points, self.alpha, self.beta, self.form) for points in (s, -t, lag))
        at_s, at_t, at_lag = (value.real if self.beta == 0 else value for value in found)
        return at_lag - at_s - at_t - at_s * at_t
