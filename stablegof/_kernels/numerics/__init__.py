"""Kernels that know nothing of stable laws: vector mathematics, polynomials, pieces, small matrices and searches."""

import os

from .. import VARIANT

__path__.append(os.path.join(__path__[0], VARIANT))
