from .fit_error cimport Visit
from .model cimport Model
from ..vector.native cimport BATCH, GridPrior, PlainRows, PriorSteps
from .priors cimport Prior
from .samples cimport Samples

cdef enum:
    PAGES = 512  # of the table of the prior's steps


# One thread's batch of rows, and what it knows of a prior that is the same in all of them.
cdef struct Plain:
    PlainRows rows
    Model named  # a named prior's weight alone
    Samples* samples  # NULL for a named prior
    Visit[BATCH] visits
    double low  # the callable's least total
    double ceiling  # of the log prior; a row may know of a higher one
    bint has_grid
    GridPrior grid
    double* steps  # these two are as in `PriorSteps`, and are filled a page at a time
    double* gains
    bint[PAGES] is_filled
    double[PAGES] filled_to  # every total from a page up to this is known to be filled


cdef void open_named(Plain* plain, Prior prior, const double* parameters) noexcept nogil
cdef void open_sampled(Plain* plain, Samples* samples, double low, double high) noexcept nogil
cdef void release_plain(Plain* plain) noexcept nogil
cdef void note_visit(Plain* plain, int i, const Model* model) noexcept nogil
cdef int visit_from_start(Plain* plain, int i) except -1 nogil
cdef int sum_plain_rows(Plain* plain) except -1 nogil
