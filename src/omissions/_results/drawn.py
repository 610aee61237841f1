"""The engine of a posterior that is known only by draws from it."""

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._arrays.threads import Tally
from omissions._data.counts import Counts
from omissions._results.engine import Probability, Summary, no_marginal
from omissions._results.weight import Weight


class Drawn:
    """Equal `draws` of the number missed lie along the last axis. A row of NaN has no posterior.

    `effective` is the number of independent draws that they are worth, which by default is all of them.
    """

    method = "simulated"

    def __init__(self, counts: Counts, draws: Floats, effective: Floats | None = None) -> None:
        self.counts, self.draws, self.shape = counts, np.sort(draws), draws.shape[:-1]
        self.size = draws.shape[-1]
        self.effective = np.broadcast_to(self.size if effective is None else effective, self.shape)
        # Sorting puts NaN last.
        self.draws[np.isnan(self.draws[..., -1])] = np.nan
        # If these were chosen from others by a weight: those, and the weight.
        self._source: tuple[Drawn, Weight] | None = None

    def estimate(self) -> list[Floats]:
        missed = np.asarray(self.draws.mean(-1))
        with np.errstate(invalid="ignore"):
            return [missed, np.asarray(missed + self.counts.found()), np.asarray(self.draws.std(-1))]

    def error(self) -> Floats:
        """The Monte Carlo error of the mean, as a share of the SD."""
        return np.where(np.isnan(self.draws[..., 0]), np.nan, self.effective**-0.5)

    def summary(self, kind: Summary, order: float = 0) -> tuple[Floats, Tally]:
        draws, found = self.draws, self.counts.found()[..., None]
        with np.errstate(all="ignore"):
            if kind == "mode":
                values = self._mode()
            elif kind == "standardised":
                scores = (draws - draws.mean(-1, keepdims=True)) / draws.std(-1, keepdims=True)
                values = (scores**order).mean(-1) - 3 * (order == 4)
            elif kind == "recall":
                values = np.where(found > 0, found / (found + draws), np.nan).mean(-1)
            else:
                values = ((draws + found if kind == "total" else draws) ** order).mean(-1)
        values = np.where(np.isnan(draws[..., 0]), np.nan, values)
        return values, Tally(values.size)

    def _mode(self) -> Floats:
        """The middle of the narrowest range that holds a tenth of the draws, unless one value holds more."""
        places = np.arange(self.size)
        starts = np.where(np.diff(self.draws, prepend=np.nan) != 0, places, 0)
        runs = places - np.maximum.accumulate(starts, axis=-1)
        span = self.size // 10
        commonest = self.size - 1 - runs[..., ::-1].argmax(-1)
        densest = (self.draws[..., span:] - self.draws[..., : self.size - span]).argmin(-1) + span // 2
        return self._at(np.where(runs.max(-1) >= span, commonest, densest))

    def _at(self, places: NDArray[np.intp]) -> Floats:
        rows = np.arange(self.draws.size // self.size).reshape(self.shape)
        return np.asarray(self.draws.reshape(-1)[rows * self.size + places])

    def _at_most(self, missed: Floats) -> NDArray[np.intp]:
        count = np.zeros(np.broadcast_shapes(self.shape, missed.shape), np.intp)
        for bit in reversed(range(self.size.bit_length())):
            more = np.minimum(count + (1 << bit), self.size)
            count = np.where(self._at(more - 1) <= missed, more, count)
        return count

    def probability(self, kind: Probability, missed: Floats) -> Floats:
        count = self._at_most(missed)
        if kind == "logpmf":
            with np.errstate(divide="ignore"):
                values = np.log((count - self._at_most(np.asarray(missed - 1))) / self.size)
        else:
            values = (count if kind == "cdf" else self.size - count) / self.size
        return np.where(np.isnan(missed) | np.isnan(self.draws[..., 0]), np.nan, values)

    def quantiles(self, upper: bool, *q: Floats) -> list[Floats]:
        ends = []
        for part in q:
            usable = (part >= 0) & (part <= 1)
            # The levels that the cdf and sf can take, computed as `probability` computes them.
            levels = np.arange(self.size + 1) / self.size
            count = self.size + 1 - levels.searchsorted(part, "right") if upper else levels.searchsorted(part)
            end = self._at(np.clip(count - 1, 0, self.size - 1))
            ends.append(np.where(usable & ~np.isnan(end), np.where(count == 0, -1.0, end), np.nan))
        return ends

    def weighted(self, weight: Weight) -> "Drawn":
        """Takes one draw from each equal slice of the weighted ones, which moves the cdf by half a slice."""
        source, weight = (self._source[0], self._source[1] * weight) if self._source else (self, weight)
        found = source.counts.found()
        shape = weight.log_at(found, source.draws[..., 0]).shape
        draws = np.broadcast_to(source.draws, (*shape, self.size))
        logs = np.moveaxis(weight.log_at(found, np.moveaxis(draws, -1, 0)), 0, -1)
        top = logs.max(-1, keepdims=True)
        usable = np.isfinite(top)
        weights = np.exp(np.where(usable, logs - np.where(usable, top, 0), 0))
        running = weights.cumsum(-1)
        copies = np.diff(np.rint(running / running[..., -1:] * self.size), prepend=0).astype(np.intp)
        chosen = np.repeat(draws.ravel(), copies.ravel()).reshape(draws.shape)
        # Kish's (1965) share of the draws that unequal weights leave.
        share = running[..., -1] ** 2 / np.square(weights).sum(-1) / self.size
        result = Drawn(self.counts, np.where(usable, chosen, np.nan), source.effective * share)
        result._source = source, weight
        return result

    def log_marginal(self) -> Floats:
        raise no_marginal("it is known only by random draws")
