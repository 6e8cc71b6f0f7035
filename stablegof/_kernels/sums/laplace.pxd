cdef enum:
    CHAINS = 8  # nodes of one octave that are walked together
    MOST_OCTAVES = 144


cdef struct Grid:  # nodes z = i t on a ray, the same in each octave of |z|
    double turn  # t has angle -turn
    double log_reach  # the ray ends here
    int first_octave
    int octaves


cdef struct Points:  # distances from the centre, with weights
    Py_ssize_t size
    double* y
    double* weight


cdef struct Transform:  # the sum of weight exp(-y z), for each octave and chain
    double re[MOST_OCTAVES * CHAINS]
    double im[MOST_OCTAVES * CHAINS]


cdef Py_ssize_t count_below(const double* x, Py_ssize_t n, double value) noexcept nogil
cdef void fold(const double* x, Py_ssize_t n, double loc, double* out) noexcept nogil
cdef void condense(
    const double* x, Py_ssize_t n, double loc, double factor, double smooth, double turn, Points* out
) noexcept nogil
cdef void transform(const Points* points, const Grid* grid, const double* radius, Transform* out) noexcept nogil
