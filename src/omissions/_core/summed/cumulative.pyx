"""The cdf, sf and quantiles of a summed posterior.

One mesh of the whole posterior serves its bulk. A tail too small for that mesh's error gets its own.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, exp, floor, log
from libc.stdlib cimport free, realloc

from . cimport mesh as meshes
from .heavy_tail cimport FAR, log_far_moment
from .gram cimport SeriesPoint, evaluate as evaluate_series, fit
from ..vector.native cimport greater, lesser
from .panel cimport Panel, evaluate
from ..common.quantile_search cimport Discrete, end_quantile, settle

cdef enum:
    MOST_STEPS = 80  # halving alone crosses any panel, to the last bit, in fewer

# A tail under this share of the mass is summed afresh, unless its relative error is under the second.
cdef double SMALL_TAIL = 0.01, TRUSTED = 5e-12
# The same for a likelihood with a factor or checks, as a multiple of its noise.
cdef double TRUSTED_NOISES = 500


# The mass up to and beyond a point, with their errors, and at the point.
cdef struct Split:
    double left, right, left_error, right_error, term


cdef int prepare(Cumulative* cumulative, Model* model) except -1 nogil:
    """Sum the posterior, which must be proper. Its mass may turn out to be 0."""
    cdef Mesh* mesh = &cumulative.whole
    cdef int i
    meshes.build(mesh, model, model.low, model.high, 0, True)
    cdef Flanks* flanks = <Flanks*>realloc(cumulative.flanks, mesh.count * sizeof(Flanks))
    if flanks == NULL:
        with gil:
            raise MemoryError
    cumulative.model, cumulative.flanks, cumulative.opened = model, flanks, -1
    cdef double mass = 0, error = mesh.left_tail_mass
    for i in range(mesh.count):
        flanks[i].before, flanks[i].before_error = mass, error
        mass, error = mass + mesh.panels[i].mass, error + mesh.panels[i].mass_error
    mass, error = mesh.far[0], mesh.right_tail_mass
    for i in range(mesh.count - 1, -1, -1):
        flanks[i].after, flanks[i].after_error = mass, error
        mass, error = mass + mesh.panels[i].mass, error + mesh.panels[i].mass_error
    return 0


cdef void release(Cumulative* cumulative) noexcept nogil:
    meshes.release(&cumulative.whole)
    meshes.release(&cumulative.tail)
    free(cumulative.flanks)


cdef double log_total(const Cumulative* cumulative) noexcept nogil:
    return cumulative.whole.top + log(cumulative.whole.moments[0])


cdef double log_share(const Cumulative* cumulative, const Mesh* mesh) noexcept nogil:
    """The log of another mesh's mass over the whole. The tops may be huge, and so are subtracted first."""
    return (mesh.top - cumulative.whole.top) + (log(mesh.moments[0]) - log(cumulative.whole.moments[0]))


cdef int open_panel(Cumulative* cumulative, int index) except -1 nogil:
    cdef Panel* panel = &cumulative.whole.panels[index]
    cdef const double* values = cumulative.whole.nodes.values
    cdef double up_to = 0, beyond = 0
    cdef int i, count = <int>lesser(panel.length, LONGEST_EXACT)
    if index == cumulative.opened:
        return 0
    evaluate(cumulative.model, panel, cumulative.whole.nodes)
    if panel.exact:
        for i in range(count):
            up_to += values[i]
            cumulative.up_to[i], cumulative.beyond[count - 1 - i] = up_to, beyond
            beyond += values[count - 1 - i]
    else:
        fit(&cumulative.series, panel.length, values)
    cumulative.opened = index
    return 0


cdef Split split_at(const Cumulative* cumulative, double offset) noexcept nogil:
    """At an offset into the open panel."""
    cdef const Panel* panel = &cumulative.whole.panels[cumulative.opened]
    cdef const Flanks* flanks = &cumulative.flanks[cumulative.opened]
    cdef double left, right, term, error = 0
    cdef SeriesPoint point
    cdef int i
    if panel.exact:
        i = <int>offset
        left, right = cumulative.up_to[i], cumulative.beyond[i]
        term = left - (cumulative.up_to[i - 1] if i else 0)
    else:
        point = evaluate_series(&cumulative.series, offset)
        left, term = greater(point.total, 0), point.value
        right = greater(panel.sums[0] - left, 0) if offset + 1 < panel.length else 0
        error = panel.mass_error + 8 * DBL_EPSILON * panel.mass
    return Split(
        flanks.before + panel.unit * left, flanks.after + panel.unit * right,
        flanks.before_error + error, flanks.after_error + error, panel.unit * term,
    )


cdef int tails_at(void* context, double x, Tails* tails) except -1 nogil:
    cdef Cumulative* cumulative = <Cumulative*>context
    cdef Model* model = cumulative.model
    cdef const Mesh* mesh = &cumulative.whole
    cdef const Panel* last = &mesh.panels[mesh.count - 1]
    cdef double position = x + model.origin, total = mesh.moments[0], small
    cdef int low = 0, high = mesh.count, middle
    cdef Split split
    if x < model.low or x >= model.high:
        tails.cdf, tails.sf = x >= model.high, x < model.high
        return 0
    if position < mesh.panels[0].start:
        split = Split(0, total, INFINITY, 0, 0)
    elif position - last.start >= last.length:
        split = Split(total, 0, 0, INFINITY, 0)
    else:
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if mesh.panels[middle].start <= position else (low, middle)
        open_panel(cumulative, low)
        split = split_at(cumulative, position - mesh.panels[low].start)

    cdef bint on_left = split.left < split.right
    small = lesser(split.left, split.right)
    cdef double trusted = greater(TRUSTED, TRUSTED_NOISES * model.noise)
    if small > SMALL_TAIL * total or (split.left_error if on_left else split.right_error) <= trusted * small:
        tails.cdf, tails.sf = split.left / (split.left + split.right), split.right / (split.left + split.right)
        return 0
    if x >= FAR:
        small = log_far_moment(model, x, 0) - log_total(cumulative)
    else:
        meshes.build(&cumulative.tail, model, model.low if on_left else x + 1, x if on_left else model.high, 0, False)
        small = log_share(cumulative, &cumulative.tail)
        if small > -700:
            cumulative.error = greater(cumulative.error, cumulative.tail.error)
    small = lesser(exp(small), 1)
    tails.cdf, tails.sf = (small, 1 - small) if on_left else (1 - small, small)
    return 0


cdef inline double shortfall(Split split, double goal) noexcept nogil:
    """The mass still to pass. A positive goal is a mass on the left, a negative one on the right."""
    return goal - split.left if goal > 0 else goal + split.right


cdef double quantile(Cumulative* cumulative, double q, bint upper) except? -2 nogil:
    cdef const Mesh* mesh = &cumulative.whole
    cdef Discrete discrete = Discrete(tails_at, cumulative, cumulative.model.low, cumulative.model.high)
    cdef double x, tail = lesser(q, 1 - q) * mesh.moments[0], margin = 4 * TRUSTED * tail
    if end_quantile(&discrete, q, upper, &x):
        return x
    cdef double goal = -tail if (q > 0.5) != upper else tail
    if q > 0.5:
        margin += 2 * DBL_EPSILON * mesh.moments[0]

    # Aim short by the margin, so that a near tie is met from the left.
    cdef int low = -1, high = mesh.count - 1, middle
    cdef const Flanks* flanks
    while high - low > 1:
        middle = (low + high) // 2
        flanks = &cumulative.flanks[middle]
        if shortfall(Split(flanks.before + mesh.panels[middle].mass, flanks.after, 0, 0, 0), goal) > margin:
            low = middle
        else:
            high = middle
    open_panel(cumulative, high)
    cdef const Panel* panel = &mesh.panels[high]
    cdef double failing = -1, passing = panel.length - 1, offset = floor(panel.length / 2), missing
    cdef Split split
    for _ in range(MOST_STEPS):
        if not failing < offset < passing:
            offset = floor((failing + passing) / 2)
            if not failing < offset < passing:
                break
        split = split_at(cumulative, offset)
        missing = shortfall(split, goal) - margin
        if missing > 0:
            failing, offset = offset, offset + floor(missing / split.term) + 1
        else:
            passing, offset = offset, offset + floor(missing / split.term)

    x = (panel.start - cumulative.model.origin) + passing
    split = split_at(cumulative, passing)
    margin += 2 * (split.left_error if goal > 0 else split.right_error)
    missing = shortfall(split, goal)
    if missing < -margin and missing + split.term > margin:
        return x
    return settle(&discrete, q, upper, x)
