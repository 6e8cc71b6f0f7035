"""The fast route for the symmetric law, from the table that tools/symmetric_table.py makes.

The table is in alpha and s = log(1 + (x / width)^2), with the power tail taken out; the tail
probability, which is not even in x, has s = 2 log(1 + |x| / width). log f is not smooth as alpha -> 2, so
above 3/2 the table describes R in f = (2 alpha - 3) gaussian + (2 - alpha) R.
The tests hold it to 3e-13 in log f and in the log tail for |x| < 1e100, and to 1e-11 in the score.
"""

from libc.math cimport INFINITY, M_LN2, M_PI, erfc, fabs, log, log1p, sqrt
from libc.string cimport memset

from .exponent cimport log_peak_width, log_peak_width_slope
from .point cimport AA, VALUE, XA, XX, A, X
from ..numerics.polynomial cimport Places, look_up, piece_of, polynomial_and_slope, stretch_of, within_piece
from ..numerics.vector cimport at_least, at_most, vexp, vlog

import os

import numpy as np

cdef enum:
    DENSITY, TAIL, SLOPE, ALPHA_SCORE  # the functions in the table
cdef enum:
    SCORE = 2  # beside DENSITY and TAIL in `ready`
    BITS = 3

cdef const double[::1] edges
cdef const double[::1] last_s
cdef const long long[::1] first_cells
cdef const double[:, :, :, ::1] cells
with np.load(os.path.join(os.path.dirname(os.path.dirname(__file__)), "symmetric_table.npz")) as stored:
    edges, last_s, first_cells, cells = [stored[key] for key in ("edges", "last_s", "first_cells", "cells")]

cdef double LOG_GAUSSIAN_PEAK = -log(4 * M_PI) / 2
cdef int[SLOTS] STARTS = list(range(0, SLOTS * ORDER, ORDER))


cpdef bint tabulated(double alpha, double beta) noexcept nogil:
    """Whether the table holds this law."""
    return alpha == 2 or (beta == 0 and alpha >= 0.1)


cdef void cut_each(Slice* table, const double* alpha, int n) noexcept nogil:
    """For a block whose points each have an alpha of their own, below 2."""
    cdef double low[POINTS]
    cdef double high[POINTS]
    cdef Py_ssize_t panel[POINTS]
    cdef double a, edge
    cdef int j, k
    table.many_alphas, table.mixture = True, False
    for j in range(n):
        table.alpha[j], panel[j] = alpha[j], 0
    for k in range(1, <int>edges.shape[0] - 1):
        edge = edges[k]
        for j in range(n):
            panel[j] += table.alpha[j] > edge
    for j in range(n):
        low[j], high[j] = edges[panel[j]], edges[panel[j] + 1]
        table.last[j], table.first_cell[j] = last_s[panel[j]], first_cells[panel[j]]
        table.mixture |= low[j] >= 1.5
    for j in range(n):
        table.stretch[j] = 2 / (high[j] - low[j])
        table.basis[0][j], table.basis[1][j] = 1, (table.alpha[j] - low[j]) * table.stretch[j] - 1
    for k in range(2, ALPHA_ORDER):
        for j in range(n):
            table.basis[k][j] = 2 * table.basis[1][j] * table.basis[k - 1][j] - table.basis[k - 2][j]
    for j in range(n):
        a = table.alpha[j]
        table.log_width[j] = log_peak_width(a)
        table.sharpness[j] = vexp(-table.log_width[j])
        table.log_width_slope[j] = log_peak_width_slope(a, table.log_width[j])
    for j in range(n):
        a = table.alpha[j]
        table.share[j], table.rest[j] = at_least(2 * a - 3, 0), 2 - a if a > 1.5 else 1
        table.inverse_rest[j] = 1 / table.rest[j]
        table.log_share[j] = vlog(table.share[j]) if a > 1.5 else -INFINITY
        table.log_rest[j] = vlog(table.rest[j]) if a < 2 else -INFINITY


cdef inline void fill_with_first(double* lanes) noexcept nogil:
    cdef double first = lanes[0]
    cdef int j
    for j in range(POINTS):
        lanes[j] = first


cdef inline void differentiate_basis(Slice* table, int lane) noexcept nogil:
    cdef double* slopes = table.slopes
    cdef int k
    slopes[0], slopes[1] = 0, table.stretch[lane]
    for k in range(2, ALPHA_ORDER):
        slopes[k] = 2 * table.basis[1][lane] * slopes[k - 1] + (
            2 * slopes[1] * table.basis[k - 1][lane] - slopes[k - 2])


cdef void cut(Slice* table, double alpha) noexcept nogil:
    """For any number of blocks with one alpha."""
    cut_each(table, &alpha, 1)
    table.many_alphas = False
    fill_with_first(table.alpha)
    fill_with_first(table.sharpness)
    fill_with_first(table.log_width)
    fill_with_first(table.log_width_slope)
    fill_with_first(table.last)
    fill_with_first(table.share)
    fill_with_first(table.rest)
    fill_with_first(table.inverse_rest)
    fill_with_first(table.log_share)
    fill_with_first(table.log_rest)
    differentiate_basis(table, 0)
    memset(table.ready, 0, sizeof(table.ready))


cdef inline void collapse(const double* basis, int stride, const double* cell, double* out) noexcept nogil:
    """Sums a cell's series in alpha."""
    cdef double weight[ALPHA_ORDER]
    cdef double found[ORDER]
    cdef double even, odd
    cdef int i, k
    for k in range(ALPHA_ORDER):
        weight[k] = basis[k * stride]
    for i in range(ORDER):
        even = odd = 0
        for k in range(ALPHA_ORDER // 2):
            even += weight[2 * k] * cell[2 * k * ORDER + i]
            odd += weight[2 * k + 1] * cell[(2 * k + 1) * ORDER + i]
        found[i] = even + odd
    for i in range(ORDER):
        out[i] = found[i]


cdef void prepare_value(Slice* table, int function, int lane, int piece, int slot) noexcept nogil:
    cdef const double* cell = &cells[table.first_cell[lane] + piece, function, 0, 0]
    collapse(&table.basis[0][lane], POINTS, cell, table.value[function][slot])


cdef void prepare_score(Slice* table, int lane, int piece, int slot) noexcept nogil:
    cdef const double* cell = &cells[table.first_cell[lane] + piece, 0, 0, 0]
    cdef const double* basis = &table.basis[0][lane]
    cdef double found[4][ORDER]
    cdef int i, k, size = ALPHA_ORDER * ORDER
    if table.many_alphas:
        differentiate_basis(table, lane)
    collapse(basis, POINTS, cell + <int>DENSITY * size, found[0])
    collapse(basis, POINTS, cell + <int>SLOPE * size, found[1])
    collapse(basis, POINTS, cell + <int>ALPHA_SCORE * size, found[2])
    collapse(table.slopes, 1, cell + <int>ALPHA_SCORE * size, found[3])
    for k in range(ORDER):
        for i in range(4):
            table.score[slot][k][i] = found[i][k]


cdef inline void locate(Slice* table, int function, const double* x, int n, double* s, Places* at) noexcept nogil:
    """Gives s and the slot of each point, and fills those slots."""
    cdef double odd = 2 if function == TAIL else 0, u, y, inside
    cdef int j, piece, slot
    for j in range(n):
        u = fabs(x[j])
        y = at_most(u, 1e100) * table.sharpness[j]
        y = vlog(u if u > 1e100 else 1 + y * (y + odd))
        y = 2 * (y - table.log_width[j]) if u > 1e100 else y
        s[j] = y if u < INFINITY else u
    for j in range(n):
        inside = s[j] if s[j] < table.last[j] else table.last[j]  # NaN goes to the end, and comes back through s
        at.t[j] = within_piece(inside, 1, BITS)
        at.piece[j] = <int>(piece_of(inside + 1, BITS) - piece_of(1, BITS))
    for j in range(n):
        if table.many_alphas or not table.ready[function][at.piece[j]]:
            piece = at.piece[j]
            slot = at.piece[j] = j if table.many_alphas else piece
            table.ready[function][slot] = True
            if function == SCORE:
                prepare_score(table, j * table.many_alphas, piece, slot)
            else:
                prepare_value(table, function, j * table.many_alphas, piece, slot)


cdef inline void log_remainder(Slice* table, int function, const double* x, int n, double* out) noexcept nogil:
    """The log of rest R, or of its tail."""
    cdef double s[POINTS]
    cdef double values[POINTS]
    cdef Places at
    cdef int j
    locate(table, function, x, n, s, &at)
    look_up(table.value[function][0], STARTS, &at, n, values)
    for j in range(n):
        out[j] = (values[j] - (table.alpha[j] + (function == DENSITY)) / 2 * s[j]) + table.log_rest[j]


cdef inline double log_gaussian(double x, double peak) noexcept nogil:
    return peak - (x / 2) * (x / 2)


cdef void log_density(Slice* table, const double* x, int n, double* out) noexcept nogil:
    cdef double peak = LOG_GAUSSIAN_PEAK, first
    cdef double rest[POINTS]
    cdef double ratio[POINTS]
    cdef int j
    if table.alpha[0] == 2:
        for j in range(n):
            out[j] = log_gaussian(x[j], peak)
    elif not table.mixture:
        log_remainder(table, DENSITY, x, n, out)
    else:
        log_remainder(table, DENSITY, x, n, rest)
        for j in range(n):
            first = log_gaussian(x[j], peak + table.log_share[j])
            ratio[j] = vexp(-fabs(first - rest[j]) if fabs(first - rest[j]) < 50 else -50)
            rest[j] = at_least(rest[j], first)
        for j in range(n):
            out[j] = rest[j] + vlog(1 + ratio[j])


cdef void density(Slice* table, const double* x, int n, double* out) noexcept nogil:
    """f itself, whose two parts need no logarithm to join them."""
    cdef double peak = LOG_GAUSSIAN_PEAK, g
    cdef double rest[POINTS]
    cdef int j
    if table.alpha[0] == 2:
        log_density(table, x, n, rest)
    else:
        log_remainder(table, DENSITY, x, n, rest)
    for j in range(n):
        out[j] = vexp(rest[j])
    for j in range(n if table.mixture and table.alpha[0] < 2 else 0):
        g = log_gaussian(x[j], peak)
        out[j] += table.share[j] * vexp(at_least(g, -200)) if g > -200 else 0


cdef inline double log_gaussian_tail(double x) noexcept nogil:
    cdef double w = 2 / (x * x)
    if x < 50:
        return log(erfc(x / 2) / 2)
    return log_gaussian(x, -log(x * sqrt(M_PI))) + log1p(-w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w))))


cdef void log_tail(Slice* table, const double* x, int n, double* out) noexcept nogil:
    """log P(X > |x|)."""
    cdef double found[POINTS]
    cdef double gaussian[POINTS]
    cdef int j
    if table.alpha[0] == 2:
        for j in range(n):
            found[j] = log_gaussian_tail(fabs(x[j]))
    else:
        log_remainder(table, TAIL, x, n, found)
    if table.mixture and table.alpha[0] < 2:
        for j in range(n):
            gaussian[j] = table.share[j] * erfc(fabs(x[j]) / 2) / 2 if table.share[j] and fabs(x[j]) < 20 else 0
        for j in range(n):
            found[j] = vlog(gaussian[j] + vexp(found[j])) if gaussian[j] else found[j]
    for j in range(n):
        out[j] = -M_LN2 if x[j] == 0 else at_most(found[j], -M_LN2)


cdef inline void add_gaussian(const Slice* table, const double* x, int n, Terms* out) noexcept nogil:
    """From the terms of log R to those of log f."""
    cdef double peak = LOG_GAUSSIAN_PEAK, share, rest, log_rest, lead, total, g, r, part, slope, r_x, r_a, l_x, l_a
    cdef double gaussian[POINTS]
    cdef double other[POINTS]
    cdef double leads[POINTS]
    cdef double smaller[POINTS]
    cdef int j
    for j in range(n):  # both parts are divided by the larger
        g, r, log_rest = log_gaussian(x[j], peak), out.d[<int>VALUE][j], table.log_rest[j]
        g = g if table.share[j] else -INFINITY
        lead = INFINITY if log_rest == -INFINITY else g - (r + log_rest)
        leads[j], smaller[j] = lead, r - g if lead > 0 else at_least(lead, -200)
        out.d[<int>VALUE][j] = g if lead > 0 else r + log_rest
    for j in range(n):
        smaller[j] = vexp(smaller[j])
    for j in range(n):
        gaussian[j] = 1 if leads[j] > 0 else smaller[j] if leads[j] > -200 else 0
        other[j] = smaller[j] if leads[j] > 0 else table.inverse_rest[j]
    for j in range(n):
        total = table.share[j] * gaussian[j] + (table.rest[j] * other[j] if table.rest[j] else 0)
        out.d[<int>VALUE][j] += vlog(total)
        total = 1 / total
        gaussian[j] *= total
        other[j] *= total
    for j in range(n):
        share, rest, r_x, r_a = table.share[j], table.rest[j], out.d[<int>X][j], out.d[<int>A][j]
        g, r = gaussian[j], other[j] if share else 0
        part, slope = rest * other[j] if rest else 0, -x[j] / 2 if g else 0
        l_x, l_a = share * g * slope + part * r_x, 2 * g - r + part * r_a
        out.d[<int>XX][j] = part * out.d[<int>XX][j] + share * g * (part * (slope - r_x) * (slope - r_x) - 0.5)
        out.d[<int>XA][j] = part * out.d[<int>XA][j] + 2 * g * (slope - l_x) + (part * r_a - r) * (r_x - l_x)
        out.d[<int>AA][j] = part * (out.d[<int>AA][j] + r_a * r_a) - 2 * r * r_a - l_a * l_a
        out.d[<int>X][j], out.d[<int>A][j] = l_x, l_a


cdef void derivatives(Slice* table, const double* x, int n, Terms* out) noexcept nogil:
    """log f with its first and second derivatives in x and alpha."""
    cdef double y, inverse, pull, stretch, q_s, t
    cdef const double* c
    cdef double s[POINTS]
    cdef double found[POINTS][8]
    cdef Places at
    cdef int i, j
    locate(table, SCORE, x, n, s, &at)
    for j in range(n):
        c = table.score[at.piece[j]][0]
        t = at.t[j]
        for i in range(4):
            found[j][i], found[j][4 + i] = polynomial_and_slope(c + i, 4, t)
    for j in range(n):
        y = x[j] * table.sharpness[j]
        inverse = 1 / (x[j] if fabs(x[j]) > 1e100 else 1 + y * y)
        inverse *= 1 if fabs(x[j]) > 1e100 else table.sharpness[j] * table.sharpness[j]
        pull = inverse if fabs(x[j]) > 1e100 else x[j] * inverse  # half of ds/dx
        inverse = 0 if fabs(x[j]) > 1e100 else inverse
        stretch = stretch_of(at_most(s[j], table.last[j]) + 1, BITS)  # dt/ds
        q_s = stretch * found[j][6] - 0.5
        out.d[<int>VALUE][j] = found[j][0] - (1 + table.alpha[j]) / 2 * s[j]
        out.d[<int>X][j] = found[j][1] * pull
        out.d[<int>A][j] = found[j][2] - s[j] / 2
        out.d[<int>XX][j] = 2 * pull * pull * (stretch * found[j][5] - found[j][1]) + found[j][1] * inverse
        out.d[<int>XA][j] = 2 * pull * q_s
        out.d[<int>AA][j] = found[j][3] - 2 * table.log_width_slope[j] * x[j] * pull * q_s
    if table.mixture:
        add_gaussian(table, x, n, out)
