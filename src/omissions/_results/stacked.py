"""An engine for an array of posteriors, each of which has an engine of its own."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._data.counts import Counts
from omissions._results.engine import Engine, Probability, Summary, no_marginal
from omissions._results.weight import Weight


class Stacked:
    """`engines` has an entry for each position of `shape`, in order. One that is None has no posterior."""

    method = "numeric"

    def __init__(self, counts: Counts, engines: Sequence[Engine | None], shape: tuple[int, ...]) -> None:
        self.counts, self.engines, self.shape = counts, engines, shape

    def _each(self, ask: Callable[..., Sequence[Floats]], outputs: int, *arguments: Floats) -> list[Floats]:
        """Ask each engine once, about all the arguments that fall to it."""
        shape = np.broadcast_shapes(self.shape, *(each.shape for each in arguments))
        owners = np.broadcast_to(np.arange(len(self.engines)).reshape(self.shape), shape)
        results = [np.full(shape, np.nan) for _ in range(outputs)]
        if owners.size:
            spread = [np.broadcast_to(each, shape).ravel() for each in arguments]
            groups = np.argsort(owners, axis=None, kind="stable").reshape(len(self.engines), -1)
            for engine, places in zip(self.engines, groups, strict=True):
                if engine is not None:
                    answers = ask(engine, *(each[places] for each in spread))
                    for result, answer in zip(results, answers, strict=True):
                        result.reshape(-1)[places] = answer
        return results

    def estimate(self) -> list[Floats]:
        return self._each(lambda engine: engine.estimate(), 3)

    def error(self) -> Floats:
        return self._each(lambda engine: [engine.error()], 1)[0]

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        tally = Tally(math.prod(self.shape))

        def ask(engine: Engine) -> list[Floats]:
            values, own = engine.summary(kind, order)
            tally.add(asdict(own))
            return [values]

        return self._each(ask, 1)[0], tally

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        return self._each(lambda engine, own: [engine.probability(kind, own)], 1, missed)[0]

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        return self._each(lambda engine, *own: engine.quantiles(upper, *own), len(q), *q)

    def weighted(self, weight: Weight) -> "Stacked":
        shape = np.broadcast_shapes(self.shape, weight.shape)
        owners = np.broadcast_to(np.arange(len(self.engines)).reshape(self.shape), shape)
        engines = ((self.engines[int(owner)], index) for index, owner in np.ndenumerate(owners))
        weighted = [engine and engine.weighted(weight.at(index, shape)) for engine, index in engines]
        return Stacked(self.counts, weighted, shape)

    def log_marginal(self) -> Floats:
        raise no_marginal("its model's likelihood is known only up to a factor")
