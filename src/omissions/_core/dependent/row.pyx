"""One row's distribution: reading it, and its probabilities.

X <= x exactly when a Gamma(x + 1) variate exceeds the rate. So each probability belongs to a sum of
independent normals and logs of gamma variates, whose moment generating function is a product.
"""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, NAN, exp, fabs, floor, isfinite, isnan, log
from libc.string cimport memcmp, memcpy

from ..common.rows cimport read
from .detection cimport MOST_TERMS, expand
from .native cimport (
    MOST_NORMALS, PERIOD, TABULATED, SeriesTables, Transform, add_factor, greater, lesser, log_contour,
    multiply_by_mixture, series_kernels, slope_and_curvature,
)

from ..vector import simd


cdef extern from "dependent/series_tables.h":
    void fill_tables(SeriesTables* tables)


cdef SeriesTables tables
fill_tables(&tables)

# The series gives a probability only if its error is at most this share of the smaller tail.
cdef double SERIES_TOLERANCE = 1e-10
cdef double SERIES_ROUNDING = 4e-14
# The same for a density, whose terms are larger than the cdf's by their frequency.
cdef double DENSITY_TOLERANCE = 1e-8, HIGHEST_FREQUENCY = 16


cdef int open_row(Row* row, bint has_gammas, tuple weights, double slope) except -1:
    """The `weights` are those of the normals. With gammas, `slope` log(1 + found / m) is added to their means."""
    if not 1 <= len(weights) <= MOST_NORMALS:
        raise ValueError(f"the core mixes 1 to {MOST_NORMALS} normals, not {len(weights)}")
    row.has_gammas, row.normals.count, row.slope = has_gammas, len(weights), slope
    for j, weight in enumerate(weights):
        row.normals.weights[j] = weight
    row.first_normal = 7 if has_gammas else 1
    row.columns = row.first_normal + 2 * row.normals.count
    row.kernels = series_kernels(simd.active().startswith("avx"))
    row.terms.shapes = <double*>PyMem_Malloc(2 * MOST_TERMS * sizeof(double))
    if row.terms.shapes == NULL:
        raise MemoryError
    row.terms.weights = row.terms.shapes + <int>MOST_TERMS
    row.terms.count, row.terms.complete, row.terms.shapes[0], row.terms.weights[0] = 1, True, INFINITY, 1
    return 0


cdef void close_row(Row* row) noexcept:
    PyMem_Free(row.terms.shapes)


cdef Status load_row(Row* row, const double* given) noexcept nogil:
    """Given the rate's own columns, and then each normal's mean and SD.

    With gammas, its own are checked n_a, n_b and n_ab, then each searcher's alpha and beta. Without, there is
    one: the number found. An improper row still has weights, which a prior may make proper.
    """
    cdef double lift = 0, checksum = 0, x_a, x_b
    cdef int j
    row.found, row.has_series = given[0], False
    if row.has_gammas:
        x_a, x_b = given[0] - given[2], given[1] - given[2]
        row.found += x_b
        row.shapes[0], row.shapes[1] = x_a + given[6], x_b + given[4]
        row.shapes[2] = given[2] + (given[3] + given[5] - 1)
        if row.slope:
            lift = row.slope * log(1 + row.found * (given[2] + 0.5) / ((x_a + 0.5) * (x_b + 0.5)))
    for j in range(row.normals.count):
        row.normals.means[j] = given[row.first_normal + 2 * j] + lift
        row.normals.sds[j] = given[row.first_normal + 2 * j + 1]
        checksum += row.normals.means[j] + row.normals.sds[j]
    if not isfinite(checksum + row.found):
        return MISSING
    if not row.has_gammas:
        return USABLE
    if not load_terms(row, given[3] + given[4] - 1, given[5] + given[6] - 1):
        return UNFINISHED
    return USABLE if row.shapes[2] > 0 else IMPROPER


cdef inline bint load_terms(Row* row, double first, double second) noexcept nogil:
    if first == 0 or second == 0:
        row.terms.count, row.terms.shapes[0], row.terms.weights[0] = 1, row.shapes[2], 1
        row.expanded[0] = NAN
        return True
    cdef double[5] source = [row.shapes[0], row.shapes[1], row.shapes[2], first, second]
    if memcmp(source, row.expanded, sizeof(source)) != 0:
        expand(source[0], source[1], source[2], first, second, &row.terms)
        memcpy(row.expanded, source, sizeof(source))
    return row.terms.complete


cdef class RowJob(Job):
    """Inputs: the columns that `load_row` reads, and then those of the question."""

    def __cinit__(self, inputs, outputs, bint has_gammas, tuple weights, double slope, *settings):
        open_row(&self.current, has_gammas, weights, slope)
        for j in range(self.current.columns):
            if self.inputs[j].view.len == self.inputs[j].view.itemsize:
                self.given[j] = read(&self.inputs[j], 0)
            else:
                self.varying[self.n_varying] = j
                self.n_varying += 1

    def __dealloc__(self):
        close_row(&self.current)

    cdef bint read_row(self, Py_ssize_t i) noexcept nogil:
        """Returns whether the row has a distribution."""
        cdef int j
        for j in self.varying[:self.n_varying]:
            self.given[j] = read(&self.inputs[j], i)
        cdef Status status = load_row(&self.current, self.given)
        self.tally.improper += status == IMPROPER
        if status == UNFINISHED:
            self.tally.unconverged += 1
            self.tally.worst_error = INFINITY
        return status == USABLE


cdef Spread spread_of(const Row* row) noexcept nogil:
    cdef double mean = 0, variance = 0, a, b, c, gap
    cdef int j
    for j in range(row.normals.count):
        mean += row.normals.weights[j] * row.normals.means[j]
    for j in range(row.normals.count):
        gap = row.normals.means[j] - mean
        variance += row.normals.weights[j] * (gap * gap + row.normals.sds[j] * row.normals.sds[j])
    if row.has_gammas:
        a, b = greater(row.shapes[0] - 0.45, 0.1), greater(row.shapes[1] - 0.45, 0.1)
        c = greater(row.terms.shapes[0] - 0.45, 0.1)
        mean += log(a * b / c)
        variance += 0.8 / a + 0.8 / b + 1 / c
    return Spread(mean, variance)


cdef double rough_mode(const Row* row) noexcept nogil:
    cdef Spread spread = spread_of(row)
    return floor(exp(lesser(spread.mean - lesser(spread.variance, 2), 130)))


cdef inline bint is_shape(double n) noexcept nogil:
    return n >= 1 and n == <double><long long>n


cdef void prepare_series(Row* row) noexcept nogil:
    cdef const double* shapes = row.shapes
    cdef double centre = 0, below = 0, one = 1
    cdef bint is_tabulated = row.has_gammas and row.terms.count == 1
    cdef int j
    row.least_shape = INFINITY
    if row.has_gammas:
        row.least_shape = lesser(lesser(shapes[0], shapes[1]), shapes[2])
        if not row.least_shape >= 1:
            return
        is_tabulated &= is_shape(shapes[0]) and is_shape(shapes[1]) and is_shape(shapes[2])
        is_tabulated &= row.terms.shapes[0] == shapes[2]
        if is_tabulated:
            centre = log_whole(shapes[0]) + log_whole(shapes[1]) - log_whole(shapes[2])
        else:
            centre, below = log(shapes[0] * shapes[1] / shapes[2]), log(largest_shape(row) / shapes[2])
    row.has_series, row.lowest, row.highest, row.widest = True, INFINITY, -INFINITY, 0
    for j in range(row.normals.count):
        row.lowest = lesser(row.lowest, centre - below + row.normals.means[j])
        row.highest = greater(row.highest, centre + row.normals.means[j])
        row.widest = greater(row.widest, row.normals.sds[j] * row.normals.sds[j])
    row.kernels.prepare(&tables, &row.normals, shapes if is_tabulated else NULL, &row.series)
    if row.has_gammas and not is_tabulated:
        multiply_by_mixture(&row.series, 1, 1, &shapes[0], &one)
        multiply_by_mixture(&row.series, 1, 1, &shapes[1], &one)
        multiply_by_mixture(&row.series, -1, row.terms.count, row.terms.shapes, row.terms.weights)


cdef double largest_shape(const Row* row) noexcept nogil:
    """Of the terms of G3 that weigh more than the series' rounding."""
    cdef double largest = row.shapes[2]
    cdef int j
    for j in range(row.terms.count):
        if fabs(row.terms.weights[j]) > SERIES_ROUNDING / 64:
            largest = greater(largest, row.terms.shapes[j])
    return largest


cdef inline double log_whole(double n) noexcept nogil:
    return tables.logs[<int>n - 1] if n <= TABULATED else log(n)


cdef double sum_series(const Row* row, double x, SeriesSum* result) noexcept nogil:
    """Returns a bound on the absolute error, which is infinite if the row has no series."""
    if not row.has_series:
        return INFINITY
    cdef double log_n = log_whole(x + 1), least = lesser(row.least_shape, x + 1)
    row.kernels.sum(&tables, &row.series, x + 1, log_n, result)
    # Chernoff's bound on |W| > PERIOD. At each of these powers, the gammas' moments multiply it by less than e^5.1.
    cdef double power = 3 if least >= 5 else 2 if least >= 3 else 1.5 if least >= 2 else 0.85
    cdef double room = PERIOD - greater(row.highest - log_n, log_n - row.lowest)
    cdef double exponent = 5.1 + power * (0.5 * power * row.widest - room)
    return SERIES_ROUNDING + result.truncation + (exp(exponent) if exponent > -36 else 0)


cdef void start_transform(const Row* row, int normal, int term, double divisor, Transform* m) noexcept nogil:
    """The moment generating function of log(rate / divisor), for one normal and one term."""
    cdef double c = row.terms.shapes[term], scale = 1 / divisor
    m.count, m.variance = 0, row.normals.sds[normal] * row.normals.sds[normal]
    if row.has_gammas:
        add_factor(m, row.shapes[0], 1, 1, 0)
        add_factor(m, row.shapes[1], 1, 1, 0)
        if c > 0:
            add_factor(m, c, -1, 1, 0)
        else:
            add_factor(m, 1, -1, 1, c - 1)
        scale = row.shapes[0] * row.shapes[1] / (divisor * (c if c > 0 else 1))
    m.mean = row.normals.means[normal] + log(scale)


cdef void add_tails(const Transform* m, double weight, Tails* tails) noexcept nogil:
    """Add the chances that the variable is negative and positive. The smaller is the one computed."""
    cdef double curvature
    cdef bint on_right = slope_and_curvature(m, 0, &curvature) < 0
    cdef double tail = exp(log_contour(m, 0, on_right))
    tails.cdf += weight * (1 - tail if on_right else tail)
    tails.sf += weight * (tail if on_right else 1 - tail)


cdef Tails tails_at(const Row* row, double x) noexcept nogil:
    """At a finite x >= 0."""
    cdef SeriesSum series
    cdef Transform m
    cdef Tails tails = Tails(0, 0)
    cdef double error = sum_series(row, x, &series)
    cdef int normal, term
    if error < 1 and error < SERIES_TOLERANCE * (0.5 - fabs(series.excess)):
        return Tails(0.5 - series.excess, 0.5 + series.excess)
    for normal in range(row.normals.count):
        for term in range(row.terms.count):
            start_transform(row, normal, term, x + 1, &m)
            add_factor(&m, x + 1, -1, 1, 0)
            add_tails(&m, row.normals.weights[normal] * row.terms.weights[term], &tails)
    if tails.cdf < tails.sf:
        return Tails(greater(0, tails.cdf), 1 - greater(0, tails.cdf))
    return Tails(1 - greater(0, tails.sf), greater(0, tails.sf))


cdef double log_pmf(const Row* row, double x) noexcept nogil:
    """At a finite x >= 0, which need not be whole. If the row is improper, it is a log weight."""
    cdef Transform m
    cdef SeriesSum series
    cdef double top = -INFINITY, total = 0, value
    cdef int normal, term
    if row.has_series and (x > TABULATED or is_shape(x)):
        # x pmf(x) is the density of log(rate) - log Gamma(x) at 0.
        value = SERIES_ROUNDING + HIGHEST_FREQUENCY * (sum_series(row, x - 1, &series) - SERIES_ROUNDING)
        if value < DENSITY_TOLERANCE * series.slope:
            return log(series.slope / x)
    if row.has_gammas and row.shapes[2] + lesser(row.shapes[0], row.shapes[1]) <= 0:
        # A search that stopped at no items says nothing of the total.
        return 0 if row.terms.count == 1 and lesser(row.shapes[0], row.shapes[1]) == 1 else NAN
    for normal in range(row.normals.count):
        for term in range(row.terms.count):
            start_transform(row, normal, term, x + 1, &m)
            add_factor(&m, x + 1, -1, 1, 0)
            value = log_contour(&m, x, False)
            if isnan(value):
                return NAN
            if value > top:
                total, top = total * exp(top - value), value
            if value > -INFINITY:
                total += row.normals.weights[normal] * row.terms.weights[term] * exp(value - top)
    return top + log(total)


cdef double mean_recall(const Row* row) noexcept nogil:
    """found / (found + X) has the mean P(rate B < E), for a Beta(1, found) variate B and an exponential E."""
    cdef Transform m
    cdef Tails tails = Tails(0, 0)
    cdef int normal, term
    if row.found == 0:
        return NAN
    for normal in range(row.normals.count):
        for term in range(row.terms.count):
            start_transform(row, normal, term, row.found + 1, &m)
            add_factor(&m, 1, 1, 1, 0)
            add_factor(&m, row.found + 1, 1, -1, 0)
            add_factor(&m, 1, -1, 1, 0)
            add_tails(&m, row.normals.weights[normal] * row.terms.weights[term], &tails)
    return lesser(1, tails.cdf)
