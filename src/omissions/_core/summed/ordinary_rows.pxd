from .model cimport Model, TailBound
from ..vector.native cimport MOST_CURVE_NODES, Moments, Terms

cdef enum:
    MOST_SAMPLED_TERMS = 1 << 13


# A sum of consecutive terms, from the least that has any weight.
cdef struct Walk:
    Terms terms
    int done, most


# Nodes evenly spaced in log X.
cdef struct Grid:
    double step, centre
    double spread  # roughly the SD of log X
    double height  # a fitted log prior at the centre
    double mass_tolerance  # the share of the mass that may lie beyond each end; 0 if the moments are wanted
    int first, stop
    double sums[3]
    double[MOST_CURVE_NODES] x, t, logs, sizes, weights  # `logs` leaves out a fitted prior


cdef int ordinary_moments(Model* model, bint with_reciprocal, Moments* moments) except -1 nogil
cdef bint is_ordinary(const Model* model) noexcept nogil
cdef bint prefers_grid(const Model* model) noexcept nogil
cdef bint may_walk(const Model* model) noexcept nogil

cdef void start_walk(Model* model, Walk* walk, bint with_reciprocal) noexcept nogil
cdef int walk_on(Model* model, Walk* walk, double wanted) except -1 nogil
cdef double beyond_walk(const Model* model, const Walk* walk, int order, TailBound* tail) noexcept nogil
cdef double walk_roundings(const Model* model, const Walk* walk) noexcept nogil

cdef bint start_grid(Model* model, Grid* grid, double extra_steps) noexcept nogil
cdef bint cover(Model* model, Grid* grid) noexcept nogil
cdef double error_of_fit(const Model* model, const Grid* grid) noexcept nogil
