"""The notes and details of a log-linear fit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import chdtrc

from omissions._arrays.coercion import Floats, as_result
from omissions._models.notes import Status, note_where, precision_notes, status_notes
from omissions._models.regression.fitting import BLURRED_FROM, Design, Fitted, Form, fit_in_detail
from omissions._models.regression.terms import members
from omissions._results.note import Note

# A deviance is called large if the model would give one so large less often than this.
RARELY = 0.01
POOR_FIT = (
    "poor_fit",
    "The counts lie further from this model than chance would explain, so the estimate may be biased and the "
    "interval too narrow.",
)


class Deferred(Mapping[str, Any]):
    """Details that are computed when they are first read, since most callers never ask."""

    def __init__(self, compute: Callable[[], dict[str, Any]]) -> None:
        self._compute = compute

    @cached_property
    def _entries(self) -> dict[str, Any]:
        return self._compute()

    def __getitem__(self, key: str) -> Any:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def fit_notes(fitted: Fitted, lists: int) -> tuple[Note, ...]:
    df, exists = fitted.likelihood(lists).df, fitted.status <= Status.SPARSE
    # With fewer items than patterns, the deviance is far from chi-squared.
    testable = exists & (df > 0) & (fitted.found >= 2.0**lists)
    return (
        *status_notes(fitted.status, fitted.found),
        *precision_notes(fitted.missed, fitted.sd(), fitted.found),
        *note_where(testable & (chdtrc(np.maximum(df, 1), fitted.deviance) < RARELY), *POOR_FIT),
        *note_where(
            exists & (fitted.found > BLURRED_FROM),
            "rounding",
            "With so many items, rounding may put the deviance, AIC and BIC out by a few units. If the lists "
            "overlap little, it may also move the ends of the interval.",
        ),
        *note_where(
            exists & (df == 0),
            "saturated",
            "The model has as many coefficients as there are patterns, so the counts cannot test it.",
        ),
    )


def coefficient_details(
    design: Design, counts: Floats, names: Sequence[str], shape: tuple[int, ...], workers: int | None
) -> dict[str, Any]:
    """Those of the Poisson regression, for a design with one model. NaN if the total has no estimate."""
    fitted, values = fit_in_detail(design, counts, workers)
    values[fitted.status > Status.SPARSE] = np.nan
    labels = [
        *names,
        *(":".join(names[j] for j in members(int(term))) for term in design.interactions[0] if term),
    ]
    if design.form == Form.CHAO:
        labels += [f"eta_{j}" for j in range(3, design.lists + 1)]
    elif design.form != Form.PLAIN:
        labels.append("tau" if design.form == Form.CURVE else "sigma")
    if design.form == Form.NORMAL:
        # The likelihood is even in sigma.
        values[:, 0, len(labels) - 1] = np.abs(values[:, 0, len(labels) - 1])
    columns = [(label, values[:, :, place]) for place, label in enumerate(labels)]
    if design.equal_lists:
        columns[: design.lists] = [("each list", columns[0][1])]
    with np.errstate(divide="ignore"):
        columns.insert(
            0, ("(intercept)", np.stack([np.log(fitted.missed), np.sqrt(fitted.variance)], axis=1))
        )
    return {
        key: {label: as_result(pairs[:, side].reshape(shape)) for label, pairs in columns}
        for side, key in enumerate(("coefficients", "standard_errors"))
    }
