"""What a user would write instead, for an exhaustive search. None of it checks its input."""

from math import exp, lgamma, log, sqrt

import numba
import numpy as np
from scipy import special, stats

serial = numba.njit(error_model="numpy")
parallel = numba.njit(error_model="numpy", parallel=True)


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
def _rise(x, x_a, x_b, shift):
    """pmf(x) / pmf(x - 1)."""
    return (x + x_a) * (x + x_b) / (x * (x + shift))


@parallel
def numba_interval(n_a, n_b, n_ab):
    """Walk the pmf down from its mode until it is negligible, then add it up from there."""
    ends = np.empty((2, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b, m = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row]), n_ab[row] + 2.0
        shift, x = x_a + x_b + m, x_a * x_b // m
        above = lgamma(x + x_a + 1) + lgamma(x + x_b + 1) + lgamma(x_a + m) + lgamma(x_b + m)
        below = lgamma(x + 1) + lgamma(x + shift + 1) + lgamma(x_a + 1) + lgamma(x_b + 1) + lgamma(m - 1)
        term = exp(above - below)
        floor = 1e-14 * term
        while term > floor and x > 0:
            term /= _rise(x, x_a, x_b, shift)
            x -= 1
        mass = term
        for side in range(2):
            while mass < 0.025 + 0.95 * side:
                x += 1
                term *= _rise(x, x_a, x_b, shift)
                mass += term
            ends[side, row] = x
    return ends


@serial
def _log_term(x, x_a, x_b, found, median, sigma):
    total = found + x
    gammas = lgamma(x + x_a + 1) + lgamma(x + x_b + 1) - lgamma(x + 1) - lgamma(total + 2)
    return gammas - log(total * (total + 1)) - (log(total / median) / sigma) ** 2 / 2


@parallel
def numba_lognormal(n_a, n_b, n_ab, median, sigma):
    """Add terms outwards from the mode until they are negligible."""
    results = np.empty((2, len(n_a)))
    for row in numba.prange(len(n_a)):
        x_a, x_b = float(n_a[row] - n_ab[row]), float(n_b[row] - n_ab[row])
        found, centre = n_ab[row] + x_a + x_b, x_a * x_b // (n_ab[row] + 2)
        top = _log_term(centre, x_a, x_b, found, median, sigma)
        mass, first, second = 1.0, 0.0, 0.0
        for direction in (-1.0, 1.0):
            t, term = direction, 1.0
            while term > 1e-16 and centre + t >= 0:
                term = exp(_log_term(centre + t, x_a, x_b, found, median, sigma) - top)
                mass += term
                first += term * t
                second += term * t * t
                t += direction
        results[0, row] = centre + first / mass
        results[1, row] = sqrt(second / mass - (first / mass) ** 2)
    return results


def numpy_lognormal(n_a, n_b, n_ab, median, sigma):
    """A grid of gammaln values round the flat prior's mean, doubled until its ends are negligible."""
    results = np.empty((2, len(n_a)))
    means, _, sds = numpy_estimate(n_a, n_b, n_ab)
    for row, (x_a, x_b, found) in enumerate(zip(n_a - n_ab, n_b - n_ab, n_a + n_b - n_ab, strict=True)):
        reach = 12 * sds[row] + 50
        while True:
            x = np.arange(max(np.floor(means[row] - reach), 0), means[row] + reach)
            total = x + found
            logs = special.gammaln(x + x_a + 1) + special.gammaln(x + x_b + 1)
            logs -= special.gammaln(x + 1) + special.gammaln(total + 2)
            logs -= np.log(total * (total + 1)) + (np.log(total / median) / sigma) ** 2 / 2
            weights = np.exp(logs - logs.max())
            if weights[-1] < 1e-16 and (x[0] == 0 or weights[0] < 1e-16):
                break
            reach *= 2
        weights /= weights.sum()
        mean = (weights * x).sum()
        results[:, row] = mean, sqrt((weights * (x - mean) ** 2).sum())
    return results
