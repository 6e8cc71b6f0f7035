"""The Laplace transform of a sample's distances y from its centre: the sum of exp(-y z), at the nodes of a ray.

The nodes split each octave of |z| evenly, so exp(-y z) at one node is the square of its value an octave below, and a
point costs no exponential at all. Crowds of points are first replaced by their proxies.
"""

from libc.math cimport M_LN2, cos, fabs, floor, frexp, sin
from libc.string cimport memset

from .proxies cimport PROXIES, proxy_place, weigh_proxies
from ..numerics.vector cimport Complex, mix, power_of_two, rect, scaled, times

cdef enum:
    GROUP = 8  # points that are walked together
    POWERS = 11  # of y z, from 0, in the series that starts a walk; they leave 2e-17 of exp(-y z) - 1 at |y z| = 1/8
    LEAST_CROWD = 36  # fewer points cost less than their proxies

cdef double[POWERS] HALVINGS = [0.5 ** count for count in range(POWERS)]


cdef Py_ssize_t count_below(const double* x, Py_ssize_t n, double value) noexcept nogil:
    cdef Py_ssize_t low = 0, middle
    while low < n:
        middle = (low + n) // 2
        low, n = (middle + 1, n) if x[middle] < value else (low, middle)
    return low


cdef void condense(
    const double* x, Py_ssize_t n, double loc, double factor, double smooth, double turn, Points* out
) noexcept nogil:
    """Appends the sorted points (x - loc) factor >= 0, with each crowd replaced by its proxies.

    What is summed must be analytic within `smooth` of any y, and within an angle of twice `turn` from the real axis.
    A crowd is as wide as that distance, over an empirical margin.
    """
    cdef double opening = sin(2 * turn), near, span, centre, half
    cdef Py_ssize_t start = 0, size
    cdef int k
    while start < n:
        near = (x[start] - loc) * factor
        span = max(smooth, near * opening) / (1.5 if factor > 0 else 2.5) / fabs(factor)
        size = 1
        if start + LEAST_CROWD <= n and x[start + LEAST_CROWD - 1] - x[start] <= span:
            size = LEAST_CROWD + count_below(x + start + LEAST_CROWD, n - start - LEAST_CROWD, x[start] + span)
        if size == 1:
            out.y[out.size], out.weight[out.size] = near if near < 1e15 else 1e15, 1
            out.size += 1
        else:
            half = x[start + size - 1] / 2 - x[start] / 2
            centre = x[start] + half
            weigh_proxies(x + start, NULL, size, centre, half, out.weight + out.size)
            for k in range(PROXIES):
                near = fabs(((centre - loc) + half * proxy_place(k)) * factor)
                out.y[out.size + k] = near if near < 1e15 else 1e15  # also NaN, since y picks an octave
            out.size += PROXIES
        start += size


cdef void fold(const double* x, Py_ssize_t n, double loc, double* out) noexcept nogil:
    """|x - loc| in ascending order, by merging the two sides from their far ends."""
    cdef Py_ssize_t low = 0, high = n - 1, k
    cdef bint left
    for k in range(n - 1, -1, -1):
        left = loc - x[low] > x[high] - loc
        out[k] = fabs(max(loc - x[low], x[high] - loc))
        low, high = low + left, high - (not left)


cdef inline Complex series(const Complex* coefficients, double t) noexcept nogil:
    """The sum of coefficients[k] t^k for 0 < k < POWERS."""
    cdef Complex total = rect(0, 0)
    cdef int k
    for k in range(POWERS - 1, 0, -1):
        total = mix(t, total, 1, coefficients[k])
    return scaled(t, total)


cdef inline void add_series_below_walks(
    const double (*moments)[POWERS], const Complex* taylor, const double* radius, int octaves, Transform* out
) noexcept nogil:
    """Adds to each octave the points whose walks start above it."""
    cdef double re[POWERS][CHAINS]  # the terms of the series of exp(-z)
    cdef double im[POWERS][CHAINS]
    cdef double above[POWERS]
    cdef double power[CHAINS]
    cdef double sum_re, sum_im
    cdef int c, k, m
    for c in range(CHAINS):
        power[c] = 1
    for k in range(POWERS):
        above[k] = 0
        for c in range(CHAINS):
            re[k][c], im[k][c] = taylor[k].re * power[c], taylor[k].im * power[c]
            power[c] *= radius[c]
    for m in range(octaves - 1, -1, -1):
        for k in range(POWERS):
            above[k] = (above[k] + moments[m + 1][k]) * HALVINGS[k]
        for c in range(CHAINS):
            sum_re = sum_im = 0
            for k in range(POWERS - 1, -1, -1):
                sum_re, sum_im = sum_re + above[k] * re[k][c], sum_im + above[k] * im[k][c]
            out.re[m * CHAINS + c] += sum_re
            out.im[m * CHAINS + c] += sum_im


cdef void transform(const Points* points, const Grid* grid, const double* radius, Transform* out) noexcept nogil:
    """`radius` holds the chains' first nodes, in [1, 2).

    A group of points is walked up the octaves from where y |z| is 1/8 to where exp(-y z) has fallen to exp(-40).
    Below that, its share of the sum is a power series, whose coefficients are added to those of the other groups.
    """
    cdef double size[GROUP * CHAINS]  # y |z|, for each point and chain
    cdef double re[GROUP * CHAINS]  # exp(-y z) - 1
    cdef double im[GROUP * CHAINS]
    cdef double y[GROUP]
    cdef double w[GROUP]
    cdef double term[GROUP]
    cdef double moments[MOST_OCTAVES + 1][POWERS]  # sums of weight (y 2^octave)^k, by the octave where a walk starts
    cdef Complex taylor[POWERS]  # of exp(-y z), in powers of y |z|
    cdef Complex ahead = rect(sin(grid.turn), cos(grid.turn)), e
    cdef double least, most, weight, a, b, sum_re, sum_im
    cdef Py_ssize_t start, i
    cdef int c, j, k, p, m, first, last, power, last_octave = <int>floor(grid.log_reach / M_LN2)
    taylor[0] = rect(1, 0)
    for k in range(1, POWERS):
        taylor[k] = scaled(-1. / k, times(taylor[k - 1], ahead))
    memset(moments, 0, (grid.octaves + 1) * POWERS * sizeof(double))
    memset(out.re, 0, grid.octaves * CHAINS * sizeof(double))
    memset(out.im, 0, grid.octaves * CHAINS * sizeof(double))
    for start in range(0, points.size, 8):
        least, most, weight = 1e15, 1, 0
        for p in range(GROUP):
            i = min(start + p, points.size - 1)
            y[p], w[p] = points.y[i], points.weight[i] if i == start + p else 0
            least, most, weight = min(least, y[p]), max(most, y[p]), weight + w[p]
        frexp(most, &power)
        first = min(max(-power - 4 - grid.first_octave, 0), grid.octaves)  # under 0 only for a NaN among the points
        frexp(40 / (ahead.re * max(least, 1e-30)), &power)
        last = min(min(power, last_octave + 1) - grid.first_octave, grid.octaves)
        for p in range(GROUP):
            y[p], term[p] = y[p] * power_of_two(first + grid.first_octave), w[p]
        for k in range(POWERS):
            moments[first][k] += ((term[0] + term[4]) + (term[1] + term[5])) + (
                (term[2] + term[6]) + (term[3] + term[7]))
            for p in range(GROUP):
                term[p] *= y[p]
        for p in range(GROUP):
            for c in range(CHAINS):
                size[p * CHAINS + c] = y[p] * radius[c]
        for j in range(GROUP * CHAINS):
            e = series(taylor, size[j])
            re[j], im[j] = e.re, e.im
        for m in range(first, last):
            for c in range(CHAINS):
                sum_re, sum_im = weight, 0
                for p in range(GROUP):
                    j = p * CHAINS + c
                    a, b = re[j], im[j]
                    sum_re, sum_im = sum_re + w[p] * a, sum_im + w[p] * b
                    re[j], im[j] = a * (a + 2) - b * b, b * (a + (a + 2))
                out.re[m * CHAINS + c] += sum_re
                out.im[m * CHAINS + c] += sum_im
    add_series_below_walks(moments, taylor, radius, grid.octaves, out)
