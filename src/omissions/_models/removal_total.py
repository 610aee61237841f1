"""The total of sites of removals, each with its own chance of capture. docs/mathematics.md has the formulas.

Each site's posterior leans upwards. Over many sites those leanings add up while the sampling errors average
out, so the total is made from estimates whose first-order bias is 0, and its log is taken to be normal.
"""

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.counts import Counts
from omissions._models.dependence.mixture import mixture_posterior
from omissions._results.either import Either
from omissions._results.groups import Groups
from omissions._results.posterior import Posterior

# The log of minus the log of the share missed lies within this range, and so many halvings find it to 1e-11.
_LEAST, _MOST = -40.0, 3.7
_HALVINGS = 42


def total_of_sites(sites: Counts, as_one: Posterior, workers: int | None, groups: Groups) -> Posterior:
    """`as_one` is the posterior of each total's catches, added pass by pass.

    Unequal chances make it too low, and very small sites make the sum too low. So the higher one is taken.
    """
    missed, variance = map(groups.add, _corrected(sites, groups.spread(groups.sizes)))
    missed = np.maximum(missed, 1e-30)  # a total of no sites has a log too
    normal = 1.0, np.asarray(np.log(missed)), np.asarray(np.sqrt(np.log1p(variance / missed**2)))
    exact = as_one._engine
    summed = mixture_posterior(exact.counts, [normal], None, workers)._engine
    (exact_end,), (summed_end,) = (each.quantiles(False, np.asarray(0.975)) for each in (exact, summed))
    is_exact = np.where(groups.sizes > 1, exact_end >= summed_end, groups.sizes == 1)
    return Posterior(Either(is_exact, exact, summed), None, as_one._prior)


def _corrected(counts: Counts, sites: Floats) -> tuple[Floats, Floats]:
    """Each site's number missed, and the variance of that estimate.

    The `sites` of a total share one site's worth of bias, and one imaginary item with level catches.
    """
    *catches, caught = counts.columns
    k, share = len(catches), 1 / np.maximum(sites, 1)
    found = caught + share
    escapes = sum(j * catch for j, catch in enumerate(catches)) + share * (k - 1) / 2
    place = np.full(found.shape, (_LEAST + _MOST) / 2)
    for halving in range(2, _HALVINGS + 2):
        odds, mean, variance, third = _moments(np.exp(place), k)
        correction = (1 - share) * (third / variance - k * (1 + 2 * odds)) / 2
        place -= np.sign(escapes - found * mean + correction) * (_MOST - _LEAST) / 2**halving
    odds, _, variance, _ = _moments(np.exp(place), k)
    return found * odds, found * odds**2 * (1 + (k * (1 + odds)) ** 2 / variance)


def _moments(rate: Floats, k: int) -> tuple[Floats, Floats, Floats, Floats]:
    """If a share exp(-rate) is missed: the odds of that, and three cumulants of a caught item's escapes."""
    ratio, term, sums = np.exp(-rate / k), np.ones(rate.shape), np.zeros((4, *rate.shape))
    for j in range(k):
        sums += np.multiply.outer(j ** np.arange(4), term)
        term = term * ratio
    mean, square, cube = sums[1:] / sums[0]
    return 1 / np.expm1(rate), mean, square - mean**2, cube - mean * (3 * square - 2 * mean**2)
