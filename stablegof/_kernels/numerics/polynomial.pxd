# Polynomials on pieces that split each octave evenly, so that the
# exponent and the top bits of the mantissa name the piece.

from libc.stdint cimport uint64_t

from .vector cimport from_bits, to_bits

cdef enum:
    ORDER = 12  # coefficients on each piece, for powers of a variable in [-1, 1]
    POINTS = 64  # points are evaluated a block at a time


cdef inline uint64_t piece_of(double v, int bits) noexcept nogil:
    """For v > 0 and 2^bits pieces an octave."""
    return to_bits(v) >> (52 - bits)


cdef inline double stretch_of(double v, int bits) noexcept nogil:
    """One over half the width of the piece."""
    return from_bits((<uint64_t>(2047 + bits) << 52) - (to_bits(v) >> 52 << 52))


cdef inline double within_piece(double distance, double unit, int bits) noexcept nogil:
    """Where v = distance + unit lies in its piece, without the rounding of that sum."""
    cdef uint64_t v = to_bits(distance + unit), half = (<uint64_t>1) << (51 - bits)
    cdef double middle = from_bits((v & ~(2 * half - 1)) | half)
    return (distance - (middle - unit)) * stretch_of(distance + unit, bits)


cdef inline (double, double) polynomial_and_slope(const double* c, int stride, double t) noexcept nogil:
    cdef double s = t * t, even_slope = c[10 * stride], odd_slope = c[11 * stride]  # the slopes are in s
    cdef double even = even_slope * s + c[8 * stride], odd = odd_slope * s + c[9 * stride]
    cdef int k
    for k in range(6, -1, -2):
        even_slope, odd_slope = even_slope * s + even, odd_slope * s + odd
        even, odd = even * s + c[k * stride], odd * s + c[(k + 1) * stride]
    return even + t * odd, odd + 2 * t * (even_slope + t * odd_slope)


cdef struct Places:  # a block of points
    int piece[POINTS]
    double t[POINTS]


cdef inline void look_up(const double* table, const int* starts, const Places* at, int n, double* out) noexcept nogil:
    """The polynomials at `table + starts[piece]`.

    First across the coefficients of each point, then across the points: neither needs a gather.
    """
    cdef double fourth[POINTS]
    cdef double part[POINTS][4]
    cdef const double* c
    cdef int i, j
    for j in range(n):
        fourth[j] = (at.t[j] * at.t[j]) * (at.t[j] * at.t[j])
    for j in range(n):
        c = table + starts[at.piece[j]]
        for i in range(4):
            part[j][i] = c[i] + fourth[j] * (c[4 + i] + fourth[j] * c[8 + i])
    for j in range(n):
        out[j] = part[j][0] + at.t[j] * (part[j][1] + at.t[j] * (part[j][2] + at.t[j] * part[j][3]))
