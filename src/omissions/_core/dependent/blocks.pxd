from ..checks.likelihood cimport Check
from .native cimport FREQUENCIES, Spectrum
from .row cimport Row


cdef extern from "dependent/blocks.h" nogil:
    enum:
        NODES

    ctypedef struct NodeSpectra:
        double[FREQUENCIES][2][NODES] parts

    ctypedef struct BlockKernels:
        void (*at_nodes)(const NodeSpectra*, const Spectrum*, int terms, double* values) noexcept nogil
        void (*apply)(const double* matrix, const double* values, double* result) noexcept nogil
        void (*horner)(const double* coefficients, const double* t, double* result) noexcept nogil
        void (*expand_at)(const double* coefficients, double t, double* result) noexcept nogil
        void (*lift)(const double* x, double offset, double* values) noexcept nogil
        void (*add_check)(const Check*, const double* x, bint is_whole, double* logs) noexcept nogil

    const BlockKernels* block_kernels(bint has_avx2)


cdef enum:
    WHOLE_BLOCKS = 2  # the first have a node at each whole number
    BLOCKS = 35  # the last ends at 2^104

cdef enum Tilt:
    DOWN, LEVEL, UP


# The whole numbers from `first` to `last`. Unless each has a node, the nodes are at centre exp(half t).
cdef struct Span:
    double first, last, centre, half


cdef struct Place:
    Span span
    double[NODES] x
    double log_first, log_last  # with room for the Poisson scatter and a tilt


# The chance that the log rate passes u is at most exp(level - power u).
cdef struct Bound:
    double level, power


# A row whose density is multiplied by the rate to the power -2, 0 or 2, and divided by `scale`.
cdef struct Tilted:
    const Row* row
    bint is_ready, is_usable
    int terms, rough_terms  # how many of the series matter
    double scale, noise
    Bound above, below


cdef struct Blocks:
    const BlockKernels* kernels
    Tilted[3] tilts
    Row[2] spare


cdef const Place* place_of(int block) noexcept nogil
cdef int block_holding(double x) noexcept nogil
cdef Span span_of(double first, double last) noexcept nogil
cdef int open_blocks(Blocks* blocks, bint has_gammas, tuple weights) except -1
cdef void close_blocks(Blocks* blocks) noexcept
cdef bint load_blocks(Blocks* blocks, const Row* row) noexcept nogil
cdef double tilt_row(const Row* source, double s, Row* row) noexcept nogil
cdef double fill_block(Blocks* blocks, int block, double enough, double* values) noexcept nogil
cdef double log_mass_below(const Blocks* blocks, int block) noexcept nogil
cdef double log_mass_above(const Blocks* blocks, int block) noexcept nogil
cdef double square_above(Blocks* blocks, int block) noexcept nogil
