"""The quick route to a dependent posterior under a prior or checks, row by row.

Each job's last output is 1 where it could not vouch for the answer. Those rows go to the summation engine.
"""

from libc.math cimport INFINITY, NAN, fabs, ilogb, isnan, log, sqrt

from ..checks.likelihood cimport MOST_CHECK_COLUMNS, checks_columns
from ..common.quantile_search cimport Discrete, Tails, end_quantile, settle
from ..common.rows cimport Job, Padding, read, slot
from ..summed.priors cimport PARAMETERS, family_named
from ..summed.samples cimport FAR_LEVEL, Samples, open_samples
from ..vector.native cimport greater, lesser
from .blocks cimport Blocks, close_blocks, load_blocks, open_blocks
from .panels cimport Sum, build, guess_quantile, tails_at
from .row cimport (
    MISSING, MOST_ROW_COLUMNS, USABLE, Row, Status, close_row, load_row, log_pmf, open_row, prepare_series, rough_mode,
)
from .weighing cimport Weighing, is_bounded, load_weighing, log_weight_at

cdef enum:
    MOST_COLUMNS = MOST_ROW_COLUMNS + PARAMETERS + MOST_CHECK_COLUMNS
    WORK_PER_ROW = 1024
    WORK_PER_FETCH = 1 << 18  # Python may have spent any time at all on a prior

cdef enum State:
    READY, NO_COUNTS, WEIGHTLESS, TOO_HARD

cdef enum Effort:
    ROUGH, FINE

# The relative error that one part of a sum may have, at each effort.
cdef double[2] TOLERANCES = [4e-9, 1e-14]
# The relative error that an answer may have: half of what is promised.
cdef double ACCEPTED = 5e-7
# Beyond this the pmf is a formula that only the summation engine has.
cdef double FARTHEST = 1e50


cdef class WeightedJob(Job):
    """Inputs: the columns that `load_row` reads, the prior's parameters, the checks', and the question's.

    `prior` is the name of a family or a `Sampler`. `draws` is the number of checks other than limits.
    """

    cdef Row current
    cdef Blocks blocks
    cdef Weighing weighing
    cdef Samples samples
    cdef object sampler
    cdef list held_samples
    cdef Sum[2] sums
    cdef bint[2] is_built
    cdef State state
    cdef bint has_row
    cdef double[MOST_COLUMNS] given
    cdef int[MOST_COLUMNS] varying  # the other columns are read once
    cdef int columns, n_varying
    cdef Padding after_state

    def __cinit__(self, inputs, outputs, rate, prior, bint divides_almost_flat, int draws, *settings):
        has_gammas, weights, slope = rate
        open_row(&self.current, has_gammas, weights, slope)
        open_blocks(&self.blocks, has_gammas, weights)
        self.weighing.kernels, self.weighing.checks.count = self.blocks.kernels, draws
        self.weighing.divides_almost_flat, self.weighing.parameters[0] = divides_almost_flat, NAN
        if isinstance(prior, str):
            self.weighing.family = family_named(prior)
        else:
            self.sampler, self.held_samples, self.weighing.samples = prior, [], &self.samples
            open_samples(&self.samples, prior, self.held_samples)
        for effort in range(2):
            self.sums[effort].source, self.sums[effort].weighing = &self.blocks, &self.weighing
        self.columns = self.current.columns + PARAMETERS + checks_columns(draws)
        for j in range(self.columns):
            if self.inputs[j].view.len == self.inputs[j].view.itemsize:
                self.given[j] = read(&self.inputs[j], 0)
            else:
                self.varying[self.n_varying] = j
                self.n_varying += 1

    def __init__(self, *settings):
        pass

    def __dealloc__(self):
        close_row(&self.current)
        close_blocks(&self.blocks)

    cdef bint is_new(self, Py_ssize_t i) noexcept nogil:
        """Reads row i, and returns whether it differs from the one before."""
        cdef bint differs = not self.has_row
        cdef double value
        cdef int j
        for j in self.varying[:self.n_varying]:
            value = read(&self.inputs[j], i)
            differs |= value != self.given[j]
            self.given[j] = value
        return differs

    cdef int load(self) except -1 nogil:
        """Everything but the series."""
        cdef Row* row = &self.current
        cdef Status status = load_row(row, self.given)
        cdef double mode = 0
        self.has_row = self.is_built[<int>ROUGH] = self.is_built[<int>FINE] = False
        if status == USABLE and self.weighing.samples != NULL:
            mode = rough_mode(row)
        if status == MISSING:
            self.state = NO_COUNTS
        elif not load_weighing(&self.weighing, row.found, self.given + row.columns, mode):
            self.state = WEIGHTLESS
        else:
            self.state = READY if status == USABLE and is_bounded(&self.weighing) else TOO_HARD
        return 0

    cdef void prepare(self) noexcept nogil:
        if self.state == READY:
            prepare_series(&self.current)
            self.state = READY if load_blocks(&self.blocks, &self.current) else TOO_HARD
        self.has_row = True

    cdef int summed(self, Effort effort) except -1 nogil:
        """Returns whether `sums[effort]` has any mass. Each is made the same way whatever was asked before."""
        if not self.is_built[<int>effort]:
            build(&self.sums[<int>effort], TOLERANCES[<int>effort], False)
            self.is_built[<int>effort] = True
        return self.sums[<int>effort].error < 1

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef int j
        if self.is_new(i):
            self.load()
            self.prepare()
        for j in range(self.n_outputs - 1):
            slot(&self.outputs[j], i)[0] = NAN
        return self.close(i, self.answer(i) if self.state == READY else self.state != TOO_HARD)

    cdef Py_ssize_t close(self, Py_ssize_t i, bint is_done) noexcept nogil:
        cdef Py_ssize_t work = WORK_PER_ROW * self.current.terms.count + WORK_PER_FETCH * self.samples.fetches
        slot(&self.outputs[self.n_outputs - 1], i)[0], self.samples.fetches = not is_done, 0
        self.tally.weightless += self.state == WEIGHTLESS
        return work

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        """Fill in the outputs of a row that is ready, and return whether they are accurate."""
        return False


cdef class Existence(WeightedJob):
    """Only tallies. It leaves undone any row that may have no posterior, though the weight has some support."""

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Weighing* weighing = &self.weighing
        cdef double beyond
        self.is_new(i)
        self.load()
        if self.state != READY or weighing.samples == NULL:
            return self.close(i, self.state != TOO_HARD)
        # A ceiling is that of a whole octave, so only the next one's shows that there is weight to be had.
        beyond = 2 * (weighing.low + weighing.found + 1)
        if weighing.high == INFINITY and weighing.samples.highest_from[min(ilogb(beyond), <int>FAR_LEVEL)] > -INFINITY:
            return self.close(i, True)
        self.prepare()
        return self.close(i, self.state == READY and self.summed(ROUGH))


cdef class Estimates(WeightedJob):
    """Outputs: the mean number missed, the mean total, their SD and the relative error."""

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef Sum* total = &self.sums[<int>ROUGH]
        if not build(total, TOLERANCES[<int>ROUGH], True):
            return False
        slot(&self.outputs[0], i)[0] = total.mean
        slot(&self.outputs[1], i)[0] = total.mean + self.current.found
        slot(&self.outputs[2], i)[0] = sqrt(total.variance)
        slot(&self.outputs[3], i)[0] = total.error
        return total.error <= ACCEPTED


cdef class MeanRecall(WeightedJob):
    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef Sum* whole = &self.sums[<int>ROUGH]
        cdef Sum* part = &self.sums[<int>FINE]
        if self.current.found == 0:
            return True
        self.weighing.has_recall = False
        build(whole, TOLERANCES[<int>ROUGH], False)
        self.weighing.has_recall = True
        build(part, TOLERANCES[<int>ROUGH], False)
        slot(&self.outputs[0], i)[0] = lesser(part.mass / whole.mass, 1)
        return whole.error + part.error <= ACCEPTED


cdef class LogMasses(WeightedJob):
    """The question is a column of x, and one of a callable prior's log there, which is otherwise 0."""

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef double x = read(&self.inputs[self.columns], i)
        cdef double* result = slot(&self.outputs[0], i)
        cdef Effort effort = ROUGH if self.summed(ROUGH) and self.sums[<int>ROUGH].error <= ACCEPTED else FINE
        if not (self.summed(effort) and self.sums[<int>effort].error <= ACCEPTED):
            return False
        if not self.weighing.low <= x <= self.weighing.high or x == INFINITY:
            result[0] = NAN if isnan(x) else -INFINITY
            return True
        if x > FARTHEST:
            return False
        result[0] = log_pmf(&self.current, x) + log_weight_at(&self.weighing, x) - log(self.sums[<int>effort].mass)
        result[0] += read(&self.inputs[self.columns + 1], i)
        return not isnan(result[0])


cdef class Probabilities(WeightedJob):
    """The question is a column of x. The output is its sf if `upper`, and otherwise its cdf."""

    cdef bint upper

    def __init__(self, *settings):
        self.upper = settings[len(settings) - 1]

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef double x = read(&self.inputs[self.columns], i), error
        cdef Tails tails
        cdef int effort
        if isnan(x):
            return True
        for effort in range(2):
            if self.summed(<Effort>effort):
                error = tails_at(&self.sums[effort], x, &tails)
                slot(&self.outputs[0], i)[0] = tails.sf if self.upper else tails.cdf
                if error <= ACCEPTED * slot(&self.outputs[0], i)[0]:
                    return True
        return False


# The search for one quantile, and the last points that it found on each side.
cdef struct Search:
    Sum* total
    double q
    bint upper
    bint[2] is_sure


cdef int judged_tails(void* context, double x, Tails* tails) except -1 nogil:
    """A point is sure to be on its side of q if it is accurate, or further from q than its error."""
    cdef Search* search = <Search*>context
    cdef double error = tails_at(search.total, x, tails)
    cdef double excess = search.q - tails.sf if search.upper else tails.cdf - search.q
    search.is_sure[<int>(excess >= 0)] = error <= greater(ACCEPTED * lesser(search.q, 1 - search.q), fabs(excess))
    return 0


cdef class Quantiles(WeightedJob):
    """The question is a column of q for each output, which is its isf if `upper`, and otherwise its ppf."""

    cdef bint upper

    def __init__(self, *settings):
        self.upper = settings[len(settings) - 1]

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef int j
        for j in range(self.n_outputs - 1):
            if not self.find(read(&self.inputs[self.columns + j], i), slot(&self.outputs[j], i)):
                return False
        return True

    cdef int find(self, double q, double* result) except -1 nogil:
        cdef Search search
        cdef Discrete discrete = Discrete(judged_tails, &search, self.weighing.low, self.weighing.high)
        cdef int effort
        search.q, search.upper = q, self.upper
        for effort in range(2):
            if not self.summed(<Effort>effort):
                continue
            if end_quantile(&discrete, q, self.upper, result):
                return True
            search.total, search.is_sure[0], search.is_sure[1] = &self.sums[effort], True, True
            result[0] = settle(&discrete, q, self.upper, guess_quantile(search.total, 1 - q if self.upper else q))
            if search.is_sure[0] and search.is_sure[1]:
                return True
        return False
