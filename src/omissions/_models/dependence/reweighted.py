"""The engine of a dependent posterior under a prior on the total other than the default."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from omissions._arrays.coercion import Floats, common_shape
from omissions._arrays.threads import Tally
from omissions._core.common.rows import Job
from omissions._core.dependent.likelihood import DependentLikelihood
from omissions._data.counts import Counts
from omissions._models.dependence.rate import Rate
from omissions._models.paper.design import Design
from omissions._models.paper.summed_engine import Summed


class Reweighted(Summed):
    """Sums the prior against the posterior under the `default` prior, with that prior divided out."""

    def __init__(
        self,
        counts: Counts,
        rate: Rate,
        design: Design,
        divides: bool,
        least_found: float,
        workers: int | None,
    ) -> None:
        super().__init__(counts, design, least_found, workers)
        self._likelihood = (*rate.settings, divides)
        self._columns += rate.columns
        self.shape = common_shape(self._columns)

    def _run(self, job: Any, *arguments: Any) -> tuple[list[Floats], Tally]:
        with_likelihood: Any = partial(self._job, job)
        return super()._run(with_likelihood, *arguments)

    def _job(self, job: Any, inputs: Sequence[Any], outputs: Sequence[Any], *settings: object) -> Job:
        made: Job = job(inputs, outputs, *settings).using(DependentLikelihood(*self._likelihood))
        return made

    def moments(self) -> tuple[list[Floats], Tally]:
        return self.estimate(), self.summed[1]


def least_of(counts: Counts) -> float:
    return float(np.fmin.reduce(counts.found(), axis=None, initial=np.inf))
