from .model cimport Factor

cdef enum:
    MOST_FACTOR_COLUMNS = 24


cdef class FactorSource:
    cdef int columns
    cdef double accepted  # a relative error above this earns a warning
    cdef Factor factor

    cdef bint load(self, const double* columns) noexcept nogil
