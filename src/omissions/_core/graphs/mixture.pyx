"""Sums over decomposable graphs. `_models/graphical/likelihood.py` gives the formula and prepares its parts."""

from libc.math cimport INFINITY, NAN, exp, floor, log, log1p

from ..common.rows cimport Job, read, slot
from ..vector.native cimport greater, stirling_remainder

import numpy as np

# A graph this far below the best, in logs, adds nothing to a double, even if thousands do so.
cdef double NEGLIGIBLE = 48
# Beyond this, no one number has a probability that could show above the error of a cdf.
cdef double FURTHEST = 1e14


cdef inline double excess(double x, double offset, double reference) noexcept nogil:
    """log(Gamma(x + offset) / Gamma(x + reference)), less the power of x + reference to which it tends."""
    cdef double top = x + offset, bottom = x + reference, gap = reference - offset
    cdef double log_quotient = log1p(-gap / bottom) if 2 * top > bottom else log(top / bottom)
    return (top - 0.5) * log_quotient + gap + (stirling_remainder(top) - stirling_remainder(bottom))


cdef class Mixture(Job):
    """Input: a number missed. Output: the log of the sum of the graphs' likelihoods."""

    cdef const unsigned char[:, ::1] parents
    cdef const double[::1] offsets, heights, decays
    cdef double[::1] margins, logs
    cdef double found

    def __init__(self, inputs, outputs, parts):
        self.parents, self.offsets, self.found = parts.parents, parts.offsets, parts.found
        self.heights, self.decays = parts.heights, parts.decays
        self.margins, self.logs = np.empty(len(parts.offsets)), np.empty(len(parts.heights))

    cdef double weigh(self, double x) noexcept nogil:
        """Set each graph's log likelihood, apart from the factor that all share, and return that of their sum."""
        cdef double reference = self.offsets[0], position = log(x + reference), best = -INFINITY, total = 0, value
        cdef Py_ssize_t subset, graph
        cdef int j
        for subset in range(self.offsets.shape[0]):
            self.margins[subset] = excess(x, self.offsets[subset], reference)
        for graph in range(self.logs.shape[0]):
            value = self.heights[graph] - self.decays[graph] * position
            for j in range(self.parents.shape[1]):
                subset = self.parents[graph, j]
                value += self.margins[subset | 1 << j] - self.margins[subset]
            self.logs[graph] = value
            best = greater(best, value)
        for graph in range(self.logs.shape[0]):
            if self.logs[graph] > best - NEGLIGIBLE:
                total += exp(self.logs[graph] - best)
        return best + log(total)

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double x = read(&self.inputs[0], i), reference = self.offsets[0]
        cdef double shared = excess(x, self.found + 1, reference) - excess(x, 1, reference)
        slot(&self.outputs[0], i)[0] = self.weigh(x) + shared
        return self.logs.shape[0]


cdef class Shares(Mixture):
    """Inputs: a number missed and its probability. Each graph's part of that is added to `shares`, on one thread."""

    cdef double[::1] shares

    def __init__(self, inputs, outputs, parts, shares):
        super().__init__(inputs, outputs, parts)
        self.shares = shares

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double whole = self.weigh(read(&self.inputs[0], i)), mass = read(&self.inputs[1], i)
        cdef Py_ssize_t graph
        for graph in range(self.logs.shape[0]):
            if self.logs[graph] > whole - NEGLIGIBLE:
                self.shares[graph] += mass * exp(self.logs[graph] - whole)
        return self.logs.shape[0]


cdef class Series(Job):
    """Input: a place. Output: the Chebyshev series of the piece in which it lies, or of the nearest piece."""

    cdef const double[::1] edges
    cdef const double[:, ::1] coefficients
    cdef Py_ssize_t piece

    def __init__(self, inputs, outputs, edges, coefficients):
        self.edges, self.coefficients = edges, coefficients

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        slot(&self.outputs[0], i)[0] = self.value(read(&self.inputs[0], i))
        return self.coefficients.shape[1]

    cdef double value(self, double place) noexcept nogil:
        cdef double later = 0, latest = 0
        cdef Py_ssize_t piece = self.piece, k
        # Places mostly come in order, so the search starts from the last piece.
        while piece > 0 and place < self.edges[piece]:
            piece -= 1
        while piece + 1 < self.coefficients.shape[0] and place >= self.edges[piece + 1]:
            piece += 1
        self.piece = piece
        cdef double z = 2 * (place - self.edges[piece]) / (self.edges[piece + 1] - self.edges[piece]) - 1
        z = min(z, 1.0)
        for k in range(self.coefficients.shape[1] - 1, 0, -1):
            later, latest = (self.coefficients[piece, k] - latest) + 2 * z * later, later
        return self.coefficients[piece, 0] + (z * later - latest)


cdef class Crossing(Series):
    """Input: a probability. Output: the least whole number whose cdf reaches it, or NaN if `error` leaves doubt.

    The cdf is `head` as far as that goes, and then the series at the log of the number plus a half.
    """

    cdef const double[::1] head
    cdef double error

    def __init__(self, inputs, outputs, edges, coefficients, head, double error):
        super().__init__(inputs, outputs, edges, coefficients)
        self.head, self.error = head, error

    cdef double cdf(self, double missed) noexcept nogil:
        if missed < self.head.shape[0]:
            return self.head[<Py_ssize_t>missed] if missed >= 0 else 0
        return self.value(log(missed + 0.5))

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double q = read(&self.inputs[0], i), below = -1, above = 0, middle
        while above < FURTHEST and self.cdf(above) < q:
            below, above = above, 2 * above + 1
        while above - below > 1:
            middle = floor((below + above) / 2)
            below, above = (middle, above) if self.cdf(middle) < q else (below, middle)
        cdef bint is_certain = self.cdf(below) + self.error < q < self.cdf(above) - self.error
        slot(&self.outputs[0], i)[0] = above if is_certain else NAN
        return 30 * self.coefficients.shape[1]
