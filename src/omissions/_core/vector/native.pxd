# The C headers' declarations. Each is documented where it is defined.

from libc.stdint cimport int32_t


cdef extern from "vector/special.h" nogil:
    ctypedef struct Wide:
        double high, low

    double power_of_two_below(double value)
    double lesser(double a, double b)
    double greater(double a, double b)
    Wide wide(double value)
    Wide exact_sum(double a, double b)
    Wide exact_product(double a, double b)
    Wide wide_add(Wide a, Wide b)
    Wide wide_subtract(Wide a, Wide b)
    Wide wide_multiply(Wide a, Wide b)
    Wide wide_divide(Wide a, Wide b)
    double cross_product(double a, double b, double c, double d)
    double stirling_remainder(double z)


cdef extern from "closed/batches.h" nogil:
    enum:
        BATCH
    const double QUANTILE_MARGIN

    ctypedef struct QuantileRows:
        int count
        bint upper
        double[BATCH] x_a, x_b, m
        double[2][BATCH] q, ends

    ctypedef struct QuantileGoals:
        int count
        double[BATCH] x_a, x_b, m, goal, slack, deviate, x
        char[BATCH] is_sure


cdef extern from "summed/shared.h" nogil:
    enum:
        MOST_WALKED_TERMS
        TABLED_TOTALS
        CELLS_PER_OCTAVE
        FIRST_FITTED_OCTAVE
        FITTED_OCTAVES
        FIT_TERMS
        MOST_FITTED_AT_ONCE
        MOST_CURVE_NODES
        SINC_TERMS
        MOST_GOALS

    const double ACCEPTED_ERROR

    ctypedef struct Curve:
        int count
        double first, step, offset, error
        const double* sinc
        double[MOST_CURVE_NODES] weights

    ctypedef struct PlainRows:
        int count, goals
        double exhaustive
        double[BATCH] x_a, x_b, n_ab, ceiling, excess, walk, walked, is_wide, mean, variance, error, first, last, step
        double[MOST_GOALS][BATCH] goal, ends
        const double* sinc

    ctypedef struct Moments:
        double mean, variance, reciprocal, error

    ctypedef struct PriorSteps:
        const double* steps
        const double* gains
        const double* reciprocals

    ctypedef struct Cell:
        double scale, end, tolerance

    ctypedef struct GridPrior:
        double exponent, precision, median
        const Cell* cells
        double low, high


cdef extern from "vector/kernels.h" nogil:
    enum:
        LANES
        MAX_SEARCHERS
        MOST_TERMS_AT_ONCE
    const double MAX_COUNT

    ctypedef enum Storage:
        STORED_FLOAT64, STORED_INT64, STORED_INT32

    ctypedef enum Formula:
        POSTERIOR, LINCOLN_PETERSEN, CHAPMAN, BAILEY, POISSON_APPROXIMATION

    const double GENTLE_FROM, GENTLE_STEP

    ctypedef enum Outcome:
        ALL_FINITE, SOME_NOT_FINITE, NEEDS_DOUBLES

    ctypedef struct GammaRatio:
        double sign, gap, top, bottom, below, remainder
        Wide lower, upper

    ctypedef struct Weight:
        double found, exponent, precision, median
        Wide rate
        bint has_factorial
        int count
        double anchor, reference, net_gap, near, near_slope, far_slope, plain_below, log_slope
        GammaRatio* ratios

    ctypedef struct Terms:
        double next, high, carry, height, last, ratio, size
        bint with_reciprocal, has_gentle_powers
        double sums[4]
        double* running

    ctypedef struct Scaled:
        double factor, exponent

    enum:
        SMALL_LISTS, SMALL_TERMS, SMALL_TABLES
    ctypedef struct SmallFits:
        int lists, terms
        int masks[SMALL_TERMS]
        double counts[1 << 5][SMALL_TABLES]
        double[SMALL_TABLES] missed, variance, likelihood

    ctypedef struct Kernels:
        Outcome (*estimates)(
            Formula, double shift, Storage, const void* n_a, const void* n_b, const void* n_ab,
            Py_ssize_t rows, double* missed, double* total, double* sd,
        ) nogil
        Scaled (*table_probability)(double a, double d, double b, double c) nogil
        double (*table_tail)(double a, double d, double b, double c) nogil
        void (*walk_from_zero)(QuantileRows*) nogil
        void (*approach_goals)(QuantileGoals*) nogil
        bint (*check_pairs)(
            double* n_a, double* n_b, double* n_ab, int rows, double shift, double* least_found, double* improper,
        ) nogil
        int (*pack_pairs)(Storage, const void** columns, int rows, int shift, int32_t** packed) nogil
        void (*log_weights)(const Weight*, const double* x, const double* t, int n, double*, double*) nogil
        double (*log_step)(const Weight*, double x, bint with_factors) nogil
        void (*add_terms)(const Weight*, int n, const double* samples, Terms*) nogil
        void (*log_grid)(double centre, double first, double step, int n, double* x, double* t) nogil
        void (*weigh)(const double* logs, double shift, const double* factors, int n, double* weights) nogil
        void (*add_moments)(const double* weights, const double* t, int n, int order, double* sums) nogil
        double (*sum_quotients)(const double* weights, const double* x, double shift, int n) nogil
        double (*highest)(const double* values, int n) nogil
        double (*prepare_curve)(Curve*) nogil
        double (*curve_quantile)(const Curve*, double goal) nogil
        void (*choose_plain_methods)(PlainRows*) nogil
        void (*walk_plain_rows)(PlainRows*, const PriorSteps*) nogil
        void (*integrate_plain_rows)(PlainRows*, const GridPrior*) nogil
        double (*fitted_logs)(const Cell*, const double* x, double found, int n, double* logs) nogil
        void (*fit_small_tables)(SmallFits*) nogil

    bint is_count(double value)
    const Kernels* find_kernels(const char* name)
