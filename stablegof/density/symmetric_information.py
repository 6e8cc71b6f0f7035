"""The Fisher information of the symmetric law, from the series that tools/symmetric_information.py makes.

It is one Chebyshev series in log(alpha / (2 - alpha)), for the logarithms of the information on loc, scale and alpha,
and for the correlation of the last two. The tests hold it to 1e-12 of the quadrature.
"""

import math
from functools import cache
from pathlib import Path

import numpy as np

from .._checks import MIN_ALPHA, Array
from .._kernels.numerics.small import chebyshev_at

PATH = Path(__file__).with_suffix(".npz")
MOST_ALPHA = 1.995  # nearer to 2, the rounding of alpha itself would spoil the nodes
LOW, HIGH = (math.log(alpha / (2 - alpha)) for alpha in (MIN_ALPHA, MOST_ALPHA))


@cache
def _series() -> Array:
    with np.load(PATH) as stored:
        return stored["series"]


def _entries(alpha: float) -> tuple[float, float, float, float]:
    """The information on loc, on scale and on alpha, and the correlation of the last two scores."""
    place = 2 * (math.log(alpha / (2 - alpha)) - LOW) / (HIGH - LOW) - 1
    loc, scale, index, correlation = chebyshev_at(_series(), place)
    return math.exp(loc), math.exp(scale), math.exp(index), correlation


def _matrix(loc: float, scale: float, index: float, correlation: float) -> Array:
    matrix = np.zeros((4, 4))
    matrix[0, 0], matrix[1, 1], matrix[2, 2] = loc, scale, index
    matrix[1, 2] = matrix[2, 1] = correlation * math.sqrt(scale * index)
    return matrix


def symmetric_information(alpha: float) -> Array:
    """The 4 x 4 information with beta known, for alpha from `MIN_ALPHA` to `MOST_ALPHA`."""
    return _matrix(*_entries(alpha))


def inverse_information(alpha: float) -> Array:
    """The inverse of its part for the paper's three parameters, in the same places."""
    loc, scale, index, correlation = _entries(alpha)
    unshared = 1 - correlation**2
    return _matrix(1 / loc, 1 / (scale * unshared), 1 / (index * unshared), -correlation)
