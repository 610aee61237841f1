"""The log weight of any accepted prior, for engines that do their own summing."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.summed.summation import LogPriors
from omissions._models.paper.callable_priors import CallablePrior, family_columns, weight_of
from omissions._results.weight import Weight

# The fewest totals that are worth a thread.
_GRAIN = 1 << 12


def log_prior(prior: Any, totals: ArrayLike, workers: int | None = 1) -> Floats:
    """The log weight at each total, up to a constant that depends only on the prior's parameters.

    `prior` is one of `omissions.priors` or a frozen SciPy distribution, and anything else is a `TypeError`.
    Its parameters broadcast with `totals`. A total outside its support gives -inf, and NaN gives NaN.
    A named prior is continued smoothly between whole numbers. Any other is read at the nearest whole number.
    """
    weight, totals = weight_of(prior), np.asarray(totals, np.float64)
    if not isinstance(weight, CallablePrior):
        columns = [totals, *family_columns(weight)]
        return threads.run(LogPriors, columns, 1, weight.name, workers=workers, grain=_GRAIN)[0][0]
    whole, low, high, shift = np.broadcast_arrays(np.rint(totals), weight.low, weight.high, weight.shift)
    inside = (whole >= low) & (whole <= high) & (whole < np.inf)
    logs = np.where(np.isnan(whole), np.nan, -np.inf)
    if inside.any():
        logs[inside] = weight.log_prior(whole[inside] - shift[inside])
    return logs


def support(prior: Any) -> tuple[Floats, Floats]:
    """Bounds, inclusive, outside which the prior gives no total any weight. The upper may be infinite."""
    weight = weight_of(prior)
    if isinstance(weight, CallablePrior):
        low, high = weight.low, weight.high
    else:
        low, high = (
            family_columns(weight)[:2] if weight.name == "bounded" else (np.zeros(()), np.array(np.inf))
        )
    return np.asarray(np.ceil(low)), np.asarray(np.floor(high))


def prior_weight(prior: Any, default: Any) -> Weight:
    """What turns a posterior under the `default` prior into the one under `prior`."""
    weight_of(prior)
    return Weight(prior=prior, log_ratio=partial(_log_ratio, prior, default))


def _log_ratio(prior: Any, default: Any, totals: Floats) -> Floats:
    own, usual = log_prior(prior, totals), log_prior(default, totals)
    return np.asarray(own - np.where(usual > -np.inf, usual, np.inf))
