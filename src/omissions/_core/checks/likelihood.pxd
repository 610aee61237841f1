cdef extern from "checks/hypergeometric.h" nogil:
    ctypedef struct Check:
        double size, hits, others, shrinks, detection, mode

    void open_check(Check* check)
    double log_check(const Check* check, double x)


cdef enum:
    MOST_CHECKS = 32
    MOST_CHECK_COLUMNS = 2 + 4 * MOST_CHECKS


# The product of one row's checks, as a function of the number missed, X.
cdef struct Checks:
    int count  # of the draws; limits only narrow the support
    double low, high  # the support, inclusive
    double decay  # the product falls as X^-decay
    Check[MOST_CHECKS] each


cdef inline int checks_columns(int count) noexcept nogil:
    return 2 + 4 * count


cdef bint load_checks(Checks* checks, int count, const double* columns, double found) noexcept nogil
cdef double log_checks(const Checks* checks, double x) noexcept nogil
cdef double checks_ceiling(const Checks* checks, double first, double last) noexcept nogil
