"""Lets another engine supply the likelihood that is summed against the prior."""


cdef class FactorSource:
    """One for each job. It reads `columns` inputs, which follow the prior's parameters."""

    cdef bint load(self, const double* columns) noexcept nogil:
        """Make `factor` that of a row, and return whether the row has one."""
        return False
