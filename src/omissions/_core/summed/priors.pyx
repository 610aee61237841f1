"""Multiplies a model's likelihood by its prior.

The named priors of `omissions.priors` each choose one of the families of weights here. A family has
one mode. Its function restricts the support if need be, adds its factors to the
weight, and says where it peaks, how much it can gain, and how its tail falls.
"""

from libc.math cimport INFINITY, M_LN2, ceil, exp, fabs, floor, log

from .model cimport restrict
from ..vector.native cimport Wide, exact_product, exact_sum, greater, lesser, wide, wide_divide, wide_subtract
from .samples cimport VISIT, FAR_LEVEL, FarTail, scan
from .weight cimport add_ratio, anchor_at, clear

# A likelihood that is wider than this is visited from its start, and not round its mode.
cdef double WIDEST_VISIT = 2.0 ** 18


cdef Prior family_named(str name) except NULL:
    if name == "power":
        return power
    if name == "rational":
        return rational
    if name == "bounded":
        return bounded
    if name == "Poisson":
        return poisson
    if name == "negative binomial":
        return negative_binomial
    if name == "log-normal":
        return log_normal
    raise ValueError(f"the core has no family of priors named {name}")


cdef void prior_alone(Model* model, Prior prior, const double* parameters) noexcept nogil:
    """With nothing found and no searchers, the weight is the prior's. It is anchored next to its peak."""
    clear(&model.weight, 0)
    model.factor, model.checks, model.noise = NULL, NULL, 0
    model.low, model.high, model.mode, model.peak, model.far = 0, INFINITY, 0, 0, FarTail(0, 0, 0, 0)
    prior(model, parameters)
    anchor_at(&model.weight, greater(floor(model.peak + 0.5), model.low))


cdef inline double total_at_mode(const Model* model) noexcept nogil:
    return model.weight.found + model.mode


cdef inline void add_gamma_ratio(Model* model, double top, double bottom) noexcept nogil:
    """Gamma(N + top) / Gamma(N + bottom)."""
    add_ratio(&model.weight, exact_sum(model.weight.found, top), exact_sum(model.weight.found, bottom))


cdef void rational(Model* model, const double* parameters) noexcept nogil:
    """(N + 1) / ((N + 2) ... (N + 2 + exponent)). An exponent of 0 is the paper's equation 25."""
    cdef double exponent = parameters[0]
    add_gamma_ratio(model, 2, 1)
    add_gamma_ratio(model, 2, 3 + exponent)
    # Its rise gains less than a factor of 2, which the tolerances absorb.
    if exponent > 0:
        model.gain = exponent * log((total_at_mode(model) + 2 + exponent) / (model.weight.found + 1))
        model.far.exponent = exponent


cdef void power(Model* model, const double* parameters) noexcept nogil:
    cdef double exponent = parameters[0]
    if exponent == 0:
        return
    restrict(model, 1, INFINITY)
    model.weight.exponent = model.far.exponent = exponent
    # One that rises has no peak, but it cannot give the posterior a second mode.
    model.gain = greater(exponent, 0) * log(total_at_mode(model) / (model.weight.found + model.low))


cdef void bounded(Model* model, const double* parameters) noexcept nogil:
    restrict(model, ceil(parameters[0]), floor(parameters[1]))


cdef void poisson(Model* model, const double* parameters) noexcept nogil:
    cdef double mean = parameters[0], total = total_at_mode(model)
    model.weight.rate, model.weight.has_factorial = wide(mean), True
    model.peak, model.far.exponent = mean - model.weight.found, INFINITY
    model.gain = fabs(log(mean / (total + 0.5))) * (fabs(mean - total) + 1)


cdef void negative_binomial(Model* model, const double* parameters) noexcept nogil:
    cdef double mean = parameters[0], total = total_at_mode(model), peak
    cdef double excess = wide_subtract(exact_product(parameters[1], parameters[1]), wide(mean)).high
    if excess <= 1e-15 * mean:  # sd is the square root of the mean, to rounding
        poisson(model, parameters)
        return
    cdef double shape = mean * mean / excess
    # The rate comes from the rounded shape, which keeps the mean exact.
    cdef Wide rate = wide_divide(wide(mean), exact_sum(mean, shape))
    model.weight.rate = rate
    add_gamma_ratio(model, shape, 1)
    peak = greater(mean - mean / shape, 0)
    model.peak, model.far.exponent = peak - model.weight.found, INFINITY
    if shape < 1:
        model.gain = total * shape / mean + log((total + 1) / shape)
    else:
        # Log-concave, so under its tangent. The slope is log(1 + this).
        model.gain = (peak - total) * shape / ((mean + shape) * (total + 1))
        model.gain = fabs(model.gain / lesser(1 + model.gain, 1)) * (fabs(peak - total) + 1) + 1


cdef void log_normal(Model* model, const double* parameters) noexcept nogil:
    cdef double median = parameters[0], variance = parameters[1] * parameters[1]
    restrict(model, 1, INFINITY)
    model.weight.exponent, model.weight.median, model.weight.precision = 1, median, 1 / variance
    model.peak = median * exp(-variance) - model.weight.found
    cdef double log_median = log(median), at_mode = log(total_at_mode(model)) - log_median + variance
    cdef double at_peak = 0
    if model.peak < model.low:
        at_peak = log(model.weight.found + model.low) - log_median + variance
    model.gain = (at_mode - at_peak) * (at_mode + at_peak) / (2 * variance)
    model.far.exponent, model.far.bend = 1 + (FAR_LEVEL * M_LN2 - log_median) / variance, 1 / variance


cdef int sampled_prior(Model* model, const double* parameters, Samples* samples) except -1 nogil:
    """Parameters: the least and greatest total, and the total at position 0 of the samples."""
    cdef bint too_wide = model.width > WIDEST_VISIT and (model.decay == 0 or model.mode < parameters[1])
    restrict(model, ceil(parameters[0]), floor(parameters[1]))
    model.samples, model.origin = samples, model.weight.found - parameters[2]
    model.far, model.prior_peak, model.survey_missed = samples.far, samples.log_peak, False
    if samples.exhaustive:
        model.visit_low, model.visit_high = -INFINITY, INFINITY
        return 0
    if samples.is_smooth:
        model.visit_low, model.visit_high = INFINITY, -INFINITY
        return 0
    model.visit_low = model.low
    if not too_wide:
        model.visit_low = greater(lesser(model.mode - VISIT // 2, model.high - VISIT), model.low)
    model.visit_high = model.visit_low + VISIT
    # The peak decides which of these numbers may be passed over, so it must have seen them all.
    scan(samples, model.visit_low + model.origin)
    model.prior_peak = greater(model.prior_peak, samples.scan.highest)
    return 0
