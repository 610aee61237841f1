"""The engine of the closed-form posterior."""

import numpy as np

from omissions import priors
from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.threads import Tally
from omissions._core.closed import estimates, quantiles, summaries, tails
from omissions._core.common.rows import Job
from omissions._data.counts import Counts
from omissions._models.paper.design import resolve
from omissions._models.paper.summed_engine import Summed, least_found
from omissions._results.engine import Probability, Summary
from omissions._results.weight import Weight

# The fewest rows that are worth a thread.
_ESTIMATE_GRAIN = 1 << 16
_CLOSED_GRAIN = 1 << 11


def by_formula(counts: Counts, formula: str, shift: float, workers: int | None) -> tuple[list[Floats], Tally]:
    """Missed, total and sd, from counts that need not have been checked."""
    code = estimates.FORMULAS[formula]
    return threads.run(
        estimates.Estimates, counts.columns, 3, code, shift, workers=workers, grain=_ESTIMATE_GRAIN
    )


class Closed:
    """The closed-form posterior. The counts must already have been checked.

    It is equation 10 of Webster and Kemp (2013) with (N + shift)! for N!. A shift of 2 is their equation 26.
    """

    method = "closed"

    def __init__(self, counts: Counts, shift: int, workers: int | None) -> None:
        self.counts, self.shift, self.workers = counts, shift, workers
        self.shape = common_shape(counts.columns)

    def _run(
        self, job: type[Job], extra: list[Column], n: int, *settings: object
    ) -> tuple[list[Floats], Tally]:
        inputs = [*self.counts.columns, *extra]
        return threads.run(job, inputs, n, self.shift, *settings, workers=self.workers, grain=_CLOSED_GRAIN)

    def _as_summed(self, counts: Counts) -> Summed:
        """The same posterior by summation, under a design and prior that give the same weight."""
        search = ["fixed", "mixed", "exhaustive"][min(self.shift, 2)]
        design = resolve(search, priors.AlmostInverseSquare() if self.shift == 4 else None, "numeric")
        return Summed(counts, design, least_found(counts), self.workers)

    def weighted(self, weight: Weight) -> Summed:
        return self._as_summed(self.counts).weighted(weight)

    def log_marginal(self) -> Floats:
        return self._as_summed(self.counts).log_marginal()

    def estimate(self) -> list[Floats]:
        return by_formula(self.counts, "posterior", self.shift, self.workers)[0]

    def error(self) -> Floats:
        return np.zeros(self.shape)

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        (values,), tally = self._run(summaries.Summaries, [], 1, kind, order)
        if kind == "recall" and (few := self.counts.found() < summaries.LEAST_FOUND_FOR_RECALL).any():
            counts = Counts(tuple(column[few] for column in self.counts.columns), paired=True)
            values[few], tally = self._as_summed(counts).summary(kind)
        return values, tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._run(tails.Probabilities, [missed], 1, kind)[0][0]

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return self._run(quantiles.Quantiles, [*q], len(q), upper)[0]
