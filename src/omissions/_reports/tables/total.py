"""The total of a table whose rows are strata, in the table's own columns."""

import math
from typing import NamedTuple

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._reports.settings import Settings
from omissions._reports.summary import (
    CALIBRATED_COLUMNS,
    COLUMNS,
    calibrated_values,
    column_names,
    posterior_values,
)
from omissions._reports.tables.fits import Fits, fitted, of_calibrated_columns, quietly


class Total(NamedTuple):
    """A value for each of `column_names(settings)`, NaN if there is none, and the reasons to doubt it."""

    values: dict[str, float]
    notes: list[str]


def total_of_rows(counts: Floats, settings: Settings, fits: Fits | None = None) -> Total:
    """`counts` are as `fitted` takes them. Give their `fits` if they have been fitted already."""
    values = dict.fromkeys(column_names(settings), math.nan)
    if not counts.size:
        return Total(values, ["There are no rows to add up."])
    if unusable := int(np.count_nonzero(np.isnan(counts).any(axis=0))):
        return Total(
            values, [f"There is no total, since a count is empty or bad in {unusable:,} of the rows."]
        )
    with quietly():
        fits = fits or fitted(counts, settings)
        independent, dependent = fits.independent.sum(), fits.dependent and fits.dependent.sum()
        assert independent.posterior is not None
        figures = posterior_values(independent.posterior, settings.level)
        values.update(zip(COLUMNS, map(float, figures), strict=True))
        notes = list(map(str, independent.notes))
        if dependent is not None:
            figures = calibrated_values(dependent.posterior, settings.level)
            values.update(zip(CALIBRATED_COLUMNS, map(float, figures), strict=True))
            notes += of_calibrated_columns(dependent.notes, notes)
    if settings.odds_ratio is not None:
        notes.append("The adjusted means are not added up, since their biases would add up too.")
    return Total(values, list(dict.fromkeys(notes)))
