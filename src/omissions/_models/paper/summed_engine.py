"""The engine of the posterior that is summed, for any design and prior."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Column, Floats, common_shape
from omissions._arrays.cores import available_cores
from omissions._arrays.threads import Tally
from omissions._core.common.rows import Job
from omissions._core.summed import summation
from omissions._core.summed.sampler import Sampler
from omissions._data.counts import Counts
from omissions._models.paper.design import Design
from omissions._models.paper.callable_priors import CallablePrior, family_columns, weight_of
from omissions._results.engine import Probability, Summary
from omissions._results.warning import warn_about

# The fewest rows that are worth a thread.
_SUMMED_GRAIN = 1 << 7
# Fewer rows take too little time to be worth summing while their prior is scanned.
_ROWS_ON_TRUST = 1 << 13

_Result = tuple[list[Floats], Tally]


class Summed:
    """Rows that cannot be used give NaN. `least_found` is a lower bound on the number found."""

    method = "numeric"

    def __init__(self, counts: Counts, design: Design, least_found: float, workers: int | None) -> None:
        self.counts, self.workers, self._least_found = counts, workers, least_found
        # Kept by hand: Python 3.11's cached_property has one lock for all instances, which a fork can strand.
        self._sampler: Sampler | None = None
        self._summed: tuple[list[Floats], Tally] | None = None
        self._was_let_down = False
        self._weight = weight_of(design.prior)
        if isinstance(self._weight, CallablePrior):
            parameters = [self._weight.low, self._weight.high, self._weight.shift]
        else:
            parameters = family_columns(self._weight)
        skills = [*(each.alpha for each in design.searchers), *(each.beta for each in design.searchers)]
        self._columns = [*counts.columns, *map(np.asarray, [*skills, *parameters])]
        self.shape = common_shape(self._columns)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_sampler": None}

    @property
    def _source(self) -> str | Sampler:
        if not isinstance(self._weight, CallablePrior):
            return self._weight.name
        if self._sampler is None:
            self._sampler = self._weight.sampler(self._least_found)
        return self._sampler

    def _run(
        self, job: type[Job], extra: list[Column], n: int, *settings: object
    ) -> tuple[list[Floats], Tally]:
        inputs = [*self._columns, *extra]
        shape = common_shape(inputs)
        # A job reuses its sum while the posterior stays the same, so the posteriors' axes go first.
        own = (1,) * (len(shape) - len(self.shape)) + self.shape
        axes = sorted(range(len(shape)), key=lambda axis: own[axis] == 1)
        moved = axes != sorted(axes)
        if moved:
            inputs = [
                c.reshape(()) if c.size == 1 else np.broadcast_to(c, shape).transpose(axes) for c in inputs
            ]
            inputs[0] = np.broadcast_to(inputs[0], [shape[axis] for axis in axes])

        def run(source: object) -> _Result:
            design = self.counts.searchers, self.counts.paired, source
            return threads.run(job, inputs, n, *design, *settings, workers=self.workers, grain=_SUMMED_GRAIN)

        outputs, tally = self._with_source(run, math.prod(shape))
        return [output.transpose(np.argsort(axes)) if moved else output for output in outputs], tally

    def _with_source(self, run: Callable[[object], _Result], rows: int) -> _Result:
        """The result is the same on trust as without."""
        source = self._source
        has_thread = rows >= _ROWS_ON_TRUST and (self.workers or available_cores()) > 1
        if has_thread and isinstance(source, Sampler) and source.is_scanned and not self._was_let_down:
            from omissions._core.summed.trust import OnTrust  # Its imports would slow `import omissions`.

            with OnTrust(source) as trusted:
                result = run(trusted)
                if trusted.was_right():
                    return result
            self._was_let_down = True
        return run(source)

    def sum(self, with_error: bool) -> tuple[list[Floats], Tally]:
        """Missed, total, sd and perhaps the relative error."""
        return self._run(summation.Estimates, [], 3 + with_error)

    @property
    def summed(self) -> tuple[list[Floats], Tally]:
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
        if kind == "logpmf" and isinstance(self._weight, CallablePrior) and isinstance(self._source, Sampler):
            positions = missed + (self.counts.found() - self._weight.shift)
            values += self._source.sample(np.where(np.isfinite(values), positions, np.nan))
        return values

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        outputs, tally = self._run(summation.Quantiles, [*q], len(q), upper)
        warn_about(tally)
        return outputs
