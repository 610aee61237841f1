"""Dependent posteriors by the trapezoid rule on real grids. The core uses transforms, so they share no step.

The number missed is Poisson with the rate t G1 G2 / G3. It is at most x when a Gamma(x + 1) variate exceeds
that rate, which is a statement about a sum of logs. Their densities are convolved, narrowest first.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from omissions._models.calibrated.parameters import ALLOWANCE, FITTED


class Normal(NamedTuple):
    centre: float
    width: float

    def span(self):
        return -12 * self.width, 12 * self.width

    def density(self, t):
        return np.exp(-0.5 * (t / self.width) ** 2)

    def below(self, t):
        return special.ndtr(t / self.width)

    def above(self, t):
        return special.ndtr(-t / self.width)


class LogGamma(NamedTuple):
    """`sign` times the log of a gamma variate. Methods take the distance from `centre`."""

    shape: float
    sign: int

    @property
    def centre(self):
        return self.sign * math.log(self.shape)

    @property
    def width(self):
        return self.shape**-0.5

    def span(self):
        return tuple(
            sorted((-self.sign * (10 * self.width + 45 / self.shape), self.sign * min(12 * self.width, 7)))
        )

    def density(self, t):
        u = np.minimum(self.sign * t, 300)
        return np.exp(self.shape * (u - np.expm1(u)))

    def _tail(self, t, lower):
        if self.shape > 1e6:
            # SciPy's gammainc loses digits in the tails here. This is Temme's expansion, DLMF 8.12.3 to
            # 8.12.9.
            u = np.clip(self.sign * t, -0.05, 0.05)
            eta = u * (1 + u * (1 / 6 + u * (1 / 36 + u / 270)))
            z, side = eta * math.sqrt(self.shape), 1 if lower else -1
            return special.ndtr(side * z) + side * stats.norm.pdf(z) * (1 / 3 - eta / 12) * self.width
        level = self.shape * np.exp(np.minimum(self.sign * t, 300))
        return (special.gammainc if lower else special.gammaincc)(self.shape, level)

    def below(self, t):
        return self._tail(t, self.sign > 0)

    def above(self, t):
        return self._tail(t, self.sign < 0)


def _convolved(parts):
    """Points and weights for the sum of the parts, less their centres."""
    points, weights = np.zeros(1), np.ones(1)
    for part in parts:
        low, high = part.span()
        grid = np.arange(low + points[0], high + points[-1], min(part.width / 4, 0.2))
        weights = part.density(grid[:, None] - points) @ weights
        points, weights = grid, weights / weights.sum()
    return points, weights


def _parts(shapes, sd, *others):
    gammas = [LogGamma(shape, sign) for shape, sign in zip(shapes, (1, 1, -1), strict=False)]
    return sorted([*gammas, *([Normal(0, sd)] if sd else []), *others], key=lambda part: part.width)


def tails(x, shapes, normals):
    """cdf and sf. `shapes` are of G1, G2 and G3, or empty; `normals` has (weight, mean, sd) for log t."""
    cdf = sf = 0
    for weight, mean, sd in normals:
        *narrow, widest = parts = _parts(shapes, sd, LogGamma(x + 1, -1))
        points, weights = _convolved(narrow)
        room = -(mean + sum(part.centre for part in parts)) - points
        cdf, sf = cdf + weight * weights @ widest.below(room), sf + weight * weights @ widest.above(room)
    return cdf, sf


def pmf(most, shapes, normals):
    """The chances of 0 to `most`, straight from Poisson's formula."""
    total = np.zeros(most + 1)
    for weight, mean, sd in normals:
        parts = _parts(shapes, sd)
        points, weights = _convolved(parts[:-1])
        low, high = parts[-1].span()
        grid = np.arange(
            low + points[0], high + points[-1], min(parts[-1].width / 4, 0.5 / math.sqrt(most + 4))
        )
        weights = parts[-1].density(grid[:, None] - points) @ weights
        rates = np.exp(grid + mean + sum(part.centre for part in parts))
        near = rates < 4 * most + 200
        x = np.arange(most + 1)[:, None]
        chances = np.exp(x * np.log(rates[near]) - rates[near] - special.gammaln(x + 1))
        total += weight * chances @ weights[near] / weights.sum()
    return total


def shapes_of(n_a, n_b, n_ab, search="exhaustive"):
    """Under the default prior."""
    return n_a - n_ab + 1, n_b - n_ab + 1, n_ab + {"exhaustive": 1, "mixed": 0, "fixed": -1}[search]


def calibrated_normals(n_a, n_b, n_ab):
    """Those of the calibrated log odds ratio. Only the fitted numbers come from the package."""
    independent = (n_a - n_ab + 0.5) * (n_b - n_ab + 0.5) / (n_ab + 0.5)
    mean = FITTED.intercept + FITTED.slope * math.log1p((n_a + n_b - n_ab) / independent)
    sd = math.hypot(FITTED.scatter, ALLOWANCE)
    return [(0.8, mean, sd), (0.2, mean, 2 * sd)]
