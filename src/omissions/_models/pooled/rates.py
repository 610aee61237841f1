"""Each stratum's expected number missed, and how it moves with all that is doubtful about the population.

Besides the doubt that the data leave, there are two allowances, since no real population is exactly normal.
"""

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.tables import Tables
from omissions._models.pooled.survey import Learnt

# However many strata there are, each entry of the population's mean keeps this SD.
_ALLOWANCE = 0.02


def rates_of(tables: Tables, learnt: Learnt, workers: int | None) -> Floats:
    """Along the first axis: the centre, variance and `found` of `Rates`, and then a slope for each doubt."""
    if learnt.peak is None:
        return np.full((3, *tables.shape), np.nan)
    population, doubt = learnt.peak[:2]
    side = len(population.mean)
    allowed = np.pad(_ALLOWANCE * np.linalg.inv(population.root), ((0, len(doubt) - side), (0, 0)))
    # The triangle of a QR factorisation is a square root of the two doubts together.
    doubt = np.linalg.qr(np.c_[doubt, allowed].T, mode="r")
    # Where no overlap is seen, what was missed is an extrapolation. It is the bolder, the more the lists'
    # chances rise and fall together.
    logits = population.root[1:]
    together = (logits @ logits.T)[np.triu_indices(side - 1, 1)].mean()
    numbers = np.empty((4 + len(doubt), tables.usable.size))
    numbers[:, ~tables.usable.reshape(-1)] = np.nan
    for places, block in learnt.lists.blocks(tables):
        rates = population.rates(block.counts, workers)
        parts = *rates[:3], together * np.exp(-rates.shared), *(doubt @ rates.slopes.T)
        for whole, part in zip(numbers, parts, strict=True):
            whole[places] = part[block.which]
    return numbers.reshape(len(numbers), *tables.shape)
