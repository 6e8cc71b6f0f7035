"""Many values of one smooth function for the price of a few.

The function is fitted by polynomials on those pieces where the points crowd. A piece is kept only if its
own coefficients show that it has converged; the other points go on to finer pieces, and at last to the
function itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _chebyshev as chebyshev
from .._checks import Array
from .._kernels import piecewise

ORDER = 12
_NODES = chebyshev.nodes(ORDER)
_CENSUS = 2**14  # points that are counted to find the crowded pieces
_CROWD = 2 * ORDER
_REFINEMENTS = 3  # each splits a piece in four
POWERS = chebyshev.powers(ORDER)


def _piece_nodes(pieces: NDArray[np.int64], unit: float, bits: int) -> Array:
    """The nodes, in |y|, of the pieces that have these leading bits in |y| + unit."""
    low, high = (((pieces + k) << (52 - bits)).view(np.float64) - unit for k in (0, 1))
    return (low / 2 + high / 2)[:, None] + (high / 2 - low / 2)[:, None] * _NODES


def _aligned(shape: tuple[int, ...]) -> Array:
    """An empty array that starts on a cache line, so that no vector load straddles two."""
    memory = np.empty(math.prod(shape) + 8)
    return memory[-memory.ctypes.data % 64 // 8 :][: math.prod(shape)].reshape(shape)


@dataclass(frozen=True)
class Smooth:
    """A function that is smooth on the scale of |y| + unit."""

    function: Callable[[Array], Array]  # y of shape (n,) -> shape (n, k)
    unit: float  # a power of two
    worthwhile: int  # fewer points are not worth a table
    floor: float | Array = 0.0  # errors are relative to the function, or to this where it is smaller
    tolerance: float = 1e-13
    wrap: bool = False  # a negative value v stands for 1 + v, which keeps a probability near 1 monotone
    bits: int = 3  # an octave starts with 2^bits pieces

    def __call__(self, x: Array, loc: float = 0.0, scale: float = 1.0, offset: float = 0.0) -> Array:
        """The function at y = (x - loc) / scale - offset."""
        # A census of a large array misses the thin tails, so the first level is taken twice.
        levels = [self.bits] * (len(x) >= _CENSUS) + [self.bits + 2 * k for k in range(1 + _REFINEMENTS)]
        return self._evaluate(x, (loc, scale, offset), levels)

    def _evaluate(self, x: Array, place: tuple[float, float, float], levels: list[int]) -> Array:
        loc, scale, offset = place
        if levels and len(x) >= self.worthwhile:
            bits, stride = levels[0], 1 + len(x) // _CENSUS
            census = piecewise.keys(x[::stride], *place, self.unit, bits)
            keys, counts = np.unique(census, return_counts=True)
            crowded = (counts >= max(_CROWD / stride, 2)) & (keys >> (bits + 1) < 2046)  # not near overflow
            if crowded.any():
                table = self._fit(keys[crowded].astype(np.int64), bits)
                values, left = piecewise.evaluate(x, *place, self.unit, bits, *table, self.wrap)
                if len(left):
                    values[left] = self._evaluate(x[left], place, levels[1:])
                return values
        values = self.function((x - loc) / scale - offset)
        return values + (values < 0) if self.wrap else values

    def _fit(self, keys: NDArray[np.int64], bits: int) -> tuple[NDArray[np.intc], int, Array]:
        y = _piece_nodes(keys >> 1, self.unit, bits) * (1 - 2 * (keys & 1))[:, None]
        values = self.function(y.ravel()).reshape(len(keys), ORDER, -1).transpose(0, 2, 1)
        middle = values[..., ORDER // 2]
        series = chebyshev.coefficients(values - middle[..., None], axis=2)
        error = abs(series[..., -1]) + abs(series[..., -2]) / 8
        size = np.maximum(abs(values).min(axis=2), self.floor)
        # Near underflow the coefficients lose their digits, and with them their say.
        good = ((error <= self.tolerance * size) & ((size > 1e-290) | ~values.any(axis=2))).all(axis=1)
        table = _aligned((1 + good.sum(), *values.shape[1:]))
        table[0] = np.nan
        table[1:] = series[good] @ POWERS
        table[1:, :, 0] += middle[good]
        starts = np.zeros(keys[-1] - keys[0] + 2, np.intc)
        starts[keys[good] - keys[0]] = np.arange(1, len(table)) * table[0].size
        return starts, keys[0], table
