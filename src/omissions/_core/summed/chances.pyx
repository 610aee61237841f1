"""The chance of the counts if X were missed, with every constant that the posterior leaves out.

Each factor is the chance of a two-by-two table with fixed margins, in which no large terms cancel.
"""

from libc.math cimport INFINITY, NAN, exp, floor, log, log1p, sqrt

from ..common.counts cimport count_found, read_counts
from ..common.rows cimport Job, read, slot
from ..vector.native cimport MAX_SEARCHERS, greater, lesser


cdef extern from "checks/hypergeometric.h" nogil:
    double log_table(double a, double b, double c, double d)
    double remainder_of(double z)


cdef enum:
    # A union's own SD is at most the root of 2 MAX_SEARCHERS times that which its neighbours leave it.
    MOST_NODES = 1024
    HALVINGS = 64

# A union lies within so many SDs and so many items of its mean, to rounding.
cdef double REACH_SDS = 9, REACH_ITEMS = 16
# The log of the likeliest number missed is between these, or so far out that it makes no difference.
cdef double LEAST_LOG = -40, MOST_LOG = 110


# The numbers that the first few searchers may have found between them, and the log chance of each.
cdef struct Unions:
    double first, stride
    int count
    double logs[MOST_NODES]


cdef double log_cells(double a, double b, double c, double d) noexcept nogil:
    """The rows are (a, b) and (c, d). The cells need not be whole, and b is the one that may be huge."""
    cdef double margins = remainder_of(a + b) + remainder_of(c + d) + remainder_of(a + c) + remainder_of(b + d)
    cdef double cells = remainder_of(a) + remainder_of(b) + remainder_of(c) + remainder_of(d)
    return log_table(a, b, c, d) + (margins - cells - remainder_of((a + b) + (c + d)))


cdef double log_size(double size, double unseen, double alpha, double beta) noexcept nogil:
    """The beta-binomial chance that a searcher finds `size` items and misses `unseen`."""
    if alpha == 0:
        return 0  # the size was fixed in advance
    cdef double ends = (alpha / (size + alpha)) * (beta / (alpha + beta)) * (1 + (size + alpha) / (unseen + beta))
    return log_cells(size, unseen, alpha, beta) + log(ends)


cdef double likeliest_missed(const double* sizes, int searchers, double found) noexcept nogil:
    """Where the share missed equals the chance that every searcher misses an item (Darroch, 1958)."""
    cdef double low = LEAST_LOG, high = MOST_LOG, x = 0, excess
    cdef int j
    for _ in range(HALVINGS):
        x = exp((low + high) / 2)
        excess = -log1p(found / x)
        for j in range(searchers):
            excess += log1p(sizes[j] / (x + (found - sizes[j])))
        low, high = (low, (low + high) / 2) if excess > 0 else ((low + high) / 2, high)
    return x


cdef double log_reaching(const Unions* before, double size, double union, double unseen) noexcept nogil:
    """The chance that one more searcher brings the number found to `union`, and leaves `unseen`."""
    cdef double[MOST_NODES] logs
    cdef double top = -INFINITY, total = 0, new
    cdef int i
    for i in range(before.count):
        new, logs[i] = union - (before.first + i * before.stride), -INFINITY
        if 0 <= new <= size <= union:
            logs[i] = before.logs[i] + log_cells(new, unseen, size - new, union - size)
            top = greater(logs[i], top)
    for i in range(before.count if top > -INFINITY else 0):
        total += exp(logs[i] - top)
    return top + log(total * before.stride)


cdef double log_union(const double* sizes, int searchers, double found, double x) noexcept nogil:
    """The chance that random lists of these sizes, which ascend, hold `found` different items between them.

    The lists are added one at a time. Given `found`, the unions on the way do not depend on the total, so the
    likeliest total tells where they lie. A wide sum is smooth, and so a few of its terms give the whole.
    """
    cdef Unions[2] unions
    cdef Unions* before = &unions[0]
    cdef Unions* after = &unions[1]
    cdef double total = greater(found + likeliest_missed(sizes, searchers, found), 1) if searchers > 2 else 1
    cdef double mean = sizes[0], variance = 0, share, own, following, precision, last, union
    cdef int i, j
    before.first, before.stride, before.count, before.logs[0] = sizes[0], 1, 1, 0
    for j in range(1, searchers - 1):
        share = sizes[j] / total
        own = added_variance(mean, share, total)
        mean, variance = mean + share * (total - mean), variance * (1 - share) ** 2 + own
        share = sizes[j + 1] / total
        following = added_variance(mean, share, total)
        precision = 1 / own + (1 - share) ** 2 / following
        after.first = greater(floor(mean - REACH_SDS * sqrt(variance) - REACH_ITEMS), sizes[j])
        last = lesser(floor(mean + REACH_SDS * sqrt(variance) + REACH_ITEMS), found)
        after.stride = greater(floor(0.5 / sqrt(precision)), floor((last - after.first) / MOST_NODES) + 1)
        after.count = <int>((last - after.first) / after.stride) + 1
        for i in range(after.count):
            union = after.first + i * after.stride
            after.logs[i] = log_reaching(before, sizes[j], union, x + (found - union))
        before, after = after, before
    return log_reaching(before, sizes[searchers - 1], found, x)


cdef inline double added_variance(double union, double share, double total) noexcept nogil:
    """Of the new items in a list that holds this share of the total."""
    return greater(union * (1 - union / total) * share * (1 - share), 1e-300)


cdef double log_catches(const double* catches, int passes, double x) noexcept nogil:
    """With a flat prior on the chance of capture, every number of captures in all the trials is as likely."""
    cdef double caught = 0, escaped = 0, total = 0
    cdef int j
    for j in range(passes - 1, -1, -1):
        total += log_cells(catches[j], x + caught, caught, escaped)
        caught, escaped = caught + catches[j], escaped + (x + caught)
    return total - log1p(caught + escaped)


cdef class LogChances(Job):
    """Inputs: the counts, the searchers' alphas, their betas, and X. Output: the log chance of the counts."""

    cdef int searchers
    cdef bint paired, removes

    def __init__(self, inputs, outputs, int searchers, bint paired, bint removes):
        self.searchers, self.paired, self.removes = searchers, paired, removes

    cdef Py_ssize_t row(self, Py_ssize_t i) except -1 nogil:
        cdef double[MAX_SEARCHERS + 1] sizes
        cdef int j, place, k = self.searchers
        cdef double x = read(&self.inputs[3 * k + 1], i), total = 0, found, alpha, beta
        cdef double* result = slot(&self.outputs[0], i)
        result[0] = NAN
        if not (read_counts(self, i, k, self.paired, sizes) and x >= 0):
            return 1
        if self.removes:
            result[0] = log_catches(sizes, k, x)
            return 64 * k
        found = count_found(sizes, k, self.paired)
        for j in range(k):
            alpha, beta = read(&self.inputs[k + 1 + j], i), read(&self.inputs[2 * k + 1 + j], i)
            total += log_size(sizes[j], x + (found - sizes[j]), alpha, beta)
            for place in range(j, 0, -1):
                if sizes[place] < sizes[place - 1]:
                    sizes[place], sizes[place - 1] = sizes[place - 1], sizes[place]
        result[0] = total + log_union(sizes, k, found, x)
        return 256 if k == 2 else MOST_NODES * k * k
