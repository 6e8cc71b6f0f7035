"""One step of Newton's method.

With the Hessian scaled to a unit diagonal and written V diag(lambda) V', the step is
-V diag(1 / |lambda|) V' gradient. That is Newton's step where the objective is convex, and still leads
downhill where it is not. A clearly convex problem gets the same step more cheaply, by elimination.
"""

from libc.math cimport NAN, copysign, fabs, isfinite, sqrt


cdef struct Work:  # for one problem with p parameters; matrices are stored row by row
    Py_ssize_t p
    double* matrix
    double* axes
    double* unit
    double* slope


cdef struct Outcome:
    double gain  # twice the fall in the objective that the step predicts
    bint convex


cdef inline void rotate(double* u, double* v, Py_ssize_t stride, Py_ssize_t p, double cos, double sin) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(p):
        u[k * stride], v[k * stride] = (
            cos * u[k * stride] - sin * v[k * stride], sin * u[k * stride] + cos * v[k * stride])


cdef inline void diagonalise(double* a, double* axes, Py_ssize_t p) noexcept nogil:
    """Jacobi's rotations, for a symmetric matrix whose diagonal is about 1 in size."""
    cdef double ratio, tan, cos
    cdef bint turned = True
    cdef Py_ssize_t j, k, sweeps = 0
    for j in range(p):
        for k in range(p):
            axes[j * p + k] = j == k
    while turned and sweeps < 30:
        turned, sweeps = False, sweeps + 1
        for j in range(p - 1):
            for k in range(j + 1, p):
                if fabs(a[j * p + k]) < 1e-13:
                    continue
                turned, ratio = True, (a[k * p + k] - a[j * p + j]) / (2 * a[j * p + k])
                tan = copysign(1, ratio) / (fabs(ratio) + sqrt(ratio * ratio + 1))
                cos = 1 / sqrt(tan * tan + 1)
                rotate(a + j, a + k, p, p, cos, tan * cos)
                rotate(axes + j, axes + k, p, p, cos, tan * cos)
                rotate(a + j * p, a + k * p, 1, p, cos, tan * cos)


cdef inline bint eliminate(const Work* work, double* step) noexcept nogil:
    """Solves matrix step = slope by Gauss and Jordan's method; or fails, at a pivot that is not clearly positive."""
    cdef Py_ssize_t i, j, k, p = work.p
    cdef double* a = work.axes
    cdef double ratio, determinant = 1
    for j in range(p):
        step[j] = work.slope[j]
        for k in range(p):
            a[j * p + k] = work.matrix[j * p + k]
    for j in range(p):
        determinant *= a[j * p + j]
        if not determinant > 1e-8:  # with a unit diagonal, no eigenvalue is below the determinant over e
            return False
        for i in range(p):
            ratio = a[i * p + j] / a[j * p + j] if i != j else 0
            step[i] -= ratio * step[j]
            for k in range(j + 1, p):
                a[i * p + k] -= ratio * a[j * p + k]
    for j in range(p):
        step[j] /= a[j * p + j]
    return True


cdef inline Outcome solve(
    Work* work, const double* gradient, const double* hessian, const unsigned char* held, double* step
) noexcept nogil:
    """The step in the parameters that are not `held`. The gain is NaN if one of their derivatives is not finite."""
    cdef Py_ssize_t j, k, p = work.p
    cdef double* a = work.matrix
    cdef double size = 0, slope, length
    cdef Outcome outcome
    outcome.gain, outcome.convex = 0, True
    for j in range(p):
        step[j] = 0
        work.unit[j] = 0 if held[j] else 1 / sqrt(fabs(hessian[j * p + j]) + 1e-30)
        work.slope[j] = 0 if held[j] else work.unit[j] * gradient[j]
        for k in range(j + 1):
            a[j * p + k] = j == k if held[j] or held[k] else hessian[j * p + k] * work.unit[j] * work.unit[k]
            a[k * p + j] = a[j * p + k]
            size += fabs(a[j * p + k]) + fabs(work.slope[j])
    if not isfinite(size):
        outcome.gain, outcome.convex = NAN, False
        return outcome
    if eliminate(work, step):
        for j in range(p):
            outcome.gain += work.slope[j] * step[j]
            step[j] *= -work.unit[j]
        return outcome
    for j in range(p):
        step[j] = 0
    diagonalise(a, work.axes, p)
    for k in range(p):
        slope = 0
        for j in range(p):
            slope += work.slope[j] * work.axes[j * p + k]
        length = slope / max(fabs(a[k * p + k]), 1e-10)
        outcome.gain += slope * length
        outcome.convex &= a[k * p + k] > 0
        for j in range(p):
            step[j] -= work.unit[j] * work.axes[j * p + k] * length
    return outcome
