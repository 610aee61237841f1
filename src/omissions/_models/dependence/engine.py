"""The engine of a Poisson count whose rate is uncertain."""

import math
from typing import TYPE_CHECKING

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.threads import Tally
from omissions._core.common.rows import Job
from omissions._core.dependent import probabilities, summaries
from omissions._data.counts import Counts
from omissions._models.dependence.rate import Rate, no_dependent_marginal
from omissions._models.paper.design import Prior
from omissions._models.prior_weights import prior_weight
from omissions._results.engine import Probability, Summary
from omissions._results.warning import warn_about
from omissions._results.weight import Weight

if TYPE_CHECKING:
    from omissions._models.dependence.weighted import WeightedDependent

# The fewest rows that are worth a thread.
_GRAIN = 1 << 9


class Dependent:
    """The posterior under the design's default prior. A row whose rate is NaN has none."""

    method = "numeric"

    def __init__(self, counts: Counts, rate: Rate, workers: int | None) -> None:
        self.counts, self.rate, self.workers = counts, rate, workers
        self.shape = common_shape([*counts.columns, *rate.columns])

    def _run(
        self, job: type[Job], extra: list[Column], n: int, *settings: object
    ) -> tuple[list[Floats], Tally]:
        inputs = [*self.rate.columns, *extra]
        return threads.run(job, inputs, n, *self.rate.settings, *settings, workers=self.workers, grain=_GRAIN)

    def _answers(self, job: type[Job], question: list[Column], *settings: object) -> list[Floats]:
        outputs, tally = self._run(job, question, len(question), *settings)
        # Improper rows earned their warning when the posterior was made.
        warn_about(Tally(tally.rows, unconverged=tally.unconverged, worst_error=tally.worst_error))
        return outputs

    def without_posterior(self) -> Tally:
        """The rows that have none. Moments that diverge warn when they are asked for."""
        rows = math.prod(self.shape)
        if not self.rate.has_gammas:
            return Tally(rows)
        _, _, n_ab, alpha_a, _, alpha_b, *_ = self.rate.columns
        if np.all(alpha_a + alpha_b > 1):
            return Tally(rows)
        return Tally(
            rows, improper=int(np.broadcast_to(n_ab + (alpha_a + alpha_b - 1) <= 0, self.shape).sum())
        )

    def moments(self) -> tuple[list[Floats], Tally]:
        return self._run(summaries.Estimates, [], 3)

    def estimate(self) -> list[Floats]:
        return self.moments()[0]

    def error(self) -> Floats:
        """The mass, mean and variance are closed forms."""
        return np.zeros(self.shape)

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        (values,), tally = self._run(summaries.Summaries, [], 1, kind, order)
        tally.improper = 0
        return values, tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._answers(probabilities.Probabilities, [missed], kind)[0]

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return self._answers(probabilities.Quantiles, [*q], upper)

    def weighted(self, weight: Weight) -> "WeightedDependent":
        # Its core fills tables when it is loaded, which would slow `import omissions`.
        from omissions._models.dependence.weighted import WeightedDependent

        return WeightedDependent(self.counts, self.rate, weight, self.workers)

    def under(self, prior: Prior) -> "Dependent | WeightedDependent":
        default = self.rate.default
        return self if type(prior) is type(default) else self.weighted(prior_weight(prior, default))

    def log_marginal(self) -> Floats:
        raise no_dependent_marginal()
