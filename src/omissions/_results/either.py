"""An engine that takes each row from one of two others."""

from dataclasses import asdict

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._results.engine import Engine, Probability, Summary
from omissions._results.weight import Weight


class Either:
    """The `rows` come from the `first`, and the rest from the `second`. Both have the same counts."""

    def __init__(self, rows: NDArray[np.bool_], first: Engine, second: Engine) -> None:
        self.rows, self.first, self.second = rows, first, second
        self.counts, self.shape, self.method = second.counts, second.shape, second.method

    def _pick(self, first: Floats, second: Floats) -> Floats:
        return np.where(self.rows, first, second)

    def estimate(self) -> list[Floats]:
        return list(map(self._pick, self.first.estimate(), self.second.estimate()))

    def error(self) -> Floats:
        return self._pick(self.first.error(), self.second.error())

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        (first, tally), (second, other) = self.first.summary(kind, order), self.second.summary(kind, order)
        values = self._pick(first, second)
        tally.add(asdict(other))
        tally.diverged = min(tally.diverged, int(np.isinf(values).sum()))
        return values, tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._pick(self.first.probability(kind, missed), self.second.probability(kind, missed))

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return list(map(self._pick, self.first.quantiles(upper, *q), self.second.quantiles(upper, *q)))

    def weighted(self, weight: Weight) -> Engine:
        return Either(self.rows, self.first.weighted(weight), self.second.weighted(weight))

    def log_marginal(self) -> Floats:
        return self._pick(self.first.log_marginal(), self.second.log_marginal())
