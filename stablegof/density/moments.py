"""Moments and entropy."""

import numpy as np

from .._checks import Array
from . import forms
from .arrays import Law
from .information import quadrature


def mean(alpha: Array, beta: Array, s1: bool) -> Array:
    """Of the standard law; NaN where it does not exist."""
    return np.where(alpha > 1, 0.0 if s1 else 0.0 - beta * forms.tangent(alpha), np.nan)


@np.errstate(all="ignore")
def raw_moment(order: int, law: Law) -> Array:
    """E X^order: below alpha = 2 the even ones are infinite, and the odd ones past the mean do not exist."""
    alpha, beta, loc, scale, s1 = law
    before, gaussian = np.zeros_like(loc * scale), np.ones_like(loc * scale)
    for k in range(order):
        before, gaussian = gaussian, loc * gaussian + 2 * k * scale**2 * before
    if order == 1:
        return loc + scale * mean(alpha, beta, s1)
    return np.where((alpha == 2) | (order == 0), gaussian, np.nan if order % 2 else np.inf) + 0 * beta


def entropy(alpha: float, beta: float) -> float:
    """Of the standard law, in either form."""
    if alpha < 0.1:
        return _entropy_in_logs(alpha, beta) + _entropy_in_logs(alpha, -beta)
    weight, log_density, _ = quadrature(alpha, beta, False)
    with np.errstate(under="ignore"):
        return -float(weight @ log_density)


@np.errstate(under="ignore")
def _entropy_in_logs(alpha: float, beta: float) -> float:
    """The positive half's share, for alpha so small that much of the law lies past the range of a double.

    By Zolotarev's representation, u = log(X) alpha / (alpha - 1) is log(exponential) - log V(uniform).
    """
    if beta == -1:
        return 0.0
    shift, power = beta * float(forms.tangent(alpha)), alpha / (alpha - 1)
    length = min(np.pi / 2 + np.arctan(shift) / alpha, np.pi)
    odds = np.exp(np.arange(-40, 40, 0.2))
    a, b = length * odds / (1 + odds), length / (1 + odds)
    sin_b = np.sin(np.minimum(b, np.pi - length + a)) / np.hypot(1, shift)
    sin_sum = np.sin(np.minimum(alpha * a + b, np.pi - length + (1 - alpha) * a))
    log_v = power * np.log(sin_b / np.sin(alpha * a)) + np.log(sin_sum / sin_b)
    u = np.arange(-42, 7, 0.1)
    g = np.exp(u[:, None] + log_v)
    density = np.maximum((g * np.exp(-g)) @ (0.2 * a * b / length / np.pi), 1e-300)
    return -0.1 * float(density @ (np.log(density) + np.log(-power) - u / power))
