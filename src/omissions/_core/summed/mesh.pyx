"""Adaptive summation over any range, for any prior.

The mesh starts with one panel at the likelihood's mode. Each round it grows outwards while the bound
on what lies beyond still matters, and halves the panels whose error matters. A panel's ceiling
counts as error until its nodes resolve it, so the same rule closes in on a narrow peak, a second
mode or a step. Panels are powers of two long and aligned, so that rows share a prior's samples.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, ceil, exp, fabs, floor, ilogb, ldexp, nextafter, sqrt
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memmove

from .heavy_tail cimport FAR, far_error, log_far_moment
from .gram cimport NODES
from .model cimport Edge, TailBound, left_tail, right_tail
from ..vector.native cimport greater, lesser
from .panel cimport LONGEST_EXACT, is_visited, measure
from .weight cimport anchor_at

cdef enum:
    # Enough to march to FAR and then halve a panel there down to one step of a double, twice over.
    MOST_ROUNDS = 600
    MOST_ANCHORS = 32
    # Past the first, only the worst panels are halved. Past the second, a prior is too rough to follow.
    MANY_PANELS = 1024
    MOST_PANELS = 8192
    # A step or a spike keeps one panel in doubt. With more than this, a prior is rough all over.
    MOST_IN_DOUBT = 600

# The relative error that one panel, or what lies beyond one edge, may add.
cdef double TOLERANCE = 2e-15
# With terms this large cancelling, logs are too noisy to steer by, and the anchor moves at once.
cdef double BLINDING = 1e10
# With terms this large, it is worth moving the anchor once the peak is found.
cdef double BLURRING = 200

cdef double[HIGHEST_ORDER + 1][HIGHEST_ORDER + 1] BINOMIALS = [
    [1, 0, 0, 0, 0], [1, 1, 0, 0, 0], [1, 2, 1, 0, 0], [1, 3, 3, 1, 0], [1, 4, 6, 4, 1]
]


cdef int build(Mesh* mesh, Model* model, double low, double high, int order, bint may_anchor) except -1 nogil:
    """Sum X from `low` (below FAR) to `high`, with central moments up to `order`, which must exist.

    Unless `may_anchor`, the weight keeps its anchor, so masses compare with another mesh's.
    """
    cdef int anchors = 0 if may_anchor else MOST_ANCHORS
    cdef bint changed = True
    mesh.begin, mesh.endless, mesh.order = low + model.origin, high == INFINITY, order
    mesh.end = lesser(greater(high + 1 + model.origin, nextafter(mesh.begin, INFINITY)), FAR)
    if may_anchor:
        anchor_at(&model.weight, model.mode)
    seed(mesh, model)
    for _ in range(MOST_ROUNDS):
        add_up(mesh, model)
        if anchors < MOST_ANCHORS and move_anchor(mesh, model, BLINDING):
            anchors += 1
            continue
        changed = grow(mesh, model, False) | grow(mesh, model, True)
        if not changed:
            changed = refine(mesh, model)
        if not changed:
            if anchors >= MOST_ANCHORS or not move_anchor(mesh, model, BLURRING):
                break
            anchors, changed = MOST_ANCHORS, True
    if changed:
        add_up(mesh, model)
    estimate_error(mesh, model)
    return 0


cdef void release(Mesh* mesh) noexcept nogil:
    free(mesh.panels)
    free(mesh.spare)
    free(mesh.nodes)


cdef int reserve(Mesh* mesh, int count) except -1 nogil:
    cdef Panel* panels
    if count <= mesh.capacity:
        return 0
    count = max(2 * count, 64)
    panels = <Panel*>realloc(mesh.panels, count * sizeof(Panel))
    if panels != NULL:
        mesh.panels = panels
        panels = <Panel*>realloc(mesh.spare, count * sizeof(Panel))
    if panels != NULL:
        mesh.spare = panels
    if mesh.nodes == NULL:
        mesh.nodes = <Nodes*>malloc(sizeof(Nodes))
    if panels == NULL or mesh.nodes == NULL:
        with gil:
            raise MemoryError
    mesh.capacity = count
    return 0


cdef inline double power_below(double value) noexcept nogil:
    return ldexp(1, ilogb(greater(value, NODES)))


cdef int add_panel(Mesh* mesh, Model* model, double edge, bint rightwards) except -1 nogil:
    """Add the longest aligned panel that may lie next to position `edge`."""
    cdef double* allowed = &mesh.right_length if rightwards else &mesh.left_length
    cdef double length = greater(2 * allowed[0], power_below(edge * DBL_EPSILON)), start, stop
    while length > NODES:
        start = edge if rightwards else edge - length
        # No longer than its distance from X = 0, beside which the weight has its poles.
        if floor(edge / length) * length == edge and length <= start - model.origin:
            if start >= mesh.begin and length <= mesh.end - start:
                break
        length /= 2
    allowed[0] = length
    if length > NODES:
        stop = start + length
    elif rightwards:
        start, stop = edge, lesser((floor(edge / NODES) + 1) * NODES, mesh.end)
    else:
        start, stop = greater((ceil(edge / NODES) - 1) * NODES, mesh.begin), edge
    reserve(mesh, mesh.count + 1)
    cdef Panel* panel = mesh.panels + mesh.count if rightwards else mesh.panels
    if not rightwards:
        memmove(panel + 1, panel, mesh.count * sizeof(Panel))
    mesh.count += 1
    panel.start, panel.length, panel.exact = start, stop - start, length <= NODES
    return measure(model, panel, mesh.nodes)


cdef inline double right_end(const Mesh* mesh) noexcept nogil:
    return mesh.panels[mesh.count - 1].start + mesh.panels[mesh.count - 1].length


cdef int seed(Mesh* mesh, Model* model) except -1 nogil:
    cdef double at = greater(lesser(model.mode + model.origin, mesh.end), mesh.begin)
    cdef double length = power_below(lesser(6 * model.width, (at - model.origin) / 2))
    cdef double start = greater(floor(at / length) * length, mesh.begin)
    mesh.count, mesh.left_length, mesh.right_length = 0, length / 2, length / 2
    return add_panel(mesh, model, start, start < mesh.end)


cdef inline double offset_from(const Panel* panel, const Panel* other) noexcept nogil:
    """From the other's centre to this one's, exact even where positions are not."""
    return (panel.start - other.start) + (panel.centre - other.centre)


cdef inline double shifted(const double* sums, double shift, int order) noexcept nogil:
    """The sum of weight (t + shift)^order, from the sums of weight t^k."""
    cdef double total = 0
    cdef int k
    for k in range(order + 1):
        total = total * shift + BINOMIALS[order][k] * sums[k]
    return total


cdef inline double in_units(const Mesh* mesh, double log_value) noexcept nogil:
    return exp(log_value - mesh.top) if log_value > -INFINITY else 0


cdef void add_up(Mesh* mesh, const Model* model) noexcept nogil:
    """Total the panels, and judge each one's error against the totals."""
    cdef Panel* panel
    cdef double mass = 0, first = 0, offset, hidden
    cdef int i, k
    mesh.top, mesh.heaviest = -INFINITY, 0
    for i in range(mesh.count):
        mesh.top = greater(mesh.panels[i].top, mesh.top)
    for i in range(mesh.count):
        panel = &mesh.panels[i]
        panel.unit = in_units(mesh, panel.top)
        panel.mass = panel.unit * panel.sums[0]
        mass += panel.mass
        if panel.mass > mesh.panels[mesh.heaviest].mass:
            mesh.heaviest = i
    cdef const Panel* heaviest = &mesh.panels[mesh.heaviest]
    cdef double centre = (heaviest.start - model.origin) + heaviest.centre
    cdef bint reaches_far = mesh.endless and right_end(mesh) == FAR
    for k in range(HIGHEST_ORDER + 1):
        mesh.far[k] = in_units(mesh, log_far_moment(model, FAR, k)) if reaches_far and k <= mesh.order else 0

    mass += mesh.far[0]
    for i in range(mesh.count):
        first += mesh.panels[i].unit * shifted(mesh.panels[i].sums, offset_from(&mesh.panels[i], heaviest), 1)
    if mesh.order > 0:
        first += shifted(mesh.far, -centre, 1)
    mesh.shift = first / mass if mass > 0 else 0
    mesh.mean, mesh.moments[0], mesh.moments[1] = centre + mesh.shift, mass, 0
    for k in range(2, mesh.order + 1):
        mesh.moments[k] = shifted(mesh.far, -mesh.mean, k) if mesh.far[k] > 0 else 0
        for i in range(mesh.count):
            panel = &mesh.panels[i]
            mesh.moments[k] += panel.unit * shifted(panel.sums, offset_from(panel, heaviest) - mesh.shift, k)
    for k in range(mesh.order + 1):
        mesh.scales[k] = mass * mesh.mean if k == 1 else fabs(mesh.moments[k])
    if mesh.order >= 3:
        mesh.scales[3] += mesh.moments[2] * sqrt(mesh.moments[2] / mass)

    for i in range(mesh.count):
        panel = &mesh.panels[i]
        panel.mass_error = panel.unit if panel.error_scale == panel.top else in_units(mesh, panel.error_scale)
        panel.mass_error *= panel.error
        if panel.unvisited > -INFINITY:
            hidden = in_units(mesh, panel.unvisited + model.prior_peak) * panel.length
            panel.mass_error = greater(panel.mass_error, hidden)
        offset = offset_from(panel, heaviest) - mesh.shift - panel.centre
        offset = greater(fabs(offset), fabs(offset + panel.length))
        panel.relative_error = relative_error(mesh, panel.mass_error, offset)


cdef double relative_error(const Mesh* mesh, double mass, double distance) noexcept nogil:
    """The largest relative error that so much mass, so far from the mean, could make."""
    cdef double worst = 0
    cdef int k
    for k in range(mesh.order + 1):
        worst = greater(mass / mesh.scales[k], worst)  # 0 / 0 is passed over
        mass *= distance
    return worst


cdef double tail_error(Mesh* mesh, const Model* model, bint rightwards) noexcept nogil:
    cdef double* mass = &mesh.right_tail_mass if rightwards else &mesh.left_tail_mass
    cdef Edge edge = mesh.panels[mesh.count - 1].right if rightwards else mesh.panels[0].left
    mass[0] = 0
    if (right_end(mesh) >= mesh.end) if rightwards else (mesh.panels[0].start <= mesh.begin):
        return 0
    cdef TailBound tail = right_tail(model, edge, mesh.order) if rightwards else left_tail(model, edge)
    mass[0] = INFINITY if tail.log_gain == INFINITY else in_units(mesh, edge.log_weight + tail.log_gain) * tail.length
    return relative_error(mesh, mass[0], fabs(edge.x - mesh.mean) + mesh.order * tail.length)


cdef inline double tolerance(const Model* model) noexcept nogil:
    """A sum need be little better than its terms."""
    return greater(TOLERANCE, model.noise / 8)


cdef int grow(Mesh* mesh, Model* model, bint rightwards) except -1 nogil:
    """Add panels on one side while more may matter; only so many, as the totals go stale."""
    cdef int added, most = 2 + mesh.count // 2
    for added in range(most):
        if tail_error(mesh, model, rightwards) <= tolerance(model):
            return added > 0
        add_panel(mesh, model, right_end(mesh) if rightwards else mesh.panels[0].start, rightwards)
    return True


cdef bint is_too_rough(const Mesh* mesh, const Model* model) noexcept nogil:
    """Whether the prior is rough all over a stretch that has too many terms to add."""
    cdef const Panel* panel
    cdef double terms = 0
    cdef int i, count = 0
    for i in range(mesh.count):
        panel = &mesh.panels[i]
        if panel.improvable and panel.relative_error > tolerance(model):
            count, terms = count + 1, terms + panel.length
    return count > MOST_IN_DOUBT and terms > <double>MOST_PANELS * LONGEST_EXACT


cdef int refine(Mesh* mesh, Model* model) except -1 nogil:
    """Halve the panels whose error matters. Returns whether there were any."""
    cdef Panel* panel
    cdef double threshold = tolerance(model), half
    cdef int i, side, count = 0
    cdef bint halve, is_hopeless = False
    if model.samples != NULL and not model.samples.exhaustive:
        is_hopeless = is_too_rough(mesh, model)
    if model.samples == NULL or not model.samples.exhaustive:
        for i in range(mesh.count if mesh.count > MANY_PANELS else 0):
            if mesh.panels[i].improvable:
                threshold = greater(threshold, lesser(mesh.panels[i].relative_error, 1) / 16)
        if mesh.count > MOST_PANELS:
            threshold = INFINITY
    reserve(mesh, 2 * mesh.count)
    for i in range(mesh.count):
        panel = &mesh.panels[i]
        half = panel.length / 2
        if panel.unvisited > -INFINITY:
            halve = panel.relative_error > tolerance(model)
        else:
            halve = panel.improvable and panel.relative_error > threshold
            halve &= not is_hopeless or is_visited(panel, model)
        if not halve or (panel.start + half) - panel.start != half:
            mesh.spare[count] = panel[0]
            count += 1
            continue
        for side in range(2):
            mesh.spare[count].start, mesh.spare[count].length = panel.start + side * half, half
            mesh.spare[count].exact = half <= NODES
            measure(model, &mesh.spare[count], mesh.nodes)
            count += 1
    mesh.panels, mesh.spare = mesh.spare, mesh.panels
    count, mesh.count = mesh.count, count
    return mesh.count > count


cdef int move_anchor(Mesh* mesh, Model* model, double threshold) except -1 nogil:
    """Anchor the weight in the heaviest panel, if terms above `threshold` cancel there."""
    cdef const Panel* heaviest = &mesh.panels[mesh.heaviest]
    cdef double x = (heaviest.start - model.origin) + heaviest.centre
    cdef int i
    if heaviest.mass == 0 or heaviest.cancelled < threshold or x == model.weight.anchor:
        return False
    anchor_at(&model.weight, x)
    for i in range(mesh.count):
        measure(model, &mesh.panels[i], mesh.nodes)
    return True


cdef void estimate_error(Mesh* mesh, const Model* model) noexcept nogil:
    """Add up the panels' errors, their rounding by their share of each moment, and the tails'."""
    cdef const Panel* panel
    cdef double error = tail_error(mesh, model, False) + tail_error(mesh, model, True), offset, share
    cdef int i, k
    for i in range(mesh.count):
        panel = &mesh.panels[i]
        error += panel.relative_error
        offset = offset_from(panel, &mesh.panels[mesh.heaviest]) - mesh.shift
        for k in range(mesh.order + 1):
            share = panel.unit * shifted(panel.sums, offset + mesh.mean if k == 1 else offset, k)
            error += panel.noise * greater(fabs(share) / mesh.scales[k], 0)
    for k in range(mesh.order + 1):
        if mesh.far[k] > 0:
            error += far_error(model, k) * mesh.far[k] / mesh.scales[k]
    mesh.error = lesser(error + DBL_EPSILON * sqrt(mesh.count), INFINITY)
