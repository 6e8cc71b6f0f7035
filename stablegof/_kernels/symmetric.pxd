from .contour cimport TERMS
from .polynomial cimport ORDER

cdef enum:
    POINTS = 64  # points are evaluated a block at a time
    MOST_PIECES = 80
    ALPHA_ORDER = 14


cdef struct Slice:  # the table at one alpha; each piece is summed over alpha when first needed
    double alpha
    double width  # the peak's
    double log_width
    double last  # the largest s in the table
    double gaussian_share
    Py_ssize_t first_cell
    double basis[ALPHA_ORDER]
    double basis_slope[ALPHA_ORDER]
    unsigned char ready[3][MOST_PIECES]
    double value[2][MOST_PIECES][ORDER]  # density, tail
    double score[MOST_PIECES][ORDER][8]  # four functions, then their derivatives in s


cdef struct Terms:
    double d[TERMS][POINTS]


cdef inline bint tabulated(double alpha, double beta) noexcept nogil:
    return alpha == 2 or (beta == 0 and alpha >= 0.1)


cdef void cut(Slice* table, double alpha) noexcept nogil
cdef void log_density(Slice* table, const double* x, int n, double* out) noexcept nogil
cdef void log_tail(Slice* table, const double* x, int n, double* out) noexcept nogil
cdef void derivatives(Slice* table, const double* x, int n, Terms* out) noexcept nogil
