from .exponent cimport Law
from .point cimport Point, Terms
from .skewed cimport Pieces
from .symmetric cimport Slice

cdef enum Form:
    S0, S1, NATURAL


cdef struct Task:  # what is asked of every point
    Form form  # NATURAL, if derivatives are
    int count  # of the terms in point.pxd: 1, 4 or 10. With 1 come the tails
    bint by_beta  # if not, the derivatives in beta may be left at zero
    bint rough  # errors of 1e-11 in log f will do
    bint leave_gaps  # a point of a skewed law that no piece serves gets NaN, and not a slower route


cdef struct Laws:  # the law of each point
    const char* alpha
    const char* beta
    Py_ssize_t alpha_stride  # in bytes
    Py_ssize_t beta_stride
    Py_ssize_t size


cdef struct Route:  # about 90 KB. It keeps what it has computed for as long as the law stays the same
    Slice table  # first, so that its arrays are aligned as the route is
    void* allocation
    Task task
    Py_ssize_t run_end  # the first point that has another law
    bint by_table
    Law law
    double to_natural  # added to a point
    Pieces pieces
    double x  # the last point that took a slow route, which tied data ask for again and again
    Point point


cdef inline Task values_task(bint s1) noexcept nogil:
    cdef Task task
    task.form, task.count = S1 if s1 else S0, 1
    task.by_beta = task.rough = task.leave_gaps = False
    return task


cdef inline Task terms_task(int count, bint by_beta, bint rough) noexcept nogil:
    """For at least `count` terms."""
    cdef Task task
    task.form, task.count = NATURAL, 1 if count == 1 else 4 if count <= 4 else 10
    task.by_beta, task.rough, task.leave_gaps = by_beta, rough, False
    return task


cdef inline Laws one_law(const double* alpha, const double* beta, Py_ssize_t size) noexcept nogil:
    cdef Laws laws
    laws.alpha, laws.beta, laws.size = <const char*>alpha, <const char*>beta, size
    laws.alpha_stride = laws.beta_stride = 0
    return laws


cdef inline Laws laws_of(const double[:] alpha, const double[:] beta) noexcept nogil:
    cdef Laws laws = one_law(NULL, NULL, alpha.shape[0])
    if laws.size:
        laws.alpha, laws.beta = <const char*>&alpha[0], <const char*>&beta[0]
        laws.alpha_stride, laws.beta_stride = alpha.strides[0], beta.strides[0]
    return laws


cdef Route* new_route(Task task) noexcept nogil  # NULL if there is no room
cdef Route* require_route(Task task) except NULL
cdef void free_route(Route* route) noexcept nogil
cdef void use_law(Route* route, double alpha, double beta, Py_ssize_t points) noexcept nogil
cdef int next_block(Route* route, const Laws* laws, Py_ssize_t start) noexcept nogil

# For a block of at most POINTS points of the law in use.
cdef void block_density(Route* route, const double* x, int n, bint logarithm, double* out) noexcept nogil
cdef void block_tails(
    Route* route, const double* x, int n, bint logarithm, double* lower, double* upper
) noexcept nogil
cdef void block_terms(Route* route, const double* x, int n, Terms* out) noexcept nogil
cdef void at_point(Route* route, double x, Point* out) noexcept nogil
