"""Whether a point estimate exists, and the notes that say so."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from omissions._arrays.coercion import Floats
from omissions._results.note import Note


class Status(IntEnum):
    """As in the core's `loglinear/api.h`."""

    REGULAR, SPARSE, NONE_MISSED, UNBOUNDED, UNIDENTIFIED, FAILED, NO_DATA = range(7)


_WORDING = {
    Status.SPARSE: (
        "sparse_table",
        "Some combinations of lists found nothing, so some of the model's coefficients are infinite or "
        "undetermined. The estimate of the total exists all the same.",
    ),
    Status.NONE_MISSED: (
        "none_missed",
        "The model fits best if nothing was missed. That is the edge of what is possible, so the estimate "
        "has no standard error, and it does not show that the lists are complete.",
    ),
    Status.UNBOUNDED: (
        "no_estimate",
        "The estimate does not exist: the larger the total, the better the model fits. The lists overlap "
        "too little for this model.",
    ),
    Status.UNIDENTIFIED: (
        "not_identified",
        "The total is not identified: the model fits these counts equally well whatever the number missed.",
    ),
    Status.FAILED: ("not_converged", "The fit did not converge, so there is no estimate."),
    Status.NO_DATA: ("nothing_found", "Nothing was found, so there is no estimate."),
}


def note_where(applies: NDArray[Any], kind: str, text: str) -> tuple[Note, ...]:
    """The note if it applies to any table, and of an array, to how many."""
    count, tables = int(np.count_nonzero(applies)), np.size(applies)
    if not count:
        return ()
    return (Note(kind, text if tables == 1 else f"In {count:,} of {tables:,} tables: {text}"),)


def status_notes(status: Floats, found: Floats) -> tuple[Note, ...]:
    """A table with missing counts earns none."""
    present = ~np.isnan(found)
    return tuple(
        note
        for each, wording in _WORDING.items()
        for note in note_where(present & (status == each), *wording)
    )


def precision_notes(missed: Floats, sd: Floats, found: Floats) -> tuple[Note, ...]:
    return note_where(
        np.isfinite(missed) & (sd > (found + missed) / 2),
        "imprecise",
        "The standard error is more than half of the total, so the estimate says little.",
    )
