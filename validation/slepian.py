"""The paper's own route to the null law (Section 3), as a second method that shares no code with ours.

The Fredholm determinant comes from the kernel on a plain grid, and the tail from Slepian's series.
"""

import numpy as np
from scipy.optimize import brentq


def mle_kernel(alpha, information):
    """Theorem 2.3 as printed. The information is 3 x 3 under H1, and its leading 2 x 2 block under H2."""
    inverse = np.zeros((3, 3))
    inverse[: len(information), : len(information)] = np.linalg.inv(information)

    def kernel(s, t):
        log_s, log_t = np.log(abs(s)), np.log(abs(t))
        even = (
            inverse[1, 1] * alpha**2 + inverse[1, 2] * alpha * (log_s + log_t) + inverse[2, 2] * log_s * log_t
        )
        estimated = inverse[0, 0] * s * t + even * abs(s * t) ** alpha
        return np.exp(-(abs(s - t) ** alpha)) - (1 + estimated) * np.exp(-(abs(s) ** alpha) - abs(t) ** alpha)

    return kernel


def grid_eigenvalues(kernel, kappa, size):
    """The eigenvalues 1 / lambda_j of 2 K / N on `size` midpoints of [-1, 1], largest first."""
    u = (2 * np.arange(size) + 1) / size - 1
    t, root = -np.sign(u) * np.log1p(-abs(u)), (1 - abs(u)) ** ((kappa - 1) / 2)
    return np.linalg.eigvalsh(2 / size * kernel(t[:, None], t) * np.outer(root, root))[::-1]


def sf(x, eigenvalues, terms=25, nodes=64):
    """Slepian's alternating series. Its k-th term integrates between two zeros of the determinant."""
    zeros = 1 / (2 * eigenvalues[eigenvalues > 0])
    cosines = np.cos(np.pi * (np.arange(nodes) + 0.5) / nodes)
    total = 0.0
    for k in range(terms):
        low, high = zeros[2 * k : 2 * k + 2]
        y = (high + low) / 2 + (high - low) / 2 * cosines
        # The substitution cancels the two factors that vanish at the ends, and leaves sqrt(low * high).
        log_others = np.log(abs(1 - y[:, None] / np.delete(zeros, [2 * k, 2 * k + 1]))).sum(axis=1)
        total += (-1) ** k * np.sqrt(low * high) * np.mean(np.exp(-x * y - log_others / 2) / y)
    return total


def upper_point(level, eigenvalues, terms=25):
    """The x above the mean at which `sf` equals `level`."""
    mean = eigenvalues.sum()
    return brentq(lambda x: sf(x, eigenvalues, terms) - level, mean, 20 * mean, xtol=1e-14)
