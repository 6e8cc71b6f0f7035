"""Work on a few numbers, where the overhead of NumPy's own functions would be all of the time."""

from libc.math cimport sqrt

import numpy as np


def chebyshev_at(const double[:, :] series, double x):
    """For each column, the sum of ``series[k] * T_k(x)``, by Clenshaw's recurrence."""
    cdef double last, before
    cdef Py_ssize_t j, k
    sums = []
    for j in range(series.shape[1]):
        last = before = 0
        for k in range(series.shape[0] - 1, 0, -1):
            last, before = series[k, j] + 2 * x * last - before, last
        sums.append(series[0, j] + x * last - before)
    return sums


def inverse(const double[:, :] matrix):
    """The inverse of a positive definite matrix, by Gauss and Jordan's method, which then needs no pivoting.

    Its diagonal may span hundreds of powers of ten.
    """
    cdef Py_ssize_t i, j, k, p = matrix.shape[0]
    result = np.empty((p, p))
    cdef double[:, ::1] a = result
    cdef double pivot, ratio
    for j in range(p):
        for k in range(p):
            a[j, k] = matrix[j, k] / sqrt(matrix[j, j]) / sqrt(matrix[k, k])
    for j in range(p):
        pivot, a[j, j] = a[j, j], 1
        if pivot == 0:
            raise np.linalg.LinAlgError("Singular matrix")
        for k in range(p):
            a[j, k] /= pivot
        for i in range(p):
            if i != j:
                ratio, a[i, j] = a[i, j], 0
                for k in range(p):
                    a[i, k] -= ratio * a[j, k]
    for j in range(p):
        for k in range(j + 1):
            a[j, k] = a[k, j] = (a[j, k] + a[k, j]) / 2 / sqrt(matrix[j, j]) / sqrt(matrix[k, k])
    return result


def sandwich(const double[:, :] outer, const double[:, :] inner):
    """``outer @ inner @ outer.T``, for a square `inner` with as many columns as `outer`."""
    cdef Py_ssize_t i, j, k, m, rows = outer.shape[0], p = outer.shape[1]
    result = np.zeros((rows, rows))
    cdef double[:, ::1] out = result
    cdef double product
    for i in range(rows):
        for m in range(p):
            product = 0
            for k in range(p):
                product += outer[i, k] * inner[k, m]
            for j in range(rows):
                out[i, j] += product * outer[j, m]
    return result
