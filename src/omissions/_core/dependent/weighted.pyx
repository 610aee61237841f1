"""The quick route to a dependent posterior under a prior or checks, row by row.

Each job's last output is 1 where it could not vouch for the answer. Those rows go to the summation engine.
"""

from libc.math cimport INFINITY, NAN, exp, fabs, ilogb, isinf, isnan, log, sqrt

from ..checks.likelihood cimport MOST_CHECK_COLUMNS, checks_columns
from ..common.quantile_search cimport Discrete, Tails, end_quantile, settle
from ..common.rows cimport Job, Padding, read, slot
from ..summed.priors cimport PARAMETERS, family_named
from ..summed.samples cimport FAR_LEVEL, Samples, open_samples
from ..vector.native cimport greater, lesser
from .blocks cimport DOWN, Blocks, close_blocks, load_blocks, open_blocks
from .panels cimport Sum, build, guess_quantile, tails_at
from .row cimport (
    MISSING, MOST_ROW_COLUMNS, USABLE, Row, Status, close_row, load_row, log_pmf, open_row, prepare_series, rough_mode,
)
from .weighing cimport Weighing, is_bounded, is_flat, load_weighing, log_weight_at
from .window cimport Amount, Window, falling_moment, open_window, window_tails

cdef enum:
    MOST_COLUMNS = MOST_ROW_COLUMNS + PARAMETERS + MOST_CHECK_COLUMNS
    WORK_PER_ROW = 1024
    WORK_PER_FETCH = 1 << 18  # Python may have spent any time at all on a prior

cdef enum State:
    READY, NO_COUNTS, WEIGHTLESS, TOO_HARD

# The ways to an answer, in the order in which they are tried. The first two are sums over blocks.
cdef enum Effort:
    ROUGH, FINE, WINDOW, EFFORTS

# The relative error that one part of a sum may have, at each effort.
cdef double[2] TOLERANCES = [4e-9, 1e-14]
# That of a first sum for quantiles, times the typical number missed.
cdef double STEP_SHARE = 3e-4
# The relative error that an answer may have: half of what is promised.
cdef double ACCEPTED = 5e-7
# That of a tilted row's scale, which is the exponential of up to a hundred.
cdef double ROUNDING = 1e-13
# Beyond this the pmf is a formula that only the summation engine has.
cdef double FARTHEST = 1e50


# Where tails come from: the sum, or without one the window.
cdef struct Route:
    Sum* total
    const Window* window


cdef inline double tails_by(Route route, double x, Tails* tails) noexcept nogil:
    return window_tails(route.window, x, tails) if route.total == NULL else tails_at(route.total, x, tails)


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
    cdef Window window
    cdef double[3] errors  # of the mass at each effort, or -1 until it is made
    cdef State state
    cdef bint has_row, has_blocks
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
        self.has_row, self.errors = False, [-1, -1, -1]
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
            self.has_blocks = load_blocks(&self.blocks, &self.current)
        self.has_row = True

    cdef double tolerance(self, Effort effort) noexcept nogil:
        return TOLERANCES[<int>effort]

    cdef int summed(self, Effort effort) except -1 nogil:
        """Returns whether this way finds any mass. Each is made alike whatever was asked before."""
        cdef double* error = &self.errors[<int>effort]
        if error[0] != -1:
            return error[0] < 1
        error[0] = INFINITY
        if effort == WINDOW:
            # The terms of a mixture may cancel, so its tails are too rough to subtract.
            if is_flat(&self.weighing) and self.current.terms.count == 1:
                error[0] = open_window(&self.window, &self.current, self.weighing.low, self.weighing.high)
        elif self.has_blocks:
            build(&self.sums[<int>effort], self.tolerance(effort), False)
            error[0] = self.sums[<int>effort].error
        return error[0] < 1

    cdef double accurate_mass(self, double* error) except -1 nogil:
        """It is 0 if there is none to be had."""
        cdef int effort
        for effort in range(EFFORTS):
            if self.summed(<Effort>effort) and self.errors[effort] <= ACCEPTED:
                error[0] = self.errors[effort]
                return self.window.mass.value if effort == WINDOW else self.sums[effort].mass
        return 0

    cdef Route route(self, int effort) noexcept nogil:
        cdef Route route
        route.total, route.window = NULL, &self.window
        if effort != WINDOW:
            route.total = &self.sums[effort]
        return route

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
        if self.has_blocks and build(total, TOLERANCES[<int>ROUGH], True) and total.error <= ACCEPTED:
            return self.store(i, total.mean, total.variance, total.error)
        if not self.summed(WINDOW):
            return False
        cdef Amount mean = falling_moment(&self.window, 1, &self.blocks.spare[0])
        cdef Amount pairs = falling_moment(&self.window, 2, &self.blocks.spare[0])
        cdef double variance = INFINITY, error = self.errors[<int>WINDOW] + mean.error / mean.value
        self.blocks.tilts[<int>DOWN].is_ready = False  # its row was the spare
        if pairs.value < INFINITY or pairs.error:
            variance = pairs.value - mean.value * (mean.value - 1)
            error += (pairs.error + (2 * mean.value + 1) * mean.error + ROUNDING * pairs.value) / variance
        return mean.value > 0 and variance > 0 and error <= ACCEPTED and self.store(i, mean.value, variance, error)

    cdef bint store(self, Py_ssize_t i, double mean, double variance, double error) noexcept nogil:
        slot(&self.outputs[0], i)[0] = mean
        slot(&self.outputs[1], i)[0] = mean + self.current.found
        slot(&self.outputs[2], i)[0] = sqrt(variance)
        slot(&self.outputs[3], i)[0] = error
        self.tally.no_mean += isinf(mean) != 0
        self.tally.diverged += isinf(variance) != 0
        return True


cdef class MeanRecall(WeightedJob):
    cdef Sum part

    def __init__(self, *settings):
        self.part.source, self.part.weighing = &self.blocks, &self.weighing

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef double error = INFINITY
        if self.current.found == 0 or not self.has_blocks:
            return self.current.found == 0
        cdef double whole = self.accurate_mass(&error)
        self.weighing.has_recall = True
        build(&self.part, TOLERANCES[<int>ROUGH], False)
        self.weighing.has_recall = False
        slot(&self.outputs[0], i)[0] = lesser(self.part.mass / whole, 1)
        return error + self.part.error <= ACCEPTED


cdef class LogMasses(WeightedJob):
    """The question is a column of x, and one of a callable prior's log there, which is otherwise 0."""

    cdef int answer(self, Py_ssize_t i) except -1 nogil:
        cdef double x = read(&self.inputs[self.columns], i)
        cdef double* result = slot(&self.outputs[0], i)
        cdef double error, mass = self.accurate_mass(&error)
        if mass == 0:
            return False
        if not self.weighing.low <= x <= self.weighing.high or x == INFINITY:
            result[0] = NAN if isnan(x) else -INFINITY
            return True
        if x > FARTHEST:
            return False
        result[0] = log_pmf(&self.current, x) + log_weight_at(&self.weighing, x) - log(mass)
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
        for effort in range(EFFORTS):
            if self.summed(<Effort>effort):
                error = tails_by(self.route(effort), x, &tails)
                slot(&self.outputs[0], i)[0] = tails.sf if self.upper else tails.cdf
                if error <= ACCEPTED * slot(&self.outputs[0], i)[0]:
                    return True
        return False


# The search for one quantile, and the last points that it found on each side.
cdef struct Search:
    Route route
    double q
    bint upper
    bint[2] is_sure


cdef int judged_tails(void* context, double x, Tails* tails) except -1 nogil:
    """A point is sure to be on its side of q if it is accurate, or further from q than its error."""
    cdef Search* search = <Search*>context
    cdef double error = tails_by(search.route, x, tails)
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

    cdef double tolerance(self, Effort effort) noexcept nogil:
        """Where few are missed the cdf climbs in large steps, so a coarser sum nearly always settles a quantile."""
        cdef double coarse = STEP_SHARE / (1 + exp(self.current.highest)) if effort == ROUGH else 0
        return greater(TOLERANCES[<int>effort], coarse)

    cdef int find(self, double q, double* result) except -1 nogil:
        cdef Search search
        cdef Discrete discrete = Discrete(judged_tails, &search, self.weighing.low, self.weighing.high)
        cdef int effort
        cdef double guess
        search.q, search.upper = q, self.upper
        for effort in range(EFFORTS):
            if not self.summed(<Effort>effort):
                continue
            if end_quantile(&discrete, q, self.upper, result):
                return True
            search.route, search.is_sure[0], search.is_sure[1] = self.route(effort), True, True
            if effort == WINDOW:
                guess = rough_mode(&self.current)
            else:
                guess = guess_quantile(search.route.total, 1 - q if self.upper else q)
            result[0] = settle(&discrete, q, self.upper, guess)
            if search.is_sure[0] and search.is_sure[1]:
                return True
        return False
