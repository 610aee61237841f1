"""The likelihood of a row's checks: the one description of them that every engine reads."""

from libc.math cimport INFINITY, NAN, floor, isnan

from ..common.rows cimport Job, Padding, read, slot
from ..vector.native cimport greater, lesser

cdef enum:
    # The formula for the mode is exact if nothing is overlooked, and otherwise within this of it.
    MODE_STEPS = 3

MOST_DRAWS = MOST_CHECKS
# Beyond this the products in a check's chance would overflow. It has long been a power of X.
cdef double FARTHEST = 1e200


cdef bint load_checks(Checks* checks, int count, const double* columns, double found) noexcept nogil:
    """Returns whether any number missed is possible. If none is, `low` exceeds `high`.

    The columns are the least and most missed, and then for each draw its size, the missed items that it turned
    up, the rest that it was drawn from and the chance of detection. A sample of items has an infinite rest.
    """
    cdef const double* given
    cdef Check* check
    cdef double high, others_drawn
    cdef int j
    checks.count, checks.low, checks.high, checks.decay = count, columns[0], columns[1], 0
    for j in range(count):
        check, given = &checks.each[j], columns + 2 + 4 * j
        check.size, check.hits, check.shrinks, check.detection = given[0], given[1], given[2] < INFINITY, given[3]
        check.others, others_drawn = given[2] if check.shrinks else found, check.size - check.hits
        if check.shrinks:
            high = check.others - (others_drawn if check.detection == 1 else 0)
            check.mode = check.hits * (check.others + 1) / greater(check.size * check.detection, 1e-300)
        else:
            high = INFINITY if others_drawn <= found else -1
            check.mode = check.hits * found / others_drawn if others_drawn else FARTHEST
            checks.decay += others_drawn
        checks.low, checks.high = greater(checks.low, check.hits), lesser(checks.high, high)
        if checks.low > checks.high:
            return False
        open_check(check)
        check.mode = greater(lesser(floor(check.mode), high), check.hits)
        if check.detection < 1:
            climb(check, high)
    return checks.low <= checks.high


cdef void climb(Check* check, double high) noexcept nogil:
    cdef double height = log_check(check, check.mode), there
    cdef int side
    for side in range(-1, 2, 2):
        for _ in range(MODE_STEPS):
            there = log_check(check, check.mode + side) if check.hits <= check.mode + side <= high else -INFINITY
            if not there > height:
                break
            check.mode, height = check.mode + side, there


cdef double log_checks(const Checks* checks, double x) noexcept nogil:
    """The log chance of all the results. X need not be whole."""
    return checks_ceiling(checks, x, x)


cdef double checks_ceiling(const Checks* checks, double first, double last) noexcept nogil:
    """A bound on `log_checks` at the whole numbers from `first` to `last`. Each check has one mode."""
    cdef double total = 0
    cdef int j
    first, last = greater(first, checks.low), lesser(last, checks.high)
    if first > last:
        return -INFINITY
    for j in range(checks.count):
        total += log_check(&checks.each[j], lesser(greater(lesser(checks.each[j].mode, last), first), FARTHEST))
    return total


cdef class LogChecks(Job):
    """Inputs: the number found, the checks' columns and a number missed. Output: their log chance."""

    cdef Checks checks
    cdef double[1 + MOST_CHECK_COLUMNS] given
    cdef bint is_loaded
    cdef Padding after_state

    def __init__(self, inputs, outputs):
        pass

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double value, x = read(&self.inputs[self.n_inputs - 1], i)
        cdef int j
        for j in range(self.n_inputs - 1):
            value = read(&self.inputs[j], i)
            self.is_loaded &= value == self.given[j]
            self.given[j] = value
        if isnan(x + self.given[0]):
            slot(&self.outputs[0], i)[0] = NAN
            self.is_loaded = False
            return 1
        if not self.is_loaded:
            load_checks(&self.checks, (self.n_inputs - 4) // 4, self.given + 1, self.given[0])
            self.is_loaded = True
        slot(&self.outputs[0], i)[0] = log_checks(&self.checks, x)
        return 1 + 64 * self.checks.count
