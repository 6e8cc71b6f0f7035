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


def symmetric_information(alpha: float) -> Array:
    """The 4 x 4 information with beta known, for alpha from `MIN_ALPHA` to `MOST_ALPHA`."""
    place = 2 * (math.log(alpha / (2 - alpha)) - LOW) / (HIGH - LOW) - 1
    *logs, correlation = chebyshev_at(_series(), place)
    loc, scale, index = map(math.exp, logs)
    mixed = correlation * math.sqrt(scale * index)
    return np.array([[loc, 0, 0, 0], [0, scale, mixed, 0], [0, mixed, index, 0], [0, 0, 0, 0]], float)
