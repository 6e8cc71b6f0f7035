"""The rest of D: the integral of (|cf|^2 - 2 Re(empirical cf times conj cf)) exp(-nu |t|^index).

With z = i t and psi = -log cf, a standardised point y adds -2 / n times the cross term

    2 Im int exp(-y z - psi(z) - nu t^index) dz.

That is taken by the trapezoid rule in log |z| on a ray, one for the points on each side of the centre, whose sum of
exp(-y z) comes from laplace.pyx. The rule's error is exp(-2 pi turn / step), if the integrand decays on every ray
within `turn` of this one; the step makes that exp(-39). The other cut-offs are empirical, and tests hold them
against quadrature on the real axis.

`theta` and the results are as in likelihood.pyx.
"""

from libc.math cimport M_LN2, M_PI, M_PI_2, ceil, cos, exp, exp2, expm1, fabs, floor, ldexp, log2, sin
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from ..density.exponent cimport NODES, Column, Exponent, Law, Nodes, exponent, get, natural_law, put, reflected, tangent
from .laplace cimport CHAINS, MOST_OCTAVES, Grid, Points, Transform, condense, count_below, fold, transform
from .likelihood cimport ALPHA, BETA, LOC, LOG_SCALE, PARAMETERS
from ..numerics.vector cimport Complex, add_to, at_least, at_most, cexp, mix, rect, scaled, times, vexp

from stablegof._kernels.numerics.derivatives import Derivatives

cdef enum:
    LOWEST_OCTAVE = -60
    MOST_FOLDED = 1024  # points; in a larger sample each side has crowds enough of its own

cdef double ONE_ROUND = 39 * M_LN2 / (M_PI * CHAINS)  # twice the turn for which CHAINS nodes an octave are enough


cdef struct Weight:  # exp(-nu |t|^index)
    double nu
    double index
    bint moves  # with the scale, as the weight of standardised data does


cdef struct Ray:
    Law law
    Weight weight
    bint derive
    Grid grid  # the integrand is tame for angles of t in (-2 turn, 0); past the reach, a skewed law's can rise again
    int split  # nodes in an octave


cdef inline void place_nodes(double start, double step, double turn, Nodes* nodes) noexcept nogil:
    cdef double cos_angle = sin(turn), sin_angle = cos(turn)
    cdef int j
    for j in range(NODES):
        nodes.log_radius[j], nodes.angle[j] = start + step * j, M_PI_2 - turn
        nodes.cos[j], nodes.sin[j] = cos_angle, sin_angle


cdef bint grows(const Ray* ray, double turn) noexcept nogil:
    """Whether the integrand rises on the ray that is turned so far."""
    cdef Weight weight = ray.weight
    cdef Nodes nodes
    cdef Exponent e
    cdef int j
    place_nodes(ray.grid.log_reach, -0.25, turn, &nodes)
    exponent(&ray.law, &nodes, &e)
    for j in range(NODES):
        if e.psi.re[j] + weight.nu * exp(weight.index * nodes.log_radius[j]) * cos(weight.index * turn) < -1:
            return True
    return False


cdef double find_log_reach(double alpha, double nu, double index) noexcept nogil:
    """Past exp(this) the integrand is negligible, even on a ray that halves its exponent."""
    cdef double u = -1
    while exp(alpha * u) + nu * exp(index * u) < 90 + 6 * max(u, 0):
        u += 0.25 / max(alpha, index)
    return u


cdef int last_constant_octave(double alpha, Weight weight, double farthest) noexcept nogil:
    """Below t = 2^this the integrand is as good as constant: t times its change is under 2^-62.

    It changes like y t, like nu t^index and like psi, which is t^alpha, or t log t near alpha = 1.
    """
    cdef double by_points = (62 + log2(1 + farthest)) / 2, by_law = 66 / (1 + min(alpha, 1))
    cdef double by_weight = (62 + log2(1 + weight.nu)) / (1 + weight.index)
    return max(-<int>ceil(max(by_points, by_law, by_weight)) - 1, <int>LOWEST_OCTAVE)


cdef int last_simple_octave(double alpha, double nu, double farthest) noexcept nogil:
    """Below t = 2^this, for index = 1, t times the integrand is within 2^-62 of terms in t, t^2, t^3 and t^(1 + alpha).

    The next are in t^4, t^(2 + alpha) and t^(1 + 2 alpha), with room for the powers of log t near alpha = 1.
    """
    cdef double rate = log2(1 + farthest + nu)
    cdef double depth = max((64 + 3 * rate) / 4, (70 + rate) / (2 + alpha), 72 / (1 + 2 * alpha))
    return max(-<int>ceil(depth) - 1, <int>LOWEST_OCTAVE)


cdef inline void weigh_lowest_octaves(double alpha, double* weights) noexcept nogil:
    """The weights with which four octaves also stand for all those below them.

    A term in t^p grows by x = 2^p an octave, so those below add 1 / (x - 1) of the first. The weights are 1 plus the
    coefficients of the cubic that is 1 / (x - 1) at p = 1, 2, 3 and 1 + alpha.
    """
    cdef double last = 1 / (exp2(1 + alpha) - 1)  # times (2 - x) (4 - x) (8 - x) / 21, in Newton's form
    weights[0] = 1 + (43 + 64 * last) / 21
    weights[1] = 1 - (13 + 56 * last) / 21
    weights[2] = 1 + (1 + 14 * last) / 21
    weights[3] = 1 - last / 21


cdef Ray make_ray(Law law, Weight weight, bint derive, double log_reach, double farthest) noexcept nogil:
    cdef Ray ray
    cdef double widest = M_PI_2 / max(law.alpha, weight.index, 1)
    ray.law, ray.weight, ray.derive, ray.grid.log_reach = law, weight, derive, log_reach
    if widest < ONE_ROUND and law.alpha < 1.7 and weight.index == 1 and not grows(&ray, ONE_ROUND):
        widest = ONE_ROUND  # the weight holds the integrand down as far as the ray goes
    while law.beta and widest > 0.02 and grows(&ray, widest):
        widest *= 0.85
    ray.grid.turn = widest / 2
    ray.split = CHAINS * <int>ceil(ONE_ROUND / widest)
    if weight.index == 1 and not derive:
        ray.grid.first_octave = last_simple_octave(law.alpha, weight.nu, farthest)
    else:
        ray.grid.first_octave = last_constant_octave(law.alpha, weight, farthest)
    ray.grid.octaves = min((<int>floor(log_reach / M_LN2) + 4 - ray.grid.first_octave) // 4 * 4, MOST_OCTAVES)
    return ray


cdef struct Sums:  # a partial sum for each place in a block; of the Hessian, the upper triangle
    double value[NODES]
    double gradient[PARAMETERS][NODES]
    double hessian[PARAMETERS][PARAMETERS][NODES]


cdef struct Result:  # for one sample
    double* value
    double* gradient
    double (*hessian)[PARAMETERS]


cdef inline double compensated_total(const double* lanes) noexcept nogil:
    cdef double total = 0, lost = 0
    cdef int j
    for j in range(NODES):
        add_to(&total, &lost, lanes[j])
    return total + lost


cdef inline void add_derivatives(
    Ray ray, const Exponent* e, const Column* weight, const Column* damping, Sums* sums
) noexcept nogil:
    """The scale acts on z, through D = z d/dz; and D psi = alpha psi - beta k z."""
    cdef Law law = ray.law
    cdef double alpha = law.alpha, beta = law.beta
    cdef double index = ray.weight.index if ray.weight.moves else 0, jacobian = ray.weight.moves
    cdef double k = 0 if law.s1 else law.excess * tangent(&law)
    cdef double k_slope = 0 if law.s1 else M_PI / 3 * law.excess if fabs(law.excess) < 1e-4 else (
        tangent(&law) + M_PI_2 * law.excess / (law.cosine * law.cosine))
    cdef Complex w, z, a, b, d, s, wz, ws, wa, wb  # z, s, -a and -b are the slopes of the log of the integrand w
    cdef int j
    for j in range(NODES):
        w, z, a, b = get(weight, j), get(&e.z, j), get(&e.alpha, j), get(&e.beta, j)
        d = mix(alpha, get(&e.psi, j), -beta * k, z)
        s = mix(-1, d, -index, get(damping, j))
        s.re += jacobian
        wz, ws, wa, wb = times(w, z), times(w, s), times(w, a), times(w, b)
        sums.gradient[<int>LOC][j] += wz.im
        sums.gradient[<int>LOG_SCALE][j] += ws.im
        sums.gradient[<int>ALPHA][j] -= wa.im
        sums.gradient[<int>BETA][j] -= wb.im
        sums.hessian[<int>LOC][<int>LOC][j] += times(wz, z).im
        sums.hessian[<int>LOC][<int>LOG_SCALE][j] += times(wz, s).im
        sums.hessian[<int>LOC][<int>ALPHA][j] -= times(wz, a).im
        sums.hessian[<int>LOC][<int>BETA][j] -= times(wz, b).im
        sums.hessian[<int>LOG_SCALE][<int>LOG_SCALE][j] += times(ws, s).im + beta * k * wz.im - times(
            w, mix(alpha, d, index * index, get(damping, j))).im
        sums.hessian[<int>LOG_SCALE][<int>ALPHA][j] += (
            beta * k_slope * wz.im - times(ws, a).im - times(w, get(&e.psi, j)).im - alpha * wa.im)
        sums.hessian[<int>LOG_SCALE][<int>BETA][j] += k * wz.im - times(ws, b).im - alpha * wb.im
        sums.hessian[<int>ALPHA][<int>ALPHA][j] += times(wa, a).im - times(w, get(&e.alpha_alpha, j)).im
        sums.hessian[<int>ALPHA][<int>BETA][j] += times(wa, b).im - times(w, get(&e.alpha_beta, j)).im
        sums.hessian[<int>BETA][<int>BETA][j] += times(wb, b).im


cdef inline void fill(Column* out, const double* sizes, Complex factor) noexcept nogil:
    cdef int j
    for j in range(NODES):
        put(out, j, scaled(sizes[j], factor))


cdef void integrate(
    const Points* points, const Ray* ray, double side, double factor, Result out
) noexcept nogil:
    """Adds `factor` times the sum over the points of the cross term. `side` is -1 for a reflected law."""
    cdef double step = M_LN2 / ray.split, alpha = ray.law.alpha, index = ray.weight.index
    cdef double log_reach = ray.grid.log_reach, turn = ray.grid.turn, octave
    cdef double sign[PARAMETERS]
    cdef Complex ahead = rect(sin(turn), cos(turn))
    cdef Complex by_alpha = cexp(0, -alpha * turn), by_index = scaled(ray.weight.nu, cexp(0, -index * turn))
    cdef Complex power
    cdef double lowest[4]  # a block of nodes is four octaves
    cdef double radius[CHAINS]
    cdef double r[NODES]  # of a block's nodes, in units of its first octave
    cdef double log_r[NODES]
    cdef double r_to_alpha[NODES]
    cdef double r_to_index[NODES]
    cdef double size[NODES]  # |z|, or 0 past the reach
    cdef Transform sample
    cdef Nodes nodes
    cdef Exponent e
    cdef Column weight, damping
    cdef Sums sums
    cdef int chain, start, first, i, j, k
    if not points.size:
        return
    memset(&sums, 0, sizeof(sums) if ray.derive else NODES * sizeof(double))
    place_nodes(0, 0, turn, &nodes)
    weigh_lowest_octaves(alpha, lowest)
    for chain in range(0, ray.split, 8):
        for j in range(CHAINS):
            radius[j] = exp((chain + j) * step)
        transform(points, &ray.grid, radius, &sample)
        for j in range(NODES):
            r[j] = radius[j % CHAINS] * (1 << j // CHAINS)
            log_r[j] = (chain + j % CHAINS) * step + j // CHAINS * M_LN2
            sample.re[j] *= lowest[j // CHAINS]
            sample.im[j] *= lowest[j // CHAINS]
        for j in range(NODES):
            r_to_alpha[j], r_to_index[j] = vexp(alpha * log_r[j]), r[j] if index == 1 else vexp(index * log_r[j])
        for start in range(0, ray.grid.octaves * CHAINS, 32):
            first = ray.grid.first_octave + start // CHAINS
            octave = ldexp(1, first)
            for j in range(NODES):
                nodes.log_radius[j] = log_r[j] + first * M_LN2
                size[j] = r[j] * octave if nodes.log_radius[j] < log_reach else 0
            if ray.derive or ray.law.beta:
                exponent(&ray.law, &nodes, &e)
            else:
                fill(&e.psi, r_to_alpha, scaled(exp2(alpha * first), by_alpha))
            fill(&damping, r_to_index, scaled(exp2(index * first), by_index))
            for j in range(NODES):
                power = mix(-1, get(&e.psi, j), -1, get(&damping, j))
                power = scaled(-100 < power.re < 5, cexp(at_most(at_least(power.re, -100), 5), power.im))
                power = times(times(power, ahead), rect(sample.re[start + j], sample.im[start + j]))
                put(&weight, j, scaled(size[j], power))
                sums.value[j] += weight.im[j]
            if ray.derive:
                add_derivatives(ray[0], &e, &weight, &damping, &sums)
    out.value[0] += compensated_total(sums.value) * 2 * step * factor
    sign[<int>LOC], sign[<int>LOG_SCALE], sign[<int>ALPHA], sign[<int>BETA] = side, 1, 1, side
    for i in range(<int>PARAMETERS if ray.derive else 0):
        out.gradient[i] += compensated_total(sums.gradient[i]) * 2 * step * factor * sign[i]
        for k in range(i, PARAMETERS):
            out.hessian[i][k] += compensated_total(sums.hessian[i][k]) * 2 * step * factor * sign[i] * sign[k]


cdef void add_constant(double alpha, Weight weight, double log_reach, Result out) noexcept nogil:
    """The integral of |cf|^2 times the weight, by the trapezoid rule in u = log t."""
    cdef Sums sums
    cdef double nu = weight.nu, index = weight.index
    cdef double start = last_constant_octave(alpha, weight, 0) * M_LN2
    cdef double u, power, term, step = 0.125 if max(alpha, index) < 1.8 else 0.0625
    cdef int j
    memset(&sums, 0, sizeof(sums))
    sums.value[0] = exp(start) / expm1(step)  # the nodes before the start
    while start < log_reach:
        for j in range(NODES):
            u = start + step * j
            power = 2 * vexp(alpha * u)
            term = vexp(at_least(u - power - nu * vexp(index * u), -200))
            sums.value[j] += term
            sums.gradient[<int>LOG_SCALE][j] -= term * power
            sums.gradient[<int>ALPHA][j] -= term * power * u
            sums.hessian[<int>ALPHA][<int>ALPHA][j] += term * power * u * u * (power - 1)
        start += NODES * step
    out.value[0] += 2 * step * compensated_total(sums.value)
    if not weight.moves:
        out.gradient[<int>LOG_SCALE] += alpha * (2 * step * compensated_total(sums.gradient[<int>LOG_SCALE]))
    out.gradient[<int>ALPHA] += 2 * step * compensated_total(sums.gradient[<int>ALPHA])
    out.hessian[<int>ALPHA][<int>ALPHA] += 2 * step * compensated_total(sums.hessian[<int>ALPHA][<int>ALPHA])


def model_terms(
    const double[:, ::1] x, const Py_ssize_t[::1] rows, const double[:, ::1] theta,
    double nu, double index, bint derive, bint fixed_weight,
):
    """For each of the sorted samples `x[rows]`: the value and, if `derive`, its gradient and Hessian.

    With `fixed_weight` the weight does not move with the scale, and only the gradient has a meaning.
    """
    result = Derivatives.zeros(rows.shape[0], <int>PARAMETERS)
    cdef double[::1] value = result.value
    cdef double[:, ::1] gradient = result.gradient
    cdef double[:, :, ::1] hessian = result.hessian
    cdef Py_ssize_t i, below, n = x.shape[1]
    cdef const double* sample
    cdef double loc, log_reach, inverse_scale, farthest
    cdef double smooth = nu if index == 1 else 0  # within this distance of any y, the cross term is analytic
    cdef double folded[MOST_FOLDED]
    cdef Weight weight
    cdef Points points
    cdef Result out
    cdef Law law
    cdef Ray ray
    cdef int j, k
    weight.nu, weight.index, weight.moves = nu, index, not fixed_weight
    points.y = <double*>malloc(2 * n * sizeof(double))
    if not points.y:
        raise MemoryError
    points.weight = points.y + n
    with nogil:
        for i in range(rows.shape[0]):
            out.value, out.gradient = &value[i], &gradient[i, 0]
            out.hessian = <double (*)[PARAMETERS]>&hessian[i, 0, 0]
            sample, loc, inverse_scale = &x[rows[i], 0], theta[i, <int>LOC], exp(-theta[i, <int>LOG_SCALE])
            law = natural_law(theta[i, <int>ALPHA], theta[i, <int>BETA])
            below, log_reach = count_below(sample, n, loc), find_log_reach(law.alpha, nu, index)
            farthest = max(fabs(sample[0] - loc), fabs(sample[n - 1] - loc)) * inverse_scale
            farthest = farthest if farthest < 1e15 else 1e15
            ray, points.size = make_ray(reflected(law), weight, derive, log_reach, farthest), 0
            if derive or law.beta:
                condense(sample, below, loc, -inverse_scale, smooth, ray.grid.turn, &points)
                integrate(&points, &ray, -1, -2. / n, out)
                ray, points.size = make_ray(law, weight, derive, log_reach, farthest), 0
                condense(sample + below, n - below, loc, inverse_scale, smooth, ray.grid.turn, &points)
            elif n <= MOST_FOLDED:  # the two sides share a ray, and here their crowds too
                fold(sample, n, loc, folded)
                condense(folded, n, 0, inverse_scale, smooth, ray.grid.turn, &points)
            else:
                condense(sample, below, loc, -inverse_scale, smooth, ray.grid.turn, &points)
                condense(sample + below, n - below, loc, inverse_scale, smooth, ray.grid.turn, &points)
            integrate(&points, &ray, 1, -2. / n, out)
            add_constant(law.alpha, weight, log_reach, out)
            for k in range(PARAMETERS):
                for j in range(k):
                    hessian[i, k, j] = hessian[i, j, k]
    free(points.y)
    return result
