cdef enum:
    NODES = 32


cdef struct Rule:
    const double* nodes
    const double* recurrence
    const double* transform


# The polynomial through a panel's nodes.
cdef struct Series:
    Rule rule
    double length
    double coefficients[NODES]


cdef struct SeriesPoint:
    double value
    double rise  # to the next whole number
    double total  # of the values from offset 0 to here


cdef load_rules()
cdef const double* sinc_series() noexcept nogil
cdef Rule rule_for(double length) noexcept nogil
cdef double coefficient(Rule rule, int degree, const double* values) noexcept nogil
cdef void fit(Series* series, double length, const double* values) noexcept nogil
cdef SeriesPoint evaluate(const Series* series, double offset) noexcept nogil
