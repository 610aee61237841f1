"""The times that an item is seen follow one distribution, whose zeros go unrecorded.

Its mean is fitted by maximum likelihood, given that each item was seen. If an item is seen at all with the
chance P, the total is found / P (van der Heijden and others, 2003). Its variance is found (1 - P) / P^2, plus
the delta method's term. In the interval the number missed is log-normal (Chao, 1987).
"""

from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import chdtrc, gammainc, gammaln, xlogy

from omissions._arrays.coercion import Floats, as_result
from omissions._data.frequencies import Sightings
from omissions._models.model import Model
from omissions._models.notes import Status, note_where, precision_notes, status_notes
from omissions._models.regression.summary import POOR_FIT, RARELY
from omissions._results.note import Note
from omissions._results.solutions import Goodness, PointEstimate, Solution
from omissions._results.strata import log_interval

# From its start Newton's method doubles its digits each time, and has them all after five steps.
_NEWTON_STEPS = 6


class _Fitted(NamedTuple):
    """`odds` are of being missed, and `log_chances` are of each number of times, for an item that was seen.

    `variance` is the delta method's term for one item.
    """

    mean: Floats
    odds: Floats
    variance: Floats
    log_chances: Floats


def _poisson(repeats: Floats, times: Floats) -> _Fitted:
    """`repeats` are an item's mean sightings beyond its first: mean - P(2 or more) / P(1 or more)."""
    mean = np.minimum(2 * repeats, repeats + 1)
    for _ in range(_NEWTON_STEPS):
        seen, again = -np.expm1(-mean), gammainc(2, mean)
        mean = np.where(repeats > 0, mean - (mean - again / seen - repeats) * seen**2 / again, repeats)
    odds, later = 1 / np.expm1(mean), mean[..., None]
    log_once = np.where(later > 0, np.log(later / -np.expm1(-later)) - later, 0)
    log_chances = log_once + xlogy(times - 1, later) - gammaln(times + 1)
    return _Fitted(mean, odds, odds**2 * mean / gammainc(2, mean), log_chances)


def _geometric(repeats: Floats, times: Floats) -> _Fitted:
    """It has no memory, so the repeats have the same distribution as the sightings."""
    log_chances = xlogy(times - 1, repeats[..., None]) - times * np.log1p(repeats[..., None])
    return _Fitted(repeats, 1 / repeats, (1 + repeats) / repeats**3, log_chances)


_FAMILIES = {"poisson": _poisson, "geometric": _geometric}


@dataclass(frozen=True)
class ZeroTruncated(Model):
    """A distribution for the times that an item is seen, fitted to frequencies.

    Parameters
    ----------
    family : {"poisson", "geometric"}
        Under the first, all items are equally easy to see. Under the second their rates vary widely, as an
        exponential distribution does. The fit's `details["mean"]` is the mean times seen, over all items.

    Examples
    --------
    >>> import omissions as om
    >>> arrests = om.Frequencies({1: 1645, 2: 183, 3: 37, 4: 13, 5: 1, 6: 1})
    >>> round(om.fit(arrests, om.models.ZeroTruncated("geometric")).total)
    13468
    """

    family: Literal["poisson", "geometric"] = "poisson"

    _takes = (Sightings,)

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or self.family not in _FAMILIES:
            raise ValueError(f"family must be one of {list(_FAMILIES)}, not {self.family!r}")

    def _solve(self, sightings: Sightings, workers: int | None) -> Solution:
        found, overlap, counts = sightings.found(), sightings.overlap(), sightings.counts
        with np.errstate(all="ignore"):
            # Once and twice come first, for the test of fit.
            fitted = _FAMILIES[self.family](np.asarray(overlap / found), np.append([1, 2], sightings.times))
            missed = np.asarray(found * fitted.odds)
            variance = missed * (1 + fitted.odds) + found * fitted.variance
            sd = np.where(np.isinf(missed), np.inf, np.sqrt(variance))
            terms = np.where(counts == 0, 0, counts * fitted.log_chances[..., 2:])
            misfit = np.where(found > 0, -2 * terms.sum(axis=-1), np.nan)
            deviance = np.maximum(misfit + 2 * xlogy(counts, counts / found[..., None]).sum(axis=-1), 0)
            df = np.where(found > 0, ((counts > 0) * sightings.times).max(axis=-1) - 1, np.nan)
            likelihood = Goodness(deviance, df, misfit + 2, misfit + np.log(found))
            fits_badly = _fits_badly(sightings, np.exp(fitted.log_chances[..., :2]))
        status = np.select([~(found > 0), overlap == 0], [Status.NO_DATA, Status.UNBOUNDED], Status.REGULAR)
        notes = (
            *status_notes(status, found),
            *precision_notes(missed, sd, found),
            *note_where(fits_badly, *POOR_FIT),
            *_occasions_notes(sightings.lists),
        )
        interval = partial(log_interval, found, missed, sd)
        return PointEstimate(found, missed, sd, interval, notes, {"mean": as_result(fitted.mean)}, likelihood)


def _fits_badly(sightings: Sightings, chances: Floats) -> Floats:
    """Compares those seen once, twice and more often, since the tail's own cells are too sparse to test."""
    found = sightings.found()[..., None]
    seen = np.stack([sightings.seen(1), sightings.seen(2), sightings.total(sightings.times > 2)], axis=-1)
    rest = np.maximum(1 - chances.sum(axis=-1, keepdims=True), np.finfo(float).eps)
    expected = found * np.concatenate([chances, rest], axis=-1)
    deviance = 2 * np.where(seen > 0, seen * np.log(seen / expected), 0).sum(axis=-1)
    return np.asarray(chdtrc(1, deviance) < RARELY)


def _occasions_notes(occasions: int) -> tuple[Note, ...]:
    text = (
        f"This model lets an item be seen any number of times, and here the most is {occasions:,}. Unless "
        "each item's chance on one occasion is small, that makes the estimate too high."
    )
    return (Note("limited_occasions", text),) if occasions else ()
