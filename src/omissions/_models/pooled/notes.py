"""What was learnt from the strata, and the reasons to doubt it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import expit

from omissions._models.pooled.survey import Learnt
from omissions._results.note import Note
from omissions._results.strata import LEAST_OVERLAP

# With fewer strata than this, their spread is mostly guessed.
FEW_STRATA = 10
# If the population expects so many strata to find nothing, and none did, they were probably left out.
_EXPECTED_EMPTY = 5


def details(learnt: Learnt) -> dict[str, Any]:
    known = {"strata": learnt.strata, "empty_strata": learnt.empty, "lists": _names(learnt)}
    if learnt.peak is None:
        return known
    (mean, root), _, converged, passes = learnt.peak
    return known | {
        "typical_total": float(np.exp(mean[0] + np.logaddexp(0, mean[1:]).sum())),
        "typical_chances": expit(mean[1:]),
        "mean": mean.copy(),
        "covariance": root @ root.T,
        "converged": converged,
        "passes": passes,
    }


def _names(learnt: Learnt) -> tuple[str, ...]:
    return tuple(" + ".join(learnt.merged.names[place] for place in group) for group in learnt.lists.members)


def notes_on(learnt: Learnt) -> Iterator[Note]:
    merged, members = learnt.merged, learnt.lists.members
    if learnt.peak is None:
        if members:
            yield Note("one_list", "Only one list found anything in any stratum, so there is no estimate.")
        else:
            yield Note("nothing_found", "Nothing was found in any stratum, so there is no estimate.")
        return
    if not learnt.peak.converged:
        yield Note(
            "not_converged",
            "The search for what the strata have in common did not converge, so the figures may be wrong.",
        )
    if not (overlap := merged.overlap()):
        yield Note(
            "no_overlap",
            "No item was found twice in any stratum, so the data put no upper limit on the total.",
        )
    elif overlap < LEAST_OVERLAP:
        yield Note(
            "small_overlap",
            f"Over all the strata the lists share fewer than {LEAST_OVERLAP} items, which is too few to "
            "learn from. The total could lie far above the interval.",
        )
    if learnt.has_hard_strata:
        yield Note(
            "hard_strata",
            "More strata have no overlap than the model expects, as if some were of a kind that is much "
            "harder to search. The total is then too low. If you can tell the kinds apart, pool each on its "
            "own.",
        )
    if learnt.strata < FEW_STRATA:
        yield Note(
            "few_strata", f"With fewer than {FEW_STRATA} strata, each can learn little from the others."
        )
    if empty := [name for name, size in zip(merged.names, merged.sizes(), strict=True) if not size]:
        yield Note(
            "empty_list", f"A list that found nothing in any stratum was left out: {', '.join(empty)}."
        )
    if joined := [name for name, group in zip(_names(learnt), members, strict=True) if len(group) > 1]:
        yield Note(
            "merged_lists",
            f"Pooling takes at most {len(members)} lists, so the smallest were merged: {'; '.join(joined)}.",
        )
    nothing = np.zeros((1, (1 << len(members)) - 1))
    chance = np.exp(learnt.peak.population.evidence(nothing, np.ones(1), 1).log_likelihood)
    if not learnt.empty and learnt.strata * chance > _EXPECTED_EMPTY:
        yield Note(
            "no_empty_strata",
            "Something was found in every stratum, though among strata like these some would find nothing. "
            "If such strata were left out, the estimates for the others are too high. Add them with counts "
            "of 0.",
        )
