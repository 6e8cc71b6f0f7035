"""Evaluation of a piecewise polynomial in y, on pieces of |y| + unit."""

from libc.math cimport NAN, fabs, isnan
from libc.stdint cimport int64_t

from .polynomial cimport ORDER, piece_of, within_piece
from .vector cimport to_bits

import numpy as np

cdef enum:
    POINTS = 128


cdef inline int64_t key_of(double y, double unit, int bits) noexcept nogil:
    return <int64_t>(2 * piece_of(fabs(y) + unit, bits) + (to_bits(y) >> 63))


cdef struct Block:
    int n
    int row[POINTS]
    double t[POINTS]
    double fourth[POINTS]


cdef inline void look_up(const double* table, Py_ssize_t stride, const Block* at, double* out) noexcept nogil:
    """First across the coefficients of each point, then across the points: neither needs a gather."""
    cdef double part[POINTS][4]
    cdef const double* c
    cdef int i, j
    for j in range(at.n):
        c = table + stride * at.row[j]
        for i in range(4):
            part[j][i] = c[i] + at.fourth[j] * (c[4 + i] + at.fourth[j] * c[8 + i])
    for j in range(at.n):
        out[j] = part[j][0] + at.t[j] * (part[j][1] + at.t[j] * (part[j][2] + at.t[j] * part[j][3]))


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
    cdef double y, one = wrap
    cdef double values[POINTS]
    cdef Block at
    cdef int j, n, gaps
    with nogil:
        for i in range(0, size, 128):
            at.n = n = <int>min(POINTS, size - i)
            for j in range(n):
                values[j] = x[i + j] - loc
            for j in range(n if scale != 1 else 0):
                values[j] /= scale
            for j in range(n):
                y = values[j] - offset
                at.t[j] = within_piece(fabs(y), unit, bits) if y != 0 else NAN  # the centre is left to be exact
                at.fourth[j] = (at.t[j] * at.t[j]) * (at.t[j] * at.t[j])
                key = key_of(y, unit, bits) - first_key
                at.row[j] = <int>(0 if key < 0 else last if key > last else key)
            for j in range(n):
                at.row[j] = rows[at.row[j]]
            for k in range(count):
                look_up(&table[0, k, 0], count * ORDER, &at, values)
                if count == 1:
                    for j in range(n):
                        (&out[i, 0])[j] = values[j] + (one if values[j] < 0 else 0)
                else:
                    for j in range(n):
                        out[i + j, k] = values[j]
            gaps = 0
            for j in range(n):
                gaps += values[j] != values[j]
            j = 0
            while gaps:
                if isnan(values[j]):
                    left[missed], missed, gaps = i + j, missed + 1, gaps - 1
                j += 1
    return result, where[:missed]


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
