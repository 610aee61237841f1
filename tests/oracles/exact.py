"""The closed posterior and the classical estimators, from their definitions."""

from fractions import Fraction
from math import comb, factorial, inf, prod

import mpmath

import omissions as om

# s: the arguments that give the weight (X + x_a)! (X + x_b)! / (X! (N + s)!)
CLOSED_DESIGNS = {
    0: {"search": "fixed"},
    1: {"search": "mixed"},
    2: {"search": "exhaustive"},
    4: {"search": "exhaustive", "prior": om.priors.AlmostInverseSquare()},
}


def rising(x, p):
    return prod(range(x, x + p))


class ExactPosterior:
    """The number missed, in fractions. Probabilities suit small counts; moments suit any."""

    def __init__(self, n_a, n_b, n_ab, s=2):
        self.x_a, self.x_b, self.m = int(n_a - n_ab), int(n_b - n_ab), int(n_ab + s)
        self.found = int(n_a + n_b - n_ab)

    def pmf(self, x, factorial=factorial, divide=Fraction):
        """The weight over its sum, which is Gauss's value of the hypergeometric series."""
        a, b, m = self.x_a, self.x_b, self.m
        top = factorial(x + a) * factorial(x + b) * factorial(a + m - 1) * factorial(b + m - 1)
        bottom = factorial(x) * factorial(x + a + b + m) * factorial(a) * factorial(b) * factorial(m - 2)
        return divide(top, bottom)

    def log_pmf(self, x):
        with mpmath.workdps(60 + len(str(int(x)))):
            return mpmath.log(self.pmf(int(x), mpmath.factorial, mpmath.fdiv))

    def cdfs(self, count):
        """The cdf at 0, 1, ..., by adding up the pmf."""
        total, term = Fraction(0), self.pmf(0)
        for x in range(1, count + 1):
            total += term
            yield total
            term *= Fraction((x + self.x_a) * (x + self.x_b), x * (x + self.x_a + self.x_b + self.m))

    def moment(self, order, about=0):
        """E[(X - about)^order], from the factorial moments."""
        if self.m <= order + 1:
            return inf
        total = 0
        for k in range(order + 1):
            newton = sum((-1) ** (k - j) * comb(k, j) * (j - about) ** order for j in range(k + 1))
            falling = Fraction(rising(self.x_a + 1, k) * rising(self.x_b + 1, k), rising(self.m - k - 1, k))
            total += Fraction(newton) / factorial(k) * falling
        return total

    def central(self, order):
        return self.moment(order, self.moment(1)) if self.m > 2 else inf


def classical(name, n_a, n_b, n_ab):
    """(total, variance), as printed in textbooks."""
    n_a, n_b, n_ab = map(Fraction, (int(n_a), int(n_b), int(n_ab)))
    x_a, x_b, found = n_a - n_ab, n_b - n_ab, n_a + n_b - n_ab
    if name == "lincoln_petersen":
        return n_a * n_b / n_ab, n_a**2 * n_b * x_b / n_ab**3
    if name == "poisson_approximation":
        return found + x_a * x_b / found, x_a * x_b / found
    spread = x_b / ((n_ab + 1) ** 2 * (n_ab + 2))
    if name == "chapman":
        return (n_a + 1) * (n_b + 1) / (n_ab + 1) - 1, (n_a + 1) * (n_b + 1) * x_a * spread
    return n_a * (n_b + 1) / (n_ab + 1), n_a**2 * (n_b + 1) * spread


def overlap_pmf(total, n_a, n_b, n_ab):
    return Fraction(comb(n_a, n_ab) * comb(total - n_a, n_b - n_ab), comb(total, n_b))
