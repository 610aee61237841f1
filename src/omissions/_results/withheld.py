"""An engine that gives no answer for some rows of another."""

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._results.engine import Engine, Probability, Summary
from omissions._results.weight import Weight


class Withheld:
    """The `rows` are NaN in everything but their counts."""

    def __init__(self, engine: Engine, rows: NDArray[np.bool_]) -> None:
        self.engine, self.rows = engine, rows
        self.counts, self.shape, self.method = engine.counts, engine.shape, engine.method

    def _without(self, values: Floats) -> Floats:
        np.copyto(values, np.nan, where=self.rows)
        return values

    def estimate(self) -> list[Floats]:
        return [self._without(values) for values in self.engine.estimate()]

    def error(self) -> Floats:
        return self._without(self.engine.error())

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        values, tally = self.engine.summary(kind, order)
        return self._without(values), tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._without(self.engine.probability(kind, missed))

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return [self._without(values) for values in self.engine.quantiles(upper, *q)]

    def weighted(self, weight: Weight) -> "Withheld":
        return Withheld(self.engine.weighted(weight), self.rows)

    def log_marginal(self) -> Floats:
        return self._without(self.engine.log_marginal())
