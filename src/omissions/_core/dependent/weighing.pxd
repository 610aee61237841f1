from ..checks.likelihood cimport Checks
from ..summed.fit_error cimport Visit
from ..summed.model cimport Model
from ..summed.priors cimport PARAMETERS, Prior
from ..summed.samples cimport Samples
from .blocks cimport BlockKernels, Span


# What multiplies one row's pmf. Places are numbers missed.
cdef struct Weighing:
    const BlockKernels* kernels
    double found, low, high  # the support is inclusive
    double reference  # weights are in units of exp(reference)
    bint divides_almost_flat, has_recall  # factors of (N + 2) / (N + 1), and of found / N
    Checks checks

    Prior family  # NULL unless the prior is a named one
    double[PARAMETERS] parameters  # those that `named` was made from
    Model named
    bint has_named_logs  # it is more than its support

    Samples* samples  # NULL unless the prior is a callable
    double origin  # X + origin is the position in the samples
    Visit visit
    double rough_peak


cdef inline bint is_flat(const Weighing* weighing) noexcept nogil:
    """Whether the weight is the same all over its support."""
    cdef int j
    for j in range(weighing.checks.count):
        if weighing.checks.each[j].size:
            return False
    return not (weighing.samples != NULL or weighing.has_named_logs or weighing.divides_almost_flat)


cdef int load_weighing(Weighing* weighing, double found, const double* columns, double mode) except -1 nogil
cdef bint is_bounded(const Weighing* weighing) noexcept nogil
cdef double log_ceiling(const Weighing* weighing, double first, double last) noexcept nogil
cdef double least_fall(const Weighing* weighing, double x) noexcept nogil
cdef double log_weight_at(const Weighing* weighing, double x) noexcept nogil
cdef double weigh(
    Weighing* weighing, const Span* span, const double* x, double* values, bint* is_resolved
) except -1 nogil
