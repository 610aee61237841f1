"""The posteriors of pooled strata, and of their totals.

A stratum's doubt has three parts. Its own averages out in a total. That about the population moves the strata
together, each by its own slopes. That about the dependence is the same in all.
"""

from dataclasses import dataclass

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.counts import Counts
from omissions._models.dependence.mixture import mixture_posterior
from omissions._models.dependence.odds_ratio import Dependence
from omissions._models.pooled.dependence import Shifts
from omissions._results.groups import Groups
from omissions._results.posterior import Posterior
from omissions._results.strata import FLOOR, at_least


@dataclass(frozen=True, eq=False)
class PooledStrata:
    """The log of a stratum's expected number missed is its `centre`, plus an error of its own with that
    `variance`, plus `slopes` times standard normals that all share, plus one of the `shifts`.
    """

    counts: Counts
    centre: Floats
    variance: Floats
    slopes: Floats  # along the first axis
    shifts: Shifts
    dependence: Dependence
    workers: int | None

    def posterior(self) -> Posterior:
        variance = np.asarray(self.variance + np.einsum("i...,i...->...", self.slopes, self.slopes))
        return self._posterior(self.counts, self.centre, variance, self.shifts)

    def _posterior(self, counts: Counts, centre: Floats, variance: Floats, shifts: Shifts) -> Posterior:
        normals = [(weight, centre + mean, np.sqrt(variance + np.square(sd))) for weight, mean, sd in shifts]
        return mixture_posterior(counts, normals, None, self.workers, dependence=self.dependence)

    def sums(self, groups: Groups) -> Floats:
        typical = sum(weight * np.asarray(mean) for weight, mean, _ in self.shifts)
        rate = np.exp(self.centre + self.variance / 2 + typical)
        return np.stack(
            [
                *map(groups.add, self.counts.columns),
                groups.add(self.posterior()._engine.quantiles(False, np.asarray(FLOOR))[0]),
                groups.add(np.exp(self.centre + typical)),
                groups.add(rate),
                groups.add(rate**2 * np.expm1(self.variance)),
                *(groups.add(rate * np.exp(mean - typical)) for _, mean, _ in self.shifts),
                *(groups.add(rate * sd) for _, _, sd in self.shifts),
                *(groups.add(rate * slope) for slope in self.slopes),
            ]
        )

    def total(self, sums: Floats) -> Posterior:
        """The strata's own errors add up to the log-normal with the same mean and variance."""
        sizes = np.cumsum([len(self.counts.columns), 4, len(self.shifts), len(self.shifts)])
        columns, (least, medians, rate, scatter), rates, sds, slopes = np.split(sums, sizes)
        with np.errstate(divide="ignore", invalid="ignore"):
            # One stratum's far tail can swell the variance until the median falls below the sum of theirs.
            own = np.minimum(np.log1p(scatter / rate**2), 2 * np.log(rate / medians))
            weights = (weight for weight, _, _ in self.shifts)
            shifts = list(zip(weights, np.log(rates), sds / rate, strict=True))
            variance = own + np.square(slopes / rate).sum(axis=0)
        counts = Counts(tuple(map(np.asarray, columns)), self.counts.paired)
        total = self._posterior(counts, -own / 2, variance, shifts)
        return at_least(total, least)
