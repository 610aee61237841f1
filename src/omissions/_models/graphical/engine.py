"""The engine of one table's posterior, averaged over graphs."""

from typing import Self

import numpy as np

from omissions import priors
from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._data.counts import Counts
from omissions._models.graphical.likelihood import GraphLikelihood, Parts
from omissions._models.graphical.quick import Grid
from omissions._models.graphical.summing import as_points, summed
from omissions._models.paper.callable_priors import weight_of
from omissions._models.paper.summed_engine import Summed
from omissions._results.engine import Probability, Summary, no_marginal
from omissions._results.weight import Weight

DEFAULT_PRIOR = priors.PowerLaw(1)


class OverGraphs:
    """With no prior or checks of the user's, a grid gives most quantiles. All else is summed on first use."""

    method = "numeric"
    shape: tuple[int, ...] = ()

    def __init__(self, counts: Counts, parts: Parts, workers: int | None, weight: Weight) -> None:
        self.counts, self._parts, self._workers, self._weight = counts, parts, workers, weight
        is_plain = weight.prior is None and not weight.checks
        self._grid = Grid.of(parts, workers) if is_plain else None
        self._made: Summed | None = None

    @property
    def _summed(self) -> Summed:
        if self._made is None:
            prior = weight_of(DEFAULT_PRIOR if self._weight.prior is None else self._weight.prior)
            whole = summed(self._parts.found, GraphLikelihood.of(self._parts, self._workers), prior)
            self._made = whole.weighted(Weight(self._weight.checks))
        return self._made

    def tally(self) -> Tally:
        """Whether there is a posterior, and whether its sum converged."""
        return Tally(1) if self._grid else self._summed.summed[1]

    def as_points(self) -> tuple[Floats, Floats]:
        """Some numbers missed and their probabilities, for averaging over."""
        return (self._grid.missed, self._grid.masses) if self._grid else as_points(self._summed)

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        if self._grid:
            ends = [self._grid.quantiles(np.asarray(1 - each if upper else each)) for each in q]
            if not any(np.isnan(end).any() for end in ends):
                return ends
        return self._summed.quantiles(upper, *q)

    def estimate(self) -> list[Floats]:
        return self._summed.estimate()

    def error(self) -> Floats:
        return self._summed.error()

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        return self._summed.summary(kind, order)

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._summed.probability(kind, missed)

    def weighted(self, weight: Weight) -> Self:
        return type(self)(self.counts, self._parts, self._workers, self._weight * weight)

    def log_marginal(self) -> Floats:
        raise no_marginal("its model's likelihood is known only up to a factor")
