"""The whole posterior, for two searchers or many."""

from dataclasses import replace

from numpy.typing import ArrayLike

from omissions._arrays.declarations import Listed
from omissions._arrays.dispatch import adapted
from omissions._data.counts import Counts, Invalid, many_lists, two_lists
from omissions._models.dependence.odds_ratio import Dependence, is_independent
from omissions._models.dependence.two_searches import two_searches
from omissions._models.paper.closed_engine import Closed
from omissions._models.paper.design import Design, Method, Prior, Search, resolve
from omissions._models.paper.summed_engine import Summed
from omissions._results.engine import Engine
from omissions._results.posterior import Posterior
from omissions._results.warning import warn_about


@adapted("n_a", "n_b", "n_ab", "dependence")
def posterior(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    search: Search = "exhaustive",
    prior: Prior = None,
    dependence: Dependence = None,
    method: Method = "auto",
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Posterior:
    """The posterior distributions of the number missed, the total and recall.

    The arguments are as in `estimate`. A row whose posterior does not exist earns one
    `UndefinedWarning` here, and is NaN in everything computed from it.

    Examples
    --------
    >>> import omissions as om
    >>> om.posterior(177, 265, 171).missed.interval(0.95)
    (0.0, 10.0)
    >>> om.posterior(177, 265, 171, dependence="calibrated").missed.interval(0.95)
    (4.0, 622.0)
    """
    counts = two_lists(n_a, n_b, n_ab)
    if is_independent(dependence):
        design = resolve(search, prior, method)
        return posterior_of(counts, design, workers, invalid, dependence)._heeding(invalid)
    engine, design = two_searches(counts, search, prior, dependence, method, workers, invalid)
    warn_about(engine.without_posterior())
    return Posterior(engine, design.search, design.prior, dependence)._heeding(invalid)


@adapted(Listed("sizes"), "found")
def multi_posterior(
    sizes: ArrayLike,
    found: ArrayLike | None,
    *,
    search: Search = "exhaustive",
    prior: Prior = None,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Posterior:
    """The posterior from 2 to 64 searchers.

    Parameters
    ----------
    sizes : array_like
        How many items each searcher found, along the last axis.
    found : int or array_like
        How many different items they found between them.

    The other arguments are as in `estimate`.

    Examples
    --------
    >>> import omissions as om
    >>> om.multi_posterior([16, 28, 20, 26, 23, 32], found=68).total.interval(0.95)
    (70.0, 82.0)
    """
    counts = many_lists(sizes, found)
    design = resolve(search, prior, "auto", counts.searchers)
    if counts.searchers == 2:
        n_a, n_b, union = counts.checked(invalid, workers)[0].columns
        counts = two_lists(n_a, n_b, n_a + n_b - union)
    return posterior_of(counts, design, workers, invalid)._heeding(invalid)


def posterior_of(
    counts: Counts, design: Design, workers: int | None, invalid: Invalid, dependence: Dependence = None
) -> Posterior:
    engine: Engine
    if design.shift is not None:
        counts, tally = counts.packed(invalid, workers, design.shift)
        engine = Closed(counts, design.shift, workers)
    else:
        counts, tally = counts.checked(invalid, workers)
        engine = Summed(counts, design, tally.least_found, workers)
        # Moments warn when they are asked for.
        tally = replace(engine.summed[1], no_mean=0, diverged=0)
    warn_about(tally)
    return Posterior(engine, design.search, design.prior, dependence)
