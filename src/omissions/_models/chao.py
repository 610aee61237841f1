"""Chao's (1984, 1987) lower bound on the total, which holds however unequally findable the items are.

The effort E is the number of occasions or lists, or else of sightings. With f1 and f2 items seen once and
twice,

    missed = (E - 1) / E * f1^2 / (2 f2),  or  (E - 1) / E * f1 (f1 - 1) / 2  if f2 = 0.

In the interval the number missed is log-normal. Where the bound is 0, the doubt is that of the number found,
an item seen k times having had the chance exp(-k) of being missed.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtri

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.chao.bound import BoundAtEffort
from omissions._data.frequencies import Sightings
from omissions._data.tables import Tables
from omissions._models.model import Model
from omissions._models.notes import Status, note_where, precision_notes, status_notes
from omissions._results.solutions import PointEstimate, Solution
from omissions._results.strata import log_interval

# The fewest rows that are worth a thread.
GRAIN = 1 << 15


@dataclass(frozen=True)
class Chao(Model):
    """The least that was missed, from the items seen once and twice. It takes frequencies or histories.

    The interval is for that bound, so the true total may lie above it.

    Examples
    --------
    >>> import omissions as om
    >>> hares = om.Frequencies({1: 25, 2: 22, 3: 13, 4: 5, 5: 1, 6: 2}, occasions=6)
    >>> round(om.fit(hares, om.models.Chao()).total, 1)
    79.8
    """

    _takes = (Sightings, Tables)

    def _solve(self, data: Sightings | Tables, workers: int | None) -> Solution:
        sightings = Sightings.of(data)
        found, overlap, (missed, sd) = sightings.found(), sightings.overlap(), bound(sightings, workers)
        missed, chances = np.where(found > 0, missed, np.nan), np.exp(-sightings.times)
        with np.errstate(invalid="ignore"):
            fixed = sightings.total(sightings.times * chances) ** 2 / (found + overlap)
            spread = np.sqrt(np.maximum(sightings.total(chances * (1 - chances)) - fixed, 0))
            share_seen = 1 - sightings.total(chances) / found
        sd = np.where(missed > 0, sd, spread)
        notes = (
            *status_notes(np.where(found > 0, Status.REGULAR, Status.NO_DATA), found),
            *note_where(
                (found > 0) & (overlap == 0),
                "no_overlap",
                "No item was found twice, so the counts set no upper limit on the total. Chao's estimate is "
                "only a lower bound.",
            ),
            *note_where(
                (missed == 0) & (overlap > 0),
                "none_missed",
                "So few items were found only once that Chao's bound is the number found. That does not show "
                "that nothing was missed.",
            ),
            *precision_notes(missed, sd, found),
        )
        return PointEstimate(found, missed, sd, partial(_interval, found, missed, sd, share_seen), notes)


def bound(sightings: Sightings, workers: int | None) -> list[Floats]:
    """The number missed and its SD."""
    inputs = [sightings.seen(1), sightings.seen(2), sightings.found(), sightings.effort()]
    return threads.run(BoundAtEffort, inputs, 2, workers=workers, grain=GRAIN)[0]


def _interval(
    found: Floats, missed: Floats, sd: Floats, share_seen: Floats, level: Floats
) -> tuple[Floats, Floats]:
    low, high = log_interval(found, missed, sd, level)
    most = (found + ndtri((1 + level) / 2) * sd) / share_seen
    return low, np.where(missed == 0, most, high)
