"""Sums a row's pmf times a weight, over panels that begin as the blocks of `blocks.pyx`.

The part with the worst error is mended first: a tail by another block, and a panel by halving. In a smooth panel
x pmf(x) is a polynomial in log x. Its integral, with Euler and Maclaurin's terms at the ends, is the sum.
"""

from libc.math cimport INFINITY, ceil, exp, fabs, floor, log
from libc.string cimport memcpy, memmove, memset

from ..vector.native cimport greater, lesser
from ..vector.simd cimport kernels
from .blocks cimport (
    LEVEL, Place, block_holding, fill_block, log_mass_above, log_mass_below, place_of, span_of, square_above,
)
from .weighing cimport least_fall, log_ceiling, weigh

import numpy as np
from numpy.polynomial import legendre

# What `FUNCTIONALS` gives: the integral, the last two Legendre coefficients, and four derivatives at each end.
cdef enum:
    INTEGRAL = 0
    LAST_TWO = 1
    AT_START = 3
    AT_END = 7

cdef enum:
    # A shorter panel is not smooth enough for two of Euler and Maclaurin's terms.
    SHORTEST_SMOOTH = 33
    LEFT = -1
    RIGHT = -2
    NEWTON_STEPS = 8

# Powers of t lose this share of a panel's mass to rounding.
cdef double POLYNOMIAL_ROUNDING = 1e-11
# A sum does not begin where the log weight has fallen below this, since a check is dearest to evaluate there.
cdef double NEGLIGIBLE_WEIGHT = -20
# With less mass than this, in units of the weight's ceiling, products may underflow.
cdef double LEAST_MASS = 1e-200

cdef double[NODES] POINTS, ONES
cdef double[NODES][NODES] FUNCTIONALS, TO_POWERS


cdef fill_rules():
    points, weights = legendre.leggauss(NODES)
    # A row for each node: the Legendre series that is 1 there and 0 at the others.
    series = legendre.legvander(points, NODES - 1) * weights[:, None] * (np.arange(NODES) + 0.5)
    ends = [legendre.legval(end, legendre.legder(series.T, order)) for end in (-1, 1) for order in range(4)]
    functionals = np.column_stack([weights, series[:, NODES - 2:], *ends, np.zeros((NODES, NODES - AT_END - 4))])
    for i in range(NODES):
        POINTS[i], ONES[i], powers = points[i], 1, legendre.leg2poly(series[i])
        for j in range(NODES):
            FUNCTIONALS[i][j], TO_POWERS[i][j] = functionals[i, j], powers[j]


fill_rules()


cdef inline double end_terms(const double* derivatives, double half, double x) noexcept nogil:
    """What the sum up to x - 1/2 exceeds the integral up to x by, given the polynomial's derivatives in t."""
    cdef double per = 1 / half, value = derivatives[0], first = derivatives[1] * per, square = 1 / (x * x)
    cdef double third = (derivatives[3] * per - 6 * derivatives[2]) * per * per + 11 * first - 6 * value
    return square * ((7.0 / 5760) * third * square - (1.0 / 24) * (first - value))


cdef double add_up(const Sum* total, const Span* span, const double* values, double* misfit) noexcept nogil:
    """`misfit` is an estimate of the error in any part of the sum."""
    cdef double[NODES] parts
    if span.half == 0:
        misfit[0] = 0
        return kernels.sum_quotients(values, ONES, 0, NODES)
    total.source.kernels.apply(&FUNCTIONALS[0][0], values, parts)
    misfit[0] = span.half * (fabs(parts[<int>LAST_TWO]) + fabs(parts[<int>LAST_TWO + 1])) / <int>NODES
    cdef double ends = end_terms(&parts[<int>AT_END], span.half, span.last + 0.5)
    return span.half * parts[<int>INTEGRAL] + (ends - end_terms(&parts[<int>AT_START], span.half, span.first - 0.5))


cdef double interpolate(Sum* total, Panel* panel, double* x) noexcept nogil:
    """Fill in the nodes and unweighted values of part of a block. Returns the error that this adds."""
    cdef const Span* whole = &place_of(panel.block).span
    cdef const Span* span = &panel.span
    cdef Block* block = &total.blocks[panel.block]
    cdef double[NODES] t
    cdef double offset
    cdef int i
    if span.half == 0:
        for i in range(NODES):
            x[i] = lesser(span.first + i, span.last)
    if whole.half == 0:
        for i in range(NODES):
            panel.values[i] = block.values[<int>(x[i] - whole.first)] if i <= span.last - span.first else 0
        return 0
    if not block.has_coefficients:
        total.source.kernels.apply(&TO_POWERS[0][0], block.values, block.coefficients)
        block.has_coefficients, block.mass = True, add_up(total, whole, block.values, &block.misfit)
    if span.half == 0:
        for i in range(NODES):
            t[i] = log(x[i] / whole.centre) / whole.half
    else:
        offset = log(span.centre / whole.centre)
        for i in range(NODES):
            x[i], t[i] = span.half * POINTS[i], (offset + span.half * POINTS[i]) / whole.half
        kernels.weigh(x, 0, ONES, NODES, x)
        for i in range(NODES):
            x[i] *= span.centre
    total.source.kernels.horner(block.coefficients, t, panel.values)
    if span.half == 0:
        for i in range(NODES):
            panel.values[i] = panel.values[i] / x[i] if i <= span.last - span.first else 0
    return block.misfit + POLYNOMIAL_ROUNDING * block.mass


cdef int measure(Sum* total, Panel* panel, int block, double first, double last) except -1 nogil:
    cdef const Place* place = place_of(block)
    cdef double[NODES] x, moved
    cdef double error = total.blocks[block].error, share = 1, unused
    cdef bint is_resolved
    cdef int i, k
    panel.block, panel.has_coefficients = block, False
    if first == place.span.first and last == place.span.last:
        panel.span = place.span
        memcpy(x, place.x, sizeof(x))
        memcpy(panel.values, total.blocks[block].values, sizeof(x))
    else:
        panel.span = span_of(first, last) if last - first >= NODES else Span(first, last, first, 0)
        error += interpolate(total, panel, x)
        if place.span.half:
            # A part of a block has its share of the error, but the misfit's signs cancel less over it.
            share = lesser(<int>NODES * (last - first + 1) / (first * place.span.half), 1)
    cdef double top = weigh(total.weighing, &panel.span, x, panel.values, &is_resolved)
    panel.sums[0], panel.lasting_error = add_up(total, &panel.span, panel.values, &panel.error), top * error * share
    if not is_resolved:
        panel.error, panel.lasting_error, panel.sums[0] = top * (fabs(panel.sums[0]) + panel.error + error), 0, 0
        memset(panel.values, 0, sizeof(panel.values))
    elif panel.span.half and last - first + 1 < SHORTEST_SMOOTH:
        panel.error += fabs(panel.sums[0])
    if total.has_moments:
        memcpy(moved, panel.values, sizeof(moved))
        for k in range(1, 3):
            for i in range(NODES):
                moved[i] *= x[i] - panel.span.centre
            panel.sums[k] = add_up(total, &panel.span, moved, &unused)
    return 0


cdef Panel* insert(Sum* total, int rank) noexcept nogil:
    memmove(&total.order[rank + 1], &total.order[rank], (total.count - rank) * sizeof(int))
    total.order[rank] = total.count
    total.count += 1
    return &total.panels[total.count - 1]


cdef int add_block(Sum* total, int block) except -1 nogil:
    """It is the first, or next to those that there are."""
    cdef const Weighing* weighing = total.weighing
    cdef const Span* span = &place_of(block).span
    cdef Block* own = &total.blocks[block]
    cdef bint on_left = block <= total.first_block, on_right = block >= total.last_block
    cdef double enough = 0 if total.has_moments else total.tolerance / 16
    own.error, own.has_coefficients = fill_block(total.source, block, enough, own.values), False
    cdef Panel* panel = insert(total, 0 if on_left else total.count)
    measure(total, panel, block, greater(span.first, weighing.low), lesser(span.last, weighing.high))
    if on_left:
        total.first_block, total.left = block, 0
        if span.first > weighing.low:
            total.left = exp(log_mass_below(total.source, block) + log_ceiling(weighing, weighing.low, span.first - 1))
    if on_right:
        total.last_block, total.right, total.right_square = block, 0, 0
        if span.last < weighing.high:
            bound_right_tail(total, block, span.last + 1)
    return 0


cdef void bound_right_tail(Sum* total, int block, double end) noexcept nogil:
    cdef double top = log_ceiling(total.weighing, end, total.weighing.high), mass = log_mass_above(total.source, block)
    cdef double reach = total.weighing.high
    total.right = exp(top + lesser(mass, 0))
    if total.has_moments and total.right > 0:
        if total.source.tilts[<int>LEVEL].above.power + least_fall(total.weighing, end) >= 2:
            reach = lesser(reach, 2 * end)
        total.right_square = exp(top) * lesser(exp(mass) * reach * reach, square_above(total.source, block))


cdef int halve(Sum* total, int rank) except -1 nogil:
    cdef Panel* panel = &total.panels[total.order[rank]]
    cdef Span span = panel.span
    cdef double middle = floor(span.centre)
    if span.last - span.first < 4 * NODES:
        middle = span.first + <int>NODES - 1
    measure(total, insert(total, rank + 1), panel.block, middle + 1, span.last)
    return measure(total, panel, panel.block, span.first, middle)


cdef void total_up(Sum* total) noexcept nogil:
    cdef const Panel* panel
    cdef double first = 0, second = 0, gap
    cdef int i
    total.mass = 0
    for i in range(total.count):
        total.mass += total.panels[i].sums[0]
    if not (total.has_moments and total.mass > 0):
        return
    for i in range(total.count):
        first += total.panels[i].sums[1] + total.panels[i].span.centre * total.panels[i].sums[0]
    total.mean = first / total.mass
    for i in range(total.count):
        panel = &total.panels[i]
        gap = panel.span.centre - total.mean
        second += panel.sums[2] + gap * (2 * panel.sums[1] + gap * panel.sums[0])
    total.variance = greater(second / total.mass, 0)


cdef inline double leverage(const Sum* total, double first, double last) noexcept nogil:
    """How much more an error between these matters to the moments than to the mass."""
    if not (total.has_moments and total.mass > 0):
        return 1
    cdef double gap = greater(total.mean - first, last - total.mean)
    return 1 + greater(gap * gap / total.variance, 0) + greater(last / total.mean, 0)  # 0 / 0 is passed over


cdef int worst_part(Sum* total, double* worst) noexcept nogil:
    """The rank of the panel that most needs mending, or a side. It also adds up the errors."""
    cdef const Panel* panel
    cdef double end = place_of(total.last_block).span.last, error, lever
    cdef double left = total.left * leverage(total, 0, place_of(total.first_block).span.first), right = total.right
    cdef int rank, part
    if total.has_moments and total.mass > 0 and right > 0:
        right += (total.right_square + right * total.mean * total.mean) / total.variance
        right += total.right_square / (end * total.mean)
    part, worst[0], total.error = LEFT if left > right else RIGHT, greater(left, right), left + right
    for rank in range(total.count):
        panel = &total.panels[total.order[rank]]
        lever = leverage(total, panel.span.first, panel.span.last)
        error = panel.error * lever
        total.error += error + panel.lasting_error * lever
        # The error that lasts is in the values, so halving would never end.
        if error > worst[0] and panel.error > panel.lasting_error:
            part, worst[0] = rank, error
    return part


cdef inline bint is_beyond_weight(const Weighing* weighing, double first) noexcept nogil:
    return first > weighing.low and log_ceiling(weighing, first, weighing.high) < NEGLIGIBLE_WEIGHT


cdef int build(Sum* total, double tolerance, bint has_moments) except -1 nogil:
    """Mend every part whose relative error is above the tolerance, if there is room. Returns whether it has mass."""
    cdef double worst, centre = exp(lesser(total.source.tilts[<int>LEVEL].row.highest, 700))
    cdef int part, block = block_holding(greater(lesser(centre, total.weighing.high), total.weighing.low))
    total.tolerance, total.has_moments, total.count, total.error = tolerance, has_moments, 0, INFINITY
    if block >= BLOCKS:
        return False
    while block > 0 and is_beyond_weight(total.weighing, place_of(block).span.first):
        block -= 1
    total.first_block = total.last_block = block
    add_block(total, block)
    while True:
        total_up(total)
        part = worst_part(total, &worst)
        if not worst > tolerance * total.mass or worst == 0 or total.count == MOST_PANELS:
            break
        if part == LEFT:
            add_block(total, total.first_block - 1)
        elif part == RIGHT and total.last_block + 1 < BLOCKS:
            add_block(total, total.last_block + 1)
        elif part >= 0 and total.panels[total.order[part]].span.half:
            halve(total, part)
        else:
            break
    if not total.mass > LEAST_MASS:
        total.error = INFINITY
        return False
    total.error /= total.mass
    accumulate(total)
    return True


cdef void accumulate(Sum* total) noexcept nogil:
    cdef double before = 0, after = 0, error_before = total.left, error_after = total.right
    cdef Panel* panel
    cdef int rank
    for rank in range(total.count):
        panel = &total.panels[total.order[rank]]
        error_before += panel.error + panel.lasting_error
        panel.before, panel.error_before, before = before, error_before, before + panel.sums[0]
        panel = &total.panels[total.order[total.count - 1 - rank]]
        error_after += panel.error + panel.lasting_error
        panel.after, panel.error_after, after = after, error_after, after + panel.sums[0]


cdef inline double integral_to(const Sum* total, const Panel* panel, double t, double* derivatives) noexcept nogil:
    """From t = 0. It also gives the polynomial and three derivatives."""
    cdef double[5] parts
    total.source.kernels.expand_at(panel.coefficients, t, parts)
    memcpy(derivatives, &parts[1], 4 * sizeof(double))
    return panel.span.half * parts[0]


cdef void expand(const Sum* total, Panel* panel) noexcept nogil:
    cdef double[4] derivatives
    if not panel.has_coefficients:
        total.source.kernels.apply(&TO_POWERS[0][0], panel.values, panel.coefficients)
        panel.has_coefficients, panel.at_start = True, integral_to(total, panel, -1, derivatives)
        panel.at_start += end_terms(derivatives, panel.span.half, panel.span.first - 0.5)


cdef double tails_at(Sum* total, double x, Tails* tails) noexcept nogil:
    """At a whole x. Returns a bound on the absolute error."""
    cdef double[4] derivatives
    cdef double below = 0, above = 0, rounding = 0
    cdef int i, rank = 0
    if x < total.weighing.low or x >= total.weighing.high:
        tails[0] = Tails(0, 1) if x < total.weighing.low else Tails(1, 0)
        return 0
    while rank + 1 < total.count and total.panels[total.order[rank]].span.last < x:
        rank += 1
    cdef Panel* panel = &total.panels[total.order[rank]]
    if x < panel.span.first:
        above = panel.sums[0]
    elif x >= panel.span.last:
        below = panel.sums[0]
    elif panel.span.half == 0:
        for i in range(NODES):
            if i <= x - panel.span.first:
                below += panel.values[i]
            else:
                above += panel.values[i]
    else:
        expand(total, panel)
        below = integral_to(total, panel, log((x + 0.5) / panel.span.centre) / panel.span.half, derivatives)
        below += end_terms(derivatives, panel.span.half, x + 0.5) - panel.at_start
        above, rounding = panel.sums[0] - below, POLYNOMIAL_ROUNDING * panel.sums[0]
    below, above = greater(panel.before + below, 0) / total.mass, greater(panel.after + above, 0) / total.mass
    tails[0] = Tails(below, 1 - below) if below < above else Tails(1 - above, above)
    return (tails.sf * panel.error_before + tails.cdf * panel.error_after + rounding) / total.mass


cdef double guess_quantile(Sum* total, double cdf) noexcept nogil:
    cdef double[4] derivatives
    cdef double goal = cdf * total.mass, t, step
    cdef int i = 0, rank = 0
    while rank + 1 < total.count and total.panels[total.order[rank + 1]].before < goal:
        rank += 1
    cdef Panel* panel = &total.panels[total.order[rank]]
    goal -= panel.before
    if panel.span.half == 0:
        while i < NODES - 1 and panel.values[i] < goal:
            goal -= panel.values[i]
            i += 1
        return panel.span.first + i
    expand(total, panel)
    t = greater(lesser(2 * goal / panel.sums[0] - 1, 1), -1)
    for _ in range(NEWTON_STEPS):
        # Halley's step.
        step = goal + panel.at_start - integral_to(total, panel, t, derivatives)
        step /= panel.span.half * derivatives[0]
        step /= greater(1 + 0.5 * step * derivatives[1] / derivatives[0], 0.5)
        t = greater(lesser(t + step, 1), -1)
        if not fabs(step * step * step) * panel.span.last > 0.01:
            break
    return ceil(panel.span.centre * exp(panel.span.half * t) - 0.5)
