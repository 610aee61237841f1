"""Finds the most probable population, and the doubt about it, by Newton's method.

The prior on its mean is a wide normal. That on its covariance is a Wishart, after Chung et al. (2015), which
vanishes where the strata would be exactly alike in any way, and so keeps a few strata from being pooled too
far.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._models.pooled.population import Evidence, Population, design, packing

# The prior SDs of the mean log number missed and of each mean logit, both about 0.
_MEAN_SDS = 30.0, 4.0
# The prior's density is det(covariance) ** _POWER, times exp(-variance / (2 SD ** 2)) for each variance.
_POWER = 0.5
_SPREAD_SDS = 6.0, 2.0
# One last step is taken on trust once it should end within this of the peak, in SDs. What it leaves is about
# its own length in SDs, times its length.
_SETTLED = 3e-3
# The longest step: no SD of the population changes by more than a factor of e.
_REACH = 2.0
MOST_PASSES = 200


class Peak(NamedTuple):
    """`doubt` times its transpose is the covariance of a step from `population`."""

    population: Population
    doubt: Floats
    converged: bool
    passes: int


def first_guess(sums: Floats, strata: int) -> Population:
    """A line through the logs of the mean counts, with plenty of spread."""
    means = (sums + 0.5) / strata
    weights = np.sqrt(np.minimum(means / means.min(), 1e6))
    mean = np.linalg.lstsq(design(len(means).bit_length())[1:] * weights[:, None], np.log(means) * weights)[0]
    return Population(mean, np.diag(_each((1.0, 0.5), len(mean))))


def climb(population: Population, evidence: Callable[[Population], Evidence]) -> Peak:
    """Each call of `evidence` is one pass through the strata."""
    here, reach = _with_prior(population, evidence(population)), _REACH
    for passes in range(1, MOST_PASSES + 1):
        values, vectors = np.linalg.eigh(here.information)
        # Where the surface curves upwards, the step still goes uphill.
        sizes, slopes = np.maximum(abs(values), 1e-9), vectors.T @ here.score
        distance = np.linalg.norm(slopes / np.sqrt(sizes))
        is_peak = values[0] > 0 and distance * np.linalg.norm(slopes / sizes) < _SETTLED
        step = vectors @ _within(reach, slopes, sizes)
        if is_peak or passes == MOST_PASSES or reach < 1e-9:
            break
        moved = population.moved(step)
        there = _with_prior(moved, evidence(moved))
        if there.log_likelihood > here.log_likelihood - 1e-12 * abs(here.log_likelihood):
            population, here, reach = moved, there, min(2 * reach, _REACH)
        else:
            reach = float(np.linalg.norm(step)) / 3
    last = population.moved(step) if is_peak else population
    return Peak(last, vectors / np.sqrt(sizes), bool(is_peak and not here.unsettled), passes)


def _within(reach: float, slopes: Floats, sizes: Floats) -> Floats:
    """Newton's step, damped until it is no longer than `reach`."""
    damping = 0.0
    while np.linalg.norm(step := slopes / (sizes + damping)) > reach:
        damping = max(1.3 * damping, 0.3 * sizes.min())
    return step


def widened(population: Population) -> Population:
    """With as much spread again as the prior thinks any population may have."""
    mean, root = population
    covariance = root @ root.T + np.diag(_each(_SPREAD_SDS, len(mean)) ** 2)
    return Population(mean, np.asarray(np.linalg.cholesky(covariance), np.float64))


def _each(pair: tuple[float, float], side: int) -> Floats:
    return np.repeat(pair, [1, side - 1])


def _with_prior(population: Population, evidence: Evidence) -> Evidence:
    """The log posterior, with its slope and curvature along the steps of `Population.moved`."""
    mean, root = population
    side, basis = len(mean), packing(len(mean))
    centred = mean / _each(_MEAN_SDS, side)
    for_mean, for_spread = (root / _each(sds, side)[:, None] for sds in (_MEAN_SDS, _SPREAD_SDS))
    spread = for_spread.T @ for_spread
    prior = 2 * _POWER * np.linalg.slogdet(root)[1] - (centred @ centred + np.trace(spread)) / 2
    slope = np.r_[-centred @ for_mean, np.tensordot(basis, _POWER * np.eye(side) - spread / 2)]
    # A step is a curve in the core's terms, so the likelihood's slope adds to the curvature.
    bend = spread + np.tensordot(evidence.score[side:], basis, 1)
    cross = basis @ evidence.score[:side]
    curvature = np.block(
        [[for_mean.T @ for_mean, cross.T], [cross, np.einsum("kij,lij->kl", bend @ basis, basis) / 2]]
    )
    return Evidence(
        evidence.log_likelihood + prior,
        evidence.score + slope,
        evidence.information + curvature,
        evidence.unsettled,
    )
