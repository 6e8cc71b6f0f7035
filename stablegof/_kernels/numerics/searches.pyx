"""Newton's method within bounds and a trust radius: the state of many searches with the same number of parameters.

The caller evaluates the objective. Its arrays have one row for each search that is still running, in order.
"""

from libc.math cimport INFINITY, fabs, isfinite
from libc.stdlib cimport calloc, free

from .newton cimport Outcome, Work, solve
from .vector cimport at_least, at_most

import numpy as np

# The tolerances suit an objective with a curvature near 1, such as a mean log-likelihood.
NOISE = 1e-9  # of the value, where it is interpolated
cdef double noise = NOISE
cdef double SETTLED = 1e-11  # twice the predicted gain; one more step then leaves an error of about this size
cdef double TINY_RADIUS = 1e-3  # a trust radius that has shrunk to this has met several failed steps in a row


cdef struct Search:
    Py_ssize_t index  # its row in the results
    bint started
    double value, gain  # at its best point; the gain is twice the fall that Newton's step predicts
    bint convex
    double radius  # in units of the reach
    double share, length  # of Newton's step that is being tried; and that part's length, in units of the reach


cdef inline bint is_better(double value, double gain, const Search* old) noexcept nogil:
    if value < old.value and gain < INFINITY:
        return True
    # Near the minimum the value is all noise, and a falling gain is the better sign of progress. A step that
    # a bound has cut to almost nothing is taken too, so that the search arrives on the bound.
    cdef bint cut_short = old.share * old.gain < SETTLED and old.share < 1 and old.radius >= TINY_RADIUS
    return value < old.value + noise and (gain < old.gain / 2 or cut_short)


cdef inline double room(double value, double step, double lower, double upper) noexcept nogil:
    """The share of a step that reaches the bound ahead."""
    return ((upper if step > 0 else lower) - value) / step if step else INFINITY


cdef class Searches:
    """One search from each row of `start`. Once it has ended, `theta`, `value` and `converged` hold its result."""

    cdef readonly theta, value, converged
    cdef double[:, ::1] points, steps
    cdef double[::1] values
    cdef unsigned char[::1] at_minimum
    cdef const double[::1] reach, lower, upper
    cdef Py_ssize_t p, running
    cdef Search* searches
    cdef Work work
    cdef double* new_step
    cdef unsigned char* held

    def __cinit__(self, const double[:, :] start, reach, lower, upper):
        cdef Py_ssize_t i, k, count = start.shape[0], p = start.shape[1]
        self.theta, self.value, self.converged = np.empty((count, p)), np.empty(count), np.zeros(count, bool)
        self.points, self.values, self.at_minimum = self.theta, self.value, self.converged
        self.steps, self.reach, self.lower, self.upper = np.empty((count, p)), reach, lower, upper
        self.p, self.running = p, count
        self.searches = <Search*>calloc(count + 1, sizeof(Search))
        self.held = <unsigned char*>calloc(p, 1)
        cdef double* memory = <double*>calloc(p * (2 * p + 3), sizeof(double))
        self.new_step = memory
        if not (self.searches and self.held and memory):
            raise MemoryError
        self.work = Work(p, memory + 3 * p, memory + (3 + p) * p, memory + p, memory + 2 * p)
        for i in range(count):
            self.searches[i].index, self.searches[i].radius = i, 1
            for k in range(p):
                self.points[i, k] = self.within_bounds(start[i, k], k)

    def __dealloc__(self):
        free(self.searches)
        free(self.held)
        free(self.new_step)

    cdef inline double within_bounds(self, double value, Py_ssize_t k) noexcept nogil:
        return at_most(at_least(value, self.lower[k]), self.upper[k])

    cdef inline int side(self, double value, Py_ssize_t k) noexcept nogil:
        return (value >= self.upper[k]) - (value <= self.lower[k])

    cdef Outcome find_step(
        self, const double* theta, const double* gradient, const double* hessian, const unsigned char* fixed,
        const double* resolution
    ) noexcept nogil:
        """Newton's step, into `new_step`.

        A parameter stays if it is `fixed`, if it is on a bound that the gradient or the step pushes it against, or
        if its step is below its `resolution` (which may be NULL). Where it was the step that decided, the problem
        counts as convex only once the gain in the other parameters has settled.
        """
        cdef double* step = self.new_step
        cdef bint again = False
        cdef Py_ssize_t k
        cdef int side
        for k in range(self.p):
            side = self.side(theta[k], k)
            self.held[k] = fixed[k] or (side != 0 and side * gradient[k] <= 0)
        cdef Outcome outcome = solve(&self.work, gradient, hessian, self.held, step)
        for k in range(self.p):
            if self.side(theta[k], k) * step[k] > 0 or (resolution and fabs(step[k]) < resolution[k]):
                self.held[k] = again = True
        if again:
            outcome.gain = solve(&self.work, gradient, hessian, self.held, step).gain
            outcome.convex &= outcome.gain < SETTLED
        return outcome

    cdef void judge(self, Search* search, const double* trial, double value, Outcome outcome) noexcept nogil:
        """Moves to a trial point that is better, or else shrinks the trust radius."""
        cdef Py_ssize_t k
        if search.started and not is_better(value, outcome.gain, search):
            search.radius = search.length / 4
            return
        search.started, search.radius = True, max(search.radius, 2 * search.length)
        search.value, search.gain, search.convex = value, outcome.gain, outcome.convex
        for k in range(self.p):
            self.points[search.index, k], self.steps[search.index, k] = trial[k], self.new_step[k]

    cdef void shorten(self, Search* search, double* point, double* taken, double* target) noexcept nogil:
        """Cuts Newton's step to the trust radius, and to the first bound that it meets."""
        cdef const double* step = &self.steps[search.index, 0]
        cdef double share = 1, length = 0
        cdef Py_ssize_t k
        for k in range(self.p):
            point[k] = self.points[search.index, k]
            share = min(share, room(point[k], step[k], self.lower[k], self.upper[k]))
            length = max(length, fabs(step[k]) / self.reach[k])
        share = min(share, search.radius / length)
        search.share, search.length = share, share * length
        for k in range(self.p):
            if room(point[k], step[k], self.lower[k], self.upper[k]) <= share:  # land on the bound exactly
                target[k] = self.upper[k] if step[k] > 0 else self.lower[k]
            else:
                target[k] = self.within_bounds(point[k] + share * step[k], k)
        for k in range(self.p):
            taken[k] = share * step[k]

    def visit(
        self, const double[:, ::1] trial, const double[:] value, const double[:, ::1] gradient,
        const double[:, :, ::1] hessian, const unsigned char[:, ::1] fixed, const double[:, ::1] resolution
    ):
        """Takes the objective at the trial points. Gives the best points, the steps to try next, and their ends."""
        result = np.empty((3, self.running, self.p))
        cdef double[:, :, ::1] out = result
        cdef bint coarse = resolution is not None
        cdef Outcome outcome
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.running):
                outcome = self.find_step(
                    &trial[i, 0], &gradient[i, 0], &hessian[i, 0, 0], &fixed[i, 0],
                    &resolution[i, 0] if coarse else NULL)
                self.judge(&self.searches[i], &trial[i, 0], value[i], outcome)
                self.shorten(&self.searches[i], &out[0, i, 0], &out[1, i, 0], &out[2, i, 0])
        return result[0], result[1], result[2]

    def weed(self, const double[:, ::1] trial, const unsigned char[::1] diverged, bint last):
        """Ends the searches that are over, or all if this step is the `last`. Gives the rows of the others.

        While `diverged` is None, it is too early to give up on a search that is stuck.
        """
        result = np.empty(self.running, np.intp)
        cdef Py_ssize_t[::1] going = result
        cdef Py_ssize_t i, k, count = 0
        cdef bint settled, over
        cdef Search search
        for i in range(self.running):
            search = self.searches[i]
            settled = search.convex and search.gain < SETTLED
            over = last or settled or search.gain < 1e-25 or not search.gain + search.value < INFINITY
            if diverged is not None:
                over |= diverged[i] or (search.radius < TINY_RADIUS and not search.share * search.gain > 1e-16)
            if not over:
                self.searches[count], going[count] = search, i
                count += 1
                continue
            self.values[search.index] = search.value
            self.at_minimum[search.index] = search.convex and search.gain < noise and isfinite(search.value)
            if settled:  # it takes its last step unseen
                self.values[search.index] -= search.gain / 2
                for k in range(self.p):
                    self.points[search.index, k] = trial[i, k]
        self.running = count
        return result[:count]
