# A row that is only cut off at limits needs no sum: its probabilities are differences of the uncut tails.
#
# So are its moments, since x (x - 1) pmf(x) is E[rate^2] tilted_pmf(x - 2), and likewise for x pmf(x).

from libc.math cimport INFINITY

from ..common.quantile_search cimport Tails
from ..vector.native cimport lesser
from .blocks cimport tilt_row
from .row cimport Row, tails_at


# The errors are absolute.
cdef struct Amount:
    double value, error


cdef struct Window:
    const Row* row
    double low, high
    Tails before, at_end
    Amount mass


cdef inline Tails uncut_tails(const Row* row, double x) noexcept nogil:
    return Tails(0, 1) if x < 0 else Tails(1, 0) if x == INFINITY else tails_at(row, x)


cdef inline Amount between(Tails start, Tails end) noexcept nogil:
    """The smaller of two tails is good to 2e-9, unless it is near underflow."""
    cdef double error = 2e-9 * (lesser(start.cdf, start.sf) + lesser(end.cdf, end.sf)) + 1e-280
    return Amount(end.cdf - start.cdf if end.cdf < start.sf else start.sf - end.sf, error)


cdef inline double open_window(Window* window, const Row* row, double low, double high) noexcept nogil:
    """Returns the relative error of its mass."""
    window.row, window.low, window.high = row, low, high
    window.before, window.at_end = uncut_tails(row, low - 1), uncut_tails(row, high)
    window.mass = between(window.before, window.at_end)
    return window.mass.error / window.mass.value if window.mass.value > 0 else INFINITY


cdef inline double window_tails(const Window* window, double x, Tails* tails) noexcept nogil:
    """At a whole x. Returns a bound on the absolute error."""
    if x < window.low or x >= window.high:
        tails[0] = Tails(0, 1) if x < window.low else Tails(1, 0)
        return 0
    if x > 1e150:  # its square would overflow
        tails[0] = Tails(1, 0)
        return INFINITY
    cdef Tails here = tails_at(window.row, x)
    cdef Amount below = between(window.before, here), above = between(here, window.at_end)
    cdef Amount less = below if below.value < above.value else above
    cdef double share = less.value / window.mass.value
    tails[0] = Tails(share, 1 - share) if below.value < above.value else Tails(1 - share, share)
    return (less.error + lesser(tails.cdf, tails.sf) * window.mass.error) / window.mass.value


cdef inline Amount falling_moment(const Window* window, int order, Row* spare) noexcept nogil:
    """The mean of X or of X (X - 1). Where the uncut one diverges and this does not, its error is infinite."""
    cdef const Row* row = window.row
    if row.has_gammas and row.shapes[2] <= order:
        return Amount(INFINITY, 0 if window.high == INFINITY else INFINITY)
    cdef double scale = tilt_row(row, order, spare) / window.mass.value
    cdef Amount part = between(uncut_tails(spare, window.low - 1 - order), uncut_tails(spare, window.high - order))
    return Amount(scale * part.value, scale * (part.error + part.value * window.mass.error / window.mass.value))
