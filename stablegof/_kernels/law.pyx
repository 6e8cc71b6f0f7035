"""The standard law on arrays: the symmetric table where it applies, the exact route elsewhere."""

from libc.math cimport INFINITY, M_LN2, NAN, asinh, exp, fabs, hypot, isnan, log, log1p, sinh
from libc.stdint cimport int64_t

from .contour cimport AA, TERMS, VALUE, XA, XX, A, Point, X
from .exact cimport exact
from .exponent cimport Law, log_peak_width, make_law, natural_law, reflected, run_length, tangent
from .symmetric cimport POINTS, Slice, Terms, cut, derivatives, log_density, log_tail, tabulated
from .vector cimport from_bits, to_bits, vexp

import numpy as np

cdef extern from "<fenv.h>":
    # Lanes that are computed and then discarded raise flags, which np.vectorize would report as warnings.
    int FE_ALL_EXCEPT
    int feclearexcept(int)

cdef enum:  # what `values` can give; an odd code is the logarithm of the one before
    PDF, LOGPDF, CDF, LOGCDF, SF, LOGSF


cdef inline void select(Slice* table, double alpha) noexcept nogil:
    if table.alpha != alpha:
        cut(table, alpha)


cdef void run_values(
    Slice* table, int kind, const double* x, int n, double alpha, double beta, bint s1, double* out
) noexcept nogil:
    cdef bint logarithm = kind % 2
    cdef Point point
    cdef int j
    if not tabulated(alpha, beta):
        for j in range(n):
            exact(make_law(alpha, beta, s1), x[j], False, &point)
            out[j] = point.d[0] if kind < CDF else point.log_cdf if kind < SF else point.log_sf
            out[j] = out[j] if logarithm else exp(out[j])
        return
    select(table, alpha)
    if kind < CDF:
        log_density(table, x, n, out)
    else:
        log_tail(table, x, n, out)
    if not logarithm:
        for j in range(n):
            out[j] = vexp(out[j])
    if kind >= CDF:
        for j in range(n):
            if x[j] == 0:
                out[j] = -M_LN2 if logarithm else 0.5
            elif (x[j] > 0) == (kind < SF):
                out[j] = log1p(-exp(out[j])) if logarithm else 1 - out[j]


def value(int kind, double x, double alpha, double beta, bint s1):
    """`values` at one point."""
    cdef Slice table
    cdef double out
    table.alpha = 0
    run_values(&table, kind, &x, 1, alpha, beta, s1, &out)
    feclearexcept(FE_ALL_EXCEPT)
    return out


def values(int kind, const double[::1] x, const double[:] alpha, const double[:] beta, bint s1):
    """pdf, logpdf, cdf, logcdf, sf or logsf, for kind = 0 to 5."""
    result = np.empty(x.shape[0])
    cdef double[::1] out = result
    cdef Slice table
    cdef Py_ssize_t i = 0
    cdef int n
    table.alpha = 0
    with nogil:
        while i < x.shape[0]:
            n = run_length(alpha, beta, i, POINTS)
            run_values(&table, kind, &x[i], n, alpha[i], beta[i], s1, &out[i])
            i += n
    feclearexcept(FE_ALL_EXCEPT)
    return result


def terms(const double[::1] x, const double[:] alpha, const double[:] beta, bint by_beta, int count):
    """The first `count` of: log f, and its derivatives in x, a, b, xx, xa, xb, aa, ab, bb.

    The law is in its natural form. Without `by_beta`, those in beta may be left at zero.
    """
    result = np.zeros((x.shape[0], count))
    cdef double[:, ::1] out = result
    cdef Slice table
    cdef Terms block
    cdef Point point
    cdef Py_ssize_t i = 0
    cdef int j, k, n
    table.alpha = 0
    with nogil:
        while i < x.shape[0]:
            n = run_length(alpha, beta, i, POINTS)
            if beta[i] == 0 and not by_beta:
                select(&table, alpha[i])
                derivatives(&table, &x[i], n, &block)
                for k in range(count):
                    if k == VALUE or k == X or k == A or k == XX or k == XA or k == AA:
                        for j in range(n):
                            out[i + j, k] = block.d[k][j]
            else:
                for j in range(n):
                    exact(natural_law(alpha[i], beta[i]), x[i + j], True, &point)
                    for k in range(min(count, <int>TERMS)):
                        out[i + j, k] = point.d[k]
            i += n
    return result


cdef inline double midway(double low, double high) noexcept nogil:
    """The middle one of the doubles between two: 64 such halvings close any bracket."""
    cdef int64_t a = <int64_t>to_bits(fabs(low)) >> 1, b = <int64_t>to_bits(fabs(high)) >> 1
    cdef int64_t middle = (a if low > 0 else -a) + (b if high > 0 else -b)
    return from_bits(middle) if middle >= 0 else -from_bits(-middle)


cdef double upper_quantile(Slice* table, Law law, double q) noexcept nogil:
    """Solves sf(x) = q <= 1/2 by Newton's method in asinh(x / width), inside a bracket.

    In that variable the log of a heavy tail is nearly straight, and so is the log of minus that of a light one.
    """
    cdef bint symmetric = tabulated(law.alpha, law.beta), light = law.beta == -1 or law.alpha == 2
    cdef bint one_sided = law.alpha < 1 and fabs(law.beta) == 1 and law.s1
    cdef double width = max(exp(log_peak_width(law.alpha)) * (1e-30 if one_sided else 1), 1e-300)
    cdef double low = 0 if symmetric or (one_sided and not light) else -INFINITY
    cdef double high = 0 if one_sided and light else INFINITY
    cdef double target = log(q), x, log_sf, log_pdf, miss, step, new, size
    cdef Point point
    cdef int attempt
    if symmetric and q == 0.5:
        return 0
    x = -1 if high == 0 else 1 - 2 * q + one_sided if light or q > 0.1 else (
        exp(min((log((1 + law.beta) * law.sine / 3) - target) / law.alpha, 709)) + 1)
    for attempt in range(200):
        if symmetric:
            select(table, law.alpha)
            log_tail(table, &x, 1, &log_sf)
            log_density(table, &x, 1, &log_pdf)
        else:
            exact(law, x, False, &point)
            log_sf, log_pdf = point.log_sf, point.d[0]
        miss = log_sf * log(log_sf / target) if light else log_sf - target
        if log_sf > target:
            low = x
        else:
            high = x
        size = hypot(x, width)
        step = miss * exp(log_sf - log_pdf - log(size))
        if fabs(step) < 1e-9 and fabs(miss) < 1e-9:
            return x + step * size
        new = width * sinh(asinh(x / width) + step) if fabs(step) > 1e-5 else x + step * size
        if attempt > 40 or not low < new < high:
            new = midway(low, high)
            if high == INFINITY and low > 1.797e308:
                return INFINITY
            if low == -INFINITY and high < -1.797e308:
                return -INFINITY
            if not low < new < high:
                return high
        x = new
    return NAN


cdef double find_quantile(Slice* table, double p, bint upper, double alpha, double beta, bint s1) noexcept nogil:
    if isnan(p) or p < 0 or p > 1:
        return NAN
    if p > 0.5:
        p, upper = 1 - p, not upper
    cdef Law law = natural_law(alpha, beta)
    cdef double x, shift = (s1 - law.s1) * beta * tangent(&law) if alpha != 1 else 0
    if not upper:
        law = reflected(law)
    if p > 0:
        x = upper_quantile(table, law, p)
    elif alpha < 1 and law.beta == -1:
        x = 0 if law.s1 else tangent(&law)
    else:
        x = INFINITY
    return (x if upper else -x) + shift


def quantiles(const double[::1] p, const double[:] alpha, const double[:] beta, bint s1, bint upper):
    """The points with probability p below them, or above them if `upper`."""
    result = np.empty(p.shape[0])
    cdef double[::1] out = result
    cdef Slice table
    cdef Py_ssize_t i
    table.alpha = 0
    with nogil:
        for i in range(p.shape[0]):
            out[i] = find_quantile(&table, p[i], upper, alpha[i], beta[i], s1)
    return result
