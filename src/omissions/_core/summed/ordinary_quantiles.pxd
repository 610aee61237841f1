from .model cimport Model
from .ordinary_rows cimport MOST_SAMPLED_TERMS, Walk
from ..vector.native cimport MOST_TERMS_AT_ONCE, Curve

cdef enum Method:
    DECLINED, WALKED, INTEGRATED


# As much of one row's cdf as its quantiles have needed so far.
cdef struct Outline:
    Method method
    Curve curve
    Walk walk
    double running[MOST_SAMPLED_TERMS + MOST_TERMS_AT_ONCE]  # the walk's sums up to each term
    double tail  # a bound on the mass beyond the walk
    bint may_go_on  # false once the model's weight has been anchored elsewhere


cdef int draw_outline(Outline* outline, Model* model) except -1 nogil
cdef double outline_quantile(Outline* outline, Model* model, double goal) except? -2 nogil
