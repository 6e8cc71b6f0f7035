"""The width of the density's peak, which shrinks like alpha^(1 / alpha). The formula is in exponent.pxd."""

import math

from .._kernels.density import exponent


def width_power_of_two(alpha: float) -> float:
    """A power of two near the width of the peak, from 2^-900 to 1: the unit of an interpolation's pieces."""
    width = min(max(exponent.peak_width(alpha), 2.0**-900), 1.0)
    return 2.0 ** (math.frexp(width)[1] - 1)
