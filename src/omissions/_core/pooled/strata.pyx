"""The normal distribution that comes closest to each stratum's posterior, and how it answers to the prior.

A stratum's z is standard normal beforehand, and the count y of each pattern is Poisson with the log mean
offset + loading . z. The normal N(a, C) is chosen to maximise the lower bound on the log chance of the counts [1],

    sum over patterns of (y m - exp(m + s / 2)) - (a . a + trace C - log det C) / 2,

in which m and s are the mean and variance of a pattern's log mean. The bound is concave, so Newton's method
finds its one peak. Its curvature there says how the peak moves with the prior [2].

A symmetric matrix is packed by rows of its lower triangle, with the diagonal over the root of 2. The `terms` of
z are z itself and then z z' so packed, which makes their covariance the identity beforehand.

[1] Ormerod and Wand (2012), Journal of Computational and Graphical Statistics 21, 2-17.
[2] Giordano, Broderick and Jordan (2018), Journal of Machine Learning Research 19(51), 1-49.
"""

from libc.math cimport exp, expm1, fabs, log, sqrt
from libc.string cimport memset

from ..common.rows cimport Job, read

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

cdef double ROOT_2 = sqrt(2), ROOT_HALF = sqrt(0.5)
# Of Newton's decrement, which is the square of the distance to the peak in SDs.
cdef double SETTLED = 1e-11, SURE_STEP = 1e-3


# N(mean, root root'), and what it makes of each pattern. Pattern 0 is that of the items missed.
cdef struct Normal:
    double mean[SIDE]
    double root[SIDE][SIDE]
    double log_det_root, bound
    double rates[CELLS]
    double loadings[CELLS][SIDE]  # on the standard normal that `root` multiplies


cdef inline bint factorise(double* matrix, int size, int stride, double least) noexcept nogil:
    """Cholesky's lower triangle in place, with the inverse of its diagonal. A pivot is raised to `least`."""
    cdef double value
    cdef int i, j, k
    for i in range(size):
        for j in range(i + 1):
            value = matrix[i * stride + j]
            for k in range(j):
                value -= matrix[i * stride + k] * matrix[j * stride + k]
            if j < i:
                matrix[i * stride + j] = value * matrix[j * stride + j]
            elif max(value, least) > 0:
                matrix[i * stride + i] = 1 / sqrt(max(value, least))
            else:
                return False
    return True


cdef inline void forwards(const double* factor, int size, int stride, double* x) noexcept nogil:
    cdef double value
    cdef int i, k
    for i in range(size):
        value = x[i]
        for k in range(i):
            value -= factor[i * stride + k] * x[k]
        x[i] = value * factor[i * stride + i]


cdef inline void backwards(const double* factor, int size, int stride, double* x) noexcept nogil:
    cdef int i, k
    for i in range(size - 1, -1, -1):
        x[i] *= factor[i * stride + i]
        for k in range(i):
            x[k] -= factor[i * stride + k] * x[i]


cdef inline double dot(const double* x, const double* y, int size) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(size):
        total += x[i] * y[i]
    return total


cdef inline void add_square(double* matrix, int size, int stride, const double* x, double weight) noexcept nogil:
    """Add weight x x' to the lower triangle."""
    cdef double scaled
    cdef int i, j
    for i in range(size):
        scaled = weight * x[i]
        for j in range(i + 1):
            matrix[i * stride + j] += scaled * x[j]


cdef inline void add_packed(double* packed, int side, const double* x, const double* y, double weight) noexcept nogil:
    """Add weight (x y' + y x') / 2."""
    cdef int i, j, k = 0
    for i in range(side):
        for j in range(i):
            packed[k + j] += 0.5 * weight * (x[i] * y[j] + x[j] * y[i])
        packed[k + i] += ROOT_HALF * weight * x[i] * y[i]
        k += i + 1


cdef inline void terms_of(const double* x, int side, double* terms) noexcept nogil:
    cdef int i, j, k = side
    for i in range(side):
        terms[i] = x[i]
        for j in range(i):
            terms[k + j] = x[i] * x[j]
        terms[k + i] = ROOT_HALF * x[i] * x[i]
        k += i + 1


cdef class StrataJob(Job):
    """The one input numbers the batches. `counts` has a row for each stratum, and leaves out pattern 0."""

    cdef const double[:, ::1] counts
    cdef const double[::1] offsets
    cdef const double[:, ::1] loadings
    cdef double[:, ::1] results
    cdef int cells, side, terms
    cdef double y[CELLS]
    cdef double log_y[CELLS]
    cdef Normal normals[2]
    cdef Normal* best
    cdef double curvature[TERMS][TERMS]  # of the bound at `best`, factorised
    cdef double response[TERMS][TERMS]  # times its own transpose, the covariance of the terms

    def __cinit__(self, inputs, outputs, counts, offsets, loadings, results, *settings):
        self.counts, self.offsets, self.loadings, self.results = counts, offsets, loadings, results
        self.cells, self.side = loadings.shape
        self.terms = self.side * (self.side + 3) // 2
        if self.side > SIDE or self.cells > CELLS or not self.cells == len(offsets) == counts.shape[1] + 1:
            raise ValueError(f"the core pools every pattern of at most {MOST_LISTS} lists")

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Py_ssize_t batch = <Py_ssize_t>read(&self.inputs[0], i), stratum
        for stratum in range(batch * STRATA_IN_BATCH, min((batch + 1) * STRATA_IN_BATCH, self.counts.shape[0])):
            self.start(stratum)
            self.tally.unconverged += not self.climb()
            self.respond()
            self.record(batch, stratum)
        return STRATA_IN_BATCH * self.cells * self.terms * 8

    cdef void record(self, Py_ssize_t batch, Py_ssize_t stratum) noexcept nogil:
        pass

    cdef void start(self, Py_ssize_t stratum) noexcept nogil:
        """From weighted least squares on the logs of the counts."""
        cdef double precision[SIDE][SIDE]
        cdef Normal* normal = &self.normals[0]
        cdef double weight
        cdef int c, i, side = self.side
        memset(precision, 0, sizeof(precision))
        memset(normal.root, 0, sizeof(normal.root))
        for i in range(side):
            normal.mean[i], normal.root[i][i], precision[i][i] = 0, 1, 1
        for c in range(1, self.cells):
            self.y[c] = self.counts[stratum, c - 1]
            weight = max(self.y[c], 0.5)
            self.log_y[c] = log(weight)
            add_square(&precision[0][0], side, SIDE, &self.loadings[c, 0], weight)
            for i in range(side):
                normal.mean[i] += weight * (self.log_y[c] - self.offsets[c]) * self.loadings[c, i]
        # No pivot is below 1, except by rounding beside a huge count.
        factorise(&precision[0][0], side, SIDE, 1)
        forwards(&precision[0][0], side, SIDE, normal.mean)
        backwards(&precision[0][0], side, SIDE, normal.mean)
        normal.log_det_root = 0
        self.narrow(normal, &precision[0][0])
        self.best = normal

    cdef void narrow(self, Normal* normal, const double* factor) noexcept nogil:
        """Divide the covariance by a factorised matrix, and evaluate the bound less a constant."""
        cdef double product = 1, excess, spread, weight
        cdef double* loading
        cdef int c, i, j, side = self.side
        normal.bound = 0.5 * (side - dot(normal.mean, normal.mean, side))
        for i in range(side):
            forwards(factor, side, SIDE, normal.root[i])
            product *= factor[i * SIDE + i]
            normal.bound -= 0.5 * dot(normal.root[i], normal.root[i], side)
        normal.log_det_root += log(product)
        normal.bound += normal.log_det_root
        for c in range(self.cells):
            loading = normal.loadings[c]
            for j in range(side):
                weight = 0
                for i in range(side):
                    weight += self.loadings[c, i] * normal.root[i][j]
                loading[j] = weight
            if c:
                # Measured from the count itself, so that large terms do not cancel.
                excess = self.offsets[c] - self.log_y[c] + dot(&self.loadings[c, 0], normal.mean, side)
                spread, weight = 0.5 * dot(loading, loading, side), max(self.y[c], 0.5)
                if weight < 1e4:
                    normal.rates[c] = weight * exp(excess + spread)
                    normal.bound += self.y[c] * (excess + 1) - normal.rates[c]
                else:
                    spread = expm1(excess + spread)
                    normal.rates[c] = weight * (1 + spread)
                    normal.bound += weight * (excess - spread)

    cdef double newton_step(self, double* step) noexcept nogil:
        """Sets `curvature`, and returns the decrement. The step is in units of the normal's own root."""
        cdef const Normal* normal = self.best
        cdef double terms[TERMS]
        cdef double* curvature = &self.curvature[0][0]
        cdef double decrement
        cdef int c, i, j, k, side = self.side, size = self.terms
        for i in range(size):
            memset(self.curvature[i], 0, (i + 1) * sizeof(double))
            self.curvature[i][i], step[i] = i >= side, 0
        for i in range(side):
            add_square(curvature, side, TERMS, normal.root[i], 1)
            for j in range(side):
                step[j] -= normal.mean[i] * normal.root[i][j]
        for c in range(1, self.cells):
            terms_of(normal.loadings[c], side, terms)
            add_square(curvature, size, TERMS, terms, normal.rates[c])
            for j in range(side):
                step[j] += (self.y[c] - normal.rates[c]) * terms[j]
        k = side
        for i in range(side):
            for j in range(i):
                step[k + j] = -self.curvature[i][j]
            step[k + i] = ROOT_HALF * (1 - self.curvature[i][i])
            k += i + 1
        factorise(curvature, size, TERMS, 1e-12)
        forwards(curvature, size, TERMS, step)
        decrement = dot(step, step, size)
        backwards(curvature, size, TERMS, step)
        return decrement

    cdef bint move(self, const double* step, double length, Normal* moved) noexcept nogil:
        """The step is applied to the precision, in which it stays nearly right far from the peak."""
        cdef double change[SIDE][SIDE]
        cdef int i, j, side = self.side, k = side
        for i in range(side):
            moved.mean[i] = self.best.mean[i] + length * dot(self.best.root[i], step, side)
            for j in range(side):
                moved.root[i][j] = self.best.root[i][j]
            for j in range(i):
                change[i][j] = -length * step[k + j]
            change[i][i] = 1 - length * ROOT_2 * step[k + i]
            k += i + 1
        if not factorise(&change[0][0], side, SIDE, 0):
            return False
        moved.log_det_root = self.best.log_det_root
        self.narrow(moved, &change[0][0])
        return True

    cdef bint climb(self) noexcept nogil:
        cdef double step[TERMS]
        cdef double decrement, length, rounding = 0
        cdef Normal* other
        cdef int c
        for c in range(1, self.cells):
            rounding += 1e-26 * self.y[c]
        for _ in range(MOST_STEPS):
            decrement = self.newton_step(step)
            if decrement < SETTLED + rounding:
                return True
            other, length = &self.normals[self.best == &self.normals[0]], 1
            for _ in range(MOST_HALVINGS):
                if self.move(step, length, other) and (
                    decrement < SURE_STEP or other.bound > self.best.bound - 1e-12 * fabs(self.best.bound)
                ):
                    break
                length *= 0.5
            else:
                return False
            self.best = other
        return False

    cdef void respond(self) noexcept nogil:
        """How the means of the terms change with a step, over the root of the curvature. A row is a step's entry."""
        cdef double columns[SIDE][SIDE]
        cdef double* row
        cdef double factor
        cdef int i, j, k, side = self.side, size = self.terms
        for k in range(size):
            memset(self.response[k], 0, size * sizeof(double))
        k = side
        for i in range(side):
            for j in range(side):
                self.response[i][j] = columns[i][j] = self.best.root[j][i]
            add_packed(&self.response[i][side], side, self.best.mean, columns[i], 2)
            for j in range(i + 1):
                add_packed(&self.response[k + j][side], side, columns[i], columns[j], 2 if j < i else ROOT_2)
            k += i + 1
        for i in range(size):
            row = self.response[i]
            for k in range(i):
                factor = self.curvature[i][k]
                for j in range(size):
                    row[j] -= factor * self.response[k][j]
            for j in range(size):
                row[j] *= self.curvature[i][i]


cdef class Evidence(StrataJob):
    """Adds to each batch's row of `results`: the bound, the means of the terms, and the lower triangle of their
    covariance as a square. Each stratum counts as often as `repeats` says.
    """

    cdef const double[::1] repeats

    def __init__(self, inputs, outputs, counts, offsets, loadings, results, repeats):
        self.repeats = repeats

    cdef void record(self, Py_ssize_t batch, Py_ssize_t stratum) noexcept nogil:
        cdef double* sums = &self.results[batch, 0]
        cdef double terms[TERMS]
        cdef double column[SIDE]
        cdef double repeats = self.repeats[stratum]
        cdef int i, j, side = self.side, size = self.terms
        terms_of(self.best.mean, side, terms)
        for j in range(side):
            for i in range(side):
                column[i] = self.best.root[i][j]
            add_packed(&terms[side], side, column, column, 1)
        sums[0] += repeats * self.best.bound
        for i in range(size):
            sums[1 + i] += repeats * terms[i]
            add_square(&sums[1 + size], size, size, self.response[i], repeats)


cdef class Rates(StrataJob):
    """Fills each stratum's row of `results`: the mean and variance of the log rate of missed items, the expected
    number found, and the change in the log of the mean rate as each term is favoured by the prior.
    """

    def __init__(self, inputs, outputs, *settings):
        pass

    cdef void record(self, Py_ssize_t batch, Py_ssize_t stratum) noexcept nogil:
        cdef double* result = &self.results[stratum, 0]
        cdef double terms[TERMS]
        cdef int i, j, side = self.side, size = self.terms
        result[0] = self.offsets[0] + dot(&self.loadings[0, 0], self.best.mean, side)
        for i in range(size):
            terms[i], result[3 + i] = self.best.loadings[0][i] if i < side else 0, 0
        forwards(&self.curvature[0][0], size, TERMS, terms)
        result[1], result[2] = dot(terms, terms, size), 0
        for i in range(1, self.cells):
            result[2] += self.best.rates[i]
        terms_of(self.best.loadings[0], side, terms)
        forwards(&self.curvature[0][0], size, TERMS, terms)
        for i in range(size):
            for j in range(size):
                result[3 + j] += terms[i] * self.response[i][j]
