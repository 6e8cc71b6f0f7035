"""Evaluation of a piecewise polynomial in y, on pieces of |y| + unit."""

from libc.math cimport NAN, fabs, isnan
from libc.stdint cimport int64_t

from .polynomial cimport piece_of, polynomial, within_piece
from .vector cimport to_bits

import numpy as np

cdef enum:
    POINTS = 256


cdef inline int64_t key_of(double y, double unit, int bits) noexcept nogil:
    return <int64_t>(2 * piece_of(fabs(y) + unit, bits) + (to_bits(y) >> 63))


def keys(const double[::1] y, double unit, int bits):
    """The piece of each point: twice the leading bits of |y| + unit, plus one if y is negative."""
    result = np.empty(y.shape[0], np.int64)
    cdef int64_t[::1] out = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(y.shape[0]):
            out[i] = key_of(y[i], unit, bits)
    return result


def evaluate(
    const double[::1] x, double loc, double scale, double offset, double unit, int bits,
    const int[::1] rows, int64_t first_key, const double[:, :, ::1] table, bint wrap,
):
    """The polynomials `table[rows[key - first_key]]` at y = (x - loc) / scale - offset, and the gaps.

    The first row of the table is NaN, and so is the row of the first key and of the last.
    With `wrap`, a negative value v stands for 1 + v.
    """
    cdef Py_ssize_t size = x.shape[0], count = table.shape[1], i, k, missed = 0
    result, where = np.empty((size, count)), np.empty(size, np.intp)  # unused memory is never touched
    cdef double[:, ::1] out = result
    cdef Py_ssize_t[::1] left = where
    cdef int64_t last = rows.shape[0] - 1, key
    cdef double t[POINTS]
    cdef int slot[POINTS]
    cdef double* block
    cdef double y
    cdef int j, n, gaps
    with nogil:
        for i in range(0, size, 256):
            n, block, gaps = <int>min(POINTS, size - i), &out[i, 0], 0
            for j in range(n):
                y = (x[i + j] - loc) / scale - offset
                t[j] = within_piece(fabs(y), unit, bits) if y != 0 else NAN  # the centre is left to be exact
                key = key_of(y, unit, bits) - first_key
                slot[j] = <int>(0 if key < 0 else last if key > last else key)
            if count == 1:
                for j in range(n):
                    block[j] = polynomial(&table[rows[slot[j]], 0, 0], t[j])
                for j in range(n):
                    block[j] += 1 if wrap and block[j] < 0 else 0
                    gaps += block[j] != block[j]
            else:
                gaps = 1
                for j in range(n):
                    for k in range(count):
                        block[j * count + k] = polynomial(&table[rows[slot[j]], k, 0], t[j])
            for j in range(n if gaps else 0):
                left[missed] = i + j
                missed += isnan(block[j * count]) != 0
    return result, where[:missed]
