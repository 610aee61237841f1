"""The normal distribution that comes closest to each stratum's posterior, and how it answers to the prior.

A stratum's z is standard normal beforehand, and the count y of each pattern is Poisson with the log mean
offset + loading . z. The normal N(a, C) is chosen to maximise the lower bound on the log chance of the counts [1],

    sum over patterns of (y m - exp(m + s / 2)) - (a . a + trace C - log det C) / 2,

in which m and s are the mean and variance of a pattern's log mean. The bound is concave, so Newton's method
finds its one peak. Its curvature there says how the peak moves with the prior [2].

The `terms` of z are z itself and then z z' in packed form, which makes their covariance the identity beforehand.

[1] Ormerod and Wand (2012), Journal of Computational and Graphical Statistics 21, 2-17.
[2] Giordano, Broderick and Jordan (2018), Journal of Machine Learning Research 19(51), 1-49.
"""

from libc.math cimport M_SQRT1_2, M_SQRT2, exp, expm1, fabs, log
from libc.string cimport memset

from ..common.rows cimport Job, read
from .matrices cimport add_packed, add_square, backwards, dot, factorise, forwards, terms_of

cdef enum:
    LISTS = 6
    SIDE = LISTS + 1
    CELLS = 1 << LISTS
    TERMS = SIDE * (SIDE + 3) // 2
    # A job's row is so many strata. Sums are kept for each row, so the number of threads cannot change them.
    STRATA_IN_BATCH = 128
    MOST_STEPS = 200
    MOST_HALVINGS = 50

MOST_LISTS = LISTS
BATCH = STRATA_IN_BATCH

# Of Newton's decrement, which is the square of the distance to the peak in SDs.
cdef double SETTLED = 1e-11, SURE_STEP = 1e-3


# N(mean, root root'), and what it makes of each pattern. Pattern 0 is that of the items missed.
cdef struct Normal:
    double mean[SIDE]
    double root[SIDE][SIDE]
    double log_det_root, bound
    double rates[CELLS]
    double loadings[CELLS][SIDE]  # on the standard normal that `root` multiplies


# The population's offsets and loadings, and one stratum at a time.
cdef struct Stratum:
    double offsets[CELLS]
    double loadings[CELLS][SIDE]
    double y[CELLS]
    double log_y[CELLS]
    Normal normals[2]
    Normal* best
    double curvature[TERMS][TERMS]  # of the bound at `best`, factorised
    double response[TERMS][TERMS]  # its transpose times itself is the covariance of the terms


# Each function is compiled once for any number of lists and once for two, whose loops the compiler unrolls.
cdef struct Many:
    int side

cdef struct Two:
    int side

ctypedef fused Lists:
    Two
    Many


cdef inline int side_of(Lists* lists) noexcept nogil:
    if Lists is Two:
        return 3
    else:
        return lists.side


cdef inline int cells_of(Lists* lists) noexcept nogil:
    return 1 << (side_of(lists) - 1)


cdef inline int terms_in(int side) noexcept nogil:
    return side * (side + 3) // 2


cdef void start(Lists* lists, Stratum* s, const double* counts) noexcept nogil:
    """From weighted least squares on the logs of the counts."""
    cdef double precision[SIDE][SIDE]
    cdef Normal* normal = &s.normals[0]
    cdef double weight
    cdef int c, i, side = side_of(lists)
    memset(precision, 0, sizeof(precision))
    memset(normal.root, 0, sizeof(normal.root))
    for i in range(side):
        normal.mean[i], normal.root[i][i], precision[i][i] = 0, 1, 1
    for c in range(1, cells_of(lists)):
        s.y[c] = counts[c - 1]
        weight = max(s.y[c], 0.5)
        s.log_y[c] = log(weight)
        add_square(&precision[0][0], side, SIDE, s.loadings[c], weight)
        for i in range(side):
            normal.mean[i] += weight * (s.log_y[c] - s.offsets[c]) * s.loadings[c][i]
    # No pivot is below 1, except by rounding beside a huge count.
    factorise(&precision[0][0], side, SIDE, 1)
    forwards(&precision[0][0], side, SIDE, normal.mean)
    backwards(&precision[0][0], side, SIDE, normal.mean)
    normal.log_det_root = 0
    narrow(lists, s, normal, &precision[0][0])
    s.best = normal


cdef void narrow(Lists* lists, Stratum* s, Normal* normal, const double* factor) noexcept nogil:
    """Divide the covariance by a factorised matrix, and evaluate the bound less a constant."""
    cdef double product = 1, excess, spread, weight
    cdef double* loading
    cdef int c, i, j, side = side_of(lists)
    normal.bound = 0.5 * (side - dot(normal.mean, normal.mean, side))
    for i in range(side):
        forwards(factor, side, SIDE, normal.root[i])
        product *= factor[i * SIDE + i]
        normal.bound -= 0.5 * dot(normal.root[i], normal.root[i], side)
    normal.log_det_root += log(product)
    normal.bound += normal.log_det_root
    for c in range(cells_of(lists)):
        loading = normal.loadings[c]
        for j in range(side):
            weight = 0
            for i in range(side):
                weight += s.loadings[c][i] * normal.root[i][j]
            loading[j] = weight
        if c:
            # Measured from the count itself, so that large terms do not cancel.
            excess = s.offsets[c] - s.log_y[c] + dot(s.loadings[c], normal.mean, side)
            spread, weight = 0.5 * dot(loading, loading, side), max(s.y[c], 0.5)
            if weight < 1e4:
                normal.rates[c] = weight * exp(excess + spread)
                normal.bound += s.y[c] * (excess + 1) - normal.rates[c]
            else:
                spread = expm1(excess + spread)
                normal.rates[c] = weight * (1 + spread)
                normal.bound += weight * (excess - spread)


cdef double newton_step(Lists* lists, Stratum* s, double* step) noexcept nogil:
    """Sets `curvature`, and returns the decrement. The step is in units of the normal's own root."""
    cdef const Normal* normal = s.best
    cdef double terms[TERMS]
    cdef double* curvature = &s.curvature[0][0]
    cdef double decrement
    cdef int c, i, j, k, side = side_of(lists), size = terms_in(side)
    for i in range(size):
        memset(s.curvature[i], 0, (i + 1) * sizeof(double))
        s.curvature[i][i], step[i] = i >= side, 0
    for i in range(side):
        add_square(curvature, side, TERMS, normal.root[i], 1)
        for j in range(side):
            step[j] -= normal.mean[i] * normal.root[i][j]
    for c in range(1, cells_of(lists)):
        terms_of(normal.loadings[c], side, terms)
        add_square(curvature, size, TERMS, terms, normal.rates[c])
        for j in range(side):
            step[j] += (s.y[c] - normal.rates[c]) * terms[j]
    k = side
    for i in range(side):
        for j in range(i):
            step[k + j] = -s.curvature[i][j]
        step[k + i] = M_SQRT1_2 * (1 - s.curvature[i][i])
        k += i + 1
    factorise(curvature, size, TERMS, 1e-12)
    forwards(curvature, size, TERMS, step)
    decrement = dot(step, step, size)
    backwards(curvature, size, TERMS, step)
    return decrement


cdef bint move(Lists* lists, Stratum* s, const double* step, double length, Normal* moved) noexcept nogil:
    """The step is applied to the precision, in which it stays nearly right far from the peak."""
    cdef double change[SIDE][SIDE]
    cdef int i, j, side = side_of(lists), k = side
    for i in range(side):
        moved.mean[i] = s.best.mean[i] + length * dot(s.best.root[i], step, side)
        for j in range(side):
            moved.root[i][j] = s.best.root[i][j]
        for j in range(i):
            change[i][j] = -length * step[k + j]
        change[i][i] = 1 - length * M_SQRT2 * step[k + i]
        k += i + 1
    if not factorise(&change[0][0], side, SIDE, 0):
        return False
    moved.log_det_root = s.best.log_det_root
    narrow(lists, s, moved, &change[0][0])
    return True


cdef bint climb(Lists* lists, Stratum* s) noexcept nogil:
    cdef double step[TERMS]
    cdef double decrement, length, rounding = 0
    cdef Normal* other
    cdef int c
    for c in range(1, cells_of(lists)):
        rounding += 1e-26 * s.y[c]
    for _ in range(MOST_STEPS):
        decrement = newton_step(lists, s, step)
        if decrement < SETTLED + rounding:
            return True
        other, length = &s.normals[s.best == &s.normals[0]], 1
        for _ in range(MOST_HALVINGS):
            if move(lists, s, step, length, other) and (
                decrement < SURE_STEP or other.bound > s.best.bound - 1e-12 * fabs(s.best.bound)
            ):
                break
            length *= 0.5
        else:
            return False
        s.best = other
    return False


cdef void respond(Lists* lists, Stratum* s) noexcept nogil:
    """How the means of the terms change with a step, over the root of the curvature. A row is a step's entry."""
    cdef double columns[SIDE][SIDE]
    cdef double* row
    cdef double factor
    cdef int i, j, k, side = side_of(lists), size = terms_in(side)
    for k in range(size):
        memset(s.response[k], 0, size * sizeof(double))
    k = side
    for i in range(side):
        for j in range(side):
            s.response[i][j] = columns[i][j] = s.best.root[j][i]
        add_packed(&s.response[i][side], side, s.best.mean, columns[i], 2)
        for j in range(i + 1):
            add_packed(&s.response[k + j][side], side, columns[i], columns[j], 2 if j < i else M_SQRT2)
        k += i + 1
    for i in range(size):
        row = s.response[i]
        for k in range(i):
            factor = s.curvature[i][k]
            for j in range(size):
                row[j] -= factor * s.response[k][j]
        for j in range(size):
            row[j] *= s.curvature[i][i]


cdef bint solve(Lists* lists, Stratum* s, const double* counts) noexcept nogil:
    start(lists, s, counts)
    cdef bint settled = climb(lists, s)
    respond(lists, s)
    return settled


cdef class StrataJob(Job):
    """The one input numbers the batches. `counts` has a row for each stratum, and leaves out pattern 0."""

    cdef const double[:, ::1] counts
    cdef double[:, ::1] results
    cdef Many lists
    cdef Stratum current

    def __cinit__(self, inputs, outputs, counts, offsets, const double[:, ::1] loadings, results, *settings):
        self.counts, self.results, self.lists.side = counts, results, loadings.shape[1]
        if self.lists.side > SIDE or not cells_of(&self.lists) == len(loadings) == counts.shape[1] + 1:
            raise ValueError(f"the core pools every pattern of at most {MOST_LISTS} lists")
        for c in range(loadings.shape[0]):
            self.current.offsets[c] = offsets[c]
            for i in range(self.lists.side):
                self.current.loadings[c][i] = loadings[c, i]

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Py_ssize_t batch = <Py_ssize_t>read(&self.inputs[0], i), place
        cdef Two two
        for place in range(batch * STRATA_IN_BATCH, min((batch + 1) * STRATA_IN_BATCH, self.counts.shape[0])):
            if self.lists.side == 3:
                self.tally.unconverged += not solve(&two, &self.current, &self.counts[place, 0])
            else:
                self.tally.unconverged += not solve(&self.lists, &self.current, &self.counts[place, 0])
            self.record(batch, place)
        return STRATA_IN_BATCH * cells_of(&self.lists) * terms_in(self.lists.side) * 8

    cdef void record(self, Py_ssize_t batch, Py_ssize_t place) noexcept nogil:
        pass


cdef void add_evidence(Lists* lists, const Stratum* s, double repeats, double* sums) noexcept nogil:
    cdef double terms[TERMS]
    cdef double column[SIDE]
    cdef int i, j, side = side_of(lists), size = terms_in(side)
    terms_of(s.best.mean, side, terms)
    for j in range(side):
        for i in range(side):
            column[i] = s.best.root[i][j]
        add_packed(&terms[side], side, column, column, 1)
    sums[0] += repeats * s.best.bound
    for i in range(size):
        sums[1 + i] += repeats * terms[i]
        add_square(&sums[1 + size], size, size, s.response[i], repeats)


cdef class Evidence(StrataJob):
    """Adds to each batch's row of `results`: the bound, the means of the terms, and the lower triangle of their
    covariance as a square. Each stratum counts as often as `repeats` says.
    """

    cdef const double[::1] repeats

    def __init__(self, inputs, outputs, counts, offsets, loadings, results, repeats):
        self.repeats = repeats

    cdef void record(self, Py_ssize_t batch, Py_ssize_t place) noexcept nogil:
        cdef Two two
        if self.lists.side == 3:
            add_evidence(&two, &self.current, self.repeats[place], &self.results[batch, 0])
        else:
            add_evidence(&self.lists, &self.current, self.repeats[place], &self.results[batch, 0])


cdef class Rates(StrataJob):
    """Fills each stratum's row of `results`: the mean and variance of the log rate of missed items, the numbers
    expected to be found at all and more than once, the bound, and the change in the log of the mean rate as each
    term is favoured by the prior.
    """

    def __init__(self, inputs, outputs, *settings):
        pass

    cdef void record(self, Py_ssize_t batch, Py_ssize_t place) noexcept nogil:
        cdef const Stratum* s = &self.current
        cdef double* result = &self.results[place, 0]
        cdef double terms[TERMS]
        cdef int c, i, j, side = self.lists.side, size = terms_in(side)
        memset(result, 0, (5 + size) * sizeof(double))
        result[0] = s.offsets[0] + dot(s.loadings[0], s.best.mean, side)
        for i in range(size):
            terms[i] = s.best.loadings[0][i] if i < side else 0
        forwards(&s.curvature[0][0], size, TERMS, terms)
        result[1] = dot(terms, terms, size)
        for c in range(1, cells_of(&self.lists)):
            result[2] += s.best.rates[c]
            result[3] += s.best.rates[c] if c & (c - 1) else 0
        result[4] = s.best.bound
        terms_of(s.best.loadings[0], side, terms)
        forwards(&s.curvature[0][0], size, TERMS, terms)
        for i in range(size):
            for j in range(size):
                result[5 + j] += terms[i] * s.response[i][j]
