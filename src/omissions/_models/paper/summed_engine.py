"""The engine of the posterior that is summed: a likelihood, times any prior, times any checks."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.cores import available_cores
from omissions._arrays.threads import Tally
from omissions._core.common.rows import Job
from omissions._core.summed import chances, summation
from omissions._core.summed.sampler import Sampler
from omissions._data.counts import Counts
from omissions._models.paper.callable_priors import CallablePrior, family_columns, weight_of
from omissions._models.paper.design import Design, resolve
from omissions._results.engine import Probability, Summary, no_marginal
from omissions._results.warning import warn_about
from omissions._results.weight import Weight

# The fewest rows that are worth a thread.
_SUMMED_GRAIN = 1 << 7
# Fewer rows take too little time to be worth summing while their prior is scanned.
_ROWS_ON_TRUST = 1 << 13

_Result = tuple[list[Floats], Tally]


class Factored(NamedTuple):
    """A likelihood in place of the design's. `make` must pickle, and gives each job a `FactorSource`."""

    make: Callable[[], object]
    columns: Sequence[Column]


class Setup(NamedTuple):
    """What a job of the summation is told of its inputs."""

    searchers: int
    paired: bool
    removes: bool
    prior: object  # the name of a family, or a `Sampler`
    factor: Callable[[], object] | None
    draws: int | None  # None if there are no checks


def least_found(counts: Counts) -> float:
    """The least number found in any row of checked counts."""
    return float(np.fmin.reduce(counts.found(), axis=None, initial=np.inf))


class Summed:
    """Rows that cannot be used give NaN. `least_found` is a lower bound on the number found."""

    method = "numeric"

    def __init__(
        self,
        counts: Counts,
        design: Design,
        least_found: float,
        workers: int | None,
        factor: Factored | None = None,
    ) -> None:
        self.counts, self.workers, self._least_found = counts, workers, least_found
        self._design, self._factor, self._checks = design, factor, Weight()
        self._take_prior()
        self._gather_columns()

    def _take_prior(self) -> None:
        self._prior = weight_of(self._design.prior)
        # Kept by hand: Python 3.11's cached_property has one lock for all instances, which a fork can strand.
        self._sampler: Sampler | None = None
        self._was_let_down = False

    def _gather_columns(self) -> None:
        prior, searchers = self._prior, self._design.searchers
        parameters = (
            [prior.low, prior.high, prior.shift]
            if isinstance(prior, CallablePrior)
            else family_columns(prior)
        )
        self._skills = [np.asarray(each.alpha) for each in searchers] + [
            np.asarray(s.beta) for s in searchers
        ]
        self._columns = [*self.counts.columns, *self._skills, *map(np.asarray, parameters)]
        self._columns += [*(self._factor.columns if self._factor else ()), *self._checks.columns]
        self.shape = common_shape(self._columns)
        self._summed: _Result | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_sampler": None}

    def _copy(self) -> Self:
        twin = copy.copy(self)
        twin._sampler = self._sampler
        return twin

    def weighted(self, weight: Weight) -> Self:
        twin = self._copy()
        twin._checks = self._checks * Weight(weight.checks)
        if weight.prior is not None:
            twin._design = replace(self._design, prior=weight.prior)
            twin._take_prior()
        twin._gather_columns()
        return twin

    def restricted(self, counts: Counts) -> Self:
        """The same engine and samples of its prior, on counts of which some rows have become NaN."""
        _ = self.source
        twin = self._copy()
        twin.counts = counts
        twin._gather_columns()
        return twin

    @property
    def source(self) -> str | Sampler:
        """The name of the prior's family, or else what samples it."""
        if not isinstance(self._prior, CallablePrior):
            return self._prior.name
        if self._sampler is None:
            self._sampler = self._prior.sampler(self._least_found)
        return self._sampler

    def _run(self, job: type[Job], extra: list[Column], n: int, *settings: object) -> _Result:
        inputs, counts = [*self._columns, *extra], self.counts
        make, draws = self._factor and self._factor.make, self._checks.count if self._checks.checks else None

        def run(source: object) -> _Result:
            setup = Setup(counts.searchers, counts.paired, self._design.removes, source, make or None, draws)
            return threads.run_by_posterior(
                self.shape, job, inputs, n, setup, *settings, workers=self.workers, grain=_SUMMED_GRAIN
            )

        return self._with_source(run, inputs)

    def _with_source(self, run: Callable[[object], _Result], inputs: list[Column]) -> _Result:
        """The result is the same on trust as without."""
        source = self.source
        is_scanned = isinstance(source, Sampler) and source.is_scanned and not self._was_let_down
        is_long = is_scanned and math.prod(common_shape(inputs)) >= _ROWS_ON_TRUST
        if is_long and isinstance(source, Sampler) and (self.workers or available_cores()) > 1:
            from omissions._core.summed.trust import OnTrust  # Its imports would slow `import omissions`.

            with OnTrust(source) as trusted:
                result = run(trusted)
                if trusted.was_right():
                    return result
            self._was_let_down = True
        return run(source)

    def sum(self, with_error: bool) -> _Result:
        """Missed, total, sd and perhaps the relative error."""
        return self._run(summation.Estimates, [], 3 + with_error)

    @property
    def summed(self) -> _Result:
        if self._summed is None:
            self._summed = self.sum(with_error=True)
        return self._summed

    def estimate(self) -> list[Floats]:
        return [values.copy() for values in self.summed[0][:3]]

    def error(self) -> Floats:
        return self.summed[0][3].copy()

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        (values,), tally = self._run(summation.Summaries, [], 1, kind, order)
        return values, tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        (values,), tally = self._run(summation.Probabilities, [missed], 1, kind)
        warn_about(tally)
        if kind == "logpmf" and isinstance(self._prior, CallablePrior) and isinstance(self.source, Sampler):
            positions = missed + (self.counts.found() - self._prior.shift)
            values += self.source.sample(np.where(np.isfinite(values), positions, np.nan))
        return values

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        repeats = any(each.ndim for each in q) and common_shape([*self._columns, *q]) != self.shape
        outputs, tally = self._run(summation.Quantiles, [*q], len(q), upper, repeats)
        warn_about(tally)
        return outputs

    def log_marginal(self) -> Floats:
        """Bayes' theorem, solved for its denominator at the mode, where each part is known best."""
        if self._factor is not None:
            raise no_marginal("its model gives no chance to the counts themselves")
        if any(np.any((each.alpha == 0) & (each.beta != 1)) for each in self._design.searchers):
            raise no_marginal("a Detection whose alpha is 0 is an improper prior on the chance of a find")
        prior, counts, found = self._prior_alone(), self.counts, self.counts.found()
        mode = self.summary("mode")[0]
        inputs = [*counts.columns, *self._skills, mode]
        settings = counts.searchers, counts.paired, self._design.removes
        (logs,), _ = threads.run(
            chances.LogChances, inputs, 1, *settings, workers=self.workers, grain=_SUMMED_GRAIN
        )
        logs += prior.probability("logpmf", np.asarray(found + mode)) - self.probability("logpmf", mode)
        if self._checks.checks:
            logs += self._checks.log_at(found, mode, self.workers)
        # Under a proper prior, counts lack a posterior only if they are impossible.
        return np.where(np.isnan(mode) & ~np.isnan(found), -np.inf, logs)

    def _prior_alone(self) -> "Summed":
        """Searches that are fixed to find nothing leave the prior as it was, but for summing to 1."""
        prior = self._prior.without_pole() if isinstance(self._prior, CallablePrior) else self._prior
        nothing = Counts((np.zeros(()),) * 3, paired=True)
        alone = Summed(nothing, resolve("fixed", prior, "numeric"), 0, self.workers)
        if (tally := alone.summed[1]).improper or tally.weightless:
            fault = "have no finite sum" if tally.improper else "are all 0"
            raise ValueError(
                f"log_marginal needs a proper prior, and the weights of {self._design.prior!r} {fault}. "
                "Use one such as priors.Uniform(low, high), priors.LogNormal(median, sigma) or "
                "priors.AlmostInverseSquare()"
            )
        return alone
