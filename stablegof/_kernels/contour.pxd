from .exponent cimport NODES, Column, Exponent, Law

cdef enum:  # a function of (x, alpha, beta), then its first and second derivatives
    VALUE, X, A, B, XX, XA, XB, AA, AB, BB, TERMS


cdef struct Point:
    double d[TERMS]  # log f and, where they were asked for, its derivatives
    double log_cdf
    double log_sf


cdef void along_ray(Law law, double x, bint derive, Point* out) noexcept nogil
cdef void along_descent(Law law, double x0, double x1, bint derive, Point* out) noexcept nogil
cdef void reflect(Point* point) noexcept nogil
