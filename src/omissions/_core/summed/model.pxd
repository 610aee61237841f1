from ..checks.likelihood cimport Checks
from ..vector.native cimport Weight, Wide
from .samples cimport FarTail, Samples


# A smooth likelihood that is no product of gamma ratios. It is read between whole numbers too.
cdef struct Factor:
    double (*log_at)(void* context, double x) noexcept nogil
    void* context
    double mode, width, decay  # as in `Model`; the first two may be rough
    double noise  # its relative error
    double whole_below  # below this it is much quicker at whole numbers


# One row's posterior, up to a constant. Places are numbers missed, X, unless said otherwise.
cdef struct Model:
    Weight weight  # the likelihood, times the prior if that is a named one
    const Factor* factor  # usually NULL; otherwise the likelihood is here, and not in `weight`
    const Checks* checks  # usually NULL; otherwise they are a part of the likelihood
    double noise  # the relative error that those two add; 0 without them
    double low, high  # the support, inclusive
    double decay  # the likelihood falls as X^-decay
    double mode, width  # the likelihood's, within the support
    double peak, gain  # where a named prior is highest, and a bound on its log there less that at `mode`
    FarTail far  # the prior beyond 2^FAR_LEVEL
    double tilt, tilt_offset  # an extra factor (X + tilt_offset)^tilt, for raw moments

    Samples* samples  # NULL for a named prior
    double origin  # X + origin is the position in the samples
    double visit_low, visit_high  # no number between these is passed over unless `prior_peak` allows it
    bint survey_missed  # the prior has been seen above the ceiling that its survey gave
    double prior_peak  # the largest log prior that has been seen

    Py_ssize_t work


# The outermost node summed on one side, and how fast `weight` falls outwards there, per unit of X.
cdef struct Edge:
    double x, log_weight, rate


# What lies beyond an edge: at most exp(log_weight + log_gain) * length, about `length` further out.
cdef struct TailBound:
    double log_gain, length


cdef inline bint is_plain(double alpha, double beta) noexcept nogil:
    """Whether a searcher is "fixed" or "exhaustive"."""
    return beta == 1 and (alpha == 0 or alpha == 1)


cdef void set_likelihood(
    Model* model, int searchers, const double* sizes, double found, const double* alphas, const double* betas
) noexcept nogil
cdef Wide escapes_of(int passes, const double* catches) noexcept nogil
cdef void set_removals(Model* model, int passes, const double* catches, double found) noexcept nogil
cdef void add_checks(Model* model, const Checks* checks) noexcept nogil
cdef double log_factors(const Model* model, double x) noexcept nogil
cdef void set_factor(Model* model, double found, const Factor* factor) noexcept nogil
cdef double log_own_weight(const Model* model, double x) noexcept nogil
cdef double log_own_step(const Model* model, double x) noexcept nogil
cdef void restrict(Model* model, double low, double high) noexcept nogil
cdef double tail_exponent(const Model* model) noexcept nogil
cdef TailBound left_tail(const Model* model, Edge edge) noexcept nogil
cdef TailBound right_tail(const Model* model, Edge edge, int order) noexcept nogil
