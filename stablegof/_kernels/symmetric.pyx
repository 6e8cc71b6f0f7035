"""The fast route for the symmetric law, from the table that tools/symmetric_table.py makes.

The table is in alpha and s = log(1 + (x / width)^2), with the power tail taken out; the tail
probability, which is not even in x, has s = 2 log(1 + |x| / width). log f is not smooth as alpha -> 2, so
above 3/2 the table describes R in f = (2 alpha - 3) gaussian + (2 - alpha) R.
The tests hold it to 3e-13 in log f and in the log tail for |x| < 1e100, and to 1e-11 in the score.
"""

from libc.math cimport INFINITY, M_LN2, M_PI, erfc, exp, fabs, log, log1p, sqrt
from libc.string cimport memset

from .contour cimport AA, VALUE, XA, XX, A, X
from .exponent cimport log_peak_width
from .polynomial cimport piece_of, polynomial, stretch_of, within_piece
from .vector cimport at_least, at_most, vexp, vlog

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


cdef void cut(Slice* table, double alpha) noexcept nogil:
    cdef Py_ssize_t panel = 0
    cdef int k
    while panel + 2 < edges.shape[0] and alpha > edges[panel + 1]:
        panel += 1
    cdef double half = (edges[panel + 1] - edges[panel]) / 2, u = (alpha - edges[panel]) / half - 1
    table.alpha, table.log_width = alpha, log_peak_width(alpha)
    table.width, table.gaussian_share = exp(table.log_width), max(2 * alpha - 3, 0)
    table.last, table.first_cell = last_s[panel], first_cells[panel]
    table.basis[0], table.basis[1], table.basis_slope[0], table.basis_slope[1] = 1, u, 0, 1 / half
    for k in range(2, ALPHA_ORDER):
        table.basis[k] = 2 * u * table.basis[k - 1] - table.basis[k - 2]
        table.basis_slope[k] = (
            2 * u * table.basis_slope[k - 1] - table.basis_slope[k - 2] + 2 * table.basis[k - 1] / half)
    memset(table.ready, 0, sizeof(table.ready))


cdef inline double along_alpha(const double* basis, const double* series) noexcept nogil:
    cdef double even = 0, odd = 0
    cdef int k
    for k in range(ALPHA_ORDER // 2):
        even += basis[2 * k] * series[2 * k * ORDER]
        odd += basis[2 * k + 1] * series[(2 * k + 1) * ORDER]
    return even + odd


cdef inline void collapse(const Slice* table, int piece, int function, double* out) noexcept nogil:
    cdef const double* cell = &cells[table.first_cell + piece, function, 0, 0]
    cdef int i
    for i in range(ORDER):
        out[i] = along_alpha(table.basis, cell + i)


cdef struct Places:
    double s[POINTS]
    double t[POINTS]
    int piece[POINTS]


cdef inline void locate(const Slice* table, const double* x, int n, double odd, Places* out) noexcept nogil:
    cdef double inverse = 1 / table.width, log_width = table.log_width, last = table.last, u, y, s
    cdef int j
    for j in range(n):
        u = fabs(x[j])
        y = at_most(u, 1e100) * inverse
        s = vlog(u if u > 1e100 else 1 + y * (y + odd))
        s = 2 * (s - log_width) if u > 1e100 else s
        out.s[j] = s if u < INFINITY else u
    for j in range(n):
        s = out.s[j] if out.s[j] < last else last  # NaN goes to the last piece, and comes back through s
        out.t[j] = within_piece(s, 1, BITS)
        out.piece[j] = <int>(piece_of(s + 1, BITS) - piece_of(1, BITS))


cdef inline void look_up(
    Slice* table, int function, double power, const double* x, int n, double* out
) noexcept nogil:
    cdef Places at
    cdef int j, piece
    locate(table, x, n, 2 if function == TAIL else 0, &at)
    for j in range(n):
        piece = at.piece[j]
        if not table.ready[function][piece]:
            table.ready[function][piece] = True
            collapse(table, piece, function, table.value[function][piece])
        out[j] = polynomial(table.value[function][piece], 1, at.t[j]) - power / 2 * at.s[j]


cdef inline double log_gaussian(double x, double peak) noexcept nogil:
    return peak - (x / 2) * (x / 2)


cdef void log_density(Slice* table, const double* x, int n, double* out) noexcept nogil:
    cdef double peak = LOG_GAUSSIAN_PEAK, log_rest, first, second
    cdef int j
    if table.alpha == 2:
        for j in range(n):
            out[j] = log_gaussian(x[j], peak)
        return
    look_up(table, DENSITY, 1 + table.alpha, x, n, out)
    if table.gaussian_share:
        peak, log_rest = peak + log(table.gaussian_share), log(2 - table.alpha)
        for j in range(n):
            first, second = log_gaussian(at_most(fabs(x[j]), 1e100), peak), out[j] + log_rest
            first = at_least(first, second) + vlog(1 + vexp(at_least(-fabs(first - second), -50)))
            out[j] = first if fabs(x[j]) < 100 else second


cdef inline double log_gaussian_tail(double x) noexcept nogil:
    cdef double w = 2 / (x * x)
    if x < 50:
        return log(erfc(x / 2) / 2)
    return log_gaussian(x, -log(x * sqrt(M_PI))) + log1p(-w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w))))


cdef void log_tail(Slice* table, const double* x, int n, double* out) noexcept nogil:
    """log P(X > |x|)."""
    cdef double rest = 2 - table.alpha
    cdef int j
    look_up(table, TAIL, table.alpha, x, n, out)
    for j in range(n):
        if rest == 0:
            out[j] = log_gaussian_tail(fabs(x[j]))
        elif table.gaussian_share and fabs(x[j]) < 20:
            out[j] = log(table.gaussian_share * erfc(fabs(x[j]) / 2) / 2 + rest * exp(out[j]))
        elif table.gaussian_share:
            out[j] += log(rest)
        out[j] = -M_LN2 if x[j] == 0 else at_most(out[j], -M_LN2)


cdef void prepare_score(Slice* table, int piece) noexcept nogil:
    cdef const double* cell = &cells[table.first_cell + piece, 0, 0, 0]
    cdef double stretch = stretch_of(1 << (piece >> BITS), BITS)
    cdef double found[ORDER + 1][4]
    cdef int i, k, size = ALPHA_ORDER * ORDER
    for k in range(ORDER):
        found[k][0] = along_alpha(table.basis, cell + <int>DENSITY * size + k)
        found[k][1] = along_alpha(table.basis, cell + <int>SLOPE * size + k)
        found[k][2] = along_alpha(table.basis, cell + <int>ALPHA_SCORE * size + k)
        found[k][3] = along_alpha(table.basis_slope, cell + <int>ALPHA_SCORE * size + k)
    for i in range(4):
        found[<int>ORDER][i] = 0
    for k in range(ORDER):
        for i in range(4):
            table.score[piece][k][i] = found[k][i]
            table.score[piece][k][4 + i] = (k + 1) * stretch * found[k + 1][i]
    table.ready[<int>SCORE][piece] = True


cdef inline void add_gaussian(const Slice* table, const double* x, int n, Terms* out) noexcept nogil:
    """From the terms of log R to those of log f."""
    cdef double share = table.gaussian_share, rest = 2 - table.alpha, peak = LOG_GAUSSIAN_PEAK
    cdef double log_rest = log(rest), top, total, g, r, part, slope, r_x, r_a, l_x, l_a
    cdef double gaussian[POINTS]
    cdef double other[POINTS]
    cdef int j
    for j in range(n):
        g = log_gaussian(x[j], peak)
        top = at_least(g, out.d[<int>VALUE][j] + log_rest)
        gaussian[j] = vexp(at_least(g - top, -200)) if g - top > -200 else 0
        other[j] = vexp(out.d[<int>VALUE][j] - top)
        out.d[<int>VALUE][j] = top
    for j in range(n):
        total = share * gaussian[j] + (rest * other[j] if rest else 0)
        out.d[<int>VALUE][j] += vlog(total)
        total = 1 / total
        gaussian[j] *= total
        other[j] *= total
    for j in range(n):
        g, r, r_x, r_a = gaussian[j], other[j], out.d[<int>X][j], out.d[<int>A][j]
        part, slope = rest * r if rest else 0, -x[j] / 2 if g else 0
        l_x, l_a = share * g * slope + part * r_x, 2 * g - r + part * r_a
        out.d[<int>XX][j] = part * out.d[<int>XX][j] + share * g * (part * (slope - r_x) * (slope - r_x) - 0.5)
        out.d[<int>XA][j] = part * out.d[<int>XA][j] + 2 * g * (slope - l_x) + (part * r_a - r) * (r_x - l_x)
        out.d[<int>AA][j] = part * (out.d[<int>AA][j] + r_a * r_a) - 2 * r * r_a - l_a * l_a
        out.d[<int>X][j], out.d[<int>A][j] = l_x, l_a


cdef void derivatives(Slice* table, const double* x, int n, Terms* out) noexcept nogil:
    """log f with its first and second derivatives in x and alpha."""
    cdef double alpha = table.alpha, square = table.width * table.width
    cdef double log_width_slope = (1 / alpha + 1.7 - table.log_width) / alpha
    cdef double inverse, pull, q_s, s, t
    cdef const double* c
    cdef double found[POINTS][8]
    cdef Places at
    cdef int i, j
    locate(table, x, n, 0, &at)
    for j in range(n):
        if not table.ready[<int>SCORE][at.piece[j]]:
            prepare_score(table, at.piece[j])
    for j in range(n):
        c = table.score[at.piece[j]][0]
        t = at.t[j]
        for i in range(8):
            found[j][i] = polynomial(c + i, 8, t)
    for j in range(n):
        s = at.s[j]
        inverse = 1 / (x[j] if fabs(x[j]) > 1e100 else x[j] * x[j] + square)
        pull = inverse if fabs(x[j]) > 1e100 else x[j] * inverse  # half of ds/dx
        inverse = 0 if fabs(x[j]) > 1e100 else inverse
        q_s = found[j][6] - 0.5
        out.d[<int>VALUE][j] = found[j][0] - (1 + alpha) / 2 * s
        out.d[<int>X][j] = found[j][1] * pull
        out.d[<int>A][j] = found[j][2] - s / 2
        out.d[<int>XX][j] = 2 * pull * pull * (found[j][5] - found[j][1]) + found[j][1] * inverse
        out.d[<int>XA][j] = 2 * pull * q_s
        out.d[<int>AA][j] = found[j][3] - 2 * log_width_slope * x[j] * pull * q_s
    if table.gaussian_share:
        add_gaussian(table, x, n, out)
