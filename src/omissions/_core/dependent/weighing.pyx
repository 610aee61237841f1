"""Evaluates a row's prior and checks at the nodes of a panel, and bounds them beyond it."""

from libc.math cimport INFINITY, M_LN2, NAN, ceil, exp, fabs, floor, ilogb, log1p
from libc.string cimport memcmp, memcpy

from ..checks.likelihood cimport checks_ceiling, load_checks, log_checks
from ..summed.fit_error cimport fit_error
from ..summed.priors cimport prior_alone
from ..summed.samples cimport FAR_LEVEL, VISIT, sample_run, scan
from ..summed.weight cimport log_weight
from ..vector.native cimport Weight, greater, lesser
from ..vector.simd cimport kernels
from .blocks cimport NODES

# A peak may lie between two whole numbers, and the almost flat prior and its inverse vary by a factor of 2.
cdef double SLACK = 1.5
# If the log weight drops by more than this from the highest node to the next, the nodes may have missed a peak.
cdef double STEEPEST_DROP = 1.5
# The widest gap between nodes, as a share of half the panel.
cdef double WIDEST_GAP = 0.19
# Logs that are larger than this have lost too many digits.
cdef double LARGEST_LOG = 1e5
# A prior's fit may be out by no more than this.
cdef double FIT_TOLERANCE = 1e-9


cdef int load_weighing(Weighing* weighing, double found, const double* columns, double mode) except -1 nogil:
    """The columns are the prior's parameters and then the checks'. Returns whether anything is in the support."""
    cdef const Weight* named = &weighing.named.weight
    cdef double least = 0, most = INFINITY
    weighing.found, weighing.has_recall = found, False
    if not load_checks(&weighing.checks, weighing.checks.count, columns + <int>PARAMETERS, found):
        return False
    if weighing.family != NULL:
        if memcmp(columns, weighing.parameters, sizeof(weighing.parameters)) != 0:
            memcpy(weighing.parameters, columns, sizeof(weighing.parameters))
            prior_alone(&weighing.named, weighing.family, columns)
            weighing.has_named_logs = named.count or named.exponent or named.precision or named.has_factorial
            weighing.has_named_logs |= named.rate.high != 1 or named.rate.low != 0
        least, most = weighing.named.low, weighing.named.high
    elif weighing.samples != NULL:
        least, most, weighing.origin = ceil(columns[0]), floor(columns[1]), found - columns[2]
    weighing.low = greater(weighing.checks.low, least - found)
    weighing.high = lesser(weighing.checks.high, most - found)
    if weighing.low > weighing.high:
        return False
    if weighing.samples != NULL:
        visit(weighing, mode)
    weighing.reference = 0
    weighing.reference = log_ceiling(weighing, weighing.low, weighing.high) - SLACK
    return True


cdef int visit(Weighing* weighing, double mode) except -1 nogil:
    """Compare a callable prior with its fit at every number round the mode, unless it is known to be smooth."""
    cdef Samples* samples = weighing.samples
    cdef double first = greater(lesser(floor(mode) - VISIT // 2, weighing.high - VISIT), weighing.low) + weighing.origin
    if samples.exhaustive:
        weighing.visit, weighing.rough_peak = Visit(-INFINITY, INFINITY, -INFINITY, INFINITY), samples.log_peak
    elif samples.is_smooth:
        weighing.visit = Visit(-INFINITY, INFINITY, INFINITY, -INFINITY)
    else:
        scan(samples, first)
        weighing.visit = Visit(first, first + VISIT, samples.scan.first_rough, samples.scan.last_rough)
        weighing.rough_peak = samples.scan.highest
    return 0


cdef bint is_bounded(const Weighing* weighing) noexcept nogil:
    """Whether `log_ceiling` holds and can be relied on. It does not if the prior rises for ever."""
    if weighing.family != NULL and weighing.named.weight.exponent < 0:
        return False
    if weighing.samples != NULL and weighing.high == INFINITY and weighing.samples.far.exponent < 0:
        return False
    return fabs(weighing.reference) < LARGEST_LOG


cdef inline double named_ceiling(const Weighing* weighing, double first, double last) noexcept nogil:
    cdef const Weight* named = &weighing.named.weight
    if not weighing.has_named_logs:
        return 0
    cdef double total = greater(lesser(named.anchor, weighing.found + last), weighing.found + first)
    return 0 if total == named.anchor else log_weight(named, total)


cdef double sampled_ceiling(const Weighing* weighing, double first, double last) noexcept nogil:
    cdef double low = first + weighing.origin, high = last + weighing.origin, highest = -INFINITY
    cdef int octave, start = min(ilogb(low + 1), <int>FAR_LEVEL)
    if high == INFINITY:
        highest = weighing.samples.highest_from[start]
    else:
        for octave in range(start, min(ilogb(high + 1), <int>FAR_LEVEL) + 1):
            highest = greater(highest, weighing.samples.ceilings[octave])
    if low <= weighing.visit.last_rough and high >= weighing.visit.first_rough:
        return weighing.rough_peak if weighing.samples.exhaustive else greater(highest, weighing.rough_peak)
    return highest


cdef double log_ceiling(const Weighing* weighing, double first, double last) noexcept nogil:
    """A bound on the log weight from `first` to `last`, which lie in the support."""
    cdef double total = named_ceiling(weighing, first, last) + (SLACK - weighing.reference)
    if weighing.checks.count:
        total += checks_ceiling(&weighing.checks, first, last)
    return total + sampled_ceiling(weighing, first, last) if weighing.samples != NULL else total


cdef double least_fall(const Weighing* weighing, double x) noexcept nogil:
    """The weight falls by at least this power beyond 2 x, as checks and named priors are log-concave in log x."""
    cdef double far = lesser(2 * x, weighing.high)
    cdef double fall = named_ceiling(weighing, x, INFINITY) - named_ceiling(weighing, far, INFINITY)
    fall += checks_ceiling(&weighing.checks, x, INFINITY) - checks_ceiling(&weighing.checks, far, INFINITY)
    return fall / M_LN2


cdef double log_weight_at(const Weighing* weighing, double x) noexcept nogil:
    """Without a callable prior's own log, which Python has to hand in one batch."""
    cdef double total = log_checks(&weighing.checks, x) - weighing.reference
    if weighing.has_named_logs:
        total += log_weight(&weighing.named.weight, weighing.found + x)
    return total + log1p(1 / (weighing.found + x + 1)) if weighing.divides_almost_flat else total


cdef int sample(Weighing* weighing, const Span* span, const double* x, double* logs) except -1 nogil:
    """Returns whether the callable prior can be read at these nodes."""
    cdef Samples* samples = weighing.samples
    cdef int i, count = <int>lesser(span.last - span.first + 1, NODES)
    if span.half == 0:
        sample_run(samples, span.first + weighing.origin, count, logs)
        for i in range(count, NODES):
            logs[i] = logs[count - 1]
        return True
    if samples.cells == NULL:
        return False
    cdef double spread = (span.last - span.first) / (span.last + weighing.origin), step = WIDEST_GAP * span.half
    cdef double first = span.first - 0.5, last = span.last + 0.5
    if not fit_error(samples, &weighing.visit, weighing.origin, first, last, step, spread) < FIT_TOLERANCE:
        return False
    kernels.fitted_logs(samples.cells, x, weighing.origin, NODES, logs)
    return True


cdef double log_weights(Weighing* weighing, const Span* span, const double* x, double* logs) except? -1 nogil:
    """Returns the highest, or NaN if they cannot be had."""
    cdef const Weight* named = &weighing.named.weight
    cdef double[NODES] totals, offsets, sizes
    cdef int i
    if weighing.samples != NULL:
        if not sample(weighing, span, x, logs):
            return NAN
    elif weighing.has_named_logs:
        for i in range(NODES):
            totals[i], offsets[i] = x[i] + weighing.found, x[i] + (weighing.found - named.anchor)
        kernels.log_weights(named, totals, offsets, NODES, logs, sizes)
    else:
        for i in range(NODES):
            logs[i] = 0
    for i in range(weighing.checks.count):
        weighing.kernels.add_check(&weighing.checks.each[i], x, span.half == 0, logs)
    return kernels.highest(logs, NODES)


cdef double drop_from(const double* logs, double highest) noexcept nogil:
    """A smooth function rises above its highest sample by less than the drop to the next."""
    cdef int i = 0
    while i < NODES - 1 and logs[i] != highest:
        i += 1
    return highest - lesser(logs[max(i - 1, 0)], logs[min(i + 1, <int>NODES - 1)])


cdef double weigh(
    Weighing* weighing, const Span* span, const double* x, double* values, bint* is_resolved
) except -1 nogil:
    """Multiply the values at the nodes `x` by the weight, and return a bound on the weight in the span.

    If the nodes do not resolve the weight, the values are left as they are.
    """
    cdef double[NODES] logs
    cdef double top = 1, found = weighing.found, drop = 0
    cdef int i
    is_resolved[0] = True
    if weighing.samples != NULL or weighing.has_named_logs or weighing.checks.count:
        top = log_weights(weighing, span, x, logs)
        if span.half:
            drop = drop_from(logs, top)
        if not (drop <= STEEPEST_DROP and top < INFINITY):
            is_resolved[0] = False
            top += drop + (M_LN2 - weighing.reference)
            return exp(lesser(top, log_ceiling(weighing, span.first, span.last)))
        kernels.weigh(logs, weighing.reference, values, NODES, values)
        top = exp(top + drop - weighing.reference)
    if weighing.divides_almost_flat:
        weighing.kernels.lift(x, found + 1, values)
        top += top / (found + 1 + span.first)
    if weighing.has_recall:
        for i in range(NODES):
            values[i] *= found / (found + x[i])
        top *= found / (found + span.first)
    return top
