"""The number of relevant records still unread, as calibrated on real screenings.

After n of N records, r are relevant: k2 of them in the last half of those read, and k4 in the last quarter.
The number unread is Poisson, and at most N - n. The log of its rate is normal, about a mean that is linear in

    log(k2 + 1/2), log(k4 + 1/2), log(r + 1/2), log(n / N) and log(1 - n / N).

`make calibration` fits the numbers.
"""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._arrays.coercion import Floats
from omissions._data.counts import Counts
from omissions._models.dependence.mixture import mixture_posterior
from omissions._results.posterior import Posterior
from omissions.checks import Limits


class Fitted(NamedTuple):
    """The rule stops when the chance of having missed the target is under `caution` times 1 - level."""

    coefficients: list[float]
    sd: float
    caution: float


_STORED: dict[str, Any] = json.loads(files(__package__).joinpath("fitted.json").read_text(encoding="utf-8"))
FITTED = Fitted(**_STORED["numbers"])
# How the rule fared on topics that were left out of its fit, and the sizes of those screenings.
TRACK_RECORD: dict[str, float] = _STORED["track_record"]


def signs(relevant_at: NDArray[np.int64], read: ArrayLike, records: ArrayLike) -> Floats:
    """What the mean is linear in, along the last axis. `relevant_at` counts from 0."""
    n = np.asarray(read)
    found, half, quarter = (np.searchsorted(relevant_at, end) for end in (n, n - n // 2, n - n // 4))
    # If none is unread, the limit settles the answer whatever the rate.
    shares = n / np.asarray(records), np.maximum(records - n, 1) / np.asarray(records)
    terms = np.log([found - half + 0.5, found - quarter + 0.5, found + 0.5, *shares])
    return np.moveaxis(np.array([np.ones(n.shape), *terms]), 0, -1)


def unread_posterior(
    terms: Floats, found: ArrayLike, unread: ArrayLike, fitted: Fitted = FITTED
) -> Posterior:
    count, mean = np.asarray(found, np.float64), np.asarray(terms @ fitted.coefficients)
    unlimited = mixture_posterior(
        Counts((count, count), False), [(1.0, mean, np.asarray(fitted.sd))], None, 1
    )
    return unlimited.given(Limits(most=unread))
