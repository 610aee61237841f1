"""Why a row of a posterior has a value that is missing or doubtful. Every view takes its note from here."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from omissions._results.note import Note
from omissions._results.tolerance import missed_tolerance

# How to give a prior, for a reader who may be anywhere. A front end can put in its own words.
WITH_A_PRIOR = "with a prior, such as a uniform or log-normal one"

_REMEDY = "say what totals are plausible {}"
# Where several apply, the first wins.
_CAUSES = {
    "": "",
    "empty_count": "a count is empty",
    "invalid_counts": "no search could give these counts",
    "unusable_counts": "a count is missing or invalid",
    "prior_too_low": "the prior rules out every total as large as the number found; raise its upper limit",
    "no_posterior": f"the overlap is too small to set any limit on the total; {_REMEDY}",
    "interval_overflow": "the interval's upper end is too large to compute, and so may be the mean and SD; "
    + _REMEDY,
    "infinite_mean": f"the overlap is so small that the mean and SD are infinite; for finite ones, {_REMEDY}",
    "infinite_sd": f"the overlap is so small that the SD is infinite; for a finite one, {_REMEDY}",
    "moment_overflow": "the mean or SD is too large to compute; give a narrower prior",
    "missed_tolerance": "the summation missed its tolerance, so the figures may be inexact; "
    "try a less extreme prior",
}
_NOTHING_FOUND = "recall is undefined, because nothing was found and there may be nothing to find"

INVALID_COUNTS = list(_CAUSES).index("invalid_counts")


@functools.cache
def row_notes(with_a_prior: str = WITH_A_PRIOR) -> tuple[Note, ...]:
    """The note for each code of `cause_codes`. The first is empty."""
    causes = [Note(kind, text.format(with_a_prior)) for kind, text in _CAUSES.items()]
    unfound = (Note("nothing_found", "; ".join(filter(None, (_NOTHING_FOUND, cause)))) for cause in causes)
    return (*causes, *unfound)


def cause_codes(
    columns: Mapping[str, Any], error: ArrayLike, most_allowed: ArrayLike, empty: ArrayLike | None = None
) -> NDArray[np.int8]:
    """For each row of a summary's `columns`, a position in `row_notes`.

    `empty` marks the rows that lack a count, if the caller can still tell them from the impossible ones.
    """
    found, missed, sd, low, high = (
        np.asarray(columns[name]) for name in ("found", "missed", "sd", "total_low", "total_high")
    )
    no_posterior = np.isnan(low)
    applies = {
        "empty_count": np.asarray(False if empty is None else empty),
        "invalid_counts": np.isnan(found) & (empty is not None),
        "unusable_counts": np.isnan(found),
        "prior_too_low": no_posterior & (found > np.asarray(most_allowed)),
        "no_posterior": no_posterior,
        "interval_overflow": np.isinf(high),
        "infinite_mean": np.isinf(missed),
        "infinite_sd": np.isinf(sd),
        "moment_overflow": np.isnan(sd),
        "missed_tolerance": missed_tolerance(error),
    }
    conditions = [applies[kind] for kind in _CAUSES if kind]
    codes = np.select(conditions, list(np.arange(1, len(_CAUSES), dtype=np.int8)), np.int8(0))
    codes[(found == 0) & ~no_posterior] += len(_CAUSES)
    return codes


def most_allowed(prior: Any) -> Any:
    """The largest total to which a prior may give weight, as far as it says."""
    if hasattr(prior, "weights"):
        return prior.start + np.shape(prior.weights)[-1] - 1
    high = prior.support()[1] if hasattr(prior, "support") else getattr(prior, "high", None)
    return math.inf if high is None else high
