"""Sums one panel, and judges how well."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, ilogb, log

from .fit_error cimport is_proved_smooth
from .gram cimport NODES, Rule, coefficient, rule_for
from .model cimport log_factors
from ..vector.native cimport greater, lesser
from .samples cimport DENSE_LEVEL, FAR_LEVEL, PanelSamples, sample_panel, sample_run
from ..vector.simd cimport kernels

cdef enum:
    WORK_PER_FACTOR = 256

# A misfit up to this is the prior's own rounding, which no refinement would remove.
cdef double SMOOTH = 1e-12
# The rounding of a steep prior's logs is put up with as far as this. Past it, every term is wanted.
cdef double BEARABLE = 1e-11
# With a relative error above this, the nodes say little about what lies between them.
cdef double UNRESOLVED = 1e-3
# A log prior this far above its octave's ceiling is more than a slope between two samples.
cdef double SURPRISING = 1
# Weights this far below the largest, in logs, are 0.
cdef double UNDERFLOW = 708


cdef bint is_visited(const Panel* panel, const Model* model) noexcept nogil:
    cdef double x = panel.start - model.origin
    return x < model.visit_high and x + panel.length > model.visit_low


cdef void check_survey(Model* model, const Panel* panel, const double* logs, int count) noexcept nogil:
    """If these samples show a peak that the survey missed, its ceilings can no longer end the sum."""
    cdef const double* ceilings = model.samples.ceilings
    cdef double highest = -INFINITY
    cdef int i, first = min(ilogb(panel.start + 1), <int>FAR_LEVEL)
    cdef int last = min(ilogb(panel.start + panel.length), <int>FAR_LEVEL)
    for i in range(count):
        highest = greater(highest, logs[i])
    if highest > greater(ceilings[first], ceilings[last]) + SURPRISING:
        model.survey_missed, model.prior_peak = True, greater(model.prior_peak, highest)


cdef int evaluate(Model* model, Panel* panel, Nodes* nodes) except -1 nogil:
    """Fill `nodes`, with `values` relative to the panel's largest. A short rough panel becomes exact."""
    cdef PanelSamples sampled
    cdef const double* fractions
    cdef int i, count = NODES, padded
    nodes.misfit = 0
    if model.samples != NULL and not panel.exact:
        sample_panel(model.samples, panel.start, panel.length, &sampled)
        nodes.prior_ceiling, nodes.misfit = sampled.ceiling, sampled.misfit
        panel.exact = sampled.misfit > SMOOTH or DBL_EPSILON * fabs(sampled.ceiling) > BEARABLE
        panel.exact &= panel.length <= LONGEST_EXACT
        for i in range(NODES):
            nodes.prior[i] = sampled.values[i]
    if model.factor != NULL and panel.start - model.origin < model.factor.whole_below:
        panel.exact |= panel.length <= LONGEST_EXACT
    if panel.exact:
        count, nodes.misfit = <int>panel.length, 0
        if model.samples != NULL:
            sample_run(model.samples, panel.start, count, nodes.prior)
    if model.samples != NULL and not model.samples.exhaustive:
        check_survey(model, panel, nodes.prior, count)
    nodes.count, padded = count, (count + LANES - 1) // LANES * LANES
    if panel.exact:
        for i in range(padded):
            nodes.offsets[i] = i
    else:
        fractions = rule_for(panel.length).nodes
        for i in range(NODES):
            nodes.offsets[i] = fractions[i] * panel.length

    cdef double x = panel.start - model.origin, t = (panel.start - model.weight.anchor) - model.origin
    for i in range(padded):
        nodes.x[i], nodes.t[i], nodes.values[i] = x + nodes.offsets[i], t + nodes.offsets[i], 1
    kernels.log_weights(&model.weight, nodes.x, nodes.t, padded, nodes.own, nodes.sizes)
    if model.noise > 0:
        for i in range(count):
            nodes.own[i] += log_factors(model, nodes.x[i])
        model.work += count * WORK_PER_FACTOR
    if model.tilt != 0:
        for i in range(padded):
            nodes.own[i] += model.tilt * log(nodes.x[i] + model.tilt_offset)

    cdef double top = -INFINITY
    for i in range(count):
        nodes.logs[i] = nodes.own[i] + (nodes.prior[i] if model.samples != NULL else 0)
        top = greater(nodes.logs[i], top)
    for i in range(count, padded):
        nodes.logs[i] = -INFINITY
    panel.top, top = top, top if top > -INFINITY else 0
    if model.samples == NULL:
        kernels.weigh(nodes.logs, top, nodes.values, padded, nodes.values)
    else:
        # A steep prior's logs are huge. Taking the top from them first is exact, and keeps the likelihood's digits.
        for i in range(padded):
            nodes.t[i] = nodes.own[i] + (nodes.prior[i] - top) if i < count else -INFINITY
        kernels.weigh(nodes.t, 0, nodes.values, padded, nodes.values)
    model.work += padded * (1 + model.weight.count)
    return 0


cdef double ceiling_of(const double* logs) noexcept nogil:
    """A smooth function rises above a local maximum of its samples by less than the drop to the next."""
    cdef double highest = -INFINITY, before, after, drop
    cdef int i
    for i in range(NODES):
        before, after = logs[max(i - 1, 0)], logs[min(i + 1, NODES - 1)]
        if logs[i] >= before and logs[i] >= after:
            drop = logs[i] - lesser(before, after)
            highest = greater(highest, logs[i] + drop if drop < INFINITY else logs[i])
    return highest


cdef inline Edge edge_at(const Nodes* nodes, int outer, int inner) noexcept nogil:
    cdef double rate = (nodes.own[inner] - nodes.own[outer]) / fabs(nodes.offsets[inner] - nodes.offsets[outer])
    return Edge(nodes.x[outer], nodes.own[outer], rate if outer != inner else 0)


cdef int measure(Model* model, Panel* panel, Nodes* nodes) except -1 nogil:
    """Given the panel's start, length and whether it is exact, fill in the rest."""
    cdef Rule rule
    cdef double size = 0, unresolved = 0, base
    cdef int i, heaviest = 0
    evaluate(model, panel, nodes)
    cdef int count = nodes.count, padded = (count + LANES - 1) // LANES * LANES
    base = 0 if model.samples == NULL else panel.top
    for i in range(count):
        if nodes.logs[i] > panel.top - UNDERFLOW:
            size = greater(size, nodes.sizes[i] + (fabs(nodes.logs[i] - base) + fabs(nodes.own[i])) / 2)
        if nodes.logs[i] == panel.top:
            heaviest = i
    panel.centre, panel.cancelled = nodes.offsets[heaviest], nodes.sizes[heaviest]
    panel.noise = DBL_EPSILON * (2 * size + 8) + model.noise
    panel.left, panel.right = edge_at(nodes, 0, min(1, count - 1)), edge_at(nodes, count - 1, max(count - 2, 0))

    if not panel.exact:
        rule = rule_for(panel.length)
        unresolved = fabs(coefficient(rule, NODES - 1, nodes.values))
        unresolved += fabs(coefficient(rule, NODES - 2, nodes.values))
        for i in range(NODES):
            nodes.values[i] *= rule.transform[i] * panel.length
    for i in range(padded):
        nodes.t[i] = nodes.offsets[i] - panel.centre
    for i in range(HIGHEST_ORDER + 1):
        panel.sums[i] = 0
    kernels.add_moments(nodes.values, nodes.t, padded, HIGHEST_ORDER, panel.sums)

    panel.ceiling = panel.error_scale = panel.top
    panel.error, panel.improvable, panel.unvisited = 0, False, -INFINITY
    if not panel.exact:
        judge(model, panel, nodes, unresolved * panel.length)
    return 0


cdef void judge(const Model* model, Panel* panel, const Nodes* nodes, double unresolved) noexcept nogil:
    """Estimate a quadrature's error from its last coefficients and the prior's misfit."""
    cdef double mass = panel.sums[0]
    panel.ceiling = ceiling_of(nodes.logs)
    panel.error = unresolved + nodes.misfit * mass if mass > 0 else 0
    cdef double noise = panel.noise + (0 if model.samples == NULL else lesser(DBL_EPSILON * fabs(panel.top), BEARABLE))
    panel.improvable = nodes.misfit > SMOOTH or unresolved > (noise + nodes.misfit) * mass
    if nodes.misfit > UNRESOLVED:
        panel.ceiling = lesser(panel.ceiling + nodes.misfit, ceiling_of(nodes.own) + nodes.prior_ceiling)
    if nodes.misfit > UNRESOLVED or unresolved > UNRESOLVED * mass:
        panel.error, panel.error_scale, panel.improvable = panel.length, panel.ceiling, True
    if model.samples != NULL and panel.length > 1 << DENSE_LEVEL and is_visited(panel, model):
        if not is_proved_smooth(model, panel.start, panel.length):
            panel.unvisited = ceiling_of(nodes.own)
