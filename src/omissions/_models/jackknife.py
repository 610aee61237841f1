"""The jackknife of Burnham and Overton (1978), which allows some items to be harder to find than others.

With t lists, let S_i be the mean number found when i lists are left out. The estimate of order m is

    N = sum over i = 0 ... m of (-1)^i C(m, i) (t - i)^m S_i / m!,

which is a sum of a_k f_k, where f_k items were found k times. Its variance is sum(a_k^2 f_k) - N. At first
order N = found + f_1 (t - 1) / t. In the interval the number missed is log-normal (Chao, 1987).
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import comb, factorial

import numpy as np

from omissions._data.tables import Tables
from omissions._models.model import Model
from omissions._models.notes import Status, note_where, status_notes
from omissions._models.settings import check_whole
from omissions._results.solutions import PointEstimate, Solution
from omissions._results.strata import log_interval


@dataclass(frozen=True)
class Jackknife(Model):
    """The jackknife of an `order` from 1 to 5. A higher order has less bias and a wider interval.

    Examples
    --------
    >>> import omissions as om
    >>> om.fit(om.Histories({"100": 12, "010": 9, "011": 20, "111": 5}), om.models.Jackknife()).total
    60.0
    """

    order: int = 1

    def __post_init__(self) -> None:
        check_whole("order", self.order, 1, 5)

    def _unsuited(self, tables: Tables) -> str | None:
        if self.order > tables.lists:
            return f"order {self.order} needs at least {self.order} lists"
        return None

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        frequencies = tables.frequencies()
        extra = np.array([_extra(int(self.order), tables.lists, k) for k in range(1, tables.lists + 1)])
        found, raw = np.asarray(frequencies.sum(axis=-1)), frequencies @ extra
        missed = np.where(found > 0, np.maximum(raw, 0), np.nan)
        # With nothing missed the formula's variance can be 0 or less, which would claim certainty.
        sd = np.where(missed > 0, np.sqrt(frequencies @ extra**2 + missed), np.nan)
        notes = (
            *status_notes(np.where(found > 0, Status.REGULAR, Status.NO_DATA), found),
            *note_where(
                missed == 0,
                "none_missed",
                "So few items were found only once that the jackknife gives no more than the number found. "
                "That number is reported, with no standard error or upper end.",
            ),
            *note_where(
                (found > 0) & (frequencies[..., 0] == found),
                "no_overlap",
                "No item was found twice, so the counts set no upper limit on the total. The jackknife's "
                "estimate is only a lower bound.",
            ),
        )
        sd = np.where((found > 0) & (frequencies[..., 0] == found), np.inf, sd)
        return PointEstimate(found, missed, sd, partial(log_interval, found, missed, sd), notes)


def _extra(order: int, lists: int, finds: int) -> float:
    """a_k - 1. An item is lost from S_i if all its finds are among the i lists left out."""
    lost = sum(
        (-1) ** i * comb(order, i) * (lists - i) ** order * Fraction(comb(i, finds), comb(lists, finds))
        for i in range(finds, order + 1)
    )
    return float(-lost / factorial(order))
