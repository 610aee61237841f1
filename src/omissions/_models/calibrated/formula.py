"""From the readings of a table to the distribution of the log of the number missed.

With k the effective number of lists and g = 1 - 2 / k, a reading m whose log has sampling variance v gives

    centre = log m + (intercept + slope log(1 + found / m)) (1 - fading g),

less `selection g sqrt(v)` for the best split. The scatter about it has the variance v + s^2, where

    s^2 = (scatter exp(-narrowing g))^2 + allowance^2.
"""

from typing import NamedTuple

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._models.calibrated.parameters import ALLOWANCE, TAILS, Fitted
from omissions._models.calibrated.readings import Readings
from omissions._results.groups import Groups


class Forecast(NamedTuple):
    """For each reading, a centre and a sampling variance; and the `scatter`, which strata share."""

    centres: tuple[Floats, ...]
    variances: tuple[Floats, ...]
    scatter: Floats

    def normals(self) -> list[tuple[float, Floats, Floats]]:
        """The weight, mean and SD of each normal in the mixture. The readings weigh the same."""
        return [
            (weight / len(self.centres), centre, np.sqrt(variance + (stretch * self.scatter) ** 2))
            for centre, variance in zip(self.centres, self.variances, strict=True)
            for weight, stretch in TAILS
        ]

    def summed(self, groups: Groups) -> "Forecast":
        """The forecast for a total of strata, whose sampling errors average out but not the scatter."""
        centres, variances, scatters = [], [], []
        for centre, variance in zip(self.centres, self.variances, strict=True):
            missed = np.exp(centre)
            shares = missed / groups.spread(total := groups.add(missed))
            centres.append(np.log(total))
            variances.append(groups.add(shares**2 * variance))
            scatters.append(groups.add(shares * self.scatter))
        return Forecast(tuple(centres), tuple(variances), np.mean(scatters, axis=0))


def forecast(readings: Readings, found: Floats, fitted: Fitted, allowance: float = ALLOWANCE) -> Forecast:
    g = 1 - 2 / np.maximum(readings.effective_lists, 2)
    rare, split = (
        np.log(m) + (fitted.intercept + fitted.slope * np.log1p(found / m)) * (1 - fitted.fading * g)
        for m in (readings.rare, readings.split)
    )
    split = split - fitted.selection * g * np.sqrt(readings.split_variance)
    scatter = np.hypot(fitted.scatter * np.exp(-fitted.narrowing * g), allowance)
    return Forecast((rare, split), (readings.rare_variance, readings.split_variance), scatter)
