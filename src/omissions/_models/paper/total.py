"""The total of strata in each of which the lists are independent. docs/strata.md measures it.

A vague prior pulls each stratum's posterior up by about one part in its overlap. Over many strata those pulls
add up while the sampling errors average out. So the strata share one prior's worth of pull between them. Each
is given part of an imaginary item that every list found, which cancels the bias that Darroch (1958) derives.
For two lists it is a whole item, as in Chapman (1951). A share 1 / (2 strata) of it is split into lone finds,
as Jeffreys' prior would do for one stratum. The number missed and its variance are then Darroch's, and the
log of their sum is taken to be normal.
"""

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.counts import Counts
from omissions._models.dependence.mixture import mixture_posterior
from omissions._models.paper.design import Design
from omissions._models.paper.posterior import posterior_of
from omissions._results.groups import Groups
from omissions._results.posterior import Posterior
from omissions._results.strata import overlap_of, own_where_alone, summed_counts

# The log of any number missed lies within this of 0, and so many halvings find it to 1e-12.
_LOG_REACH = 100.0
_HALVINGS = 48


def total_of(
    strata: Posterior, design: Design, made: Floats | None, workers: int | None, groups: Groups
) -> Posterior:
    """`made` is the number of lists in each stratum, if some have fewer than the rest."""

    def own() -> Posterior:
        own_design = design.first(None if made is None else groups.add(made))
        return posterior_of(summed_counts(strata, groups), own_design, workers, "nan")

    def total() -> Posterior:
        engine = total_under(strata, 0.0, 0.0, workers, groups, made)._engine
        return Posterior(engine, design.search, design.prior)

    return own_where_alone(groups, own, total)


def total_under(
    strata: Posterior,
    log_ratio: float,
    sigma: float,
    workers: int | None,
    groups: Groups,
    made: Floats | None = None,
) -> Posterior:
    """The total if the strata share one log odds ratio, which is normal with that mean and SD."""
    missed, variance = map(groups.add, _corrected(strata._engine.counts, groups.spread(groups.sizes), made))
    with np.errstate(divide="ignore", invalid="ignore"):
        centre, spread = np.log(missed) + log_ratio, np.sqrt(np.log1p(variance / missed**2) + sigma**2)
    normal = 1.0, np.asarray(centre), np.asarray(spread)
    return mixture_posterior(summed_counts(strata, groups), [normal], None, workers)


def _corrected(counts: Counts, strata: Floats, made: Floats | None) -> tuple[Floats, Floats]:
    """Darroch's estimates once the imaginary item is added."""
    sizes, found = np.stack(np.broadcast_arrays(*counts.columns)[:-1]), counts.found()
    lists = counts.searchers if made is None else made
    is_made = 1.0 if made is None else np.stack([j < made for j in range(len(sizes))])
    overlap, unseen_by = overlap_of(counts), found - sizes
    twice: Floats | float = 1.0
    if len(sizes) > 2:
        # A rough estimate, with an item found twice, tells each list's odds of finding one.
        share = 2 / lists
        more = sizes + share * is_made
        rough, _ = _darroch(more, unseen_by + (1 - share), found + 1, overlap + 1)
        twice = _share_found_twice(more / (rough + unseen_by + (1 - share)))
    # Each list's lack of an item is kept apart, so that `lone` is not rounded away beside a large count.
    item, lone = twice / (lists - 1), twice / (lists - 1) / (2 * np.maximum(strata, 1))
    return _darroch(sizes + item * is_made, unseen_by + lone, found + item + lone, overlap + (twice - lone))


def _share_found_twice(odds: Floats) -> Floats:
    """Of the items that several independent lists find, the share that just two do."""
    never, once, twice, more = 1.0, *np.zeros((3, *odds.shape[1:]))
    for hit, miss in zip(odds / (1 + odds), 1 / (1 + odds), strict=True):
        more, twice, once = more + twice * hit, twice * miss + once * hit, once * miss + never * hit
        never = never * miss
    # Beside so little, nothing is missed anyway. It keeps every estimate above 0.
    return np.asarray(np.maximum(twice / (twice + more), 1e-6))


def _darroch(sizes: Floats, unseen_by: Floats, found: Floats, overlap: Floats) -> tuple[Floats, Floats]:
    """The expected number missed and the variance of that estimate. Lists lie along the first axis."""
    if len(sizes) == 2:
        missed = unseen_by.prod(0) / overlap
        return missed, missed**2 * ((1 / unseen_by).sum(0) + 1 / overlap)
    log_missed = np.zeros(found.shape)
    for halving in range(1, _HALVINGS + 1):
        missed = np.exp(log_missed)
        # The chance that every list misses an item must equal the share missed.
        excess = np.log1p(sizes / (missed + unseen_by)).sum(0) - np.log1p(found / missed)
        log_missed -= np.sign(excess) * _LOG_REACH / 2**halving
    missed = np.exp(log_missed)
    information = found / missed - (sizes / (missed + unseen_by)).sum(0)
    # Darroch's variance includes the Poisson scatter of the number missed, which the posterior adds itself.
    return missed, np.maximum((found + missed) / information - missed, 0)
