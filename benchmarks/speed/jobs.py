"""The three jobs that are timed, each with its peers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import omissions as om
from benchmarks.speed import peers

# The log-normal prior of the numeric job.
MEDIANS, SIGMA = {"reviews": 400.0, "wildlife": 3e4, "census": 3e9}, 2.0


def estimate(workload, counts, workers=None):
    result = om.estimate(*counts, workers=workers)
    return result.missed, result.total, result.sd


def interval(workload, counts, workers=None):
    return om.posterior(*counts, workers=workers).missed.interval(0.95)


def numeric(workload, counts, workers=None):
    result = om.estimate(*counts, prior=om.priors.LogNormal(MEDIANS[workload], SIGMA), workers=workers)
    return result.missed, result.sd


def custom(workload, counts):
    prior = om.priors.Custom(lambda n: -np.log(n) - (np.log(n / MEDIANS[workload]) / SIGMA) ** 2 / 2)
    result = om.estimate(*counts, prior=prior)
    return result.missed, result.sd


# job: our function, and the rows that it is given
JOBS = {"estimate": (estimate, 10**7), "interval": (interval, 10**6), "numeric": (numeric, 10**6)}


class Peer(NamedTuple):
    job: str
    name: str
    run: Callable
    rows: dict[str, int]  # by workload; it cannot finish those that are left out
    tolerance: dict[str, float] | None  # of its answers against ours


def _plain(function):
    return lambda workload, counts: function(*counts)


def _with_prior(function):
    return lambda workload, counts: function(*counts, MEDIANS[workload], SIGMA)


_ALL = dict.fromkeys(MEDIANS, 10**7)
_ROUNDING, _ONE_ITEM, _LGAMMA = {"rtol": 1e-13}, {"rtol": 0, "atol": 1}, {"rtol": 1e-6}
PEERS = [
    Peer("estimate", "Bare copy", _plain(peers.bare_copy), _ALL, None),
    Peer("estimate", "Numba", _plain(peers.numba_estimate), _ALL, _ROUNDING),
    Peer("estimate", "NumPy", _plain(peers.numpy_estimate), _ALL, _ROUNDING),
    Peer("estimate", "SciPy", _plain(peers.scipy_estimate), _ALL, _ROUNDING),
    Peer("interval", "Numba", _plain(peers.numba_interval), {"reviews": 10**6, "wildlife": 5000}, _ONE_ITEM),
    Peer("interval", "SciPy", _plain(peers.scipy_interval), {"reviews": 300, "wildlife": 20}, _ONE_ITEM),
    Peer(
        "numeric", "Numba", _with_prior(peers.numba_lognormal), {"reviews": 10**5, "wildlife": 400}, _LGAMMA
    ),
    Peer("numeric", "NumPy", _with_prior(peers.numpy_lognormal), {"reviews": 2000, "wildlife": 100}, _LGAMMA),
    Peer(
        "numeric", "omissions, Custom prior", custom, {"reviews": 10**6, "wildlife": 20_000}, {"rtol": 1e-10}
    ),
]
