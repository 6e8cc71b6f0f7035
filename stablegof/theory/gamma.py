"""The one covariance formula. All that it needs of an estimator is its `Expansion`."""

import numpy as np

from .._checks import Array
from ..density.characteristic import Complex
from ..estimation.estimator import Expansion


def gamma(expansion: Expansion, s: Array, t: Array) -> Complex:
    """The covariance of the limit process, for any estimator: the general formula of Appendix B.1."""
    family = expansion.family
    points = np.append(s, t)
    gradient = family.gradient(points)
    transform = expansion.transform(points, gradient)
    excess = transform[: s.size] - gradient[: s.size] @ expansion.covariance  # 0 for an efficient estimator

    def pair(at_s: Complex, at_t: Complex) -> Complex:
        p = len(family.free)
        return np.einsum("...j,...j", at_s.reshape(*s.shape, p), at_t.conj().reshape(*t.shape, p))

    low_rank = pair(gradient[: s.size], transform[s.size :])
    if excess.any():
        low_rank = low_rank + pair(excess, gradient[s.size :])
    value = family.known_covariance(s, t, s - t) - low_rank
    return value.real if family.beta == 0 else value
