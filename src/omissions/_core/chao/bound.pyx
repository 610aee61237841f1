"""Chao's (1987) lower bound with its delta-method SD, and what less effort would have found."""

from libc.math cimport NAN, atanh, exp, expm1, floor, isnan, log, log1p, sqrt

from ..common.rows cimport Job, read, slot
from ..vector.native cimport MAX_COUNT, stirling_remainder


cdef struct Moments:
    double missed, variance


cdef inline Moments bound(double once, double twice, double found, double effort) noexcept nogil:
    cdef double ratio, missed, variance, factor = (effort - 1) / effort
    if isnan(found):
        return Moments(NAN, NAN)
    if twice > 0:
        ratio = factor * once / twice
        missed = ratio * once / 2
        return Moments(missed, missed + ratio * ratio * (once + once * once / (4 * twice)))
    missed = factor * once * max(once - 1, 0) / 2
    variance = (2 * once - 1) * (2 * once - 1) - once * once * once / max(found + missed, 1)
    return Moments(missed, missed + factor * factor * once * variance / 4)


cdef class Bound(Job):
    """Inputs: the items found by one searcher, by two and so on, unchecked. Outputs: missed, total, sd."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double count, found = 0
        cdef int j
        for j in range(self.n_inputs):
            count = read(&self.inputs[j], i)
            found += count
            if count < 0 or count > MAX_COUNT or floor(count) < count:
                found = NAN
                if not 0 <= self.tally.first_invalid < i:
                    self.tally.first_invalid = i
        cdef Moments moments = bound(read(&self.inputs[0], i) + 0.0, read(&self.inputs[1], i), found, self.n_inputs)
        slot(&self.outputs[0], i)[0] = moments.missed
        slot(&self.outputs[1], i)[0] = found + moments.missed
        slot(&self.outputs[2], i)[0] = sqrt(moments.variance)
        return self.n_inputs


cdef class BoundAtEffort(Job):
    """Inputs: the items seen once, those seen twice, all that were found, and the effort. Outputs: missed, sd."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Moments moments = bound(
            read(&self.inputs[0], i), read(&self.inputs[1], i), read(&self.inputs[2], i), read(&self.inputs[3], i)
        )
        slot(&self.outputs[0], i)[0] = moments.missed
        slot(&self.outputs[1], i)[0] = sqrt(moments.variance)
        return 1


cdef inline double falling_excess(double top, double steps) noexcept nogil:
    """log(Gamma(top) / Gamma(top - steps)), less steps log(top), in a form in which no large terms cancel."""
    cdef double bottom = top - steps, s = steps / (top + bottom)
    cdef double beyond = s * s * s * (1 / 3.0 + s * s / 5) if s < 1e-4 else atanh(s) - s
    return stirling_remainder(top) - stirling_remainder(bottom) + (2 * bottom - 1) * beyond - (steps + 1) * s


cdef inline double log_unseen(double times, double kept, double effort) noexcept nogil:
    """log(C(effort - times, kept) / C(effort, kept)). It is symmetric in `times` and `kept`."""
    cdef double fewer = min(times, kept), more = max(times, kept), top = effort + 1
    cdef double shrink = log1p(-more / top) if 2 * more < top else log((top - more) / top)
    return fewer * shrink + (falling_excess(top - more, fewer) - falling_excess(top, fewer))


cdef class Rarefied(Job):
    """Inputs: the effort kept, the effort spent, and the items seen each number of `times`.

    Outputs: the items that a random part of the effort would find (Hurlbert, 1971), their variance if they
    come and go independently, and the sightings of those that are lost. All are NaN if more is kept than was spent.
    """

    cdef const double[::1] times

    def __init__(self, inputs, outputs, times):
        self.times = times

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double kept = read(&self.inputs[0], i), effort = read(&self.inputs[1], i)
        cdef double found = 0, variance = 0, lost = 0, count, logarithm
        cdef Py_ssize_t j
        if not kept <= effort:
            found = variance = lost = NAN
        for j in range(self.times.shape[0] if 0 < kept <= effort else 0):
            count = read(&self.inputs[2 + j], i)
            if self.times[j] + kept >= effort + 1:
                found += count
            elif count > 0:
                logarithm = min(log_unseen(self.times[j], kept, effort), 0.0)
                found -= count * expm1(logarithm)
                variance -= count * expm1(logarithm) * exp(logarithm)
                lost += count * self.times[j] * exp(logarithm)
        slot(&self.outputs[0], i)[0] = found
        slot(&self.outputs[1], i)[0] = variance
        slot(&self.outputs[2], i)[0] = lost
        return 1 + 8 * self.times.shape[0]
