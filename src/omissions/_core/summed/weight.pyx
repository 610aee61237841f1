"""Builds a `Weight`, a product of log-gamma ratios, and readies it for the vector kernels."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isfinite, log, log1p

from ..vector.native cimport (
    GENTLE_FROM, GENTLE_STEP, LANES, GammaRatio, greater, lesser, stirling_remainder, wide, wide_add, wide_subtract,
)
from ..vector.simd cimport kernels

# Below this the second-order form would reach arguments too small for Stirling's series.
cdef double NEAR_FORM_FROM = 32


cdef void clear(Weight* weight, double found) noexcept nogil:
    """Make the weight 1 everywhere."""
    weight.found, weight.rate, weight.median = found, wide(1), 1
    weight.exponent = weight.precision = 0
    weight.count, weight.has_factorial = 0, False


cdef void add_ratio(Weight* weight, Wide top, Wide bottom) noexcept nogil:
    """Multiply the weight by Gamma(X + top) / Gamma(X + bottom)."""
    cdef double gap = wide_subtract(top, bottom).high
    cdef GammaRatio* ratio = &weight.ratios[weight.count]
    if gap == 0:
        return
    ratio.sign, ratio.gap = 1 if gap > 0 else -1, fabs(gap)
    ratio.lower, ratio.upper = (bottom, top) if gap > 0 else (top, bottom)
    ratio.top, ratio.bottom = top.high, bottom.high
    weight.count += 1


cdef inline double log_quotient(double top, double bottom) noexcept nogil:
    return log1p((top - bottom) / bottom) if 2 * top > bottom else log(top / bottom)


cdef inline double power_slope(const Weight* weight, double total) noexcept nogil:
    if weight.precision == 0:
        return -weight.exponent
    return -weight.exponent - weight.precision * log_quotient(total, weight.median)


cdef void anchor_powers(Weight* weight, double x) noexcept nogil:
    """As much of `anchor_at` as the kernel `add_terms` needs."""
    weight.anchor, weight.log_slope = x, power_slope(weight, x + weight.found)


cdef bint has_gentle_powers(const Weight* weight, double x) noexcept nogil:
    """Whether they are so from x, at or below the anchor, up. Both bounds use log(u) <= u - 1."""
    cdef double total = x + weight.found
    if total < GENTLE_FROM or (weight.exponent == 0 and weight.precision == 0):
        return False
    return fabs(weight.log_slope) + weight.precision * greater((weight.anchor - x) / total, 1) <= GENTLE_STEP * total


cdef void anchor_at(Weight* weight, double x, double reach=0) noexcept nogil:
    """Take logs relative to X = x. They are most accurate close to it.

    If every batch of nodes will extend as far as `reach`, the form for nearer ones is not prepared.
    """
    cdef Wide reference = wide(1), net_gap = wide(0)
    cdef double least = weight.found + 1
    cdef GammaRatio* ratio
    cdef int j
    anchor_powers(weight, x)
    for j in range(weight.count):
        ratio = &weight.ratios[j]
        if ratio.gap == 1:
            continue
        if ratio.upper.high > reference.high:
            reference = ratio.upper
        least = lesser(least, ratio.lower.high)
        if ratio.sign > 0:
            net_gap = wide_add(net_gap, wide_subtract(ratio.upper, ratio.lower))
        else:
            net_gap = wide_add(net_gap, wide_subtract(ratio.lower, ratio.upper))
        ratio.remainder = stirling_remainder(x + ratio.upper.high) - stirling_remainder(x + ratio.lower.high)
    for j in range(weight.count):
        weight.ratios[j].below = wide_subtract(reference, weight.ratios[j].upper).high
    weight.reference, weight.net_gap = reference.high, net_gap.high

    weight.far_slope = weight.near = weight.plain_below = 0
    if weight.has_factorial:
        weight.far_slope = log(weight.rate.high / (x + weight.found + 1))
    elif weight.rate.high != 1 or weight.rate.low != 0:
        weight.far_slope = log(weight.rate.high) + weight.rate.low / weight.rate.high
    cdef double near = (x + lesser(least, reference.high)) / 4
    # A sample's offset is negative, and so its argument is less than X.
    if x + lesser(least, 0) >= NEAR_FORM_FROM and reach < near:
        weight.near_slope = kernels.log_step(weight, x, False)
        if isfinite(weight.near_slope):
            weight.near = near


cdef double log_weight(const Weight* weight, double x) noexcept nogil:
    """The log weight at one point, relative to the anchor."""
    cdef double[LANES] xs, ts, logs, sizes
    cdef int i
    for i in range(LANES):
        xs[i], ts[i] = x, x - weight.anchor
    kernels.log_weights(weight, xs, ts, LANES, logs, sizes)
    return logs[0]


cdef double log_step(const Weight* weight, double x) noexcept nogil:
    """log(weight(x + 1) / weight(x)), with the right sign however flat the weight; 0 for a tie."""
    cdef double step = kernels.log_step(weight, x, True), total = x + weight.found, stride, powers
    if weight.exponent == 0 and weight.precision == 0:
        return step
    if total == 0:
        return INFINITY
    stride = log1p(1 / total)
    powers = stride * (power_slope(weight, total) - weight.precision * stride / 2)
    return step + powers if fabs(step + powers) > 4 * DBL_EPSILON * fabs(powers) else 0


cdef double curvature(const Weight* weight, double x) noexcept nogil:
    """Roughly minus the second derivative of the ratios' log, and not below 0."""
    cdef double total = 0
    cdef const GammaRatio* ratio
    cdef int j
    for j in range(weight.count):
        ratio = &weight.ratios[j]
        total += ratio.sign * ratio.gap / ((x + ratio.lower.high) * (x + ratio.upper.high))
    return greater(total, 0)
