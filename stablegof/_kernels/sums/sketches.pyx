"""Quick measures of sorted samples, which set the units and choose the starts of a fit."""

from libc.math cimport INFINITY, copysign, fabs, frexp, isnan, ldexp, log

from .likelihood cimport ALPHA, BETA, LOC, LOG_SCALE

import numpy as np

cdef enum:  # the curves of a table
    WEIGHT, SKEW, LOG_RANGE, MEDIAN

cdef enum:
    BETAS = 5  # in a table, from 0 to 1
    EIGHTHS = 15  # of a sample, each of which overlaps half of the next

cdef double[5] levels = [0.05, 0.25, 0.5, 0.75, 0.95]  # McCulloch's
LEVELS, TABLE_BETAS = np.array(levels), np.linspace(0, 1, BETAS)


cdef struct Quantiles:  # McCulloch's measures
    double median, inner  # the interquartile range
    double weight, skew  # the first as a logarithm


cdef inline double at_place(const double* x, Py_ssize_t n, double place) noexcept nogil:
    cdef Py_ssize_t below = min(<Py_ssize_t>place, n - 2)
    return x[below] + (place - below) * (x[below + 1] - x[below])


cdef Quantiles measure(const double* x, Py_ssize_t n) noexcept nogil:
    cdef double q[5]
    cdef int k
    for k in range(5):
        q[k] = at_place(x, n, levels[k] * (n - 1))
    cdef double low = q[0], median = q[2], high = q[4], inner = q[3] - q[1]
    if not inner > 0:  # ties
        return Quantiles(median, (x[n - 1] - x[0]) / 8, 1.2, 0)
    return Quantiles(median, inner, log((high - low) / inner), (high + low - 2 * median) / (high - low))


cdef double interpolate(double x, const double* knots, const double* values, Py_ssize_t n) noexcept nogil:
    """Linearly, and constant beyond the ends. The knots may rise or fall."""
    cdef double sign = copysign(1, knots[n - 1] - knots[0])
    cdef Py_ssize_t k
    if sign * x <= sign * knots[0]:
        return values[0]
    for k in range(n - 1):
        if sign * x < sign * knots[k + 1]:
            return values[k] + (x - knots[k]) * (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])
    return values[n - 1]


def standardise(double[:, ::1] x, double fallback):
    """Centres and scales each sample in place. Gives the centres, the units, and whether the ranges are under 1e200.

    The unit is a power of two near half of the interquartile range; if that is 0, of the range; or else of `fallback`.
    The centre is 0 where that will do. So the data are seldom rounded.
    """
    result = np.empty((2, x.shape[0]))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t i, k, n = x.shape[1]
    cdef double spread, centre, unit
    cdef bint in_range = True
    cdef int exponent
    with nogil:
        for i in range(x.shape[0]):
            spread = x[i, 3 * n // 4] / 2 - x[i, n // 4] / 2
            spread = spread if spread > 0 else x[i, n - 1] / 2 - x[i, 0] / 2
            spread = spread if spread > 0 else fallback
            frexp(spread, &exponent)
            centre, unit = x[i, n // 2] if fabs(x[i, n // 2]) / 8 > spread else 0, ldexp(0.5, exponent)
            for k in range(n):
                x[i, k] = x[i, k] / unit - centre / unit
            out[0, i], out[1, i] = centre, unit
            in_range &= x[i, n - 1] - x[i, 0] < 1e200
    return result[0], result[1], in_range


def order_statistics(const double[:, ::1] x, const double[:] places):
    """Of each sample, interpolated linearly; `places` run from 0 to n - 1."""
    result = np.empty((x.shape[0], places.shape[0]))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t i, k
    for i in range(x.shape[0]):
        for k in range(places.shape[0]):
            out[i, k] = at_place(&x[i, 0], x.shape[1], places[k])
    return result


def match_quantiles(
    const double[:, ::1] x, const Py_ssize_t[:] rows, const double[::1] alphas, const double[:, :, ::1] table,
    double[:, ::1] theta
):
    """Fills in (S0 loc, log scale, alpha, beta) from five quantiles of `x[rows]`. A shape that is not NaN is kept.

    `table[j]` is for `TABLE_BETAS[j]`; if beta is 0, the first is enough. Along `alphas` it holds the tail weight, the
    skew, the log of the interquartile range, and the median over that range.
    """
    cdef Py_ssize_t i, j, size = alphas.shape[0], betas = min(table.shape[0], BETAS)
    cdef double alpha_at[BETAS]
    cdef double skew_at[BETAS]
    cdef double alpha, beta, log_range, median, nearness
    cdef Quantiles q
    with nogil:
        for i in range(rows.shape[0]):
            q, alpha, beta = measure(&x[rows[i], 0], x.shape[1]), theta[i, <int>ALPHA], theta[i, <int>BETA]
            for j in range(betas):
                alpha_at[j] = alpha
                if isnan(alpha):
                    alpha_at[j] = interpolate(q.weight, &table[j, <int>WEIGHT, 0], &alphas[0], size)
                skew_at[j] = interpolate(alpha_at[j], &alphas[0], &table[j, <int>SKEW, 0], size)
            if isnan(beta):
                beta = 0
                for j in range(betas - 1):
                    beta += min(max((fabs(q.skew) - skew_at[j]) / max(skew_at[j + 1] - skew_at[j], 1e-12), 0), 1)
                beta *= ((q.skew > 0) - (q.skew < 0)) / (BETAS - 1.0)
            alpha = log_range = median = 0
            for j in range(betas):
                nearness = max(1 - fabs(fabs(beta) * (BETAS - 1) - j), 0)
                alpha += nearness * alpha_at[j]
                log_range += nearness * interpolate(alpha_at[j], &alphas[0], &table[j, <int>LOG_RANGE, 0], size)
                median += nearness * interpolate(alpha_at[j], &alphas[0], &table[j, <int>MEDIAN, 0], size)
            theta[i, <int>LOC] = q.median - ((beta > 0) - (beta < 0)) * median * q.inner
            theta[i, <int>LOG_SCALE], theta[i, <int>BETA] = log(q.inner) - log_range, beta
            if isnan(theta[i, <int>ALPHA]):
                theta[i, <int>ALPHA] = alpha


def eighths(const double[:, ::1] x):
    """Of the intervals that hold an eighth of the points: the least width, and the largest gap.

    An interval's gap is how many times it is wider than one on each side of it. Tied values make no interval.
    """
    result = np.empty((2, x.shape[0]))
    cdef double[:, ::1] out = result
    cdef double width[EIGHTHS]
    cdef double least_to_left[EIGHTHS]
    cdef double least, gap
    cdef Py_ssize_t i, k, last = x.shape[1] - 1
    for i in range(x.shape[0]):
        least = INFINITY
        for k in range(EIGHTHS):
            width[k] = x[i, (k + 2) * last // 16] - x[i, k * last // 16]
            least = least_to_left[k] = min(least, width[k]) if width[k] > 0 else least
        least, gap = INFINITY, 0
        for k in reversed(range(EIGHTHS)):
            least = min(least, width[k]) if width[k] > 0 else least
            gap = max(gap, width[k] / max(least, least_to_left[k]))
        out[0, i], out[1, i] = least, gap
    return result[0], result[1]


cdef Py_ssize_t count_below(const double* x, Py_ssize_t n, double mark) noexcept nogil:
    cdef Py_ssize_t low = 0, high = n, middle
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if x[middle] < mark else (low, middle)
    return low


def crowds(const double[:, ::1] x, const Py_ssize_t[:] rows, const double[:] loc, const double[:] width):
    """How many points of `x[rows]` lie below loc, and how many within `width` of it."""
    result = np.empty((2, rows.shape[0]), np.intp)
    cdef Py_ssize_t[:, ::1] out = result
    cdef const double* sample
    cdef Py_ssize_t i, n = x.shape[1]
    for i in range(rows.shape[0]):
        sample = &x[rows[i], 0]
        out[0, i] = count_below(sample, n, loc[i])
        out[1, i] = count_below(sample, n, loc[i] + width[i]) - count_below(sample, n, loc[i] - width[i])
    return result[0], result[1]


def moments(const double[:, ::1] x):
    """The mean, and the logarithm of the standard deviation."""
    result = np.empty((2, x.shape[0]))
    cdef double[:, ::1] out = result
    cdef double mean, squares
    cdef Py_ssize_t i, k, n = x.shape[1]
    with nogil:
        for i in range(x.shape[0]):
            mean = squares = 0
            for k in range(n):
                mean += x[i, k]
            mean /= n
            for k in range(n):
                squares += (x[i, k] - mean) * (x[i, k] - mean)
            out[0, i], out[1, i] = mean, log(squares / n) / 2
    return result[0], result[1]
