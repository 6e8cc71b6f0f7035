"""Evaluation of a piecewise polynomial in y, on pieces of |y| + unit."""

from libc.math cimport NAN, fabs, isnan
from libc.stdint cimport int64_t

from .polynomial cimport POINTS, Places, look_up, piece_of, within_piece
from .vector cimport to_bits

import numpy as np


cdef struct Grid:  # the pieces of y = (x - loc) / scale - offset
    double loc
    double scale
    double offset
    double unit
    int bits


cdef inline double standard(Grid grid, double x) noexcept nogil:
    return (x - grid.loc) / grid.scale - grid.offset


cdef inline int64_t key_of(Grid grid, double y) noexcept nogil:
    return <int64_t>(2 * piece_of(fabs(y) + grid.unit, grid.bits) + (to_bits(y) >> 63))


def keys(const double[:] x, double loc, double scale, double offset, double unit, int bits):
    """The piece of each y = (x - loc) / scale - offset: twice the leading bits of |y| + unit, plus one if y < 0."""
    result = np.empty(x.shape[0], np.intc)
    cdef int[::1] out = result
    cdef Grid grid
    cdef Py_ssize_t i
    grid.loc, grid.scale, grid.offset, grid.unit, grid.bits = loc, scale, offset, unit, bits
    with nogil:
        for i in range(x.shape[0]):
            out[i] = <int>key_of(grid, standard(grid, x[i]))
    return result


cdef inline void locate(Grid grid, int first_key, int last, const double* x, int n, Places* at) noexcept nogil:
    cdef double y
    cdef int j
    for j in range(n):
        y = standard(grid, x[j])
        at.t[j] = within_piece(fabs(y), grid.unit, grid.bits) if y != 0 else NAN  # the centre is left to be exact
        at.piece[j] = <int>min(<unsigned int>(<int>key_of(grid, y) - first_key), <unsigned int>last)


cdef object find_gaps(const double[:, ::1] values, const unsigned char[::1] gaps, Py_ssize_t total):
    """The rows that end in NaN, given how many each block has."""
    result = np.empty(total, np.intp)
    cdef Py_ssize_t[::1] out = result
    cdef Py_ssize_t block, i, found = 0, wanted = 0
    with nogil:
        for block in range(gaps.shape[0]):
            i, wanted = block * POINTS, wanted + gaps[block]
            while found < wanted:
                out[found] = i
                found += isnan(values[i, values.shape[1] - 1]) != 0
                i += 1
    return result


def evaluate(
    const double[::1] x, double loc, double scale, double offset, double unit, int bits,
    const int[::1] starts, int first_key, const double[:, :, ::1] table, bint wrap,
):
    """The polynomials at `table.flat[starts[key - first_key]]`, and the indices of the points that have none.

    Keys out of range take the last of `starts`. That and every other gap leads to a row of NaN.
    With `wrap`, a negative value v stands for 1 + v.
    """
    cdef Py_ssize_t size = x.shape[0], count = table.shape[1], blocks = (size + POINTS - 1) // POINTS
    result = np.empty((size, count))
    cdef double[:, ::1] out = result
    cdef unsigned char[::1] gaps = np.empty(blocks, np.uint8)
    cdef Py_ssize_t block, i, k, total = 0
    cdef double one = wrap
    cdef double values[POINTS]
    cdef Grid grid
    cdef Places at
    cdef int j, n, missed
    grid.loc, grid.scale, grid.offset, grid.unit, grid.bits = loc, scale, offset, unit, bits
    with nogil:
        for block in range(blocks):
            i = block * POINTS
            n = <int>min(<Py_ssize_t>POINTS, size - i)
            locate(grid, first_key, <int>starts.shape[0] - 1, &x[i], n, &at)
            for k in range(count):
                look_up(&table[0, k, 0], &starts[0], &at, n, values)
                if count == 1:
                    for j in range(n):
                        (&out[i, 0])[j] = values[j] + (one if values[j] < 0 else 0)
                else:
                    for j in range(n):
                        out[i + j, k] = values[j]
            missed = 0
            for j in range(n):
                missed += values[j] != values[j]
            gaps[block], total = <unsigned char>missed, total + missed
    return result, find_gaps(out, gaps, total)


def odds(const double[::1] p, double middle):
    """A variable for probabilities that is 0 at `middle` and infinite at 0 and 1; NaN outside."""
    result = np.empty(p.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(p.shape[0]):
            out[i] = (p[i] - middle) / (fabs(p[i]) if p[i] < middle else 1 - p[i])
            out[i] = out[i] if (p[i] >= 0) & (p[i] <= 1) else NAN
    return result
