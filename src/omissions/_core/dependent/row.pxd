from ..common.quantile_search cimport Tails
from ..common.rows cimport Job, Padding
from .detection cimport Terms
from .native cimport Normals, Series, SeriesKernels, SeriesSum


cdef enum:
    MOST_ROW_COLUMNS = 19

cdef enum Status:
    USABLE, MISSING, IMPROPER, UNFINISHED


# X is Poisson with a rate whose log is one of the normals, plus log(G1 G2 / G3) if it has gammas.
cdef struct Row:
    int first_normal, columns  # of those that `load_row` reads
    double slope
    double[5] expanded  # what `terms` was made from
    double found
    Normals normals
    bint has_gammas
    double[3] shapes  # the third is the least among the terms
    Terms terms
    # What follows is set by `prepare_series`.
    bint has_series
    double lowest, highest, widest, least_shape  # of the normals' centres, their variances, and the shapes
    const SeriesKernels* kernels
    Series series


cdef class RowJob(Job):
    cdef Row current
    cdef double[MOST_ROW_COLUMNS] given
    cdef int[MOST_ROW_COLUMNS] varying  # the other columns are read once
    cdef int n_varying
    cdef Padding after_state

    cdef bint read_row(self, Py_ssize_t i) noexcept nogil


# The mean and variance of the log of the rate, roughly.
cdef struct Spread:
    double mean, variance


cdef int open_row(Row* row, bint has_gammas, tuple weights, double slope) except -1
cdef void close_row(Row* row) noexcept
cdef Status load_row(Row* row, const double* given) noexcept nogil
cdef Spread spread_of(const Row* row) noexcept nogil
cdef double rough_mode(const Row* row) noexcept nogil
cdef void prepare_series(Row* row) noexcept nogil
cdef double sum_series(const Row* row, double x, SeriesSum* result) noexcept nogil
cdef Tails tails_at(const Row* row, double x) noexcept nogil
cdef double log_pmf(const Row* row, double x) noexcept nogil
cdef double mean_recall(const Row* row) noexcept nogil
