"""The array loops of the summed posterior. Nothing here consults the closed forms."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, ceil, exp, fabs, floor, isnan, log, pow, sqrt
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp, memcpy

from . cimport cumulative as cumulatives
from ..checks.likelihood cimport MOST_CHECK_COLUMNS, Checks, checks_columns, load_checks
from ..common.counts cimport count_found, read_counts
from .cumulative cimport Cumulative, log_share, log_total
from .heavy_tail cimport FAR, log_far_weight
from .gram cimport load_rules, sinc_series
from .likelihood cimport MOST_FACTOR_COLUMNS, FactorSource
from .mesh cimport Mesh, build
from .model cimport (
    Model, add_checks, is_plain, log_own_weight, set_factor, set_likelihood, set_removals, tail_exponent,
)
from ..vector.native cimport BATCH, MAX_SEARCHERS, MOST_GOALS, MOST_WALKED_TERMS, Moments, PlainRows, greater
from .peak cimport find_peak
from .priors cimport PARAMETERS, Prior, family_named, prior_alone, sampled_prior
from .ordinary_quantiles cimport Outline, draw_outline, outline_quantile
from .ordinary_rows cimport ordinary_moments
from .plain_rows cimport Plain, note_visit, open_named, open_sampled, release_plain, sum_plain_rows, visit_from_start
from ..common.rows cimport WORK_PER_RUN, Job, Padding, read, read_block, slot
from .samples cimport Samples, open_samples
from ..common.quantile_search cimport Tails
from .weight cimport log_weight

cdef enum:
    MOST_COLUMNS = 3 * MAX_SEARCHERS + 1 + PARAMETERS + MOST_FACTOR_COLUMNS + MOST_CHECK_COLUMNS
    WORK_PER_PLAIN_ROW = 32
    WORK_PER_FETCH = 1 << 18  # Python may have spent any time at all on a block

# A relative error above this earns a warning. The second is for a posterior that has checks.
TOLERANCE = 1e-10
cdef double TOLERANCE_WITH_CHECKS = 1e-7
PRIOR_PARAMETERS = PARAMETERS
# Above this the vector kernel's products would overflow.
cdef double LAST_NODE = 1e200


# What a thread works in. Its size is fixed, and like a mesh it is not a part of the job's Python object.
cdef struct Workspace:
    Samples samples
    Model model
    Checks checks
    Cumulative cumulative
    double[MOST_COLUMNS] values, last_values
    int[MOST_COLUMNS] varying  # the model's other columns are read once


cdef void* zeroed(size_t size) except NULL:
    cdef void* memory = calloc(1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef class Summation(Job):
    """Inputs: the counts, the searchers' alphas, their betas, the prior's parameters, a factor's columns, the
    checks', and then any others. `setup` is the `Setup` of `_models/paper/summed_engine.py`.
    """

    cdef int searchers, n_model, n_varying
    cdef int draws, first_check  # the second is `n_model` if there are no checks
    cdef bint paired, removes
    cdef double accepted
    cdef FactorSource source
    cdef Prior prior
    cdef object sampler
    cdef list held_samples
    cdef Workspace* space
    cdef Samples* samples  # these four point into it
    cdef Model* model
    cdef Cumulative* cumulative
    cdef double* values
    cdef bint has_last, has_mesh, exists
    cdef Padding after_state

    def __init__(self, inputs, outputs, setup):
        load_rules()
        self.space = <Workspace*>zeroed(sizeof(Workspace))
        self.samples, self.model, self.cumulative = &self.space.samples, &self.space.model, &self.space.cumulative
        self.values = self.space.values
        self.searchers, self.paired, self.removes = setup.searchers, setup.paired, setup.removes
        self.n_model, self.accepted = 3 * self.searchers + 1 + PARAMETERS, TOLERANCE
        if setup.factor is not None:
            self.source = setup.factor()
            self.n_model, self.accepted = self.n_model + self.source.columns, self.source.accepted
        self.first_check = self.n_model
        if setup.draws is not None:
            self.draws = setup.draws
            self.n_model += checks_columns(self.draws)
            self.accepted = greater(self.accepted, TOLERANCE_WITH_CHECKS if self.draws else 0)
        if self.n_inputs < self.n_model:
            raise TypeError(f"the summation needs {self.n_model} columns, not {self.n_inputs}")
        for j in range(self.searchers + 1, self.n_model):
            if self.inputs[j].view.len == self.inputs[j].view.itemsize:
                self.values[j] = read(&self.inputs[j], 0)
            else:
                self.space.varying[self.n_varying] = j
                self.n_varying += 1
        if isinstance(setup.prior, str):
            self.prior = family_named(setup.prior)
        else:
            self.sampler, self.held_samples = setup.prior, []
            open_samples(self.samples, self.sampler, self.held_samples)

    def __dealloc__(self):
        if self.space != NULL:
            cumulatives.release(self.cumulative)
        free(self.space)

    cdef bint read_row(self, Py_ssize_t i) noexcept nogil:
        cdef int j
        if not read_counts(self, i, self.searchers, self.paired, self.values):
            return False
        for j in self.space.varying[:self.n_varying]:
            self.values[j] = read(&self.inputs[j], i)
        return self.source is None or self.source.load(self.values + (self.first_check - self.source.columns))

    cdef int set_model(self) except -1 nogil:
        cdef int k = self.searchers
        cdef const double* values = self.values
        cdef double found = count_found(values, k, self.paired)
        self.has_last = False
        if self.source is not None:
            set_factor(self.model, found, &self.source.factor)
        elif self.removes:
            set_removals(self.model, k, values, found)
        else:
            set_likelihood(self.model, k, values, found, values + k + 1, values + 2 * k + 1)
        if self.first_check < self.n_model:
            load_checks(&self.space.checks, self.draws, values + self.first_check, found)
            add_checks(self.model, &self.space.checks)
        if self.prior != NULL:
            self.prior(self.model, values + 3 * k + 1)
        else:
            sampled_prior(self.model, values + 3 * k + 1, self.samples)
        return 0

    cdef bint is_proper(self) noexcept nogil:
        return self.model.low <= self.model.high and tail_exponent(self.model) > 1

    cdef int change_model(self) except -1 nogil:
        """Set the model of the row that was read, unless the row before had the same. Returns whether it did."""
        cdef size_t size = self.n_model * sizeof(double)
        if self.has_last and memcmp(self.values, self.space.last_values, size) == 0:
            return False
        self.set_model()
        memcpy(self.space.last_values, self.values, size)
        self.has_last, self.has_mesh, self.exists = True, False, self.is_proper()
        return True

    cdef int need_mesh(self) except -1 nogil:
        """Ready `cumulative` for the model. Returns whether that has a posterior."""
        if self.exists and not self.has_mesh:
            cumulatives.prepare(self.cumulative, self.model)
            self.has_mesh, self.exists = True, self.cumulative.whole.moments[0] > 0
        self.cumulative.error = self.cumulative.whole.error
        return self.exists

    cdef int prepare(self, Py_ssize_t i) except -1 nogil:
        """All three steps, for row i."""
        if not self.read_row(i):
            return False
        self.change_model()
        return self.need_mesh()

    cdef Py_ssize_t close_row(self, double error) noexcept nogil:
        """Tally the row's error, and return the work that it took."""
        cdef Py_ssize_t work = 64 + self.model.work + WORK_PER_FETCH * self.samples.fetches
        if error > self.accepted:
            self.tally.unconverged += 1
            self.tally.worst_error = greater(self.tally.worst_error, error)
        self.model.work = self.samples.fetches = 0
        return work


cdef class Batched(Summation):
    """Takes rows in batches if there are two plain searchers, and one prior for all rows that has a ceiling."""

    cdef Plain* plain  # NULL otherwise

    def __dealloc__(self):
        if self.plain != NULL:
            release_plain(self.plain)
        free(self.plain)

    cdef open_batches(self, int goals):
        cdef const double* alphas = &self.values[3]
        cdef const double* betas = alphas + 2
        cdef const double* parameters = betas + 2
        if self.searchers != 2 or self.removes or self.n_model > 7 + PARAMETERS or self.n_varying:
            return
        if self.samples.exhaustive or not (is_plain(alphas[0], betas[0]) and is_plain(alphas[1], betas[1])):
            return
        if self.prior != NULL:
            prior_alone(self.model, self.prior, parameters)
        if not (self.samples.far.exponent if self.prior == NULL else self.model.weight.exponent) >= 0:
            return
        self.plain = <Plain*>zeroed(sizeof(Plain))
        if self.prior == NULL:
            open_sampled(self.plain, self.samples, ceil(parameters[0]), floor(parameters[1]))
        else:
            open_named(self.plain, self.prior, parameters)
        self.plain.rows.exhaustive = alphas[0] + alphas[1]
        self.plain.rows.goals, self.plain.rows.sinc = goals, sinc_series()

    cdef Py_ssize_t rows(self, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t work = 0
        cdef int i
        if self.plain == NULL:
            return Job.rows(self, start, stop)
        while start < stop and work < WORK_PER_RUN:
            self.read_batch(start, <int>min(stop - start, <Py_ssize_t>BATCH))
            sum_plain_rows(self.plain)
            work += self.close_row(0) + WORK_PER_PLAIN_ROW * self.plain.rows.count
            for i in range(self.plain.rows.count):
                work += self.finish_row(start + i, i)
                if work > 2 * WORK_PER_RUN:
                    return start + i + 1
            start += self.plain.rows.count
        return start

    cdef int read_batch(self, Py_ssize_t start, int count) except -1 nogil:
        """Read `count` rows, or fewer if their prior is slow to examine. One that cannot be summed is NaN."""
        cdef PlainRows* batch = &self.plain.rows
        cdef double* counts = self.values
        cdef double found
        cdef int i
        for i in range(count):
            batch.count, batch.n_ab[i] = i + 1, NAN
            if not read_counts(self, start + i, 2, self.paired, counts):
                continue
            found = count_found(counts, 2, self.paired)
            batch.x_a[i], batch.x_b[i] = found - counts[1], found - counts[0]
            batch.n_ab[i] = counts[0] + counts[1] - found
            if self.prior == NULL:
                if not visit_from_start(self.plain, i):
                    self.set_model()
                    note_visit(self.plain, i, self.model)
                if self.samples.fetches * WORK_PER_FETCH >= WORK_PER_RUN:
                    break
        self.read_goals(start)
        return 0

    cdef void read_goals(self, Py_ssize_t start) noexcept nogil:
        pass

    cdef Py_ssize_t finish_row(self, Py_ssize_t i, int place) except -1 nogil:
        """Write row i from its place in the batch, or else sum it alone. Returns the work that this took."""
        return self.row(i)


cdef class Estimates(Batched):
    """Outputs: missed, total, sd and, if there is a fourth, the relative error."""

    def __init__(self, inputs, outputs, setup):
        super().__init__(inputs, outputs, setup)
        self.open_batches(0)

    cdef Py_ssize_t finish_row(self, Py_ssize_t i, int place) except -1 nogil:
        cdef const PlainRows* batch = &self.plain.rows
        cdef Moments moments = Moments(batch.mean[place], batch.variance[place], NAN, batch.error[place])
        if not moments.error < INFINITY:
            return self.sum_row(i, batch.walked[place] < MOST_WALKED_TERMS)
        self.write_row(i, batch.x_a[place] + batch.x_b[place] + batch.n_ab[place], &moments)
        return 0

    cdef inline void write_row(self, Py_ssize_t i, double found, const Moments* moments) noexcept nogil:
        slot(&self.outputs[0], i)[0] = moments.mean
        slot(&self.outputs[1], i)[0] = moments.mean + found
        slot(&self.outputs[2], i)[0] = sqrt(moments.variance)
        if self.n_outputs > 3:
            slot(&self.outputs[3], i)[0] = moments.error

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        return self.sum_row(i, True)

    cdef Py_ssize_t sum_row(self, Py_ssize_t i, bint may_be_ordinary) except -1 nogil:
        cdef Moments moments = Moments(NAN, NAN, NAN, NAN)
        cdef double found = NAN
        if self.read_row(i):
            self.set_model()
            found = self.model.weight.found
            if self.model.low > self.model.high:
                self.tally.weightless += 1
            elif not self.is_proper():
                self.tally.improper += 1
            elif not (may_be_ordinary and ordinary_moments(self.model, False, &moments)):
                self.sum_on_mesh(&moments)
        self.write_row(i, found, &moments)
        return self.close_row(moments.error)

    cdef int sum_on_mesh(self, Moments* moments) except -1 nogil:
        cdef Mesh* mesh = &self.cumulative.whole
        cdef double exponent = tail_exponent(self.model)
        cdef int order = (exponent > 2) + (exponent > 3)
        build(mesh, self.model, self.model.low, self.model.high, order, True)
        if mesh.moments[0] == 0:
            moments[0] = Moments(NAN, NAN, NAN, NAN)
            self.tally.weightless += 1
            return 0
        moments.mean = mesh.mean if order >= 1 else INFINITY
        # A variance past the largest double is inf too, and its error says so.
        moments.variance = mesh.moments[2] / mesh.moments[0] if order == 2 and mesh.far[2] < INFINITY else INFINITY
        moments.error = mesh.error
        self.tally.diverged += order < 2
        self.tally.no_mean += order < 1
        return 0


cdef class Summaries(Summation):
    """Output: the "mode", the mean "recall", or a moment of `order`, named as in `closed.Summaries`."""

    cdef double order
    cdef bint is_mode, is_recall, is_standardised, of_total

    def __init__(self, inputs, outputs, setup, str kind, double order):
        super().__init__(inputs, outputs, setup)
        self.order, self.is_mode, self.is_recall = order, kind == "mode", kind == "recall"
        self.is_standardised, self.of_total = kind == "standardised", kind == "total"

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double* result = slot(&self.outputs[0], i)
        cdef Moments moments
        result[0] = NAN
        if self.is_recall:
            if not self.read_row(i):
                return 1
            self.set_model()
            if self.model.weight.found == 0 or not self.is_proper():
                return 1
            if ordinary_moments(self.model, True, &moments):
                result[0] = min(self.model.weight.found * moments.reciprocal, 1.0)
                return self.close_row(moments.error)
        if not self.prepare(i):
            return self.close_row(0)
        if self.is_mode:
            result[0] = find_peak(self.model, &self.cumulative.whole)
        elif self.is_recall:
            result[0] = min(self.model.weight.found * self.raw_moment(-1, self.model.weight.found), 1.0)
        elif tail_exponent(self.model) <= self.order + 1:
            result[0] = INFINITY
            self.tally.diverged += 1
        elif self.is_standardised:
            result[0] = self.standardised(<int>self.order)
        else:
            result[0] = self.raw_moment(self.order, self.model.weight.found if self.of_total else 0)
        return self.close_row(self.cumulative.error)

    cdef double raw_moment(self, double order, double offset) except? -1 nogil:
        cdef Mesh* mesh = &self.cumulative.tail
        if order == 0:
            return 1
        self.model.tilt, self.model.tilt_offset = order, offset
        build(mesh, self.model, self.model.low, self.model.high, 0, False)
        self.model.tilt = 0
        cdef double moment = exp(log_share(self.cumulative, mesh))
        if 0 < moment < INFINITY:
            self.cumulative.error += mesh.error
        return moment

    cdef double standardised(self, int order) except? -1 nogil:
        cdef Mesh* mesh = &self.cumulative.tail
        build(mesh, self.model, self.model.low, self.model.high, order, False)
        self.cumulative.error = mesh.error
        cdef double variance = mesh.moments[2] / mesh.moments[0]
        return mesh.moments[order] / mesh.moments[2] / pow(variance, order / 2.0 - 1) - (3 if order == 4 else 0)


cdef class Probabilities(Summation):
    """Last input: a number missed. Output: its "logpmf", "cdf" or "sf".

    The caller adds a sampled prior's own log to the logpmf, having it to hand in one batch.
    """

    cdef bint is_logpmf, is_cdf

    def __init__(self, inputs, outputs, setup, str kind):
        super().__init__(inputs, outputs, setup)
        self.is_logpmf, self.is_cdf = kind == "logpmf", kind == "cdf"

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double x = read(&self.inputs[self.n_model], i)
        cdef double* result = slot(&self.outputs[0], i)
        cdef Tails tails
        if isnan(x) or not self.prepare(i):
            result[0] = NAN
            return self.close_row(0)
        if not self.is_logpmf:
            cumulatives.tails_at(self.cumulative, floor(x), &tails)
            result[0] = tails.cdf if self.is_cdf else tails.sf
        elif not (self.model.low <= x <= self.model.high and x == floor(x) and x < INFINITY):
            result[0] = -INFINITY
        elif x <= (FAR if self.model.noise else LAST_NODE):
            result[0] = log_own_weight(self.model, x) - log_total(self.cumulative)
            if self.prior == NULL:  # this is rounded before the caller adds the prior's log, which cancels it
                self.cumulative.error += DBL_EPSILON * fabs(self.cumulative.whole.top)
        elif self.prior != NULL:
            result[0] = log_far_weight(self.model, x) - log_total(self.cumulative)
        else:
            result[0] = log_own_weight(self.model, FAR) - self.model.decay * log(x / FAR)
            result[0] -= log_total(self.cumulative)
        return self.close_row(self.cumulative.error)


cdef class Quantiles(Batched):
    """Last inputs: a column of q for each output. Gives isf if `upper`, or ppf.

    `repeats` says that consecutive rows share a posterior, which is then better summed once than in batches.
    """

    cdef bint upper
    cdef Outline* outline

    def __init__(self, inputs, outputs, setup, bint upper, bint repeats):
        super().__init__(inputs, outputs, setup)
        self.upper, self.outline = upper, <Outline*>zeroed(sizeof(Outline))
        if self.n_outputs <= MOST_GOALS and not repeats:
            self.open_batches(self.n_outputs)

    def __dealloc__(self):
        free(self.outline)

    cdef void read_goals(self, Py_ssize_t start) noexcept nogil:
        cdef PlainRows* batch = &self.plain.rows
        cdef int i, j
        for j in range(batch.goals):
            read_block(&self.inputs[self.n_model + j], start, batch.count, batch.goal[j])
            for i in range(batch.count if self.upper else 0):
                batch.goal[j][i] = 1 - batch.goal[j][i]

    cdef Py_ssize_t finish_row(self, Py_ssize_t i, int place) except -1 nogil:
        cdef const PlainRows* batch = &self.plain.rows
        cdef int j
        for j in range(batch.goals):
            if not (batch.error[place] < INFINITY and batch.ends[j][place] >= 0):
                return self.row(i)
            slot(&self.outputs[j], i)[0] = batch.ends[j][place]
        return 0

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef bint is_usable = self.read_row(i)
        cdef double q, x, error = 0
        cdef int j
        if is_usable and self.change_model() and self.exists:
            draw_outline(self.outline, self.model)
        for j in range(self.n_outputs):
            q, x = read(&self.inputs[self.n_model + j], i), NAN
            if is_usable and self.exists:
                x = outline_quantile(self.outline, self.model, 1 - q if self.upper else q)
            if x < 0:
                self.outline.may_go_on = False
                x = cumulatives.quantile(self.cumulative, q, self.upper) if self.need_mesh() else NAN
                error = greater(self.cumulative.error if self.exists else 0, error)
            slot(&self.outputs[j], i)[0] = x
        return self.close_row(error)


cdef class LogPriors(Job):
    """Inputs: a total, and the parameters of a family of priors. Output: the log prior, less that at its peak."""

    cdef Prior prior
    cdef Model model
    cdef double[PARAMETERS] parameters
    cdef bint has_model

    def __init__(self, inputs, outputs, str family):
        self.prior = family_named(family)

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef Model* model = &self.model
        cdef double total = read(&self.inputs[0], i), parameter
        cdef double* result = slot(&self.outputs[0], i)
        cdef int j
        for j in range(PARAMETERS):
            parameter = read(&self.inputs[1 + j], i)
            self.has_model &= parameter == self.parameters[j]
            self.parameters[j] = parameter
        if not self.has_model:
            prior_alone(model, self.prior, self.parameters)
            self.has_model = True
        if not model.low <= total <= model.high or total == INFINITY:
            result[0] = NAN if isnan(total) else -INFINITY
        else:
            result[0] = log_weight(&model.weight, total) if total <= LAST_NODE else log_far_weight(model, total)
        return 16
