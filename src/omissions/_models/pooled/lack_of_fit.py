"""Checks the population by how many strata have no overlap, given the numbers that they found.

Where a kind of stratum is much harder than a normal population allows, too many have none.
"""

import numpy as np
from scipy.special import logsumexp, ndtri

from omissions._arrays.coercion import Floats
from omissions._models.pooled.population import Population, design

# Strata that found more than this seldom lack an overlap, unless all do.
MOST_FOUND = 40
_DRAWS = 4096
# The excess must be so many standard errors, and this share of the number expected.
_LEAST_SCORE, _LEAST_SHARE = 3.5, 0.05


def tally(counts: Floats, repeats: Floats) -> Floats:
    """By the number found: how many strata there are, and how many of them have no overlap."""
    found = counts.sum(axis=1)
    places = np.minimum(found, MOST_FOUND + 1).astype(np.intp)
    lacks = found == counts @ _found_once(counts.shape[1].bit_length())
    return np.array([np.bincount(places, each, MOST_FOUND + 2)[:-1] for each in (repeats, repeats * lacks)])


def has_hard_strata(population: Population, tallied: Floats) -> bool:
    (strata, lacking), found = tallied[:, 1:], np.arange(1, MOST_FOUND + 1)[:, None]
    if lacking.sum() < _LEAST_SCORE**2:
        return False
    lists = len(population.mean) - 1
    # Multiples of the roots of primes fill a cube far more evenly than random points.
    points = np.outer(np.arange(1, _DRAWS + 1), np.sqrt([2, 3, 5, 7, 11, 13, 17][: lists + 1])) % 1
    draws = population.mean + ndtri(points) @ population.root.T
    logs = draws @ design(lists)[1:].T
    every, once = logsumexp(logs, axis=1), logsumexp(logs, axis=1, b=_found_once(lists))
    chances = np.exp(logsumexp(found * once - np.exp(every), 1) - logsumexp(found * every - np.exp(every), 1))
    expected, error = strata @ chances, np.sqrt(strata @ (chances * (1 - chances)))
    return bool(lacking.sum() - expected > max(_LEAST_SCORE * (error + 1), _LEAST_SHARE * expected))


def _found_once(lists: int) -> Floats:
    return np.asarray(design(lists)[1:, 1:].sum(axis=1) == 1, np.float64)
