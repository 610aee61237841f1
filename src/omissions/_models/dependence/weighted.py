"""The engine of a dependent posterior times a weight.

The core's quick route answers for ordinary rows. It marks any for which it cannot vouch, and those are summed
by the general method of the paper's model, with the dependent pmf as their likelihood.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from omissions import priors
from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.threads import Tally
from omissions._core.common.rows import Job
from omissions._core.dependent import weighted as core
from omissions._core.dependent.factor import DependentFactor
from omissions._data.counts import Counts
from omissions._models.dependence.rate import Rate, no_dependent_marginal
from omissions._models.paper.callable_priors import CallablePrior, family_columns, weight_of
from omissions._models.paper.design import resolve
from omissions._models.paper.summed_engine import Factored, Summed, least_found
from omissions._models.prior_weights import log_prior
from omissions._results.engine import Probability, Summary
from omissions._results.warning import warn_about
from omissions._results.weight import Weight

# The fewest rows that are worth a thread: to sum, and only to see that they have a posterior.
_GRAIN, _EXISTENCE_GRAIN = 1 << 6, 1 << 12


class WeightedDependent:
    """The counts must already have been checked. A row whose rate is NaN has no posterior."""

    method = "numeric"

    def __init__(self, counts: Counts, rate: Rate, weight: Weight, workers: int | None) -> None:
        self.counts, self.rate, self.weight, self.workers = counts, rate, weight, workers
        self._prior = weight_of(priors.Flat() if weight.prior is None else weight.prior)
        self._divides = weight.prior is not None and rate.is_almost_flat
        own = self._prior
        parameters = [own.low, own.high, own.shift] if isinstance(own, CallablePrior) else family_columns(own)
        self._columns = [*rate.columns, *map(np.asarray, parameters), *weight.all_columns]
        self.shape = common_shape([*counts.columns, *self._columns])
        factor = Factored(partial(DependentFactor, *rate.settings, self._divides), rate.columns)
        design = resolve("exhaustive", self._prior, "numeric", counts.searchers)
        least = least_found(counts) if isinstance(own, CallablePrior) else 0
        self._general = Summed(counts, design, least, workers, factor).weighted(Weight(weight.checks))
        self._moments: tuple[list[Floats], Tally] | None = None

    def _run(
        self,
        job: type[Job],
        question: Sequence[Column],
        n: int,
        otherwise: Callable[[Summed], Sequence[Floats]],
        *settings: object,
    ) -> tuple[list[Floats], Tally]:
        """`n` outputs of the job, and where it leaves them undone, what `otherwise` gives."""
        inputs = [np.broadcast_to(self._columns[0], self.shape), *self._columns[1:], *question]
        settings = (self.rate.settings, self._general.source, self._divides, self.weight.count, *settings)
        grain = _EXISTENCE_GRAIN if job is core.Existence else _GRAIN
        (*outputs, marks), tally = threads.run_by_posterior(
            self.shape, job, inputs, n + 1, *settings, workers=self.workers, grain=grain
        )
        if marks.any():
            undone = marks != 0
            for output, values in zip(outputs, otherwise(self._only(undone)), strict=True):
                np.copyto(output, values, where=undone)
        return outputs, tally

    def _only(self, undone: NDArray[np.bool_]) -> Summed:
        """The general engine, with NaN for the counts of each row that it need not sum."""
        own = (1,) * (undone.ndim - len(self.shape)) + self.shape
        wanted = undone.any(tuple(axis for axis, size in enumerate(own) if size == 1)).reshape(self.shape)
        columns = tuple(np.where(wanted, column, np.nan) for column in self.counts.columns)
        return self._general.restricted(replace(self.counts, columns=columns))

    def _tallied(self, job: type[Job], n: int) -> tuple[list[Floats], Tally]:
        """With the general engine's moments, and its tally too."""
        tallies = []

        def otherwise(engine: Summed) -> list[Floats]:
            outputs, tally = engine.sum(with_error=True)
            tallies.append(tally)
            return outputs[:n]

        outputs, tally = self._run(job, [], n, otherwise)
        for other in tallies:
            tally.add(asdict(other))
        return outputs, tally

    def without_posterior(self) -> Tally:
        tally = self._tallied(core.Existence, 0)[1]
        return Tally(tally.rows, improper=tally.improper, weightless=tally.weightless)

    def moments(self) -> tuple[list[Floats], Tally]:
        if self._moments is None:
            self._moments = self._tallied(core.Estimates, 4)
        return [values.copy() for values in self._moments[0][:3]], replace(self._moments[1])

    def estimate(self) -> list[Floats]:
        outputs, tally = self.moments()
        warn_about(Tally(tally.rows, unconverged=tally.unconverged, worst_error=tally.worst_error))
        return outputs

    def error(self) -> Floats:
        self.moments()
        assert self._moments is not None
        return self._moments[0][3].copy()

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        if kind != "recall":
            return self._general.summary(kind, order)
        tally = Tally(int(np.prod(self.shape)))

        def otherwise(engine: Summed) -> list[Floats]:
            values, own = engine.summary(kind)
            tally.add(asdict(own))
            return [values]

        return self._run(core.MeanRecall, [], 1, otherwise)[0][0], tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        def otherwise(engine: Summed) -> list[Floats]:
            return [engine.probability(kind, missed)]

        if kind != "logpmf":
            return self._run(core.Probabilities, [missed], 1, otherwise, kind == "sf")[0][0]
        logs = np.zeros(())
        if isinstance(self._prior, CallablePrior):
            # Only Python can read such a prior at scattered totals in one batch.
            totals = self.counts.found() + np.where(missed < 0, np.inf, missed)
            logs = np.asarray(log_prior(self._prior, totals))
        return self._run(core.LogMasses, [missed, logs], 1, otherwise)[0][0]

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return self._run(core.Quantiles, q, len(q), lambda engine: engine.quantiles(upper, *q), upper)[0]

    def weighted(self, weight: Weight) -> "WeightedDependent":
        return WeightedDependent(self.counts, self.rate, self.weight * weight, self.workers)

    def log_marginal(self) -> Floats:
        raise no_dependent_marginal()
