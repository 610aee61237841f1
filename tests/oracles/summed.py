"""Any smooth posterior, from plain log-gamma functions at 110 digits.

The range is cut at every turning point, and each monotone stretch into pieces over which the weight
changes gently. A short piece is added term by term. A long one is a Gauss-Legendre integral in log X,
with Euler-Maclaurin corrections at its ends.
"""

import itertools
from functools import cached_property, lru_cache, wraps

import mpmath
import numpy as np
from mpmath import exp, inf, log, loggamma, mpf

import omissions as om

SHORT = 300
DEPTH = 42  # a term this far down, in logs, is dropped
FARTHEST = 10**80
GAUSS = list(zip(*np.polynomial.legendre.leggauss(16), strict=True))
# -f'/24 + 7 f'''/5760 - ... at a half-integer, from the values 1/2, 3/2 and 5/2 beyond it less those before.
CORRECTIONS = (-1 / 24 - 3 * 17 / 5760 - 10 * 367 / 967680, 17 / 5760 + 5 * 367 / 967680, -367 / 967680)
SKILLS = {"exhaustive": (1, 1), "fixed": (0, 1)}


def precise(function):
    @wraps(function)
    def wrapper(*args, **kwargs):
        with mpmath.workdps(110):
            return function(*args, **kwargs)

    return wrapper


def log_prior_of(prior):
    """(log prior, least total, greatest total) of a named prior with scalar parameters."""
    match prior:
        case om.priors.Flat():
            return (lambda n: 0), 0, inf
        case om.priors.AlmostFlat():
            return (lambda n: log((n + 1) / (n + 2))), 0, inf
        case om.priors.AlmostInverseSquare():
            return (lambda n: log((n + 1) / ((n + 2) * (n + 3) * (n + 4)))), 0, inf
        case om.priors.PowerLaw(exponent):
            return (lambda n: -exponent * log(n)), 1, inf
        case om.priors.Uniform(low, high):
            return (lambda n: 0), int(low), int(high)
        case om.priors.Poisson(mean):
            return (lambda n: n * log(mean) - loggamma(n + 1)), 0, inf
        case om.priors.LogNormal(median, sigma):
            return (lambda n: -log(n) - (log(n / median) / sigma) ** 2 / 2), 1, inf

    def negative_binomial(n):
        mean, variance = mpf(prior.mean), mpf(prior.sd) ** 2
        return loggamma(n + mean**2 / (variance - mean)) - loggamma(n + 1) + n * log(1 - mean / variance)

    return negative_binomial, 0, inf


class SummedPosterior:
    """`order` is the highest moment wanted, and must exist."""

    def __init__(self, sizes, found, search, prior, order=2):
        self.sizes, self.found, self.order = [int(size) for size in sizes], int(found), order
        if isinstance(search, str):
            search = ["fixed", "exhaustive"] if search == "mixed" else [search] * len(sizes)
        self.skills = [SKILLS[one] if isinstance(one, str) else (one.alpha, one.beta) for one in search]
        self.log_prior, low, high = log_prior_of(prior)
        self.low, self.high = max(low - self.found, 0), min(high - self.found, FARTHEST)
        self.log_weight = lru_cache(None)(self._log_weight)

    def _log_weight(self, x):
        total = mpf(x) + self.found
        value = self.log_prior(total) + loggamma(total + 1) - loggamma(mpf(x) + 1)
        for size, (alpha, beta) in zip(self.sizes, self.skills, strict=True):
            value += loggamma(total - size + beta) - loggamma(total + alpha + beta)
        return value

    def _ratio(self, x):
        """weight(x + 1) / weight(x)."""
        total = mpf(x) + self.found
        value = exp(self.log_prior(total + 1) - self.log_prior(total)) * (total + 1) / (x + 1)
        for size, (alpha, beta) in zip(self.sizes, self.skills, strict=True):
            value *= (total - size + beta) / (total + alpha + beta)
        return value

    @cached_property
    @precise
    def turns(self):
        """The last x of each monotone stretch but the last."""
        grid = sorted({min(self.low + int(1.7**k) - 1, self.high) for k in range(160)})
        rises = lru_cache(None)(lambda x: self._ratio(x) >= 1)
        found = []
        for below, above in itertools.pairwise(grid):
            if rises(below) != rises(above):
                while above - below > 1:
                    middle = (below + above) // 2
                    below, above = (middle, above) if rises(middle) == rises(below) else (below, middle)
                found.append(above)
        return found

    def _piece(self, first, last):
        """(x, weight) pairs that stand for the whole numbers from first to last."""
        if last - first < SHORT:
            weight = exp(self.log_weight(first))
            for x in range(first, last + 1):
                yield x, weight
                weight *= self._ratio(x)
            return
        start, span = log(first - mpf(0.5)), log((last + mpf(0.5)) / (first - mpf(0.5)))
        for node, weight in GAUSS:
            x = exp(start + span * (1 + mpf(node)) / 2)
            yield x, exp(self._log_weight(x)) * x * span * float(weight) / 2
        for step, factor in enumerate(CORRECTIONS):
            for x, sign in (
                (last + 1 + step, 1),
                (last - step, -1),
                (first + step, -1),
                (first - 1 - step, 1),
            ):
                if x < 1e12 * (last - first) and last - first < 1e9:  # a longer piece needs no correction
                    yield x, exp(self.log_weight(x)) * sign * factor

    def _stretch(self, start, stop, floor):
        """Walk downhill from `start` to `stop`, until the terms are below `floor`."""
        direction, length, x = (1 if stop >= start else -1), 16, start
        while (stop - x) * direction >= 0:
            reach = (self.order + 1) * log(x + 2) if direction > 0 else (self.order + 1) * log(start + 2)
            if self.log_weight(x) + reach < floor and x != start:
                return
            length *= 4096
            while True:
                first, last = sorted((x, x + direction * min(length, abs(stop - x))))
                gentle = abs(self.log_weight(last) - self.log_weight(first)) < 12
                smooth = first >= SHORT and last < first * (2 if first < 1e3 * (self.found + 1) ** 2 else 50)
                if last - first < SHORT or (gentle and smooth):
                    break
                length = min(length, last - first) // 2
            yield from self._piece(first, last)
            x = last + 1 if direction > 0 else first - 1

    @precise
    def nodes(self, low, high):
        low, high = max(int(low), self.low), min(int(high), self.high)
        if low > high:
            return []
        ends = [low - 1, *(x for x in self.turns if low <= x < high), high]
        stretches = [(first + 1, last) for first, last in itertools.pairwise(ends)]
        stretches = [sorted(pair, key=self.log_weight, reverse=True) for pair in stretches]
        floor = max(self.log_weight(start) for start, _ in stretches) - DEPTH
        return [node for start, stop in stretches for node in self._stretch(start, stop, floor)]

    @cached_property
    def _all(self):
        return self.nodes(0, FARTHEST)

    @cached_property
    @precise
    def mass(self):
        return sum(weight for _, weight in self._all)

    @precise
    def expect(self, function):
        return sum(weight * function(mpf(x)) for x, weight in self._all) / self.mass

    @cached_property
    def mean(self):
        return self.expect(lambda x: x)

    def central(self, order):
        return self.expect(lambda x: (x - self.mean) ** order)

    @precise
    def log_pmf(self, x):
        return self.log_weight(int(x)) - log(self.mass)

    @precise
    def cdf(self, x):
        return sum(weight for _, weight in self.nodes(0, x)) / self.mass

    @precise
    def sf(self, x):
        return sum(weight for _, weight in self.nodes(int(x) + 1, FARTHEST)) / self.mass

    @precise
    def mode(self):
        return max([self.high, *reversed(self.turns), self.low], key=self.log_weight)

    @precise
    def is_mode(self, x):
        """Ties count, and above 2^53 so does the nearest double."""
        mode = self.mode()
        return abs(x - mode) <= 1e-14 * mode or self.log_weight(int(x)) > self.log_weight(mode) - 1e-60
