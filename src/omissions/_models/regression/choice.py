"""Chooses the interactions for one table, and repeats the choice on resamples of it."""

from dataclasses import dataclass, replace

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.loglinear.fits import MOST_STEPWISE_TERMS, Choices
from omissions._models.notes import Status
from omissions._models.regression.fitting import Design, fit_in_detail, fit_rows
from omissions._models.regression.terms import Masks, all_hierarchies

# Five lists have 6,893 hierarchical models, and six have nearly eight million.
MOST_LISTS_IN_FULL = 5
# A resample chooses among this many of the table's best models. For up to four lists that is all of them.
SHORTLIST = 300
# A stepwise search joins at most this many lists, since a fit sums over the histories of each joined group.
WIDEST_STEPWISE = 8
# Criteria this close are tied, and the simpler model wins.
_TIE = 2e-6


def search_design(lists: int, finds: Masks) -> Design:
    """Every model, or else independence alone with room for the terms of a stepwise search."""
    if lists <= MOST_LISTS_IN_FULL:
        return Design(lists, finds, all_hierarchies(lists), 2**lists)
    cells = (lists // WIDEST_STEPWISE + 1) * 2**WIDEST_STEPWISE
    return Design(lists, finds, np.zeros((1, MOST_STEPWISE_TERMS), np.uint64), cells)


@dataclass(frozen=True, eq=False)
class Choice:
    """`chosen` is independence if no model has an estimate. `passed_over` says that a better one had none.

    Resamples choose among the models of `design`, from the coefficients `starts`, or stepwise if None.
    """

    chosen: Masks
    passed_over: bool
    design: Design
    starts: Floats | None
    criterion: str

    def repeat(self, counts: Floats, workers: int | None) -> tuple[Floats, Masks]:
        """For each row of `counts`, the number missed under the model that it chooses, and that model."""
        chosen = np.zeros((len(counts), self.design.interactions.shape[1]), np.uint64)
        settings = self.design, counts, chosen, self.starts, WIDEST_STEPWISE
        penalties = _penalty(self.criterion, counts.sum(axis=1))
        (missed,), _ = threads.run(Choices, [penalties], 1, *settings, workers=workers, grain=8)
        # Where no model has an estimate, independence tells whether the counts point to 0 or to infinity.
        if (lost := np.isnan(missed)).any():
            independence = replace(self.design, interactions=np.zeros((1, 1), np.uint64))
            missed[lost] = fit_rows(independence, counts[lost], workers).missed
        return missed, chosen


def choose(design: Design, counts: Floats, criterion: str, workers: int | None) -> Choice:
    """`design` is from `search_design`, and `counts` are those of one table."""
    if design.lists > MOST_LISTS_IN_FULL:
        start = Choice(design.interactions[0], False, design, None, criterion)
        return replace(start, chosen=start.repeat(counts[None], workers)[1][0])
    fitted, coefficients = fit_in_detail(design, counts[None], workers)
    scores = fitted.deviance + fitted.parameters * _penalty(criterion, fitted.found)
    exists = fitted.status <= Status.SPARSE
    best = scores[exists].min(initial=np.inf)
    # A resample has no pattern that the table lacks, so a model with no estimate here has none there.
    ranked = (
        np.flatnonzero(exists)[np.argsort(scores[exists], kind="stable")] if exists.any() else np.array([0])
    )
    first, kept = int(np.argmax(exists & (scores <= best + _TIE))), ranked[:SHORTLIST]
    return Choice(
        design.interactions[first],
        bool(exists.any() and (scores[~exists] < best - _TIE).any()),
        replace(design, interactions=design.interactions[kept]),
        np.ascontiguousarray(coefficients[kept, 0]),
        criterion,
    )


def _penalty(criterion: str, found: Floats) -> Floats:
    return np.log(np.maximum(found, 1)) if criterion == "bic" else np.full(found.shape, 2.0)
