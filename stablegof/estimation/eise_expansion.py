"""The influence function of EISE (Theorem 2.2)."""

import numpy as np

from .._chebyshev import Piecewise
from .._checks import Array
from .._kernels.numerics.small import inverse
from ..density.characteristic import Complex
from .distance import Weight, estimating_function
from .estimator import Expansion
from .family import Family
from .quadrature import LOG_T_EDGES, LOG_T_NODES, half_line, unit_interval

_STEP = 0.25
_CHUNK = 32  # integrals taken at once: the work arrays stay in cache


class EiseExpansion(Expansion):
    """Theorem 2.2: l is A^-1 h, and its covariance is J = A^-1 H A^-1.

    With `tabulate`, the transform is interpolated: each value is an integral, and a null law needs thousands.
    """

    def __init__(self, family: Family, weight: Weight, tabulate: bool = False) -> None:
        self.family, self.weight = family, weight
        self._low, self._high = self._log_range()
        # The integrands are bounded on a strip about the real log u, which narrows as any of these grows.
        step = _STEP / max(family.alpha, weight.power, 1.25 + abs(family.beta))
        self._u, self._du = half_line(self._low, self._high, step)
        self._fractions = unit_interval(self._high - self._low, step)
        self._table = Piecewise(self._unwound, [LOG_T_EDGES], [LOG_T_NODES]) if tabulate else None

        gradient = family.gradient(self._u)
        weighted = 2 * (gradient.conj() * (self._weight(self._u) * self._du)[:, None]).T
        self.A = (weighted @ gradient).real
        self.H = (weighted @ self._h_transform(self._u)).real
        self._A_inverse = inverse(self.A)
        covariance = self._A_inverse @ self.H @ self._A_inverse
        self.covariance = (covariance + covariance.T) / 2

    def influence(self, x: Array, form: str) -> Array:
        """l(x), for x from the standard law of `form`."""
        x = x + self.family.offset(form, "S0")
        h = estimating_function(x, self.family.alpha, self.family.beta, self.weight)
        return h @ self.family.directions("S0") @ self._A_inverse

    def transform(self, t: Array, gradient: Complex) -> Complex:
        """E[exp(itX) l(X)], for a 1-D array t."""
        if self._table is None:
            size, where = np.unique(abs(t), return_inverse=True)
            values = self._h_transform(size)[where]
        else:
            values = self._table(np.log(abs(t))).view(complex) * self._phase(abs(t))
        values.imag[t < 0] *= -1
        return values @ self._A_inverse

    def _h_transform(self, s: Array) -> Complex:
        """E[exp(isX) h(X)] for s >= 0: the integral over u of known_covariance(s, u) gradient(u) w(u).

        The integrand has kinks at 0 and at s, and each of the three pieces has its own rule.
        """
        if len(s) > _CHUNK:
            return np.concatenate([self._h_transform(s[k : k + _CHUNK]) for k in range(0, len(s), _CHUNK)])
        s = s[:, None]
        end = np.minimum(s, np.exp(self._high))
        fraction, width = self._fractions
        r, dr, _ = np.broadcast_arrays(self._u, self._du, s)
        u = np.hstack([-r, end * fraction, s + r])
        lag = np.hstack([s + r, s - end + end * fraction[::-1], -r])  # s - u, which would round away near 0
        du = np.hstack([dr, end * width, dr])
        terms = self.family.known_covariance(s, u, lag) * self._weight(u) * du
        return (terms[:, None] @ self.family.gradient(u))[:, 0]

    def _unwound(self, log_t: Array) -> Array:
        """The transform of h without the spin that it shares with cf, as pairs of reals, which sum faster."""
        return (self._h_transform(np.exp(log_t)) / self._phase(np.exp(log_t))).view(float)

    def _phase(self, t: Array) -> Complex:
        return np.exp(1j * self.family.log_cf(t).imag)[:, None]

    def _weight(self, u: Array) -> Array:
        return np.exp(-self.weight.nu * abs(u) ** self.weight.power)

    def _log_range(self) -> tuple[float, float]:
        """In log u: a point below which cf(u) w(u) has no features, and one above which it has no mass."""
        alpha, log = self.family.alpha, np.arange(-40, 60, 0.125)
        decay = np.exp(alpha * log) + self.weight.nu * np.exp(self.weight.power * log)
        lightest, heaviest = (1 + min(alpha, 1)) * log - decay, (1 + 2 * max(alpha, 1)) * log - decay
        return min(log[lightest.argmax()], 0) - 2, log[heaviest > heaviest.max() - 32][-1]
