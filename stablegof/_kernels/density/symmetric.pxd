from .point cimport Terms
from ..numerics.polynomial cimport ORDER, POINTS

cdef enum:
    SLOTS = 80  # at least the pieces of any panel, and the points of a block
    ALPHA_ORDER = 14


cdef struct Slice:  # the table at one alpha, or at one for each point of a block
    double alpha[POINTS]
    double sharpness[POINTS]  # one over the width of the peak
    double log_width[POINTS]
    double log_width_slope[POINTS]
    double last[POINTS]  # the largest s in the table
    double share[POINTS]  # f = share gaussian + rest R
    double rest[POINTS]
    double inverse_rest[POINTS]
    double log_share[POINTS]
    double log_rest[POINTS]
    Py_ssize_t first_cell[POINTS]
    double basis[ALPHA_ORDER][POINTS]
    double stretch[POINTS]  # of alpha, onto its panel's [-1, 1]
    # The slopes of the basis in alpha, for the point that last needed them. Two more keep the tables below aligned.
    double slopes[ALPHA_ORDER + 2]
    # A piece is summed over alpha when first needed, and kept in its own slot, or with many alphas in its point's.
    double value[2][SLOTS][ORDER]  # density, tail
    double score[SLOTS][ORDER][4]  # the three functions of the score, and the slope of the last in alpha
    unsigned char ready[3][SLOTS]
    bint many_alphas  # each point has its own
    bint mixture  # some alpha is above 3/2


cpdef bint tabulated(double alpha, double beta) noexcept nogil
cdef void cut(Slice* table, double alpha) noexcept nogil
cdef void cut_each(Slice* table, const double* alpha, int n) noexcept nogil
cdef void density(Slice* table, const double* x, int n, double* out) noexcept nogil
cdef void log_density(Slice* table, const double* x, int n, double* out) noexcept nogil
cdef void log_tail(Slice* table, const double* x, int n, double* out) noexcept nogil
cdef void derivatives(Slice* table, const double* x, int n, Terms* out) noexcept nogil
