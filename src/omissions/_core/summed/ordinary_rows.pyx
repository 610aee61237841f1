"""The mean and variance of an ordinary posterior, in a few dozen terms.

A narrow one is summed term by term. A wide, smooth one equals an integral, for which the trapezoid
rule in log X converges exponentially. Each method checks itself, and declines what it cannot finish.
"""

from libc.math cimport INFINITY, ceil, exp, fabs, floor, isnan, log, sqrt
from libc.string cimport memset

from .fit_error cimport Visit, fit_error, visit_of
from .model cimport Edge, left_tail, right_tail, tail_exponent
from ..vector.native cimport FIRST_FITTED_OCTAVE, LANES, MOST_TERMS_AT_ONCE, greater, lesser
from .samples cimport sample_run
from .settling cimport (
    COARSE_ACCEPTED, FINER, Sums, coarse_error, fine_error, is_negligible, likely_terms, moments_from,
    steps_per_spread,
)
from ..vector.simd cimport kernels
from .weight cimport anchor_at, anchor_powers, has_gentle_powers

cdef enum:
    MOST_TERMS = 4096
    GRID = MOST_CURVE_NODES  # the mode's node stands at GRID_CENTRE
    GRID_CENTRE = 128

# Up to this mode the walk is the quicker. Up to the second it cannot overflow, since pmf(0) >= exp(-mean).
cdef double WALK_FIRST = 120, WALK_LIMIT = 500
# A prior that can gain more than this, in logs, may move the mass where these methods do not look.
cdef double MOST_GAIN = 100
# The sum and the integral part company near X = 0.
cdef double LEAST_NODE = 12
# Terms of this size round to 6e-14, which averages out over the nodes.
cdef double PLAIN_BELOW = 512
# A tail that falls more slowly than this takes too many terms.
cdef double LEAST_EXPONENT = 4.5
# Below the first a term nears underflow. So may the terms of a sum that is the second below its height, in logs.
cdef double SMALLEST_CARRY = 1e-280, DEEPEST_SUM = 600
# A grid first reaches as many SDs as a normal curve needs. The left tail is the lighter, and the right the heavier,
# the wider the posterior; those factors were fitted on simulated wildlife surveys, and a poor one only costs time.
cdef double NORMAL_REACH = 8.4, LIGHTER_LEFT = 6, LIGHTEST_AT = 0.4, HEAVIER_RIGHT = 10, HEAVIEST_RIGHT = 60
# The mass alone, to the tolerance of a quantile, needs this share of that reach.
cdef double REACH_FOR_MASS = 0.8


cdef int ordinary_moments(Model* model, bint with_reciprocal, Moments* moments) except -1 nogil:
    """Returns whether either method succeeded."""
    if not is_ordinary(model) or tail_exponent(model) < LEAST_EXPONENT:
        return False
    if prefers_grid(model) and trapezoid(model, with_reciprocal, moments):
        return True
    return may_walk(model) and walked_moments(model, with_reciprocal, moments)


cdef bint is_ordinary(const Model* model) noexcept nogil:
    return model.noise == 0 and model.gain < MOST_GAIN


cdef bint prefers_grid(const Model* model) noexcept nogil:
    return model.mode - model.low > WALK_FIRST and (model.samples == NULL or model.samples.cells != NULL)


cdef bint may_walk(const Model* model) noexcept nogil:
    return model.mode - model.low <= WALK_LIMIT and model.mode < 1e15


cdef inline Sums as_sums(const double* sums) noexcept nogil:
    return Sums(sums[0], sums[1], sums[2])


cdef inline bint negligible(const double* sums, double centre, double x, double mass, double length) noexcept nogil:
    return is_negligible(as_sums(sums), centre, x, mass, length)


cdef bint finish(const double* sums, double centre, double roundings, double error, Moments* moments) noexcept nogil:
    """`moments` holds the sum of weight / N on entry."""
    cdef double reciprocal = moments.reciprocal / sums[0]
    cdef Moments result = moments_from(as_sums(sums), centre, roundings, error)
    if result.error < INFINITY:
        moments[0] = Moments(result.mean, result.variance, reciprocal, result.error)
    return result.error < INFINITY


cdef void start_walk(Model* model, Walk* walk, bint with_reciprocal) noexcept nogil:
    cdef Terms* terms = &walk.terms
    memset(terms, 0, sizeof(Terms))
    terms.next, terms.high, terms.carry = model.low, model.high, 1
    terms.height, terms.with_reciprocal = model.prior_peak, with_reciprocal
    anchor_powers(&model.weight, model.mode)
    terms.has_gentle_powers = has_gentle_powers(&model.weight, model.low)
    walk.done, walk.most = 0, MOST_TERMS if model.samples == NULL else MOST_SAMPLED_TERMS


cdef int walk_on(Model* model, Walk* walk, double wanted) except -1 nogil:
    """Add about so many terms. Returns whether any that follow would still be in range."""
    cdef double[MOST_TERMS_AT_ONCE] logs
    cdef Terms* terms = &walk.terms
    cdef double left = model.high - terms.next + 1, highest
    cdef int n = max(<int>lesser(lesser(wanted, left), MOST_TERMS_AT_ONCE) + LANES - 1, 2 * LANES) // LANES * LANES
    if model.samples != NULL:
        sample_run(model.samples, terms.next + model.origin, n, logs)
        highest = kernels.highest(logs, <int>lesser(left, n)) if walk.done == 0 else -INFINITY
        if highest > -INFINITY:
            terms.height = highest  # the peak depends on the other rows, and so would the rounding
    kernels.add_terms(&model.weight, n, NULL if model.samples == NULL else &logs[0], terms)
    walk.done += n
    model.work += n
    return terms.next > model.high or terms.carry > SMALLEST_CARRY


cdef double beyond_walk(const Model* model, const Walk* walk, int order, TailBound* tail) noexcept nogil:
    """A bound on the mass still to come. `tail` says how far it reaches."""
    cdef const Terms* terms = &walk.terms
    cdef double bounded = terms.last
    if not terms.ratio < 1:
        return INFINITY
    tail[0] = right_tail(model, Edge(terms.next - 1, 0, 1 - terms.ratio), order)
    if model.samples != NULL:
        bounded, tail.log_gain = terms.carry / terms.ratio, tail.log_gain - terms.height
    if tail.log_gain != 0:
        bounded = greater(bounded, SMALLEST_CARRY) * exp(tail.log_gain)
    return bounded * tail.length


cdef double walk_roundings(const Model* model, const Walk* walk) noexcept nogil:
    if model.samples == NULL:
        return 4 * walk.terms.size + walk.done
    if not walk.terms.sums[0] > exp(model.mode - model.low - DEEPEST_SUM):
        return INFINITY  # the prior is so far below its height that weights may have underflowed
    return fabs(walk.terms.height) + MOST_GAIN + walk.done


cdef int walked_moments(Model* model, bint with_reciprocal, Moments* moments) except -1 nogil:
    cdef double wanted = likely_terms(model.mode - model.low, model.weight.found + model.low, model.decay), x, mass
    cdef Walk walk
    cdef const Terms* terms = &walk.terms
    cdef TailBound tail = TailBound(0, 0)
    start_walk(model, &walk, with_reciprocal)
    while walk.done < walk.most and walk_on(model, &walk, wanted):
        x, wanted = terms.next - 1, walk.done // 2
        if terms.next <= model.high:
            if not negligible(terms.sums, model.mode, x, terms.last, 0):
                continue
            mass = beyond_walk(model, &walk, 2, &tail)
            if not negligible(terms.sums, model.mode, x, mass, tail.length):
                continue
        moments.reciprocal = terms.sums[3]
        return finish(terms.sums, model.mode, walk_roundings(model, &walk), 0, moments)
    return False


cdef bint start_grid(Model* model, Grid* grid, double extra_steps) noexcept nogil:
    """Plan a grid with so many more steps to an SD than the moments need. Returns whether one could serve."""
    grid.spread = model.width / model.mode
    if not grid.spread < 1:
        return False
    anchor_at(&model.weight, model.mode, 8 * model.width)
    model.weight.plain_below = PLAIN_BELOW
    grid.centre, grid.step = model.mode, grid.spread / (steps_per_spread(grid.spread) + extra_steps)
    grid.height = grid.mass_tolerance = 0
    if model.samples != NULL:
        kernels.fitted_logs(model.samples.cells, &grid.centre, model.weight.found, 1, &grid.height)
    return True


cdef void add_nodes(Model* model, Grid* grid, int first, int n) noexcept nogil:
    cdef int i
    kernels.log_grid(grid.centre, first - GRID_CENTRE, grid.step, n, grid.x + first, grid.t + first)
    kernels.log_weights(&model.weight, grid.x + first, grid.t + first, n, grid.logs + first, grid.sizes + first)
    if model.samples == NULL:
        kernels.weigh(grid.logs + first, 0, grid.x + first, n, grid.weights + first)
    else:
        kernels.fitted_logs(model.samples.cells, grid.x + first, model.weight.found, n, grid.weights + first)
        for i in range(first, first + n):
            grid.weights[i] = (grid.weights[i] - grid.height) + grid.logs[i]
            grid.sizes[i] += fabs(grid.weights[i] - grid.logs[i])
        kernels.weigh(grid.weights + first, 0, grid.x + first, n, grid.weights + first)
    kernels.add_moments(grid.weights + first, grid.t + first, n, 2, grid.sums)
    grid.first, grid.stop = min(grid.first, first), max(grid.stop, first + n)
    model.work += n * model.weight.count


cdef bint edge_is_negligible(const Model* model, const Grid* grid, int outer, int inner) noexcept nogil:
    cdef double x = grid.x[outer], rate = (grid.logs[inner] - grid.logs[outer]) / fabs(grid.t[inner] - grid.t[outer])
    cdef TailBound tail
    if outer > inner:
        tail = right_tail(model, Edge(x, 0, rate * grid.x[inner] / x), 0 if grid.mass_tolerance else 2)
    else:
        tail = left_tail(model, Edge(x, 0, rate))
    cdef double weight = grid.weights[outer] / x
    if tail.log_gain != 0 or model.samples != NULL:
        weight = exp(grid.logs[outer] + (tail.log_gain - grid.height))
    if grid.mass_tolerance:
        return weight * tail.length / grid.step <= grid.mass_tolerance * grid.sums[0]
    return negligible(grid.sums, grid.centre, x, weight * tail.length / grid.step, tail.length)


cdef bint cover(Model* model, Grid* grid) noexcept nogil:
    """Add nodes until both ends are negligible."""
    cdef double spread = grid.spread, steps = spread / grid.step * (REACH_FOR_MASS if grid.mass_tolerance else 1)
    cdef double unfitted = 0 if model.samples == NULL else (1 << FIRST_FITTED_OCTAVE) + 1 - model.weight.found
    cdef double below = log(greater(greater(model.low, LEAST_NODE), unfitted) / grid.centre) / grid.step
    cdef double above = log(model.high / grid.centre) / grid.step if model.high < 1e100 else GRID
    cdef int least = GRID_CENTRE + <int>ceil(greater(below, -GRID_CENTRE))
    cdef int limit = GRID_CENTRE + <int>floor(lesser(above + 1, GRID - GRID_CENTRE))
    cdef double left = NORMAL_REACH - LIGHTER_LEFT * lesser(spread, LIGHTEST_AT)
    cdef double right = NORMAL_REACH + spread * (HEAVIER_RIGHT + HEAVIEST_RIGHT * spread)
    cdef int first = max(GRID_CENTRE - <int>(steps * left + 1), least)
    cdef int n = GRID_CENTRE - first + <int>(steps * right + 1)
    n = min(n + LANES - 1, limit - first) // LANES * LANES
    if n <= 0:
        return False
    grid.first, grid.stop = first, first
    grid.sums[0] = grid.sums[1] = grid.sums[2] = 0
    add_nodes(model, grid, first, n)
    while not edge_is_negligible(model, grid, grid.first, grid.first + 1):
        if grid.first - LANES < least or isnan(grid.sums[0]):
            return False
        add_nodes(model, grid, grid.first - LANES, LANES)
    while not edge_is_negligible(model, grid, grid.stop - 1, grid.stop - 2):
        if grid.stop + LANES > limit or isnan(grid.sums[0]):
            return False
        add_nodes(model, grid, grid.stop, LANES)
    return True


cdef double error_of_fit(const Model* model, const Grid* grid) noexcept nogil:
    cdef Visit visit = visit_of(model)
    cdef double found = model.weight.found, shift = grid.sums[1] / grid.sums[0]
    cdef double spread = sqrt(grid.sums[2] / grid.sums[0] - shift * shift) / (grid.centre + shift + found)
    return fit_error(model.samples, &visit, found, grid.x[grid.first], grid.x[grid.stop - 1], grid.step, spread)


cdef bint trapezoid(Model* model, bint with_reciprocal, Moments* moments) noexcept nogil:
    cdef Grid grid
    cdef double[3] alternating
    cdef double coarse, error, noise, reciprocal = 0
    cdef int i, n, first
    if not start_grid(model, &grid, 0):
        return False
    for _ in range(3):
        if not cover(model, &grid):
            return False
        first, n, noise = grid.first, grid.stop - grid.first, 0
        if with_reciprocal:
            reciprocal = kernels.sum_quotients(grid.weights + first, grid.x + first, model.weight.found, n)
        for i in range(first, grid.stop, 2):
            noise += grid.weights[i] * grid.sizes[i]
            grid.weights[i] = -grid.weights[i]
        # The rule of twice the step differs from this one by the alternating sum.
        alternating[0] = alternating[1] = alternating[2] = 0
        kernels.add_moments(grid.weights + first, grid.t + first, n, 2, alternating)
        coarse = coarse_error(as_sums(grid.sums), as_sums(alternating))
        if coarse < COARSE_ACCEPTED:
            moments.reciprocal = reciprocal
            error = fine_error(coarse) + (0 if model.samples == NULL else error_of_fit(model, &grid))
            return finish(grid.sums, grid.centre, 16 * noise / grid.sums[0] + n, error, moments)
        grid.step /= FINER
    return False
