"""Maximises a likelihood that is conditional on each item's having been found.

In Huggins' (1989) model the coefficients are the lists' intercepts, then the covariates' slopes, and then the response
to capture. `by_list.h` has the model in which each list has its own slopes.
"""

from libc.math cimport NAN, exp, fabs, log, log1p
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..common.rows cimport Job, slot
from ..loglinear.polling cimport interrupted

import numpy as np


cdef extern from "loglinear/newton.h" nogil:
    ctypedef enum Ascent:
        SETTLED, STUCK
    ctypedef struct Newton:
        int size, stopped
        double (*evaluate)(Newton*, const double*) noexcept nogil
        int (*interrupted)() noexcept nogil
        double *point
        double *gradient
        double *information
        double *gross
        double *unit
        double value, items, precision, tolerance, work, polled

    int newton_allocate(Newton* newton, size_t capacity)
    double dot(const double* a, const double* b, int length)
    int factorise(Newton* newton)
    Ascent maximise(Newton* newton)
    double variance_along(Newton* newton, const double* gradient)

cdef extern from "huggins/by_list.h" nogil:
    ctypedef struct Layout:
        int groups, features
        const int64_t* group_cell_starts
        const int64_t* group_feature_starts
        const int64_t* cell_starts
        const int64_t* cell_features
        const double* cell_values
        const int64_t* firsts
        const int64_t* widths
        double* room

    double add_by_list(
        Newton*, const Layout*, const double*, const double*, const double*, double, double*, double*, double*
    )

cdef enum:
    MOST_LISTS = 64
    # The engine counts operations, of which about this many make one of `Job`'s terms.
    OPERATIONS_PER_TERM = 16


cdef struct Study:
    Newton newton  # first, so that `evaluate` can find its study
    # Adds a row's part of the derivatives and of the estimate, and returns its log-likelihood.
    double (*add_row)(Study*, const double*, Py_ssize_t) noexcept nogil
    double work_per_row
    int lists, intercepts, slopes
    bint behaviour
    bint expected  # whether to use the expected information, and not the observed
    Py_ssize_t rows
    const uint64_t* finds
    Layout layout
    const double* observed  # the layout's features of each row
    const double* covariates
    const double* counts
    double* pull  # minus the gradient of the log of one item's chance of being missed
    double* missed_gradient
    double missed, sampling_variance, rarest


cdef struct Chance:
    double find, miss, log_find, log_miss


cdef inline Chance chance_of(double log_odds) noexcept nogil:
    cdef double odds = exp(-fabs(log_odds)), likelier = 1 / (1 + odds), logarithm = -log1p(odds)
    if log_odds > 0:
        return Chance(likelier, odds * likelier, logarithm, logarithm - log_odds)
    return Chance(odds * likelier, likelier, logarithm + log_odds, logarithm)


cdef void add_missed(Study* study, double count, double odds, double seen) noexcept nogil:
    """A row's part of the estimate, and the term that being found adds to the information."""
    cdef double weight = count * odds / seen
    cdef int a, b, size = study.newton.size
    for a in range(size):
        study.missed_gradient[a] -= weight * study.pull[a]
        for b in range(a + 1):
            study.newton.information[a * size + b] -= weight * study.pull[a] * study.pull[b]
    study.missed += count * odds
    study.sampling_variance += weight
    study.rarest = min(study.rarest, seen)


cdef double add_with_own_slopes(Study* study, const double* point, Py_ssize_t row) noexcept nogil:
    cdef double odds = 0, seen = 0, count = study.counts[row]
    cdef double value = add_by_list(
        &study.newton, &study.layout, point, study.covariates + row * study.slopes,
        study.observed + row * study.layout.features, count, study.pull, &odds, &seen,
    )
    add_missed(study, count, odds, seen)
    return count * value


cdef double add_with_shared_slopes(Study* study, const double* point, Py_ssize_t row) noexcept nogil:
    cdef Newton* newton = &study.newton
    cdef int j, a, b, own, size = newton.size, first_slope = study.intercepts, plain = size - study.behaviour
    cdef const double* x = study.covariates + row * study.slopes
    cdef double count = study.counts[row], shift = dot(x, point + first_slope, study.slopes)
    cdef Chance first[MOST_LISTS]
    cdef Chance again, actual
    cdef double found_before[MOST_LISTS]
    cdef double seen = 0, unseen = 1
    for j in range(study.lists):
        first[j] = first[0] if j >= first_slope else chance_of(point[j] + shift)
        found_before[j] = seen
        seen += unseen * first[j].find
        unseen *= first[j].miss

    cdef double odds = unseen / seen, value = -log(seen), marked, score, weight, later
    cdef double scores = 0, weights = 0, laters = 0, pulls = 0
    cdef double* information = newton.information
    cdef double* response = information + plain * size
    cdef bint found, before = False
    memset(study.pull, 0, size * sizeof(double))
    for j in range(study.lists):
        own, found = j if j < first_slope else 0, study.finds[row] >> j & 1
        again = chance_of(point[own] + shift + point[plain]) if study.behaviour else first[j]
        actual = again if before else first[j]
        value += actual.log_find if found else actual.log_miss
        score = actual.miss if found else -actual.find
        marked = found_before[j] / seen if study.expected else before
        later = count * marked * again.find * again.miss
        weight = count * (1 - marked + odds) * first[j].find * first[j].miss + later
        newton.gradient[own] += count * (score - odds * first[j].find)
        information[own * size + own] += weight
        newton.gross[own] += weight
        for a in range(study.slopes):
            information[(first_slope + a) * size + own] += weight * x[a]
        if study.behaviour:
            newton.gradient[plain] += count * score * before
            response[own] += later
        study.pull[own] += first[j].find
        scores, weights, laters, pulls = scores + score, weights + weight, laters + later, pulls + first[j].find
        before |= found
    for a in range(study.slopes):
        own = first_slope + a
        study.pull[own] = pulls * x[a]
        newton.gradient[own] += count * (scores - odds * pulls) * x[a]
        newton.gross[own] += weights * x[a] * x[a]
        for b in range(a + 1):
            information[own * size + first_slope + b] += weights * x[a] * x[b]
        if study.behaviour:
            response[own] += laters * x[a]
    if study.behaviour:
        response[plain] += laters
        newton.gross[plain] += laters
    add_missed(study, count, odds, seen)
    return count * value


cdef double evaluate(Newton* newton, const double* point) noexcept nogil:
    cdef Study* study = <Study*>newton
    cdef size_t length = newton.size * sizeof(double)
    cdef double value = 0, lost = 0, term, before
    cdef Py_ssize_t row
    memset(newton.gradient, 0, length)
    memset(newton.gross, 0, length)
    memset(study.missed_gradient, 0, length)
    memset(newton.information, 0, newton.size * length)
    study.missed, study.sampling_variance, study.rarest = 0, 0, 1
    for row in range(study.rows):
        if study.counts[row] > 0:
            # Kahan's sum, or over many rows rounding would hide the last steps' gains.
            term, before = study.add_row(study, point, row) - lost, value
            value += term
            lost = (value - before) - term
    newton.work += study.rows * study.work_per_row
    return value


cdef class Conditional(Job):
    """Outputs: missed, its sampling variance, its variance from the coefficients, the log-likelihood, the least
    chance that an item had of being found, and whether the fit settled (1), drifted (0) or failed (NaN).

    `counts` has a row for each table, and a column for each row of `covariates`. `results` gets, for
    each table, a row of coefficients and then the variance of each row of `contrasts` applied to them.
    """

    cdef Study study
    cdef const double[:, ::1] covariates, counts, contrasts
    cdef double[:, :, ::1] results
    cdef double[:, ::1] room
    cdef double[::1] start

    def __init__(self, covariates, counts, contrasts, results, int lists, intercepts):
        cdef Study* study = &self.study
        self.covariates, self.counts, self.contrasts, self.results = covariates, counts, contrasts, results
        study.lists, study.rows, study.slopes = lists, self.covariates.shape[0], self.covariates.shape[1]
        study.newton.size, self.room = len(contrasts), np.empty((2, len(contrasts)))
        if not newton_allocate(&study.newton, study.newton.size):
            raise MemoryError
        # Each item starts with about one find.
        self.start = np.where(np.isin(np.arange(len(contrasts)), intercepts), -log(lists - 1.0), 0.0)
        study.pull, study.missed_gradient = &self.room[0, 0], &self.room[1, 0]
        study.covariates = &self.covariates[0, 0] if study.rows and study.slopes else study.pull
        study.work_per_row = <double>study.newton.size * study.newton.size + 60 * lists
        study.newton.evaluate, study.newton.interrupted = evaluate, interrupted
        study.newton.precision, study.newton.tolerance = 1e-9, 1e-11

    def __dealloc__(self):
        free(self.study.newton.point)

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Study* study = &self.study
        cdef Newton* newton = &study.newton
        cdef Ascent outcome = STUCK
        cdef Py_ssize_t a
        newton.items, newton.work, newton.polled = 0, 0, 0
        for a in range(study.rows):
            newton.items += self.counts[i, a]
        for a in range(6):
            slot(&self.outputs[a], i)[0] = NAN
        if not newton.items > 0:
            return 1 + study.rows
        study.counts, study.expected = &self.counts[i, 0], False
        for a in range(newton.size):
            newton.point[a], newton.unit[a] = self.start[a], 1
        outcome = maximise(newton)
        if newton.stopped:
            return -1
        study.expected = True
        slot(&self.outputs[3], i)[0] = evaluate(newton, newton.point)
        factorise(newton)
        slot(&self.outputs[0], i)[0] = study.missed
        slot(&self.outputs[1], i)[0] = study.sampling_variance
        slot(&self.outputs[2], i)[0] = variance_along(newton, study.missed_gradient)
        slot(&self.outputs[4], i)[0] = study.rarest
        slot(&self.outputs[5], i)[0] = NAN if outcome == STUCK else <double>(outcome == SETTLED)
        for a in range(newton.size):
            self.results[i, 0, a] = newton.point[a]
            self.results[i, 1, a] = variance_along(newton, &self.contrasts[a, 0])
        return 1 + <Py_ssize_t>(newton.work / OPERATIONS_PER_TERM)


cdef class SharedSlopes(Conditional):
    cdef const uint64_t[::1] finds

    def __init__(self, inputs, outputs, covariates, counts, contrasts, results, lists, equal_lists, behaviour, finds):
        self.study.intercepts, self.study.behaviour, self.finds = 1 if equal_lists else lists, behaviour, finds
        Conditional.__init__(self, covariates, counts, contrasts, results, lists, range(self.study.intercepts))
        self.study.finds, self.study.add_row = &self.finds[0] if self.study.rows else NULL, add_with_shared_slopes


cdef inline const int64_t* first_of(const int64_t[::1] values):
    return &values[0]


cdef class OwnSlopes(Conditional):
    cdef object layout
    cdef const double[:, ::1] observed
    cdef double[::1] workspace

    def __init__(self, inputs, outputs, covariates, counts, contrasts, results, lists, layout, observed):
        cdef const double[::1] values = layout.cell_values
        cdef int features = len(layout.firsts)
        intercepts = np.sort(layout.firsts)[:lists]
        Conditional.__init__(self, covariates, counts, contrasts, results, lists, intercepts)
        self.layout, self.observed = layout, observed
        self.workspace = np.empty(features * (features + 2) + len(layout.cell_starts))
        self.study.layout = Layout(
            len(layout.group_cell_starts) - 1, features, first_of(layout.group_cell_starts),
            first_of(layout.group_feature_starts), first_of(layout.cell_starts), first_of(layout.cell_features),
            &values[0], first_of(layout.firsts), first_of(layout.widths), &self.workspace[0],
        )
        self.study.observed = &self.observed[0, 0] if self.study.rows else NULL
        self.study.add_row = add_with_own_slopes
        self.study.work_per_row += np.square(np.diff(layout.cell_starts)).sum()
