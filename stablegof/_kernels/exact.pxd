from .contour cimport Point
from .exponent cimport Law


cdef void exact(Law law, double x, bint derive, Point* out) noexcept nogil
