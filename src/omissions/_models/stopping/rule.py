"""`stopping`: whether a screening has probably reached its target."""

import importlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._arrays.coercion import Floats, as_floats, as_level
from omissions._arrays.display import describe
from omissions._core.draws.bounds import fewest_missed_below
from omissions._core.draws.runs import least_chance
from omissions._data.counts import count_fault
from omissions._models.guarantees import plan_check
from omissions._models.stopping.forecast import FITTED, TRACK_RECORD, signs, unread_posterior
from omissions._public import public
from omissions._results.note import Note
from omissions._results.posterior import Posterior

# The screenings to which the model was fitted each held at least this many relevant records.
_FEWEST_FOUND = 10


@public
class Stopping:
    """Where a screening stands. `stopping` makes one.

    Attributes
    ----------
    found : int
        The relevant records so far.
    read : int
        The records read.
    records : int
        The records in all.
    recall : float
        The target.
    level : float
        How reliably the rule is to reach it.
    """

    def __init__(
        self, relevant_at: NDArray[np.int64], read: int, records: int, recall: float, level: float
    ) -> None:
        self._relevant_at, self.found, self.read, self.records = relevant_at, len(relevant_at), read, records
        self.recall, self.level = recall, level
        self._breaking = fewest_missed_below(self.found, recall)

    @property
    def stop(self) -> bool:
        """Whether to stop. You may ask again and again as you read: the rule was calibrated for that."""
        return self._stops(self.posterior, self._breaking)

    def _stops(self, posterior: Posterior, breaking: float) -> bool:
        return bool(posterior.missed.sf(breaking - 1) < FITTED.caution * (1 - self.level))

    @cached_property
    def posterior(self) -> Posterior:
        """Its `missed` is the number of relevant records still unread."""
        terms = signs(self._relevant_at, self.read, self.records)
        return unread_posterior(terms, self.found, self.records - self.read)

    @property
    def p_value(self) -> float:
        """Callaghan and Müller-Hansen's (2020), against the hypothesis that recall is under the target."""
        return least_chance(self._relevant_at, self.read, self.records - self.read, self._breaking)

    @property
    def recheck(self) -> int:
        """How many unread records, drawn at random, guarantee the target if none is relevant."""
        return int(plan_check(self.found, self.recall, level=self.level, rest=self.records - self.read))

    @property
    def notes(self) -> tuple[Note, ...]:
        """The ways in which this screening is unlike those on which the rule was calibrated."""
        notes = []
        if self.found < _FEWEST_FOUND:
            text = f"The rule was tested only on screenings with {_FEWEST_FOUND} or more relevant records."
            notes.append(Note("few_found", f"{text} With fewer, rely on a recheck."))
        if _FEWEST_FOUND <= self.found == self._relevant_at[-1] + 1 < self.read:
            text = "Every relevant record comes before every other, as if they had been sorted by decision."
            notes.append(
                Note("sorted_by_label", f"{text} Unless this is the order read, the answer is wrong.")
            )
        if self.records > (largest := TRACK_RECORD["most_records"]):
            notes.append(Note("many_records", f"The rule was tested only on up to {largest:,} records."))
        return tuple(notes) if self.read < self.records else ()

    def plot(self, ax: Any = None) -> Any:
        """Draw the finds against the records read, with the forecast, and return the Axes."""
        return importlib.import_module("omissions._reports.stopping.plot").draw(self, self.posterior, ax)

    def __repr__(self) -> str:
        names = ("stop", "found", "read", "records", "p_value", "recheck")
        return describe("Stopping", {name: getattr(self, name) for name in names})


def stopping(labels: ArrayLike, records: int, recall: float = 0.95, level: float = 0.95) -> Stopping:
    """Say whether a screening that reads the likeliest records first can stop.

    The answer rests on a track record, and is no guarantee: relevant records that the ranking puts at the
    very end defeat it. Only a random recheck of the unread records gives a guarantee.

    Parameters
    ----------
    labels : array_like
        1 or True for each relevant record and 0 or False for each other, in the order read so far.
    records : int
        The number of records in all, read or not.
    recall : float
        The share of the relevant records that must be found.
    level : float
        The share of screenings in which stopping by this rule should reach that target.

    Examples
    --------
    >>> import omissions as om
    >>> labels = [1, 1, 0] * 40 + [0] * 1400
    >>> om.stopping(labels[:200], 2000).stop, om.stopping(labels, 2000).stop
    (False, True)
    """
    marks = as_floats(labels, "labels")
    if marks.ndim != 1 or not marks.size:
        raise ValueError(
            f"labels must list one or more records in the order read, not have shape {marks.shape}"
        )
    relevant_at = np.flatnonzero(marks).astype(np.int64, copy=False)
    if (bad := relevant_at[marks[relevant_at] != 1]).size:
        raise ValueError(
            f"labels must be 0 or 1, not {marks[bad[0]]:g} at index {bad[0]}; leave out the unread records"
        )
    total, target = (
        _one("records", as_floats(records, "records")),
        _one("recall", as_floats(recall, "recall")),
    )
    if count_fault(total) or not total >= len(marks):
        raise ValueError(
            f"records must be a whole number, and at least the {len(marks):,} read, not {records!r}"
        )
    if not 0 < target <= 1:
        raise ValueError(f"recall must be above 0 and at most 1, such as 0.95, not {recall!r}")
    return Stopping(relevant_at, len(marks), int(total), target, _one("level", as_level(level)))


def _one(name: str, value: Floats) -> float:
    if value.ndim:
        raise ValueError(f"{name} must be one number, since there is one screening")
    return float(value)
