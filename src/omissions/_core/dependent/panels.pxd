from ..common.quantile_search cimport Tails
from .blocks cimport BLOCKS, NODES, Blocks, Span
from .weighing cimport Weighing

cdef enum:
    MOST_PANELS = 96


cdef struct Panel:
    Span span
    int block
    double[NODES] values  # the weighted pmf or, in a smooth panel, x times that
    double[3] sums  # of the weighted pmf times the powers of x - centre
    double error, lasting_error  # in the first sum: what halving would mend, and what it would not
    double before, after, error_before, error_after  # the mass on each side, and the error with this panel's own
    bint has_coefficients
    double[NODES] coefficients
    double at_start  # what `tails_at` reckons from


cdef struct Block:
    double[NODES] values, coefficients
    double error, mass, misfit  # the last two only if it has coefficients
    bint has_coefficients


# One row's weighted pmf, summed.
cdef struct Sum:
    Blocks* source
    Weighing* weighing
    double tolerance
    bint has_moments
    Block[BLOCKS] blocks
    int first_block, last_block
    Panel[MOST_PANELS] panels
    int[MOST_PANELS] order
    int count
    double left, right, right_square  # bounds on the mass outside the panels, and on the sum of x^2 to their right
    double mass, mean, variance
    double error  # relative, of the mass and any moments


cdef int build(Sum* total, double tolerance, bint has_moments) except -1 nogil
cdef double tails_at(Sum* total, double x, Tails* tails) noexcept nogil
cdef double guess_quantile(Sum* total, double cdf) noexcept nogil
