"""The characteristic function of the standard stable law, and its gradient in the parameters.

In form S0 its logarithm is ``-|t|^alpha + i beta t tan(pi alpha / 2) (|t|^(alpha - 1) - 1)``. At alpha = 1
a pole meets a zero, so each is divided by alpha - 1 before they are multiplied.
"""

from math import factorial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Array
from .forms import tangent

Complex: TypeAlias = NDArray[np.complex128]

# Taylor coefficients, highest first, for arguments under 1/2, where the closed forms cancel.
_EXPREL_SLOPE = [(k + 1) / factorial(k + 2) for k in range(14, -1, -1)]  # d/dz (e^z - 1) / z
_SINE_DEFECT = [(-1) ** k / factorial(2 * k + 3) for k in range(7, -1, -1)]  # (z - sin z) / z^3, in z^2


def log_cf(t: ArrayLike, alpha: ArrayLike, beta: ArrayLike, form: str = "S0") -> Complex:
    """log cf of the standard law, held constant in t once cf has underflowed. Form S1 needs alpha != 1."""
    t, alpha, power = _power(t, alpha)
    if not np.any(beta):
        return np.subtract(np.zeros(np.shape(beta), complex), power)
    skew = _skew(t, alpha, _log(t)) if form == "S0" else tangent(alpha) * np.sign(t) * power
    return 1j * np.multiply(beta, skew) - power


def log_cf_gradient(t: ArrayLike, alpha: ArrayLike, beta: ArrayLike, form: str = "S0") -> Complex:
    """The gradient of `log_cf` in the (loc, scale, alpha, beta) of the same form."""
    t, alpha, power = _power(t, alpha)
    log = _log(t)
    gradient = np.zeros((*np.broadcast(power, beta).shape, 4), complex)
    gradient.imag[..., 0] = t
    gradient.real[..., 1] = -alpha * power
    gradient.real[..., 2] = -log * power
    odd_power = np.sign(t) * power
    skew = _skew(t, alpha, log) if form == "S0" else tangent(alpha) * odd_power
    gradient.imag[..., 3] = skew
    if np.any(beta):
        if form == "S0":
            by_scale, by_alpha = skew + _pole(alpha) * odd_power, _skew_slope(t, alpha, log)
        else:
            by_scale, by_alpha = alpha * skew, log * skew + np.pi / 2 * (1 + tangent(alpha) ** 2) * odd_power
        gradient.imag[..., 1] = np.multiply(beta, by_scale)
        gradient.imag[..., 2] = np.multiply(beta, by_alpha)
    return gradient


def _power(t: ArrayLike, alpha: ArrayLike) -> tuple[Array, Array, Array]:
    """t, cut off where exp(-|t|^alpha) is 0 so that nothing overflows; alpha; and |t|^alpha."""
    alpha = np.asarray(alpha, dtype=float)
    limit = np.exp(np.minimum(np.log(750) / alpha, 600))
    t = np.minimum(np.maximum(t, -limit), limit)
    return t, alpha, np.abs(t) ** alpha


def _log(t: Array) -> Array:
    """log|t|, kept finite at 0, where a power of t always multiplies it."""
    return np.log(np.maximum(np.abs(t), 1e-300))


def _pole(alpha: Array) -> Array:
    """(alpha - 1) tan(pi alpha / 2)."""
    return np.where(alpha == 1, -2 / np.pi, (alpha - 1) * tangent(alpha))


def _exprel(z: Array) -> Array:
    """(e^z - 1) / z."""
    z = np.where(z == 0, 1e-300, z)
    return np.expm1(z) / z


def _skew(t: Array, alpha: Array, log: Array) -> Array:
    """The phase of the S0 characteristic function, per unit of beta."""
    return _pole(alpha) * log * (t * _exprel((alpha - 1) * log))


def _skew_slope(t: Array, alpha: Array, log: Array) -> Array:
    """The derivative of `_skew` in alpha."""
    angle = np.pi * (alpha - 1)
    angle = np.where(angle == 0, 1e-100, angle)
    defect = np.where(abs(angle) < 0.5, angle**3 * np.polyval(_SINE_DEFECT, angle**2), angle - np.sin(angle))
    pole_slope = defect / (2 * np.sin(angle / 2) ** 2)

    z = (alpha - 1) * log
    exprel, near = _exprel(z), abs(z) < 0.5
    exprel_slope = np.where(near, np.polyval(_EXPREL_SLOPE, z), (np.exp(z) - exprel) / np.where(near, 1, z))
    return log * (pole_slope * (t * exprel) + _pole(alpha) * log * (t * exprel_slope))
