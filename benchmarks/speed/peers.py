"""The best short programs that we know for each job, for an exhaustive search.

None checks its input or controls its error, and each suits only some sizes of count.
"""

from math import exp, lgamma, log, sqrt

import numba
import numpy as np
from scipy import special, stats

serial = numba.njit(error_model="numpy")
parallel = numba.njit(error_model="numpy", parallel=True)
# A peer that needs scratch space makes it once for each of so many blocks of rows.
BLOCKS = 64


def numpy_estimate(n_a, n_b, n_ab):
    a, b, m = n_a + 1.0, n_b + 1.0, n_ab.astype(np.float64)
    missed = (a - m) * (b - m) / m
    return missed, missed + (n_a + n_b - n_ab), np.sqrt(missed * a * b / (m * (m - 1)))


def scipy_estimate(n_a, n_b, n_ab):
    missed, variance = stats.betanbinom.stats(n_a - n_ab + 1.0, n_ab + 1.0, n_b - n_ab + 1.0)
    return missed, missed + (n_a + n_b - n_ab), np.sqrt(variance)


@parallel
def _fused(n_a, n_b, n_ab, missed, total, sd):
    for row in numba.prange(len(n_a)):
        a, b, m = n_a[row] + 1.0, n_b[row] + 1.0, float(n_ab[row])
        mean = (a - m) * (b - m) / m
        missed[row] = mean
        total[row] = mean + (a + b - m - 2)
        sd[row] = sqrt(mean * a * b / (m * (m - 1)))


@parallel
def _copy(n_a, n_b, n_ab, a, b, ab):
    for row in numba.prange(len(n_a)):
        a[row] = n_a[row]
        b[row] = n_b[row]
        ab[row] = n_ab[row]


def _into_new_arrays(kernel, counts):
    # NumPy asks for huge pages, so its arrays are quicker to fill than Numba's own.
    outputs = [np.empty(len(column)) for column in counts]
    kernel(*counts, *outputs)
    return outputs


def numba_estimate(*counts):
    return _into_new_arrays(_fused, counts)


def bare_copy(*counts):
    return _into_new_arrays(_copy, counts)


def scipy_interval(n_a, n_b, n_ab):
    ends = np.full((2, len(n_a)), np.nan)
    for row, shapes in enumerate(zip(n_a - n_ab + 1, n_ab + 1, n_b - n_ab + 1, strict=True)):
        try:
            ends[:, row] = stats.betanbinom.interval(0.95, *shapes)
        except RuntimeError:  # it gives up on some ordinary rows
            continue
    return ends


@serial
def _rise(x, x_a, x_b, m):
    """pmf(x) / pmf(x - 1), where m is n_ab + 2."""
    return (x + x_a) * (x + x_b) / (x * (x + x_a + x_b + m))


@serial
def _log_constant(x_a, x_b, m):
    return lgamma(x_a + m) + lgamma(x_b + m) - lgamma(x_a + 1) - lgamma(x_b + 1) - lgamma(m - 1)


@serial
def _log_term(x, x_a, x_b, m):
    return lgamma(x + x_a + 1) + lgamma(x + x_b + 1) - lgamma(x + 1) - lgamma(x + x_a + x_b + m + 1)


@serial
def _log_normal_fit(x_a, x_b, m):
    """Roughly the median of the number missed, and the SD of its log."""
    middle = (x_a + 0.5) * (x_b + 0.5) / (m - 1.5)
    return middle, sqrt(1 / (x_a + 0.5) + 1 / (x_b + 0.5) + 1 / (m - 1.5) + 1 / middle)


@parallel
def walked_interval(n_a, n_b, n_ab):
    """Add the pmf up from 0. Its first term underflows if many hundreds were missed."""
    ends = np.empty((2, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        x, term = 0.0, exp(lgamma(x_a + m) + lgamma(x_b + m) - lgamma(m - 1) - lgamma(x_a + x_b + m + 1))
        mass = term
        for side in range(2):
            while mass < 0.025 + 0.95 * side:
                x += 1
                term *= _rise(x, x_a, x_b, m)
                mass += term
            ends[side, row] = x
    return ends


@serial
def _cdf(x, x_a, x_b, m, pmf):
    """The cdf is a tail of a two-by-two table with fixed margins. The smaller tail is summed."""
    is_lower = (m - 1) * (x + 1) <= (x_a + 1) * (x_b + 1)
    a, d, b, c = (m - 2, x, x_a + 1, x_b + 1) if is_lower else (x_a, x_b, m - 1, x + 1)
    term = tail = pmf * (x + x_a + 1) * (x + x_b + 1) / (b * c)
    while term > 1e-10 * tail:
        term *= a * d / ((b + 1) * (c + 1))
        a, d, b, c, tail = a - 1, d - 1, b + 1, c + 1, tail + term
    return tail if is_lower else 1 - tail


@parallel
def searched_interval(n_a, n_b, n_ab):
    """Newton's method on the cdf from a log-normal guess, and a walk over the last few steps."""
    ends = np.empty((2, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        constant, (middle, spread) = _log_constant(x_a, x_b, m), _log_normal_fit(x_a, x_b, m)
        for side in range(2):
            goal, x = 0.025 + 0.95 * side, np.floor(middle * exp((2 * side - 1) * 1.96 * spread))
            while True:
                pmf = exp(constant + _log_term(x, x_a, x_b, m))
                mass = _cdf(x, x_a, x_b, m, pmf)
                step = (goal - mass) / pmf
                if not abs(step) > 100:
                    break
                x = np.floor(max(x + step, x / 2))
            while mass >= goal and x > 0:
                mass, pmf, x = mass - pmf, pmf / _rise(x, x_a, x_b, m), x - 1
            while mass < goal:
                x += 1
                pmf *= _rise(x, x_a, x_b, m)
                mass += pmf
            ends[side, row] = x
    return ends


@serial
def _log_weight(x, x_a, x_b, m, median, sigma):
    """Under a log-normal prior."""
    total = x + x_a + x_b + m - 2
    return _log_term(x, x_a, x_b, m - 1) - log(total * (total + 1)) - (log(total / median) / sigma) ** 2 / 2


@serial
def _store(results, row, found, centre, mass, first, second):
    mean = centre + first / mass
    results[0, row], results[1, row] = mean, mean + found
    results[2, row] = sqrt(second / mass - (first / mass) ** 2)


@parallel
def walked_moments(n_a, n_b, n_ab, median, sigma):
    """Add terms up from 0, with each likelihood from the last. They overflow if many hundreds were missed."""
    results = np.empty((3, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        found, likelihood, term = x_a + x_b + m - 2, 1.0, 1.0
        x = mass = first = second = 0.0
        while term > 1e-16 * mass:
            total = found + x
            term = likelihood * exp(-((log(total / median) / sigma) ** 2) / 2) / (total * (total + 1))
            mass, first, second = mass + term, first + term * x, second + term * x * x
            x += 1
            likelihood *= _rise(x, x_a, x_b, m - 1)
        _store(results, row, found, 0.0, mass, first, second)
    return results


@parallel
def summed_moments(n_a, n_b, n_ab, median, sigma):
    """Add terms outwards from the mode, each from its own logs, until they are negligible."""
    results = np.empty((3, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        centre = np.floor(x_a * x_b / m)
        top = _log_weight(centre, x_a, x_b, m, median, sigma)
        mass, first, second = 1.0, 0.0, 0.0
        for direction in (-1.0, 1.0):
            t, term = direction, 1.0
            while term > 1e-16 and centre + t >= 0:
                term = exp(_log_weight(centre + t, x_a, x_b, m, median, sigma) - top)
                mass, first, second = mass + term, first + term * t, second + term * t * t
                t += direction
        _store(results, row, x_a + x_b + m - 2, centre, mass, first, second)
    return results


@parallel
def gridded_moments(n_a, n_b, n_ab, median, sigma):
    """Integrate over the log of the number missed, in 45 even steps from -9 SDs to +13."""
    results = np.empty((3, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        middle, spread = _log_normal_fit(x_a, x_b, m)
        top = _log_weight(middle, x_a, x_b, m, median, sigma)
        x, growth = middle * exp(-9 * spread), exp(spread / 2)
        mass = first = second = 0.0
        for _ in range(45):
            term, t = x * exp(_log_weight(x, x_a, x_b, m, median, sigma) - top), x - middle
            mass, first, second = mass + term, first + term * t, second + term * t * t
            x *= growth
        _store(results, row, x_a + x_b + m - 2, middle, mass, first, second)
    return results


@parallel
def walked_prior_interval(n_a, n_b, n_ab, median, sigma):
    """Keep the running sums of the recurrence, until the terms are too small to move an end."""
    ends = np.empty((2, len(n_a)))
    for block in numba.prange(BLOCKS):
        sums = np.empty(1 << 16)
        for row in range(block * len(n_a) // BLOCKS, (block + 1) * len(n_a) // BLOCKS):
            x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
            found, likelihood, term, mass, x = x_a + x_b + m - 2, 1.0, 1.0, 0.0, 0
            while term > 1e-8 * mass:
                total = found + x
                term = likelihood * exp(-((log(total / median) / sigma) ** 2) / 2) / (total * (total + 1))
                sums[x] = mass = mass + term
                x += 1
                likelihood *= _rise(x, x_a, x_b, m - 1)
            for side in range(2):
                ends[side, row] = np.searchsorted(sums[:x], (0.025 + 0.95 * side) * mass)
    return ends


# The running integral of a sinc function, in FINE steps to each of a grid's.
NODES, FINE = 32, 128
SINC_INTEGRAL = 0.5 + special.sici(np.pi * np.arange(-NODES * FINE, NODES * FINE + 1) / FINE)[0] / np.pi


@parallel
def gridded_prior_interval(n_a, n_b, n_ab, median, sigma):
    """Weigh 32 points in the log of the number missed, and bisect the integral of their sinc series."""
    ends = np.empty((2, len(n_a)))
    for block in numba.prange(BLOCKS):
        terms = np.empty(NODES)
        for row in range(block * len(n_a) // BLOCKS, (block + 1) * len(n_a) // BLOCKS):
            x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
            middle, spread = _log_normal_fit(x_a, x_b, m)
            top, first = _log_weight(middle, x_a, x_b, m, median, sigma), middle * exp(-6.5 * spread)
            x, growth = first, exp(spread / 2)
            for node in range(NODES):
                terms[node] = x * exp(_log_weight(x, x_a, x_b, m, median, sigma) - top)
                x *= growth
            for side in range(2):
                goal = (0.025 + 0.95 * side) * terms.sum()
                low, high, at_low, at_high = 0, NODES * FINE, 0.0, 1.0
                while high - low > 1:
                    place, mass = (low + high) // 2, 0.0
                    for node in range(NODES):
                        mass += terms[node] * SINC_INTEGRAL[place + (NODES - node) * FINE]
                    if mass < goal:
                        low, at_low = place, mass
                    else:
                        high, at_high = place, mass
                steps = (low + (goal - at_low) / (at_high - at_low)) / FINE
                ends[side, row] = np.ceil(first * growth**steps - 0.5)
    return ends
