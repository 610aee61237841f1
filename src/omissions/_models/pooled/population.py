"""The normal distribution from which the strata come, and what it makes of each stratum.

A stratum is the vector of the log of its expected number missed and the logit of each list's chance. The
count of a pattern is Poisson, and its log mean is the first entry plus those of the lists that found it.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Floats
from omissions._core.common.rows import Job
from omissions._core.pooled import strata as core


class Evidence(NamedTuple):
    """What strata say of a population: a log likelihood, with its slope and curvature in the core's terms."""

    log_likelihood: float
    score: Floats
    information: Floats
    unsettled: int


class Rates(NamedTuple):
    """For each stratum, given the population: the mean and variance of the log of its expected number missed,
    the numbers expected to be found at all and more than once, the log likelihood of its counts, and how the
    first moves with the population.
    """

    centre: Floats
    variance: Floats
    found: Floats
    shared: Floats
    log_likelihood: Floats
    slopes: Floats


class Population(NamedTuple):
    """The covariance is `root @ root.T`. Counts have a row for each stratum and a column for each pattern."""

    mean: Floats
    root: Floats

    @property
    def terms(self) -> int:
        return len(self.mean) * (len(self.mean) + 3) // 2

    def moved(self, step: Floats) -> "Population":
        """A step adds to the mean and to the log of the covariance, both in units of the root."""
        side = len(self.mean)
        values, vectors = np.linalg.eigh(np.tensordot(step[side:], packing(side), 1))
        root = self.root @ (vectors * np.exp(values / 2)) @ vectors.T
        return Population(self.mean + self.root @ step[:side], root)

    def evidence(self, counts: Floats, repeats: Floats, workers: int | None) -> Evidence:
        side, terms, strata = len(self.mean), self.terms, repeats.sum()
        batches = np.zeros((math.ceil(len(counts) / core.BATCH), 1 + terms + terms**2))
        unsettled = self._run(core.Evidence, counts, batches, repeats, workers=workers)
        sums = batches.sum(axis=0)
        expected = np.r_[np.zeros(side), np.trace(packing(side), axis1=1, axis2=2) / 2]
        lower = sums[1 + terms :].reshape(terms, terms)
        information = strata * np.eye(terms) - lower - np.tril(lower, -1).T
        return Evidence(sums[0], sums[1 : 1 + terms] - strata * expected, information, unsettled)

    def rates(self, counts: Floats, workers: int | None) -> Rates:
        results = np.empty((len(counts), 5 + self.terms))
        self._run(core.Rates, counts, results, workers=workers)
        return Rates._make((*results.T[:5], results[:, 5:]))

    def _run(self, job: type[Job], counts: Floats, *settings: Floats, workers: int | None) -> int:
        patterns, batches = design(len(self.mean) - 1), np.arange(math.ceil(len(counts) / core.BATCH))
        given = np.ascontiguousarray(counts), patterns @ self.mean, patterns @ self.root, *settings
        grain = max(64 // len(patterns), 1)
        return threads.run(job, [batches], 0, *given, workers=workers, grain=grain)[1].unconverged


@functools.cache
def design(lists: int) -> Floats:
    """A row for each pattern, from that of the items missed. List j is bit j of the row's number."""
    finds = np.arange(1 << lists)[:, None] >> np.arange(lists) & 1
    return np.column_stack([np.ones(len(finds)), finds])


@functools.cache
def packing(side: int) -> Floats:
    """The symmetric matrix for which each entry of the core's packed form stands."""
    rows, columns = np.tril_indices(side)
    basis = np.zeros((len(rows), side, side))
    places = np.arange(len(rows))
    basis[places, rows, columns] = basis[places, columns, rows] = np.where(rows == columns, math.sqrt(2), 1)
    return basis
