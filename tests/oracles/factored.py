"""Posteriors of removals, posteriors under checks, and the chance of the counts, from their definitions."""

from functools import lru_cache
from math import comb, prod

import mpmath
from mpmath import exp, log, mpf

import omissions as om
from oracles.summed import SummedPosterior, precise


@lru_cache(1 << 12)
@precise
def loggamma(z):
    """Neighbouring terms ask for the same values again and again."""
    return mpmath.loggamma(z)


def log_choose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def log_beta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


class ByLogs(SummedPosterior):
    def _ratio(self, x):
        return exp(self.log_weight(x + 1) - self.log_weight(x)) if x < self.high else 0


class RemovalPosterior(ByLogs):
    """Its weight is the prior times the whole chance of the catches."""

    def __init__(self, catches, prior, order=0):
        super().__init__(catches, sum(catches), "fixed", prior, order)

    def _log_weight(self, x):
        left, escapes, value = mpf(x) + self.found, 0, 0
        for catch in self.sizes:
            value += log_choose(left, catch)
            left -= catch
            escapes += left
        return value + log_beta(self.found + 1, escapes + 1) + self.log_prior(mpf(x) + self.found)


class CheckedPosterior(ByLogs):
    """Of two searchers. A recheck must be faultless."""

    def __init__(self, counts, search, prior, checks, order=2):
        n_a, n_b, n_ab = counts
        super().__init__((n_a, n_b), n_a + n_b - n_ab, search, prior, order)
        self.draws = []
        for check in checks:
            match check:
                case om.checks.Sample():
                    low, high, rest = int(check.size - check.found), self.high, None
                case om.checks.Recheck():
                    low, rest = int(check.relevant), int(check.rest)
                    high = rest - (int(check.size) - low)
                case _:
                    low, high = int(check.least), int(check.most or self.high)
            if not isinstance(check, om.checks.Limits):
                self.draws.append((int(check.size), low, rest))
            self.low, self.high = max(self.low, low), min(self.high, high)

    def _piece(self, first, last):
        """The corrections at a long piece's end need weights beyond it."""
        cut = self.high - 16
        for ends in [(first, cut), (cut + 1, last)] if first <= cut < last else [(first, last)]:
            yield from super()._piece(*ends)

    def _log_weight(self, x):
        value, x = super()._log_weight(x), mpf(x)
        for size, hits, rest in self.draws:
            others = self.found if rest is None else rest - x
            value += log_choose(x, hits) + log_choose(others, size - hits) - log_choose(x + others, size)
        return value


@precise
def log_prior_mass(prior):
    """The log of the sum of the weights of `log_prior_of`."""
    match prior:
        case om.priors.Uniform(low, high):
            return log(int(high) - int(low) + 1)
        case om.priors.Poisson(mean):
            return mpf(mean)
        case om.priors.PowerLaw(exponent):
            return log(mpmath.zeta(exponent))
        case om.priors.AlmostInverseSquare():
            return log(mpf(1) / 4)  # it telescopes
        case om.priors.NegativeBinomial(mean, sd):
            shape = mpf(mean) ** 2 / (mpf(sd) ** 2 - mean)
            return loggamma(shape) - shape * log(mean / mpf(sd) ** 2)
    return log(SummedPosterior((0, 0), 0, "fixed", prior, 0).mass)


@precise
def log_marginal(posterior, prior):
    """Of a `SummedPosterior`, whose weights lack the factors that do not depend on the total."""
    sizes, found = posterior.sizes, posterior.found
    if len(sizes) == 2:
        cells = found - sizes[0], found - sizes[1], sum(sizes) - found
        constant = -sum(loggamma(cell + 1) for cell in cells)
    else:
        # The ways to choose lists of these sizes that cover what was found, by inclusion and exclusion.
        terms = range(found - max(sizes) + 1)
        ways = sum((-1) ** i * comb(found, i) * prod(comb(found - i, n) for n in sizes) for i in terms)
        constant = log(ways) - loggamma(found + 1)
    for size, skill in zip(sizes, posterior.skills, strict=True):
        alpha, beta = map(mpf, skill)
        constant += loggamma(size + alpha) - log_beta(alpha, beta) if alpha else loggamma(size + 1)
    return float(log(posterior.mass) + constant - log_prior_mass(prior))
