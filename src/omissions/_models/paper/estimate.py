"""The posterior's mean and SD, and what is built on them."""

import numpy as np
from numpy.typing import ArrayLike

from omissions._arrays.coercion import Floats, as_parameter, as_result
from omissions._arrays.dispatch import adapted
from omissions._arrays.threads import Tally
from omissions._core.closed.estimates import FORMULAS, estimate_one
from omissions._data.counts import Counts, Invalid, two_lists
from omissions._models.dependence.odds_ratio import Dependence, is_independent
from omissions._models.dependence.two_searches import two_searches
from omissions._models.paper.closed_engine import by_formula
from omissions._models.paper.design import Design, Method, Prior, Search, resolve
from omissions._models.paper.summed_engine import Summed
from omissions._results.estimate import CrossCheck, Estimate, SharedDoubt
from omissions._results.warning import warn_about
from omissions.priors import LogNormal

_DEFAULT_SHIFTS = {
    search: resolve(search, None, "closed").shift for search in ("exhaustive", "fixed", "mixed")
}


def estimate(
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
) -> Estimate:
    """Estimate how many items two searchers missed: the posterior's mean and SD.

    Parameters
    ----------
    n_a, n_b, n_ab : int or array_like
        Items found by A, by B, and by both. They broadcast. A missing count gives NaN for its row.
    search : {"exhaustive", "fixed", "mixed"} or sequence
        Whether each searcher looked for everything or stopped at a number fixed in advance; "mixed" is
        A fixed and B exhaustive. A sequence has "exhaustive", "fixed" or a `Detection` for each.
    prior : optional
        One of `omissions.priors`, or a frozen SciPy distribution. The default is `AlmostFlat` if every
        searcher is "exhaustive", and `Flat` otherwise.
    dependence : None, float, array_like, LogNormal or "calibrated"
        How far what one searcher finds is more likely to be found by the other. None is independence. A
        number is an odds ratio, and a `priors.LogNormal` is a prior on that ratio. "calibrated" is what has
        been seen in studies whose total is known. A `prior` then reweights the result by its ratio to the
        default prior.
    method : {"auto", "closed", "numeric"}
        "auto" takes a closed form where one is exact, and otherwise sums.
    workers : int, optional
        Threads; by default, every core that this process may use. Results do not depend on it.
    invalid : {"raise", "nan"}
        What a row of impossible counts gives: `InvalidCountsError`, or NaN.

    Warns
    -----
    UndefinedWarning
        If a mean or SD diverges (inf), or a posterior does not exist (NaN).
    ConvergenceWarning
        If a summation misses its tolerance.

    Examples
    --------
    >>> import omissions as om
    >>> om.estimate(177, 265, 171)
    Estimate(missed=3.88889, total=274.889, sd=2.51676)
    """
    plain = prior is None and workers is None and method == "auto" and invalid == "raise"
    plain = plain and dependence is None
    if plain and isinstance(search, str) and (shift := _DEFAULT_SHIFTS.get(search)) is not None:
        values = estimate_one(FORMULAS["posterior"], shift, n_a, n_b, n_ab)
        if values is not None:
            return Estimate(*values)
    return _estimate(n_a, n_b, n_ab, search, prior, dependence, method, workers, invalid)


# Apart from `estimate`, so that three plain numbers do not pay for the adapter.
@adapted("n_a", "n_b", "n_ab", "dependence")
def _estimate(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    search: Search,
    prior: Prior,
    dependence: Dependence,
    method: Method,
    workers: int | None,
    invalid: Invalid,
) -> Estimate:
    counts = two_lists(n_a, n_b, n_ab)
    if is_independent(dependence):
        outputs, tally = _moments(counts, resolve(search, prior, method), workers, invalid)
    else:
        outputs, tally = two_searches(counts, search, prior, dependence, method, workers, invalid)[
            0
        ].moments()
    warn_about(tally)
    in_doubt = isinstance(dependence, str | LogNormal) and outputs[0].size > 1
    return (SharedDoubt if in_doubt else Estimate)(*map(as_result, outputs))


def _moments(
    counts: Counts, design: Design, workers: int | None, invalid: Invalid
) -> tuple[list[Floats], Tally]:
    if design.shift is None:
        least_found = counts.check(invalid, workers).least_found
        return Summed(counts, design, least_found, workers).sum(with_error=False)
    outputs, tally = by_formula(counts, "posterior", design.shift, workers)
    counts.raise_if_invalid(tally, invalid)
    return outputs, tally


@adapted("n_a", "n_b", "n_ab", eager=True)
def cross_check(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    *,
    search: Search = "exhaustive",
    prior: Prior = None,
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> CrossCheck:
    """Compute `estimate` by its closed form and by summation, and compare them.

    The search and prior must have a closed form. Values that are undefined in the same way agree.

    Examples
    --------
    >>> import omissions as om
    >>> om.cross_check(323, 101, 3).max_relative_error < 1e-10
    True
    """
    counts = two_lists(n_a, n_b, n_ab)
    closed, tally = _moments(counts, resolve(search, prior, "closed"), workers, invalid)
    numeric, summed = _moments(counts, resolve(search, prior, "numeric"), workers, invalid)
    tally.unconverged, tally.worst_error = summed.unconverged, summed.worst_error
    warn_about(tally)
    worst = 0.0
    for exact, other in zip(closed, numeric, strict=True):
        differ = ~((exact == other) | (np.isnan(exact) & np.isnan(other)))
        with np.errstate(all="ignore"):
            errors = np.abs(other[differ] - exact[differ]) / exact[differ]
        worst = max(worst, float(np.where(np.isnan(errors), np.inf, errors).max(initial=0)))
    return CrossCheck(Estimate(*map(as_result, closed)), Estimate(*map(as_result, numeric)), worst)


@adapted("n_a", "n_b", "n_ab", "odds_ratio")
def sensitivity(
    n_a: ArrayLike | None,
    n_b: ArrayLike | None,
    n_ab: ArrayLike | None,
    odds_ratio: ArrayLike,
    *,
    search: Search = "exhaustive",
    workers: int | None = None,
    invalid: Invalid = "raise",
) -> Estimate:
    """The estimate if the searchers' finds are associated, which two lists cannot reveal.

    `odds_ratio` multiplies the odds that B finds an item when A has found it. 1 is independence.
    The other arguments are as in `estimate`, whose default prior is used.

    Examples
    --------
    >>> import omissions as om
    >>> om.sensitivity(177, 265, 171, odds_ratio=3)
    Estimate(missed=11.6667, total=282.667, sd=5.80286)
    """
    ratio = np.asarray(as_parameter(odds_ratio, "odds_ratio", 1e-12, 1e12))
    counts = two_lists(n_a, n_b, n_ab)
    outputs, tally = two_searches(counts, search, None, ratio, "auto", workers, invalid)[0].moments()
    warn_about(tally)
    return Estimate(*map(as_result, outputs))
