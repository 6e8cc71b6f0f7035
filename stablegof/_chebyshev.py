"""Chebyshev interpolation, for every smooth function that is tabulated."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._checks import Array

_CHUNK = 2048  # points evaluated at once: the partial sums of a table in three variables stay in cache


def nodes(size: int, low: ArrayLike = -1.0, high: ArrayLike = 1.0) -> Array:
    """Chebyshev points of the first kind, ascending, along a new last axis. They avoid both ends."""
    unit = np.sin(np.pi / 2 * np.arange(1 - size, size, 2) / size)
    return np.add(low, high)[..., None] / 2 + np.subtract(high, low)[..., None] / 2 * unit


def coefficients(values: NDArray[Any], axis: int = 0) -> NDArray[Any]:
    """The Chebyshev coefficients, along `axis`, of the polynomial that takes `values` at `nodes`."""
    size = values.shape[axis]
    # Reducing the angles as integers keeps the matrix orthogonal to the last bit.
    multiples = np.outer(np.arange(size), np.arange(2 * size - 1, 0, -2)) % (4 * size)
    matrix = 2 / size * np.cos(np.pi / (2 * size) * multiples)
    matrix[0] /= 2
    return np.moveaxis(np.tensordot(matrix, values, (1, axis)), 0, axis)


def powers(size: int) -> Array:
    """Row k holds the coefficients of T_k as a power series."""
    rows = np.eye(size)
    for k in range(2, size):
        rows[k] = 2 * np.roll(rows[k - 1], 1) - rows[k - 2]
    return rows


def evaluate(series: NDArray[Any], x: ArrayLike) -> NDArray[Any]:
    """The sum of ``series[k] * T_k(x)`` for x in [-1, 1]; each ``series[k]`` broadcasts against x.

    Clenshaw's recurrence acts on each element alone, so no value depends on the array that it came in.
    """
    x = np.asarray(x)
    twice, last, before = 2 * x, 0.0, 0.0
    for term in series[:0:-1]:
        last, before = term + twice * last - before, last
    return series[0] + x * last - before


class Piecewise:
    """A smooth function of one or more variables, interpolated on fixed panels that are built on first use.

    `function` takes one array of nodes for each variable and returns its values on their grid, with any
    further axes last. Variable k has panels between `edges[k]`, with `sizes[k]` nodes on each; beyond
    its edges the function is held constant. Threads that race to build a panel store the same numbers.
    """

    def __init__(
        self, function: Callable[..., NDArray[Any]], edges: Sequence[ArrayLike], sizes: Sequence[int]
    ) -> None:
        self._function = function
        self._edges = [np.asarray(each, dtype=float) for each in edges]
        self._sizes = sizes
        self._series: dict[tuple[int, ...], NDArray[Any]] = {}

    def __call__(self, *variables: Array) -> NDArray[Any]:
        """The values at points given as one 1-D array, not empty, for each variable."""
        panels, local = [], []
        for x, edges in zip(variables, self._edges, strict=True):
            panel = np.searchsorted(edges[1:-1], x, side="right")
            low, high = edges[panel], edges[panel + 1]
            panels.append(panel)
            local.append(np.clip((2 * x - low - high) / (high - low), -1, 1))

        cells = np.ravel_multi_index(panels, [len(edges) for edges in self._edges])
        order = np.argsort(cells, kind="stable")
        cuts = np.union1d(np.flatnonzero(np.diff(cells[order])) + 1, np.arange(_CHUNK, len(order), _CHUNK))
        pieces = []
        for rows in np.split(order, cuts):
            values = self._panel(tuple(int(panel[rows[0]]) for panel in panels))[..., None]
            for x in local:
                values = evaluate(values, x[rows])
            pieces.append(np.moveaxis(values, -1, 0))
        result = np.empty((len(order), *pieces[0].shape[1:]), np.result_type(*{p.dtype for p in pieces}))
        result[order] = np.concatenate(pieces)
        return result

    def all_series(self) -> NDArray[Any]:
        """Every panel's coefficients, with a leading axis for each variable's panels."""
        shape = tuple(len(edges) - 1 for edges in self._edges)
        series = np.array([self._panel(cell) for cell in np.ndindex(shape)])
        return series.reshape(shape + series.shape[1:])

    def restore(self, series: NDArray[Any]) -> None:
        """Takes over what `all_series` gave, so that no panel needs building."""
        self._series = {cell: series[cell] for cell in np.ndindex(series.shape[: len(self._edges)])}

    def _panel(self, cell: tuple[int, ...]) -> NDArray[Any]:
        if cell not in self._series:
            variables = zip(self._sizes, self._edges, cell, strict=True)
            series = self._function(*(nodes(size, edges[k], edges[k + 1]) for size, edges, k in variables))
            for axis in range(len(cell)):
                series = coefficients(series, axis)
            self._series[cell] = np.ascontiguousarray(series)
        return self._series[cell]
