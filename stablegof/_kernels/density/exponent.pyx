"""The exponent psi = -log cf of the standard law, continued to complex z = i t.

    psi(z) = beta N(z) + (1 + beta) t^alpha,    N(z) = (z sin(pi alpha / 2) - z^alpha) / cos(pi alpha / 2)

in form S0; S1 lacks the term in z. N is real on the positive axis, so the imaginary part of psi,
which makes the heavy tail, keeps its relative accuracy as beta -> -1 and as alpha -> 2.
"""

from libc.math cimport M_PI, M_PI_2, fabs, sin

from ..numerics.vector cimport cexp, mix, rect, scaled, times, vexp

import numpy as np


cdef Law make_law(double alpha, double beta, bint s1) noexcept nogil:
    cdef Law law
    law.alpha, law.beta = alpha, beta
    # S0 is analytic in alpha and no formula here cancels near 1, so alpha = 1 needs no case of its own.
    law.excess = alpha - 1 if alpha != 1 else -1e-40
    law.sine = sin(M_PI_2 * min(alpha, 2 - alpha))
    law.cosine = -sin(M_PI_2 * law.excess)
    law.s1 = s1 and alpha != 1
    return law


cdef double S1_BELOW = 0.75  # empirical: S0 loses the peak as alpha -> 0, and S1 as alpha -> 1
NATURAL_S1_BELOW = S1_BELOW


cdef Law natural_law(double alpha, double beta) noexcept nogil:
    """In the form whose origin is at the peak; see `density.forms`."""
    return make_law(alpha, beta, alpha < S1_BELOW)


def peak_width(double alpha):
    """The distance over which the density changes near its peak: 3e-18 at alpha = 0.1, 3 at alpha = 2."""
    return vexp(log_peak_width(alpha))


def half_widths(const double[:] alpha):
    """Roughly the half-width of the peak: `peak_width`, where the density begins to bend, times an empirical factor."""
    result = np.empty(alpha.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t i
    for i in range(alpha.shape[0]):
        out[i] = vexp(log_peak_width(alpha[i]) + (1.25 / alpha[i] - 1.7))
    return result


cdef struct Jet:  # a value and its first two derivatives in alpha
    double value
    double first
    double second


cdef inline Jet jet(double value, double by_angle, double by_angle_twice) noexcept nogil:
    """From derivatives in the angle pi alpha / 2."""
    cdef Jet result
    result.value, result.first, result.second = value, M_PI_2 * by_angle, M_PI_2 * M_PI_2 * by_angle_twice
    return result


cdef Jet excess_over_cosine(const Law* law) noexcept nogil:
    """-(alpha - 1) / cos(pi alpha / 2) near alpha = 1, through the series of sin(h) / h."""
    cdef double h = M_PI_2 * law.excess, term = -1. / 6, value = 1, first = 0, second = 0
    cdef int k
    for k in range(2, 16, 2):
        value += term * h * h
        first += term * k * h
        second += term * k * (k - 1)
        term *= -h * h / ((k + 2) * (k + 3))
    cdef double inverse = 2 / M_PI / value
    first, second = first / value, second / value
    return jet(inverse, -inverse * first, inverse * (2 * first * first - second))


cdef inline Complex power_series(Complex y) noexcept nogil:
    """The integral of u^2 exp(u y) over [0, 1], for |y| < 1/4."""
    cdef Complex total = rect(1. / 14, 0)
    cdef int k
    for k in range(11, 0, -1):
        total = times(total, scaled(1. / k, y))
        total.re += 1. / (k + 2)
    return total


cdef inline void store(
    const Law* law, Exponent* out, int j, Complex z, Complex log_z, Complex power,
    Complex n0, Complex n1, Complex n2,
) noexcept nogil:
    """From z^alpha, and N with its two derivatives in alpha."""
    cdef Complex log_t = rect(log_z.re, log_z.im - M_PI_2)
    cdef Complex t0 = times(power, rect(law.cosine, -law.sine))
    cdef Complex t1 = times(t0, log_t)
    put(&out.z, j, z)
    put(&out.psi, j, mix(law.beta, n0, 1 + law.beta, t0))
    put(&out.alpha, j, mix(law.beta, n1, 1 + law.beta, t1))
    put(&out.alpha_alpha, j, mix(law.beta, n2, 1 + law.beta, times(t1, log_t)))
    put(&out.beta, j, mix(1, n0, 1, t0))
    put(&out.alpha_beta, j, mix(1, n1, 1, t1))


cdef inline void raise_to(double power, const Nodes* nodes, int count, Column* out) noexcept nogil:
    """z^power. The nodes of a ray share their angle, and so its sine and cosine."""
    cdef Complex turn = cexp(0, power * nodes.angle[0])
    cdef Py_ssize_t others = 0
    cdef int j
    for j in range(count):
        others += nodes.angle[j] != nodes.angle[0]
    if others:
        for j in range(count):
            put(out, j, cexp(power * nodes.log_radius[j], power * nodes.angle[j]))
    else:
        for j in range(count):
            put(out, j, scaled(vexp(power * nodes.log_radius[j]), turn))


cdef inline void away_from_one(Law law, const Nodes* nodes, int count, Exponent* out) noexcept nogil:
    cdef double tan = tangent(&law), sec = 1 / law.cosine, kept = 0 if law.s1 else 1
    cdef Jet p = jet(kept * tan, kept * sec * sec, 2 * kept * sec * sec * tan)
    cdef Jet q = jet(-sec, -sec * tan, -sec * (2 * tan * tan + 1))
    cdef Complex z, log_z, w0, w1, w2
    cdef Column powers
    cdef int j
    raise_to(law.alpha, nodes, count, &powers)
    for j in range(count):
        log_z = rect(nodes.log_radius[j], nodes.angle[j])
        z = scaled(vexp(log_z.re), rect(nodes.cos[j], nodes.sin[j]))
        w0 = get(&powers, j)
        w1 = times(w0, log_z)
        w2 = times(w1, log_z)
        store(
            &law, out, j, z, log_z, w0,
            mix(p.value, z, q.value, w0),
            mix(p.first, z, 1, mix(q.first, w0, q.value, w1)),
            mix(1, mix(p.second, z, q.second, w0), 1, mix(2 * q.first, w1, q.value, w2)),
        )


cdef inline Complex either(bint condition, Complex a, Complex b) noexcept nogil:
    return rect(a.re if condition else b.re, a.im if condition else b.im)


cdef inline void through_one(Law law, const Nodes* nodes, int count, Exponent* out) noexcept nogil:
    """N = z (p + q K), where K = (z^excess - 1) / excess; none of the three has a pole."""
    cdef double e = law.excess, inverse = 1 / e, tan = -law.cosine / (1 + law.sine)
    cdef Jet p = jet(tan, (1 + tan * tan) / 2, tan * (1 + tan * tan) / 2)
    cdef Jet q = excess_over_cosine(&law)
    cdef Complex z, log_z, w0, w1, w2, k0, k1, k2, s0, s1, s2
    cdef Column powers
    cdef bint small
    cdef int j
    raise_to(e, nodes, count, &powers)
    for j in range(count):
        log_z = rect(nodes.log_radius[j], nodes.angle[j])
        z = scaled(vexp(log_z.re), rect(nodes.cos[j], nodes.sin[j]))
        w0 = get(&powers, j)
        w1 = times(w0, log_z)
        w2 = times(w1, log_z)
        # The recurrence between K and its derivatives is stable downward where it cancels upward.
        k0 = scaled(inverse, rect(w0.re - 1, w0.im))
        k1 = mix(inverse, w1, -inverse, k0)
        k2 = mix(inverse, w2, -2 * inverse, k1)
        s2 = times(times(log_z, log_z), times(log_z, power_series(scaled(e, log_z))))
        s1 = mix(0.5, w2, -0.5 * e, s2)
        s0 = mix(1, w1, -e, s1)
        small = fabs(e) * (fabs(log_z.re) + log_z.im) < 0.25
        k0, k1 = times(z, either(small, s0, k0)), times(z, either(small, s1, k1))
        k2 = times(z, either(small, s2, k2))
        store(
            &law, out, j, z, log_z, times(z, w0),
            mix(p.value, z, q.value, k0),
            mix(p.first, z, 1, mix(q.first, k0, q.value, k1)),
            mix(1, mix(p.second, z, q.second, k0), 1, mix(2 * q.first, k1, q.value, k2)),
        )


cdef void exponent_at(const Law* law, const Nodes* nodes, int count, Exponent* out) noexcept nogil:
    cdef Nodes local = nodes[0]  # a copy cannot overlap `out`, which lets the loops vectorise
    if near_one(law) and not law.s1:
        through_one(law[0], &local, count, out)
    else:
        away_from_one(law[0], &local, count, out)
