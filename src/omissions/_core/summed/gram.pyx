"""Series in the discrete Chebyshev (Gram) polynomials, on the rules of `rules.py`."""

from cpython.buffer cimport PyBUF_CONTIG_RO, PyObject_GetBuffer
from libc.math cimport ilogb

from ..vector.native cimport MOST_CURVE_NODES, SINC_TERMS

from . import rules

cdef int EXACT_LEVEL = rules.EXACT_LEVEL, LAST_LEVEL = rules.LAST_LEVEL
cdef Py_buffer tables[4]
cdef bint loaded = False


cdef load_rules():
    """Must come before any other call. The tables are held for good."""
    global loaded
    arrays = (*rules.rules(), rules.sinc_series(MOST_CURVE_NODES, SINC_TERMS))
    if not loaded:
        for index in range(4):
            PyObject_GetBuffer(arrays[index], &tables[index], PyBUF_CONTIG_RO)
        loaded = True


cdef const double* sinc_series() noexcept nogil:
    return <double*>tables[3].buf


cdef Rule rule_for(double length) noexcept nogil:
    cdef int start = NODES * (min(ilogb(length), LAST_LEVEL) - EXACT_LEVEL)
    return Rule(
        <double*>tables[0].buf + start, <double*>tables[1].buf + start, <double*>tables[2].buf + start * NODES
    )


cdef double coefficient(Rule rule, int degree, const double* values) noexcept nogil:
    cdef const double* row = rule.transform + degree * NODES
    cdef double even = 0, odd = 0
    cdef int i
    for i in range(0, NODES, 2):
        even += row[i] * values[i]
        odd += row[i + 1] * values[i + 1]
    return even + odd


cdef void fit(Series* series, double length, const double* values) noexcept nogil:
    cdef int degree
    series.rule, series.length = rule_for(length), length
    for degree in range(NODES):
        series.coefficients[degree] = coefficient(series.rule, degree, values)


cdef SeriesPoint evaluate(const Series* series, double offset) noexcept nogil:
    """The running total of Q[k] is (y + 1)(y + 1 - n)(Q[k](y + 1) - Q[k](y)) / (k (k + 1))."""
    cdef const double* b = series.rule.recurrence
    cdef double spacing = 2 / series.length, u = (offset + 0.5) * spacing - 1, inverse
    # q is Q[k](offset), and slope its divided difference in u to the next whole number.
    cdef double q = 1, last_q = 0, slope = 0, last_slope = 0
    cdef double value = series.coefficients[0], rise = 0, curved = 0
    cdef int k
    for k in range(1, NODES):
        inverse = 1 / b[k]
        slope, last_slope = ((u + spacing) * slope + (q - b[k - 1] * last_slope)) * inverse, slope
        q, last_q = (u * q - b[k - 1] * last_q) * inverse, q
        value += series.coefficients[k] * q
        rise += series.coefficients[k] * slope
        curved += series.coefficients[k] * slope / (k * (k + 1))
    curved *= (offset + 1 - series.length) * spacing
    return SeriesPoint(value, rise * spacing, (offset + 1) * (series.coefficients[0] + curved))
