"""The moments and quantiles for two plain searchers under one prior for all rows, which is the usual large call.

The prior is prepared once, so a row costs little more than its likelihood. A row that this leaves with an
infinite error goes on to `ordinary_rows.pyx`.
"""

from libc.math cimport INFINITY, exp, fabs, sqrt
from libc.stdlib cimport calloc, free

from .fit_error cimport fit_error, visit_of
from ..vector.native cimport ACCEPTED_ERROR, FIRST_FITTED_OCTAVE, MOST_WALKED_TERMS, TABLED_TOTALS, greater, lesser
from .priors cimport prior_alone
from .samples cimport VISIT, sample_run, scan
from ..vector.simd cimport kernels
from .weight cimport log_step, log_weight

cdef enum:
    PAGE = 64  # totals

assert PAGE * PAGES == TABLED_TOTALS

# A larger step of the log prior could take a term out of range between two checks.
cdef double STEEPEST_STEP = 8
# The table is filled for this many times the terms that a walk is likely to take, or has run out at.
cdef double ROOM = 2

cdef double[MOST_WALKED_TERMS] reciprocals
for index in range(MOST_WALKED_TERMS):
    reciprocals[index] = 1.0 / (index + 1)


cdef void open_named(Plain* plain, Prior prior, const double* parameters) noexcept nogil:
    cdef Model* named = &plain.named
    prior_alone(named, prior, parameters)
    # The weight is anchored within one of its peak. The slight rise of a rational one is passed over.
    plain.ceiling = greater(log_step(&named.weight, named.weight.anchor), 0)
    if named.weight.anchor > named.low:
        plain.ceiling += greater(-log_step(&named.weight, named.weight.anchor - 1), 0)
    plain.has_grid = named.weight.count == 0 and named.far.exponent < INFINITY
    plain.grid = GridPrior(
        named.weight.exponent, named.weight.precision, named.weight.median, NULL, named.low, named.high
    )
    for i in range(BATCH):
        plain.rows.excess[i] = 1


cdef void open_sampled(Plain* plain, Samples* samples, double low, double high) noexcept nogil:
    plain.samples, plain.has_grid, plain.low = samples, samples.cells != NULL, low
    plain.ceiling = greater(samples.log_peak, samples.highest_from[0])
    plain.grid = GridPrior(0, 0, 1, samples.cells, greater(low, (1 << FIRST_FITTED_OCTAVE) + 1), high)


cdef void release_plain(Plain* plain) noexcept nogil:
    free(plain.steps)


cdef inline double found_in(const PlainRows* rows, int i) noexcept nogil:
    return rows.x_a[i] + rows.x_b[i] + rows.n_ab[i]


cdef inline void note_peak(Plain* plain, int i, double peak) noexcept nogil:
    plain.rows.ceiling[i] = greater(peak, plain.ceiling)
    plain.rows.excess[i] = exp(peak - plain.ceiling) if peak > plain.ceiling else 1


cdef void note_visit(Plain* plain, int i, const Model* model) noexcept nogil:
    """Keep what row i's model has seen of a callable prior."""
    plain.visits[i] = visit_of(model)
    note_peak(plain, i, model.prior_peak)


cdef int visit_from_start(Plain* plain, int i) except -1 nogil:
    """Do without a model if the mode is so low that the visit begins at the least total. Returns whether it is."""
    cdef const PlainRows* rows = &plain.rows
    cdef Samples* samples = plain.samples
    cdef double first = greater(found_in(rows, i), plain.low)
    if samples.is_smooth:
        plain.visits[i] = Visit(-INFINITY, INFINITY, INFINITY, -INFINITY)
        note_peak(plain, i, samples.log_peak)
    elif rows.x_a[i] * rows.x_b[i] < (rows.n_ab[i] + rows.exhaustive) * (VISIT // 2):
        scan(samples, first)
        plain.visits[i] = Visit(first, first + VISIT, samples.scan.first_rough, samples.scan.last_rough)
        note_peak(plain, i, samples.scan.highest)
    else:
        return False
    return True


cdef int fill_page(Plain* plain, int page) except -1 nogil:
    cdef double[PAGE + 1] logs
    cdef double step, after, exhaustive = plain.rows.exhaustive
    cdef const Model* named = &plain.named
    cdef int i, total
    if plain.samples != NULL:
        sample_run(plain.samples, page * PAGE, PAGE + 1, logs)
    for i in range(PAGE):
        total = page * PAGE + i
        after = total + 1
        if plain.samples != NULL:
            step, plain.gains[total] = logs[i + 1] - logs[i], exp(plain.ceiling - logs[i + 1])
        elif named.low <= total < named.high:
            step = log_step(&named.weight, total)
            plain.gains[total] = exp(plain.ceiling - log_weight(&named.weight, after)) if total < named.peak else 1
        else:
            continue
        if fabs(step) <= STEEPEST_STEP:
            # The likelihood's own part is (N + 1)^(exhaustive - 1) / (N + 2)^exhaustive.
            plain.steps[total] = exp(step) / (after + exhaustive + (exhaustive == 2) / after)
    plain.is_filled[page] = True
    return 0


cdef int fill_table(Plain* plain, int first_page, double last) except -1 nogil:
    cdef int page = first_page
    if plain.steps == NULL:
        plain.steps = <double*>calloc(2 * TABLED_TOTALS, sizeof(double))
        if plain.steps == NULL:
            with gil:
                raise MemoryError
        plain.gains = plain.steps + TABLED_TOTALS
    while page < PAGES and (page * PAGE < last or plain.is_filled[page]):
        if not plain.is_filled[page]:
            fill_page(plain, page)
        page += 1
    plain.filled_to[first_page] = page * PAGE
    return 0


cdef int walk(Plain* plain) except -1 nogil:
    """A walk that runs off the filled part of the table is taken again, so no result depends on that part."""
    cdef PlainRows* rows = &plain.rows
    cdef double[BATCH] available
    cdef double found, last
    cdef int i, page
    cdef bint any_left = True
    cdef PriorSteps table
    while any_left:
        for i in range(rows.count):
            if rows.walk[i] > 0:
                found = found_in(rows, i)
                page, last = <int>found // PAGE, found + lesser(ROOM * rows.walk[i], MOST_WALKED_TERMS)
                if plain.filled_to[page] < last:
                    fill_table(plain, page, last)
                available[i] = plain.filled_to[page] - found
        table = PriorSteps(plain.steps, plain.gains, &reciprocals[0])
        kernels.walk_plain_rows(rows, &table)
        any_left = False
        for i in range(rows.count):
            if rows.walk[i] > 0 and rows.error[i] == INFINITY and rows.walked[i] > available[i]:
                rows.walk[i], any_left = rows.walked[i], True
            else:
                rows.walk[i] = 0
    return 0


cdef void integrate(Plain* plain) noexcept nogil:
    cdef PlainRows* rows = &plain.rows
    cdef bint[BATCH] was_wide
    cdef double found, spread
    cdef int i
    for i in range(rows.count):
        was_wide[i] = rows.is_wide[i] > 0
    kernels.integrate_plain_rows(rows, &plain.grid)
    for i in range(rows.count if plain.samples != NULL else 0):
        if was_wide[i] and rows.error[i] < INFINITY:
            found = found_in(rows, i)
            spread = sqrt(rows.variance[i]) / (rows.mean[i] + found)
            rows.error[i] += fit_error(
                plain.samples, &plain.visits[i], found, rows.first[i], rows.last[i], rows.step[i], spread
            )
            if not rows.error[i] < ACCEPTED_ERROR:
                rows.error[i] = INFINITY


cdef int sum_plain_rows(Plain* plain) except -1 nogil:
    """The rows' counts must have been set, and for a callable prior their visits."""
    cdef bint any_narrow = False, any_wide = False
    cdef int i
    kernels.choose_plain_methods(&plain.rows)
    for i in range(plain.rows.count):
        any_narrow |= plain.rows.walk[i] > 0
        any_wide |= plain.rows.is_wide[i] > 0
    if any_narrow:
        walk(plain)
    if any_wide and plain.has_grid:
        integrate(plain)
    return 0
