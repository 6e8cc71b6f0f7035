"""A slow, plain fit and statistic that share no code with the package, to settle disputed entries."""

import numpy as np
from scipy import integrate, optimize, special

_NODES, _WEIGHTS = special.roots_sh_legendre(96)
_K = np.arange(1, 17)


def pdf(x: np.ndarray, alpha: float) -> np.ndarray:
    """The inversion integral, and Bergström's series in the tails. For alpha from 0.6 to 2."""
    end, far = 25 ** (1 / alpha), 3 * alpha**2
    t, dt = end * _NODES**2, 2 * end * _NODES * _WEIGHTS  # squaring smooths the kink at t = 0
    integral = np.cos(np.outer(x, t)) @ (np.exp(-(t**alpha)) * dt)
    terms = special.gamma(alpha * _K + 1) / special.gamma(_K + 1) * np.sin(np.pi * _K * (1 - alpha / 2))
    series = np.maximum(abs(x), far)[:, None] ** (-alpha * _K - 1) @ terms
    return np.maximum(np.where(abs(x) < far, integral, series) / np.pi, 1e-300)


def fit(x: np.ndarray, alpha: float | None = None) -> np.ndarray:
    """The MLE of loc, scale and alpha."""

    def loss(theta: np.ndarray) -> float:
        loc, log_scale, index = theta
        return log_scale - np.log(pdf((x - loc) / np.exp(log_scale), index)).mean()

    low, median, high = np.quantile(x, [0.25, 0.5, 0.75])
    start = [median, np.log((high - low) / 2), alpha or 1.5]
    bounds = [(None, None), (None, None), (alpha or 0.6, alpha or 2)]
    loc, log_scale, index = optimize.minimize(loss, start, method="SLSQP", bounds=bounds, tol=1e-10).x
    return np.array([loc, np.exp(log_scale), index])


def statistic(x: np.ndarray, alpha: float | None, kappa: float) -> float:
    """D at the MLE, with its square multiplied out."""
    loc, scale, index = fit(x, alpha)
    y = (x - loc) / scale

    def transform(at: float, power: int) -> float:
        def integrand(t: float) -> float:
            return np.exp(-power * t**index - kappa * t)

        return 2 * integrate.quad(integrand, 0, 30 / kappa, weight="cos", wvar=at)[0]

    pairs = 2 * kappa / (kappa**2 + np.subtract.outer(y, y) ** 2)
    return pairs.sum() / len(y) - 2 * sum(transform(at, 1) for at in y) + len(y) * transform(0, 2)
