from .exponent cimport Law
from .point cimport TERMS, Point

cdef enum:
    MOST_TERMS = 80
    SUMS = TERMS + 2  # beside the density's: the tail probability, and a bound on the rounding


cdef struct Side:  # the series for x > 0 in S1; each term is computed when first needed
    Law law
    int known
    double length  # of the arc, times alpha
    double gap  # pi minus that
    double log_secant
    double size[MOST_TERMS]  # Gamma(k alpha + 1) / k!
    double coefficient[MOST_TERMS][SUMS]


cdef struct Series:
    bint derive
    double loss  # the factor by which cancellation may magnify the rounding
    double reach  # the largest log w at which the last term is negligible
    Side sides[2]


cdef void begin(Series* series, Law law, bint derive, double loss) noexcept nogil
cdef bint by_series(Series* series, double x, Point* out) noexcept nogil
