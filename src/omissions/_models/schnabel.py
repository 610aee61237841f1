"""Schnabel's (1938) estimate from a series of samples, with Chapman's (1954) correction.

On each of t occasions c are caught, of which m have marks, while M with marks are at large. Then

    N = sum(c M) / (sum(m) + 1).

With under 50 recaptures, the interval puts the exact Poisson limits of sum(m) in its place. With more it
inverts 1 / N +- T sqrt(sum(m) + 1) / sum(c M), where T is Student's on t - 1 degrees of freedom, as FSA does.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import gammainccinv, gammaincinv, stdtrit

from omissions._arrays.coercion import Floats
from omissions._data.occasions import Occasions
from omissions._data.tables import Tables
from omissions._models.model import Model
from omissions._models.notes import Status, note_where, status_notes
from omissions._results.solutions import PointEstimate, Solution

_MANY_RECAPTURES = 50


@dataclass(frozen=True)
class Schnabel(Model):
    """Schnabel's estimate. The lists are occasions in order of time, and all items are equally easy to find.

    Examples
    --------
    >>> import omissions as om
    >>> om.fit(om.Histories({"10": 41, "01": 31, "11": 9}), om.models.Schnabel()).total
    200.0
    """

    _takes = (Tables, Occasions)

    def _solve(self, tables: Tables | Occasions, workers: int | None) -> Solution:
        caught, found, marked = tables.sizes(), np.asarray(tables.found()), tables.marked_before()
        pairs, recaptures = (
            np.asarray((caught * marked).sum(axis=-1)),
            np.asarray(caught.sum(axis=-1) - found),
        )
        status = np.select(
            [~(found > 0), pairs == 0, recaptures == 0],
            [Status.NO_DATA, Status.UNIDENTIFIED, Status.UNBOUNDED],
            Status.REGULAR,
        )
        total = np.where(pairs > 0, np.where(recaptures > 0, pairs / (recaptures + 1), np.inf), np.nan)
        notes = status_notes(status, found) + note_where(
            total < found,
            "below_found",
            "Schnabel's formula gives fewer than were found, so the number found is reported. Items that "
            "were found once are probably more likely to be found again, and the estimate is then too low.",
        )
        occasions = tables.made if isinstance(tables, Occasions) else np.asarray(float(tables.lists))
        notes += note_where(
            (recaptures >= _MANY_RECAPTURES) & (occasions == 2),
            "two_occasions",
            "With only two occasions this interval is far too wide, and may have no upper end. Use the "
            "independent model.",
        )
        interval = partial(_interval, found, pairs, recaptures, occasions)
        missed, sd = np.maximum(total - found, 0), total / np.sqrt(recaptures + 1)
        return PointEstimate(found, np.asarray(missed), np.asarray(sd), interval, notes)


def _interval(
    found: Floats, pairs: Floats, recaptures: Floats, occasions: Floats, level: Floats
) -> tuple[Floats, Floats]:
    tail, few = (1 - level) / 2, recaptures < _MANY_RECAPTURES
    reach = -stdtrit(occasions - 1, tail) * np.sqrt(recaptures + 1)
    most = np.where(few, gammainccinv(recaptures + 1, tail), recaptures + reach) + 1
    least = np.where(few, gammaincinv(np.maximum(recaptures, 1), tail), recaptures - reach) + 1
    with np.errstate(divide="ignore", invalid="ignore"):
        high = np.where((least <= 0) | (recaptures == 0), np.inf, pairs / least)
    floor = np.where(found > 0, found, np.nan)
    return np.maximum(pairs / most, floor), np.maximum(high, floor)
