"""Each stratum's expected number missed, and how it moves with all that is doubtful about the population."""

import numpy as np
from scipy.special import expit, logit

from omissions._arrays.coercion import Floats
from omissions._data.tables import Tables
from omissions._models.pooled.learning import widened
from omissions._models.pooled.population import Population, Rates
from omissions._models.pooled.survey import Learnt

# What strata with no overlap missed is an extrapolation, and no real population is exactly normal. However
# many strata there are, its log keeps this SD, and more if the lists' chances rise and fall together.
_ALLOWANCE = 0.06
# The prior chance that a stratum is not one of the population, as a city among villages is not.
_STRANGER = 1e-3
# One that found fewer than this could not stand alone, and its doubt would swamp the total.
_LARGE = 30


def rates_of(tables: Tables, learnt: Learnt, workers: int | None) -> Floats:
    """Along the first axis: the centre, variance and `found` of `Rates`, and then a slope for each doubt."""
    if learnt.peak is None:
        return np.full((3, *tables.shape), np.nan)
    population, doubt = learnt.peak[:2]
    logits = population.root[1:]
    allowance = _ALLOWANCE + abs((logits @ logits.T)[np.triu_indices(len(logits), 1)].mean())
    numbers = np.empty((4 + len(doubt), tables.usable.size))
    numbers[:, ~tables.usable.reshape(-1)] = np.nan
    for places, block in learnt.lists.blocks(tables):
        rates = _unless_strangers(population, block.counts, workers)
        parts = *rates[:3], allowance * np.exp(-rates.shared), *(doubt.T @ rates.slopes.T)
        for whole, part in zip(numbers, parts, strict=True):
            whole[places] = part[block.which]
    return numbers.reshape(len(numbers), *tables.shape)


def _unless_strangers(population: Population, counts: Floats, workers: int | None) -> Rates:
    """A normal's thin tails would drag an unusual stratum far from what its own counts show."""
    rates = population.rates(counts, workers)
    large = np.flatnonzero(counts.sum(axis=1) >= _LARGE)
    own = widened(population).rates(counts[large], workers)
    chance = expit(logit(_STRANGER) + own.log_likelihood - rates.log_likelihood[large])
    for usual, theirs in zip(rates[:4], own[:4], strict=True):
        usual[large] += chance * (theirs - usual[large])
    rates.slopes[large] *= 1 - chance[:, None]
    return rates
