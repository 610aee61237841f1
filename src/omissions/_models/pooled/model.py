"""Strata that learn from each other: a Poisson log-normal model, which docs/strata.md writes out.

In each stratum, the count of the items that just the lists in a set S found is Poisson with the mean

    exp(m + sum over j in S of logit p_j).

Here exp(m) is the expected number missed and p_j is list j's chance. The vector of m and the logits is
normal, with one mean and covariance for all the strata. Those are learnt from the table.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from omissions._arrays.declarations import Parts
from omissions._core.common.counts import LARGEST_COUNT
from omissions._data.counts import Invalid
from omissions._data.data import Data
from omissions._data.tables import Tables
from omissions._errors import ConvergenceWarning, UndefinedWarning, warn
from omissions._models.calibrated.model import Calibrated
from omissions._models.dependence.odds_ratio import Dependence, is_independent, log_odds_ratio
from omissions._models.model import Model, Offers, Solver
from omissions._models.pooled.dependence import shifts
from omissions._models.pooled.notes import details, notes_on
from omissions._models.pooled.rates import rates_of
from omissions._models.pooled.survey import Learnt, learn
from omissions._models.pooled.total import PooledStrata
from omissions._results.note import Note
from omissions._results.solutions import Bayesian, Solution, notes_of

_WARNINGS = {
    "not_converged": ConvergenceWarning,
    "one_list": UndefinedWarning,
    "nothing_found": UndefinedWarning,
}
# What the calibrated model says of all the strata as one table, and the pooled model does not say itself.
_CALIBRATED_NOTES = ("copied_list", "low_recall", "avoiding_lists", "close_agreement")


@dataclass(frozen=True)
class Pooled(Model):
    """Learns from all the strata how their sizes and chances vary, and takes that for each one's prior.

    Every position of the counts is a stratum, even one in which nothing was found. A small stratum leans on
    the others, and a large one keeps nearly its own answer. A lazy table is read several times, a block at a
    time. The fit's `details` say what was learnt.

    Parameters
    ----------
    dependence : optional
        As in `posterior`, and shared by the strata. With three or more lists it is "calibrated" or None.

    Examples
    --------
    >>> import omissions as om
    >>> ponds = om.Histories({"10": [9, 4, 0, 7, 12], "01": [6, 5, 3, 8, 7], "11": [3, 0, 0, 4, 5]})
    >>> om.fit(ponds, om.models.Pooled(dependence=None)).total
    array([36., 31., 22., 36., 42.])
    """

    dependence: Dependence = "calibrated"

    def __post_init__(self) -> None:
        # An array is checked once its labels are off.
        if np.ndim(self.dependence) == 0 and not is_independent(self.dependence):
            log_odds_ratio(self.dependence)

    @property
    def _is_calibrated(self) -> bool:
        return isinstance(self.dependence, str)

    @property
    def _offers(self) -> Offers:
        return (
            Offers.POSTERIOR
            | Offers.POOLING
            | (Offers.CALIBRATION if self._is_calibrated else Offers.NOTHING)
        )

    def _parts(self) -> Parts:
        return super()._parts()._replace(declared={"dependence": "dependence"})

    def _unsuited(self, tables: Tables) -> str | None:
        if tables.lists > 2 and not (self._is_calibrated or is_independent(self.dependence)):
            return f'an odds ratio is for two lists, and there are {tables.lists}; use "calibrated" or None'
        return None

    def _learn(self, data: Data, workers: int | None, invalid: Invalid) -> Solver | None:
        if data._kind not in self._takes:
            return None
        learnt = learn(data, workers, invalid)
        notes = tuple(notes_on(learnt))
        for note in notes:
            if note.kind in _WARNINGS:
                warn(note, _WARNINGS[note.kind])
        if self._is_calibrated and learnt.peak is not None and learnt.merged.found() <= LARGEST_COUNT:
            said = notes_of(Calibrated()._solve(learnt.merged, 1))
            notes += tuple(note for note in said if note.kind in _CALIBRATED_NOTES)
        return partial(_solve, learnt, notes)


def _solve(
    learnt: Learnt, notes: tuple[Note, ...], model: Pooled, tables: Tables, workers: int | None
) -> Solution:
    centre, variance, found, *_ = numbers = rates_of(tables, learnt, workers)
    moves = shifts(model.dependence, found / np.exp(centre), tables, learnt, workers)
    strata = PooledStrata(tables.margins(), centre, variance, numbers[3:], moves, model.dependence, workers)
    return Bayesian(strata.posterior(), notes, details(learnt), shared_doubt=True, pooling=strata)
