"""The likelihood of any search design, and bounds on the part of a posterior not yet summed.

The likelihood has one mode. Its slope is the integral of m(z) / (X + z), where m counts the gamma
functions above and below the line with arguments up to X + z; that kernel is totally positive, so
the slope changes sign no more often than m does. The bounds rest on this. A sample is one more
searcher, and a recheck is that times a falling, log-concave factor, so checks leave one mode too.
"""

from libc.math cimport INFINITY, exp, fabs, floor, log, sqrt

from ..checks.likelihood cimport log_checks
from ..vector.native cimport (
    MAX_SEARCHERS, exact_product, exact_sum, greater, lesser, wide, wide_add, wide_divide,
)
from .samples cimport ceiling_above, ceiling_below
from .weight cimport add_ratio, clear, curvature, log_step, log_weight

cdef enum:
    MOST_MODE_STEPS = 100
    # Enough to stride out to SETTLED times the square of any count, and to halve the way back.
    MOST_MOVES = 256

# At this multiple of the square of its largest count, a likelihood is a power law to rounding.
cdef double SETTLED = 2.0 ** 50
# The share of a factor's width over which its slope is taken.
cdef double SLOPE_REACH = 1e-4
# The usual error of the log of a check's chance, at the largest counts.
cdef double CHECK_NOISE = 1e-11


cdef inline void insert(Wide* ordered, int count, Wide value) noexcept nogil:
    while count > 0 and ordered[count - 1].high > value.high:
        ordered[count] = ordered[count - 1]
        count -= 1
    ordered[count] = value


cdef inline void without_prior(Model* model, const Factor* factor) noexcept nogil:
    model.low, model.high, model.peak, model.gain = 0, INFINITY, 0, 0
    model.far = FarTail(0, 0, 0, 0)
    model.tilt, model.samples, model.origin, model.factor = 0, NULL, 0, factor
    model.checks, model.noise = NULL, factor.noise if factor else 0


cdef void set_factor(Model* model, double found, const Factor* factor) noexcept nogil:
    clear(&model.weight, found)
    without_prior(model, factor)
    model.mode, model.width, model.decay = factor.mode, factor.width, factor.decay


cdef double log_factors(const Model* model, double x) noexcept nogil:
    """The part of the log likelihood that is not in the `Weight`."""
    cdef double own = model.factor.log_at(model.factor.context, x) if model.factor else 0
    return own + (log_checks(model.checks, x) if model.checks else 0)


cdef double log_own_weight(const Model* model, double x) noexcept nogil:
    """The log of the likelihood, times the prior if that is a named one."""
    return log_weight(&model.weight, x) + log_factors(model, x)


cdef double log_own_step(const Model* model, double x) noexcept nogil:
    """The rise in that from x to x + 1. A wide factor is so flat that points further apart are compared."""
    if model.noise == 0:
        return log_step(&model.weight, x)
    if x >= model.high:
        return -INFINITY
    cdef double room = lesser(x - model.low, model.high - x) if model.checks else x
    cdef double reach = floor(SLOPE_REACH * lesser(room, model.width * (1 + x / (model.mode + 1))))
    reach = greater(reach, floor(x / SETTLED))
    cdef double rise = log_factors(model, x + 1 + reach) - log_factors(model, x - reach)
    return log_step(&model.weight, x) + rise / (2 * reach + 1)


cdef void add_checks(Model* model, const Checks* checks) noexcept nogil:
    """Multiply the likelihood by checks. This comes before the prior."""
    restrict_missed(model, checks.low, checks.high)
    if checks.count == 0 or model.low > model.high:
        return
    model.decay += checks.decay
    if not add_samples(model, checks):
        model.checks, model.noise = checks, model.noise + CHECK_NOISE
    if model.low < model.high:
        move_mode(model)


cdef bint add_samples(Model* model, const Checks* checks) noexcept nogil:
    """If the checks are all samples, put them in the `Weight`, where the quick methods can sum them.

    A sample's chance goes as X! (N - size)! / ((X - hits)! N!). Returns whether there was room.
    """
    cdef double top = model.weight.found + 1
    cdef int j
    if model.factor or model.weight.count + 2 * checks.count > MAX_SEARCHERS + 1:
        return False
    for j in range(checks.count):
        if checks.each[j].shrinks:
            return False
    for j in range(checks.count):
        add_ratio(&model.weight, wide(1), wide(1 - checks.each[j].hits))
        add_ratio(&model.weight, wide(top - checks.each[j].size), wide(top))
    return True


cdef void move_mode(Model* model) noexcept nogil:
    """Bracket the mode by strides that grow, and halve the bracket until it is about a width across."""
    cdef double below = model.low, above = lesser(model.high, SETTLED ** 3), rise = INFINITY, fall = INFINITY, slope
    cdef double x = lesser(model.mode, above - 1), stride = floor(lesser(model.width, x + 1)) + 1
    for _ in range(MOST_MOVES):
        slope = log_own_step(model, x)
        if slope > 0:
            below, rise = x + 1, slope
        else:
            above, fall = x, -slope
        if (above - below) * greater(rise, fall) < 2 or above - below <= x / SETTLED:
            break
        x, stride = x + stride if slope > 0 else x - stride, 4 * stride
        if not below <= x < above or rise + fall < INFINITY:
            x = greater(floor(sqrt(below + 1) * sqrt(above)) - 1, below)
    model.mode = floor(below + (above - below) / 2)
    if model.noise == 0:
        model.width = 1 / sqrt(curvature(&model.weight, model.mode))
    elif 0 < rise + fall < INFINITY:
        model.width = sqrt((above - below + 1) / (rise + fall))
    else:
        model.width = 1 / lesser(rise, fall)


cdef void set_likelihood(
    Model* model, int searchers, const double* sizes, double found, const double* alphas, const double* betas
) noexcept nogil:
    """N! / X! times, for each searcher, Gamma(N - size + beta) / Gamma(N + alpha + beta); a flat prior."""
    cdef Wide[MAX_SEARCHERS + 1] tops, bottoms
    cdef Wide repeats = wide(-found)
    cdef double skill = 0
    cdef bint plain = searchers == 2 and is_plain(alphas[0], betas[0]) and is_plain(alphas[1], betas[1])
    cdef int j
    tops[0], bottoms[0] = wide(found + 1), wide(1)
    if plain:
        # Whole numbers add exactly, and their order needs no branch.
        tops[2] = tops[0]
        tops[0], tops[1] = wide(found + 1 - greater(sizes[0], sizes[1])), wide(found + 1 - lesser(sizes[0], sizes[1]))
        bottoms[1] = wide(found + 1 + lesser(alphas[0], alphas[1]))
        bottoms[2] = wide(found + 1 + greater(alphas[0], alphas[1]))
        repeats, skill = wide(sizes[0] + sizes[1] - found), alphas[0] + alphas[1]
    else:
        for j in range(searchers):
            insert(tops, j + 1, exact_sum(found - sizes[j], betas[j]))
            insert(bottoms, j + 1, wide_add(exact_sum(found, betas[j]), wide(alphas[j])))
            repeats = wide_add(repeats, wide(sizes[j]))
            skill += alphas[j]
    # Pairing the gamma functions in order keeps each ratio as flat as it can be, so least cancels.
    clear(&model.weight, found)
    for j in range(searchers + 1):
        add_ratio(&model.weight, tops[j], bottoms[j])

    model.decay = repeats.high + skill
    without_prior(model, NULL)
    if plain and model.decay > 0:
        # Where the ratio of successive terms crosses 1.
        model.mode = floor((found - sizes[0]) * (found - sizes[1]) / model.decay)
    else:
        model.mode = find_mode(model, SETTLED * bottoms[searchers].high ** 2 + SETTLED)
    model.width = 1 / sqrt(curvature(&model.weight, model.mode))


cdef Wide escapes_of(int passes, const double* catches) noexcept nogil:
    """How many times in all the items that were caught had slipped through an earlier pass."""
    cdef Wide escapes = wide(0)
    cdef int j
    for j in range(passes):
        escapes = wide_add(escapes, exact_product(j, catches[j]))
    return escapes


cdef void set_removals(Model* model, int passes, const double* catches, double found) noexcept nogil:
    """N! / X! times the beta function of the captures and the escapes, each plus 1 (Carle and Strub, 1978).

    With k passes there are k X + c escapes. By Gauss's multiplication formula, Gamma(k X + u) is a power of k
    times the product of Gamma(X + (u + j) / k) over j below k, and the powers cancel.
    """
    cdef Wide[MAX_SEARCHERS + 1] tops, bottoms
    cdef Wide escapes = escapes_of(passes, catches), k = wide(passes)
    cdef int j
    tops[0], bottoms[0] = wide(found + 1), wide(1)
    for j in range(passes):
        insert(tops, j + 1, wide_divide(wide_add(escapes, wide(j + 1)), k))
        insert(bottoms, j + 1, wide_divide(wide_add(escapes, wide(found + j + 2)), k))
    clear(&model.weight, found)
    for j in range(passes + 1):
        add_ratio(&model.weight, tops[j], bottoms[j])
    model.decay = 1
    without_prior(model, NULL)
    model.mode = find_mode(model, SETTLED * (found + 1) ** 2)
    model.width = 1 / sqrt(curvature(&model.weight, model.mode))


cdef double find_mode(const Model* model, double far) noexcept nogil:
    """Newton's method in log X, inside a bracket. A tenth of the width is near enough."""
    cdef double below = 0, above = far, x = model.weight.found + 1, slope, bend, proposed
    if log_step(&model.weight, 0) <= 0:
        return 0
    if model.decay == 0:
        return far
    for _ in range(MOST_MODE_STEPS):
        slope, bend = log_step(&model.weight, x), curvature(&model.weight, x)
        if slope > 0:
            below = x
        else:
            above = x
        if above - below < 1 or slope * slope < 0.01 * bend:
            break
        proposed = (x + 1) * exp(lesser(slope / (bend * (x + 1)), 8)) - 1
        x = proposed if below < proposed < above else sqrt((below + 1) * (above + 1)) - 1
    return floor(x + 0.5)


cdef void restrict(Model* model, double low, double high) noexcept nogil:
    """Confine the total, N, to the whole numbers from `low` to `high`."""
    restrict_missed(model, low - model.weight.found, high - model.weight.found)


cdef inline void restrict_missed(Model* model, double low, double high) noexcept nogil:
    model.low, model.high = greater(low, model.low), lesser(high, model.high)
    model.mode = greater(lesser(model.mode, model.high), model.low)


cdef double tail_exponent(const Model* model) noexcept nogil:
    """The weight falls as X to minus this, so the moment of order p exists if it exceeds p + 1."""
    if model.high < INFINITY or model.far.bend > 0:
        return INFINITY
    return model.decay + model.far.exponent - model.tilt


cdef inline double visit_ceiling(const Model* model, bint unvisited, double surveyed) noexcept nogil:
    return greater(surveyed, model.prior_peak) if unvisited or model.survey_missed else surveyed


cdef TailBound left_tail(const Model* model, Edge edge) noexcept nogil:
    """Left of its mode the likelihood is log-concave, so it falls at least as fast as at the edge."""
    cdef double log_gain = model.gain if model.peak < edge.x else 0, length = edge.x - model.low + 1
    if edge.x > model.mode:
        return TailBound(INFINITY, length)
    if model.samples != NULL:
        log_gain = ceiling_below(model.samples, edge.x + model.origin)
        log_gain = visit_ceiling(model, edge.x > model.visit_low, log_gain)
    if model.tilt < 0:
        log_gain -= model.tilt * log((edge.x + model.tilt_offset) / (model.low + model.tilt_offset))
    elif model.tilt == 0 and edge.rate > 0:
        length = lesser(length, 1 + 1 / edge.rate)
    return TailBound(log_gain, length)


cdef TailBound right_tail(const Model* model, Edge edge, int order) noexcept nogil:
    """Right of the mode, the weight's exponent stays above the lesser of its present and final values."""
    cdef double span = model.high - edge.x + 1, log_gain = 0, exponent = model.decay - model.tilt
    if edge.x < model.mode:
        return TailBound(INFINITY, edge.x + 1)
    if model.peak > edge.x:
        log_gain = model.gain
    elif model.samples == NULL:
        exponent = INFINITY if model.far.bend > 0 else exponent + model.far.exponent
    # A tilt about the total has yet to reach its full exponent.
    exponent = lesser(edge.rate * edge.x - fabs(model.tilt), exponent) - order - 1
    if model.samples != NULL:
        log_gain = ceiling_above(model.samples, edge.x + model.origin, exponent - 1 if exponent < 1 else exponent)
        log_gain = visit_ceiling(model, edge.x < model.visit_high, log_gain)
        if exponent < 1 and edge.x < model.visit_high:
            log_gain = INFINITY
        exponent = greater(exponent, 1)
    elif not exponent > 0:
        return TailBound(INFINITY, edge.x + 1)
    return TailBound(log_gain, lesser((edge.x + 1) / exponent, span))
