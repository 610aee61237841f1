"""The classical estimates from removals, and how well their catches fit. `_models/removal.py` has the formulas."""

from libc.math cimport INFINITY, NAN, exp, expm1, fabs, log1p, sinh, sqrt

from ..common.counts cimport read_counts
from ..common.quantile_search cimport first_passing
from ..common.rows cimport Job, Padding, slot
from .model cimport Model, escapes_of, set_removals
from ..vector.native cimport MAX_SEARCHERS, Weight, Wide, wide, wide_add, wide_divide
from .weight cimport add_ratio, clear, log_step

cdef enum:
    # Each step lowers the log of the ratio of catches by about 1 until it is near, and 1e-15 is 35 away.
    MOST_STEPS = 64

# No estimate that exists is this large.
cdef double BEYOND_ANY = 1e40


cdef int falls(void* weight, double x) except -1 nogil:
    return log_step(<Weight*>weight, x) < 0


cdef double zippin(Weight* weight, int passes, const double* catches, double found) except? -2 nogil:
    """His rule compares a ratio of linear factors with 1, which is the step of a product of gamma ratios."""
    cdef Wide escapes = escapes_of(passes, catches), k = wide(passes)
    if 2 * escapes.high >= (passes - 1) * (found + 1) + 2:
        return INFINITY
    clear(weight, found)
    add_ratio(weight, wide(found + 0.5), wide(0.5))
    for _ in range(passes):
        add_ratio(weight, wide_divide(escapes, k), wide_divide(wide_add(escapes, wide(found)), k))
    cdef double missed = first_passing(falls, weight, 0, 0, BEYOND_ANY)
    return missed if missed < BEYOND_ANY else INFINITY


cdef double standard_error(int passes, double total, double found, double escapes) noexcept nogil:
    """The denominator is p^2 q^(k - 1) (S^2 - k^2), with S the sum of q^(j - (k - 1) / 2). Here nothing cancels."""
    if escapes == 0:
        return 0
    cdef double p = found / (found + escapes), log_q = -log1p(found / escapes), excess = 0
    cdef int j
    for j in range(passes):
        excess += 2 * sinh((j - (passes - 1) / 2.0) * log_q / 2) ** 2
    return sqrt(total * -expm1(passes * log_q) * exp(log_q) / excess / (excess + 2 * passes)) / p


cdef class RemovalEstimates(Job):
    """Inputs: the catches, and their sum. Outputs: missed, its standard error, and the chance of capture."""

    cdef bint is_zippin
    cdef Model model
    cdef Padding after_model

    def __init__(self, inputs, outputs, bint is_zippin):
        self.is_zippin = is_zippin

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double[MAX_SEARCHERS + 1] catches
        cdef int k = self.n_inputs - 1
        cdef double missed = NAN, sd = NAN, chance = NAN, escapes
        if read_counts(self, i, k, False, catches) and catches[k] > 0:
            if self.is_zippin:
                missed = zippin(&self.model.weight, k, catches, catches[k])
            else:
                set_removals(&self.model, k, catches, catches[k])
                missed = first_passing(falls, &self.model.weight, self.model.mode, 0, BEYOND_ANY)
            escapes = k * missed + escapes_of(k, catches).high
            sd = standard_error(k, catches[k] + missed, catches[k], escapes) if missed < INFINITY else INFINITY
            chance = catches[k] / (catches[k] + escapes)
        slot(&self.outputs[0], i)[0], slot(&self.outputs[1], i)[0], slot(&self.outputs[2], i)[0] = missed, sd, chance
        return 256 * k


cdef class Deviances(Job):
    """Inputs: the catches, and their sum. Output: their deviance from the best steady fall; 0 if they do not fall."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double[MAX_SEARCHERS + 1] catches
        cdef int j, k = self.n_inputs - 1
        cdef double* result = slot(&self.outputs[0], i)
        cdef double log_ratio = 0, mean, ratio, term, mass = 1, first, second, change, expected
        result[0] = 0
        if not read_counts(self, i, k, False, catches):
            return 1
        mean = escapes_of(k, catches).high / catches[k]
        if not 0 < mean < (k - 1) / 2.0:
            return 1
        # Newton's method, for the ratio at which a geometric series has the same mean pass as the catches.
        for _ in range(MOST_STEPS):
            ratio, term, mass, first, second = exp(log_ratio), 1, 0, 0, 0
            for j in range(k):
                mass, first, second, term = mass + term, first + j * term, second + j * j * term, term * ratio
            change = (first - mean * mass) / (second - first * first / mass)
            if fabs(change) < 1e-12:
                break
            log_ratio -= change
        for j in range(k):
            expected = catches[k] * exp(j * log_ratio) / mass
            if catches[j] > 0:
                result[0] += 2 * (catches[j] * log1p((catches[j] - expected) / expected) - (catches[j] - expected))
            else:
                result[0] += 2 * expected
        return 64 * k
