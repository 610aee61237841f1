# The chance of drawing so few marked items, or fewer. closed/hypergeometric.h holds the kernels.

from libc.math cimport M_PI, exp, fabs, floor, log, log1p, sqrt

from ..vector.native cimport Scaled, greater, lesser, stirling_remainder
from ..vector.simd cimport kernels

# Among so many, drawing without replacement is binomial to rounding.
cdef extern from *:
    const double ENDLESS "1e60"


cdef inline double _table(double a, double d, double b, double c) noexcept nogil:
    cdef Scaled chance = kernels.table_probability(a, d, b, c)
    return chance.factor * exp(chance.exponent)


cdef inline double _tail(double a, double d, double b, double c) noexcept nogil:
    return _table(a, d, b, c) * kernels.table_tail(a, d, b, c)


cdef inline double at_most(double seen, double marked, double unmarked, double drawn) noexcept nogil:
    """P(at most `seen` marked ones are among those `drawn`)."""
    cdef double left = marked - seen, others = drawn - seen, others_left = unmarked - others
    if left <= 0 or others <= 0:
        return 1
    if others_left < 0:
        return 0
    if seen * others_left <= (left + 1) * (others + 1):
        return _tail(seen, others_left, left, others)
    return 1 - _tail(left - 1, others - 1, seen + 1, others_left + 1)


cdef inline double _deviance(double count, double expected) noexcept nogil:
    return count * log1p((count - expected) / expected) - (count - expected)


cdef inline double _binomial(double hits, double tries, double chance) noexcept nogil:
    """Loader's (2000) form, in which no large terms cancel."""
    cdef double fails = tries - hits
    if hits == 0 or fails == 0:
        return exp(hits * log(chance) + fails * log1p(-chance))
    cdef double exponent = stirling_remainder(tries) - stirling_remainder(hits) - stirling_remainder(fails)
    exponent -= _deviance(hits, tries * chance) + _deviance(fails, tries * (1 - chance))
    return exp(exponent) * sqrt(tries / (2 * M_PI * hits * fails))


cdef inline double _over_those_drawn(
    double seen, double marked, double unmarked, double drawn, double detection, double mean, double sd,
) noexcept nogil:
    """The mean of a binomial tail over the number of marked ones drawn, which has this `mean` and `sd`."""
    cdef double step = floor(sd / 3) if sd > 20 else 1, total = 0, met, term
    cdef int side
    for side in range(-1, 2, 2):
        met = greater(floor(mean), drawn - unmarked) + (step if side > 0 else 0)
        while greater(drawn - unmarked, 0) <= met <= lesser(marked, drawn):
            term = step * _table(met, unmarked - (drawn - met), marked - met, drawn - met)
            total += term * at_most(seen, detection * ENDLESS, (1 - detection) * ENDLESS, met)
            if term < 1e-20 and fabs(met - mean) > 1:
                break
            met += side * step
    return total


cdef inline double at_most_recognised(
    double seen, double marked, double unmarked, double drawn, double detection,
) noexcept nogil:
    """The same, if each marked one that is drawn is recognised with chance `detection`.

    Let T count the marked ones met before the (seen + 1)th that is recognised; it is negative binomial. At most
    `seen` are recognised just if at most T are drawn, so this is the mean of `at_most(T)`.
    """
    if detection == 1:
        return at_most(seen, marked, unmarked, drawn)
    if marked <= seen or drawn <= seen:
        return 1
    cdef double mean = (seen + 1) / detection - 1, sd = sqrt((seen + 1) * (1 - detection)) / detection
    cdef double everything = marked + unmarked, share = drawn / everything
    cdef double drawn_sd = sqrt(marked * (unmarked / everything) * share * (1 - share))
    if detection < 0.5 or drawn_sd < sd:  # T is widely spread, and would take the more terms
        return _over_those_drawn(seen, marked, unmarked, drawn, detection, marked * share, drawn_sd)
    # Far from the ends of their ranges both factors are smooth, and a third of the smaller SD is a step at
    # which the trapezoidal rule is exact to rounding.
    cdef double step = greater(floor(lesser(sd, drawn_sd) / 3), 1) if seen * (1 - detection) > 400 else 1
    # T's lower tail is lighter than a normal's, which holds 1e-19 beyond 9 SDs.
    cdef double t = greater(seen, floor(mean - 9 * sd)), total = 0, mass = 0, term, chance
    while True:
        term = step * detection * _binomial(seen, t, detection)
        chance = at_most(t, marked, unmarked, drawn)
        if chance == 1 and step == 1:
            return total + greater(1 - mass, 0)
        total += term * chance
        mass += term
        if t > mean and term * (1 + sd) < 1e-20:
            return total
        t += step
