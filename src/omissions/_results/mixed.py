"""The engine of a mixture of posteriors, such as those of several imputations."""

import math
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import comb, logsumexp

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._data.counts import Counts
from omissions._results.engine import Engine, Probability, Summary, no_marginal
from omissions._results.weight import Check, Weight

# Quantiles are sought no further than this.
_FARTHEST = 1e300
# The quantiles from which the highest peak is sought.
_STARTS = 64


class Mixed:
    """The `parts` along `axes`, which count from the end, are mixed in proportion to their `shares`.

    It is their totals that are mixed. If they found different numbers, the mixture has the counts of the one
    that found least, and what another found beyond that counts as missed.
    """

    def __init__(self, parts: Engine, axes: tuple[int, ...], shares: ArrayLike = 1.0) -> None:
        self.parts, self.axes, self.method = parts, axes, parts.method
        self.found = np.broadcast_to(parts.counts.found(), parts.shape)
        self.least = self.found.min(axes, keepdims=True)
        self.shape, self.surplus = np.squeeze(self.least, axes).shape, self.found - self.least
        shares = np.broadcast_to(shares, parts.shape)
        with np.errstate(invalid="ignore"):
            self.shares = shares / shares.sum(axes, keepdims=True)
        chosen = self._along_one(self.found).argmin(-1)[..., None]
        columns = (np.take_along_axis(self._along_one(each), chosen, -1) for each in parts.counts.columns)
        self.counts = Counts(tuple(each[..., 0] for each in columns), parts.counts.paired)

    def _along_one(self, values: ArrayLike) -> Floats:
        moved = np.moveaxis(np.broadcast_to(values, self.parts.shape), self.axes, range(-len(self.axes), 0))
        return moved.reshape(*self.shape, math.prod(self.parts.shape[axis] for axis in self.axes))

    def _for_parts(self, values: ArrayLike) -> Floats:
        return np.expand_dims(np.array(values, np.float64, ndmin=len(self.shape)), self.axes)

    def _mean(self, values: Floats) -> Floats:
        """A part that a check has ruled out has no share, and no posterior either."""
        with np.errstate(invalid="ignore"):
            return np.asarray(np.where(self.shares == 0, 0, self.shares * values).sum(self.axes))

    def estimate(self) -> list[Floats]:
        missed, _, sd = self.parts.estimate()
        mean = self._mean(missed + self.surplus)
        with np.errstate(invalid="ignore"):
            variance = self._mean(sd**2 + (missed + self.surplus - self._for_parts(mean)) ** 2)
        return [mean, np.asarray(mean + self.counts.found()), np.where(np.isinf(mean), np.inf, variance**0.5)]

    def error(self) -> Floats:
        return self._mean(self.parts.error())

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        with np.errstate(all="ignore"):
            if kind == "mode":
                return self._mode(), Tally(math.prod(self.shape))
            values, tally = self.parts.summary(kind, order)
            diverges = self._mean(np.isinf(values) * 1.0) > 0
            if kind == "standardised":
                values = self._standardised(values, int(order))
            elif kind == "recall":
                values = values * self.least / self.found
            elif kind == "missed" and self.surplus.any():
                for lower in range(int(order)):
                    moment = self.parts.summary(kind, lower)[0]
                    values = values + comb(order, lower) * moment * self.surplus ** (order - lower)
        mixed = np.where(diverges, np.inf, self._mean(values))
        return mixed, replace(tally, rows=mixed.size, diverged=int(np.count_nonzero(diverges)))

    def _standardised(self, own: Floats, order: int) -> Floats:
        """Each part's moment about the mixture's mean, in the mixture's SDs."""
        (missed, _, sd), (mean, _, spread) = self.parts.estimate(), map(self._for_parts, self.estimate())
        gap, sd = (missed + self.surplus - mean) / spread, sd / spread
        # A part that is certain has no skewness or kurtosis of its own.
        third = np.where(
            sd == 0, 0, (own if order == 3 else self.parts.summary("standardised", 3)[0]) * sd**3
        )
        if order == 3:
            return np.asarray(third + 3 * gap * sd**2 + gap**3)
        fourth = np.where(sd == 0, 0, (own + 3) * sd**4)
        return np.asarray(fourth + 4 * gap * third + 6 * (gap * sd) ** 2 + gap**4 - 3)

    def _mode(self) -> Floats:
        """Climbs from the highest of many quantiles and of the parts' own modes, in ever shorter steps."""
        front = (-1, *[1] * len(self.shape))
        (spread,) = self.quantiles(False, (np.arange(0.5, _STARTS) / _STARTS).reshape(front))
        own = np.moveaxis(self._along_one(self.parts.summary("mode")[0] + self.surplus), -1, 0)
        best = self._highest(np.concatenate([spread, own]))
        step = np.nan_to_num(spread[_STARTS // 2] - spread[0], posinf=0) + 1
        while (step >= 1).any():
            higher = self._highest(best + np.floor(step) * np.array([-1, 0, 1]).reshape(front))
            best, step = higher, np.where(abs(higher - best) > 0, step, step / 2)
        return np.where(np.isnan(spread[0]), np.nan, best)

    def _highest(self, points: Floats) -> Floats:
        """Of two that tie, the larger."""
        heights = np.fmax(self.probability("logpmf", points), -np.inf)
        is_top = (heights == heights.max(0)) & (heights > -np.inf)
        return np.asarray(np.fmax.reduce(np.where(is_top, points, np.nan), 0))

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        values = self.parts.probability(kind, self._for_parts(missed) - self.surplus)
        if kind != "logpmf":
            # Dividing by the shares' rounded sum keeps a certainty at exactly 1.
            return np.asarray(self._mean(values) / self._mean(np.ones(())))
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.where(self.shares == 0, -np.inf, values + np.log(self.shares))
            return np.asarray(logsumexp(logs, self.axes))

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return [self._quantile(upper, each) for each in q]

    def _quantile(self, upper: bool, q: Floats) -> Floats:
        """It lies among those of the parts, and is found by halving."""
        ends = self.parts.quantiles(upper, self._for_parts(q))[0] + self.surplus
        least = np.where(self.shares == 0, np.inf, ends).min(self.axes)
        most = np.where(self.shares == 0, -np.inf, ends).max(self.axes)
        low, high = np.minimum(least, _FARTHEST) - 1, np.minimum(most, _FARTHEST)
        while True:
            wide = high > 4 * (low + 2)
            middle = np.floor(np.where(wide, np.sqrt(abs(low + 2)) * np.sqrt(abs(high)), (low + high) / 2))
            if not (is_open := (low < middle) & (middle < high)).any():
                break
            chance = self.probability("sf" if upper else "cdf", middle)
            reached = chance <= q if upper else chance >= q
            low, high = np.where(is_open & ~reached, middle, low), np.where(is_open & reached, middle, high)
        ends = np.where((high >= _FARTHEST) | (q == (0 if upper else 1)), most, high)
        return np.asarray(np.where(q == (1 if upper else 0), least, ends))

    def weighted(self, weight: Weight) -> Engine:
        """Each part's share grows with the mean of the weight under it, which any one point reveals."""
        weight = replace(weight, checks=tuple(map(self._check_for_parts, weight.checks)))
        after = self.parts.weighted(weight)
        (point,) = after.quantiles(False, np.asarray(0.5))
        before = self.parts.probability("logpmf", point)
        with np.errstate(all="ignore"):
            logs = before + weight.log_at(self.found, point) - after.probability("logpmf", point)
            was_answered = ~np.isnan(self.parts.probability("cdf", np.zeros(()))) | (self.shares == 0)
            logs = np.where(np.isnan(point) & was_answered, -np.inf, logs) + np.log(self.shares)
            return Mixed(after, self.axes, np.exp(logs - logs.max(self.axes, keepdims=True)))

    def _check_for_parts(self, check: Check) -> Check:
        given = {each.name: getattr(check, each.name) for each in fields(check)}
        arrays: Any = {name: self._for_parts(each) for name, each in given.items() if np.ndim(each)}
        return replace(check, **arrays)

    def log_marginal(self) -> Floats:
        raise no_marginal("it mixes the posteriors of different counts")
