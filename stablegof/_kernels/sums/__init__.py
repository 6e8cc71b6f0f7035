"""Kernels that sum over a sample: the likelihood, the two sums of D, and the measures that start a fit."""

import os

from .. import VARIANT

__path__.append(os.path.join(__path__[0], VARIANT))
