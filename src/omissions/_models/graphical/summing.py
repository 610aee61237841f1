"""Sums the posterior over graphs, under any prior.

The graphs' mean likelihood may have several peaks, and the summation's own likelihoods must have one. So it
is sampled together with the prior, which may have any form.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import softmax

from omissions._arrays.coercion import Floats
from omissions._core.summed.sampler import FAR_LEVEL, Sampler
from omissions._data.counts import Counts
from omissions._models.graphical.likelihood import GraphLikelihood
from omissions._models.paper.callable_priors import CallablePrior
from omissions._models.paper.design import resolve
from omissions._models.paper.summed_engine import Summed
from omissions._models.prior_weights import log_prior, support
from omissions._models.row_priors import RowPrior, places_to_look

# Each look narrows a peak's range eight times, so that this many reach the precision of a double.
_LOOKS, _POINTS_PER_LOOK = 18, 17
_MOST_PEAKS = 16
# Cells of a thousandth of the probability leave the graphs' weights good to about 1e-4.
_LEVELS = np.arange(11, 990) / 1000
_OUTWARDS = np.exp2(np.arange(0, FAR_LEVEL, 1 / 32)) - 1


class _Product(CallablePrior):
    """Prior times likelihood, by the number missed. Its landmarks are always needed."""

    def sampler(self, least_found: float) -> Sampler:
        assert self.landmarks is not None
        low, high = float(self.low - self.shift), float(self.high - self.shift)
        return Sampler(self.log_prior, low, high, self.landmarks(), self.log_peak, is_smooth=self.is_smooth)


def summed(found: float, likelihood: GraphLikelihood, prior: RowPrior) -> Summed:
    """The posterior of one table."""
    weight = partial(_log_weight, found, likelihood, prior)
    least, most = support(prior)
    low, high = max(float(least) - found, 0), float(most) - found
    places, log_peak = places_to_look(prior, found, likelihood.nodes()), None
    if isinstance(prior, CallablePrior) and prior.log_peak is not None and low <= high:
        # A table of weights may hide a spike anywhere, and is short enough to be read in full.
        log_peak = float(weight(np.arange(low, high + 1)).max())
    product = _Product(
        weight,
        np.asarray(found + low),
        np.asarray(found + high),
        np.asarray(found),
        log_peak=log_peak,
        landmarks=partial(_peaks, weight, places),
        is_smooth=not isinstance(prior, CallablePrior) or prior.is_smooth,
    )
    # If one fixed search found everything and another nothing, the engine's own likelihood is 1.
    counts = Counts((np.asarray(found), np.zeros(()), np.zeros(())), paired=True)
    return Summed(counts, resolve("fixed", product, "numeric"), found, 1)


def _log_weight(found: float, likelihood: GraphLikelihood, prior: Any, missed: Floats) -> Floats:
    return likelihood(missed) + log_prior(prior, found + missed)


def _peaks(weight: Callable[[Floats], Floats], places: Floats) -> Floats:
    """The tops of the highest peaks, which with large counts are too narrow for the engine's own survey."""
    if not places.size:
        return places
    heights = np.pad(weight(places), 1, constant_values=-np.inf)
    (tops,) = np.nonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
    tops = tops[np.argsort(-heights[tops + 1])[:_MOST_PEAKS]]
    low, best, high = (places[np.clip(tops + step, 0, len(places) - 1)] for step in (-1, 0, 1))
    for _ in range(_LOOKS if tops.size else 0):
        tried = np.vstack([best, np.rint(np.linspace(low, high, _POINTS_PER_LOOK))])
        best = tried[weight(tried).argmax(axis=0), np.arange(len(best))]
        step = np.ceil((high - low) / (_POINTS_PER_LOOK - 1))
        if (step <= 1).all():
            break
        low, high = np.maximum(best - step, low), np.minimum(best + step, high)
    return best


def as_points(engine: Summed) -> tuple[Floats, Floats]:
    """A posterior from `summed` as some thousands of numbers and their probabilities, for averaging over."""
    (quantiles,) = engine.quantiles(False, _LEVELS)
    quantiles = np.minimum(quantiles, 2.0**FAR_LEVEL)
    weight = engine._prior
    assert isinstance(weight, CallablePrior)
    first, last, spread = quantiles[0], quantiles[-1], (quantiles[-1] - quantiles[0]) / 16 + 1
    low, high = float(weight.low - weight.shift), min(float(weight.high - weight.shift), 2.0**FAR_LEVEL)
    # A cell runs from just above one edge to the next. A number that two levels share gets its own.
    marks = [quantiles, quantiles[1:][np.diff(quantiles) == 0] - 1, [first - 1, last - 1, low - 1, high]]
    marks += [low + _OUTWARDS, first - spread * _OUTWARDS, last + spread * _OUTWARDS]
    edges = np.unique(np.clip(np.floor(np.concatenate(marks)), low - 1, high))
    middles, masses = (edges[:-1] + 1 + edges[1:]) / 2, np.zeros(len(edges) - 1)
    left, right = edges[1:] < first, edges[:-1] >= last
    below = engine.probability("cdf", edges[(edges >= edges[left.sum()]) & (edges <= last)])
    masses[~left & ~right] = np.diff(below)
    # The engine sums afresh for each point of a tail, so there the weight at a cell's middle stands in.
    for tail, mass in ((left, below[0]), (right, 1 - below[-1])):
        if tail.any():
            logs = weight.log_prior(np.floor(middles[tail])) + np.log(np.diff(edges)[tail])
            masses[tail] = mass * softmax(np.maximum(logs, -1e300))
    return middles[masses > 1e-15], masses[masses > 1e-15]
